"""Escenarios and the per-scenario tables."""

from datetime import datetime, time

import pytest

from peajes.workbook.cells.grid import BrokenCell, Merge, Percent
from tests.reading.support import demands, marked, places, read, refused
from tests.support.cases import triangle

HOURS = [["Escenario", "Horas", "Factor_demanda"], ["Punta", 760, 1], ["Valle", 8000, 0.5]]
EXPECTED = {"2": [20.5, 10], "3": [160, 75]}  # the blank keeps 150 × 0.5


def with_demands(*rows, scenarios=HOURS):
    return triangle() | {"Escenarios": scenarios, "Demandas": list(rows)}


@pytest.mark.parametrize(
    "rows",
    [
        [["Nudo", "Punta", "Valle"], [2, 20.5, 10], [3, 160, None]],
        [["Escenario", 3, "2"], ["Valle", None, 10], ["Punta", 160, 20.5]],
        [["VALLE", "PUNTA", "Barra"], [10, 20.5, 2], [None, 160, 3]],
        [
            ["Demanda [MW]"],
            ["Fecha", "2007-01-31"],
            [],
            [None, "Nudo", "Punta", "Valle"],
            [None, 2, "20,5", "10"],
            [None, 3, "160"],
        ],
        [[None, "Escenario"], ["Nudo", "Punta", "Valle"], [2, 20.5, 10], [3, 160]],
        [
            ["Nudo", "Nombre", "Punta", "Valle", "Origen"],
            [2, "Costa", 20.5, 10, "medido"],
            [3, "Ciudad", 160],
        ],
        [["Nudo", "Punta [kW]", "Valle (MW)"], [2, 20_500, 10], [3, 160_000]],
        [["Nudo [kW]", "Punta", "Valle"], [2, 20_500, 10_000], [3, 160_000]],
        [["Escenario", 2, 3], [None, "kW", "GW"], ["Punta", 20_500, 0.16], ["Valle", 10_000]],
        [["Nudo", "Punta", "Valle"], [2, "20,5", "10,000"], [3, 160]],
    ],
)
def test_forms_of_the_same_demands(rows):
    case, warnings = read(with_demands(*rows))
    assert (demands(case), warnings) == (EXPECTED, [])


def test_totals_below_and_at_the_side():
    rows = [
        ["Nudo", "Punta", "Valle", "Total"],
        [2, 20.5, 10, 30.5],
        [3, 160, None, 160],
        ["TOTAL", 180.5, 10, 190.5],
    ]
    case, warnings = read(with_demands(*rows, [], ["Fuente: medidores"]))
    assert (demands(case), places(warnings)) == (EXPECTED, ["Demandas!A4", "Demandas!A6", "Demandas!D1"])


def test_a_unit_in_the_title_is_converted_with_a_warning():
    case, warnings = read(
        with_demands(["Demanda en kW"], ["Nudo", "Punta", "Valle"], [2, 20_500, 10_000], [3, 160_000])
    )
    assert (demands(case), places(warnings)) == (EXPECTED, ["Demandas!A1"])


def test_nodes_and_scenarios_named_like_totals_stay():
    sheets = triangle(nodes=(1, 2, "Total")) | {
        "Escenarios": [["Escenario", "Horas"], ["Máximo", 760], ["Apagón total", 8000], ["Total", 8760]],
        "Demandas": [["Nudo", "Máximo", "Apagón total"], [2, 1, 2], ["Total", 3, 4]],
    }
    case, warnings = read(sheets)
    assert (demands(case), places(warnings)) == ({"2": [1, 2], "Total": [3, 4]}, ["Escenarios!A4"])


def test_a_block_called_media_is_no_average():
    blocks = [["Bloque", "Desde", "Hasta"], ["Base", 1, 8], ["Media", 9, 24]]
    scenarios = [["Escenario", "Bloque"], ["Mínimo", "Base"], ["Media", "Media"]]
    case, warnings = read(triangle() | {"Bloques": blocks, "Escenarios": scenarios}, Año=2007)
    assert (case.scenarios.total_hours.tolist(), warnings) == ([8 * 365, 16 * 365], [])


