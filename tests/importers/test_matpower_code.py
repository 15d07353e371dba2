"""The arithmetic that a MATPOWER file may hold, and MATPOWER's own cases."""

import pytest
from pytest import approx

from peajes.importers.formats.matpower import arithmetic
from tests.importers.samples import MATPOWER, MATPOWER_CODE
from tests.importers.support import edited, imported, matpower_file, refusal, system_of


@pytest.fixture
def path(tmp_path):
    return tmp_path / "caso.m"


@pytest.mark.parametrize(
    ("written", "value"),
    [
        ("300/2", 150),
        ("2+3*4", 14),
        ("(2+3)*4", 20),
        ("10-4-3", 3),
        ("64/4/2", 8),
        ("20+-2^2", 16),
        ("2^3^2", 64),
        ("2^-1*4", 2),
        ("1.5d2./3", 50),
        ("3.*4", 12),
        ("12/sqrt(9)", 4),
        ("cos(pi)+abs(-6)", 5),
    ],
)
def test_arithmetic_has_matlabs_precedence(path, written, value):
    assert system_of(path, edited(MATPOWER, "150", written)).buses["3"].demand == approx(value)


def test_columns_are_scaled_in_order(path):
    """The base impedance is 220² / 100 = 484 ohms, and a power factor of 0.8 has a sine of 0.6."""
    system = system_of(path, MATPOWER + MATPOWER_CODE)
    assert [branch.reactance for branch in system.branches] == approx([0.1 / 484] * 3)
    assert system.buses["3"].reactive == approx(90)
    assert [unit.maximum for unit in system.units] == [200, 200]


def test_the_names_of_columns_go_by_their_position(path):
    code = "[a, b, c, d, e, f, QD] = idx_bus;\nmpc.bus(:, QD) = mpc.bus(:, QD) / 3;"
    case = imported(path, MATPOWER + code)
    assert case.column("Nudos", "Demanda")[3] == 50
    assert "nota: caso.m, línea 23: se aplica «mpc.bus(:, QD) = mpc.bus(:, QD) / 3;»" in case.report


@pytest.mark.parametrize(
    "code",
    [
        "mpc.bus(3, 3) = 5;",
        "mpc.bus(:, 14) = 0;",
        "mpc.bus(:, 0) = 0;",
        "mpc.bus(:, 2.5) = 0;",
        "mpc.bus(:, PD) = 0;",
        "mpc.bus(:, 3) = [];",
        "mpc.bus(:, 3) = mpc.gen(:, 2);",
        "mpc.bus(:, 3) = mpc.bus(:, 3) * mpc.bus(:, 4);",
        "mpc.bus(:, 3) = 1 / mpc.bus(:, 1);",
        "mpc.bus(:, 3) = mpc.bus(:, 3)';",
        "mpc.bus(:, 3) = mpc.bus(:, 3) / 0;",
        "mpc.bus(:, 3) == 0;",
        "mpc = scale_load(2, mpc);",
        "mpc = 3;",
        "x = sqrt(-1);",
        "x = 10^10^10^10;",
        "x = rand(1);",
        "x = system('ls');",
        "x = __import__;",
        "x = 1, y = 2;",
        "x = " + "(" * 140 + "1" + ")" * 139 + ";",
        "for k = 1:3",
        "if 1\nend",
        "if 0\nelse\nmpc.bus(:, 3) = 0;\nend",
        "if 0",
        "[a, b] = deal(1, 2);",
    ],
)
def test_other_code_is_refused(path, code):
    found = refusal(path, MATPOWER + code)
    assert found.startswith("caso.m, línea 22: ")
    assert "es código de MATLAB" in found


def test_a_file_cannot_ask_for_endless_work(path, monkeypatch):
    monkeypatch.setattr(arithmetic, "_MOST_CELLS", 1000)
    assert "es código de MATLAB" in refusal(path, MATPOWER + "mpc.bus(:, 3) = mpc.bus(:, 3) * 1;\n" * 20)


@pytest.mark.slow
def test_matpowers_own_cases_import():
    """All those up to 1.1 MB, among which are all with arithmetic. The larger add only time."""
    paths = [path for path in matpower_file("data").glob("case*.m") if path.stat().st_size < 1_100_000]
    assert len(paths) >= 70
    for path in paths:
        assert len(imported(path).content.sheets["Tramos"]) > 3, path.name


def test_baran_and_wus_feeder_is_converted_from_kw_and_ohms():
    """Its published load is 3,715 kW, and its first branch has 0.047 ohms at 12.66 kV and 10 MVA."""
    case = imported(matpower_file("data/case33bw.m"))
    assert case.flows()["1-2"] == approx(3.715)
    assert case.column("Tramos", "X")["1-2"] == approx(0.047 / (12.66**2 / 10))
