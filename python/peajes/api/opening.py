"""Opening a workbook, or tables in memory, for a calculation that writes nothing to it."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from peajes.api.arguments import FilePath
from peajes.model.case import Case
from peajes.model.notices import ArgumentError, Notices
from peajes.workbook.cells.sources import Source
from peajes.workbook.formulas.stored import FormulaWorkbook
from peajes.workbook.provenance.stored_run import read_as_stored
from peajes.workbook.reading.frames import FrameSource, Tables
from peajes.workbook.reading.inputs import Inputs
from peajes.workbook.reading.parameters import Overrides

Book = FilePath | Tables | Source


@contextmanager
def reading(workbook: Book, parameters: Overrides | None) -> Iterator[Inputs]:
    with Notices().locating() as notices:
        yield Inputs(source_of(workbook, notices), notices, parameters)


@contextmanager
def as_stored(workbook: Book, parameters: Overrides | None) -> Iterator[tuple[Inputs, Case]]:
    """The case, with the parameters of its stored results unless others are given."""
    with Notices().locating() as notices:
        yield read_as_stored(source_of(workbook, notices), notices, parameters)


def title_of(workbook: Book) -> str:
    if isinstance(workbook, Mapping):
        return "tablas en memoria"
    return Path(workbook).name if isinstance(workbook, str | os.PathLike) else str(workbook)


def source_of(workbook: Book, notices: Notices) -> Source:
    if isinstance(workbook, str | os.PathLike):
        return FormulaWorkbook(Path(workbook), notices)
    if isinstance(workbook, Mapping):
        return FrameSource(workbook)
    if not callable(getattr(workbook, "sheet_names", None)):
        raise ArgumentError.of("workbook", "a path, or a dictionary of tables by sheet name", workbook)
    return workbook
