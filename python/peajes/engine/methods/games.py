"""What the two cooperative games share: their limits, their scaling to the charge, and the core."""

from collections.abc import Callable

import numpy as np

from peajes.engine.methods.coalitions import coalition_costs, members, period_groups, players, subset_sums
from peajes.engine.methods.method import Method
from peajes.engine.methods.workings import SideGame, WorkedAllocation
from peajes.engine.tolls.billing import Allocation, Billing, SideCharges
from peajes.engine.tolls.data_checks import need_limits, need_reactances
from peajes.model.arrays import Floats, Indices, Mask, ratio, sum_by
from peajes.model.case import Case
from peajes.model.notices import Notices, Subject
from peajes.model.parts import Side
from peajes.model.text import figure, named

MOST_PLAYERS = 16
# Time goes by coalitions × lines × scenarios, and the players' power flows take as long as some coalitions.
_QUICK_FLOWS, _OVERHEAD = 5e9, 500
# A smaller part of the dearest coalition's cost is rounding.
_NEGLIGIBLE = 1e-9
_SIDE_NAMES = {Side.GENERATION: "la generación", Side.DEMAND: "la demanda"}
# From each coalition's cost to each player's part of the whole.
Solution = Callable[[Floats], Floats]


def game_method(name: str, title: str, solution: Solution) -> Method:
    return Method(
        title,
        lambda billing: _share(billing, name, solution),
        (need_reactances, need_limits, _need_few_players),
        _long_work,
    )


def _need_few_players(case: Case, costed: Mask, method: str, notices: Notices) -> None:
    for side in _paying_sides(case):
        if (count := len(players(case, side))) > MOST_PLAYERS:
            generates = side is Side.GENERATION
            sheet = "Grupos" if generates and len(case.units.ids) > case.units.own_count else "Nudos"
            if not generates and len(case.loads.ids) - case.loads.exchange_count > 2 * case.loads.own_count:
                sheet = "Cargas"
            notices.error(
                Subject(sheet, None, "Agente"),
                f"{method} calcula el coste de todas las coaliciones, y admite hasta {MOST_PLAYERS} agentes "
                f"por lado; {_SIDE_NAMES[side]} tiene {figure(count)}. Agrupe a sus usuarios con la columna "
                f"Agente{', ponga Peso_generacion en 0' * generates} o elija otro método.",
            )


def _long_work(case: Case) -> str:
    scenarios = sum(int(has_hours.sum()) for _, has_hours in period_groups(case))
    coalitions = sum(2 ** len(players(case, side)) for side in _paying_sides(case))
    work = f"evalúa {figure(coalitions)} coaliciones en {figure(len(case.scenarios.ids))} escenarios"
    return work * (scenarios * len(case.lines.ids) * (coalitions + _OVERHEAD) > _QUICK_FLOWS)


def _share(billing: Billing, method: str, solution: Solution) -> Allocation:
    nothing = SideCharges.plain(np.zeros_like(billing.energy[Side.DEMAND]))
    charges, games = dict.fromkeys(Side, nothing), {}
    for side in Side:
        if billing.owed_by(side).any():
            charges[side], games[side] = _play(billing, method, solution, side)
    return WorkedAllocation(charges, games)


def _paying_sides(case: Case) -> list[Side]:
    share = case.settings.generation_share
    return [side for side, part in zip(Side, (share, 1 - share), strict=True) if part]


def _play(billing: Billing, method: str, solution: Solution, side: Side) -> tuple[SideCharges, SideGame]:
    case, owed, energy = billing.case, billing.owed_by(side), billing.energy[side]
    agents = players(case, side)
    costs = coalition_costs(billing, side, agents) if len(agents) else np.zeros((len(owed), 1))
    is_played = (costs[:, -1] > _NEGLIGIBLE * costs.max(axis=1)) & (owed != 0)
    costs *= ratio(owed * is_played, costs[:, -1])[:, None]
    by_agent = sum_by(energy, case.users.agent, len(case.users.agents))
    paid = np.zeros_like(by_agent)
    for period in np.flatnonzero(is_played):
        paid[period, agents] = solution(costs[period])
    # An agent with no energy has no flow, so all that it could be given is rounding.
    paid = billing.pro_rata(side, owed * is_played, paid * (by_agent > 0))
    socialised = billing.pro_rata(side, owed * ~is_played, energy)
    charges = ratio(paid, by_agent)[:, case.users.agent] * energy + socialised

    excess = subset_sums(paid[:, agents].T).T - costs
    in_core = excess.max(axis=1) <= _NEGLIGIBLE * costs.max(axis=1)
    if not in_core.all():
        _report_objection(billing, method, side, agents, costs, excess * ~in_core[:, None])
    elif is_played.any():
        billing.notices.note(
            case.choice_of(method),
            f"con {method}, el reparto de {_SIDE_NAMES[side]} está en el núcleo: ningún agente ni grupo de "
            "agentes paga más de lo que costaría por separado.",
        )
    costs[~is_played] = np.nan
    single = 2 ** np.arange(len(agents))
    game = SideGame(agents, costs[:, single], costs[:, -1:] - costs[:, -1 - single], in_core)
    return SideCharges(charges, socialised), game


def _report_objection(
    billing: Billing, method: str, side: Side, agents: Indices, costs: Floats, excess: Floats
) -> None:
    """Name the coalition that is most overcharged in a period. Of equals, the first has no idle member."""
    case = billing.case
    period, coalition = np.argwhere(excess >= excess.max() * (1 - 1e-6))[0]
    names = [case.users.agents[agent] for agent in agents[members(len(agents))[coalition]]]
    when = "" if case.scenarios.is_annual else f"en {case.scenarios.period_names[period]}, "
    cost, plural = costs[period, coalition], "n" * (len(names) > 1)
    (billing.notices.warn if case.settings.method == method else billing.notices.note)(
        case.choice_of(method),
        f"con {method}, el reparto de {_SIDE_NAMES[side]} no está en el núcleo: {when}"
        f"{named('el agente', 'los agentes', names, MOST_PLAYERS)} paga{plural} "
        f"{case.settings.money(cost + excess[period, coalition])}, y por separado costaría{plural} "
        f"{case.settings.money(cost)}. El método nucleolo siempre está en el núcleo.",
    )
