"""Hours by month, however they are given, and reducing metered hours to typical scenarios."""

from datetime import date, datetime, timedelta

import pytest
from pytest import approx

import peajes
from peajes.model.notices import InputError, Notices
from peajes.reduction.typical import typical_scenarios
from peajes.workbook.cells.sources import MemorySource
from peajes.workbook.reading.inputs import Inputs
from tests.support.books import command, errors, read_sheet, solve, write_book
from tests.support.cases import mixing, triangle, with_column
from tests.support.random_grids import MONTHS

TYPICAL = ["Escenario", "Meses", "Tipo_dia", "Bloque"]
WORKING_DAYS = [TYPICAL, *([block, "Ene", "Laborable", block] for block in ("Valle", "Llano", "Punta"))]


def hours(scenarios, year=2007, **sheets):
    return [
        row["Horas"]
        for row in solve(triangle() | {"Escenarios": scenarios} | sheets, Año=year)["Resp_Escenarios"]
    ]


def test_the_published_hours_of_january_2007():
    assert hours(WORKING_DAYS) == [138, 230, 184]


def test_a_holiday_counts_as_a_sunday():
    holidays = [["Fecha"], [date(2007, 1, 1)], [date(2007, 1, 6)]]  # a Monday and a Saturday
    days = [TYPICAL, *([day, "Ene", day, None] for day in ("Laborable", "Sabado", "Domingo"))]
    assert hours(days, Feriados=holidays) == [22 * 24, 3 * 24, 6 * 24]


def test_blocks_can_be_redefined_but_must_cover_the_day():
    blocks = [["Bloque", "Desde", "Hasta"], ["Valle", 23, 6], ["Llano", 7, 18], ["Punta", 19, 22]]
    assert hours(WORKING_DAYS, Bloques=blocks) == [23 * 8, 23 * 12, 23 * 4]
    blocks[3][2] = 21
    assert errors(triangle() | {"Escenarios": WORKING_DAYS, "Bloques": blocks}, Año=2007)[0].startswith(
        "Bloques!B1: hay horas que no están en ninguna fila: 22"
    )


def test_a_leap_year_and_months_across_new_year():
    assert hours([TYPICAL, ["Invierno", "Dic-Feb"], ["Resto", "Mar-Nov"]], year=2008) == [91 * 24, 275 * 24]


def test_the_calendar_needs_its_year():
    assert "parámetro Año" in errors(triangle() | {"Escenarios": WORKING_DAYS})[0]


@pytest.mark.parametrize(
    ("scenarios", "warning"),
    [
        ([["Escenario", "Horas"], ["a", 4000], ["b", 4000]], "las horas suman 8\u00a0000 y no un año"),
        ([["Escenario", "Ene", "Feb"], ["a", 700, 672]], "Ene (700 de 744)."),
        ([["Fecha"], [datetime(2008, 2, 1, 5)]], "Feb (1 de 696)"),
    ],
)
def test_hours_that_do_not_fill_their_period_are_warned_of(scenarios, warning):
    assert warning in solve(triangle() | {"Escenarios": scenarios}).warnings


def metered_year():
    """Demand is 100 MW plus the clock hour, with 10 more in April; A produces the hour's number."""
    starts = [datetime(2007, 1, 1) + timedelta(hours=hour) for hour in range(8760)]
    return triangle(30e6) | {
        "Escenarios": [["Fecha"], *([start] for start in starts)],
        "Demandas": [
            ["Escenario", 3],
            *([start, 100 + start.hour + 10 * (start.month == 4)] for start in starts),
        ],
        "Generaciones": [["Escenario", "A", "B"], *([start, start.hour + 1, 150] for start in starts)],
        "Costes": [["Escenario", "A"], *([start, 20 if start.weekday() == 5 else 10] for start in starts)],
        "Parametros": [["Parametro", "Valor"], ["Peso_generacion", "25 %"]],
    }


def by_scenario(path, sheet):
    headers, *rows = read_sheet(path, sheet)
    return {row[0]: dict(zip(headers, row, strict=True)) for row in rows}


