"""Consulta, as LibreOffice calculates it, against the result sheets and by hand."""

import shutil
from collections import Counter

import openpyxl
import pytest
from openpyxl.chart import BarChart, Reference

import peajes
from tests.support.books import ROOT, edit, read_records, read_sheet, reverse_rows, write_book
from tests.support.cases import given, mixing, triangle, with_column
from tests.support.libreoffice import convert
from tests.support.lookup import AGENT, LINE, choose, recalculated, section
from tests.support.ooxml import validation_errors

SIDES = {"generacion": "Generación", "demanda": "Demanda"}
NAMES = ("Sur*", "Sur?", "Sur~*", "Sur1", "sur1", "=1+1", '"A"&B', "007", "7")


def near(rows):
    return [
        [cell if isinstance(cell, str) else pytest.approx(cell, rel=1e-9, abs=1e-3) for cell in row]
        for row in rows
    ]


def ran(tmp_path, sheets, **parameters):
    peajes.run(path := write_book(tmp_path / "x.xlsx", sheets), parameters=parameters)
    return path


def star():
    """Node 100 feeds a consumer of each name, of 10, 20… MW, by a line that costs 1,000, 2,000…"""
    demand = {node: 10 * node for node in range(1, len(NAMES) + 1)}
    sheets = given(
        [(100, node, power) for node, power in demand.items()], {100: sum(demand.values())}, demand
    )
    sheets["Nudos"] = with_column(sheets["Nudos"], "Agente", [*NAMES, "G"])
    sheets["Flujos"] = with_column(sheets["Flujos"], "Tramo", NAMES)
    sheets["Tramos"] = [
        ["Tramo", "i", "j", "Anualidad"],
        *([name, 100, node, 1000 * node] for node, name in enumerate(NAMES, 1)),
    ]
    return sheets


def dearest(rows, key, whole):
    ranked = sorted(rows, key=lambda row: -round(row["Cargo"], 2))
    listed = [[row[key], SIDES[row["Lado"]], row["Cargo"], row["Cargo"] / whole] for row in ranked[:10]]
    rest = sum(row["Cargo"] for row in ranked[10:])
    return listed, [[f"Los demás ({len(ranked) - 10})", rest, rest / whole]] * (len(ranked) > 10), ranked


