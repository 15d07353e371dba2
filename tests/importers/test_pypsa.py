"""PyPSA networks, against PyPSA's own optimum and power flows."""

import fractions
import shutil
import sys

import numpy as np
import pandas as pd
import pypsa
import pytest
import tables
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import peajes
from tests.importers.support import edited, imported, refusal, result_column

pytestmark = pytest.mark.filterwarnings("ignore")
SNAPSHOTS = ["valle", "llano", "punta"]


def network():
    """A congested ring with a transformer, a standard type, a one-way link and every kind of series."""
    n = pypsa.Network()
    n.set_snapshots(SNAPSHOTS)
    n.snapshot_weightings.loc[:, :] = np.array([[4000.0], [3760], [1000]])
    for bus, kilovolts, country in (
        ("N", 380, "A"),
        ("E", 380, "A"),
        ("S", 380, "A"),
        ("=O", 220, "A"),
        ("I", 220, "B"),
    ):
        n.add("Bus", bus, v_nom=kilovolts, country=country, x=-70, y=18)
    n.add("Line", "1", bus0="N", bus1="E", x=30, r=3, s_nom=200, s_max_pu=[1, 0.8, 0.7], length=90)
    n.add("Line", "2", bus0="E", bus1="S", type="Al/St 240/40 4-bundle 380.0", length=70, s_nom=900)
    n.add("Line", "3", bus0="S", bus1="N", x=45, r=4, s_nom=500, length=120, capital_cost=20)
    # On no ring, since PyPSA 1.2 keeps an inactive line in its voltage law.
    n.add("Line", "baja", bus0="=O", bus1="I", x=5, s_nom=500, active=False)
    n.add("Transformer", "1", bus0="S", bus1="=O", x=0.1, r=0.002, s_nom=400, tap_ratio=1.05)
    n.add("Transformer", "2b", bus0="E", bus1="=O", x=0.15, r=0.002, s_nom=300)
    n.add("Link", "cable", bus0="N", bus1="I", p_nom=60)
    n.add("Generator", "viento", bus="N", p_nom=500, p_max_pu=[0.3, 0.9, 0.8], marginal_cost=1)
    n.add("Generator", "gas", bus="S", p_nom=600, p_min_pu=0.05, marginal_cost=[40, 45, 60])
    n.add("Generator", "diésel", bus="I", p_nom=100, marginal_cost=90)
    n.add("Generator", "pasada", bus="=O", p_nom=50, p_set=[10, 20, 30])
    n.add("Generator", "parada", bus="E", p_nom=900, active=False)
    n.add("Load", "E", bus="E", p_set=[150, 260, 330])
    n.add("Load", "fábrica", bus="=O", p_set=110)
    n.add("Load", "isla", bus="I", p_set=[20, 50, 85])
    return n


def optimised(n):
    assert n.optimize(log_to_console=False)[0] == "ok"
    return n


def their_flows(n):
    names = {"lines": {"1": "1 (lines)"}, "transformers": {"1": "1 (transformers)"}, "links": {}}
    return {
        (snapshot, renamed.get(name, name)): flow
        for kind, renamed in names.items()
        for (snapshot, name), flow in n.c[kind].dynamic["p0"].stack().items()
        if n.c[kind].static.active[name]
    }


def check(report, n, prices=True):
    theirs, ours = their_flows(n), result_column(report, "Resp_Flujos", ("Escenario", "Tramo"), "Flujo")
    theirs = {key: flow for key, flow in theirs.items() if key in ours}
    assert len(theirs) >= 6 * len(n.snapshots)
    assert {key: ours[key] for key in theirs} == approx(theirs, abs=1e-4)
    if prices:
        found = result_column(report, "Resp_Nudos", ("Escenario", "Nudo"), "Precio")
        assert found == approx({key: n.buses_t.marginal_price.at[key] for key in found}, abs=1e-4)


def test_the_dispatch_gives_pypsas_flows_and_prices():
    n = network()
    frames = peajes.from_pypsa(n)
    assert "Flujos" not in frames and not n.lines.x_pu.any()
    check(peajes.calculate(frames), optimised(n))
    assert n.buses_t.marginal_price.loc["punta"].nunique() > 2
    assert frames["Escenarios"]["Horas"].tolist() == [4000, 3760, 1000]
    lines = frames["Tramos"].set_index("Tramo")
    assert lines.loc[3, ["R", "km", "Anualidad"]].tolist() == approx([4 / 1444, 120, 10_000])
    assert lines.loc[["cable", "2b"], "Tipo_tramo"].tolist() == ["dc", "transformador"]


def coupled():
    """What only PyPSA can dispatch: storage, a lossy link, a line to size, and a station that burns gas."""
    n = network()
    n.add("StorageUnit", "gas", bus="E", p_nom=40, max_hours=9000, cyclic_state_of_charge=True)
    n.add("Bus", "gasoducto", carrier="gas")
    n.add("Store", "depósito", bus="gasoducto", e_nom=1e6, e_initial=1e5)
    n.add("Link", "ciclo", bus0="gasoducto", bus1="=O", efficiency=0.5, p_nom=60)
    n.links.loc["cable", "efficiency"] = 0.97
    n.lines.loc["3", ["s_nom_extendable", "s_nom", "s_nom_min"]] = True, 0, 50
    return n