@pytest.mark.slow
def test_reducing_a_metered_year(tmp_path):
    source, reduced = write_book(tmp_path / "horas.xlsx", metered_year()), tmp_path / "tipicos.xlsx"
    assert command("reduce", source, "-o", reduced).returncode == 0
    scenarios = by_scenario(reduced, "Escenarios")
    assert len(scenarios) == 27
    assert [scenarios[f"Ene-Abr Laborable {block}"]["Ene"] for block in ("Valle", "Llano", "Punta")] == [
        138,
        230,
        184,
    ]
    # The valley is clock hours 2 to 7. April has 21 of the season's 86 working days.
    assert by_scenario(reduced, "Demandas")[3]["Ene-Abr Laborable Valle"] == approx(104.5 + 10 * 21 / 86)
    assert by_scenario(reduced, "Disponibilidad")["A"]["May-Oct Domingo Punta"] == approx(
        (19 + 20 + 21 + 22 + 23 + 24 + 1 + 2) / 8
    )
    assert by_scenario(reduced, "Costes")["A"]["Nov-Dic Sábado Llano"] == approx(20)

    report = peajes.run(reduced)
    assert not [notice for notice in report.notices if notice.level == "aviso"]
    rows = [
        row for row in report.tables["Resp_Peajes"].records() if row["Metodo"] == "participaciones_medias"
    ]
    assert sum(row["MWh"] for row in rows if row["Lado"] == "demanda") == approx(8760 * 111.5 + 720 * 10)
    # Over 120 MW the line is full, 3 hours a day and 13 in April, and earns 4,800, or 2,400 on Saturdays.
    income = 3 * (287 * 4800 + 48 * 2400) + 13 * (26 * 4800 + 4 * 2400)
    assert sum(row["Cargo"] for row in rows if row["Lado"] == "generacion") == approx(0.25 * (90e6 - income))
    assert command("reduce", source, "-o", reduced).returncode == 2


def test_untidy_sheets_come_through_a_reduction(tmp_path):
    sheets = triangle() | {"Escenarios": [["Fecha"], [datetime(2007, 1, 1, 5)]]}
    sheets["Nudos"] = [["Nudos del sistema"], [], ["Barra", "Demanda [kW]"], [1, 0], [2, 0], [3, 150_000]]
    sheets["Tramos"][0][:2] = "Desde", "Hasta"
    assert (
        command("reduce", write_book(tmp_path / "horas.xlsx", sheets), "-o", tmp_path / "x.xlsx").returncode
        == 0
    )
    assert peajes.run(tmp_path / "x.xlsx").tables["Resp_Escenarios"].records()[0]["Coste"] == approx(2700)


def test_given_flows_find_their_hour_by_a_typed_date():
    sheets = mixing() | {"Escenarios": [["Fecha"], [datetime(2007, 2, 1)], [datetime(2007, 2, 13)]]}
    header, *rows = sheets["Flujos"]
    sheets["Flujos"] = [
        ["Escenario", *header],
        *([day, *row] for day in ("01/02/2007", "13/02/2007") for row in rows),
    ]
    assert [row["Flujo"] for row in solve(sheets)["Resp_Flujos"]] == [30, 70, 10, 90] * 2


@pytest.mark.slow
def test_seasons_are_editable():
    seasons = [["Temporada", "Meses"], ["Seca", "Dic-Abr"], ["Lluvias", "May-Nov"]]
    content = typical_scenarios(Inputs(MemorySource(metered_year() | {"Temporadas": seasons}), Notices()))
    assert [row[0] for row in content.sheets["Escenarios"][1::9]] == [
        "Seca Laborable Valle",
        "Lluvias Laborable Valle",
    ]


def test_only_dated_hours_can_be_reduced():
    with pytest.raises(InputError, match="no hay horas medidas"):
        typical_scenarios(Inputs(MemorySource(triangle()), Notices()))


def dated(*days):
    return [["Fecha", "Horas"], *([datetime(*day), 24] for day in days)]


@pytest.mark.parametrize(
    ("scenarios", "parameters", "expected"),
    [
        ([["Escenario", "Horas"], ["a", 8760]], {}, [(None, None)]),
        ([["Escenario", "Horas"], ["a", 8760]], {"Año": 2025}, [(2025, None)]),
        ([["Escenario", "Ene", "Jul"], ["a", 744, 744]], {"Mes_inicial": 7}, [(None, 7), (None, 1)]),
        (
            [["Escenario", "Ene", "Jul"], ["a", 744, 744]],
            {"Año": 2025, "Mes_inicial": 7},
            [(2025, 7), (2026, 1)],
        ),
        ([TYPICAL, ["a", "Dic-Feb"]], {"Año": 2007, "Mes_inicial": 5}, [(2007, 12), (2008, 1), (2008, 2)]),
        (dated((2026, 1, 5), (2025, 12, 5)), {"Año": 2007}, [(2025, 12), (2026, 1)]),
        (dated((2026, 7, 10), (2026, 1, 5), (2025, 7, 15)), {}, [(2025, 7), (2026, 1)]),
    ],
)
def test_each_period_knows_its_year(scenarios, parameters, expected):
    found = solve(triangle() | {"Escenarios": scenarios}, **parameters).results.case.scenarios
    assert [(found.periods[each].year, found.periods[each].month) for each in found.period_order] == expected


def test_the_months_that_service_dates_make_know_their_year_and_keep_their_names():
    sheets = triangle(1200)
    sheets["Tramos"] = with_column(sheets["Tramos"], "En_servicio_desde", ["Ene", None, None])
    outcome = solve(sheets, Año=2025, Mes_inicial=11)
    assert [period.year for period in outcome.results.case.scenarios.periods] == [2026] * 10 + [2025] * 2
    assert [row["Periodo"] for row in outcome["Resp_Peajes"][:12]] == list(MONTHS)
