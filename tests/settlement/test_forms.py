"""The same readings give the same invoices in every form. The expected bills are added up here, by hand."""

from datetime import UTC, datetime, timedelta, timezone
from zoneinfo import ZoneInfo

import pyarrow as pa
import pytest
from pyarrow import parquet
from pytest import approx

import peajes
from peajes.meters import text_file
from tests.settlement.support import (
    HOUR,
    Office,
    by_agent,
    issued,
    meters,
    notes,
    standing,
    steady,
    two_lines,
    warnings,
    write_csv,
)
from tests.support.books import edit, write_book

SANTIAGO = ZoneInfo("America/Santiago")
# The month, its first instant, its hours, and when its clock changes.
MONTHS = {
    "2025-04": (datetime(2025, 4, 1, 3, tzinfo=UTC), 721, datetime(2025, 4, 6, 3, tzinfo=UTC)),
    "2025-09": (datetime(2025, 9, 1, 4, tzinfo=UTC), 719, datetime(2025, 9, 7, 4, tzinfo=UTC)),
}
METERS = ("MG", "MA", "MB")


def megawatts(month):
    """{instant: MW of each meter}. No two hours are alike, and the peak is just after the change of clock."""
    start, count, change = MONTHS[month]
    loads = {start + hour * HOUR: (30 + hour % 17 * 1.25, 10 + hour % 29 * 0.5) for hour in range(count)}
    loads[change] = (20, 80)
    return {instant: (a + b, a, b) for instant, (a, b) in loads.items()}


def local(instant):
    return instant.astimezone(SANTIAGO).replace(tzinfo=None)


def midnight_as_24(shown):
    return (
        f"{shown - HOUR:%Y-%m-%d} 24:00"
        if (shown.hour, shown.minute) == (0, 0)
        else f"{shown:%Y-%m-%d %H:%M}"
    )


def numbered(start, _):
    first = start
    while local(first - HOUR).date() == local(start).date():
        first -= HOUR
    return f"{local(start):%d/%m/%Y}", (start - first) // HOUR + 1


# From an interval's start and its length, to the cells of Fecha and, in some, Hora.
STAMPS = {
    "local": lambda start, _: (local(start),),
    "offset": lambda start, _: (start.astimezone(SANTIAGO).isoformat(),),
    "local end": lambda start, step: (local(start + step),),
    "end by the old time": lambda start, step: (midnight_as_24(local(start) + step),),
    "offset end": lambda start, step: ((start + step).astimezone(SANTIAGO).isoformat(),),
    "compact": lambda start, _: (f"{local(start):%Y%m%d%H%M}",),
    "time apart": lambda start, _: (f"{local(start):%d-%m-%Y}", f"{local(start):%H:%M}"),
    "numbered": numbered,
    "numbered by the clock": lambda start, _: (local(start).date(), local(start).hour + 1),
    "Z": lambda start, _: (f"{start:%Y-%m-%dT%H:%M:%SZ}",),
    "UTC end": lambda start, step: (f"{start + step:%Y-%m-%d %H:%M} UTC",),
}
PER_MW = {
    "MW": lambda _: 1,
    "kW": lambda _: 1000,
    "MWh": lambda hours: hours,
    "kWh": lambda hours: 1000 * hours,
}


