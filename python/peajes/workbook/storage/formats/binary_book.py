"""The cells of an .xls or .xlsb workbook: calamine's values, and the marks that it leaves out."""

import pickle
import subprocess
import sys
from collections.abc import Sequence

from peajes.model.text import fold
from peajes.workbook.cells import limits
from peajes.workbook.cells.grid import BrokenCell, Cell, Grid, MarkedGrid, Percent
from peajes.workbook.schema.catalogue import ALL_SHEETS
from peajes.workbook.storage.formats import calamine_process
from peajes.workbook.storage.formats.binary_marks import Marks, XlsbMarks, XlsMarks

_SECONDS_ALLOWED, _SECONDS_A_MEGABYTE = 60, 10


class BinaryBook:
    def __init__(self, content: bytes, marks: XlsMarks | XlsbMarks) -> None:
        self._content, self._marks = content, marks
        self._sheets: dict[str, MarkedGrid] = {}

    def sheet_names(self) -> Sequence[str]:
        return list(self._marks.sheets)

    def cells(self, sheet: str) -> Grid:
        if sheet not in self._sheets:
            # Each call starts a process, so the first one fetches every input sheet.
            inputs = {spelling for spec in ALL_SHEETS for spelling in spec.spellings}
            wanted = [name for name in self._marks.sheets if name == sheet or fold(name) in inputs]
            marks = {name: self._marks.of(name) for name in wanted if name not in self._sheets}
            for name, rows in self._values(list(marks)).items():
                self._sheets[name] = _marked(rows, marks[name])
        return self._sheets[sheet]

    def _values(self, names: list[str]) -> dict[str, list[list[Cell]]]:
        try:
            child = subprocess.run(
                [sys.executable, "-P", calamine_process.__file__],
                input=pickle.dumps((self._content, names)),
                capture_output=True,
                check=True,
                timeout=_SECONDS_ALLOWED + _SECONDS_A_MEGABYTE * len(self._content) / limits.MEGABYTE,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        except subprocess.SubprocessError as failure:
            raise ValueError("calamine could not read the file") from failure
        sheets: dict[str, list[list[Cell]]] = pickle.loads(child.stdout)
        return sheets


def _marked(stored: list[list[Cell]], marks: Marks) -> MarkedGrid:
    rows = {
        index: [None if cell == "" else cell for cell in row]
        for index, row in enumerate(stored)
        if row.count("") < len(row)
    }
    for row, column in marks.percentages:
        cells = rows.get(row, [])
        if (
            column < len(cells)
            and isinstance(value := cells[column], int | float)
            and not isinstance(value, bool)
        ):
            cells[column] = Percent(value)
    for (row, column), error in marks.errors.items():
        cells = rows.setdefault(row, [])
        cells.extend([None] * (column + 1 - len(cells)))
        cells[column] = BrokenCell(error)
    builder = limits.GridBuilder()
    for row, cells in rows.items():
        builder.put(row, cells)
    builder.grid.merges, builder.grid.hidden_rows, builder.grid.epoch = (
        marks.merges,
        marks.hidden_rows,
        marks.epoch,
    )
    return builder.grid
