"""Fault 81 and its kind: a record with a field more or fewer than its version has is never read shifted.

The records are synthetic. Their layouts are those of the sample cases that PSS/E 34, 35 and 36 write.
"""

import json

import pytest
from pytest import approx

from peajes.model.notices import InputError
from tests.importers.samples import RAWX, Raw
from tests.importers.support import branch_named, edited, imported, refusal, system_of
from tests.support.books import shared_data

RATES = ",".join(["500.00", *["0.00"] * 11])
BRANCH_HEADING = (
    "@! I, J,'CKT', R, X, B, 'N A M E' ,"
    + ",".join(f" RATE{number}" for number in range(1, 13))
    + ", GI, BI, GJ, BJ,STAT,MET, LEN, O1, F1, O2, F2, O3, F3, O4, F4"
)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "caso.raw"


def with_branches(*tails, version=36, heading=False):
    """The triangle, with what follows STAT in each of its lines."""
    raw = (
        Raw(version, meshed=False)
        .add("OWNER", "1,'UNO'", "2,'DOS'")
        .add("BRANCH", *[BRANCH_HEADING] * heading)
    )
    for ends, tail in zip(("1,2", "2,3", "1,3"), tails, strict=True):
        raw.add("BRANCH", f"{ends},'1 ',0.0,0.1,0.0,'LINEA',{RATES},0.0,0.0,0.0,0.0,1,{tail}")
    return str(raw)


@pytest.mark.parametrize("name", ["raw36.raw", "raw36_integers.raw"])
def test_fault_81(name):
    case = imported(shared_data(f"../faults/{name}"), length="km")
    assert case.flows() == approx({"1-2-1": 50, "2-3-1": 50, "1-3-1": 100})
    assert case.column("Tramos", "km") == {"1-2-1": 80, "2-3-1": 90, "1-3-1": 120}
    assert not case.warnings


@pytest.mark.parametrize("heading", [False, True])
@pytest.mark.parametrize(
    "tails",
    [
        ("0,2,80.00,2,1.0000", "0,1,1.00,1,1.0000", "0,1,2.00,2,1.0000"),
        ("0,2,80,2,1", "0,1,1,1,1", "0,1,2,2,1"),
        ("2,80.00,2,1.0000", "1,1.00,1,1.0000", "1,2.00,2,1.0000"),
        ("2,80,2,1", "1,1,1,1", "1,2,2,1"),
        ("0,2,80,2,1", "1,1,1,1", "1,2.0,2,1.0"),
        ("2,80,2,1", "1,1", "1,2,2,1"),
    ],
    ids=["with", "with, whole", "without", "without, whole", "mixed", "the others settle it"],
)
def test_branches_of_version_36_with_and_without_the_bypass(path, tails, heading):
    case = imported(path, with_branches(*tails, heading=heading), length="km")
    assert list(case.column("Tramos", "km").values()) == [80, 1, 2]
    assert list(case.column("Tramos", "Propietario").values()) == ["DOS", "UNO", "DOS"]
    assert set(case.column("Tramos", "X").values()) == {0.1} and not case.warnings


def test_a_bypassed_branch_under_a_heading_that_leaves_the_field_out(path):
    text = with_branches("1,2,80.0,1,1.0", "0,1,1.0,1,1.0", "0,1,2.0,1,1.0", heading=True)
    assert list(imported(path, text).column("Tramos", "X").values()) == [0, 0.1, 0.1]


def test_a_field_that_may_be_either_is_warned_of(path):
    case = imported(path, with_branches("1", "1", "1"))
    assert "puede ser MET o el puenteo" in case.warnings and set(case.column("Tramos", "X").values()) == {0.1}


@pytest.mark.parametrize("version", [34, 35])
@pytest.mark.parametrize("tail", ["0,1,80,1,1", "0,1,80.0,1,1.0", "0,1,80", "80,1,1", "80.5,1,1.0"])
def test_earlier_versions_refuse_a_field_more_or_fewer(path, version, tail):
    text = with_branches("1,5.0,1,1.0", tail, "1,5.0,1,1.0", version=version)
    line = text.splitlines().index(next(each for each in text.splitlines() if each.startswith("2,3,"))) + 1
    assert f"línea {line}: " in refusal(path, text)


@pytest.mark.parametrize("name", ["'MOTOR',", "' ',", ""])
def test_an_induction_machine_of_version_36(path, name):
    raw = Raw(36).add("INDUCTION MACHINE", f'3,"1 ",1,1,2,1,1,1,{name}1,1,10,13.8,1,7,1,1,1,1,1')
    assert imported(path, str(raw)).column("Cargas", "Demanda")["M3-1"] == 7