def test_rows_in_different_units_are_refused():
    rows = [["Nudo", "Unidad", "Punta"], [2, "kW", 20_500], [3, "MW", 160]]
    assert list(refused(with_demands(*rows))) == ["Demandas!B3"]


def test_errors_name_their_cells():
    rows = [
        ["Nudo", "Punta", "Vale", "Punta", None],
        [9, 1, 2, 3, 4],
        [3, BrokenCell("#N/A"), "1,234"],
        [3, 1],
    ]
    found = refused(with_demands(*rows))
    assert sorted(found) == [f"Demandas!{cell}" for cell in ("A2", "A4", "B3", "C1", "C3", "D1", "E1")]
    assert "¿Quiso decir «Valle»?" in found["Demandas!C1"]


def test_a_value_merged_across_scenarios_is_refused():
    rows = marked([["Nudo", "Punta", "Valle"], [3, 160]], merges=[Merge(1, 1, 1, 2)])
    assert list(refused(with_demands() | {"Demandas": rows})) == ["Demandas!C2"]


def test_availability_and_costs():
    sheets = with_demands() | {
        "Disponibilidad": [["Grupo", "Valle"], ["B", 50]],
        "Costos": [["Escenario", "A"], ["Punta", "$ 12,5"]],
    }
    units = read(sheets)[0].units
    assert units.maximum.at(slice(None)).tolist() == [[200, 200], [200, 50]]
    assert units.cost.at(slice(None)).tolist() == [[12.5, 30], [10, 30]]


@pytest.mark.parametrize("cell", [Percent(0.85), "85 %", -1])
def test_availability_is_in_megawatts_and_not_a_percentage(cell):
    assert list(refused(with_demands() | {"Disponibilidad": [["Grupo", "Valle"], ["B", cell]]})) == [
        "Disponibilidad!B2"
    ]


STARTS = [datetime(2007, 1, 2, 18), datetime(2007, 2, 1, 18), datetime(2007, 2, 13, 0)]
DATED = [["Fecha"], *([start] for start in STARTS)]
SPELLINGS = [
    STARTS,
    ["02/01/2007 18:00", "01/02/2007 18:00", "13/02/2007"],
    ["1/2/2007 6:00 PM", "2/1/2007 6:00 PM", "2/13/2007 12:00 AM"],
    ["2007-01-02T18:00", "2007-02-01 18:00:00", "2007-02-13"],
    [39084.75, 39114.75, 39126],
]


@pytest.mark.parametrize("dates", SPELLINGS)
def test_dates_however_written(dates):
    across = with_demands(["Nudo", *dates], [3, 1, 2, 3], scenarios=DATED)
    down = with_demands(["Fecha", 3], *zip(dates, (1, 2, 3), strict=True), scenarios=[["Fecha"], *zip(dates)])
    for sheets in (across, down):
        case, _ = read(sheets)
        assert (case.scenarios.starts, demands(case)) == (tuple(STARTS), {"3": [1, 2, 3]})


def test_dates_that_nothing_settles_are_refused():
    found = refused(with_demands(["Nudo", "02/01/2007 18:00"], [3, 1], scenarios=DATED))
    assert "ambigua" in found["Demandas!B1"]


@pytest.mark.parametrize(("evening", "midnight"), [(19, 1), (time(18), time(0)), ("18:00", "0:00")])
def test_days_with_an_hour_column(evening, midnight):
    rows = [
        ["Fecha", "Hora", 3],
        ["2007-01-02", evening, 1],
        ["2007-02-01", evening, 2],
        ["2007-02-13", midnight, 3],
    ]
    assert demands(read(with_demands(*rows, scenarios=DATED))[0]) == {"3": [1, 2, 3]}


def test_scenario_names_that_excel_turned_into_dates():
    months = [datetime(2007, 1, 1), datetime(2007, 7, 1)]
    scenarios = [["Escenario", "Horas"], [months[0], 4344], [months[1], 4416]]
    assert demands(read(with_demands(["Nudo", *months[::-1]], [3, 1, 2], scenarios=scenarios))[0]) == {
        "3": [2, 1]
    }