def test_a_solved_network_brings_its_flows_and_prices():
    n = optimised(coupled())
    with pytest.warns(
        UserWarning, match="nudos que no son eléctricos, que se omiten con lo que contienen: gasoducto"
    ):
        frames = peajes.from_pypsa(n)
    report = peajes.calculate(frames)
    check(report, n)
    assert not [notice for notice in report.notices if notice.sheet == "Flujos"]
    outputs = frames["Generaciones"].set_index("Grupo")
    assert outputs.loc["gas (storage_units)"].tolist() == approx(n.storage_units_t.p["gas"].tolist())
    assert outputs.loc["ciclo"].tolist() == approx((0.5 * n.links_t.p0["ciclo"]).tolist())
    assert frames["Tramos"].set_index("Tramo").at[3, "FMAX"] == approx(n.lines.s_nom_opt["3"])


def test_an_ac_power_flow_brings_its_losses_and_can_be_traced_electrically():
    n = network()
    n.set_snapshots(["punta"])
    n.remove("Link", "cable")
    n.remove("Generator", "parada")
    n.remove("Line", "baja")
    n.add("Line", "4", bus0="=O", bus1="I", x=10, r=1, s_nom=100)
    n.add("ShuntImpedance", "reactor", bus="E", g=1e-5)
    n.generators.loc[["viento", "gas", "diésel"], "p_set"] = 0, 100, 10
    n.pf()
    frames = peajes.from_pypsa(n)
    frames["Tramos"]["Anualidad"] = 1000
    report = peajes.calculate(frames, parameters={"Metodo": "seguimiento_electrico", "Peso_generacion": 1})
    check(report, n, prices=False)
    lost = (n.lines_t.p0 + n.lines_t.p1).sum().sum() + (n.transformers_t.p0 + n.transformers_t.p1).sum().sum()
    assert frames["Flujos"]["Perdidas"].sum() == approx(lost, abs=1e-5)


def test_a_quadratic_cost_is_segmented_under_the_units_availability():
    """At 0.1·p², 100 MW would cost 20 at the margin; only 50 are available, and the rest costs 30."""
    n = pypsa.Network()
    n.set_snapshots(["a", "b"])
    n.add("Bus", "N")
    n.add("Generator", "curva", bus="N", p_nom=100, marginal_cost_quadratic=0.1, p_max_pu=[0.5, 1])
    n.add("Generator", "plana", bus="N", p_nom=100, marginal_cost=30)
    n.add("Load", "ciudad", bus="N", p_set=120)
    costs = result_column(peajes.calculate(peajes.from_pypsa(n)), "Resp_Escenarios", "Escenario", "Coste")
    assert costs == approx({"a": 250 + 70 * 30, "b": 1000 + 20 * 30})


def test_what_the_dispatch_leaves_out_is_named():
    n = network()
    n.add("StorageUnit", "batería", bus="E", p_nom=40)
    n.add("GlobalConstraint", "CO2", constant=1)
    n.generators.loc["gas", ["committable", "ramp_limit_up"]] = True, 0.1
    n.links.loc["cable", "efficiency"] = 0.97
    with pytest.warns(UserWarning) as told:
        peajes.from_pypsa(n)
    said = "\n".join(str(warning.message) for warning in told)
    for expected in (
        "almacenamientos, que se omiten: batería",
        "restricciones globales, que no se aplican: CO2",
        "committable, que no se aplican: gas",
        "ramp_limit_up, que no se aplican: gas",
        "efficiency, que no se aplican: cable",
    ):
        assert expected in said


def stale():
    n = optimised(network())
    n.loads.loc["fábrica", "p_set"] = 120
    return n


def with_periods():
    n = network()
    n.investment_periods = [2030, 2040]
    return n


@pytest.mark.parametrize(
    ("make", "expected"),
    [
        (coupled, "hay nudos que no son eléctricos: gasoducto(.|\n)*la capacidad de 3 está por optimizar"),
        (stale, "al nudo «=O» le faltan 10 MW"),
        (with_periods, "varios periodos de inversión"),
        (pypsa.Network, "la red no tiene nudos"),
    ],
)
def test_refusals(make, expected):
    with pytest.raises(peajes.InputError, match=expected):
        peajes.from_pypsa(make())