@pytest.mark.parametrize(("unit", "limit"), [('0, "MVA"', 1000), ('1, "AMP"', 3**0.5 * 230)])
def test_a_switch_takes_the_first_rating_of_its_set(path, unit, limit):
    raw = Raw(36).add("SWITCHING DEVICE RATING SET", "'JUEGO', 'DEL NORTE', 1000.0, 1100.0")
    raw.add("SYSTEM SWITCHING DEVICE", "@! I, J,'CKT', X, 'RATING SET NAME' , STAT,NSTAT, MET,STYPE,'NAME'")
    raw.add("SYSTEM SWITCHING DEVICE", "1,2,'@1',0.0001,'JUEGO',0,1,1,2,'52-A'")
    text = edited(str(raw), "GENERAL,", f'SWDRATNAM, 1, "UNO", {unit}, "NORMAL"\nGENERAL,')
    assert branch_named(system_of(path, text), "1-2-@1").limit == approx(limit, abs=1e-3)


def test_rawx_36_has_rating_sets_too(tmp_path):
    document = json.loads(RAWX)
    document["network"] |= {
        "swdratset": {"fields": ["rsetnam", "desc", "rate1"], "data": [["JUEGO", "DEL NORTE", 450.5]]},
        "sysswd": {
            "fields": ["ibus", "jbus", "ckt", "xpu", "rsetnam", "stat"],
            "data": [[1, 2, "@1", 1e-4, "JUEGO", 0]],
        },
        "loadtype": {"fields": ["name", "desc"], "data": [["RES", "CASAS"]]},
    }
    case = imported(tmp_path / "caso.rawx", json.dumps(document))
    assert case.column("Tramos", "FMAX")["1-2-@1"] == 450.5 and "tablas del archivo" not in case.warnings


@pytest.mark.parametrize(
    "lines",
    [
        ("1,0.6,4.0,0.0,0.7,4.0,0.0", "1.0,2.0,0.0,0.0"),
        ("2,0.9,5.0,0.0,1.1,5.0,0.0,0.0,0.0,0.0", "1,0.9,2.0,0.0,1.1,2.0"),
    ],
    ids=["its last line is short", "its only line looks like another's second"],
)
def test_the_lines_of_a_correction_table(path, lines):
    raw = (
        Raw(36)
        .transformer((1, 3), (0, 0.1), *[(1, 0, 0, 0)] * 2, table=1)
        .add("IMPEDANCE CORRECTION", *lines)
    )
    assert imported(path, str(raw)).column("Tramos", "X")["1-3-T"] == approx(0.2)


# Each as long as its version allows, in PSS/E's own way of writing numbers.
FULL = {
    "BUS": "4,'CUATRO',13.8,1,3,5,2,1.02,-4.5,1.1,0.9,1.1,0.9",
    "LOAD": "3,'2 ',1,3,5,20.0,7.0,0.5,0.25,0.125,0.75,2,1,0,4.0,1.5,1,'RES'",
    "FIXED SHUNT": "3,'1 ',1,2.5,30.0",
    "GENERATOR": "1,'2 ',40.0,3.0,90.0,-80.0,1.01,1,0,120.0,0.01,0.3,0.02,0.1,1.05,1,100.0,110.0,5.0,0,"
    "2,0.25,1,0.25,3,0.25,4,0.25,0,1.0",
    "BRANCH": f"1,2,'2 ',0.01,0.2,0.03,'OTRA',{RATES},0.0,0.0,0.0,0.0,1,2,33.0,2,0.25,1,0.25,3,0.25,4,0.25",
    "INDUCTION MACHINE": "3,'1 ',1,1,2,3,5,2,1,1,10.0,13.8,1,7.0," + ",".join(["1.5"] * 20),
}


def what_is_read(path, section, words):
    system = system_of(path, str(Raw(35).add(section, ",".join(words))))
    return [*system.buses.values(), *system.loads, *system.units, *system.branches]


@pytest.mark.parametrize("section", FULL)
@pytest.mark.parametrize("extra", ["0", "1", "0.0", "12.5", "'X'"])
def test_a_field_put_in_anywhere_is_refused_or_changes_nothing(path, section, extra):
    words = FULL[section].split(",")
    expected = what_is_read(path, section, words)
    for at in range(2, len(words) + 1):
        try:
            assert what_is_read(path, section, [*words[:at], extra, *words[at:]]) == expected, at
        except InputError as refused:
            assert "caso.raw, línea" in str(refused)


@pytest.mark.parametrize("section", ["LOAD", "GENERATOR", "BRANCH"])
def test_a_field_left_out_before_the_last_owner_is_refused(path, section):
    words = FULL[section].split(",")
    for at in range(2, {"LOAD": 12, "GENERATOR": 27, "BRANCH": 33}[section]):
        with pytest.raises(InputError, match="línea"):
            what_is_read(path, section, [*words[:at], *words[at + 1 :]])


def test_fields_added_at_the_end_are_harmless(path):
    words = FULL["BUS"].split(",")
    assert what_is_read(path, "BUS", [*words, "14.6", "-90.5"]) == what_is_read(path, "BUS", words)
