"""GAMS text, from a file or from cells, as lines of words that remember where they stood."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from peajes.importers.findings import Findings, Named
from peajes.importers.parsing.text_file import TextFile, written_number
from peajes.model.notices import InputError, Place
from peajes.model.text import quoted
from peajes.workbook.cells.grid import BrokenCell, Cell, Grid, address, is_blank
from peajes.workbook.cells.sources import Source
from peajes.workbook.reading.values import parsing

STATEMENT = re.compile(r"\s*(sets?|scalars?|parameters?|table)(\s|$)", re.IGNORECASE)
_WORD = re.compile(r"""[/;,]|(?:'[^']*'|"[^"]*"|[^\s/;,])+""")
_NUMBER_CELL = re.compile(r"[-+]?[0-9]+([.,][0-9]+)*,[0-9]+([.,][0-9]+)*")
_SPECIAL = {"inf": math.inf, "+inf": math.inf, "eps": 0.0}
_CELL_WIDTH = 100_000  # positions given to each column of a sheet; more than a cell has characters


@dataclass(frozen=True)
class Word:
    text: str
    place: Place
    start: int
    end: int
    tabs: int = 0  # how many come before it in its line
    cell: Cell = None  # the cell, when it holds nothing but this number

    @property
    def fills_cell(self) -> bool:
        return self.end - self.start == _CELL_WIDTH

    def number(self) -> float:
        try:
            value = _SPECIAL.get(self.text.lower(), written_number(self.text))
            if value is None and self.cell is not None:
                value = parsing.number(self.cell)
        except parsing.BadValue as problem:
            raise self.error(str(problem)) from None
        if value is None:
            raise self.error(f"{quoted(self.text)} no es un número. Escriba la cifra, con punto decimal.")
        return value

    def error(self, message: str) -> InputError:
        return InputError.at(self.place, message)


Line = list[Word]


def text_lines(file: TextFile) -> list[list[Line]]:
    """One page of lines."""
    lines = (_words(line, file.place(number)) for number, line in enumerate(file.lines, 1))
    return [list(_without_comments(lines, any_column=False))]


def has_statements(grid: Grid) -> bool:
    firsts = (next((cell for cell in row if not is_blank(cell)), None) for row in grid)
    return any(isinstance(cell, str) and STATEMENT.match(cell) for cell in firsts)


def cell_lines(book: Source, findings: Findings) -> list[list[Line]]:
    """A page of lines for each sheet that declares something."""
    pages = []
    for sheet in book.sheet_names():
        grid = book.cells(sheet)
        if has_statements(grid):
            pages.append(list(_without_comments(_sheet_lines(sheet, grid), any_column=True)))
        elif not all(is_blank(cell) for row in grid for cell in row):
            findings.warn_of(Named(sheet, Place(sheet)), "hojas sin declaraciones de GAMS, que no se leen")
    return pages


def _sheet_lines(sheet: str, grid: Grid) -> Iterator[Line]:
    for row, cells in enumerate(grid):
        line: Line = []
        for column, cell in enumerate(cells):
            if is_blank(cell):
                continue
            place, start = Place(sheet, address(row, column)), column * _CELL_WIDTH
            if isinstance(cell, str) and not _NUMBER_CELL.fullmatch(cell.strip()):
                for number, text in enumerate(cell.splitlines()):
                    if number:
                        yield line
                        line = []
                    words = _words(text, place, start)
                    if len(words) == 1 and "\n" not in cell:
                        words = [replace(words[0], start=start, end=start + _CELL_WIDTH)]
                    line += words
            else:
                line.append(Word(_cell_text(cell), place, start, start + _CELL_WIDTH, cell=cell))
        yield line


def _cell_text(cell: Cell) -> str:
    if isinstance(cell, BrokenCell):
        return cell.error or "="
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell).strip()


def _words(line: str, place: Place, offset: int = 0) -> Line:
    words: Line = []
    column = tabs = read = 0
    for match in _WORD.finditer(line):
        for blank in line[read : match.start()]:
            tabs += blank == "\t"
            column += 8 - column % 8 if blank == "\t" else 1
        words.append(Word(match[0], place, offset + column, offset + column + len(match[0]), tabs))
        column, read = column + len(match[0]), match.end()
    return words


def _without_comments(lines: Iterator[Line], any_column: bool) -> Iterator[Line]:
    opened: Word | None = None
    for line in filter(None, lines):
        first = line[0].text.lower()
        if opened:
            opened = None if first == "$offtext" else opened
        elif first == "$ontext":
            opened = line[0]
        elif first.startswith("$"):
            if not re.match(r"\$(s?title|eject|(on|off)(listing|sym|uel|upper|empty|digit))", first):
                raise line[0].error(
                    f"la orden {quoted(line[0].text)} puede cambiar los datos y aquí no se ejecuta. "
                    "Quítela, y reúna todos los datos en este archivo."
                )
        elif not (first.startswith("*") and (any_column or line[0].start == 0)):
            yield line
    if opened:
        raise opened.error("falta el $offtext que cierra este comentario. Añádalo.")
