"""An ordinary sheet reads as the tidy one does; an ambiguous one is refused by cell."""

import math
from datetime import datetime

import pytest

from peajes.workbook.cells.grid import BrokenCell, Merge, Percent
from tests.reading.support import assert_is_triangle, demands, marked, places, read, refused
from tests.support.cases import triangle, with_column

LAYOUTS = {
    "titles": lambda rows: [["Sistema de 3 GW"], ["Nudo"], ["Exportado:", "2007-01-31"], [], *rows],
    "offset": lambda rows: [[], [], *([None, "", *row] for row in rows)],
    "reversed columns": lambda rows: [row[::-1] for row in rows],
    "blank rows": lambda rows: [line for row in rows for line in (row, [" ", None])],
    "own columns": lambda rows: with_column(
        rows, "Revisado", ["ok"] + [BrokenCell("#N/A")] * (len(rows) - 2)
    ),
    "a rule under the header": lambda rows: [rows[0], ["-"] * len(rows[0]), *rows[1:], ["-----"]],
    "group names above": lambda rows: [["Datos", "Valores"], *rows],
    "case and spaces": lambda rows: [[f" {name.upper()}\u00a0" for name in rows[0]], *rows[1:]],
    "all as text": lambda rows: [
        [str(cell).replace(".", ",") if cell else "" for cell in row] for row in rows
    ],
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(layout):
    case, warnings = read({name: LAYOUTS[layout](rows) for name, rows in triangle().items()})
    assert_is_triangle(case)
    assert warnings == []


@pytest.mark.parametrize(
    "names",
    [
        {
            "Barras": "Barra|Carga",
            "Generadores": "Central|Nodo|Costo|Pmax",
            "LÍNEAS": "Desde|Hasta|X|Límite|VNR",
        },
        {
            "Buses": "Bus|Load",
            "Generators": "Gen|Bus|Cost|P max",
            "Lines": "From bus|To bus|x|Rating|Annuity",
        },
        {
            "nudos": "Nudo|Demanda [MW]",
            "GRUPOS": "Grupo|Nudo|CVa (US$/MWh)|GMAX_MW",
            "Tramos ": "Barra origen|Barra destino|X (p.u.)|FMAX（MVA）|Anualidad [USD/año]",
        },
    ],
)
def test_synonyms(names):
    pairs = zip(names.items(), triangle().values(), strict=True)
    case, warnings = read({name: [header.split("|"), *rows[1:]] for (name, header), rows in pairs})
    assert_is_triangle(case)
    assert warnings == []


def with_nodes(*rows):
    return triangle() | {"Nudos": list(rows)}


@pytest.mark.parametrize(
    ("head", "value"),
    [
        ([["Nudo", "Demanda [kW]"]], 150_000),
        ([["Nudo", "Demanda en GW"]], "0,15"),
        ([["Nudo", "Demanda\n(kW)"]], "150 MW"),
        ([["Nudo", "Demanda"], [None, "kW"]], 150_000),
        ([["Nudo", "Demanda"], ["[-]", "[kW]"]], 150_000),
        ([[None, "kW"], ["Nudo", "Demanda"]], 150_000),
        ([[None, "Demanda"], ["Nudo", "kW"]], 150_000),
        ([["Nudo", "Demanda"], ["-", "GW"]], 0.15),
        ([["Nudo", "Potencia"], [None, "Demanda [kW]"]], 150_000),
        ([["Valores en kW"], ["Nudo", "Demanda [MW]"]], 150),
    ],
)
def test_units_are_converted(head, value):
    assert_is_triangle(read(with_nodes(*head, [1], [2], [3, value]))[0])


def test_other_quantities_are_converted():
    sheets = triangle()
    sheets["Grupos"][0][2] = "CVa [$/kWh]"
    sheets["Tramos"] = [
        ["i", "j", "X [%]", "Desfase [rad]", "VNR [miles de US$]", "Longitud (m)", "Disponibilidad (%)"],
        [1, 3, 10, 0.5, 2.5, 1500, 99],
        [2, 3, Percent(0.2), 0, "$ 4", 500, 1],
    ]
    case, _ = read(sheets)
    assert case.units.cost.base.tolist() == [10_000, 30_000]
    assert case.lines.reactance.tolist() == [0.1, 0.2]
    assert case.lines.shift.tolist() == pytest.approx([0.5, 0])
    assert case.lines.assets.replacement_value.tolist() == [2500, 4000]
    assert (case.lines.km.tolist(), case.lines.availability.tolist()) == ([1.5, 0.5], [0.99, 0.01])


@pytest.mark.parametrize(
    ("head", "place"),
    [
        ([["Nudo", "Demanda [MWh]"]], "Nudos!B1"),
        ([["Nudo", "Demanda [HP]"]], "Nudos!B1"),
        ([["Nudo", "Demanda"], [None, "[HP]"]], "Nudos!B2"),
        ([["Nudo", "Demanda [MW]"], [None, "kW"]], "Nudos!B2"),
        ([["Demanda máxima de 2007 (kW)"], ["Nudo", "Demanda"]], "Nudos!A1"),
    ],
)
def test_a_unit_is_never_ignored(head, place):
    assert list(refused(with_nodes(*head, [1], [2], [3, 150]))) == [place]


def test_a_unit_in_a_column_of_its_own_is_not_ignored():
    assert list(refused(with_nodes(["Nudo", "Demanda", "Unidad"], [1], [2], [3, 150, "kW"]))) == ["Nudos!C4"]
    assert_is_triangle(read(with_nodes(["Nudo", "Demanda", "Unidad"], [1], [2], [3, 150, "MW"]))[0])


def test_a_unit_in_a_note_below_is_not_ignored():
    sheets = triangle(annuity=30)
    sheets["Tramos"].append(["Nota: importes en millones de dólares."])
    assert "Anualidad [millones de dólares]" in refused(sheets)["Tramos!A5"]


def test_m_dollars_are_thousands_in_some_countries():
    sheets = triangle(annuity=30)
    sheets["Tramos"][0][4] = "Anualidad (M$)"
    assert "miles en unos países" in refused(sheets)["Tramos!E1"]


@pytest.mark.parametrize(
    "footer",
    [
        [["TOTAL", 150]],
        [[], ["Total general:", 150], ["Promedio", 50]],
        [["Demanda total", 150]],
        [[None, 150]],
        [[None, 150, "Total"]],
        [["Fuente: operador del sistema"]],
        [["Fuente:", "operador"], ["* provisional"]],
        [[], ["Provisional"]],
        [["Los datos son del año pasado"]],
        [["Total", 150], ["Revisar"]],
        [["Nudo", "Demanda"]],
    ],
)
def test_totals_and_notes_are_skipped_with_a_warning(footer):
    case, warnings = read(with_nodes(*triangle()["Nudos"], *footer))
    assert_is_triangle(case)
    assert len(warnings) == sum(map(bool, footer))
    assert all("no se lee como dato" in warning for warning in warnings)


def test_totals_of_units_and_lines():
    sheets = triangle(annuity=10)
    sheets["Grupos"].insert(2, ["Subtotal", None, None, 200])
    sheets["Tramos"] += [["TOTAL", None, None, 80, 30], [], ["Elaboración propia"]]
    case, warnings = read(sheets)
    assert_is_triangle(case)
    assert places(warnings) == ["Grupos!A3", "Tramos!A5", "Tramos!A7"]


def test_a_total_that_also_adds_up_the_nodes_is_not_a_unit_at_node_3():
    sheets = triangle()
    sheets["Grupos"].append(["Total", 3, 40, 400])
    case, warnings = read(sheets)
    assert_is_triangle(case)
    assert places(warnings) == ["Grupos!A4"]


@pytest.mark.parametrize("name", ["Total", "Planta Total", "Santo Domingo de Guzmán", "Nota: 3"])
@pytest.mark.parametrize("demand", [150, None])
def test_a_node_that_lines_reach_is_never_taken_for_a_total_or_a_note(name, demand):
    sheets = triangle(nodes=(1, 2, name))
    sheets["Nudos"][3:] = [[], [name, demand]]
    case, warnings = read(sheets)
    assert (case.nodes.ids, warnings) == (("1", "2", name), [])


def test_a_company_called_total_is_data():
    sheets = triangle()
    sheets["Grupos"] = with_column(sheets["Grupos"], "Agente", ["Total", "Total"])
    sheets["Grupos"][1][0] = "Total Eren"
    case, warnings = read(sheets)
    assert (case.units.ids, case.units.agents, warnings) == (("Total Eren", "B"), ("Total", "Total"), [])
    sheets["Grupos"][2][1] = None
    assert list(refused(sheets)) == ["Grupos!B3"]


def test_an_incomplete_last_row_is_an_error_and_not_a_note():
    sheets = triangle()
    sheets["Grupos"].append(["C"])
    sheets["Nudos"].append([None, 7])
    assert sorted(refused(sheets)) == ["Grupos!B4", "Grupos!C4", "Grupos!D4", "Nudos!A5"]


def test_data_sorted_above_the_header_is_not_dropped_in_silence():
    sheets = triangle()
    sheets["Tramos"][:2] = sheets["Tramos"][1::-1]
    assert places(read(sheets)[1]) == ["Tramos!A1"]


@pytest.mark.parametrize("header", ["Demnda", "Demanda total", "Demanda2007", "Dmeanda [MW]", "Carga máxima"])
def test_a_near_miss_is_not_zero_demand(header):
    assert "falta la columna Demanda" in refused(with_nodes(["Nudo", header], [1], [2], [3, 150]))["Nudos!B1"]


@pytest.mark.parametrize("header", ["P (MW)", None])
def test_figures_that_may_be_the_missing_demand_get_a_warning(header):
    assert places(read(with_nodes(["Nudo", header], [1], [2], [3, 150]))[1]) == ["Nudos!B1"]


def test_a_near_miss_beside_the_real_column_is_the_users_own():
    case, warnings = read(with_nodes(["Nudo", "Demanda total", "Demanda"], [1], [2], [3, 999, 150]))
    assert (demands(case), warnings) == ({"3": [150]}, [])


@pytest.mark.parametrize("other", ["Carga", "Demanda [MVAr]"])
def test_the_declared_name_outranks_a_synonym(other):
    case, warnings = read(with_nodes(["Nudo", other, "Demanda"], [1], [2], [3, 999, 150]))
    assert (demands(case), places(warnings)) == ({"3": [150]}, ["Nudos!B1"])


def test_an_empty_twin_of_a_column_is_not_a_repeat():
    assert_is_triangle(read(with_nodes(["Nudo", "Demanda", "Demanda [GW]"], [1], [2], [3, None, 0.15]))[0])


def test_a_repeated_column_is_refused():
    assert "repetida" in refused(with_nodes(["Nudo", "Demanda", "demanda"], [1], [2], [3, 1, 2]))["Nudos!C1"]


def test_a_misspelt_required_column_is_pointed_out():
    sheets = triangle()
    sheets["Grupos"][0][3] = "GMAXX"
    assert "¿Es «GMAXX»?" in refused(sheets)["Grupos!A1"]


def test_a_misspelt_sheet_gets_a_warning():
    assert places(read(triangle() | {"Escenario": [["Escenario"]], "Notas": [["x"]]})[1]) == ["Escenario"]


@pytest.mark.parametrize(("other", "expected"), [("12,5", 1.234), ("12.5", 1234), ("1,000,000", 1234)])
def test_the_column_settles_one_comma_234(other, expected):
    case, _ = read(with_nodes(["Nudo", "Demanda"], [1], [2, other], [3, "1,234"]))
    assert demands(case)["3"] == [expected]


@pytest.mark.parametrize("others", [(None, 12.5), ("12,5", "12.5"), ("7", "20")])
def test_one_comma_234_is_refused_when_nothing_settles_it(others):
    found = refused(with_nodes(["Nudo", "Demanda"], [1, others[0]], [2, others[1]], [3, "1,234"]))
    assert list(found) == ["Nudos!B4"]
    assert "Escriba 1234 si es de miles, o 1.2340" in found["Nudos!B4"]


def test_a_dash_is_zero_unless_blank_would_mean_something_else():
    sheets = with_nodes(["Nudo", "Demanda", "Agente"], [1, "-"], [2, "–"], [3, 150, "-"])
    assert read(sheets)[0].loads.agents == ("3",)
    sheets["Tramos"] = with_column(triangle(annuity="-")["Tramos"], "VNR", [None, 1000, None])
    assert list(refused(sheets)) == ["Tramos!E3"]


def test_currencies_cannot_be_mixed():
    sheets = triangle(annuity="US$ 100")
    sheets["Tramos"][3][4] = "RD$ 100"
    assert list(refused(sheets)) == ["Tramos!E4"]


def test_a_name_merged_down_its_rows_stands_in_each():
    sheets = triangle()
    rows = with_column(sheets["Grupos"], "Agente", ["Hidro", None])
    assert (
        read(sheets | {"Grupos": marked(rows, merges=[Merge(1, 4, 2, 4)])})[0].units.agents == ("Hidro",) * 2
    )


def test_a_merged_number_is_neither_repeated_nor_dropped():
    rows = marked([["Nudo", "Demanda"], [1], [2, 150], [3]], merges=[Merge(2, 1, 3, 1)])
    assert "combinada con B3" in refused(triangle() | {"Nudos": rows})["Nudos!B4"]


def test_hidden_rows_are_read_with_a_warning():
    case, warnings = read(triangle() | {"Nudos": marked(triangle()["Nudos"], hidden_rows={3, 9})})
    assert (demands(case), places(warnings)) == ({"3": [150]}, ["Nudos!A4"])


def test_every_error_is_reported_by_cell_at_once():
    found = refused(
        {
            "Nudos": [
                ["Nudo", "Demanda"],
                ["Norte", BrokenCell("#DIV/0!")],
                ["007", BrokenCell()],
                ["Norte", "mucha"],
            ],
            "Grupos": [["Grupo", "Nudo", "CVa", "GMAX", "GMIN"], ["A", "Nrte", 1, 10, 20], ["A", 7, None, 5]],
            "Tramos": [["Tramo", "i", "j", "X", "FMAX"], [datetime(2026, 2, 1), "Norte", "Norte", 0.1, 0]],
            "Parametros": [["Parametro", "Valor"], ["Tassa", 0.1], ["Metodo", "sello_coreos"]],
        }
    )
    causes = {
        "Nudos!B2": "#DIV/0!",
        "Nudos!B3": "no tiene un valor guardado",
        "Nudos!A4": "ya aparece en A2",
        "Nudos!B4": "no es un número",
        "Grupos!B2": "¿Quiso decir «Norte»?",
        "Grupos!E2": "mayor que GMAX",
        "Grupos!A3": "ya aparece en A2",
        "Grupos!B3": "¿Quiso decir «007»?",
        "Grupos!C3": "falta el valor de CVa",
        "Tramos!A2": "como 1-2",
        "Tramos!C2": "mismo nudo",
        "Tramos!E2": "ambiguo",
        "Parametros!A2": "¿Quiso decir «Tasa»?",
        "Parametros!B3": "¿Quiso decir «sello_correos»?",
    }
    assert set(found) == set(causes)
    assert [place for place, cause in causes.items() if cause not in found[place]] == []


def test_a_flood_of_errors_says_that_it_is_cut_short():
    found = refused(with_nodes(["Nudo", "Demanda"], *([node, math.nan] for node in range(1500))))
    assert len(found) == 1001
    assert "hay más celdas con errores" in found["Nudos"]
