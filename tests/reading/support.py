"""Reading sheets held in memory, with no calculation."""

import pytest

from peajes.model.notices import InputError, Level, Notices
from peajes.workbook.cells.grid import MarkedGrid
from peajes.workbook.cells.sources import MemorySource
from peajes.workbook.reading.case_reader import read_case
from peajes.workbook.reading.inputs import Inputs


def read(sheets, **overrides):
    """The case, and its warnings as the command line prints them."""
    notices = Notices()
    case = read_case(Inputs(MemorySource(sheets), notices, overrides))
    return case, [str(notice) for notice in notices if notice.level is Level.WARNING]


def refused(sheets, **overrides):
    """{"Hoja!C7": message} of every error."""
    with pytest.raises(InputError) as refusal:
        read(sheets, **overrides)
    return dict(line.split(": ", 1) for line in str(refusal.value).splitlines())


def places(warnings):
    return [warning.partition(": ")[0] for warning in warnings]


def demands(case):
    """{load: [MW in each scenario]}."""
    return dict(zip(case.loads.ids, case.loads.demand.at(slice(None)).T.tolist(), strict=True))


def marked(rows, **marks):
    grid = MarkedGrid(rows)
    vars(grid).update(marks)
    return grid


def assert_is_triangle(case):
    """The figures typed in `tests.support.cases.triangle`."""
    assert case.nodes.ids == ("1", "2", "3")
    assert demands(case) == {"3": [150]}
    assert (case.units.ids, case.units.node.tolist()) == (("A", "B"), [0, 1])
    assert (case.units.cost.base.tolist(), case.units.maximum.base.tolist()) == ([10, 30], [200, 200])
    assert case.lines.ids == ("1-2", "1-3", "2-3")
    assert case.lines.reactance.tolist() == [0.1, 0.1, 0.1]
    assert case.lines.limit.tolist() == [float("inf"), 80, float("inf")]
