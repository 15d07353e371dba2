"""Every kind of case has a map, which says what it cannot show. Answers are worked by hand."""

import pytest
from pytest import approx

from peajes.reports.map import line_accounts
from tests.benchmarks.workbooks import hourly_scenarios
from tests.map.browser import number
from tests.map.sheets import check_agent, check_payers, check_users
from tests.support.books import solve
from tests.support.cases import given, grid, mixing, triangle, with_column

TWO = [["Escenario", "Horas"], ["Sana", 6570], ["Rota", 2190]]


def test_without_costs_an_agent_shows_the_lines_that_it_uses(open_map):
    opened = open_map(triangle())
    assert "Los tramos no tienen coste" in opened.text()
    assert opened.options("colouring") == ["Precio", "Generación o demanda"]
    opened.search("B", "Agente")
    assert opened.table("Tramos que usa: Generación") == {"2-3": [60, approx(0.8571)]}
    assert "Peaje" not in opened.facts()


def test_given_flows_have_tariffs_but_no_prices(open_map):
    opened = open_map(mixing(1e6))
    assert opened.options("colouring") == ["Tarifa de la demanda", "Generación o demanda"]
    opened.click("line", "3-4")
    assert opened.table("Uso: Generación") == {"2": [7, 0.7], "1": [3, 0.3], "Total": [10, 1]}
    opened.click("node", 4)
    assert "Precio por MWh" not in opened.facts()
    assert number(opened.facts()["Peaje"]) == 1_200_000


def test_an_unfed_loop_has_no_users_and_its_cost_is_socialised(open_map):
    opened = open_map(mixing(1e6, [(6, 7, 5), (7, 8, 5), (8, 6, 5)]))
    assert "Avisos del cálculo" in opened.text()
    opened.click("line", "6-7")
    assert "no se puede atribuir a nadie" in opened.text()
    assert opened.table("Quién lo paga") == {"Socializado": [1e6, 1], "Total": [1e6, 1]}


def test_it_does_not_depend_on_the_detail(open_map):
    opened = open_map(triangle(30e6), Detalle="ninguno")
    outcome = solve(triangle(30e6))
    opened.click("line", "2-3")
    check_users(opened, outcome, "2-3", "Base")
    check_payers(opened, outcome, "2-3")


def test_an_external_zone_counts_only_for_what_it_sends(open_map):
    lines = [(1, 2, 0.1, None, 1e6), (3, 1, 0.1, 60, 1e6), (3, 4, 0.1, None, None)]
    sheets = grid(
        lines, [("U", 1, 30, 999), ("V", 4, 10, 1000)], {2: 100, 3: 900}, ("i", "j", "X", "FMAX", "Anualidad")
    )
    sheets["Nudos"] = with_column(sheets["Nudos"], "Zona", ["G", "G", "M", "M"])
    opened = open_map(
        sheets | {"Zonas": [["Zona", "Externa"], ["M", "si"]]}, Descontar_ingreso="no", Peso_generacion=0.5
    )
    assert [number(opened.facts()[label]) for label in ("Generación", "Demanda", "Importación")] == [
        40,
        100,
        60,
    ]
    assert "De la zona externa «M» solo cuenta lo que pasa por las interconexiones" in opened.text()
    assert "100 MW" in opened.text("#legend") and "500 MW" not in opened.text("#legend")
    opened.search("M", "Agente")
    assert opened.table("Tramos que paga: Generación") == {
        "3-1": [5e5, 0.5],
        "1-2": [3e5, 0.3],
        "Total": [8e5, None],
    }
    opened.search("3-4", "Tramo")
    assert "su uso no se calcula ni se cobra" in opened.text()


def test_a_line_is_out_only_in_its_scenario(open_map):
    opened = open_map(
        triangle(30e6) | {"Escenarios": TWO, "Capacidad_tramos": [["Tramo", "Rota"], ["1-2", 0]]}
    )
    opened.click("line", "1-2")
    assert opened.table("Uso: Generación") == {"1": [7.5, 0.75], "Total": [7.5, 0.75]}
    assert "horas sin flujo" in opened.text()
    opened.choose("scenario", "Rota")
    assert "Está fuera de servicio" in opened.text()
    opened.click("line", "2-3")
    assert opened.table("Uso: Generación") == {"2": [70, 1], "Total": [70, 1]}
    opened.press("Escape")
    assert "Fuera de servicio" in opened.text("#legend")


def test_the_mean_of_a_flow_that_turns_round(open_map):
    sheets = grid([(1, 2, 0.1)], [("A", 1, 10, 99), ("B", 2, 20, 99)], {1: 40, 2: 40})
    opened = open_map(sheets | {"Escenarios": TWO, "Disponibilidad": [["Grupo", "Rota"], ["A", 0]]})
    opened.click("line", "1-2")
    assert number(opened.facts()["Flujo neto medio"]) == 20
    assert opened.table("Uso: Generación") == {"1": [30, 0.75], "2": [10, 0.25], "Total": [40, 1]}
    assert "cambia de sentido" in opened.text()
    opened.choose("scenario", "Rota")
    assert "Del nudo 2 · B al 1 · A." in opened.text()


