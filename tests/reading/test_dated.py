"""Dated sheets: intervals, marks, clock changes, units, and readings that are missing."""

from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

import pytest
from pytest import approx

import peajes
from peajes.workbook.reading.values.dates import stamp
from tests.support.books import errors, solve, write_book
from tests.support.faults import dated_hours, hour_ending, quarter_hours

HOUR, MADRID, SANTIAGO = timedelta(hours=1), ZoneInfo("Europe/Madrid"), ZoneInfo("America/Santiago")
JANUARY = [datetime(2025, 1, 1) + hour * HOUR for hour in range(744)]
OCTOBER = [(datetime(2025, 9, 30, 22, tzinfo=UTC) + hour * HOUR).astimezone(MADRID) for hour in range(745)]
BY_ENERGY = {"Metodo": "sello_correos", "Base_sello": "energia"}


def hours(outcome):
    return sum(row["Horas"] for row in outcome["Resp_Escenarios"])


def energy(outcome):
    return outcome.column("Resp_Peajes", "Agente", "MWh", Metodo="sello_correos", Lado="demanda")


@pytest.mark.parametrize(
    ("cell", "read"),
    [
        ("2025-01-31 24:00", "2025-02-01T00:00:00"),
        (2025010113, "2025-01-01T13:00:00"),
        ("2025010124", "2025-01-02T00:00:00"),
        ("202501011315", "2025-01-01T13:15:00"),
        ("20250101T131500Z", "2025-01-01T13:15:00+00:00"),
        ("2025-01-01 13:00 UTC", "2025-01-01T13:00:00+00:00"),
        ("2025-01-01 13:00 UTC-3", "2025-01-01T13:00:00-03:00"),
        ("2025-01-01T13:00:00-0430", "2025-01-01T13:00:00-04:30"),
        ("2025-01-01T13:00:00.000+02:00", "2025-01-01T13:00:00+02:00"),
    ],
)
def test_stamps(cell, read):
    assert stamp(cell).isoformat() == read


def test_a_blank_demand_is_named_with_its_hours_and_what_was_taken():
    sheets = dated_hours(JANUARY, (5, 95), **BY_ENERGY)
    sheets["Nudos"][2][1] = 0
    for row in sheets["Demandas"][373:]:
        row[1] = None
    assert (
        "falta la demanda de «B» (0 MW) en 372 h (2025-01-16 12:00 a 2025-01-31 23:00)"
        in solve(sheets).warnings
    )


def test_so_are_missing_rows_and_a_missing_column():
    sheets = dated_hours(JANUARY, (5, 95), Despacho="optimo")
    assert (
        "«B» (50 MW) y «C» (50 MW) en 372 h"
        in solve(sheets | {"Demandas": sheets["Demandas"][:373]}).warnings
    )
    assert (
        "«C» (50 MW) en 744 h"
        in solve(sheets | {"Demandas": [row[:2] for row in sheets["Demandas"]]}).warnings
    )
    assert "falta la demanda" not in solve(sheets).warnings + solve(sheets | {"Demandas": []}).warnings


def test_a_load_lacks_no_reading_before_it_is_in_service():
    sheets = dated_hours(JANUARY, Despacho="optimo")
    sheets["Cargas"] = [["Carga", "Nudo", "Demanda", "En_servicio_desde"], ["D", "B", 1, date(2025, 1, 31)]]
    sheets["Demandas"][0].append("D")
    for row in sheets["Demandas"][-24:-1]:
        row.append(2)
    assert "«D» (1 MW) en 1 h (2025-01-31 23:00)" in solve(sheets).warnings


def test_a_missing_generation_is_named_with_its_hours():
    sheets = dated_hours(JANUARY)
    sheets["Grupos"].append(["H", "B", 5, 9])
    sheets["Generaciones"] = [
        [*row, 0 if number > 3 else None] for number, row in enumerate(sheets["Generaciones"])
    ]
    sheets["Generaciones"][0][2] = "H"
    assert (
        "del grupo H en 3 h (2025-01-01 00:00 a 2025-01-01 02:00), y se toma como 0" in solve(sheets).warnings
    )


def test_quarter_hours_last_a_quarter():
    outcome = solve(quarter_hours(), **BY_ENERGY)
    assert hours(outcome) == 168 and energy(outcome) == approx({"B": 1680, "C": 5040})


