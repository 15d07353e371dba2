"""pandapower networks, against pandapower's own power flows and optimum."""

import json
import re
import sys

import pandapower as pp
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pandapower import networks
from pandapower.control import ConstControl
from pytest import approx

import peajes
from tests.importers.support import imported, refusal, result_column

pytestmark = pytest.mark.filterwarnings("ignore")
FLOWS = {"line": "p_from_mw", "trafo": "p_hv_mw", "impedance": "p_from_mw", "dcline": "p_from_mw"}


def everything():
    """The example has switches, three windings, an impedance, wards and a shunt. This adds the rest."""
    net = networks.example_multivoltage()
    first, second, third = net.bus.index[net.bus.vn_kv == 110][-3:]
    pp.create_dcline(net, first, second, 8, 2, 0.1, 1.02, 1.03, max_p_mw=20)
    pp.create_storage(net, third, 3, 10)
    pp.create_motor(net, third, 2, 0.9)
    pp.create_ward(net, third, 1, 0, 0.5, 0)
    pp.create_shunt(net, third, 0, p_mw=0.2)
    pp.create_load(net, third, 50, in_service=False)
    pp.create_load(net, pp.create_bus(net, 110, name="suelta"), 7)
    beyond = pp.create_bus(net, 110)
    pp.create_switch(net, third, beyond, "b", z_ohm=0.5)
    pp.create_load(net, beyond, 4, scaling=0.5)
    pp.reset_results(net)
    return net


def check(report, net, tolerance=1e-5):
    theirs = {
        f"{table} {index}": flow
        for table, column in FLOWS.items()
        for index, flow in net[f"res_{table}"][column].items()
    }
    theirs |= {f"trafo3w {index}/mv": -flow for index, flow in net.res_trafo3w.p_mv_mw.items()}
    ours = result_column(report, "Resp_Flujos", "Tramo", "Flujo")
    assert {name: ours[name] for name in theirs} == approx(theirs, abs=tolerance)


@pytest.mark.parametrize("make", [everything, networks.case14, networks.case89pegase])
def test_the_flows_are_those_of_its_dc_power_flow(make):
    net = make()
    frames = peajes.from_pandapower(net)
    assert "Flujos" not in frames and net.res_bus.empty
    pp.rundcpp(net)
    check(peajes.calculate(frames), net)


def test_nothing_is_dropped_in_silence():
    net = everything()
    ConstControl(net, "load", "p_mw", 0)
    pp.create_poly_cost(net, 0, "gen", 10)
    told = " ".join(peajes.from_pandapower(net)["Importacion"]["Mensaje"])
    for expected in (
        "Nudos aislados o desconectados, que se omiten con su demanda: 57",
        "Cargas y equipos fuera de servicio, que se omiten: load 25",
        "Tramos con un interruptor abierto",
        "Los controladores y sus series temporales no se ejecutan",
        "quedan en su consigna: poly_cost",
    ):
        assert expected in told


@pytest.mark.parametrize("solve", [pp.rundcpp, pp.runpp])
def test_a_solved_network_brings_its_flows(solve):
    """The open line's own losses, of some watts, are left out."""
    net = everything()
    solve(net)
    frames = peajes.from_pandapower(net)
    report = peajes.calculate(frames)
    check(report, net, 1e-3)
    assert ("Q_i" in frames["Flujos"]) == (solve is pp.runpp)
    assert not [notice for notice in report.notices if "no cuadran" in notice.message]


def test_an_optimum_brings_its_prices_and_a_later_power_flow_does_not():
    net = networks.case5()
    pp.rundcopp(net)
    report = peajes.calculate(peajes.from_pandapower(net))
    check(report, net)
    assert result_column(report, "Resp_Nudos", "Nudo", "Precio") == approx(
        net.res_bus.lam_p.to_dict(), abs=1e-5
    )
    pp.rundcpp(net)
    assert "Precios_nudo" not in peajes.from_pandapower(net)


def test_stale_results_are_not_used():
    net = networks.case9()
    pp.runpp(net)
    net.load.loc[1, "p_mw"] += 20
    with pytest.warns(UserWarning, match="han cambiado después de resolver la red: load 1"):
        frames = peajes.from_pandapower(net)
    pp.rundcpp(net)
    check(peajes.calculate(frames), net)


def test_what_cannot_be_converted_is_refused_by_name():
    net = networks.case9()
    pp.create_tcsc(net, 3, 4, 1, -10, 5, 140)
    with pytest.raises(peajes.InputError, match="pandapower, tcsc 0: no se importa la tabla tcsc"):
        peajes.from_pandapower(net)
    with pytest.raises(TypeError, match="not dict"):
        peajes.from_pandapower({})


@pytest.mark.parametrize(("name", "save"), [("red.json", pp.to_json), ("red.xlsx", pp.to_excel)])
def test_saved_networks(tmp_path, name, save):
    net = everything()
    ConstControl(net, "load", "p_mw", 0)
    save(net, str(tmp_path / name))
    peajes.import_case(tmp_path / name, tmp_path / "libro.xlsx")
    pp.rundcpp(net)
    check(peajes.calculate(tmp_path / "libro.xlsx"), net)


def test_solved_files_are_scenarios(tmp_path):
    net, expected = networks.case9(), {}
    for name, scaling in (("valle", 0.8), ("punta", 1.0)):
        net.load["scaling"] = scaling
        pp.runpp(net)
        pp.to_json(net, str(tmp_path / f"{name}.json"))
        expected |= {(name, f"line {index}"): flow for index, flow in net.res_line.p_from_mw.items()}
    peajes.import_case(tmp_path / "*.json", tmp_path / "libro.xlsx")
    report = peajes.calculate(tmp_path / "libro.xlsx")
    assert result_column(report, "Resp_Flujos", ("Escenario", "Tramo"), "Flujo") == approx(expected, abs=1e-5)


@pytest.fixture(scope="module")
def saved():
    return pp.to_json(networks.example_simple())


def test_files_that_could_run_code_are_not_opened(tmp_path, saved):
    assert "Abrir un pickle puede ejecutar código" in refusal(tmp_path / "red.p", b"")
    document = json.loads(saved)
    document["_object"]["name"] = {"_module": "fractions", "_class": "Fraction", "_object": "1/3"}
    assert "un objeto «fractions.Fraction», que no se carga" in refusal(
        tmp_path / "red.json", json.dumps(document)
    )


def test_a_file_cut_short_is_refused_at_its_line(tmp_path, saved):
    cut = "\n".join(saved.splitlines()[:40])
    assert refusal(tmp_path / "red.json", cut).startswith("red.json, línea 40: el JSON está incompleto")


@settings(max_examples=15)
@given(data=st.data())
def test_a_damaged_file_is_refused_or_runs(tmp_path_factory, saved, data):
    figures = list(re.finditer(r"(?<=,)(-?[0-9.]+|true|false)(?=,)", saved))
    spot = data.draw(st.sampled_from(figures))
    text = (
        saved[: spot.start()]
        + data.draw(st.sampled_from(["0", "-1", "99", "1e300", "null"]))
        + saved[spot.end() :]
    )
    try:
        case = imported(tmp_path_factory.mktemp("damaged") / "red.json", text)
    except peajes.InputError as refused:
        assert str(refused).startswith("red.json")
    else:
        assert len(case.flows()) > 0


def test_a_missing_library_is_named(tmp_path, monkeypatch, saved):
    monkeypatch.setitem(sys.modules, "pandapower", None)
    assert 'pip install "pandapower>=3.5,<4"' in refusal(tmp_path / "red.json", saved)
