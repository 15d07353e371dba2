"""What a method that shares line by line supplies: its amounts, and who uses each line in each scenario."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple, Protocol, Self

import numpy as np
from scipy import sparse

from peajes.engine.tolls.attribution import Attribution
from peajes.engine.tolls.billing import Billing
from peajes.engine.tolls.charged_hours import existing_hours
from peajes.engine.tracing.pairs import Pairs
from peajes.model.arrays import Floats, Indices, Mask, ratio
from peajes.model.network import Network
from peajes.model.options import Weighting
from peajes.model.parts import Side
from peajes.model.states import States

ALL_LINES = slice(None)


class LineUse(Protocol):
    """Each user's share of each line, on one side and in a batch of scenarios."""

    def charge(self, cost: Floats) -> Floats:
        """[scenario, user, column]: Σ over lines of share × `cost[scenario, line, column]`."""

    def covered(self) -> Floats:
        """[scenario, line]: the sum of the line's shares. Like `by_line`, it is called after `charge`."""

    def by_line(self, cost: Floats, group: Indices, group_count: int) -> sparse.csr_array:
        """[line, group]: Σ over scenarios and the group's users of share × `cost[scenario, line]`."""

    def of_pairs(self, pairs: Pairs, flows: Floats) -> tuple[Floats, Floats]:
        """[scenario, pair] the group's MW on the line, and everyone's. It too is called after `charge`."""


UseModel = Callable[[States, Side], LineUse]
# Consecutive blocks of lines that cover them all, each with the use of its own lines.
Blocks = Iterable[tuple[slice, UseModel]]


@dataclass(frozen=True)
class Amounts:
    """What each hour of a scenario costs on each line, `hourly + metered × |flow|`, and each side's share."""

    hourly: Floats  # [period, line]
    metered: Floats  # [period, line]
    shares: Mapping[Side, float]
    attribution: Attribution | None = None
    # If not, what has no user is left uncharged, and only reported in `socialised_by_line`.
    socialise: bool = True
    losses: Floats | None = None  # [scenario, line], metered in place of the flow
    looped: Mask | None = None  # [scenario]: those in which no line has a user
    demand_pays_loops: bool = False

    def side_shares(self, side: Side, scenarios: Indices) -> Floats:
        """[scenario] part of its amounts that the side pays."""
        shares = np.full(len(scenarios), self.shares[side])
        if self.demand_pays_loops and self.looped is not None:
            shares[self.looped[scenarios]] = side is Side.DEMAND
        return shares

    def borne(self, billing: Billing, scenarios: Indices, lines: slice) -> Floats | None:
        """[scenario, line] part that its users bear; None if they bear it all."""
        borne = None
        if self.attribution and not self.attribution.is_whole:
            loading = billing.case.loading(billing.states.flows[scenarios], scenarios)
            borne = self.attribution.of_lines(lines)(loading[:, lines])
        if self.looped is not None and self.looped[scenarios].any():
            whole = np.ones(len(billing.annuities[lines]))
            borne = (whole if borne is None else borne) * ~self.looped[scenarios, None]
        return borne


class Measure(NamedTuple):
    """How a method shares line by line: the amounts, and the use of the lines in each group of scenarios."""

    amounts: Amounts
    parts: Iterable[tuple[Indices, Blocks]]

    @classmethod
    def of(cls, billing: Billing, amounts: Amounts, use: UseModel) -> Self:
        return cls(amounts, [(np.arange(len(billing.states)), [(ALL_LINES, use)])])

    @classmethod
    def by_topology(cls, billing: Billing, amounts: Amounts, blocks: Callable[[Network], Blocks]) -> Self:
        """Each scenario is measured on the network of the lines that it has in service."""
        return cls(
            amounts, ((scenarios, blocks(network)) for network, scenarios, _ in billing.case.topologies)
        )


def line_amounts(billing: Billing) -> Amounts:
    """The line charges, weighted over each period's scenarios as Ponderacion says."""
    charges = billing.line_charges
    carried = billing.carried_energy if billing.case.settings.weighting is Weighting.ENERGY else 0 * charges
    # A line that carries nothing in a period has no energy to weigh by, and falls back on hours.
    hourly = np.where(carried > 0, 0, charges / existing_hours(billing.case))
    shares = {side: billing.side_share(side) for side in Side}
    return Amounts(hourly, ratio(charges, carried), shares, Attribution.of(billing.case))
