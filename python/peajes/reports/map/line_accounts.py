"""What each agent, node and zone pays for each line or, where that is not known, how much it uses."""

from dataclasses import dataclass
from functools import partial, reduce
from operator import add
from typing import NamedTuple, Self

import numpy as np
from scipy import sparse

from peajes.engine.bills.tolls import Tolls
from peajes.engine.calculation import Results
from peajes.engine.methods.registry import method_named
from peajes.engine.tracing.mixing import Tracer
from peajes.engine.tracing.participations import SMALLEST_MW
from peajes.engine.workers import Workers
from peajes.model.arrays import Floats, Indices, Mask, ratio, sum_by
from peajes.model.graphs import membership
from peajes.model.parts import Side, Users
from peajes.model.states import States
from peajes.reports.map.abridging import abridged
from peajes.reports.map.packing import MONEY, POWER, SHARE, Json, Numbers, packed
from peajes.results.tables import LEAST_AMOUNT

# Unless a method is sparse, every user may pay for every line, and the whole table is held in memory.
_MOST_DENSE_PAIRS = 10_000_000
_VERTICES_AT_A_TIME = 70_000


class Grouping(NamedTuple):
    """Users gathered into agents, nodes or zones, or by agent and node at once."""

    of_user: Indices
    size: int

    @classmethod
    def by_agent_and_node(cls, users: Users, node_count: int) -> Self:
        pairs, of_user = np.unique(users.agent * node_count + users.node, return_inverse=True)
        return cls(of_user, len(pairs))

    def members(self) -> sparse.csr_array:
        """[user, group]."""
        return membership(*self)

    def within(self, coarser: "Grouping") -> sparse.csr_array:
        """[group, coarser group]."""
        return sparse.csr_array((self.members().T @ coarser.members()).sign())


@dataclass(frozen=True)
class Ledger:
    """An account is a group of users on one side: first all those of generation, then those of demand."""

    amounts: sparse.csr_array  # [line, account]
    wholes: Floats  # [line]: its yearly charge, or its mean MW
    is_money: bool

    def packed(self, most_bytes: int) -> Json:
        """If not all entries fit, those are listed that matter most to their line or to their account."""
        entries = self.amounts.sorted_indices().tocoo()
        is_real = np.abs(entries.data) >= (LEAST_AMOUNT if self.is_money else SMALLEST_MW)
        line, account, amount = entries.row[is_real], entries.col[is_real], entries.data[is_real]
        line_count, account_count = entries.shape
        size, decimals = np.abs(amount), MONEY if self.is_money else POWER
        parts = size / np.minimum(
            sum_by(size, line, line_count)[line], sum_by(size, account, account_count)[account]
        )
        shares = ratio(amount, self.wholes[line])
        totals = {
            "lineCount": Numbers(np.bincount(line, minlength=line_count)),
            "lineTotal": Numbers(sum_by(amount, line, line_count), decimals),
            "accountCount": Numbers(np.bincount(account, minlength=account_count)),
            "accountTotal": Numbers(sum_by(amount, account, account_count), decimals),
        }

        def pack(kept: Mask) -> Json:
            listed = {
                "listed": Numbers(np.bincount(line[kept], minlength=line_count)),
                "accountSteps": Numbers(np.diff(account[kept], prepend=0)),
                "amount": Numbers(amount[kept], decimals),
                "share": Numbers(shares[kept], SHARE),
            }
            return packed(totals | listed)

        return {**abridged(parts, pack, most_bytes), "isMoney": self.is_money}


def ledgers(results: Results, groupings: list[Grouping], workers: Workers) -> list[Ledger]:
    """One for each grouping: the agents, then the nodes, then any made of whole nodes.

    One run of the method serves them all, whatever Detalle says.
    """
    agents, nodes, *of_nodes = groupings
    pairs, tolls = Grouping.by_agent_and_node(results.billed_case.users, nodes.size), results.tolls
    if tolls and _can_itemise(tolls, pairs):
        return _paid(tolls, pairs, groupings)
    if tolls and _can_itemise(tolls, agents):
        return _paid(tolls, agents, [agents]) + _used(results, nodes, [nodes, *of_nodes], workers)
    return _used(results, pairs, groupings, workers)


def _can_itemise(tolls: Tolls, grouping: Grouping) -> bool:
    fits = tolls.line_charges.shape[1] * grouping.size <= _MOST_DENSE_PAIRS
    return tolls.bills.shared.is_by_line and (fits or method_named(tolls.chosen).is_sparse)


def _paid(tolls: Tolls, finest: Grouping, wanted: list[Grouping]) -> list[Ledger]:
    sides, charges = tolls.bills.for_accounts(finest.of_user).by_line(), tolls.line_charges.sum(axis=0)
    assert sides
    return [Ledger(_regrouped(sides, finest, grouping), charges, is_money=True) for grouping in wanted]


def _used(results: Results, finest: Grouping, wanted: list[Grouping], workers: Workers) -> list[Ledger]:
    """The traced MW, as the year's mean."""
    case, states = results.billed_case, results.billed_states
    weights, parts = (
        case.scenarios.weights,
        workers.split(len(states), _VERTICES_AT_A_TIME // len(case.nodes.ids)),
    )
    sides = []
    for side in Side:
        chunks = ((weights[part], states.select(part)) for part in parts)
        task = partial(_traced, Tracer.of(case), side, finest)
        sides.append(reduce(add, workers.map("Uso de los tramos", task, chunks, len(parts))))
    carried = np.sum([weights[part] @ np.abs(states.flows[part]) for part in parts], axis=0)
    return [Ledger(_regrouped(sides, finest, grouping), carried, is_money=False) for grouping in wanted]


def _traced(tracer: Tracer, side: Side, grouping: Grouping, chunk: tuple[Floats, States]) -> sparse.csr_array:
    weights, states = chunk
    return tracer(states, side).by_line(weights[:, None] * np.abs(states.flows), *grouping)


def _regrouped(sides: list[sparse.csr_array], finest: Grouping, grouping: Grouping) -> sparse.csr_array:
    return sparse.csr_array(sparse.hstack([side @ finest.within(grouping) for side in sides]))
