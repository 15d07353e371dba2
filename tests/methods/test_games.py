"""The Shapley value and the nucleolus, against their definitions on a game that is worked out apart."""

from itertools import combinations, permutations
from random import Random

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import linprog

from peajes.engine.methods.comparable import usable_methods
from peajes.engine.methods.nucleolus import nucleolus
from peajes.model.notices import Notices
from peajes.workbook.cells.sources import MemorySource
from peajes.workbook.reading.case_reader import read_case
from peajes.workbook.reading.inputs import Inputs
from tests.support.books import errors, solve
from tests.support.cases import mixing, with_column
from tests.support.options import GAMES
from tests.support.random_grids import random_grid
from tests.support.tariffs import by_months, costed


def airport(*megawatts, names="abc"):
    """One line feeds them all, each alone in its own scenario."""
    return costed([(1, 2, 200, 1000)], [("U", 1, 10)], {}) | {
        "Cargas": [["Carga", "Nudo", "Demanda"], *([name, 2, 0] for name in names)],
        "Escenarios": [["Escenario", "Horas"], *([f"E{name}", 8760 / len(names)] for name in names)],
        "Demandas": [
            ["Carga", *(f"E{name}" for name in names)],
            *(
                [name, *(mw * (name == other) for other in names)]
                for name, mw in zip(names, megawatts, strict=True)
            ),
        ],
    }


def told(outcome):
    return "\n".join(map(str, outcome.notices))


@pytest.mark.parametrize(("method", "shares"), [("shapley", [650, 250, 100]), ("nucleolo", [625, 225, 150])])
def test_three_consumers_on_one_line(method, shares):
    outcome = solve(airport(100, 60, 30), Metodo=method)
    assert outcome.bills() == approx(dict(zip("abc", shares, strict=True)))
    assert f"con {method}, el reparto de la demanda está en el núcleo" in told(outcome)
    rows = outcome["Resp_Juegos"]
    assert [[row[name] for row in rows] for name in ("Coste_solo", "Coste_incremental", "En_nucleo")] == [
        approx([1000, 600, 300]),
        approx([400, 0, 0]),
        ["sí"] * 3,
    ]


def test_sixteen_agents_match_the_closed_forms_of_the_airport_game():
    """Littlechild and Owen's Shapley value, and Littlechild's nucleolus."""
    names, sizes = "abcdefghijklmnop", sorted(Random(0).sample(range(1, 200), 16))
    outcome = solve(airport(*sizes, names=names), Metodo="shapley", Comparar="nucleolo")
    shapley, paid = np.cumsum(np.diff([0, *sizes]) / np.arange(16, 0, -1)), []
    for player in range(15):
        paid.append(min((sizes[last] - sum(paid)) / (last - player + 2) for last in range(player, 15)))
    for method, expected in (("shapley", shapley), ("nucleolo", [*paid, sizes[-1] - sum(paid)])):
        assert [outcome.bills(method)[name] for name in names] == approx(
            np.array(expected) * 1000 / sizes[-1]
        )


def test_each_month_is_a_game_of_its_own_scenarios():
    sheets = airport(100, 60, 30)
    sheets["Escenarios"] = by_months(Ea=[9] + [0] * 11, Eb=[9] * 12, Ec=[9] * 12)
    outcome = solve(sheets, Metodo="shapley")
    assert outcome.bills(Periodo="Ene") == approx({"a": 650 / 12, "b": 250 / 12, "c": 100 / 12})
    assert outcome.bills(Periodo="Feb") == approx({"b": 750 / 12, "c": 250 / 12})


def test_a_line_counts_only_while_it_exists():
    sheets = costed(
        [(1, 2, 100, 1200, None), (1, 3, 100, 1200, None), (1, 3, 100, 3600, "Jul")],
        [("U", 1, 10)],
        {2: 50, 3: 50},
        ["En_servicio_desde"],
    )
    outcome = solve(sheets, Metodo="nucleolo")
    assert outcome.bills(Periodo="Jun") == approx({2: 100, 3: 100})
    # 2 costs 12 × 50, and 3 costs 12 × 25 + 36 × 25.
    assert outcome.bills(Periodo="Jul") == approx({2: 500 / 3, 3: 1000 / 3})


def drawn(seed):
    sheets = random_grid(seed, nodes=7, awkward=False)
    for number, row in enumerate(sheets["Cargas"][1:]):
        row[3] = f"Dem{number % 5}"
    random, scenarios = Random(seed), [row[0] for row in sheets["Escenarios"][1:]]
    sheets["Demandas"] = [
        ["Carga", *scenarios],
        *([row[0], *(random.randint(1, 40) for _ in scenarios)] for row in sheets["Cargas"][1:]),
    ]
    return sheets


