"""beneficiarios: a line is paid for by those who would be worse off without it, on either side."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import sparse

from peajes.engine.dispatch.market import Market
from peajes.engine.dispatch.optimal import by_net_demand
from peajes.engine.dispatch.optimum import NO_COST
from peajes.engine.dispatch.outages import Outages, Prices
from peajes.engine.external import WholeSystem
from peajes.engine.methods.method import Method
from peajes.engine.tolls.attribution import Attribution
from peajes.engine.tolls.billing import Allocation, Billing, SideCharges
from peajes.engine.tolls.charged_hours import charged_presence, existing_hours
from peajes.engine.tolls.data_checks import need_dispatch
from peajes.engine.tolls.line_sharing import size_shares
from peajes.engine.tolls.ownership import Payees
from peajes.model.arrays import Floats, Indices, Mask, batches, ratio, sum_by
from peajes.model.case import Case, Topology
from peajes.model.notices import Notices, Subject
from peajes.model.parts import Side
from peajes.model.states import NO_FLOW
from peajes.model.text import figure, named

_MOST_LINES = 32
_QUICK_RESOLVES = 50_000
_RESOLVES_A_CHUNK = 1000


def _need_dispatch(case: Case, costed: Mask, who: str, notices: Notices) -> None:
    need_dispatch(case, f"{who} repite el despacho sin cada tramo", notices)


def _long_work(case: Case) -> str:
    resolves = len(case.scenarios.ids) * int(case.lines.active.sum())
    return f"necesita {figure(resolves)} despachos" * (resolves > _QUICK_RESOLVES)


def allocate(billing: Billing) -> Allocation:
    case, workers = billing.case, billing.workers
    resolved = case.lines.active & billing.line_charges.any(axis=0)
    # A re-solve of a small grid costs about a quarter of a whole scenario.
    workers.expect(
        int(resolved.sum()) * len(billing.states) * (len(case.nodes.ids) + len(case.lines.ids)) // 4
    )
    whole = billing.whole or WholeSystem(case, billing.states, np.arange(len(case.users.ids)))
    gains = _AllGains([_Gains.of(whole, topology, len(case.users.ids)) for topology in whole.case.topologies])
    wanted = np.where(resolved, np.arange(len(resolved)), -1)
    # A warm start leaves its mark in the last digits, so the blocks must not depend on the number of workers.
    blocks = list(batches(len(wanted), min(_MOST_LINES, _RESOLVES_A_CHUNK // len(billing.states))))
    sharing = _Sharing.of(billing)
    shared: list[Allocation] = []
    failed = []
    found = workers.map(billing.label, gains, (wanted[lines] for lines in blocks), len(blocks))
    for lines, (by_side, solved) in zip(blocks, found, strict=True):
        shared.append({side: sharing.charges(side, lines, by_side) for side in Side})
        failed += [name for name, ok in zip(case.lines.ids[lines], solved, strict=True) if not ok]
    if failed:
        billing.notices.warn(
            Subject("Tramos"),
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
    billed: sparse.csr_array  # [user, billed user]: an external zone's users count as one
    injects: Mask  # [scenario, billed user], with every line
    hours: Floats  # [scenario, period]

    @classmethod
    def of(cls, whole: WholeSystem, topology: Topology, billed_count: int) -> Self:
        case, order = whole.case, by_net_demand(whole.case, topology.scenarios)
        outages, users = (
            Outages.of(case.to_dispatch(topology.network), Market.of(case, order)),
            np.flatnonzero(whole.billed_user >= 0),
        )
        billed = sparse.csr_array(
            (np.ones(len(users)), (users, whole.billed_user[users])),
            shape=(len(case.users.ids), billed_count),
        )
        demand = case.loads.demand.at(order)
        # An idle unit is on the generation side.
        power = np.hstack([whole.states.power[order, : len(case.units.ids)] + NO_FLOW / 2, -demand])
        return cls(
            outages,
            outages.intact(),
            case.users.node,
            demand,
            billed,
            power @ billed > 0,
            case.scenarios.hours[order],
        )

    def add(self, lines: Indices, gains: Mapping[Side, Floats], solved: Mask) -> None:
        """Add each side's [line, period, user] gains in this topology."""
        network = self.outages.network
        wanted = np.flatnonzero(np.isin(lines, np.concatenate([network.lines, network.links.lines])))
        with_line = self._surplus(self.intact.prices)
        for line, found in zip(wanted, self.outages.without_each(lines[wanted].tolist()), strict=True):
            moved = (np.abs(found.prices - self.intact.prices) > NO_COST) & (
                found.feasible & self.intact.feasible
            )[:, None]
            gain = (
                with_line - self._surplus(np.where(moved, found.prices, self.intact.prices))
            ) @ self.billed
            gain[gain < NO_COST] = 0
            gains[Side.GENERATION][line] += self.hours.T @ (gain * self.injects)
            gains[Side.DEMAND][line] += self.hours.T @ (gain * ~self.injects)
            solved[line] &= found.feasible.all()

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
class _AllGains:
    by_topology: list[_Gains]

    def __call__(self, lines: Indices) -> tuple[Mapping[Side, Floats], Mask]:
        """Each side's [line, period, user] gains, and whether every re-solve succeeded. Skips line -1."""
        first = self.by_topology[0]
        gains = {side: np.zeros((len(lines), first.hours.shape[1], first.injects.shape[1])) for side in Side}
        solved = np.ones(len(lines), dtype=bool)
        for part in self.by_topology:
            part.add(lines, gains, solved)
        return gains, solved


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
        case = billing.case
        borne = Attribution.of(case)(case.loading(billing.states.flows)) * charged_presence(case).at(
            slice(None)
        )
        return cls(billing, np.minimum(hours.T @ borne / existing_hours(case), 1), by_size)

    def charges(self, side: Side, lines: slice, gains: Mapping[Side, Floats]) -> SideCharges:
        """Peso_generacion applies only to the part of a line that no gain claims."""
        billing = self.billing
        owed = billing.line_charges[:, lines].T
        total_gain = np.sum([each.sum(axis=2) for each in gains.values()], axis=0)
        claimed = owed * self.borne[:, lines].T * (total_gain > 0)
        unclaimed = (owed - claimed) * billing.side_share(side)
        used = gains[side] * ratio(claimed, total_gain)[:, :, None]
        socialised = unclaimed[:, :, None] * self.by_size[side]
        return SideCharges(
            charges=(used + socialised).sum(axis=0),
            socialised=socialised.sum(axis=0),
            socialised_by_line=unclaimed.sum(axis=1),
            by_group=(used + socialised).sum(axis=1).T @ billing.line_groups[lines]
            if billing.line_groups.size
            else None,
            by_line=None
            if billing.account is None
            else sparse.csr_array(sum_by(used.sum(axis=1), billing.account, billing.account_count)),
            by_user=sparse.csr_array(used.sum(axis=1)),
            by_owner=_by_owner(billing.payees.of_lines(lines), used + socialised) if billing.payees else None,
        )


def _by_owner(payees: Payees, charges: Floats) -> Floats:
    """[period, agent, owner] from [line, period, user]."""
    return np.array(
        [payees.by_agent(charges[:, period].T @ shares) for period, shares in enumerate(payees.shares)]
    )


METHOD = Method(
    "Beneficiarios",
    allocate,
    (_need_dispatch,),
    _long_work,
    options=("Coste_asignado", "Tension_minima", "Peso_generacion"),
    takes_generation_share=False,
    unused_because="periodos en que nadie gana con el tramo",
)
