"""A user's function of weights, made into a method that shares line by line as ours do."""

import pickle
import traceback
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from peajes.engine.methods.method import USE_OPTIONS, Method
from peajes.engine.methods.user_view import SharedFacts, Use
from peajes.engine.tolls.billing import Allocation, Billing
from peajes.engine.tolls.line_sharing import share_lines
from peajes.engine.tolls.line_use import ALL_LINES, Blocks, Measure, line_amounts
from peajes.engine.tracing.pairs import Pairs
from peajes.engine.workers import Workers
from peajes.model.arrays import Floats, Indices, ratio, shares_of, sum_by
from peajes.model.network import Network
from peajes.model.notices import InputError, Subject
from peajes.model.parts import Side
from peajes.model.states import States, UserLocations

Weigh = Callable[[Use], ArrayLike]
_MOST_WEIGHTS = 4_000_000  # held at a time, if every scenario gives lines × users


def method_of(name: str, weigh: Weigh) -> Method:
    function = _Sendable(weigh)
    return Method(
        name,
        partial(_allocate, name, function),
        measure=partial(_measure, name, function),
        options=USE_OPTIONS,
    )


def failure_of(problem: BaseException) -> str:
    """The exception, with the line of the called function at which it arose."""
    text = " ".join(f"{type(problem).__name__}: {problem}".split()).rstrip(":.")[:300]
    frames = traceback.extract_tb(problem.__traceback__)[1:2]
    return text + "".join(f" ({Path(frame.filename).name}, línea {frame.lineno})" for frame in frames)


class _NotSent(Exception):
    pass


class _Sendable:
    """A function that reaches a worker with its closure and, if it is a script's, with its globals."""

    def __init__(self, weigh: Weigh) -> None:
        self.weigh: Weigh | None = weigh

    def __getstate__(self) -> list[bytes]:
        import cloudpickle

        with suppress(Exception):
            return [cloudpickle.dumps(self.weigh)]
        return [b""]

    def __setstate__(self, state: list[bytes]) -> None:
        self.weigh = None
        with suppress(Exception):
            self.weigh = pickle.loads(state[0])


def _measure(name: str, function: _Sendable, billing: Billing, _: Side | None = None) -> Measure:
    case = billing.case

    def blocks(network: Network) -> Blocks:
        facts = SharedFacts.of(case, network, name)
        return [(ALL_LINES, _Weigher(name, function, facts, UserLocations.of(case), case.choice_of(name)))]

    return Measure.by_topology(billing, line_amounts(billing), blocks)


def _allocate(name: str, function: _Sendable, billing: Billing) -> Allocation:
    try:
        return share_lines(billing, _measure(name, function, billing))
    except _NotSent:
        billing.notices.note(
            billing.case.choice_of(name),
            f"el método «{name}» no se puede enviar a otros procesos, y se calcula en uno solo.",
        )
        return share_lines(replace(billing, workers=Workers()), _measure(name, function, billing))


@dataclass(frozen=True)
class _Weigher:
    """The `UseModel` of a user's function."""

    name: str
    function: _Sendable
    facts: SharedFacts
    locations: UserLocations
    chosen_in: Subject

    @property
    def most_vertices(self) -> int:
        scenarios = _MOST_WEIGHTS // max(len(self.facts.start) * len(self.facts.user_node), 1)
        return max(scenarios, 1) * self.locations.node_count

    def __call__(self, states: States, side: Side) -> "_Shares":
        power = self.locations.network_power(states, side)
        shares = _Shares(np.zeros_like(power), {}, states.flows.shape[1])
        for scenario, (megawatts, flows) in enumerate(zip(power, states.flows, strict=True)):
            if len(users := np.flatnonzero(megawatts)):
                weights = self._weights(Use(self.facts, side, users, megawatts[users], flows), len(users))
                # Dividing by the largest first keeps the sum of huge weights finite.
                weights = shares_of(ratio(weights, weights.max(axis=-1, keepdims=True)))
                if weights.ndim == 1:
                    shares.of_every_line[scenario, users] = weights
                else:
                    shares.of_each_line[scenario] = users, weights
        return shares

    def _weights(self, use: Use, users: int) -> Floats:
        if self.function.weigh is None:
            raise _NotSent
        try:
            returned = self.function.weigh(use)
            weights = np.asarray(returned)
        except InputError:  # it asked for shift factors that the case does not have
            raise
        except (Exception, SystemExit) as problem:
            raise self._refusal(use, f"falla con {failure_of(problem)}") from problem
        lines = len(self.facts.start)
        if weights.dtype.kind not in "biuf":
            raise self._refusal(use, f"no devuelve números reales, sino {type(returned).__name__}")
        if weights.shape not in ((users,), (lines, users)):
            raise self._refusal(
                use,
                f"devuelve pesos de forma {weights.shape}, y se espera uno por usuario, ({users},), o uno "
                f"por tramo y usuario, ({lines}, {users})",
            )
        # A masked weight is a missing one, whatever lies under the mask.
        weights = np.where(np.ma.getmask(returned), np.nan, weights.astype(np.float64))
        if (is_bad := ~np.isfinite(weights) | (weights < 0)).any():
            *line, user = where = tuple(np.argwhere(is_bad)[0])
            what = "NaN" if np.isnan(weights[where]) else "negativo" if weights[where] < 0 else "infinito"
            on_line = "".join(f" en el tramo «{self.facts.line_ids[each]}»" for each in line)
            raise self._refusal(use, f"da un peso {what} al usuario «{use.user_ids[user]}»{on_line}")
        return weights

    def _refusal(self, use: Use, fault: str) -> InputError:
        side = "generación" if use.side == Side.GENERATION else "demanda"
        return InputError.at(
            self.chosen_in,
            f"al repartir entre la {side}, el método «{self.name}» {fault}. Corríjalo, o elija otro.",
        )


@dataclass(frozen=True)
class _Shares:
    """The `LineUse` of a batch of scenarios. Each scenario's shares are in one of the two forms."""

    of_every_line: Floats  # [scenario, user]
    of_each_line: dict[int, tuple[Indices, Floats]]  # by scenario: some users, and [line, those users]
    line_count: int

    def charge(self, cost: Floats) -> Floats:
        charges = self.of_every_line[:, :, None] * cost.sum(axis=1)[:, None]
        for scenario, (users, shares) in self.of_each_line.items():
            charges[scenario, users] = shares.T @ cost[scenario]
        return charges

    def covered(self) -> Floats:
        covered = np.repeat(self.of_every_line.any(axis=1, keepdims=True), self.line_count, axis=1)
        for scenario, (_, shares) in self.of_each_line.items():
            covered[scenario] = shares.any(axis=1)
        return covered.astype(np.float64)

    def by_line(self, cost: Floats, group: Indices, group_count: int) -> sparse.csr_array:
        by_user = cost.T @ self.of_every_line
        for scenario, (users, shares) in self.of_each_line.items():
            by_user[:, users] += cost[scenario, :, None] * shares
        return sparse.csr_array(sum_by(by_user, group, group_count))

    def of_pairs(self, pairs: Pairs, flows: Floats) -> tuple[Floats, Floats]:
        found = sum_by(self.of_every_line, pairs.of_user, pairs.group_count)[:, pairs.group]
        for scenario, (users, shares) in self.of_each_line.items():
            found[scenario] = sum_by(shares, pairs.of_user[users], pairs.group_count)[pairs.line, pairs.group]
        return pairs.parts_of(flows, found)
