"""Whatever is written is read back, and whatever is damaged is either read or refused cleanly."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from peajes.importers.parsing.text_file import written_number
from peajes.model.notices import InputError
from tests.importers import test_gams, test_infrafair, test_tracing_2008
from tests.importers.samples import FULL_PWF, GAMS, MATPOWER, MATPOWER_CODE, RAWX, Raw, full_raw
from tests.importers.support import imported, refusal
from tests.support.books import write_book

PIECES = st.sampled_from(
    [
        *"\n,;/'\"[]{}*.=%$+-Q",
        "",
        "0",
        "1",
        "4",
        "-1",
        "1e29",
        "1e-300",
        "Inf",
        "NaN",
        "...",
        "TABLE",
        "ñ",
        "9" * 40,
    ]
)
CELLS = st.sampled_from(
    [None, 0, -1, 3, 1.5, 1e300, True, "", ".", "/", ";", "1-1", "1,234", "TABLE", "x\ny"]
)
POWERS = st.floats(0.001, 1e5)
SPELLINGS = st.sampled_from(["{!r}", "{:.17e}", "{:+.17E}"])


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("properties")
    write_book(folder / "InfraFair control inputs.xlsx", test_infrafair.control())
    return folder


def is_read_or_refused(path, data):
    try:
        return len(imported(path, data).content.sheets["Nudos"]) > 1
    except InputError as refusal:
        return bool(str(refusal))


@given(st.floats(-1e30, 1e30), SPELLINGS)
def test_numbers_are_read_back(value, spelling):
    assert written_number(spelling.format(value)) == value


@pytest.mark.parametrize("word", ["", ".", "1,5", "1_0", "٣", "nan", "inf", "1e999", "1e", "0x10", "1 "])
def test_what_only_looks_like_a_number(word):
    assert written_number(word) is None


@settings(max_examples=40)
@given(
    POWERS,
    st.floats(0.001, 2),
    SPELLINGS,
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.integers(29, 36),
)
@pytest.mark.slow
def test_values_survive_each_format(folder, demand, reactance, spelling, ending, version):
    load, x = spelling.format(demand), spelling.format(reactance)
    for name, text in (("a.m", MATPOWER), ("a.inc", GAMS)):
        case = imported(
            folder / name,
            re.sub(r"150|0\.1", lambda old: load if old[0] == "150" else x, text).replace("\n", ending),
        )
        assert (case.column("Nudos", "Demanda")[3], case.column("Tramos", "X")["1-3"]) == (demand, reactance)
    case = imported(folder / "a.raw", str(Raw(version).load(2, load).branch(2, 1, x)).replace("\n", ending))
    assert (case.column("Cargas", "Demanda")["C2-1"], case.column("Tramos", "X")["2-1-1"]) == (
        demand,
        reactance,
    )


@settings(max_examples=40)
@given(
    st.lists(st.tuples(st.integers(1, 6), st.floats(-50, 200)), max_size=6),
    st.lists(st.tuples(st.integers(1, 6), st.floats(-50, 200)), max_size=4),
    st.lists(
        st.tuples(st.integers(1, 6), st.integers(1, 6), st.sampled_from([0, 0.01, 0.3]), st.integers(0, 60)),
        max_size=6,
    ),
)
@pytest.mark.slow
def test_any_fixed_dispatch_runs_unchanged(folder, loads, generators, branches):
    raw = Raw().bus(4).bus(5).bus(6)
    for add, items in ((raw.load, loads), (raw.generator, generators), (raw.branch, branches)):
        for item in items:
            add(*item)
    case = imported(folder / "a.raw", str(raw))
    outcome = case.solved()
    assert outcome.column("Resp_Despacho", "Grupo", "Generacion") == approx(
        case.column("Grupos", "GMAX"), abs=1e-6
    )
    assert outcome["Resp_Escenarios"][0]["ENS"] < 1e-6 or "islas sin generación" in case.report


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.m", MATPOWER + MATPOWER_CODE),
        ("a.inc", GAMS),
        *(("a.raw", full_raw(version)) for version in (30, 33, 36)),
        ("a.rawx", RAWX),
        ("a.pwf", FULL_PWF),
    ],
    ids=["matpower", "gams", "raw 30", "raw 33", "raw 36", "rawx", "pwf"],
)
@settings(max_examples=150)
@given(data=st.data())
@pytest.mark.slow
def test_damaged_text(folder, name, text, data):
    pieces = re.findall(r"[\w.]+|\s+|.", text)
    for at, piece in data.draw(
        st.lists(st.tuples(st.integers(0, len(pieces) - 1), PIECES), min_size=1, max_size=3)
    ):
        pieces[at] = piece.rjust(len(pieces[at])) if name.endswith(".pwf") else piece
    assert is_read_or_refused(folder / name, "".join(pieces))


@pytest.mark.parametrize(
    ("name", "text", "last"),
    [("a.raw", full_raw(33), "0 / END OF SWITCHED"), ("a.rawx", RAWX, "}"), ("a.pwf", FULL_PWF, "M")],
    ids=["raw", "rawx", "pwf"],
)
@settings(max_examples=100)
@given(data=st.data())
def test_a_file_cut_anywhere_is_refused_at_a_line(folder, name, text, last, data):
    cut = text[: data.draw(st.integers(1, text.rindex(last)))]
    assert refusal(folder / name, cut).startswith(f"{name}, línea ")


@pytest.mark.parametrize("sample", [test_gams.spread, test_infrafair.network, test_tracing_2008.layout])
@settings(max_examples=60)
@given(data=st.data())
@pytest.mark.slow
def test_damaged_sheets(folder, sample, data):
    sheets = sample()
    cells = [(row, column) for rows in sheets.values() for row in rows for column in range(len(row))]
    for at, cell in data.draw(
        st.lists(st.tuples(st.integers(0, len(cells) - 1), CELLS), min_size=1, max_size=3)
    ):
        cells[at][0][cells[at][1]] = cell
    assert is_read_or_refused(folder / "a.xlsx", sheets)
