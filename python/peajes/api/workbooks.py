"""Reading a workbook's inputs as tables, and making new workbooks."""

from pathlib import Path
from typing import Any, Unpack

from peajes.api.arguments import FilePath, WorkerOptions, as_path, workers_for
from peajes.api.opening import reading
from peajes.api.returned import Report
from peajes.examples import example_content
from peajes.model.notices import ArgumentError, Notices, issue_warnings
from peajes.workbook.formulas.stored import FormulaWorkbook
from peajes.workbook.normalised_inputs import normalised_content, normalised_tables
from peajes.workbook.reading.frames import FrameSource, Tables
from peajes.workbook.reading.parameters import Overrides
from peajes.workbook.storage.safe_io import replacing, require_new, together
from peajes.workbook.template.content import BLANK_TEMPLATE


def read(workbook: FilePath) -> dict[str, Any]:
    """The input sheets as data frames, under the schema's names and in its units. Needs pandas."""
    notices = Notices()
    tables = normalised_tables(FormulaWorkbook(as_path("workbook", workbook), notices), notices)
    issue_warnings(notices)
    return {name: table.to_pandas() for name, table in tables.items()}


def write(tables: Tables, path: FilePath) -> None:
    """Write tables as a new workbook in the template. Never replaces a file."""
    from peajes.workbook.template.writer import write_workbook

    require_new(path := as_path("path", path))
    with Notices().locating() as notices:
        content = normalised_content(FrameSource(tables), notices)
    issue_warnings(notices)
    write_workbook(path, content)


def reduce(
    workbook: FilePath | Tables,
    output: FilePath,
    *,
    parameters: Overrides | None = None,
    **options: Unpack[WorkerOptions],
) -> Report:
    """Write a new workbook with typical scenarios in place of the metered hours. Never replaces a file."""
    from peajes.reduction.typical import typical_scenarios
    from peajes.workbook.template.writer import write_workbook

    require_new(path := as_path("output", output))
    with reading(workbook, parameters) as inputs, workers_for(options) as workers:
        content = typical_scenarios(inputs, workers)
    write_workbook(path, content)
    return Report({}, tuple(inputs.notices), path)


def new_workbook(path: FilePath, example: str | None = None) -> None:
    """Write the blank template, or the example of that name. Never replaces a file."""
    if example and not isinstance(example, str):
        raise ArgumentError.of("example", "a name", example)
    create_workbook(as_path("path", path), example)


def create_workbook(path: Path, example: str | None) -> list[Path]:
    """Returns the other files that the example comes with."""
    from peajes.workbook.template.writer import write_workbook

    require_new(path)
    content = example_content(example) if example else BLANK_TEMPLATE
    companions = {path.with_name(path.stem + ending): text for ending, text in content.companions.items()}
    for companion in companions:
        require_new(companion)
    with together():
        write_workbook(path, content)
        for companion, text in companions.items():
            with replacing(companion) as file:
                file.write(text.encode())
    return list(companions)
