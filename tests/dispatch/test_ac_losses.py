"""Our losses beside those of PYPOWER's AC power flow of the same dispatch."""

import pytest
from pypower.api import ppoption, runpf
from pytest import approx

from tests.support import pglib
from tests.support.books import ROOT, solve
from tests.support.cases import with_column


@pytest.mark.parametrize("name", ["case30_ieee", "case57_ieee", "case118_ieee"])
def test_the_losses_are_near_those_of_an_ac_power_flow(name):
    case, sheets = pglib.matrices(name), pglib.sheets(name)
    sheets["Tramos"] = with_column(sheets["Tramos"], "R", case["branch"][:, 2].tolist())
    states = solve(sheets, Con_perdidas="si").results.states
    case["gen"][:, 1] = states.power[0, : len(case["gen"])]
    solved, converged = runpf(case, ppoption(VERBOSE=0, OUT_ALL=0))
    ours, theirs = states.total_losses()[0], (solved["branch"][:, 13] + solved["branch"][:, 15]).sum()
    assert converged
    assert ours == approx(theirs, rel=0.15)
    row = f"| {name} | {case['bus'][:, 2].sum():,.0f} | {ours:.1f} | {theirs:.1f} |"
    assert row in (ROOT / "docs/validation.md").read_text(encoding="utf-8"), row
