import numpy as np
import pytest
from pypower.api import ext2int, makeLODF, makePTDF
from pytest import approx

from peajes.engine.methods import investment_cost
from peajes.engine.tolls import shift_factors
from peajes.model.notices import Notices
from peajes.workbook.cells.sources import MemorySource
from peajes.workbook.reading.case_reader import read_case
from peajes.workbook.reading.inputs import Inputs
from tests.support import pglib
from tests.support.books import solve
from tests.support.random_grids import random_grid

BY_FACTORS = ("areas_influencia", "factores_generalizados", "mw_km", "icrp", "nodal_uruguay")


@pytest.mark.filterwarnings("ignore::RuntimeWarning", "ignore::PendingDeprecationWarning")
def test_shift_and_outage_factors_agree_with_pypower():
    case = pglib.matrices("case118_ieee")
    r, x = case["branch"][:, 2:4].T
    case["branch"][:, 3], case["branch"][:, 8] = (r**2 + x**2) / x, 0
    case = ext2int(case)
    theirs = makePTDF(case["baseMVA"], case["bus"], case["branch"], 68)

    network = read_case(
        Inputs(MemorySource(pglib.sheets("case118_ieee")), Notices(), {"Nudo_referencia": 69})
    ).network
    every = np.arange(len(network.lines))
    assert np.abs(network.shift_factors(every) - theirs).max() < 1e-10
    meshed, takeover = network.outage_factors(every)
    assert len(meshed) == 186 - 9
    assert np.abs(takeover - makeLODF(case["branch"], theirs)[:, meshed].T).max() < 1e-9


@pytest.mark.parametrize("seed", range(5))
def test_only_marginal_methods_depend_on_the_reference(seed):
    sheets, compared = (
        random_grid(seed, awkward=False),
        "factores_generalizados, areas_influencia, mw_km, icrp",
    )
    one, other = (
        solve(sheets, Nudo_referencia=node, Comparar=compared, Peso_generacion=0.5, Descontar_ingreso="no")
        for node in (1, 7)
    )
    for method in ("participaciones_medias", "factores_generalizados", "mw_km", "icrp"):
        assert one.bills(method) == approx(other.bills(method), rel=1e-9)
    assert one.bills("areas_influencia") != approx(other.bills("areas_influencia"), rel=1e-3)


@pytest.mark.parametrize("method", BY_FACTORS)
def test_blocks_of_lines_give_what_the_whole_matrix_gives(monkeypatch, method):
    def figures():
        outcome = solve(
            random_grid(3, nodes=14), Metodo=method, Peso_generacion=0.5, Seguridad_N1="si", CENS=100
        )
        itemised = outcome.output.tables.keys() & {"Resp_Peajes_Tramos"}
        statement = outcome.column(*itemised, ("Agente", "Lado", "Tramo"), "Cargo") if itemised else {}
        return outcome.bills() | {key: charge for key, charge in statement.items() if charge > 0.01}

    whole = figures()
    monkeypatch.setattr(shift_factors, "_MOST_FACTORS", 45)
    monkeypatch.setattr(investment_cost, "_MOST_FACTORS", 45)
    assert figures() == approx(whole, rel=1e-9)


@pytest.mark.parametrize("reactance", [0.1, 0])
def test_the_bulk_solver_of_large_networks_agrees_with_a_dense_inverse(monkeypatch, reactance):
    monkeypatch.setattr("peajes.model.network._LARGE", 0)
    sheets = pglib.sheets("case57_ieee")
    sheets["Tramos"][5][2] = reactance
    network = read_case(Inputs(MemorySource(sheets), Notices(), {"Nudo_referencia": 9})).network
    incidence = np.delete(np.eye(57)[network.start] - np.eye(57)[network.end], 8, axis=1)
    flows = incidence / np.maximum(network.reactance, 1e-8)[:, None]
    expected = np.insert(flows @ np.linalg.inv(incidence.T @ flows), 8, 0, axis=1)
    branches, nodes = np.arange(2, 70, 2), np.arange(3, 50)
    assert network.shift_factors_at(branches, nodes) == pytest.approx(
        expected[np.ix_(branches, nodes)], abs=1e-6
    )
