"""What a formula may calculate while Excel waits. docs/addin.md states the same figures.

After about a minute Excel starts to complain of an OLE action. At these limits the work takes some seconds.
"""

from peajes.engine.external import billed_case
from peajes.engine.methods.registry import method_named
from peajes.model.case import Case

MOST_CELLS = 250_000
MOST_SIZE = 1_000_000
# Of the size times the lines, for the methods that dispatch other networks.
MOST_REDISPATCHED = 5_000_000
_REDISPATCHING = ("beneficiarios", "ingresos_extendidos")
_LOSSES_COST, _SCENARIOS_IN_A_COLD_START = 10, 10


class TooLarge(Exception):
    """The answer would take too long, so the formula is to show the last run."""


def require_quick_states(case: Case) -> None:
    if _size(case) > MOST_SIZE:
        raise TooLarge


def require_quick_bills(case: Case, method: str) -> None:
    if method in _REDISPATCHING and _size(case) * len(case.lines.ids) > MOST_REDISPATCHED:
        raise TooLarge
    if method_named(method).long_work(billed_case(case)):
        raise TooLarge


def _size(case: Case) -> int:
    solves = len(case.scenarios.ids) + _SCENARIOS_IN_A_COLD_START * (len(case.topologies) - 1)
    is_iterated = case.is_dispatched and case.settings.with_losses
    return solves * (len(case.nodes.ids) + len(case.lines.ids)) * (_LOSSES_COST if is_iterated else 1)
