"""beneficiarios: a line is paid for by those who would be worse off without it."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from peajes.arrays import Floats, Indices, Mask, ratio, sum_by
from peajes.case import Case, Side
from peajes.dispatch.market import Market
from peajes.dispatch.optimal import by_total_demand
from peajes.dispatch.optimum import NO_COST
from peajes.dispatch.outages import Outages, Prices
from peajes.notices import Notices, Place
from peajes.text import named
from peajes.tolls.attribution import Attribution
from peajes.tolls.billing import Allocation, Billing, SideCharges
from peajes.tolls.line_sharing import size_shares

_MOST_LINES = 32
_RESOLVES_A_CHUNK = 1000


def require(case: Case, costed: Mask, notices: Notices) -> None:
    if case.given:
        notices.error(
            case.given.origin.place(None, "Flujo"),
            "beneficiarios repite el despacho sin cada tramo, y con flujos dados no hay despacho. "
            "Vacíe Flujos y escriba CVa y GMAX en Grupos, y X en Tramos.",
        )


def allocate(billing: Billing) -> Allocation:
    case, workers, order = billing.case, billing.workers, by_total_demand(billing.case)
    resolved = case.lines.active & billing.line_charges.any(axis=0)
    # A re-solve of a small grid costs about a quarter of a whole scenario.
    workers.expect(int(resolved.sum()) * len(order) * (len(case.nodes.ids) + len(case.lines.ids)) // 4)
    outages = Outages.of(case.network, Market.of(case, order))
    gains = _Gains(
        outages,
        outages.intact(),
        case.users.node,
        case.loads.demand.at(order),
        billing.states.power[order],
        case.scenarios.hours[order],
    )
    branch = np.where(resolved, np.cumsum(case.lines.active) - 1, -1)
    blocks = workers.split(len(branch), min(_MOST_LINES, _RESOLVES_A_CHUNK // len(order)))
    sharing = _Sharing.of(billing)
    shared: list[Allocation] = []
    failed = []
    for lines, (by_side, solved) in zip(
        blocks,
        workers.map(billing.label, gains, (branch[lines] for lines in blocks), len(blocks)),
        strict=True,
    ):
        shared.append({side: sharing.charges(side, lines, by_side[side]) for side in Side})
        failed += [name for name, ok in zip(case.lines.ids[lines], solved, strict=True) if not ok]
    if failed:
        billing.notices.warn(
            Place("Tramos"),
            f"sin {named('el tramo', 'cada uno de los tramos', failed)} hay escenarios que no admiten "
            "despacho. En el método beneficiarios, esos escenarios no cuentan para ese tramo.",
        )
    return {side: SideCharges.of_blocks([block[side] for block in shared]) for side in Side}


@dataclass(frozen=True)
class _Gains:
    outages: Outages
    intact: Prices
    user_node: Indices
    demand: Floats  # [scenario, load]
    power: Floats  # [scenario, user], with every line
    hours: Floats  # [scenario, period]

    def __call__(self, branches: Indices) -> tuple[Mapping[Side, Floats], Mask]:
        """Each side's [line, period, user] gains, and whether every re-solve succeeded. Skips branch -1."""
        gains = {side: np.zeros((len(branches), self.hours.shape[1], len(self.user_node))) for side in Side}
        solved, wanted = np.ones(len(branches), dtype=bool), np.flatnonzero(branches >= 0)
        units = len(self.user_node) - self.demand.shape[1]
        injects = np.hstack([self.power[:, :units] >= 0, self.demand < 0])
        with_line = self._surplus(self.intact.prices)
        for line, found in zip(wanted, self.outages.without_each(branches[wanted].tolist()), strict=True):
            moved = (np.abs(found.prices - self.intact.prices) > NO_COST) & (
                found.feasible & self.intact.feasible
            )[:, None]
            gain = with_line - self._surplus(np.where(moved, found.prices, self.intact.prices))
            gain[gain < NO_COST] = 0
            gains[Side.GENERATION][line] = self.hours.T @ (gain * injects)
            gains[Side.DEMAND][line] = self.hours.T @ (gain * ~injects)
            solved[line] = found.feasible.all()
        return gains, solved

    def _surplus(self, prices: Floats) -> Floats:
        """[scenario, user] per hour. A unit's margin follows from its price alone, whatever the ties."""
        market, units = self.outages.market, len(self.user_node) - self.demand.shape[1]
        at_unit, at_load = np.hsplit(prices[:, self.user_node], [units])
        margin = at_unit - market.cost[:, :units]
        margin[np.abs(margin) < NO_COST] = 0
        return np.hstack(
            [
                margin * np.where(margin > 0, market.upper[:, :units], market.lower[:, :units]),
                -at_load * self.demand,
            ]
        )


@dataclass(frozen=True)
class _Sharing:
    billing: Billing
    borne: Floats  # [period, line]
    by_size: Mapping[Side, Floats]  # [period, user]

    @classmethod
    def of(cls, billing: Billing) -> "_Sharing":
        hours = billing.case.scenarios.hours
        mean = (hours / hours.sum(axis=0)).T
        by_size = {
            side: mean @ size_shares(billing.states, side, billing.energy_shares(side))
            if billing.owed_by(side).any()
            else 0 * billing.energy[side]
            for side in Side
        }
        return cls(billing, np.minimum(mean @ Attribution.of(billing.case)(billing.states.flows), 1), by_size)

    def charges(self, side: Side, lines: slice, gains: Floats) -> SideCharges:
        billing, users = self.billing, self.billing.case.users
        owed = billing.line_charges[:, lines].T * billing.side_share(side)
        total_gain = gains.sum(axis=2)
        claimed = owed * self.borne[:, lines].T * (total_gain > 0)
        # Each is [line, period, user].
        used = gains * ratio(claimed, total_gain)[:, :, None]
        socialised = (owed - claimed)[:, :, None] * self.by_size[side]
        return SideCharges(
            charges=(used + socialised).sum(axis=0),
            socialised=socialised.sum(axis=0),
            socialised_by_line=(owed - claimed).sum(axis=1),
            by_zone=(used + socialised).sum(axis=1).T @ billing.in_zone[lines]
            if billing.in_zone.size
            else None,
            by_line=sparse.csr_array(sum_by(used.sum(axis=1), users.agent, len(users.agents)))
            if billing.by_line
            else None,
        )
