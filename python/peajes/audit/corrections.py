"""The corrections that change what an earlier release calculated. docs/upgrading.md explains each."""

from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

from peajes.engine.bills.tolls import Tolls
from peajes.engine.calculation import Results
from peajes.engine.transactions.crossings import finds_parallel_ties
from peajes.model.case import Case
from peajes.results import names
from peajes.workbook.cells.grid import Cell
from peajes.workbook.provenance.run_record import Release


class Correction(NamedTuple):
    release: Release  # the first that has it
    applies: Callable[[Case, Tolls], bool]
    sheets: Collection[str]
    change: str
    method: str | None = None  # the only one whose rows of Resp_Peajes it changes

    def explains(self, sheet: str, row: Sequence[Cell]) -> bool:
        return sheet in self.sheets and (self.method is None or sheet != names.TOLLS or self.method in row)


_MONEY = (
    names.SUMMARY,
    names.COMPARISON,
    names.TOLLS,
    names.STATEMENT,
    names.LINE_COSTS,
    names.OWNERS,
    names.ZONES,
)
_BY_GAIN = "beneficiarios reparte por la ganancia de ambos lados a la vez"
CORRECTIONS = (
    Correction(
        (0, 2, 0),
        lambda case, _: bool(
            case.settings.availability_incentive
            and (case.lines.availability < case.settings.availability_target).any()
        ),
        (*_MONEY, names.TRANSACTIONS, names.PANCAKING),
        "el incentivo por disponibilidad solo se paga al alcanzar el objetivo",
    ),
    Correction(
        (0, 2, 0),
        lambda case, tolls: bool(case.lines.planned.any() and tolls.income.total.any()),
        _MONEY,
        "el ingreso tarifario ya no rebaja los tramos planificados",
    ),
    Correction((0, 2, 0), lambda case, _: case.settings.method == "beneficiarios", _MONEY, _BY_GAIN),
    Correction(
        (0, 2, 0),
        lambda case, _: case.settings.method != "beneficiarios" and "beneficiarios" in case.settings.compared,
        (names.COMPARISON, names.TOLLS),
        _BY_GAIN,
        "beneficiarios",
    ),
    Correction(
        (0, 2, 0),
        lambda case, _: bool(case.renamed_agents),
        (names.SUMMARY, names.COMPARISON, names.TOLLS, names.STATEMENT, names.LOSSES),
        "los usuarios que solo comparten un nombre son agentes distintos",
    ),
    Correction(
        (0, 2, 0),
        lambda _, tolls: not tolls.line_charges.any(axis=1).all(),
        [names.COMPARISON],
        "las cuotas de un periodo sin cargo son 0, y no el cociente de un error de redondeo",
    ),
    Correction(
        (0, 2, 0),
        lambda case, _: any(finds_parallel_ties(case, transaction) for transaction in case.transactions),
        (names.TRANSACTIONS, names.PANCAKING),
        "el pancaking reparte los MW entre las interconexiones paralelas, y ya no queda en blanco",
    ),
)


def corrections_since(release: Release, results: Results) -> list[Correction]:
    """Those that bear on this case."""
    case, tolls = results.case, results.tolls
    return [each for each in CORRECTIONS if each.release > release and tolls and each.applies(case, tolls)]