def test_a_missing_quarter_does_not_lengthen_the_one_before():
    sheets = quarter_hours()
    assert hours(solve({name: rows[:50] + rows[52:] for name, rows in sheets.items()})) == 167.5


def test_an_hour_ending_january_is_january_alone():
    outcome = solve(hour_ending())
    assert outcome.bills() == outcome.bills(Periodo="Ene") == approx({"B": 1000, "C": 2000})
    assert outcome["Resp_Escenarios"][0]["Escenario"] == "2025-01-01 00:00"
    assert any("final de su intervalo" in notice.message for notice in outcome.notices)
    assert sum(solve(hour_ending(), Marca_de_hora="inicio").bills().values()) == approx(6000)


def test_tables_may_differ_in_their_mark():
    sheets = dated_hours(JANUARY, Despacho="optimo", **BY_ENERGY)
    sheets["Demandas"] = [["Fecha", "B", "C"], *([when + HOUR, int(when.hour == 0), 1] for when in JANUARY)]
    served = solve(sheets, Detalle="escenario").column("Resp_Nudos", "Escenario", "Demanda", Nudo="B")
    assert (served["2025-01-01 00:00"], served["2025-01-01 01:00"]) == (1, 0)


def numbered(when):
    start = when.replace(hour=0, fold=0).astimezone(UTC)
    return [when.date(), (when.astimezone(UTC) - start) // HOUR + 1]


FORMS = {
    "offset": lambda when: [when.isoformat()],
    "twice": lambda when: [when.replace(tzinfo=None, fold=0)],
    "hour 25": numbered,
    "time apart": lambda when: [when.date(), time(when.hour)],
    "UTC": lambda when: [f"{when.astimezone(UTC):%Y-%m-%d %H:%M} UTC"],
}


@pytest.mark.parametrize("zone", [None, "Europe/Madrid"])
@pytest.mark.parametrize(
    ("scenarios", "demands"),
    [
        *((form, form) for form in FORMS if form != "UTC"),
        ("offset", "UTC"),
        ("offset", "hour 25"),
        ("hour 25", "twice"),
        ("twice", "offset"),
    ],
)
def test_the_autumn_clock_change(scenarios, demands, zone):
    """B takes 7 MW in the second of the two hours, and nothing else."""
    sheets = dated_hours([], Despacho="optimo", Zona_horaria=zone, **BY_ENERGY)
    dates = {form: ["Fecha", "Hora"][: len(FORMS[form](OCTOBER[0]))] for form in FORMS}
    sheets["Escenarios"] = [dates[scenarios], *map(FORMS[scenarios], OCTOBER)]
    sheets["Demandas"] = [
        [*dates[demands], "B", "C"],
        *([*FORMS[demands](when), 7 * when.fold, 30] for when in OCTOBER),
    ]
    outcome = solve(sheets, Detalle="escenario")
    assert hours(outcome) == 745 and sum(outcome.bills().values()) == approx(3000)
    served = outcome.column("Resp_Nudos", "Escenario", "Demanda", Nudo="B")
    assert {name: value for name, value in served.items() if value} == {"2025-10-26 02:00 (bis)": 7}
    assert "no coinciden" not in outcome.warnings and "falta la demanda" not in outcome.warnings


def test_months_follow_the_zone():
    instants = [f"{when + 3 * HOUR:%Y-%m-%dT%H:%MZ}" for when in JANUARY]
    assert sum(solve(dated_hours(instants)).bills().values()) == approx(6000)
    assert sum(solve(dated_hours(instants, Zona_horaria="America/Santiago")).bills().values()) == approx(3000)


def test_given_flows_in_the_hour_that_comes_twice():
    stamps = [when.replace(tzinfo=None, fold=0) for when in OCTOBER]
    sheets = dated_hours(stamps, Despacho="optimo", Zona_horaria="Europe/Madrid")
    rows = ([when, "A", end, flow] for when in stamps for end, flow in (("B", 10), ("C", 30)))
    outcome = solve(sheets | {"Flujos": [["Escenario", "i", "j", "Flujo"], *rows]})
    assert outcome.bills() == approx({"B": 1000, "C": 2000}) and "sin fila" not in outcome.warnings


def test_bad_hours():
    repeated = errors(dated_hours([*JANUARY[:3], JANUARY[2], *JANUARY[3:6]]))
    assert repeated[0].startswith("Escenarios!A5: «2025-01-01 02:00» ya aparece en A4")
    skipped = errors(dated_hours([datetime(2025, 9, 7)], Zona_horaria="America/Santiago"))
    assert skipped[0].startswith("Escenarios!A2: esa hora no existe")
    sheets = dated_hours(JANUARY[:3])
    sheets["Demandas"].append([JANUARY[0], 10, 30])
    assert hours(solve(sheets)) == 3
    sheets["Demandas"][-1][1] = 11
    assert errors(sheets) == ["Demandas!A5: esta fecha ya aparece, con otro valor, en A2. Deje solo uno."]


QUARTERS = [datetime(2025, 1, 1) + step * HOUR / 4 for step in range(8)]
IN_ENERGY = {
    "each header": [["Fecha", "B [kWh]", "C [MW]"], *([when, 2500, 30] for when in QUARTERS)],
    "first header": [["Fecha [MWh]", "B", "C"], *([when, 2.5, 7.5] for when in QUARTERS)],
    "title": [["Valores en kWh"], ["Fecha", "B", "C"], *([when, 2500, 7500] for when in QUARTERS)],
    "across": [["Nudo [MWh]", *QUARTERS], ["B", *[2.5] * 8], ["C", *[7.5] * 8]],
    "one a row": [
        ["Nudo", "Fecha", "kWh"],
        *([node, when, value] for when in QUARTERS for node, value in (("B", 2500), ("C", 7500))),
    ],
    "date first": [
        ["Fecha", "Nudo", "Demanda"],
        *([when, node, value] for when in QUARTERS for node, value in (("B", 10), ("C", 30))),
    ],
}


@pytest.mark.filterwarnings("ignore:.*la tabla se lee en kWh")
@pytest.mark.parametrize("form", IN_ENERGY)
def test_energy_and_long_tables(tmp_path, form):
    sheets = dated_hours(QUARTERS, **BY_ENERGY) | {"Demandas": IN_ENERGY[form]}
    assert energy(solve(sheets)) == approx({"B": 20, "C": 60})
    peajes.write(sheets, tmp_path / "copia.xlsx")
    copied = peajes.calculate(tmp_path / "copia.xlsx").tables["Resp_Peajes"].records()
    assert [row["MWh"] for row in copied if row["Lado"] == "demanda"] == approx([20, 60])


def test_energy_needs_dates():
    sheets = dated_hours([]) | {"Escenarios": [], "Generaciones": [["Grupo", "Base"], ["G", 40]]}
    said = errors(sheets | {"Demandas": [["Nudo [MWh]", "Base"], ["B", 10]]})
    assert said[0].startswith(
        "Demandas!A1: la energía solo se convierte en MW si los escenarios llevan Fecha"
    )
    titled = solve(sheets | {"Demandas": [["En MWh"], ["Nudo", "Base"], ["B", 10], ["C", 30]]}, **BY_ENERGY)
    assert energy(titled) == approx({"B": 87_600, "C": 262_800}) and "por la de una hora" in titled.warnings


@pytest.mark.parametrize("form", ["offset", "hour 25", "time apart"])
def test_reading_and_writing_keep_the_hour_that_comes_twice(tmp_path, form):
    sheets, dates = dated_hours([], Despacho="optimo"), ["Fecha", "Hora"][: len(FORMS[form](OCTOBER[0]))]
    sheets["Escenarios"] = [dates, *map(FORMS[form], OCTOBER)]
    sheets["Demandas"] = [[*dates, "B", "C"], *([*FORMS[form](when), 7 * when.fold, 30] for when in OCTOBER)]
    if form == "time apart":
        sheets = {
            name: [[f"{cell:%H:%M}" if isinstance(cell, time) else cell for cell in row] for row in rows]
            for name, rows in sheets.items()
        }
    report = peajes.calculate(peajes.read(write_book(tmp_path / "libro.xlsx", sheets)), parameters=BY_ENERGY)
    assert [
        row["MWh"] for row in report.tables["Resp_Peajes"].records() if row["Lado"] == "demanda"
    ] == approx([7, 745 * 30])


def test_a_data_frame_keeps_its_zone():
    import pandas as pd

    sheets = dated_hours([], Despacho="optimo") | {"Demandas": []}
    sheets["Escenarios"] = pd.DataFrame(
        {"Fecha": pd.date_range("2025-10-01", periods=745, freq="h", tz=MADRID)}
    )
    assert (
        len(
            peajes.calculate({name: rows for name, rows in sheets.items() if len(rows)}).tables[
                "Resp_Escenarios"
            ]
        )
        == 745
    )
