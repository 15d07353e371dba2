"""The prices of the adapted network, by hand and against CVXPY on a formulation by shift factors."""

from random import Random

import numpy as np
import pytest
from pytest import approx

import peajes
from peajes.api.opening import reading
from peajes.engine.methods import extended_prices
from peajes.engine.methods.comparable import usable_methods
from peajes.model.notices import Notices
from peajes.workbook.cells.sources import MemorySource
from peajes.workbook.reading.case_reader import read_case
from peajes.workbook.reading.inputs import Inputs
from tests.support.books import errors, reverse_rows, solve, write_book
from tests.support.cases import mixing, with_column
from tests.support.random_grids import random_grid, shuffled
from tests.support.tariffs import MONTH_HOURS, by_months, costed

METHOD = "ingresos_extendidos"


def chain(*more):
    return costed([(1, 2, 400, 876_000), (2, 3, 200, 876_000)], [("U", 1, 10), *more], {2: 100, 3: 100})


def extended(sheets, **parameters):
    return solve(sheets, Metodo=METHOD, **parameters)


def prices(outcome, scenario="Base"):
    return [
        row["Precio_extendido"] for row in outcome["Resp_Precios_Extendidos"] if row["Escenario"] == scenario
    ]


@pytest.mark.parametrize("options", [{}, {"Peso_generacion": 0.5}, {"Neteo": "si"}])
def test_a_chain(options):
    outcome = extended(chain(), **options)
    assert prices(outcome) == approx([10, 10.25, 10.75])
    assert outcome.bills() == approx({2: 438_000, 3: 1_314_000})


def test_a_generator_pays_for_the_fall_in_its_price():
    """W is always full, so its own line lowers its price by 0.5, while the other raises node 3's by 0.25."""
    sheets = costed([(1, 2, 200, 876_000), (2, 3, 400, 876_000)], [("W", 1, 0, 60), ("U", 2, 10)], {3: 100})
    outcome = extended(sheets)
    assert prices(outcome) == approx([9.5, 10, 10.25])
    assert outcome.bills() == approx({"W": 1_752_000 * 30 / 55, 3: 1_752_000 * 25 / 55})


def test_a_line_that_is_not_worth_its_cost_leaves_the_local_unit_to_set_the_price():
    assert prices(extended(chain(("V", 3, 10.6)))) == approx([10, 10.25, 10.6])


def test_a_line_s_cost_is_spread_evenly_over_the_hours_in_which_it_is_full():
    """1–2 is full in both scenarios, and 2–3 in the second alone, for a quarter of the year."""
    sheets = chain() | {
        "Escenarios": [["Escenario", "Horas"], ["A", 6570], ["B", 2190], ["Sin horas", 0]],
        "Demandas": [["Nudo", "A", "B", "Sin horas"], [2, 150, 100, 200], [3, 50, 100, 200]],
    }
    outcome = extended(sheets)
    assert [prices(outcome, name) for name in "AB"] == [
        approx([10, 10.25, 10.25]),
        approx([10, 10.25, 12.25]),
    ]


def test_a_free_level_stays_nearest_to_the_real_prices():
    """U just meets the demand, so its price may be anything from 10 to 30. The real one is 10."""
    sheets = chain(("V", 1, 30))
    sheets["Grupos"][1][3] = 200
    assert prices(extended(sheets)) == approx([10, 10.25, 10.75])


def test_the_year_s_rates_serve_for_a_month_without_the_peak():
    peak = [0] * 6 + [744] + [0] * 5
    usual = [hours - some for hours, some in zip(MONTH_HOURS, peak, strict=True)]
    sheets = chain() | {"Escenarios": by_months(Normal=usual, Punta=peak)}
    sheets["Escenarios"] = with_column(sheets["Escenarios"], "Factor_demanda", [0.5, 1])
    outcome = extended(sheets)
    assert prices(outcome, "Normal") == approx([10, 10, 10])
    assert outcome.bills(Periodo="Ene") == approx({2: 438_000 / 12, 3: 1_314_000 / 12})


def test_one_month_bears_a_twelfth_of_the_capacity_s_cost():
    assert prices(extended(chain() | {"Escenarios": [["Escenario", "Ene"], ["Base", 730]]})) == approx(
        [10, 10.25, 10.75]
    )


