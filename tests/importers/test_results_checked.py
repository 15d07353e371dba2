"""Faults 82 to 85, 87 and 88, and their kind: what a solved network carries is checked against it."""

import numpy as np
import pandapower as pp
import pytest
from pandapower import networks
from pytest import approx

import peajes
from tests.importers import test_pandapower, test_pypsa
from tests.importers.support import converted, imported, refusal
from tests.support.books import shared_data, solve
from tests.support.faults import lossy_link_at_given_flows

pytestmark = pytest.mark.filterwarnings("ignore")


def fault(name, **options):
    return imported(shared_data(f"../faults/{name}"), **options)


def told(frames):
    return " ".join(frames["Importacion"]["Mensaje"])


def test_fault_82_a_link_earns_what_it_delivers_less_what_it_takes():
    outcome = fault("link_income.nc").solved(Reparto_ingreso="tramo")
    assert outcome.bills() == approx({"LB": 1e6, "LC": 1e6})
    assert outcome.column("Resp_Flujos", "Tramo", "Ingreso_tarifario") == approx({"K": 0, "AC": 0})


@pytest.mark.parametrize(
    ("ends", "flow"), [((1, 2), 100), ((1, 2), 95), ((1, 2), 90), ((2, 1), -90), ((2, 1), -100)]
)
def test_wherever_the_flow_is_measured(ends, flow):
    assert solve(lossy_link_at_given_flows(ends, flow)).bills() == approx({"B": 1e6, "C": 1e6})


def test_a_link_that_gains_power_is_warned_of():
    n = test_pypsa.network()
    n.links.loc["cable", ["bus0", "bus1", "p_min_pu", "efficiency"]] = "I", "N", -1, 0.9
    gained = -0.1 * test_pypsa.optimised(n).links_t.p0["cable"].min()
    assert f"Enlaces que entregan más de lo que toman: cable ({gained:g} MW)" in told(peajes.from_pypsa(n))


def test_fault_83_prices_that_pypsa_did_not_find():
    case = fault("commitment_prices.nc")
    assert "PyPSA no dejó precios" in case.warnings and "Precios_nudo" not in case.content.sheets
    n = test_pypsa.network()
    n.generators.loc["gas", "committable"] = True
    frames = peajes.from_pypsa(test_pypsa.optimised(n))
    assert "PyPSA no dejó precios" in told(frames) and "Precios_nudo" not in frames


@pytest.mark.parametrize(
    ("change", "expected", "are_taken"),
    [
        (lambda prices: -prices, "cuyo coste no es el precio", True),
        (lambda prices: prices.where(prices < 50), "le faltan algunos precios", False),
    ],
)
def test_prices_that_are_not_the_networks(change, expected, are_taken):
    n = test_pypsa.optimised(test_pypsa.network())
    assert "aviso" not in peajes.from_pypsa(n)["Importacion"]["Nivel"].tolist()
    n.buses_t.marginal_price = change(n.buses_t.marginal_price)
    frames = peajes.from_pypsa(n)
    assert expected in told(frames) and ("Precios_nudo" in frames) == are_taken


def test_fault_84_shed_load_is_unserved():
    case = fault("load_shedding.nc")
    assert "demanda no servida" in case.warnings and "hasta 30 MW" in case.warnings
    assert list(case.column("Grupos", "Nudo")) == ["GA", "GB"]
    assert list(case.column("Demandas", case.content.sheets["Demandas"][0][1]).values()) == approx([120])
    outcome = case.solved(Peso_generacion=0.5, Descontar_ingreso="no")
    assert set(outcome.bills()) == {"GA", "GB", "LC"} and "no cuadran" not in outcome.warnings


def test_in_a_dispatch_the_cost_of_shedding_is_cens():
    n = test_pypsa.network()
    n.loads.loc["fábrica", "p_set"] = 900
    n.optimize.add_load_shedding(marginal_cost=3)  # per kWh
    frames = peajes.from_pypsa(n)
    assert not frames["Grupos"]["Grupo"].str.contains("shedding").any()
    ours = peajes.calculate(frames).tables["Resp_Escenarios"].to_pandas()
    shed = test_pypsa.optimised(n).generators_t.p.filter(like="shedding").sum(axis=1) / 1000
    assert shed.min() > 0 and ours["ENS"].tolist() == approx(shed.tolist(), abs=1e-4)