@pytest.mark.slow
def test_it_gives_the_figures_of_the_result_sheets_for_the_islands_agents_and_lines(tmp_path):
    peajes.new_workbook(path := tmp_path / "x.xlsx", "isla")
    changes = {"Peso_generacion": 0.4, "Comparar": "sello_correos"}
    hourly = peajes.calculate(path, parameters=changes).tables
    peajes.run(path, parameters=changes | {"Detalle": "anual"})
    sheet = {name: read_records(path, f"Resp_{name}") for name in ("Peajes", "Peajes_Tramos", "Anualidades")}
    choices = [("Distribuidora Sur", "21-51"), ("Carbón", "32-52"), ("Acería", "9-22"), ("Minera", "15-19")]
    for (agent, line), rows in zip(choices, recalculated(path, tmp_path / "lo", *choices), strict=True):
        billed = [
            r for r in sheet["Peajes"] if (r["Agente"], r["Metodo"]) == (agent, "participaciones_medias")
        ]
        *months, total = section(rows, AGENT, "Su peaje")[1:]
        assert len(months) == 12
        for month, *figures in months:
            of_month = [row for row in billed if row["Periodo"] == month]
            sides = [sum(row["Cargo"] for row in of_month if row["Lado"] == side) for side in SIDES]
            energy = sum(row["MWh"] for row in of_month)
            assert figures == pytest.approx([*sides, sum(sides), energy, sum(sides) / energy])
        bill = sum(row["Cargo"] for row in billed)
        assert total[3] == pytest.approx(bill)

        listed, rest, ranked = dearest(
            [r for r in sheet["Peajes_Tramos"] if r["Agente"] == agent], "Tramo", bill
        )
        for cells, row in zip(listed, ranked, strict=False):
            cells += [row["Cuota_del_tramo"]] * (row["Cuota_del_tramo"] != "")
        assert section(rows, AGENT, "Sus tramos")[1:] == near([*listed, *rest, ["Total", bill]])

        (cost,) = (row for row in sheet["Anualidades"] if row["Tramo"] == line)
        charge, socialised = cost["Cargo"], cost["Socializado"]
        assert [row[1] for row in section(rows, LINE, "Su cargo")] == pytest.approx(
            [cost["Adeudado"], cost["Ingreso_descontado"], charge]
        )
        listed, rest, _ = dearest([r for r in sheet["Peajes_Tramos"] if r["Tramo"] == line], "Agente", charge)
        shared = ["Entre todos: socializado o planificado", socialised, socialised / charge]
        assert section(rows, LINE, "Quién lo paga")[1:] == near([shared, *listed, *rest])

        (mean,) = (row["Flujo"] for row in read_records(path, "Resp_Flujos") if row["Tramo"] == line)
        flows = [row for row in hourly["Resp_Flujos"].records() if row["Tramo"] == line]
        shown = dict(section(rows, LINE, "Su flujo")[1:])
        assert [shown[key] for key in ("Medio, positivo de i a j [MW]", "Uso máximo")] == pytest.approx(
            [mean, max(row["Uso"] for row in flows)]
        )
        assert [shown[f"Máximo de {way} [MW]"] for way in ("i a j", "j a i")] == pytest.approx(
            [max(0, *(sign * row["Flujo"] for row in flows)) for sign in (1, -1)]
        )
        for title, name in (("Qué generación", "Resp_Generadores"), ("Qué demanda", "Resp_Cargas")):
            users = [row for row in read_records(path, name) if row["Tramo"] == line]
            power = Counter({row["NUDO"]: row["PARTICIPACIÓN MEDIA [MW]"] for row in users})
            first = power.most_common(5)
            first += [("Los demás", power.total() - sum(dict(first).values()))] * (len(power) > 5)
            wanted = [[node, megawatts, megawatts / power.total()] for node, megawatts in first]
            assert section(rows, LINE, title)[1:] == near(wanted)


def test_names_with_wildcards_quotes_or_another_case_find_only_themselves(tmp_path):
    path = ran(tmp_path, star(), Peso_generacion=0)
    choices = [*((name, name) for name in NAMES), (7, 7), (" SUR* ", "sur?")]
    found = recalculated(path, tmp_path / "lo", *choices)
    for rows, (of_agent, of_line) in zip(
        found, [*((n, n) for n in range(1, 10)), (9, 9), (1, 2)], strict=True
    ):
        assert section(rows, AGENT, "Su peaje")[-1][3] == pytest.approx(1000 * of_agent)
        assert section(rows, AGENT, "Sus tramos")[1][1:] == ["Demanda", pytest.approx(1000 * of_agent), 1, 1]
        assert section(rows, LINE, "Su flujo")[1][1] == 10 * of_line
        assert section(rows, LINE, "Su cargo")[-1][1] == 1000 * of_line
        assert section(rows, LINE, "Qué demanda")[1:] == [[of_line, 10 * of_line, 1]]
    assert validation_errors(path) == []


def test_an_unknown_name_says_so_and_shows_no_figure(tmp_path):
    path = ran(tmp_path, star())
    # Two agents differ only in case, so a third spelling is neither's.
    *unknown, blank = recalculated(path, tmp_path / "lo", ("S*", "???"), ("SUR1", "Su"), ("", " "))
    for rows in unknown:
        assert rows[5][0].startswith("No hay ningún agente con ese nombre")
        assert rows[5][7].startswith("No hay ningún tramo con ese nombre")
    assert (blank[5][0], blank[5][7]) == ("Elija un agente de la lista.", "Elija un tramo de la lista.")
    for rows in (*unknown, blank):
        assert not [cell for row in rows for cell in row[:11] if isinstance(cell, float)]


