"""The fast engine against the general one, and the check that stands between them and a bill."""

from random import Random

import pytest
from pytest import approx

from peajes.engine.dispatch.fast.linear import LinearEngine
from peajes.engine.dispatch.fast.lossy import LossyEngine
from peajes.engine.dispatch.general import GeneralEngine
from peajes.engine.workers import Workers
from tests.support.books import errors, solve
from tests.support.cases import grid, triangle, with_column
from tests.support.engines import by_general_engine, differences, general_engine_only
from tests.support.random_grids import featured_grid, lossy_grid, shuffled, tied_grid

OPTIONS = {"CENS": 500, "Peso_generacion": 0.4, "Comparar": "sello_correos"}


@pytest.fixture(scope="module")
def two_jobs():
    with Workers(2) as workers:
        yield workers


def assert_all_agree(sheets, seed, two_jobs, **options):
    fast = solve(sheets, **options)
    with general_engine_only():
        general = solve(shuffled(sheets, seed), **options)
    assert (by_general_engine(fast), by_general_engine(general)) == (0, len(fast.results.states))
    assert "desempate" not in fast.warnings + general.warnings
    assert differences(fast, general) == []
    assert differences(fast, solve(shuffled(sheets, seed + 1), two_jobs, **options)) == []


@pytest.mark.parametrize("losses", ["no", "si"])
@pytest.mark.parametrize("seed", range(40))
def test_they_agree_with_every_feature_in_any_order_and_with_two_jobs(seed, losses, two_jobs):
    assert_all_agree(featured_grid(seed, losses == "si"), seed, two_jobs, Con_perdidas=losses, **OPTIONS)


@pytest.mark.parametrize("losses", ["no", "si"])
@pytest.mark.parametrize("seed", range(6))
def test_they_agree_over_many_like_scenarios(seed, losses, two_jobs):
    """These share prices and faces, and fill more than one batch."""
    sheets, random = featured_grid(seed, losses == "si", scenarios=300), Random(seed)
    for row in sheets["Escenarios"][1:]:
        row[1], row[2] = round(random.uniform(0.4, 1.6), 1 + seed % 3), 29
    for name in ("Capacidad_tramos", "Disponibilidad", "Demandas", "Costes")[: 1 + seed % 4]:
        sheets.pop(name, None)
    assert_all_agree(sheets, seed, two_jobs, Con_perdidas=losses, **OPTIONS)


@pytest.mark.parametrize("seed", range(3))
def test_they_agree_where_the_tie_rule_decides_a_meshed_grid(seed, two_jobs):
    assert_all_agree(tied_grid(seed, nodes=120, units=90), seed, two_jobs)


@pytest.mark.parametrize("seed", [*range(8), 258, 298, 671, 673])
def test_they_agree_where_negative_prices_make_losses_a_gain(seed, two_jobs):
    """The last four have several local optima."""
    sheets = lossy_grid(seed, nodes=6 + seed % 20, scenarios=6, costs=(-30, 40))
    assert_all_agree(sheets, seed, two_jobs, Con_perdidas="si", **OPTIONS)


@pytest.mark.parametrize("seed", range(4))
def test_they_agree_on_the_prices_without_each_line(seed):
    sheets, options = featured_grid(seed, scenarios=4), OPTIONS | {"Metodo": "beneficiarios"}
    with general_engine_only():
        general = solve(sheets, **options)
    assert differences(solve(sheets, **options), general) == []


def test_a_link_with_room_does_not_hide_loose_prices(engine):
    """HiGHS stops in the middle of an edge here, and the free water is exactly used up.

    So any price from 0 to 35 is optimal, and the dearest unit in use that reaches these nodes costs 35.
    """
    states = solve(featured_grid(113), CENS=500).results.states
    assert (states.power[0, :3], states.prices[0, :6]) == (approx([70, 100, 0]), approx([35] * 6))


def three_scenarios():
    rows = [["Escenario", "Factor_demanda", "Horas"], ["A", 0.9, 1], ["B", 0.95, 1], ["C", 1, 1]]
    sheets = triangle(1000) | {"Escenarios": rows}
    return sheets | {"Tramos": with_column(sheets["Tramos"], "R", [0.001] * 3)}