def independent_game(sheets, outcome, side):
    """{coalition: cost}, from the Laplacian's pseudo-inverse, scaled to half of the annuities."""
    lines, count = sheets["Tramos"][1:], len(sheets["Nudos"]) - 1
    incidence = np.array(
        [[(node == i) - (node == j) for node in range(1, count + 1)] for _, i, j, *_ in lines]
    )
    admitted = incidence / np.array([[line[3]] for line in lines])
    factors = admitted @ np.linalg.pinv(incidence.T @ admitted)
    users = [(row[1], row[-1]) for name in ("Grupos", "Cargas") for row in sheets[name][1:]]
    sign, flows = 1 if side == "generacion" else -1, []
    for scenario, power in zip(sheets["Escenarios"][1:], outcome.results.states.power, strict=True):
        own, other = np.maximum(sign * power, 0), np.maximum(-sign * power, 0)
        at_users = factors[:, [node - 1 for node, _ in users]]
        # A user trades with the whole other side, pro rata.
        caused = sign * own * (at_users - (at_users @ other / other.sum())[:, None])
        flows += [caused] * bool(scenario[2])
    agents = sorted({agent for _, agent in users if agent.startswith("Gen" if sign > 0 else "Dem")})
    unit_costs = np.array([line[6] / line[4] for line in lines])
    costs = {
        frozenset(group): unit_costs
        @ np.abs(np.array(flows) @ [agent in group for _, agent in users]).max(axis=0)
        for size in range(len(agents) + 1)
        for group in combinations(agents, size)
    }
    scale = sum(line[6] for line in lines) / 2 / costs[frozenset(agents)]
    return agents, {group: cost * scale for group, cost in costs.items()}


def played(seed, method):
    sheets = drawn(seed)
    outcome = solve(sheets, Metodo=method, Peso_generacion=0.5, Descontar_ingreso="no")
    for side in ("generacion", "demanda"):
        agents, costs = independent_game(sheets, outcome, side)
        paid = {agent: outcome.bills(Lado=side).get(agent, 0) for agent in agents}
        verdicts = {row["En_nucleo"] for row in outcome["Resp_Juegos"] if row["Lado"] == side}
        in_core = all(sum(map(paid.get, group)) <= cost + 1 for group, cost in costs.items())
        assert verdicts == {"sí" if in_core else "no"}
        yield paid, costs, in_core


def meets_kohlberg_s_criterion(paid, costs, tolerance):
    """For every level, the coalitions that save no more than it are balanced: only so for the nucleolus."""
    groups = [group for group in costs if 0 < len(group) < len(paid)]
    savings = np.array([costs[group] - sum(map(paid.get, group)) for group in groups])
    belongs = np.array([[player in group for group in groups] for player in paid], dtype=float)
    for level in np.sort(savings):
        held = belongs[:, savings <= level + tolerance]
        # Weights of at least 1 that cover every player equally.
        cover = np.column_stack([held, -np.ones(len(paid))])
        if not linprog(
            np.zeros(cover.shape[1]), A_eq=cover, b_eq=np.zeros(len(paid)), bounds=(1, None)
        ).success:
            return False
        if np.linalg.matrix_rank(held) == len(paid):
            break
    return True


@pytest.mark.parametrize("seed", range(12))
def test_the_shapley_value_is_the_mean_over_all_orderings(seed):
    for paid, costs, _ in played(seed, "shapley"):
        orders, expected = list(permutations(paid)), dict.fromkeys(paid, 0)
        for order in orders:
            for place, agent in enumerate(order):
                added = costs[frozenset(order[: place + 1])] - costs[frozenset(order[:place])]
                expected[agent] += added / len(orders)
        assert paid == approx(expected, abs=0.01)


@pytest.mark.parametrize("seed", range(12))
def test_the_nucleolus_meets_kohlberg_s_criterion_and_is_in_the_core(seed):
    for paid, costs, in_core in played(seed, "nucleolo"):
        assert in_core and meets_kohlberg_s_criterion(paid, costs, tolerance=0.01)
        first, second, *_ = paid
        moved = paid | {first: paid[first] + 1000, second: paid[second] - 1000}
        assert not meets_kohlberg_s_criterion(moved, costs, tolerance=0.01)


@pytest.mark.parametrize("seed", range(25))
def test_the_nucleolus_of_games_full_of_ties(seed):
    count = 3 + seed % 7
    flows = np.random.default_rng(seed).integers(-1, 4, (3, 4, count))
    groups = [frozenset(player for player in range(count) if bits >> player & 1) for bits in range(2**count)]
    costs = {group: np.abs(flows[:, :, list(group)].sum(axis=2)).max(axis=0).sum() for group in groups}
    paid = nucleolus(np.array(list(costs.values()), dtype=float))
    assert paid.sum() == approx(costs[groups[-1]])
    assert meets_kohlberg_s_criterion(dict(enumerate(paid)), costs, tolerance=1e-8)


