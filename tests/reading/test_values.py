"""Single cells, as people type them."""

import math
from datetime import date, datetime, time, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from peajes.model.fields import Field, Kind
from peajes.workbook.cells.grid import EPOCH_1904, BrokenCell, Percent
from peajes.workbook.reading.values.bad_value import BadValue
from peajes.workbook.reading.values.dates import moment, months
from peajes.workbook.reading.values.parsing import Notation, identifier, number, parse
from peajes.workbook.schema.sheets import LINES, NODES, SCENARIOS

POWER, MONEY, SHARE = NODES["Demanda"], LINES["VNR"], LINES["Disponibilidad"]


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        *[(text, 12.5) for text in ("12,5", "12.5", " 12,50 ", "+12,5", "1,25E+01", "１２．５", "12,5 MW")],
        *[(text, 1234.5) for text in ("1.234,5", "1,234.5", "1 234,5", "1\u00a0234.5", "1\u202f234,50")],
        *[(text, 1234567) for text in ("1.234.567", "1,234,567", "1'234'567", "1 234 567")],
        *[(text, -7) for text in ("-7", "−7", "(7)", "- 7")],
        *[(text, 0) for text in ("-", "–", " $ -   ")],
        ("0,125", 0.125),
        ("1234,567", 1234.567),
        (",5", 0.5),
        ("1.234E+03", 1234),
        ("1500 kW", 1.5),
        ("1'234.567,8", 1234567.8),
    ],
)
def test_numbers_typed_as_text(typed, expected):
    assert parse(typed, POWER) == expected


@pytest.mark.parametrize(
    "typed", ["$1,200.50", "US$ 1.200,5", "1200,5 €", "RD$1,200.50", "S/. 1200.5", "USD 1200.5"]
)
def test_currency_signs(typed):
    assert parse(typed, MONEY) == 1200.5


@pytest.mark.parametrize(
    "cell",
    [
        *("n/a", "NaN", "inf", "1e999", "aprox 5", "1,2,3", "1.23.456", "12 34", "1_000", "10²", "½", "--5"),
        *("5-", "1-2", "1/2", "L1", "5 MWh", "50 %", "$5", "1 2,5", ".", "0,123,456", "5 aprox"),
        *(True, math.nan, math.inf, date(2007, 1, 2), time(1), Percent(0.85)),
    ],
)
def test_what_is_not_a_power_is_refused(cell):
    with pytest.raises(BadValue):
        parse(cell, POWER)


@pytest.mark.parametrize(("typed", "point", "comma"), [("1,234", 1234, 1.234), ("-20.000", -20, -20000)])
def test_three_digits_after_one_mark_need_their_column(typed, point, comma):
    with pytest.raises(BadValue, match="ambiguo"):
        parse(typed, POWER)
    assert [parse(typed, POWER, Notation(mark)) for mark in ".,"] == [point, comma]


def test_a_program_writes_decimal_points():
    assert number("1.234") == 1.234


@pytest.mark.parametrize("cell", [0.3, 30, "30 %", "30%", "0,3", "30,0 %", Percent(0.3)])
def test_shares(cell):
    assert parse(cell, SHARE) == pytest.approx(0.3)


@pytest.mark.parametrize("cell", [Percent(1.5), "150 %", 150])
def test_a_share_shown_as_150_per_cent_is_out_of_range(cell):
    with pytest.raises(BadValue, match="no puede ser mayor que 100 %, y vale 150 %"):
        parse(cell, SHARE)


def test_hours_formatted_as_a_duration():
    assert parse(timedelta(hours=744), SCENARIOS["Horas"]) == 744


def test_yes_and_no():
    field = LINES["En_servicio"]
    assert all(
        parse(cell, field) is True for cell in ("Sí", "SI", "s", "yes", "VERDADERO", True, 1, 1.0, "1")
    )
    assert all(parse(cell, field) is False for cell in ("NO", "n", "Falso", False, 0, "Fuera de servicio"))
    for cell in ("quizá", 2, "x", "-"):
        with pytest.raises(BadValue, match="«si» o «no»"):
            parse(cell, field)


def test_identifiers():
    assert {identifier(cell) for cell in (1, 1.0, "1", " 1 ", "1.0", "1,00", "1.0E+00")} == {"1"}
    assert {identifier(cell) for cell in ("San José", "San\u00a0Jose\u0301", "San  José\u200b")} == {
        "San José"
    }
    assert [identifier(cell) for cell in ("007", "1.10", "1.000", "1E2")] == ["007", "1.10", "1.000", "1E2"]


