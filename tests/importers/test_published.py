"""Real cases through `import_case` and `run`, against published results and other programs."""

import re

import numpy as np
import pytest
from pypower.api import ppoption, rundcopf
from pytest import approx

import peajes
from peajes import import_case
from tests.importers.support import imported
from tests.support import pglib
from tests.support.books import read_records, shared_data
from tests.support.europe import traced_by_infrafair


def optimum(name, dc, tmp_path):
    book = tmp_path / "red.xlsx"
    import_case(pglib.case_path(name), book, dc=dc)
    return peajes.run(book, stage="dispatch").tables["Resp_Escenarios"].records()[0]["Coste"]


def stated(pattern, report):
    found = re.search(pattern + r" ([-0-9.\xa0]+) por hora", report)
    return float(found[1].replace("\xa0", "")) if found else 0.0


# The largest adds only time: tests/test_real_grids.py solves it.
@pytest.mark.parametrize("name", [name for name in pglib.PUBLISHED if name != "case9241_pegase"])
def test_pglib_optimum_under_powermodels(tmp_path, name):
    assert float(f"{optimum(name, 'powermodels', tmp_path):.5g}") == pglib.PUBLISHED[name]


# From the same baseline. The first four have quadratic costs; the last is bound by its angle limits.
@pytest.mark.parametrize(
    ("name", "published"),
    [
        ("case3_lmbd", 5695.9),
        ("case24_ieee_rts", 61_001),
        ("case30_as", 767.60),
        ("case500_goc", 440_550),
        ("case24_ieee_rts__sad", 78_122),
    ],
)
def test_quadratic_optimum_is_within_the_stated_bound(name, published):
    case = imported(pglib.case_path(name), dc="powermodels")
    cost = case.solved()["Resp_Escenarios"][0]["Coste"] + stated("fijos suman", case.report)
    rounding, bound = published * 5e-5, stated("encarecerse hasta", case.report)
    assert published - rounding <= cost <= published + rounding + bound
    assert bound < 0.005 * published


@pytest.mark.parametrize(
    "name",
    [
        "case5_pjm",
        "case14_ieee",
        "case30_ieee",
        "case39_epri",
        "case57_ieee",
        "case89_pegase",
        "case118_ieee",
        "case300_ieee",
    ],
)
def test_pypower_optimum_under_the_default(tmp_path, name):
    case = pglib.matrices(name)
    case["gen"] = np.pad(case["gen"], ((0, 0), (0, 21 - case["gen"].shape[1])))
    theirs = rundcopf(case, ppoption(VERBOSE=0, OUT_ALL=0))
    assert theirs["success"]
    assert optimum(name, "matpower", tmp_path) == approx(theirs["f"], rel=1e-6)


def test_infrafair_european_workbook_reproduces_its_traced_mw(tmp_path):
    book = tmp_path / "europa.xlsx"
    import_case(shared_data("infrafair/EU_ex/EU_Example.xlsx"), book)
    peajes.run(book, stage="trace")
    for sheet, side in (("Resp_Generadores", "gen"), ("Resp_Cargas", "dem")):
        theirs = traced_by_infrafair(side)
        gaps = dict(theirs)
        for row in read_records(book, sheet):
            key = row["Tramo"], int(row["NUDO"])
            gaps[key] = gaps.get(key, 0) - row["PARTICIPACIÓN MEDIA [MW]"]
        assert len(theirs) > 50_000
        assert max(map(abs, gaps.values())) < 1e-5


def test_infrafair_simple_workbook():
    """Node 3 is the only source of line 3-4, and node 2 of line 2-4."""
    traced = (
        imported(shared_data("infrafair/Simple_ex/Simple_Example.xlsx")).solved().traced("Resp_Generadores")
    )
    assert {key: power for key, power in traced.items() if key[0] in ("3-4", "2-4")} == approx(
        {("3-4", 3): 15_500, ("2-4", 2): 3500}
    )