def test_a_dc_link(open_map):
    units = [("A", 1, 10, 999), ("B", 2, 30, 999)]
    opened = open_map(grid([(1, 2, None, 80, "dc")], units, {2: 150}, ("i", "j", "X", "FMAX", "Tipo_tramo")))
    assert "Corriente continua" in opened.text("#legend")
    opened.click("line", "1-2")
    assert "enlace de corriente continua" in opened.text()
    assert opened.table("Uso: Generación") == {"1": [80, 1], "Total": [80, 1]}


def test_a_planned_line_and_a_line_with_its_own_payer(open_map):
    lines = [
        ("G", "N", 0.1, 8e5, None, None),
        ("G", "S", 0.1, 2e5, None, "U"),
        ("N", "S", 0.1, 1e6, "planificado", None),
    ]
    sheets = grid(
        lines, [("U", "G", 10, 999)], {"N": 100, "S": 300}, ("i", "j", "X", "Anualidad", "Estado", "Pagador")
    )
    opened = open_map(sheets)
    assert "Planificado" in opened.text("#legend")
    opened.click("line", "N-S")
    assert "Lo paga toda la demanda" in opened.text()
    opened.click("line", "G-S")
    assert opened.table("Quién lo paga") == {"U gen.": [2e5, 1], "Total": [2e5, 1]}
    opened.click("node", "N")
    assert opened.table("Tramos que paga: Demanda") == {
        "G-N": [8e5, 1],
        "Tramos planificados": [250_000, None],
        "Total": [1_050_000, None],
    }


def test_each_parallel_line_can_be_clicked(open_map):
    opened = open_map(
        grid([(1, 2, 0.1), (2, 1, 0.3), (1, 2, 0.6), (2, 3, 0.1)], [("A", 1, 10, 999)], {3: 90})
    )
    for line, flow in (("1-2", 60), ("2-1", 20), ("1-2#2", 10)):
        opened.click("line", line)
        assert (opened.title, number(opened.facts()["Flujo"])) == (line, flow)
        assert "Del nudo 1 · A al 2." in opened.text()


def test_a_year_of_hours_offers_a_stated_selection(open_map):
    hours = hourly_scenarios(8760)
    sheets = triangle(30e6) | {"Escenarios": hours}
    opened = open_map(sheets)
    assert opened.text("#scenario-label") == "Escenario (se ofrecen 60 de 8 760)"
    assert "deja fuera los otros 8 700" in opened.text()
    labels = opened.options("scenario")
    assert len(labels) == 61 and labels[0] == "Media del año"
    assert sum("punta de" in label for label in labels) == 11  # the twelfth is the year's
    opened.click("line", "2-3")
    check_users(opened, solve(sheets, Detalle="anual"), "2-3", "Anual")
    for reason, extreme in (("demanda máxima", max), ("demanda mínima", min)):
        opened.choose("scenario", next(label for label in labels if label.endswith(reason)))
        opened.click("node", 3)
        assert number(opened.facts()["Demanda"]) == approx(
            150 * extreme(row[1] for row in hours[1:]), abs=0.005
        )


def test_one_month_is_not_called_a_year(open_map):
    opened = open_map(triangle(12e6) | {"Escenarios": hourly_scenarios(744)}, Descontar_ingreso="no")
    assert opened.table("Quién paga")["Total"][0] == 3e6
    assert "Peajes del mes" in opened.text() and "año" not in opened.text()


@pytest.mark.parametrize("most_pairs", [6, 5])
def test_a_statement_too_large_to_calculate_is_said_to_be(open_map, monkeypatch, most_pairs):
    """Three lines by two agents fit in 6, but not by three nodes."""
    monkeypatch.setattr(line_accounts, "_MOST_DENSE_PAIRS", most_pairs)
    sheets = triangle(30e6)
    sheets["Grupos"] = with_column(sheets["Grupos"], "Agente", ["Gen", "Gen"])
    parameters = {"Metodo": "factores_generalizados", "Peso_generacion": 0.5}
    opened = open_map(sheets, **parameters)
    opened.click("node", 2)
    assert "una red de este tamaño" in opened.text()
    assert opened.table("Tramos que usa: Generación") == {"2-3": [60, approx(0.8571)]}
    opened.search("Gen", "Agente")
    assert ("una red de este tamaño" in opened.text()) == (most_pairs == 5)
    if most_pairs == 6:
        check_agent(opened, solve(sheets, **parameters), "Gen")


def test_one_node_and_no_lines(open_map):
    opened = open_map(grid([], [("A", 1, 10, 99)], {1: 40}))
    opened.click("node", 1)
    assert [number(opened.facts()[label]) for label in ("Precio por MWh", "Demanda")] == [10, 40]


def test_huge_amounts_keep_their_digits(open_map):
    opened = open_map(given([(1, 2, 10)], {1: 10}, {2: 10}, 1_234_567_890_123.45))
    assert opened.table("Quién paga")["2 dem."][0] == 1_234_567_890_123.45