def test_a_shapley_value_outside_the_core_names_who_would_leave():
    """a, b, and either with c cost 60, as c does. But a with b costs 120, as all three do: 50, 50 and 20."""
    sheets = airport(0, 0, 0)
    sheets["Demandas"][1:] = [["a", 60, 0, 0], ["b", 60, 0, 0], ["c", 0, 60, 0]]
    sheets["Tramos"][1][4] = 1200
    outcome = solve(sheets, Metodo="shapley", Comparar="nucleolo")
    assert outcome.bills() == approx({"a": 500, "b": 500, "c": 200})
    assert (
        "no está en el núcleo: los agentes a y c pagan 700, y por separado costarían 600." in outcome.warnings
    )
    assert outcome.bills("nucleolo") == approx({"a": 600, "b": 600})


@pytest.mark.parametrize("method", GAMES)
def test_a_side_with_no_flow_is_socialised(method):
    sheets = costed([(1, 2, 100, 1000)], [("U", 1, 10, 30), ("V", 2, 10, 10)], {1: 30, 2: 10})
    outcome = solve(sheets, Metodo=method)
    assert outcome.column("Resp_Peajes", "Agente", "Socializado", Metodo=method, Lado="demanda") == approx(
        {1: 750, 2: 250}
    )


@pytest.mark.parametrize("method", GAMES)
def test_given_flows_serve_if_the_lines_have_reactances(method):
    sheets = mixing(250)
    sheets["Tramos"] = with_column(with_column(sheets["Tramos"], "X", [0.1] * 4), "FMAX", [100] * 4)
    assert solve(sheets, Metodo=method).bills() == approx({4: 100, 5: 900})


@pytest.mark.parametrize("method", GAMES)
def test_metered_losses_are_shared_by_the_consumers_flows(method):
    """The 10 MW left over are drawn pro rata, so the lines carry 66 and 44."""
    sheets = costed([(1, 2, 100, 500), (1, 3, 100, 500)], [("U", 1, 10)], {2: 60, 3: 40})
    sheets["Generaciones"] = [["Grupo", "Base"], ["U", 110]]
    # Each line's extra 6 and 4 MW go 60 % to node 2: it has 63.6 on its own line, and 2.4 on the other.
    assert solve(sheets, Metodo=method, Despacho="medido").bills() == approx({2: 600, 3: 400})


@pytest.mark.parametrize(("netting", "alone"), [("no", [1400, 400]), ("si", [1000, 0])])
def test_netting_takes_a_self_supplied_node_out_of_the_game(netting, alone):
    """Without it, node 2 draws 24 MW from V and node 3 as many from U: alone they take 84 and 24 of 60."""
    sheets = costed([(1, 2, 100, 500), (1, 3, 100, 500)], [("U", 1, 10), ("V", 3, 0, 40)], {2: 60, 3: 40})
    outcome = solve(sheets, Metodo="shapley", Neteo=netting)
    assert [row["Coste_solo"] for row in outcome["Resp_Juegos"]] == approx(alone)


@pytest.mark.parametrize("method", GAMES)
def test_too_many_agents_are_refused_before_the_dispatch(method):
    sheets = airport(*range(1, 18), names="abcdefghijklmnopq")
    sheets["Grupos"] = with_column(sheets["Grupos"], "GMIN", [900])  # which no dispatch could meet
    (message,) = errors(sheets, Metodo=method)
    assert message.startswith(f"Cargas!A1: {method} calcula") and "la demanda tiene 17. Agrupe" in message


def test_only_the_sides_that_pay_are_counted():
    sheets = airport(100, 60, 30)
    sheets["Grupos"] += [[f"G{unit}", 1, 20, 5] for unit in range(16)]
    assert solve(sheets, Metodo="shapley").bills()["a"] == approx(650)
    assert "ponga Peso_generacion en 0" in errors(sheets, Metodo="shapley", Peso_generacion=0.1)[0]


def test_comparing_everything_leaves_out_what_would_take_minutes():
    sheets = random_grid(0, nodes=100, scenarios=900, awkward=False)
    for number, row in enumerate(sheets["Cargas"][1:]):
        row[3] = f"Dem{number % 16}"
    notices = Notices()
    usable = usable_methods(read_case(Inputs(MemorySource(sheets), notices)), notices)
    assert "mw_km" in usable
    for method in (*GAMES, "beneficiarios"):
        (note,) = (notice.message for notice in notices if f"no se compara {method}," in notice.message)
        assert method not in usable and note.endswith("minutos. Para incluirlo, escríbalo en Comparar.")