def test_a_derated_line_needs_more_capacity():
    sheets = chain() | {"Capacidad_tramos": [["Tramo", "Base"], ["2-3", 125]]}
    assert prices(extended(sheets)) == approx([10, 10.25, 10.25 + 0.5 * 200 / 125])


def test_a_line_from_july_is_sized_for_its_half_year():
    lines = [(1, 2, 400, 876_000, None), (2, 3, 200, 876_000, "Jul")]
    sheets = costed(lines, [("U", 1, 10), ("V", 3, 50)], {2: 100, 3: 100}, ["En_servicio_desde"])
    outcome = extended(sheets)
    assert prices(outcome, "Base (hasta 30 Jun)") == approx([10, 10, 50])
    assert prices(outcome, "Base (desde 1 Jul)") == approx([10, 10 + 2190 / 4416, 10 + 4380 / 4416])


def test_a_dc_link_is_sized_like_any_line():
    sheets = chain() | {"Escenarios": [["Escenario", "Horas"], ["A", 8000], ["B", 760]]}
    sheets["Tramos"] = with_column(sheets["Tramos"], "Tipo_tramo", [None, "dc"])
    outcome = extended(sheets)
    assert [prices(outcome, name) for name in "AB"] == [approx([10, 10.25, 10.75])] * 2


@pytest.mark.parametrize("limit", ["interface", "payer", "no cost"])
def test_what_the_method_does_not_charge_for_keeps_its_limit(limit):
    sheets = chain(("V", 3, 11))
    if limit == "interface":
        sheets["Cortes_red"] = [["Corte", "Tramos", "FMAX"], ["Sur", "2-3", 60]]
    else:
        sheets["Tramos"][2][3:] = [60, 876_000 * (limit == "payer")]
        sheets["Tramos"] = with_column(sheets["Tramos"], "Pagador", [None, "V" if limit == "payer" else None])
    outcome = extended(sheets)
    assert prices(outcome) == approx([10, 10.25, 11])
    assert 3 not in outcome.bills()


def test_losses_are_left_out_of_both_prices():
    sheets = chain()
    sheets["Tramos"] = with_column(sheets["Tramos"], "R", [0.01, 0.02])
    outcome = extended(sheets, Con_perdidas="si", Descontar_ingreso="no")
    assert [row["Precio"] for row in outcome["Resp_Precios_Extendidos"]] == approx([10, 10, 10])
    assert outcome.bills() == approx({2: 438_000, 3: 1_314_000})


def test_a_neighbour_pays_for_what_it_exchanges():
    sheets = chain(("X", 3, 0, 40)) | {"Zonas": [["Zona", "Externa"], ["M", "si"]]}
    sheets["Nudos"] = with_column(sheets["Nudos"], "Zona", "GGM")
    assert extended(sheets).bills() == approx({2: 1_752_000 * 25 / 70, "M": 1_752_000 * 45 / 70})


def test_with_nobody_worse_off_the_charge_is_socialised():
    """The line costs 0.5 a MWh, which is just the difference between the real prices."""
    sheets = costed([(1, 2, 50, 219_000)], [("U", 1, 10), ("V", 2, 10.5)], {2: 100})
    outcome = extended(sheets, Descontar_ingreso="no", Peso_generacion=0.2)
    assert outcome.bills() == approx({"U": 21_900, "V": 21_900, 2: 175_200})
    assert "nadie paga más ni cobra menos" in outcome.warnings


def test_a_bill_that_shortage_prices_decide_is_warned_of():
    """V earns CENS behind the real line, and 12.25 behind the adapted one."""
    sheets = chain(("V", 3, 5, 20))
    assert extended(sheets).warnings == ""
    sheets["Tramos"][2][3] = 50
    outcome = extended(sheets, Descontar_ingreso="no")
    assert outcome.bills()["V"] == approx(1_752_000, rel=1e-3)
    assert "el 99.99 % del reparto de ingresos_extendidos viene de precios de" in outcome.warnings


