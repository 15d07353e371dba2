"""What counts as use, and as the peak: open lines, pumping, loops, outages and references."""

import pytest
from pytest import approx

from tests.support import faults
from tests.support.books import errors, solve
from tests.support.cases import given


def idle_share(lines, lost):
    """B's bill: its own line, and its part of the idle ones by MW."""
    return 1e6 + lines * 1e6 * (10 + lost) / (100 + lost)


@pytest.mark.parametrize(
    "row", [("open", 4, 3, 0.001, 0.001), ("open", 3, 4, 0, 0.001), ("open", 3, 4, -0.001, 0.001)]
)
def test_a_line_that_delivers_nothing_is_idle_whichever_way_it_is_written(row):
    assert solve(faults.open_line(row)).bills()["B"] == approx(1_100_009, abs=0.005)


@pytest.mark.parametrize("row", [("x", 4, 1, 0.0004, 0.001), ("x", 1, 4, 0.0006, 0.001)])
def test_so_is_one_whose_losses_both_ends_feed(row):
    assert solve(faults.open_line(row)).bills()["B"] == approx(idle_share(1, 0.001))


@pytest.mark.parametrize("first", [("x", 4, 3, 0.003, 0.001), ("x", 3, 4, -0.002, 0.001)])
@pytest.mark.parametrize("second", [("y", 3, 5, 0.002, 0.002), ("y", 5, 3, 0, 0.002)])
def test_so_is_one_that_only_feeds_the_losses_of_another(first, second):
    assert solve(faults.open_line(first, second)).bills()["B"] == approx(idle_share(2, 0.003))


@pytest.mark.parametrize(
    "row", [("x", 4, 3, 0.003, 0.002), ("x", 3, 4, -0.001, 0.002), ("x", 4, 3, 0.001, 0.002)]
)
def test_a_line_that_loses_more_than_it_delivers_is_still_used(row):
    sheets = faults.open_line(row)
    sheets["Cargas"].append(["aux", 3, 0.001])
    assert solve(sheets).bills()["B"] == approx(2e6)


@pytest.mark.parametrize("basis", ["punta_sistema", "punta_anual"])
def test_the_system_s_peak_counts_pumping(basis):
    assert solve(faults.pump_at_night(), Base_sello=basis).bills() == approx({"D": 8e6 / 13, "P": 5e6 / 13})


def test_equal_peaks_are_averaged_by_their_hours():
    """D has 80 of the 100 MW for three quarters of the hours, and 40 for the rest."""
    sheets = faults.case([("a", 1, 2, 500)], [("A", 1, 10, 500)], [("D", 2, 80), ("E", 2, 20)]) | {
        "Escenarios": [["Escenario", "Horas"], ["x", 6570], ["y", 2190]],
        "Demandas": [["Carga", "y"], ["D", 40], ["E", 60]],
    }
    assert solve(sheets, Metodo="sello_correos").bills() == approx({"D": 700_000, "E": 300_000})


def test_a_scenario_of_no_hours_sizes_no_line():
    """D's rate is 5,000 a MW more than D1's, and the adder is (3,000,000 − 150 × 6,666.67) / 200."""
    assert solve(faults.scenario_of_no_hours()).bills() == approx({"D": 2.5e6, "D1": 500_000})


def test_an_external_zone_is_told_from_an_agent_of_its_name():
    """The zone takes 10 of the 160 MW at node 3, and the whole tie."""
    outcome = solve(faults.zone_named_as_a_load())
    assert outcome.bills() == approx({"D": 3e6 * 15 / 16, "Zona D": 1e6 + 3e6 / 16})
    assert "que en los resultados es «Zona D»" in str(list(outcome.notices))


@pytest.mark.parametrize("order", [(1, 2, 3, 4, 5), (5, 4, 3, 2, 1), (4, 1, 5, 2, 3)])
def test_a_zone_in_two_pieces_has_one_price_in_any_row_order(order):
    """From node 3, the rates are 5,000 at 4 and 15,000 at 5. The adder is (2,000,000 − 550,000) / 100."""
    outcome = solve(faults.zone_in_two_pieces(order))
    layers = outcome.column("Resp_Pancaking", "Nombre", "Cargo")
    assert layers["B"] == approx(10 * (15_000 + 14_500))
    assert "Zonas!B3: en el pancaking de la zona «B», la red queda partida" in outcome.warnings
    assert "se toma 3 para la parte de los nudos" in outcome.warnings


@pytest.mark.parametrize("order", [(1, 2, 3, 4), (4, 3, 2, 1)])
def test_so_has_a_second_island(order):
    assert solve(faults.two_islands(order)).bills() == approx({"D": 1e6, "E": 1e6})


@pytest.mark.parametrize("method", ["areas_influencia", "nodal_uruguay"])
def test_a_blank_reference_is_warned_of_where_it_moves_the_bills(method):
    assert f"{method} toma el nudo 1, por el orden de las filas" in solve(faults.ring(Metodo=method)).warnings
    assert "orden de las filas" not in solve(faults.ring(Metodo=method, Nudo_referencia=1)).warnings


