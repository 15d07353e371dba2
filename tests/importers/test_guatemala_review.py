"""The review of Guatemala's bills, with synthetic unit costs of 1,000 × kV a km and 10,000 an MVA."""

import numpy as np
import pytest
from pytest import approx

import peajes
from tests.importers.test_operators import bills_by_method
from tests.review.support import bills, dc_flows
from tests.support.books import shared_data


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    path = tmp_path_factory.mktemp("guatemala") / "gt.xlsx"
    peajes.import_case(sorted(shared_data("guatemala").glob("PAE*.raw")), path, external=["8"], length="km")
    return path


@pytest.fixture(scope="module")
def tables(book):
    found = peajes.read(book)
    found["Costes_unitarios"] = found["Costes_unitarios"].assign(
        Coste_km=lambda rows: 1000 * rows["kV"], Coste_MVA=1e4
    )
    return found


def test_the_first_warning_is_the_load_of_18_kw_and_its_remedy_works(tables):
    """Line 1841-1843 feeds only that load. It has 26.53 km at 230 kV, and 438.21 MVA."""
    annuity, report = (26.53 * 230_000 + 438.21 * 10_000) * 0.12 / (1 - 1.12**-30), peajes.calculate(tables)
    first = report.notices[0]
    assert first.level == "aviso" and first.message.startswith("«C1536-11», de «TRECSA», en el nudo 1536")
    assert "el tramo «1841-1843-1» le cuesta" in first.message and "Coste_asignado = usado" in first.message
    row = report.tables["Resp_Atipicos"].records()[0]
    assert (row["Nudo"], row["Cargo"], row["Cargo_por_el_tramo"]) == (
        1536,
        approx(1.38e6, rel=0.005),
        approx(annuity),
    )
    assert not len(peajes.calculate(tables, parameters={"Coste_asignado": "usado"}).tables["Resp_Atipicos"])


def test_what_the_import_assumed_is_told_until_it_is_settled(book, tables):
    def told(source, **parameters):
        return [
            notice
            for notice in peajes.check(source, parameters=parameters)
            if "Supuestos_aceptados" in notice.message
        ]

    found = told(book)
    assert [(notice.level, notice.sheet) for notice in found] == [
        ("aviso", sheet) for sheet in ("Escenarios", "Cargas", "Tramos", "Zonas")
    ]
    for notice, words in zip(
        found, ("supuestas", "TRELEC (241 MW) y ETCEE", "sobrecargados", "HONDURAS y SALVADOR"), strict=True
    ):
        assert words in notice.message
    assert told(book, Supuestos_aceptados="horas, propietarios, sobrecargas, vecinos") == []
    settled = tables | {
        "Escenarios": tables["Escenarios"].assign(Horas=[730, 2190, 1460] * 2),
        "Cargas": tables["Cargas"].replace({"Agente": {"TRELEC": "EEGSA", "ETCEE": "DEOCSA"}}),
        "Tramos": tables["Tramos"].assign(FMAX=lambda rows: 2 * rows["FMAX"]),
        "Zonas": tables["Zonas"].assign(
            Externa=lambda rows: ["no" if name == "GUATEMAL" else "si" for name in rows["Zona"]]
        ),
        "Capacidad_tramos": tables["Capacidad_tramos"].iloc[:0],
    }
    assert (len(told(tables)), told(settled)) == (4, [])


def test_a_demand_factor_is_not_ignored_in_silence(tables):
    scaled = tables | {"Escenarios": tables["Escenarios"].assign(Factor_demanda=1.2)}
    assert [
        notice.level for notice in peajes.check(scaled) if "Factor_demanda no tiene efecto" in notice.message
    ] == ["aviso"]


def test_writing_the_idle_lines_from_their_other_end_changes_no_bill(tables):
    flows = tables["Flujos"].copy()
    idle = flows["Flujo"] == 0
    assert (flows["Perdidas"][idle] > 0).sum() > 100
    for column, other in (("i", "j"), ("j", "i"), ("Flujo", "Perdidas")):
        flows[column] = flows[column].mask(idle, tables["Flujos"][other])
    before, after = (
        bills_by_method(peajes.calculate(each, parameters={"Peso_generacion": 0.5}).tables)[
            "participaciones_medias"
        ]
        for each in (tables, tables | {"Flujos": flows})
    )
    assert after == approx(before, abs=0.01)


def test_a_quote_is_the_bill_of_the_plant_typed_in_with_flows_from_a_dense_solve(tables):
    node, lines, typed = 1101, tables["Tramos"].set_index("Tramo"), dict(tables)
    zone = tables["Nudos"].set_index("Nudo")["Zona"]
    at = tables["Grupos"].set_index("Grupo")["Nudo"]
    output, flows = tables["Generaciones"].set_index("Grupo").fillna(0), tables["Flujos"].copy()
    limits = tables["Capacidad_tramos"].set_index("Tramo")
    for scenario in tables["Escenarios"]["Escenario"]:
        own = output[scenario].clip(lower=0) * (zone[at[output.index]].to_numpy() != "MEXICO")
        relief = 100 * own / own.sum()
        output[scenario] -= relief
        change = (-relief).groupby(at).sum().to_dict()
        change[node] = change.get(node, 0) + 100
        is_out = (limits[scenario] == 0).reindex(lines.index, fill_value=False) | (
            lines["En_servicio"] == "no"
        )
        used = lines[~is_out]
        ends = zip(used["i"], used["j"], used["X"].where(used["X"] != 0, 1e-7), strict=True)
        added = dict(zip(used.index, dc_flows(list(ends), change), strict=True))
        rows = flows.index[(flows["Escenario"] == scenario) & flows["Tramo"].isin(added)]
        names = flows.loc[rows, "Tramo"]
        signs = np.where(flows.loc[rows, "i"].to_numpy() == lines.loc[names, "i"].to_numpy(), 1, -1)
        flows.loc[rows, "Flujo"] += signs * names.map(added).round(6)
    output.loc["Nueva"] = 100
    typed["Grupos"] = [*tables["Grupos"].to_dict("records"), {"Grupo": "Nueva", "Nudo": node, "GMAX": 100}]
    expected = bills(typed | {"Generaciones": output, "Flujos": flows}, Peso_generacion=0.5)[
        "Nueva", "generacion"
    ]
    report = peajes.quote(tables, mw=100, nodes=[node], parameters={"Peso_generacion": 0.5})
    assert report.tables["Resp_Cotizacion"].records()[0]["Cargo"] == approx(expected, rel=1e-5)