def table(month, stamps="local", unit="MW", minutes=60, wide=False):
    step, rows = timedelta(minutes=minutes), []
    for instant, values in megawatts(month).items():
        for part in range(60 // minutes):
            when, scaled = (
                STAMPS[stamps](instant + part * step, step),
                [PER_MW[unit](minutes / 60) * each for each in values],
            )
            rows += (
                [[*when, *scaled]]
                if wide
                else [[meter, *when, each] for meter, each in zip(METERS, scaled, strict=True)]
            )
    dates = ["Fecha", "Hora"][: len(when)]
    return [
        [*dates, *(f"{meter} [{unit}]" for meter in METERS)] if wide else ["Medidor", *dates, unit],
        *rows,
    ]


def assert_right(office, month, *files):
    """By energy, and then by the peak, which only the right hour gives."""
    by_hour = megawatts(month)
    a, b = (sum(values[meter] for values in by_hour.values()) for meter in (1, 2))
    report = office.settle(*files, month=month)
    assert by_agent(issued(report)) == approx({"A": 2e5 * a / (a + b), "B": 2e5 * b / (a + b)}, abs=0.00501)
    assert [meters(report)["MA"][name] for name in ("MWh", "Huecos", "Repetidas")] == approx([a, 0, 0])
    by_peak = office.settle(month=month, parameters={"Base_sello": "punta_sistema"})
    assert by_agent(standing(by_peak)) == {"A": 40_000, "B": 160_000}
    return report


@pytest.mark.parametrize("month", MONTHS)
@pytest.mark.parametrize(
    ("stamps", "minutes", "zone"),
    [
        (stamps, minutes, zone)
        for stamps in STAMPS
        for minutes in ((60,) if "numbered" in stamps else (60, 15))
        for zone in ("America/Santiago", None)
        if zone or stamps not in ("Z", "UTC end")
    ],
)
def test_stamps_in_santiago(tmp_path, month, stamps, minutes, zone):
    office = Office(tmp_path, two_lines(Zona_horaria=zone))
    report = assert_right(office, month, office.file(table(month, stamps, "kWh", minutes), header=None))
    assert ("final de su intervalo" in notes(report)) == ("end" in stamps)
    assert ("se toma por un cambio de hora" in warnings(report)) == (not zone and "offset" not in stamps)


@pytest.mark.parametrize("wide", [False, True])
@pytest.mark.parametrize("minutes", [60, 30, 15, 5])
@pytest.mark.parametrize("unit", PER_MW)
def test_units_and_shapes(tmp_path, wide, minutes, unit):
    office = Office(tmp_path, two_lines(Zona_horaria="america/santiago"))
    assert_right(office, "2025-04", office.file(table("2025-04", "local", unit, minutes, wide), header=None))


@pytest.mark.parametrize("wide", [False, True])
@pytest.mark.parametrize("stamps", ["local", "offset", "numbered"])
@pytest.mark.parametrize("kind", ["xlsx", "parquet", "sheet"])
def test_other_formats(tmp_path, kind, stamps, wide):
    header, *rows = cells = table("2025-04", stamps, "kWh", wide=wide)
    office = Office(
        tmp_path, two_lines(Zona_horaria="America/Santiago") | ({"Medidas": cells} if kind == "sheet" else {})
    )
    if kind == "parquet":
        columns = dict(zip(header, map(list, zip(*rows, strict=True)), strict=True))
        if stamps == "offset":
            # As numbers, since importing pandapower makes pyarrow drop the zone of Python's own dates.
            instants = [10**9 * int(datetime.fromisoformat(each).timestamp()) for each in columns["Fecha"]]
            columns["Fecha"] = pa.array(instants, pa.timestamp("ns", "America/Santiago"))
        parquet.write_table(pa.table(columns), tmp_path / "medidas.parquet")
    elif kind == "xlsx":
        write_book(tmp_path / "medidas.xlsx", {"Abril": [["Medidas de abril"], [], *cells]})
    assert_right(office, "2025-04", *tmp_path.glob("medidas.*"))


def spanish(rows):
    """1.234,50."""
    swap = str.maketrans(".,", ",.")
    return [
        [f"{cell:,.2f}".translate(swap) if isinstance(cell, float | int) else cell for cell in row]
        for row in rows
    ]


UNTIDY = {
    "semicolons": (spanish, {"delimiter": ";"}),
    "quoted commas": (spanish, {}),
    "tabs in UTF-16": (list, {"delimiter": "\t", "encoding": "utf-16"}),
    "Windows-1252": (lambda rows: [[*row, "año"] for row in rows], {"encoding": "cp1252"}),
    "old Mac": (list, {"lineterminator": "\r"}),
    "titles and a note": (lambda rows: [["Medición comercial"], [], *rows, [], ["Fuente: el operador"]], {}),
    "a total": (lambda rows: [*rows, ["Total", "", 123456]], {}),
    "the header again": (lambda rows: [*rows[:999], rows[0], *rows[999:]], {}),
    "two-line remarks": (lambda rows: [[*row, "una\notra"] for row in rows], {}),
    "other capitals": (lambda rows: [[row[0].lower(), *row[1:]] for row in rows], {}),
    "backwards": (lambda rows: [rows[0], *rows[:0:-1]], {}),
    "meter by meter": (lambda rows: [rows[0], *sorted(rows[1:], key=lambda row: row[0])], {}),
    "day first": (
        lambda rows: [rows[0], *([row[0], f"{row[1]:%d/%m/%Y %H:%M}", row[2]] for row in rows[1:])],
        {},
    ),
    "a column of units": (
        lambda rows: [["Medidor", "Fecha", "Valor", "Unidad"], *([*row, "kWh"] for row in rows[1:])],
        {},
    ),
    "spaces": (lambda rows: [[f" {cell} " for cell in row] for row in rows], {}),
}


@pytest.mark.parametrize("in_pieces", [False, True])
@pytest.mark.parametrize("form", UNTIDY)
def test_untidy_files(tmp_path, monkeypatch, form, in_pieces):
    if in_pieces:
        monkeypatch.setattr(text_file, "BLOCK_CHARACTERS", 9000)
    change, options = UNTIDY[form]
    office = Office(tmp_path, two_lines(Zona_horaria="America/Santiago"))
    assert_right(office, "2025-04", office.file(change(table("2025-04", unit="kWh")), header=None, **options))


def test_a_late_row_settles_the_notation_of_the_first(tmp_path, monkeypatch):
    """1.000 kWh is a thousand, as only the file's last value shows."""
    monkeypatch.setattr(text_file, "BLOCK_CHARACTERS", 9000)
    office = Office(tmp_path, two_lines())
    rows = [[meter, when, f"{value}.000"] for meter, when, value in steady()]
    rows[-1][2] += ",00"
    assert (
        meters(office.settle(office.file(rows, header=("Medidor", "Fecha", "kWh"), delimiter=";")))["MA"][
            "MWh"
        ]
        == 744 * 30
    )


def test_meters_of_different_intervals_and_one_that_changes_its_own(tmp_path):
    quarters, change = steady(step=HOUR / 4), datetime(2025, 1, 20)
    rows = [
        [meter, when, value / 4]
        for meter, when, value in quarters
        if meter == "MG" or (meter == "MA" and when >= change)
    ]
    rows += [row for row in steady() if row[0] == "MB" or (row[0] == "MA" and row[1] < change)]
    office = Office(tmp_path, two_lines())
    found = meters(office.settle(office.file(rows, header=("Medidor", "Fecha", "MWh"))))
    assert {name: (row["Lecturas"], row["Huecos"], row["MWh"]) for name, row in found.items()} == {
        "MA": (19 * 24 + 12 * 96, 0, 744 * 30),
        "MB": (744, 0, 744 * 10),
        "MG": (4 * 744, 0, 744 * 40),
    }


def test_a_single_correction_lasts_as_long_as_its_meter_s_readings(tmp_path):
    office = Office(tmp_path, two_lines())
    office.settle(steady(step=HOUR / 4))
    report = office.settle(
        office.file([["MA", datetime(2025, 1, 9, 10), 8000]], header=("Medidor", "Fecha", "kWh"))
    )
    assert meters(report)["MA"]["MWh"] == 744 * 30 + 0.5


def test_a_correction_ends_its_intervals_if_the_month_s_readings_did(tmp_path):
    office = Office(tmp_path, two_lines())
    office.settle([[meter, when + HOUR, value] for meter, when, value in steady()])
    report = office.settle([["MA", datetime(2025, 2, 1), 31]])
    assert meters(report)["MA"]["MWh"] == 744 * 30 + 1 and "como en las demás lecturas" in notes(report)


def test_a_month_of_ending_stamps_in_two_files(tmp_path):
    rows = [[meter, when + HOUR, value] for meter, when, value in steady()]
    assert meters(Office(tmp_path, two_lines()).settle(rows[:900], rows[900:]))["MA"]["Lecturas"] == 744


def test_a_correction_in_utc_finds_its_hour(tmp_path):
    """With no Zona_horaria, the month keeps the clock of its first readings."""
    office, clock = Office(tmp_path, two_lines()), timezone(timedelta(hours=-6))
    office.settle([[meter, when.replace(tzinfo=clock).isoformat(), value] for meter, when, value in steady()])
    assert meters(office.settle([["MA", "2025-02-01T05:00:00Z", 31]]))["MA"]["MWh"] == 744 * 30 + 1


def test_the_stored_readings_follow_a_zone_that_is_typed_later(tmp_path):
    office = Office(tmp_path, two_lines(Zona_horaria=None))
    first = office.settle(office.file(table("2025-04"), header=None), month="2025-04")
    edit(office.book, "Parametros", "B4", "America/Santiago")
    second = office.settle(month="2025-04")
    assert issued(second) == {} and meters(second) == meters(first)
    assert peajes.verify(office.book) == ()


def test_a_yearly_file_gives_each_month_its_own_readings(tmp_path):
    office = Office(tmp_path, two_lines())
    file = write_csv(tmp_path / "año.csv", [*steady(), *steady("2025-02", MA=10, MB=30)])
    report = office.settle(file, month="2025-02")
    assert by_agent(issued(report)) == {"A": 50_000, "B": 150_000}
    assert "2\u00a0232 lecturas quedan fuera de 2025-02" in notes(report)


def test_a_change_of_clock_that_the_first_readings_did_not_reach(tmp_path):
    office, rows = Office(tmp_path, two_lines(Huecos="cero")), table("2025-04", "offset")
    office.settle(office.file(rows[:100], header=None), month="2025-04")
    report = office.settle(office.file([rows[0], *rows[100:]], header=None), month="2025-04")
    assert (meters(report)["MA"]["Lecturas"], meters(report)["MA"]["Huecos"]) == (721, 0)


def test_files_in_different_clocks_ask_for_the_zone(tmp_path):
    office = Office(tmp_path, two_lines())
    first = office.file(table("2025-04", "offset"), header=None)
    assert "Zona_horaria" in warnings(
        office.settle(first, [["MA", "2025-04-09T05:00:00Z", 38]], month="2025-04")
    )
    rows = [
        [meter, f"{when}{'-06:00' if meter == 'MA' else '-03:00'}", value] for meter, when, value in steady()
    ]
    assert "las fechas están en relojes distintos" in office.refusal(rows)


def test_a_correction_takes_the_interval_that_its_meter_had_then(tmp_path):
    """MA is hourly until the 20th, and quarter-hourly from then on."""
    office, change = Office(tmp_path, two_lines()), datetime(2025, 1, 20)
    office.settle(
        [row for row in steady(step=HOUR / 4) if row[0] != "MA" or row[1] >= change or not row[1].minute]
    )
    for when, energy, total in ((datetime(2025, 1, 9), 31, 1), (datetime(2025, 1, 25), 8, 1.5)):
        report = office.settle(office.file([["MA", when, energy]], header=("Medidor", "Fecha", "MWh")))
        assert meters(report)["MA"]["MWh"] == 744 * 30 + total


def test_the_sheets_of_a_file_add_up_and_may_not_disagree(tmp_path):
    office, header, rows = Office(tmp_path, two_lines()), ["Medidor", "Fecha", "MW"], steady()
    sheets = {
        "Léame": [["sintético"]],
        "1": [header, *rows[:900]],
        "2": [header, *rows[900:]],
        "Feb": [header, *steady("2025-02")],
    }
    bad = write_book(tmp_path / "mal.xlsx", sheets | {"otra": [header, ["MA", datetime(2025, 1, 9), 31]]})
    assert "[mal.xlsx]otra!C2: otra hoja del mismo archivo da otros valores a MA" in office.refusal(bad)
    report = office.settle(write_book(tmp_path / "bien.xlsx", sheets))
    assert by_agent(issued(report)) == {"A": 150_000, "B": 50_000} and "no se lee la hoja Léame" in warnings(
        report
    )
