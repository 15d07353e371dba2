"""Solving scenarios by the fast engine and, where it cannot finish, by the general one. Both are checked."""

import numpy as np

from peajes.engine.dispatch.certificate import is_certified
from peajes.engine.dispatch.fast.linear import LinearEngine
from peajes.engine.dispatch.fast.lossy import LossyEngine
from peajes.engine.dispatch.general import GeneralEngine
from peajes.engine.dispatch.lean_pyomo import import_pyomo
from peajes.engine.dispatch.market import Market
from peajes.engine.dispatch.problems import Engine, Optima, Problems
from peajes.engine.dispatch.programme import Programme
from peajes.engine.dispatch.sensitivities import Sensitivities
from peajes.model.arrays import Indices, Mask
from peajes.model.network import Network

_LARGEST_ENTRY = 1e15  # HiGHS's


class Solver:
    """One network's scenarios, a batch after another. The network may lack some of the programme's lines."""

    def __init__(
        self, programme: Programme, network: Network, limited: Indices, general: Engine | None = None
    ) -> None:
        self.sensitivities = Sensitivities(programme, network, limited)
        self._fast = fast_engine(self.sensitivities)
        self._general = general or GeneralEngine(programme)

    def solve(self, market: Market) -> tuple[Optima, Mask]:
        """Only optima that pass the check count as found. The mask is of those left to the general engine."""
        problems = Problems(self.sensitivities, market)
        optima = _checked(self._fast, problems) if self._fast else Optima.none(problems)
        is_left = ~optima.found
        if len(left := np.flatnonzero(is_left)):
            optima.put(left, _checked(self._general, problems.select(left)))
        return optima, is_left


def fast_engine(sensitivities: Sensitivities) -> Engine | None:
    """None for a model that has been extended, or whose figures the general engine would refuse."""
    programme = sensitivities.programme
    if not programme.is_standard or np.abs(programme.matrix.data).max() >= _LARGEST_ENTRY:
        return None
    return LossyEngine(sensitivities) if len(sensitivities.lossy_positions) else LinearEngine()


def _checked(engine: Engine, problems: Problems) -> Optima:
    optima = engine.solve(problems)
    if optima.found.any():
        with np.errstate(all="ignore"):
            optima.found[:] &= is_certified(problems, optima)
    return optima


def serves(programme: Programme, whole: Network, network: Network) -> bool:
    """Whether the programme of the whole network also serves for one that lacks some of its lines.

    Losing a coupler in a ring changes which couplers form rings, and so the model's rows.
    """
    ringed = whole.lines[list(whole.ringed_couplers)]
    return programme.is_standard and bool((network.branch_of_line[ringed] >= 0).all())


def new_programme(network: Network, market: Market) -> Programme:
    import_pyomo()
    from peajes.engine.dispatch.compilation import compile_programme

    return compile_programme(network, market)