def test_a_year_of_dates_is_settled_by_months(tmp_path):
    n = pypsa.Network()
    n.set_snapshots(pd.date_range("2025-01-01", periods=12, freq="MS"))
    n.snapshot_weightings.loc[:, :] = 24.0 * n.snapshots.days_in_month.to_numpy()[:, None]
    n.add("Bus", ["N", "S"], v_nom=220)
    n.add("Line", "L", bus0="N", bus1="S", x=10, s_nom=100, capital_cost=120)
    n.add("Generator", "G", bus="N", p_nom=100)
    n.add("Load", "D", bus="S", p_set=np.arange(1.0, 13))
    n.export_to_hdf5(tmp_path / "red.h5")
    peajes.import_case(tmp_path / "red.h5", tmp_path / "libro.xlsx")
    report = peajes.calculate(tmp_path / "libro.xlsx", parameters={"Comparar": "ninguno"})
    bills = result_column(report, "Resp_Peajes", ("Agente", "Periodo"), "Cargo")
    assert (bills["D", "Feb"], sum(bills.values())) == approx((1000, 12_000))


@pytest.mark.parametrize("is_solved", [False, True])
@pytest.mark.parametrize(
    ("name", "export"), [("red.nc", "netcdf"), ("red.h5", "hdf5"), ("red", "csv_folder")]
)
def test_saved_networks(tmp_path, name, export, is_solved):
    n = optimised(network()) if is_solved else network()
    getattr(n, f"export_to_{export}")(tmp_path / name)
    peajes.import_case(tmp_path / name, tmp_path / "libro.xlsx", solved=is_solved)
    check(peajes.calculate(tmp_path / "libro.xlsx"), n if is_solved else optimised(n))


def test_options_and_damaged_files(tmp_path):
    path = tmp_path / "red.nc"
    network().export_to_netcdf(path)
    assert imported(path, external=("B",)).column("Zonas", "Externa") == {"A": "no", "B": "si"}
    assert "la red no está resuelta" in refusal(path, solved=True)
    assert refusal(tmp_path / "rota.nc", path.read_bytes()[:3000]).startswith("rota.nc: PyPSA no puede leer")


def test_a_text_in_a_series_is_refused(tmp_path):
    network().export_to_csv_folder(tmp_path / "red")
    series = tmp_path / "red" / "loads-p_set.csv"
    series.write_text(edited(series.read_text("utf-8"), "260.0", "x"), "utf-8")
    # Under pandas 3, PyPSA itself refuses it.
    assert refusal(tmp_path / "red").startswith(
        ("red, loads: algún valor de p_set", "red: PyPSA no puede leer")
    )


def test_an_object_pickled_in_an_hdf5_file_is_not_loaded(tmp_path):
    path = tmp_path / "red.h5"
    network().export_to_hdf5(path)
    with tables.open_file(path, "a") as file:
        file.root.buses._v_attrs.note = fractions.Fraction(1, 3)
    assert "guarda objetos de Python (fractions.Fraction)" in refusal(path)


def test_a_missing_library_is_named(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "pypsa", None)
    assert 'pip install "pypsa>=1.2,<2"' in refusal(tmp_path / "red.nc", b"CDF")


@pytest.fixture(scope="module")
def exported(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pypsa") / "red"
    network().export_to_csv_folder(folder)
    return folder


def changed_copy(exported, folder, name, change):
    path = shutil.copytree(exported, folder / "red") / name
    path.write_bytes(change(path.read_bytes()))
    return path.parent


def test_its_buses_stand_for_a_folder(exported):
    assert imported(exported / "buses.csv").content.sheets == imported(exported).content.sheets


def test_a_file_of_the_folder_that_is_cut_short(exported, tmp_path):
    cut = changed_copy(
        exported, tmp_path / "a", "generators.csv", lambda text: text[: text.index(b"600") + 1]
    )
    assert refusal(cut).startswith("generators.csv, línea 3: tiene")
    cut = changed_copy(
        exported, tmp_path / "b", "loads-p_set.csv", lambda text: b"".join(text.splitlines(True)[:3])
    )
    assert refusal(cut).startswith("loads-p_set.csv, línea 3: tiene 2 filas de datos, y snapshots.csv 3")
    cut = changed_copy(
        exported, tmp_path / "c", "loads-p_set.csv", lambda text: text[: text.index(b"85") + 1]
    )
    notices = peajes.import_case(cut, tmp_path / "libro.xlsx")
    assert any(str(notice).startswith("loads-p_set.csv, línea 4: a la última línea") for notice in notices)


def test_a_folder_that_is_too_large(exported, monkeypatch):
    monkeypatch.setattr("peajes.importers.formats.pypsa.opening.LARGEST_BYTES", 100)
    assert "que es el límite" in refusal(exported)


@settings(max_examples=12)
@given(data=st.data())
def test_a_damaged_folder_is_refused_or_runs(tmp_path_factory, exported, data):
    path = data.draw(st.sampled_from(sorted(exported.glob("*.csv"))))
    start = data.draw(st.integers(0, path.stat().st_size))
    end, put = (
        start + data.draw(st.integers(0, 40)),
        data.draw(st.sampled_from([b"", b'"', b",", b"-1", b"\n", b"\xff"])),
    )
    folder = changed_copy(
        exported, tmp_path_factory.mktemp("damaged"), path.name, lambda text: text[:start] + put + text[end:]
    )
    try:
        assert len(imported(folder).solved()["Resp_Flujos"]) > 0
    except peajes.InputError as refused:
        assert refused.notices