def test_fault_85_a_typed_transformer_has_its_types_limit():
    case = fault("typed_transformer.nc")
    assert not case.warnings and set(case.column("Tramos", "FMAX").values()) == {400}


def meshed():
    n = test_pypsa.network()
    n.remove("Link", "cable")
    n.remove("Line", "baja")
    n.add("Line", "4", bus0="=O", bus1="I", x=10, r=1, s_nom=100)
    n.generators.loc[["viento", "gas", "diésel"], "p_set"] = 0, 100, 10
    n.transformers.loc["2b", "phase_shift"] = 3
    return n


@pytest.mark.parametrize("solve_it", ["lpf", "pf"])
@pytest.mark.parametrize("change", ["reactance", "new line"])
def test_pypsa_flows_of_other_lines_are_warned_of(solve_it, change):
    n = meshed()
    getattr(n, solve_it)()
    assert "no es el que corresponde" not in told(peajes.from_pypsa(n))
    if change == "reactance":
        n.lines.loc["3", "x"] *= 2
    else:
        n.add("Line", "nueva", bus0="N", bus1="S", x=20, s_nom=100)
    assert "Tramos cuyo flujo no es el que corresponde a la red" in told(peajes.from_pypsa(n))


def test_fault_87_a_line_put_back_in_service():
    case = fault("stale_results.json")
    assert case.flows() == approx({"line 0": 50, "line 1": 50, "line 2": 100})
    assert "han cambiado después de resolver la red: line 2" in case.warnings


def switched():
    net = networks.case14()
    pp.create_switch(net, 1, 2, "l")
    pp.create_switch(net, 9, 10, "b", closed=False)
    pp.create_line_from_parameters(
        net, 13, pp.create_bus(net, net.bus.vn_kv[13]), 1, 1e-5, 1e-4, 0, 99, in_service=False
    )
    pp.create_load(net, 14, 5)
    return net


def set_cell(table, index, column, value):
    def change(net):
        net[table].loc[index, column] = value(net[table].at[index, column]) if callable(value) else value

    return change


CHANGES = {
    "a longer line": set_cell("line", 3, "length_km", lambda km: 2 * km),
    "a transformer's impedance": set_cell("trafo", 2, "vk_percent", lambda share: 2 * share),
    "a switch opened": set_cell("switch", 0, "closed", False),
    "a coupler closed": set_cell("switch", 1, "closed", True),
    "a spur reconnected": set_cell("line", 15, "in_service", True),
    "a bus switched off": set_cell("bus", 11, "in_service", False),
    "a load moved": set_cell("load", 3, "bus", 12),
    "a load deleted": lambda net: net.load.drop(index=2, inplace=True),
    "a sign turned": lambda net: net.res_line.update(-net.res_line[["p_from_mw", "p_to_mw"]].iloc[:1]),
}


@pytest.mark.parametrize("solve_it", [pp.rundcpp, pp.runpp])
@pytest.mark.parametrize("change", CHANGES)
def test_pandapower_results_from_before_a_change_are_not_used(solve_it, change):
    net = switched()
    solve_it(net)
    assert "Flujos" in peajes.from_pandapower(net)
    CHANGES[change](net)
    frames = peajes.from_pandapower(net)
    assert "Flujos" not in frames and "han cambiado después de resolver la red" in told(frames)


def test_prices_are_not_taken_from_some_files_alone(tmp_path):
    net = networks.case5()
    for name, solve_it in (("a", pp.rundcpp), ("b", pp.rundcopp)):
        solve_it(net)
        pp.to_json(net, str(tmp_path / f"{name}.json"))
    case = converted([tmp_path / "a.json", tmp_path / "b.json"])
    assert (
        "no hay precios de nudo en el escenario a" in case.warnings
        and "Precios_nudo" not in case.content.sheets
    )


def test_fault_88_an_empty_shift_is_named():
    assert "falta el desfase de trafo 0: su shift_degree está vacío" in refusal(
        shared_data("../faults/nan_shift.json")
    )


@pytest.mark.parametrize(
    ("table", "column"),
    [("line", "length_km"), ("trafo3w", "shift_mv_degree"), ("load", "p_mw"), ("sgen", "scaling")],
)
def test_so_is_any_figure_that_the_power_flow_needs(table, column):
    net = test_pandapower.everything()
    net[table].loc[0, column] = np.nan
    with pytest.raises(peajes.InputError, match=f"{table} 0.*su {column} está vacío"):
        peajes.from_pandapower(net)
