"""Clicks on the map give the figures of the result sheets, and those worked by hand."""

from random import Random

import pytest
from pytest import approx

import peajes
from peajes.engine.methods.registry import OUR_METHODS, method_named
from peajes.reports.map import content
from peajes.workbook.reading.frames import FrameSource
from tests.benchmarks.workbooks import island
from tests.map.browser import number
from tests.map.sheets import check_agent, check_node, check_payers, check_users, rows, shown
from tests.studies.test_electrical_tracing import junction
from tests.support.books import shared_data, solve
from tests.support.cases import triangle, with_column
from tests.support.extensions import add_rule, by_square, moving, two_customers
from tests.support.random_grids import random_grid

DEFAULT_METHODS = ("participaciones_medias", "areas_influencia", "factores_generalizados", "beneficiarios")


def test_what_a_rule_moves_is_shown(open_map, monkeypatch):
    add_rule(monkeypatch, moving(1e6, 1e6))
    opened = open_map(two_customers())
    paid = {agent: figures[0] for agent, figures in opened.table("Quién paga").items()}
    assert paid == {"A dem.": 5e6, "B dem.": 4e6, "Total": 9e6}
    for node, lines in (
        (2, {"a": 6e6, "Traspaso pactado": -1e6, "Total": 5e6}),
        (4, {"b": 2e6, "enlace": 1e6, "Traspaso pactado": 1e6, "Total": 4e6}),
    ):
        opened.click("node", node)
        assert {line: row[0] for line, row in opened.table("Tramos que paga: Demanda").items()} == lines
        assert number(opened.facts()["Peaje"]) == lines["Total"]


def test_a_user_s_method_says_who_pays_each_line(open_map, register):
    register("cuadrado", by_square)
    opened = open_map(two_customers(), Metodo="cuadrado")
    opened.click("line", "b")
    assert opened.table("Quién lo paga") == {
        "A dem.": [1.8e6, 0.9],
        "B dem.": [0.2e6, 0.1],
        "Total": [2e6, 1],
    }


def test_the_triangle_by_hand(open_map):
    opened = open_map(triangle(30e6), Peso_generacion=0.5)
    assert opened.options("scenario") == ["Base"]
    assert {agent: figures[0] for agent, figures in opened.table("Quién paga").items()} == {
        "3 dem.": 23_976_000,
        "A gen.": 17_125_714.29,
        "B gen.": 6_850_285.71,
        "Total": 47_952_000,
    }
    opened.click("line", "2-3")
    assert "Del nudo 2 · B al 3." in opened.text()
    assert opened.table("Uso: Generación") == {
        "2": [60, approx(0.8571)],
        "1": [10, approx(0.1429)],
        "Total": [70, 1],
    }
    assert opened.table("Quién lo paga")["A gen."] == [1_141_714.29, approx(0.0714)]
    opened.click("node", 1)
    assert number(opened.facts()["Precio por MWh"]) == 10
    # 90 MW for 8,760 hours, and 90,000 kW for 12 months.
    assert [number(opened.facts()[label]) for label in ("Por MWh", "Por kW-mes")] == [21.7221, 15.8571]
    assert {line: figures[0] for line, figures in opened.table("Tramos que paga: Generación").items()} == {
        "1-2": 7_992_000,
        "1-3": 7_992_000,
        "2-3": 1_141_714.29,
        "Total": 17_125_714.29,
    }


def test_the_island_in_a_scenario_and_in_the_mean(open_map):
    sheets, scenario = island(), island()["Escenarios"][12][0]
    opened = open_map(sheets, Peso_generacion=0.3)
    assert opened.options("scenario") == ["Media del año", *(row[0] for row in sheets["Escenarios"][1:])]
    for label, name, detail in (("Media del año", "Anual", "anual"), (scenario, scenario, "escenario")):
        outcome = solve(sheets, Peso_generacion=0.3, Detalle=detail)
        opened.choose("scenario", label)
        for line in ("9-22", "47-55"):
            opened.click("line", line)
            check_users(opened, outcome, line, name)
            check_payers(opened, outcome, line)
        for node in (49, 16):
            opened.click("node", node)
            check_node(opened, outcome, node, name)
    for agent in ("Distribuidora Este", "Hidroeléctrica"):
        opened.search(agent, "Agente")
        check_agent(opened, outcome, agent)


def check_everything(opened, outcome):
    case = outcome.results.case
    opened.choose("scenario", scenario := case.scenarios.ids[-1])
    for line in case.lines.ids:
        opened.search(line, "Tramo")
        check_users(opened, outcome, line, scenario)
        check_payers(opened, outcome, line)
    for agent in case.users.agents:
        opened.search(agent, "Agente")
        check_agent(opened, outcome, agent)
    for node in case.nodes.ids:
        opened.search(node, "Nudo")
        check_node(opened, outcome, node, scenario)


@pytest.mark.parametrize(("seed", "method"), list(enumerate(DEFAULT_METHODS)))
def test_every_item_of_an_awkward_grid(open_map, seed, method):
    sheets = random_grid(seed, nodes=7, monthly=seed % 2 == 0)
    parameters = {"Metodo": method, "Peso_generacion": 0.4, "Descontar_ingreso": "no", "Neteo": seed == 0}
    check_everything(open_map(sheets, **parameters), solve(sheets, Detalle="escenario", **parameters))