def drawn(seed):
    """Lines cheap enough to be built, and scenarios that often tie."""
    sheets, random = random_grid(seed, nodes=6 + seed % 7, scenarios=5, awkward=False), Random(seed)
    for line in sheets["Tramos"][1:]:
        line[6] = line[4] * random.choice([2000, 5000, 40_000])
    sheets["Escenarios"][1:] = [row for row in sheets["Escenarios"][1:] if row[2]]
    return sheets


class Independent:
    """The adapted network by shift factors, with a MW of unserved energy as one more unit at each node."""

    def __init__(self, sheets, unserved_cost):
        lines, units, nodes = sheets["Tramos"][1:], sheets["Grupos"][1:], range(1, len(sheets["Nudos"]))
        incidence = np.array([[(node == i) - (node == j) for node in nodes] for _, i, j, *_ in lines])
        admitted = incidence / np.array([[line[3]] for line in lines])
        self.factors = admitted @ np.linalg.pinv(incidence.T @ admitted)
        scale, self.hours = np.array([row[1:] for row in sheets["Escenarios"][1:]], dtype=float).T
        self.demand = np.outer(
            scale, [sum(row[2] for row in sheets["Cargas"][1:] if row[1] == n) for n in nodes]
        )
        self.sites = np.vstack([[[unit[1] == node for node in nodes] for unit in units], np.eye(len(nodes))])
        self.most = np.hstack([np.tile([unit[3] for unit in units], (len(scale), 1)), self.demand])
        self.costs = np.array([*(unit[2] for unit in units), *[unserved_cost] * len(nodes)])
        self.unit_costs = np.array([line[6] / line[4] for line in lines])

    def solve(self):
        """The injections and the capacities of an optimum, and its cost."""
        cp = pytest.importorskip("cvxpy")
        output, capacity = cp.Variable(self.most.shape, nonneg=True), cp.Variable(len(self.factors))
        injected = output @ self.sites - self.demand
        cost = self.hours @ output @ self.costs + self.unit_costs @ capacity
        limits = [cp.abs(self.factors @ injected[row]) <= capacity for row in range(len(self.hours))]
        problem = cp.Problem(cp.Minimize(cost), [output <= self.most, cp.sum(injected, axis=1) == 0, *limits])
        problem.solve(cp.SCIPY)
        return injected.value, capacity.value, problem.value

    def least_rents(self, optimum, prices=None):
        """The least Σ hours × rent² among the duals that reach the optimum, and give these prices if any."""
        cp = pytest.importorskip("cvxpy")
        shape, weights = (len(self.hours), len(self.factors)), self.hours / self.hours.sum()
        up, down, level = (
            cp.Variable(shape, nonneg=True),
            cp.Variable(shape, nonneg=True),
            cp.Variable((shape[0], 1)),
        )
        price = level @ np.ones((1, self.demand.shape[1])) - (up - down) @ self.factors
        margins = cp.multiply(self.most, cp.pos(price @ self.sites.T - np.tile(self.costs, (shape[0], 1))))
        dual = weights @ (cp.sum(cp.multiply(price, self.demand), axis=1) - cp.sum(margins, axis=1))
        rules = [
            weights @ (up + down) <= self.unit_costs / self.hours.sum(),
            dual >= optimum / self.hours.sum() - 1e-7,
            *([] if prices is None else [cp.abs(price - prices) <= 1e-7]),
        ]
        problem = cp.Problem(cp.Minimize(cp.sum(weights @ (cp.square(up) + cp.square(down)))), rules)
        return problem.solve(cp.CLARABEL)


@pytest.mark.filterwarnings("ignore:Solution may be inaccurate", "ignore::RuntimeWarning:cvxpy")
@pytest.mark.parametrize("seed", range(15))
def test_the_prices_recover_the_adapted_network_s_cost_with_the_least_rents(seed):
    sheets = drawn(seed)
    outcome, other = extended(sheets, CENS=500), Independent(sheets, 500)
    ours = np.array([prices(outcome, row[0]) for row in sheets["Escenarios"][1:]])
    injected, capacity, optimum = other.solve()
    assert capacity.any()
    assert -other.hours @ (ours * injected).sum(axis=1) == approx(other.unit_costs @ capacity, rel=1e-8)
    assert other.least_rents(optimum, ours) == approx(other.least_rents(optimum), rel=1e-3)


