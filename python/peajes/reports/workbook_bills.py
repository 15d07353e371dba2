"""A workbook's bills alone, calculated afresh for a statement or a comparison."""

from dataclasses import replace
from typing import NamedTuple, Self

from peajes.engine.bills.tolls import Tolls
from peajes.engine.calculation import Results, Stage, calculate, require_tolls
from peajes.engine.workers import Workers
from peajes.model.case import Case
from peajes.model.options import Detail
from peajes.workbook.reading.inputs import Inputs


class WorkbookBills(NamedTuple):
    inputs: Inputs
    results: Results
    tolls: Tolls

    @classmethod
    def of(cls, inputs: Inputs, case: Case, workers: Workers, by_line: bool = False) -> Self:
        """Calculate the bills under the chosen method alone. Raises InputError if there are no costs."""
        case = case.for_bills_alone(case.settings.method)
        if by_line:
            case = replace(case, settings=replace(case.settings, detail=Detail.YEARLY))
        require_tolls(case, inputs.notices)
        results = calculate(case, Stage.TOLLS, workers, inputs.notices)
        assert results.tolls
        return cls(inputs, results, results.tolls)