def test_users_are_weighted_by_hours_and_a_flow_that_turns_is_not_netted(tmp_path):
    # For 2,190 hours node 1 sends 40 MW to node 2, and for 6,570 it takes 20 from it.
    sheets = {
        "Nudos": [["Nudo", "Nombre"], [1, "Alto"], [2, None]],
        "Grupos": [["Grupo", "Nudo", "CVa", "GMAX"], ["A", 1, 10, 40], ["B", 2, 30, 200]],
        "Tramos": [["i", "j", "X", "FMAX", "Anualidad"], [1, 2, 0.1, 80, 1000]],
        "Escenarios": [["Escenario", "Horas"], ["a", 2190], ["b", 6570]],
        "Demandas": [["Nudo", "a", "b"], [1, 0, 60], [2, 50, 50]],
    }
    rows = read_sheet(ran(tmp_path, sheets), "Consulta")
    assert section(rows, LINE, "Su flujo") == near(
        [
            ["Nudo i: 1 · Alto. Nudo j: 2"],
            ["Medio, positivo de i a j [MW]", -5],
            ["Medio, en cualquier sentido [MW]", 25],
            ["Máximo de i a j [MW]", 40],
            ["Máximo de j a i [MW]", 20],
            ["Límite, FMAX [MW]", 80],
            ["Uso máximo", 0.5],
        ]
    )
    assert section(rows, LINE, "Qué generación")[1:] == near([[2, 15, 0.6], ["1 · Alto", 10, 0.4]])


@pytest.mark.parametrize(
    ("sheets", "parameters"),
    [
        (star(), {"Peso_generacion": 0.5}),
        (mixing(1000, [(4, 5, 0)]), {"Detalle": "ninguno"}),
        (triangle(), {}),
        (triangle(1e6), {"Metodo": "sello_correos"}),
    ],
    ids=["star", "no detail", "no costs", "no lines"],
)
def test_the_stored_values_are_what_the_formulas_give(tmp_path, sheets, parameters):
    path = ran(tmp_path, sheets, **parameters)
    (rows,) = recalculated(path, tmp_path / "lo", (None, None))
    assert rows == near(read_sheet(path, "Consulta")[: len(rows)])
    assert validation_errors(path) == []


def test_equal_charges_are_all_listed_however_the_results_are_sorted(tmp_path):
    demand = dict.fromkeys(range(1, 13), 5)
    path = ran(tmp_path, given([(99, node, 5) for node in demand], {99: 60}, demand, 100), Peso_generacion=1)
    reverse_rows(path, "Resp_Peajes_Tramos", 3)
    rows = read_sheet(convert(path, "xlsx", tmp_path / "lo"), "Consulta")
    *listed, rest, total = section(rows, AGENT, "Sus tramos")[1:]
    assert [(row[0], row[2]) for row in listed] == [(f"99-{node}", 100) for node in range(12, 2, -1)]
    assert (rest[:2], total) == (["Los demás (2)", 200], ["Total", 1200])
    assert rows[2][0] == ""


def test_a_credit_is_listed_after_the_charges(tmp_path):
    path = ran(tmp_path, mixing(1000), Peso_generacion=1)
    (row,) = (
        at
        for at, cells in enumerate(read_sheet(path, "Resp_Peajes_Tramos"), 1)
        if cells[:3] == [2, "generacion", "2-3"]
    )
    edit(path, "Resp_Peajes_Tramos", f"D{row}", -5000)
    rows = read_sheet(convert(path, "xlsx", tmp_path / "lo"), "Consulta")
    listed = section(rows, AGENT, "Sus tramos")[1:-1]
    assert [(row[0], round(row[2])) for row in listed] == [("3-4", 700), ("3-5", 700), ("2-3", -5000)]


def test_an_idle_line_says_that_nobody_uses_it_and_all_pay_it(tmp_path):
    path = ran(tmp_path, mixing(1000, [(4, 5, 0)]))
    (rows,) = recalculated(path, tmp_path / "lo", (None, "4-5"))
    assert section(rows, LINE, "Quién lo paga")[1:] == [["Entre todos: socializado o planificado", 1000, 1]]
    assert section(rows, LINE, "Qué demanda")[1:] == [["Ninguna"]]


def test_it_warns_when_the_results_are_no_longer_those_that_it_was_written_for(tmp_path):
    path = ran(tmp_path, mixing(1000))
    edit(path, "Resp_Peajes", "A50", "otro")
    rows = read_sheet(convert(path, "xlsx", tmp_path / "lo"), "Consulta")
    assert rows[2][0].startswith("Los resultados cambiaron")


