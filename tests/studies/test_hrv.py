from itertools import product

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import minimize

from tests.studies.helpers import example, places, refusal, study

HOURS = 8760


def two_nodes(units=()):
    """Demand is p = 150 − q/2 and supply costs 10: the gap is 140 − k/2. Capacity costs 10 a MWh."""
    return {
        "Nudos": [["Nudo", "Demanda"], [1, 0], [2, 200]],
        "Grupos": [["Grupo", "Nudo", "CVa", "GMAX"], ["A", 1, 10, 1000], *map(list, units)],
        "Tramos": [["i", "j", "X", "FMAX"], [1, 2, 0.1, 100]],
        "HRV": [["Tramo", "Coste_MW"], ["1-2", 10 * HOURS]],
        "Parametros": [["Parametro", "Valor"], ["HRV_precio", 50], ["HRV_elasticidad", -0.5]],
    }


def path(found, column):
    return found.values("Resp_HRV", column, Caso="HRV")


def capacities(found):
    return found.values("Resp_HRV_Tramos", "Capacidad").reshape(len(path(found, "Periodo")), -1)


def assert_cap_holds(found, growth):
    revenue = path(found, "Renta") + path(found, "Cargo_fijo")
    assert path(found, "Tope")[1:] == approx(growth * revenue[:-1])
    assert (path(found, "Laspeyres")[1:] <= growth * revenue[:-1] * (1 + 1e-12)).all()


def triangle_market(limits, reactances=(1, 1, 1), scale=1):
    """The `hrv` example's prices, net withdrawals and welfare, by SciPy on angles."""
    cost, reference, price, elasticity = np.array(
        [[20, 55, 110], [100, 150, 500], [50, 50, 70], [0.25, 0.25, 0.4]]
    )
    top, slope = price * (1 + 1 / elasticity), price / elasticity / reference / scale
    incidence = np.array([[1, -1, 0], [1, 0, -1], [0, 1, -1]])
    flows = (incidence / np.array(reactances)[:, None])[:, 1:]
    balance = np.hstack([np.eye(3), -np.eye(3), -incidence.T @ flows])
    limited = np.hstack([np.zeros((6, 6)), np.vstack([flows, -flows])])
    found = minimize(
        lambda x: cost @ x[:3] - top @ x[3:6] + slope @ x[3:6] ** 2 / 2,
        np.zeros(8),
        jac=lambda x: np.concatenate([cost, slope * x[3:6] - top, [0, 0]]),
        method="SLSQP",
        bounds=[(0, 900), (0, 250), (0, 300), *[(0, None)] * 3, *[(None, None)] * 2],
        constraints=[
            {"type": "eq", "fun": lambda x: balance @ x, "jac": lambda x: balance},
            {"type": "ineq", "fun": lambda x: np.tile(limits, 2) - limited @ x, "jac": lambda x: -limited},
        ],
        options={"ftol": 1e-11, "maxiter": 300},
    )
    return top - slope * found.x[3:6], (found.x[3:6] - found.x[:3]) * HOURS, -found.fun * HOURS


def brute_force(grid, market, cost, periods, growth, discount):
    """The greatest discounted profit over every path on `grid`, whose first point is today's network."""
    prices, quantities = (
        np.array(values) for values in zip(*(market(point)[:2] for point in grid), strict=True)
    )
    worth, yearly = prices @ quantities.T, (grid - grid[0]) @ cost
    allowed = (grid[:, None] >= grid).all(axis=2)
    last, fee, profit = np.zeros(1, dtype=int), np.zeros(1), np.zeros(1)
    for period in range(periods):
        now, before = np.nonzero(allowed[:, last])
        fee = growth * (worth[last, last] + fee)[before] - worth[now, last[before]]
        last, profit = now, profit[before] + (worth[now, now] + fee - yearly[now]) / (1 + discount) ** period
    return profit.max()


def discounted_profit(found, discount):
    profit = path(found, "Beneficio")[1:]
    return profit @ (1 + discount) ** -np.arange(len(profit), dtype=float)


@pytest.mark.parametrize("reactance", ["fija", "variable"])
def test_a_myopic_company_halves_the_distance_each_period(reactance):
    found = study("hrv", two_nodes(), HRV_vision="miope", HRV_periodos=6, HRV_reactancia=reactance)
    expected = 260 - 160 / 2 ** np.arange(7)
    assert capacities(found)[:, 0] == approx(expected, abs=1e-3)
    assert found.values("Resp_HRV_Tramos", "Optimo_social") == approx([260] * 7, abs=1e-3)
    assert found.values("Resp_HRV_Precios", "Precio", Nudo=2) == approx(150 - expected / 2, abs=1e-3)
    gains = (130 - expected[1:] / 2) * np.diff(expected) * HOURS
    assert np.diff(path(found, "Beneficio")) == approx(gains, rel=1e-4)
    assert_cap_holds(found, 1)


