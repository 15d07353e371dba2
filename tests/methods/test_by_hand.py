"""Every method on one triangle, as worked in docs/methods.md.

A gives 120 MW at node 1 and B 30 at node 2; nodes 2 and 3 take 60 and 90. Lines 1-2, 1-3 and 2-3 carry
50, 70 and 20 MW of 100, 100 and 50, and cost 1000, 2000 and 600. Each side pays 1800.
"""

import pytest
from pytest import approx

from peajes.engine.methods.comparable import usable_methods
from peajes.model.notices import Notices
from peajes.workbook.cells.sources import MemorySource
from peajes.workbook.reading.case_reader import read_case
from peajes.workbook.reading.inputs import Inputs
from tests.support.books import errors, solve
from tests.support.cases import grid, mixing, with_column

LINE_HEADERS = ("i", "j", "X", "FMAX", "Anualidad")


def worked_triangle():
    lines = [(1, 2, 0.1, 100, 1000), (1, 3, 0.1, 100, 2000), (2, 3, 0.1, 50, 600)]
    sheets = grid(lines, [("A", 1, 10, 120), ("B", 2, 30, 100)], {2: 60, 3: 90}, LINE_HEADERS)
    sheets["Nudos"] = with_column(sheets["Nudos"], "kV", [400, 138, 230])
    sheets["Nudos"] = with_column(sheets["Nudos"], "Elasticidad", [None, -0.1, -0.3])
    return sheets


@pytest.mark.parametrize(
    ("method", "options", "unit_b", "node_2"),
    [
        ("participaciones_medias", {}, 300 * 3 / 8, 500 * 3 / 4),
        (
            "participaciones_medias",
            {"Coste_asignado": "usado"},
            120 * 3 / 8 + 730 / 5,
            250 * 3 / 4 + 730 * 0.4,
        ),
        ("participaciones_medias", {"Coste_asignado": "umbral"}, 120 * 3 / 8 + 180 / 5, 375 + 180 * 0.4),
        ("participaciones_medias", {"Tension_minima": 200}, 800 / 5, 800 * 0.4),
        ("sello_correos", {}, 360, 720),
        ("areas_influencia", {}, 300 + 1500 / 5, 500 * 4 / 7 + 1000 / 4),
        ("factores_generalizados", {}, 1000 * 6 / 70 + 300 * 12 / 20, 500 * 32 / 50 + 1000 * 16 / 70),
        ("mw_km", {}, 1800 * 264 / 2200, 1800 * 640 / 2332),
        ("mw_km", {"Contraflujos": "absoluto"}, 1800 * 324 / 2260, 1800 * 832 / 2524),
        ("mw_km", {"Contraflujos": "abonar"}, 1800 * 204 / 2140, 1800 * 448 / 2140),
        ("icrp", {}, -280 + 2080 / 5, 560 - 620 * 0.4),
        ("icrp", {"Seguridad_N1": "si"}, -900 + 2700 / 5, 1800 - 3780 * 0.4),
        ("nodal_brasil", {}, -8800 / 9 + (1800 + 8800 / 9) * 100 / 220, 400 + 425 * 0.4),
        ("ramsey", {}, 360, 1200),
        # Of two players, each pays the mean of what it costs alone and what it adds to the other.
        *((game, {}, 900 * (324 + 204) / 2140, 900 * (832 + 448) / 2140) for game in ("shapley", "nucleolo")),
    ],
)
def test_methods_that_charge_each_side_its_half(method, options, unit_b, node_2):
    bills = solve(worked_triangle(), Metodo=method, Peso_generacion=0.5, **options).bills()
    assert bills == approx({"A": 1800 - unit_b, "B": unit_b, 2: node_2, 3: 1800 - node_2})


def test_beneficiaries_share_across_both_sides():
    """Without 1-2 or 1-3, A loses its margin of 2400; without 1-3, node 3 pays CENS. Nobody needs 2-3."""
    by_a = 2000 * 2400 / (2400 + 90 * 19_970)
    bills = solve(worked_triangle(), Metodo="beneficiarios", Peso_generacion=0.5).bills()
    assert bills == approx({"A": 1000 + by_a + 240, "B": 60, 2: 120, 3: 2000 - by_a + 180})


def test_extended_income():
    """B keeps node 2's price. For a MW and a year, node 1's falls by 28/3 and node 3's rises by 34/3."""
    bills = solve(worked_triangle(), Metodo="ingresos_extendidos", Peso_generacion=0.5).bills()
    assert bills == approx({"A": 3600 * 1120 / 2140, 3: 3600 * 1020 / 2140})


