"""Figures that the solvers cannot take are refused, never passed off as an optimum."""

import subprocess
import sys

import numpy as np
import pytest
from pytest import approx

from peajes.engine.solvers import active_set
from peajes.engine.solvers.highs import minimise
from peajes.engine.solvers.problem import Bounds
from tests.support.books import errors, python_environment, solve, write_book
from tests.support.cases import grid, triangle


@pytest.mark.parametrize(
    ("sheet", "row", "column", "value", "cell"),
    [
        ("Nudos", 3, 1, 1e30, "Nudos!B4"),
        ("Nudos", 3, 1, -1e18, "Nudos!B4"),
        ("Grupos", 1, 2, 1e30, "Grupos!C2"),
        ("Grupos", 1, 3, -1e30, "Grupos!D2"),
        ("Tramos", 1, 2, 1e30, "Tramos!C2"),
        ("Tramos", 1, 2, 1e16, "Tramos!C2"),
        ("Tramos", 1, 4, 1e300, "Tramos!E2"),
    ],
)
def test_an_outsized_figure_is_named(sheet, row, column, value, cell):
    sheets = triangle(1000)
    sheets[sheet][row][column] = value
    assert errors(sheets)[0].startswith(f"{cell}: ")


def test_one_outsized_scenario_does_not_take_the_solution_of_another():
    sheets = triangle() | {
        "Escenarios": [["Escenario", "Factor_demanda", "Horas"], ["A", 1, 1], ["B", 1e19, 1]]
    }
    (message,) = errors(sheets)
    assert "«B», la demanda de «3» vale 1.5e+21" in message
    sheets["Escenarios"][2][1] = 1
    assert errors(sheets | {"Demandas": [["Nudo", "A", "B"], [3, 150, 1e30]]})[0].startswith("Demandas!C2: ")


def test_a_huge_limit_is_no_limit():
    sheets = grid(
        [(1, 2, 0.1, 1e30)], [("A", 1, 10, 1e30), ("B", 2, 10, 1e30)], {2: 100}, ("i", "j", "X", "FMAX")
    )
    assert solve(sheets).results.states.power[0] == approx([50, 50, -100])


def test_a_small_programme_that_highs_refuses_has_no_solution():
    box = Bounds(np.zeros(1), np.ones(1))
    assert minimise(np.ones(1), box, np.ones((1, 1)), Bounds(np.full(1, 1e30), np.full(1, 1e30))) is None


def test_a_quadratic_programme_is_solved_with_the_curvature_that_it_is_given():
    # With x = y, −x + 0.001·x²/2 is least at 1,000. Another 1e-7 on each would give 999.8.
    box, equal = Bounds(np.zeros(2), np.full(2, 1e5)), Bounds(np.zeros(1), np.zeros(1))
    found = minimise(np.array([-1.0, 0]), box, np.array([[1.0, -1]]), equal, np.array([1e-3, 0]))
    assert found.values == approx([1000, 1000], rel=1e-10)


def test_a_violated_constraint_is_not_taken_for_the_tie_rule_s_answer(monkeypatch):
    monkeypatch.setattr(
        active_set.daqp, "solve", lambda _, cost, *rest, **options: (0 * cost, 0, 4, {"lam": np.zeros(9)})
    )
    # An even split would send 50 MW, so the limit calls for the solver.
    columns = ("i", "j", "X", "FMAX")
    outcome = solve(grid([(1, 2, 0.1, 20)], [("A", 1, 0, 100), ("B", 2, 0, 300)], {2: 200}, columns))
    assert "no se pudo aplicar la regla de desempate" in outcome.warnings
    assert outcome.results.states.power[0, :2].sum() == approx(200)


@pytest.mark.parametrize("call", ["peajes.calculate(book)", "peajes.cli.main(['check', book])"])
@pytest.mark.slow
def test_pyomo_and_scipy_are_left_whole_for_the_caller(tmp_path, call):
    script = (
        f"import sys, peajes.cli; book = sys.argv[1]; {call};"
        "from pyomo.common.dependencies.scipy.stats import norm;"
        "from pyomo.common.dependencies.scipy.integrate import quad;"
        "from pyomo.common.dependencies.scipy.spatial import ConvexHull;"
        "import scipy.stats; assert norm is scipy.stats.norm; print(norm.cdf(0))"
    )
    line = [sys.executable, "-c", script, write_book(tmp_path / "caso.xlsx", triangle())]
    assert subprocess.check_output(line, env=python_environment(), text=True).split()[-1] == "0.5"