def test_the_accounts_of_one_period_by_hand():
    found = study(
        "hrv", two_nodes(), HRV_vision="miope", HRV_periodos=1, HRV_sello_demanda=7, HRV_sello_indice=0.1
    )
    # From 100 MW at a gap of 90 to 180 MW at 50: the fee makes up 40 on the old 100.
    hourly = {
        "Renta": 9000,
        "Cargo_fijo": 4000,
        "Coste_ampliacion": 800,
        "Beneficio": 12_200,
        "Excedente_demanda": 8100,
        "Bienestar": 16_300,
    }
    assert {name: path(found, name)[1] / HOURS for name in hourly} == approx(hourly, rel=1e-4)
    assert found.values("Resp_HRV", "Bienestar", Caso="Sin ampliar") / HOURS == approx([11_500] * 2, rel=1e-5)
    assert found.values("Resp_HRV", "Bienestar", Caso="Óptimo social") / HOURS == approx([17_900], rel=1e-5)
    tariff = found["Resp_HRV_Tarifas"][1]
    expected = {
        "Tarifa_generacion": 3900 / 180,
        "Tarifa_demanda": 9100 / 180,
        "Cargo_fijo_demanda": 2800 / 180,
        "Sello_demanda": 7.7,
        "Sello_generacion": 29.7,
    }
    assert {name: tariff[name] for name in expected} == approx(expected, rel=1e-4)


@pytest.mark.parametrize(("rpi", "x", "discount"), [(0, 0, 0), (0.05, 0.02, 0.1), (0, 0.05, 0)])
def test_the_whole_horizon_matches_brute_force_on_a_kinked_market(rpi, x, discount):
    def market(capacity):
        # A local unit of 40 MW at 70 holds the price there while the line carries 120 to 160 MW.
        return [10, float(np.clip(70, 130 - capacity[0] / 2, 150 - capacity[0] / 2))], np.array(
            [-1, 1]
        ) * capacity * HOURS

    found = study(
        "hrv", two_nodes([("B", 2, 70, 40)]), HRV_periodos=3, HRV_RPI=rpi, HRV_X=x, HRV_descuento=discount
    )
    best = brute_force(np.arange(100.0, 280)[:, None], market, [10 * HOURS], 3, 1 + rpi - x, discount)
    assert discounted_profit(found, discount) == approx(best, rel=2e-5)
    assert_cap_holds(found, 1 + rpi - x)


@pytest.mark.parametrize("reactance", ["fija", "variable"])
@pytest.mark.slow
def test_the_whole_horizon_is_no_worse_than_brute_force_on_a_meshed_network(reactance):
    initial, cost = np.array([120, 150, 120]), np.array([30_000, 45_000, 30_000])

    def market(limits):
        return triangle_market(limits, initial / limits if reactance == "variable" else (1, 1, 1))

    found = study("hrv", example("hrv"), HRV_periodos=2, HRV_reactancia=reactance)
    grid = initial + np.array(
        list(product(range(0, 240, 40), range(0, 440, 40), range(0, 120, 30))), dtype=float
    )
    best = brute_force(grid, market, cost, 2, 1, 0.1)
    assert best <= discounted_profit(found, 0.1) < 1.05 * best

    # The cap and the welfare, from independent prices and quantities at the reported capacities.
    prices, quantities, gross = zip(*map(market, capacities(found)), strict=True)
    fee = path(found, "Cargo_fijo")
    for period in (1, 2):
        cap = prices[period - 1] @ quantities[period - 1] + fee[period - 1]
        assert prices[period] @ quantities[period - 1] + fee[period] == approx(cap, rel=1e-4)
    assert path(found, "Bienestar") == approx(gross - (capacities(found) - initial) @ cost, rel=1e-5)
    (optimum,) = found.values("Resp_HRV", "Bienestar", Caso="Óptimo social")
    assert optimum >= max(market(point)[2] - (point - initial) @ cost for point in grid[::5]) * (1 - 1e-6)


def test_lines_in_series_are_expanded_together():
    sheets = two_nodes()
    sheets["Nudos"].append(["paso", 0])
    sheets["Tramos"][1:] = [[1, "paso", 0.1, 100], ["paso", 2, 0.1, 100]]
    sheets["HRV"][1:] = [["1-paso", 4 * HOURS], ["paso-2", 6 * HOURS]]
    found = study("hrv", sheets, HRV_vision="miope", HRV_periodos=2)
    assert capacities(found) == approx(np.array([[100, 100], [180, 180], [220, 220]]), abs=0.05)