@pytest.mark.parametrize("cell", [BrokenCell("#N/A"), "#N/A", "#N/D", "#¡DIV/0!", "#REF!"])
def test_an_error_is_never_a_name(cell):
    with pytest.raises(BadValue, match="contiene el error"):
        parse(cell, NODES["Agente"])


@pytest.mark.parametrize(
    "cell",
    [
        *("2007-01-31", "2007/1/31", "31/01/2007", "1/31/2007", "31.01.2007", "31-1-07", "31-ene-07"),
        *("31 de enero de 2007", "Miércoles, 31 de Enero de 2007", "Jan 31, 2007", "31 Jan 2007", "20070131"),
        # 39083 is 1 January 2007: 107 years, 26 leap days, and the two days by which Excel starts early.
        *(39113, "39113", 20070131.0, date(2007, 1, 31), datetime(2007, 1, 30, 23, 59, 59, 999000)),
    ],
)
def test_dates(cell):
    assert moment(cell) == datetime(2007, 1, 31)


@pytest.mark.parametrize(
    "cell",
    ["2007-01-31T18:00:00", "2007-01-31 18:00-04:00", "31/01/2007 6:00 p. m.", "31/1/07 18:00 h", 39113.75],
)
def test_dates_with_a_time(cell):
    assert moment(cell) == datetime(2007, 1, 31, 18)


def test_serials_of_the_1904_system():
    assert moment(39113 - 1462, epoch=EPOCH_1904) == datetime(2007, 1, 31)


@pytest.mark.parametrize(
    ("cell", "cause"),
    [("01/02/2007", "ambigua"), ("2007-01-31 24:01", "no es una fecha")]
    + [(cell, "no es una fecha") for cell in ("30/02/2007", 2007, 18, "ayer", "ene-07", time(18), True)],
)
def test_bad_dates(cell, cause):
    with pytest.raises(BadValue, match=cause):
        moment(cell)


@pytest.mark.parametrize(
    "typed", ["Nov-Feb", "de noviembre a febrero", "nov., dic., ene. y feb.", "11-2", "Nov–Dec; Jan to Feb"]
)
def test_months(typed):
    assert months(typed) == (0, 1, 10, 11)


@pytest.mark.parametrize("cell", ["Ene-07", datetime(2026, 4, 1), "Ene-Abr-May", "13", 11.12, "verano"])
def test_bad_months(cell):
    with pytest.raises(BadValue):
        months(cell)


@given(
    st.integers(-(10**12), 10**12),
    st.sampled_from([0, 1, 2, 3, 4]),
    st.sampled_from([(".", ","), (",", "."), (",", "\u00a0"), (".", ""), (",", ""), (".", "'")]),
)
@settings(max_examples=400)
def test_a_formatted_number_reads_back_or_is_called_ambiguous(units, decimals, marks):
    value = units / 10**decimals
    typed = f"{value:,.{decimals}f}".translate({ord("."): marks[0], ord(","): marks[1]})
    assert parse(typed, POWER, Notation(marks[0])) == value
    try:
        assert parse(typed, POWER) == value
    except BadValue as problem:
        assert "ambiguo" in str(problem)
        assert typed[-4] in ".,"


@given(
    st.datetimes(datetime(1950, 1, 1), datetime(2099, 12, 31)),
    st.sampled_from(["%d/%m/%Y %H:%M", "%m/%d/%Y %H:%M", "%Y.%m.%d %H:%M:00", "%d-%m-%Y, %H:%M"]),
)
def test_a_formatted_date_reads_back_or_is_called_ambiguous(when, layout):
    when, typed = when.replace(second=0, microsecond=0), when.strftime(layout)
    assert moment(typed, day_first=layout.startswith("%d")) == when
    try:
        assert moment(typed) == when
    except BadValue as problem:
        assert "ambigua" in str(problem)
        assert when.day <= 12


PIECES = [*"0123456789.,-+ ()%$/:eE'\u00a0", "000", "2007", "ene", " a ", "kW", "pm", "T", "24:00", "²", "٣"]
CELLS = st.one_of(
    st.lists(st.sampled_from(PIECES), min_size=1, max_size=12).map("".join),
    *(st.text(min_size=1), st.floats(), st.floats().map(Percent), st.booleans(), st.integers()),
    *(st.datetimes(), st.dates(), st.times(), st.timedeltas()),
)


@given(CELLS)
@settings(max_examples=600)
def test_any_cell_gives_a_finite_value_or_a_message(cell):
    for kind in Kind:
        try:
            value = parse(cell, Field("Campo", kind, "", choices=("a", "b")))
        except BadValue as problem:
            assert str(problem).endswith((".", "?"))
        else:
            assert not isinstance(value, float) or math.isfinite(value)
