"""A copy of a workbook for someone who lacks the add-in."""

from typing import Unpack

from peajes.api.arguments import FilePath, WorkerOptions, as_path, workers_for
from peajes.api.returned import Report
from peajes.model.notices import Notices
from peajes.workbook.freezing.copying import write_frozen_copy


def freeze(workbook: FilePath, output: FilePath, **options: Unpack[WorkerOptions]) -> Report:
    """Write a copy with the add-in's formulas turned into their values. Never replaces a file.

    The last notice says how many cells were frozen.
    """
    source, path, notices = as_path("workbook", workbook), as_path("output", output), Notices()
    with workers_for(options) as workers:
        write_frozen_copy(source, path, workers, notices)
    return Report({}, tuple(notices), path)