def dearer(problems, optima):
    """Feasible, but with a MW moved from A to B."""
    optima.decided[-1, :2] += [-1, 1]
    optima.state[-1] = problems.sensitivities.state_of(optima.decided, problems.right_side)[-1]


def overloading(problems, optima):
    """The optimum with no limit, at its own prices."""
    optima.decided[-1, :2], optima.duals[-1], optima.prices[-1] = [150, 0], 0, 10
    optima.duals[-1, problems.sensitivities.balances] = 10
    optima.state[-1] = problems.sensitivities.state_of(optima.decided, problems.right_side)[-1]


def unbalanced(_, optima):
    optima.decided[-1, 0] += 0.01


def other_flows(_, optima):
    optima.state[-1, :3] += [0.01, -0.01, 0.01]


def prices_that_no_network_gives(problems, optima):
    optima.duals[-1, problems.sensitivities.balances[2]] = optima.prices[-1, 2] = 51


def a_price_that_a_unit_would_refuse(_, optima):
    optima.prices[-1, 1] += 0.01


def not_a_number(_, optima):
    optima.state[-1, 0] = float("nan")


def spoil(monkeypatch, engine, mistake):
    honest = engine.solve

    def solve(self, problems):
        optima = honest(self, problems)
        mistake(problems, optima)
        return optima

    monkeypatch.setattr(engine, "solve", solve)


MISTAKES = [
    dearer,
    overloading,
    unbalanced,
    other_flows,
    prices_that_no_network_gives,
    a_price_that_a_unit_would_refuse,
    not_a_number,
]


@pytest.mark.parametrize("mistake", MISTAKES)
def test_a_wrong_answer_goes_to_the_general_engine(monkeypatch, mistake):
    spoil(monkeypatch, LinearEngine, mistake)
    outcome = solve(three_scenarios())
    assert "resolvió 1 de los 3 escenarios" in "".join(map(str, outcome.notices))
    assert outcome.results.states.power[2, :2] == approx([90, 60])
    assert outcome.results.states.prices[2] == approx([10, 30, 50])


@pytest.mark.parametrize("mistake", MISTAKES)
def test_a_wrong_answer_with_losses_does_too(monkeypatch, mistake):
    right = solve(three_scenarios(), Con_perdidas="si")
    spoil(monkeypatch, LossyEngine, mistake)
    outcome = solve(three_scenarios(), Con_perdidas="si")
    assert (by_general_engine(outcome), differences(outcome, right)) == (1, [])


@pytest.mark.parametrize("mistake", MISTAKES)
def test_a_wrong_answer_of_both_is_never_billed(monkeypatch, mistake):
    spoil(monkeypatch, LinearEngine, mistake)
    spoil(monkeypatch, GeneralEngine, mistake)
    (message,) = errors(three_scenarios())
    assert "«C», no se encuentra un despacho" in message


def test_a_grid_with_too_many_full_lines_goes_to_the_general_engine(monkeypatch):
    sheets = tied_grid(0, nodes=120, units=90)
    fast = solve(sheets)
    for name in ("_MOST_ENTRIES", "_FEW_ENTRIES"):
        monkeypatch.setattr(f"peajes.engine.dispatch.fast.reduced.{name}", 1)
    given_up = solve(sheets)
    assert by_general_engine(given_up) > 0
    assert differences(fast, given_up) == []


@pytest.mark.parametrize("losses", ["no", "si"])
@pytest.mark.parametrize("cost", [0, 10])
def test_units_with_no_limit_and_hours_with_no_demand(cost, losses, engine):
    """The two units are alike but for a GMAX that means none, so they share equally."""
    units = [("A", 1, cost, 1e30), ("B", 1, cost, 1e25), ("C", 2, 99, 1e30)]
    sheets = grid([(1, 2, 0.1, 0.02)], units, {2: 100}, ("i", "j", "X", "R"))
    sheets["Escenarios"] = [["Escenario", "Factor_demanda", "Horas"], ["Nada", 0, 1], ["Todo", 1, 1]]
    half = 51.0205 if losses == "si" else 50
    power = solve(sheets, Con_perdidas=losses).results.states.power[:, :3]
    assert power.tolist() == [[0, 0, 0], approx([half, half, 0], abs=5e-5)]
