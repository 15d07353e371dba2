"""Real networks, through real workbooks, against published results and other programs."""

import numpy as np
import pytest
from pypower.api import ppoption, rundcopf
from pytest import approx

import peajes
from tests.support import pglib
from tests.support.books import read_records, write_book
from tests.support.europe import european_sheets, traced_by_infrafair


@pytest.mark.parametrize(("name", "published"), pglib.PUBLISHED.items())
def test_pglib_optimum(tmp_path, name, published):
    book = write_book(tmp_path / "red.xlsx", pglib.sheets(name))
    peajes.run(book, stage="dispatch")
    (scenario,) = read_records(book, "Resp_Escenarios")
    assert float(f"{scenario['Coste']:.5g}") == published


@pytest.mark.parametrize("name", ["case5_pjm", "case30_ieee", "case39_epri", "case118_ieee", "case300_ieee"])
def test_prices_and_flows_agree_with_pypower(tmp_path, name):
    case = pglib.matrices(name)
    r, x = case["branch"][:, 2:4].T
    case["branch"][:, 3] = (r**2 + x**2) / x
    case["branch"][:, 8:10] = 0
    case["branch"][:, 11:13] = -360, 360
    case["gen"] = np.pad(case["gen"], ((0, 0), (0, 21 - case["gen"].shape[1])))
    tight = dict.fromkeys(("PDIPM_FEASTOL", "PDIPM_GRADTOL", "PDIPM_COMPTOL", "PDIPM_COSTTOL"), 1e-9)
    theirs = rundcopf(case, ppoption(VERBOSE=0, OUT_ALL=0, **tight))
    assert theirs["success"]

    book = write_book(tmp_path / "red.xlsx", pglib.sheets(name))
    peajes.run(book, stage="dispatch")
    assert [row["Precio"] for row in read_records(book, "Resp_Nudos")] == approx(
        theirs["bus"][:, 13], abs=1e-4
    )
    assert [row["Flujo"] for row in read_records(book, "Resp_Flujos")] == approx(
        theirs["branch"][:, 13], abs=1e-3
    )


def test_european_snapshot_matches_infrafair(tmp_path):
    book = write_book(tmp_path / "europa.xlsx", european_sheets())
    peajes.run(book)
    for sheet, side in (("Resp_Generadores", "gen"), ("Resp_Cargas", "dem")):
        ours = {
            (row["Tramo"], int(row["NUDO"])): row["PARTICIPACIÓN MEDIA [MW]"]
            for row in read_records(book, sheet)
        }
        theirs = traced_by_infrafair(side)
        assert len(theirs) > 50_000
        assert max(abs(ours.get(key, 0) - theirs.get(key, 0)) for key in ours.keys() | theirs.keys()) < 1e-5