@pytest.mark.parametrize("method", sorted(set(OUR_METHODS) - {*DEFAULT_METHODS, "seguimiento_electrico"}))
def test_each_method_gives_its_bill_and_says_if_it_has_no_statement(open_map, method):
    sheets = triangle(30e6)
    for line in sheets["Tramos"][1:]:
        line[3] = line[3] or 200
    sheets["Tramos"] = with_column(sheets["Tramos"], "km", [50, 80, 60])
    sheets["Nudos"] = with_column(with_column(sheets["Nudos"], "kV", [230] * 3), "Elasticidad", [-0.2] * 3)
    parameters = {"Metodo": method, "Peso_generacion": 0.5}
    opened, outcome = open_map(sheets, **parameters), solve(sheets, **parameters)
    opened.search("A", "Agente")
    assert number(opened.facts()["Peaje"]) == shown(outcome.bills().get("A", 0))
    if "Resp_Peajes_Tramos" in outcome.output.tables:
        check_agent(opened, outcome, "A")
        opened.click("line", "2-3")
        check_payers(opened, outcome, "2-3")
    else:
        assert f"«{method_named(method).title}» no reparte el peaje tramo a tramo" in opened.text()
        assert opened.table("Tramos que usa: Generación") == {
            "1-3": [80, 1],
            "1-2": [10, 1],
            "2-3": [10, approx(0.1429)],
        }


def test_electrical_tracing(open_map):
    sheets, parameters = junction(), {"Metodo": "seguimiento_electrico", "Peso_generacion": 1}
    opened = open_map(sheets, **parameters)
    opened.click("line", "3-4")
    # The line is paid for by the moduli of the currents, and not by the 30 and 70 MW that use it.
    assert opened.table("Quién lo paga")["1 gen."][0] == shown(1000 * 50 / (50 + abs(70 - 40j)))
    assert opened.table("Uso: Generación")["1"] == [30, 0.3]


def test_guatemala_with_mexico_as_an_external_zone(open_map, tmp_path):
    """The operator's case has no costs, so these are synthetic."""
    peajes.import_case(shared_data("guatemala/PAESEPMAX26.raw"), tmp_path / "gt.xlsx")
    tables = peajes.read(tmp_path / "gt.xlsx")
    tables["Tramos"]["Anualidad"] = 1e5
    (mexico,) = tables["Nudos"].query("Nudo == 14319")["Zona"]
    source = FrameSource(tables | {"Zonas": [["Zona", "Externa"], [mexico, "si"]]})
    sheets = {name: source.cells(name) for name in source.sheet_names()}
    opened, outcome = open_map(sheets, Peso_generacion=0.5), solve(sheets, Peso_generacion=0.5)
    # Mexico's equivalent has 35 GW.
    assert 2000 < number(opened.facts()["Demanda"]) < 2500
    opened.click("node", 14319)
    check_node(opened, outcome, 14319, "Base")
    opened.search("1128-14319-1", "Tramo")
    check_users(opened, outcome, "1128-14319-1", "Base")
    check_payers(opened, outcome, "1128-14319-1")


def test_what_does_not_fit_is_gathered_stated_and_still_adds_up(open_map, monkeypatch):
    monkeypatch.setattr(content, "_SNAPSHOT_BYTES", 170_000)
    monkeypatch.setattr(content, "_LEDGER_BYTES", 5_000)
    opened, outcome = open_map(island()), solve(island(), Detalle="anual")
    assert "del flujo de un tramo pueden aparecer solo sumados en «Otros»" in opened.text()
    assert "del total del usuario pueden aparecer solo sumadas en «Otros»" in opened.text()

    def check(found, expected):
        total, (others,) = found.pop("Total")[0], [label for label in found if label.startswith("Otros")]
        rest = found.pop(others)[0]
        assert {label: figures[0] for label, figures in found.items()} == {
            label: shown(expected.pop(label)) for label in found
        }
        assert others == f"Otros ({len(expected)})"
        assert rest == approx(sum(expected.values()), abs=0.005 * (len(found) + 1))
        assert rest + sum(figures[0] for figures in found.values()) == approx(total, abs=0.011)

    opened.click("line", "9-22")
    users = rows(outcome, "Resp_Cargas", Tramo="9-22")
    check(opened.table("Uso: Demanda"), {str(row["NUDO"]): row["PARTICIPACIÓN MEDIA [MW]"] for row in users})
    opened.search("Minera", "Agente")
    paid = rows(outcome, "Resp_Peajes_Tramos", Agente="Minera")
    paid = {row["Tramo"].replace("(socializado)", "Socializado"): row["Cargo"] for row in paid}
    check(opened.table("Tramos que paga: Demanda"), paid)


def test_the_summary_adds_unrounded_figures(open_map):
    """Each of these demands is shown as 0.00 MW."""
    random, nodes = Random(1), range(2, 302)
    sheets = {
        "Nudos": [["Nudo", "Demanda"], [1, 0], *([node, 0.004] for node in nodes)],
        "Grupos": [["Grupo", "Nudo", "CVa", "GMAX"], ["G", 1, 10, 100]],
        "Tramos": [["i", "j", "X"], *([random.randrange(1, node), node, 0.1] for node in nodes)],
    }
    assert number(open_map(sheets).facts()["Demanda"]) == 1.2