def test_a_run_keeps_the_choices_while_they_exist(tmp_path):
    copy = choose(ran(tmp_path, star(), Peso_generacion=0), tmp_path / "y.xlsx", "sur*", "ya no existe")
    peajes.run(copy, parameters={"Peso_generacion": 0})
    rows = read_sheet(copy, "Consulta")
    assert (rows[4][1], rows[4][8]) == ("Sur*", "7")
    assert section(rows, AGENT, "Su peaje")[-1][3] == pytest.approx(1000)


def test_the_drop_downs_offer_every_agent_and_every_line(tmp_path):
    book = openpyxl.load_workbook(ran(tmp_path, star()))
    offered = {}
    for rule in book["Consulta"].data_validations.dataValidation:
        sheet, cells = rule.formula1.split("!")
        offered[str(rule.sqref)] = {str(cell.value) for (cell,) in book[sheet.strip("'")][cells]}
    assert offered == {"B5": {*NAMES, "G"}, "I5": set(NAMES)}
    assert book["Consulta"]["I5"].number_format == "@"


@pytest.mark.parametrize("name", ["consulta", "Resp_Consulta"])
def test_a_users_sheet_of_that_name_is_left_alone(tmp_path, name):
    path = write_book(tmp_path / "x.xlsx", triangle(1000) | {name: [["mío", 1]]})
    report = peajes.run(path)
    assert read_sheet(path, name) == [["mío", 1]]
    assert [notice.sheet for notice in report.notices if "no la escribió peajes" in notice.message] == [name]


def test_a_chart_sheet_of_that_name_does_not_stop_the_run(tmp_path):
    book = openpyxl.load_workbook(path := write_book(tmp_path / "x.xlsx", triangle(1000)))
    chart = BarChart()
    chart.add_data(Reference(book["Nudos"], 2, 2, 2, 4))
    book.create_chartsheet("Consulta").add_chart(chart)
    book.save(path)
    assert "no se añade la hoja Consulta" in "".join(map(str, peajes.run(path).notices))
    assert read_records(path, "Resp_Peajes")


def test_a_released_workbook_gains_it_and_still_verifies(tmp_path):
    path = shutil.copy(ROOT / "tests/released/0.2.0/triangulo.xlsx", tmp_path)
    peajes.run(path)
    assert section(read_sheet(path, "Consulta"), LINE, "Su flujo")[1][1] == pytest.approx(80)
    assert peajes.verify(path) == ()


@pytest.mark.parametrize(
    ("parameters", "title", "reason"),
    [
        ({"Detalle": "ninguno"}, "Quién lo paga", "No se calcula con Detalle = ninguno."),
        ({"Detalle": "ninguno"}, "Quién lo usa", "No se calcula con Detalle = ninguno."),
        ({"Metodo": "sello_correos"}, "Quién lo paga", "Este método no reparte tramo por tramo."),
    ],
)
def test_it_says_why_a_part_is_missing(tmp_path, parameters, title, reason):
    assert section(read_sheet(ran(tmp_path, triangle(1e6), **parameters), "Consulta"), LINE, title) == [
        [reason]
    ]


def test_a_neighbours_line_keeps_its_flow_and_says_why_nobody_uses_it(tmp_path):
    sheets = given([(1, 2, 500), (2, 3, 100)], {1: 500}, {2: 400, 3: 100}, 1000)
    sheets["Nudos"] = with_column(sheets["Nudos"], "Zona", ["Fuera", "Fuera", "Dentro"])
    sheets["Tramos"][1][2] = None
    path = ran(tmp_path, sheets | {"Zonas": [["Zona", "Externa"], ["Fuera", "si"]]})
    first, outside = recalculated(path, tmp_path / "lo", (None, None), (None, "1-2"))
    assert first[4][8] == "2-3"
    assert section(outside, LINE, "Su flujo")[1:3] == [
        ["Está en una zona externa: ni se traza ni se cobra."],
        ["Medio, positivo de i a j [MW]", 500],
    ]