def test_scenarios_are_weighed_by_their_hours():
    # The gaps are 140 − k/2 and 140 − k/4, so on average 140 − 3k/8, and the optimum is 130 × 8/3.
    sheets = two_nodes() | {
        "Escenarios": [["Escenario", "Horas", "Factor_demanda"], ["a", 4380, 1], ["b", 4380, 2]]
    }
    found = study("hrv", sheets, HRV_vision="miope", HRV_periodos=1)
    assert capacities(found)[1] == approx([(100 + 1040 / 3) / 2], abs=1e-2)
    # Past 280 MW only the second scenario is congested: (140 − k/4)/2 = 10.
    assert found.values("Resp_HRV_Tramos", "Optimo_social") == approx([480, 480], abs=1e-2)


def test_the_optimum_is_off_only_by_the_two_stated_adjustments():
    # Costs rise by 5e-5 over A's 1,000 MW, which at 260 takes 2.6e-5 MW off. The limit is 1e-5 MW short.
    found = study("hrv", two_nodes(), HRV_vision="miope", HRV_periodos=1, HRV_reactancia="fija")
    assert found.values("Resp_HRV_Tramos", "Optimo_social") == approx([260 - 2.6e-5 + 1e-5] * 2, abs=1e-8)


def test_the_largest_addition_is_respected():
    sheets = two_nodes() | {"HRV": [["Tramo", "Coste_MW", "Ampliacion_maxima"], ["1-2", 10 * HOURS, 100]]}
    assert capacities(study("hrv", sheets, HRV_vision="miope", HRV_periodos=3))[:, 0] == approx(
        [100, 180, 200, 200], abs=1e-3
    )


def test_a_network_without_congestion_is_left_alone():
    sheets = two_nodes()
    sheets["Tramos"][1][3] = 500
    assert path(study("hrv", sheets, HRV_periodos=2), "MW_añadidos") == approx([0, 0, 0])


@pytest.mark.slow
def test_the_31_node_example_ends_with_more_welfare_and_closer_prices():
    found = study("hrv", example("hrv_31"))
    welfare, (optimum,) = (
        path(found, "Bienestar"),
        found.values("Resp_HRV", "Bienestar", Caso="Óptimo social"),
    )
    first, last = (found.values("Resp_HRV_Precios", "Precio", Periodo=period) for period in (0, 11))
    assert len(first) == 31
    assert welfare[0] < welfare[11] <= optimum * (1 + 1e-7)
    assert last.std() < first.std() and np.ptp(last) < np.ptp(first)
    assert (np.diff(capacities(found), axis=0) >= 0).all()
    assert_cap_holds(found, 1)
    assert found.values("Resp_HRV_Tarifas", "Sello_demanda") == approx(142.4 * 1.036 ** np.arange(12))


def test_a_search_cut_short_is_not_called_an_optimum(monkeypatch):
    # With no exact steps, one round of polling cannot both move and confirm.
    monkeypatch.setattr("peajes.studies.hrv.search._MOST_PIECES_A_ROUND", 0)
    found = study("hrv", two_nodes(), HRV_periodos=3, HRV_rondas=1)
    assert "no convergió" in found.summary and "es un óptimo local" not in found.summary
    assert "Suba HRV_rondas" in found.summary
    assert found["Resp_HRV"][0]["Caso"] == "HRV sin converger"
    assert "no es un óptimo" in found.sheets["Resp_HRV_Tramos"].title


@pytest.mark.parametrize(
    ("sheet", "row", "column", "value", "place"),
    [
        ("HRV_Demanda", 1, 2, 0.4, "HRV_Demanda!C2"),
        ("HRV_Demanda", 1, 0, 9, "HRV_Demanda!A2"),
        ("Parametros", 2, 1, 0, "Parametros!B3"),
        ("Parametros", 1, 1, None, "Parametros!B2"),
        ("HRV", 1, 1, 0, "HRV!B2"),
        ("HRV", 2, 0, "3-1", "HRV!A3"),
        ("Tramos", 2, 3, None, "Tramos!D3"),
    ],
)
def test_bad_input_is_refused_once_by_cell(sheet, row, column, value, place):
    sheets = example("hrv")
    sheets[sheet][row][column] = value
    assert places(refusal("hrv", sheets)) == [place]


def test_an_infeasible_dispatch_is_refused():
    sheets = two_nodes() | {"Grupos": [["Grupo", "Nudo", "CVa", "GMAX", "GMIN"], ["A", 1, 10, 1000, 500]]}
    assert "GMIN" in refusal("hrv", sheets)[0]
