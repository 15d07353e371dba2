"""The system that is billed: each external zone replaced by one agent at the far ends of its tie lines."""

from dataclasses import replace
from typing import NamedTuple, Self

import numpy as np

from peajes.model.arrays import Floats, Indices, Mask, sum_by
from peajes.model.case import Case
from peajes.model.parts import AcSolution
from peajes.model.states import States
from peajes.model.stored import by_batches
from peajes.model.subsets import subset, with_exchanges


class WholeSystem(NamedTuple):
    case: Case
    states: States
    billed_user: Indices  # [user] its position among the billed users; an external zone's share one, or -1


class _Ties(NamedTuple):
    lines: Indices
    far_end: Indices
    starts_outside: Mask

    @classmethod
    def of(cls, case: Case) -> Self:
        lines, outside = case.lines, case.is_external
        ties = np.flatnonzero((outside[lines.start] != outside[lines.end]) & ~lines.planned)
        starts_outside = outside[lines.start[ties]]
        return cls(ties, np.where(starts_outside, lines.start[ties], lines.end[ties]), starts_outside)


def billed_case(case: Case, states: States | None = None) -> Case:
    """The billed case, with nodes and lines in their places. Without `states`, the ties carry nothing."""
    if not case.is_external.any():
        return case
    ties, outside = _Ties.of(case), case.is_external
    zones = [case.external_agents[zone] for zone in case.nodes.zone[ties.far_end].tolist()]
    names = [f"{zone} ({case.lines.ids[line]})" for zone, line in zip(zones, ties.lines, strict=True)]
    flows = (
        np.zeros((len(case.scenarios.ids), len(ties.lines)))
        if states is None
        else states.flows[:, ties.lines]
    )
    withdrawn = np.where(ties.starts_outside, -flows, flows)
    kept = np.flatnonzero(~outside[case.units.node])
    own_count = int((kept >= len(case.units.ids) - case.units.own_count).sum())
    given = case.given
    return replace(
        case,
        lines=replace(case.lines, active=case.lines.active & ~case.is_line_external),
        units=replace(subset(case.units, kept), own_count=own_count),
        loads=with_exchanges(
            case.loads, np.flatnonzero(~outside[case.loads.node]), names, zones, ties.far_end, withdrawn
        ),
        given=replace(given, ac=_billed_solution(case, given.ac, ties)) if given and given.ac else given,
    )


def billed_system(case: Case, states: States) -> tuple[Case, States, WholeSystem | None]:
    if not case.is_external.any():
        return case, states, None
    billed, inside, is_billed = (
        billed_case(case, states),
        ~case.is_external[case.users.node],
        ~case.is_line_external,
    )
    ties = _Ties.of(case)
    injected = np.where(ties.starts_outside, 1, -1) * states.flows[:, ties.lines]

    def on_billed_lines(by_line: Floats) -> Floats:
        return by_batches(len(states), len(is_billed), lambda part: by_line[part] * is_billed)

    own = replace(
        states,
        flows=on_billed_lines(states.flows),
        power=by_batches(
            len(states),
            len(billed.users.ids),
            lambda part: np.hstack([states.power[part, inside], injected[part]]),
        ),
        losses=None if states.losses is None else on_billed_lines(states.losses),
    )
    of_zone = np.full(len(case.zones), -1)
    of_zone[case.nodes.zone[ties.far_end]] = inside.sum() + np.arange(len(ties.lines))
    billed_user = np.where(inside, np.cumsum(inside) - 1, of_zone[case.nodes.zone[case.users.node]])
    return billed, own, WholeSystem(case, states, billed_user)


def _billed_solution(case: Case, ac: AcSolution, ties: _Ties) -> AcSolution:
    """The far end of a tie generates the reactive power that enters the tie there."""
    entering = np.nan_to_num(ac.reactive[np.where(ties.starts_outside, 0, 1), ties.lines])
    generated = np.where(
        case.is_external, sum_by(entering, ties.far_end, len(case.nodes.ids)), ac.reactive_generation
    )
    active, reactive = (np.where(case.is_line_external, 0, ends) for ends in (ac.active, ac.reactive))
    return replace(ac, reactive_generation=generated, active=active, reactive=reactive)