def test_nodal_uruguay():
    used_by_2 = 250 * 4 / 7 + 700 / 4
    bills = solve(worked_triangle(), Metodo="nodal_uruguay", Peso_generacion=0.5).bills()
    assert bills == approx({"B": 120, 2: used_by_2 + 2410 * 0.4, 3: 1070 - used_by_2 + 2410 * 0.6})


def test_the_voltage_stamp_gives_mexico_s_2016_ratios():
    outcome = solve(worked_triangle(), Metodo="sello_tension")
    assert outcome.bills() == approx({"A": 742.5, "B": 337.5, 2: 2520 * 60 / 99.6, 3: 2520 * 39.6 / 99.6})
    rates = outcome.column("Resp_Peajes", "Agente", "Cargo_MWh", Metodo="sello_tension")
    assert rates["A"] / rates["B"] == approx(0.0499 / 0.0904, abs=0.0025)
    assert rates[3] / rates[2] == approx(0.0625 / 0.1424, abs=0.0025)


def test_beneficiaries_of_lines_whose_loss_makes_an_island():
    # Without 1-2, must-run A is stranded and B sets the price at 30; without 2-3, node 3 goes dark.
    units = [("A", 1, 10, 200, 40), ("B", 2, 30, 200, 0)]
    sheets = grid(
        [(1, 2, 0.1, None, 1000), (2, 3, 0.1, None, 600)],
        units,
        {2: 60, 3: 20},
        LINE_HEADERS,
        ("Grupo", "Nudo", "CVa", "GMAX", "GMIN"),
    )
    outcome = solve(sheets, Metodo="beneficiarios", Peso_generacion=0.5)
    # A's 40 MW would be spilled at −20,000; each MW of demand would cost 20 more.
    gains = {"A": 40 * 20_010, 2: 60 * 20, 3: 20 * 20}
    expected = {agent: 1000 * gain / 802_000 + 600 * (agent == 3) for agent, gain in gains.items()}
    assert outcome.bills() == approx(expected)
    assert outcome.column("Resp_Anualidades", "Tramo", "Socializado") == approx({"1-2": 0, "2-3": 0})


def test_beneficiaries_of_parallel_couplers():
    # Either coupler alone takes 50 of the 80 MW, which brings in B at node 2 only.
    lines = [(1, 2, 0, 50, 100), (1, 2, 0, 50, 100)]
    sheets = grid(lines, [("A", 1, 10, 200), ("B", 2, 30, 200)], {1: 20, 2: 80}, LINE_HEADERS)
    assert solve(sheets, Metodo="beneficiarios").bills() == approx({2: 200})


@pytest.mark.parametrize(
    ("method", "column"),
    [
        *(
            (method, "X")
            for method in (
                "areas_influencia",
                "factores_generalizados",
                "mw_km",
                "icrp",
                "nodal_brasil",
                "nodal_uruguay",
                "shapley",
                "nucleolo",
            )
        ),
        *(
            (method, "FMAX")
            for method in ("mw_km", "icrp", "nodal_brasil", "nodal_uruguay", "shapley", "nucleolo")
        ),
        ("nodal_brasil", "GMAX"),
        ("sello_tension", "kV"),
        ("ramsey", "Elasticidad"),
    ],
)
def test_a_method_names_the_column_that_it_lacks(method, column):
    for parameter in ("Metodo", "Comparar"):
        assert any(
            f"{method} necesita la columna {column} " in message
            for message in errors(mixing(1000), **{parameter: method})
        )


def test_other_missing_data():
    assert "con flujos dados no hay despacho" in errors(mixing(1000), Metodo="beneficiarios")[0]
    assert "columna Anualidad" in errors(mixing(), Metodo="sello_tension")[0]
    assert "columna FMAX" in errors(mixing(1000), Coste_asignado="usado")[0]
    assert "columna kV" in errors(mixing(1000), Tension_minima=100)[0]


def test_comparing_everything_leaves_out_what_lacks_data_and_says_why():
    notices = Notices()
    usable = usable_methods(read_case(Inputs(MemorySource(mixing(1000)), notices)), notices)
    assert usable == ("sello_correos", "participaciones_medias")
    assert any(
        "no se compara sello_tension" in notice.message and "kV" in notice.message for notice in notices
    )