def test_icrp_needs_a_reference_only_between_islands():
    sheets = faults.ring(more_loads=[("E", 2, 20)], Metodo="icrp")
    first = solve(sheets)
    assert (first.bills(), first.warnings) == (approx(solve(sheets, Nudo_referencia=3).bills()), "")
    assert (
        "por el orden de las filas"
        in solve(faults.two_islands(), Metodo="icrp", Nudo_referencia=None).warnings
    )


def beside_a_giant():
    """Node 2 is short of 110 MW. External node 3 has 35,000 MW of its own, and sends 10."""
    sheets = given([(1, 2, 100), (3, 2, 10)], {1: 100, 3: 35_010}, {2: 220, 3: 35_000})
    sheets["Nudos"] = [
        [*row, zone] for row, zone in zip(sheets["Nudos"], ["Zona", "A", "A", "X"], strict=True)
    ]
    return sheets | {"Zonas": [["Zona", "Externa"], ["X", "si"]]}


def test_an_external_zone_does_not_hide_a_mismatch():
    assert "el descuadre suma 110 MW, el 100 % de la generación" in errors(beside_a_giant())[0]


def test_nor_does_it_hide_one_of_the_meters():
    sheets = beside_a_giant() | {"Flujos": [], "Tramos": [["i", "j", "X"], [1, 2, 0.1], [3, 2, 0.1]]}
    assert "faltan 110 MW de 110 generados" in errors(sheets, Despacho="medido")[0]


@pytest.mark.parametrize(("weighting", "socialised"), [("horas", 250_000), ("energia", 0)])
def test_an_outage_is_socialised_by_hours_and_weighs_nothing_by_energy(weighting, socialised):
    lines, loads = [("a", 1, 2, 200), ("b", 1, 2, 200)], [("D", 2, 100), ("E", 1, 100)]
    sheets = faults.case(lines, [("A", 1, 10, 500)], loads, Ponderacion=weighting) | {
        "Escenarios": [["Escenario", "Horas"], ["x", 6570], ["y", 2190]],
        "Capacidad_tramos": [["Tramo", "y"], ["b", 0]],
    }
    outcome = solve(sheets)
    assert outcome.column("Resp_Anualidades", "Tramo", "Socializado") == approx({"a": 0, "b": socialised})
    assert outcome.bills().get("E", 0) == approx(socialised / 2)


def test_a_scenario_with_a_loop_can_fall_on_consumers_alone():
    """For a quarter of the year 5 MW go round. Otherwise line 3-1 is idle, and node 3 uses 1-2 by a third."""
    sheets = given([(1, 2, 30), (2, 3, 10), (3, 1, 0)], {1: 30}, {2: 20, 3: 10}, 1200)
    sheets["Escenarios"] = [["Escenario", "Horas"], ["recto", 6570], ["anillo", 2190]]
    sheets["Flujos"] = [
        ["i", "j", "Flujo", "Escenario"],
        *([*row, "recto"] for row in sheets["Flujos"][1:]),
        *([i, j, flow + 5, "anillo"] for i, j, flow in sheets["Flujos"][1:]),
    ]
    outcome = solve(sheets, Flujos_circulares="demanda", Peso_generacion=1)
    assert outcome.bills() == approx({1: 2700, 2: 600, 3: 300})
    assert "los paga solo la demanda" in outcome.warnings
    halves = solve(sheets, Flujos_circulares="demanda", Peso_generacion=0.5)
    assert halves.bills() == approx({1: 1350, 2: 600 + 450 * 4 / 3, 3: 300 + 450 * 5 / 3})


def test_a_demand_factor_that_scales_nothing_is_warned_of():
    sheets = faults.ring() | {
        "Escenarios": [["Escenario", "Horas", "Factor_demanda"], ["x", 4380, 1], ["y", 4380, 1.2]],
        "Demandas": [["Carga", "y"], ["D", 100]],
    }
    assert "Escenarios!C3: Factor_demanda no tiene efecto en el escenario y" in solve(sheets).warnings


@pytest.mark.parametrize(
    ("parameters", "level"),
    [
        ({"Contraflujos": "abonar"}, "aviso"),
        ({"Seguridad_N1": "si"}, "aviso"),
        ({"Coste_asignado": "usado", "Metodo": "sello_correos"}, "aviso"),
        ({"Flujos_circulares": "demanda", "Metodo": "factores_generalizados"}, "aviso"),
        ({"Umbral_uso": 0.3}, "nota"),
        ({"Tasa": 0.1}, "nota"),
        ({"Disponibilidad_objetivo": 0.9}, "nota"),
        ({"Excedente": "arrastrar"}, "nota"),
    ],
)
def test_a_parameter_that_nothing_follows_is_named(parameters, level):
    idle = f"{next(iter(parameters))} no tiene efecto"
    assert [
        notice.level for notice in solve(faults.ring(**parameters)).notices if idle in notice.message
    ] == [level]


def test_one_that_a_compared_method_follows_is_not():
    assert solve(faults.ring(Contraflujos="abonar", Comparar="mw_km")).warnings == ""


def test_a_row_of_a_month_is_never_a_total():
    outcome = solve(faults.month_that_looks_like_a_total())
    assert outcome.bills() == approx({"D": 2e6 / 12 - 600})
    assert "parece un total" not in outcome.warnings