@pytest.mark.parametrize("seed", range(20))
def test_row_order_changes_no_price(seed):
    sheets = random_grid(seed, nodes=12, scenarios=5, monthly=seed % 2)
    for number, line in enumerate(sheets["Tramos"][1:]):
        line[6] *= 1e-3 * (number != 3)
    sheets["Tramos"] = with_column(sheets["Tramos"], "Tipo_tramo", [None] * 16 + ["dc"])
    sheets["Capacidad_tramos"] = [["Tramo", "E0", "E1"], ["L2", 0, None], ["L5", 25, 0]]
    sheets["Cortes_red"] = [["Corte", "Tramos", "FMAX", "FMIN"], ["C", "L0; -L1", 30, -30]]
    outcomes = extended(sheets), extended(shuffled(sheets, seed))
    one, other = (
        each.column("Resp_Precios_Extendidos", ("Escenario", "Nudo"), "Precio_extendido") for each in outcomes
    )
    assert one == approx(other, abs=1e-7)
    assert "desempate" not in outcomes[0].warnings


@pytest.mark.slow
def test_a_run_verifies_in_another_order_of_solving(tmp_path):
    sheets = random_grid(6, nodes=30, scenarios=12, awkward=False, monthly=True)
    for line in sheets["Tramos"][1:]:
        line[6] /= 1000
    options = {
        "Metodo": METHOD,
        "Comparar": "shapley, nucleolo",
        "Peso_generacion": 0.3,
        "Descontar_ingreso": "no",
    }
    book = write_book(tmp_path / "red.xlsx", sheets)
    peajes.run(book, parameters=options)
    for name in ("Grupos", "Cargas", "Escenarios"):
        reverse_rows(book, name, 2)
    assert peajes.verify(book, jobs=2) == ()


def test_a_failure_of_the_rule_leaves_optimal_prices_and_a_warning(monkeypatch):
    monkeypatch.setattr(extended_prices, "nearest", lambda *_: None)
    outcome = extended(chain())
    assert prices(outcome) == approx([10, 10.25, 10.75])
    assert "no se pudo aplicar la regla de desempate" in outcome.warnings


def test_it_needs_a_dispatch_and_limits():
    assert errors(mixing(1000), Metodo=METHOD)[0].startswith(f"Flujos!C1: {METHOD} repite el despacho")
    metered = chain() | {"Generaciones": [["Grupo", "Base"], ["U", 200]]}
    assert "el medido no se puede repetir" in errors(metered, Metodo=METHOD, Despacho="medido")[0]
    sheets = chain()
    sheets["Tramos"][2][3] = None
    assert errors(sheets, Metodo=METHOD)[0].startswith(f"Tramos!D3: {METHOD} necesita la columna FMAX")


def test_too_large_a_case_is_refused_before_the_dispatch():
    sheets = random_grid(0, nodes=100, scenarios=500, awkward=False)
    sheets["Grupos"][1][3:5] = [1e6, 1e6]  # which no dispatch could meet
    (message,) = errors(sheets, Metodo=METHOD)
    assert message.startswith("Escenarios!A1: ") and "Con 249 nudos y tramos admite hasta 240" in message
    (message,) = errors(random_grid(0, nodes=2100, scenarios=1), Metodo=METHOD)
    assert message.startswith("Nudos!A1: ") and "hasta 5\u00a0000 nudos y tramos" in message


def test_comparing_everything_leaves_out_a_large_case():
    notices = Notices()
    case = read_case(Inputs(MemorySource(random_grid(0, nodes=100, scenarios=300)), notices))
    assert METHOD not in usable_methods(case, notices)
    assert any(f"no se compara {METHOD}, que optimiza" in notice.message for notice in notices)


def test_the_island_is_small_enough_to_compare_the_slow_methods(tmp_path):
    peajes.new_workbook(tmp_path / "isla.xlsx", "isla")
    with reading(tmp_path / "isla.xlsx", None) as inputs:
        usable = usable_methods(read_case(inputs), inputs.notices)
    assert {"ingresos_extendidos", "ramsey", "shapley", "nucleolo"} <= set(usable)
