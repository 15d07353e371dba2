"""Dispatching a long run of scenarios, here or in a worker, into their operating states."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from peajes.engine.dispatch.market import Market, Offers
from peajes.engine.dispatch.problems import Optima
from peajes.engine.dispatch.programme import Programme
from peajes.engine.dispatch.sensitivities import Sensitivities
from peajes.engine.dispatch.solver import Solver
from peajes.model.arrays import Floats, Indices, Mask, batches
from peajes.model.network import Network
from peajes.model.states import without_noise
from peajes.model.stored import SharedFile, put_rows

# Of a batch that is solved at once: scenarios, and scenarios × (nodes + lines).
_MOST_SCENARIOS, _MOST_VALUES = 256, 800_000


@dataclass(frozen=True)
class Chunk:
    network: Network
    programme: Programme
    offers: Offers
    scenarios: Indices
    into: Mapping[str, Floats | SharedFile]  # the arrays of the States that it can fill by itself


class Flags(NamedTuple):
    """[scenario]. The first three are those of Optima."""

    found: Mask
    unique: Mask
    local: Mask
    is_general: Mask  # whether it took the general engine


def solve_chunk(chunk: Chunk) -> tuple[Flags, dict[str, Floats]]:
    """With the chunk's rows of the other arrays of the States."""
    programme, network, count = chunk.programme, chunk.network, len(chunk.scenarios)
    flags, rest = Flags(*np.zeros((4, count), dtype=bool)), dict[str, Floats]()
    solver: Solver | None = None
    _keep_freed_memory()
    for part in batches(
        count, min(_MOST_SCENARIOS, _MOST_VALUES // (network.node_count + network.line_count))
    ):
        offers = chunk.offers.select(part)
        market = programme.to_solve(offers.market())
        solver = solver or Solver(programme, network, market.limited)
        optima, flags.is_general[part] = solver.solve(market)
        flags.found[part], flags.unique[part], flags.local[part] = optima.found, optima.unique, optima.local
        for name, values in _states(solver.sensitivities, offers, market, optima).items():
            if name in chunk.into:
                put_rows(chunk.into[name], chunk.scenarios[part], values)
            else:
                rest.setdefault(name, np.empty((count, *values.shape[1:])))[part] = values
    return flags, rest


def _keep_freed_memory() -> None:
    """Once it has freed a block this large, glibc stops returning each batch's arrays to the system.

    Fetching them again would take a third of a dispatch's time.
    """
    np.empty(30_000_000, np.uint8)


def _states(
    sensitivities: Sensitivities, offers: Offers, market: Market, optima: Optima
) -> dict[str, Floats]:
    programme, network = sensitivities.programme, sensitivities.network
    supplied, others = np.hsplit(optima.decided, [len(market.node)])
    supplied = without_noise(supplied)
    cost = np.einsum("sd,sd->s", supplied, market.cost) + programme.constant_cost
    if not programme.is_standard:
        cost += others @ programme.cost[programme.other_columns]
        cost += optima.state[:, : len(sensitivities.state)] @ programme.cost[sensitivities.state]
    output, shed = np.hsplit(supplied, [market.unit_count])
    flows, links = network.on_lines(optima.state[:, : len(network.lines)]), network.links.lines
    flows[:, links] = optima.decided[
        :, sensitivities.variable_of[programme.line_columns[links]] - len(sensitivities.rows)
    ]
    flows = without_noise(flows)
    found = {
        "flows": flows,
        "power": np.hstack([output, -without_noise(offers.served(shed))]),
        "prices": optima.prices,
        "cost": cost,
        "unserved": shed.sum(axis=1),
    }
    return found if network.loss_factors is None else found | {"losses": network.loss_factors * flows**2}
