"""AC flows from a case's own voltages, against PYPOWER's power flow and by hand."""

import numpy as np
import pytest
from pypower import api as pypower
from pypower.idx_brch import BR_B, BR_R, BR_STATUS, BR_X, SHIFT, TAP
from pypower.idx_bus import PD, VA, VM
from pypower.idx_gen import PG, QG
from pytest import approx

from peajes.importers.ac.angles import balancing_voltages
from peajes.importers.ac.flows import ac_flows, require_solved
from peajes.model.notices import InputError
from tests.importers.pypower_cases import as_system, ends, power_flow
from tests.importers.samples import MATPOWER, Raw
from tests.importers.support import system_of


@pytest.mark.parametrize("name", ["case9", "case14", "case57", "case118", "case300"])
def test_both_ends_agree_with_pypower(tmp_path, name):
    case = getattr(pypower, name)()
    case["branch"][4, [TAP, SHIFT]] = 0.98, 2
    solved = power_flow(case)
    flows = ac_flows(as_system(tmp_path, solved))
    at_start, at_end = ends(solved)
    assert flows.is_solved
    assert (flows.at_start, flows.at_end) == (approx(at_start, abs=1e-6), approx(at_end, abs=1e-6))
    assert flows.losses == approx((at_start + at_end).real, abs=1e-6)
    assert np.abs(flows.mismatch).max() < 1e-6


def test_a_branch_out_of_service_carries_nothing_and_a_stale_swing_is_corrected(tmp_path):
    case = pypower.case14()
    case["branch"][3, BR_STATUS] = 0
    solved = power_flow(case)
    swing = complex(*solved["gen"][0, [PG, QG]])
    solved["gen"][0, [PG, QG]] = 0
    flows = ac_flows(as_system(tmp_path, solved))
    assert (flows.is_solved, flows.at_start[3], flows.outputs[0]) == (True, 0, approx(swing))
    assert flows.at_start == approx(ends(solved)[0], abs=1e-6)


@pytest.mark.parametrize("reactance", [0, 1e-4])
def test_ties_are_found_by_balance_though_the_voltages_are_rounded(tmp_path, reactance):
    """Buses 4, 5 and 2 form a ring of equal ties. PYPOWER solves it with a small impedance instead of 0."""
    case = pypower.case14()
    ring = [3, 4, 6]
    case["branch"][np.ix_(ring, [BR_R, BR_X, BR_B])] = 0, reactance or 1e-7, 0
    case["bus"][:, [VM, VA]] = 1, 0
    solved, converged = pypower.runpf(case, pypower.ppoption(VERBOSE=0, OUT_ALL=0, PF_TOL=1e-6))
    solved["branch"][ring, BR_X] = reactance
    solved["bus"][:, VM], solved["bus"][:, VA] = solved["bus"][:, VM].round(5), solved["bus"][:, VA].round(4)
    flows = ac_flows(as_system(tmp_path, solved))
    assert converged and flows.is_solved
    assert (flows.at_start, flows.at_end) == tuple(approx(end, abs=0.05) for end in ends(solved))


@pytest.mark.parametrize("second_leg", [0.02 + 0.05j, -0.01j, 0j])
def test_three_windings_agree_with_a_star_that_pypower_solves(tmp_path, second_leg):
    legs, ratios = [0.01 + 0.1j, second_leg, 0.03 + 0.2j], [(1.02, 0), (0.97, 0), (1.05, 30)]
    loads = [(0, 0), (60, 20), (25, 10), (0, 0)]
    solved = power_flow(
        {
            "version": "2",
            "baseMVA": 100.0,
            "bus": [
                [
                    bus,
                    3 if bus == 1 else 1,
                    *load,
                    0,
                    0,
                    1,
                    0.97 if bus == 2 else 1,
                    30 * (bus == 3),
                    230,
                    1,
                    1.1,
                    0.9,
                ]
                for bus, load in enumerate(loads, 1)
            ],
            "gen": [[1, 0, 0, 99, -99, 1.03, 100, 1, 200, *[0] * 12]],
            "branch": [
                [bus, 4, leg.real, leg.imag or 1e-5, 0, 0, 0, 0, *ratio, 1, -360, 360]
                for bus, (leg, ratio) in enumerate(zip(legs, ratios, strict=True), 1)
            ],
        }
    )
    raw = Raw(empty=True).generator(1, solved["gen"][0, PG])
    for number, kind, demand, reactive, *rest in solved["bus"][:3].tolist():
        raw.bus(int(number), 230, int(kind), *rest[3:5]).load(int(number), demand, reactive=reactive)
    pairs = (legs[0] + legs[1], legs[1] + legs[2], legs[2] + legs[0])
    impedances = [figure for pair in pairs for figure in (pair.real, pair.imag, 100)]
    raw.transformer((1, 2, 3), impedances, *((ratio, 0, shift, 0) for ratio, shift in ratios))
    flows = ac_flows(system_of(tmp_path / "caso.raw", str(raw)))
    assert flows.is_solved
    assert (flows.at_start, flows.at_end) == tuple(approx(end, abs=0.02) for end in ends(solved))


def test_end_shunts_belong_to_their_branch(tmp_path):
    """No current crosses the line, and at 1.1 pu each shunt takes 1.21 times its admittance."""
    raw = Raw(empty=True).bus(1, kind=3, voltage=1.1).bus(2, voltage=1.1).generator(1, 0)
    raw.add("BRANCH", "1,2,'1',0,0.1,0.2,0,0,0,0.01,-0.3,0.02,0")
    flows = ac_flows(system_of(tmp_path / "caso.raw", str(raw)))
    assert (flows.at_start[0], flows.at_end[0]) == approx((1.21 + 24.2j, 2.42 - 12.1j))


def test_a_flat_start_is_not_solved(tmp_path):
    system = system_of(tmp_path / "caso.m", MATPOWER)
    with pytest.raises(InputError) as refusal:
        require_solved(system, ac_flows(system))
    assert str(refusal.value).startswith(
        "caso.m, línea 7: el caso no está resuelto: todos sus ángulos son iguales. "
        "Nudos que no cuadran: 3 (faltan 150 MW) y 2 (sobran 53 MW)."
    )


def test_a_load_changed_after_solving_is_named(tmp_path):
    solved = power_flow(pypower.case118())
    solved["bus"][43, PD] += 5
    system = as_system(tmp_path, solved)
    with pytest.raises(InputError, match=r"Nudos que no cuadran: 44 \(faltan 5 MW\)\."):
        require_solved(system, ac_flows(system))


def test_a_feeder_of_kilowatts_is_judged_by_its_size(tmp_path):
    text = MATPOWER.replace("150", "0.15").replace("2 53 ", "2 0 ").replace("1 100 0 Inf", "1 0 0 Inf")
    assert not ac_flows(system_of(tmp_path / "caso.m", text)).is_solved


def test_angles_rounded_to_degrees_are_recovered(tmp_path):
    solved = power_flow(pypower.case118())
    solved["bus"][:, VA] = solved["bus"][:, VA].round()
    system = as_system(tmp_path, solved)
    assert not ac_flows(system).is_solved
    assert ac_flows(system, balancing_voltages(system)).at_start == approx(ends(solved)[0], abs=1e-3)
