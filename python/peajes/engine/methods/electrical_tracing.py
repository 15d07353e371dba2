"""seguimiento_electrico: generators share each line by the moduli of their complex currents in it.

The method says nothing of loads, so demand's part goes by average participations.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from peajes.engine.methods import average_participations
from peajes.engine.methods.method import Method
from peajes.engine.tolls.billing import Allocation, Billing
from peajes.engine.tolls.data_checks import need_column, refuse_links
from peajes.engine.tolls.line_sharing import share_lines
from peajes.engine.tolls.line_use import Measure
from peajes.engine.tracing.currents import Currents
from peajes.engine.tracing.pairs import Pairs
from peajes.model.arrays import Floats, Indices, Mask
from peajes.model.case import Case
from peajes.model.graphs import membership
from peajes.model.notices import Notices, Subject
from peajes.model.parts import AcSolution, Side
from peajes.model.states import States
from peajes.model.text import figure

# No line loses this part of its apparent power; P_j with the wrong sign makes it seem to.
_ABSURD_LOSS = 0.5
_NOTICEABLE_MW = 0.01


def _need_solution(case: Case, costed: Mask, who: str, notices: Notices) -> None:
    require_solution(case, who, notices)


def require_solution(case: Case, who: str, notices: Notices) -> None:
    if case.given is None or case.given.ac is None:
        notices.error(
            Subject("Flujos", None, "Flujo") if case.given else Subject("Flujos"),
            f"{who} necesita un flujo de cargas en corriente alterna. Escriba Flujo, Q_i, P_j y Q_j en "
            "Flujos, y V_pu, Angulo y Q_generacion en Nudos.",
        )
        return
    if len(case.scenarios.ids) > 1:
        notices.error(
            case.scenarios.subject(1, "Escenario"),
            f"{who} admite un solo escenario, porque Nudos guarda una sola solución en corriente alterna. "
            "Deje un escenario, o use un libro para cada uno.",
        )
        return
    refuse_links(case, f"{who} sigue corrientes alternas, y un enlace dc no las lleva", notices)
    ac = case.given.ac
    generating = np.zeros(len(case.nodes.ids), dtype=bool)
    generating[case.units.node[case.units.metered.at(slice(None))[0] > 0]] = True
    of_nodes = {
        "V_pu": np.isnan(ac.voltage),
        "Angulo": np.isnan(ac.angle),
        "Q_generacion": np.isnan(ac.reactive_generation) & generating,
    }
    of_lines = {column: ac.blank[column] & case.lines.active for column in ac.blank}
    for table, ids, needs in (
        ("Nudos", case.nodes.ids, of_nodes),
        ("Flujos", case.lines.ids, of_lines),
    ):
        for column, missing in needs.items():
            need_column(table, ids, missing, column, who, notices, ", aunque valga 0")
    _check_signs(case, ac, notices)


def _check_signs(case: Case, ac: AcSolution, notices: Notices) -> None:
    lost, apparent = np.abs(ac.active.sum(axis=0)), np.hypot(ac.active, ac.reactive).max(axis=0)
    for line in np.flatnonzero(lost > np.maximum(_ABSURD_LOSS * apparent, _NOTICEABLE_MW)).tolist():
        notices.error(
            Subject("Flujos", case.lines.ids[line], "P_j"),
            f"Flujo y P_j difieren como si el tramo «{case.lines.ids[line]}» perdiera "
            f"{figure(lost[line])} MW. "
            "P_j y Q_j son lo que entra al tramo por j: escríbalos negativos si salen.",
        )


@dataclass(frozen=True)
class _FixedUse:
    """The `LineUse` of the one scenario."""

    shares: sparse.csr_array  # [line, user]

    def __call__(self, states: States, side: Side) -> "_FixedUse":
        return self

    def charge(self, cost: Floats) -> Floats:
        return np.asarray(self.shares.T @ cost[0])[None]

    def covered(self) -> Floats:
        return np.asarray(self.shares.sum(axis=1))[None]

    def by_line(self, cost: Floats, group: Indices, group_count: int) -> sparse.csr_array:
        members = membership(group, group_count)
        return sparse.csr_array(sparse.diags_array(cost[0]) @ self.shares @ members)

    def of_pairs(self, pairs: Pairs, flows: Floats) -> tuple[Floats, Floats]:
        shares = self.shares @ membership(pairs.of_user, pairs.group_count)
        return pairs.parts_of(flows, shares[pairs.line, pairs.group][None])


def measure(billing: Billing, side: Side) -> Measure:
    case, by_megawatts = billing.case, average_participations.measure(billing)
    amounts = by_megawatts.amounts
    if (
        side is Side.DEMAND
        or not billing.side_share(side)
        or (amounts.looped is not None and amounts.looped.any())
    ):
        return by_megawatts
    currents = Currents(case, billing.states)
    users = sparse.diags_array(currents.user_part) @ membership(case.users.node, len(case.nodes.ids))
    return Measure.of(billing, amounts, _FixedUse(sparse.csr_array(currents.line_shares @ users.T)))


def allocate(billing: Billing) -> Allocation:
    if not billing.side_share(Side.GENERATION):
        billing.notices.warn(
            Subject.parameter("Peso_generacion"),
            "seguimiento_electrico solo cambia el reparto entre generadores, y no pagan nada: coincide con "
            "participaciones_medias. Suba Peso_generacion.",
        )
    return {side: share_lines(billing, measure(billing, side), [side])[side] for side in Side}


METHOD = Method(
    "Seguimiento eléctrico",
    allocate,
    (_need_solution,),
    measure=measure,
    options=average_participations.OPTIONS,
    is_sparse=True,
    needs_whole_network=True,
    needs_ac_solution=True,
)
