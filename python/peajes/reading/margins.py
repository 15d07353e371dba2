"""Telling a table's rows from the totals, notes and repeated headers around and among them."""

import math
import re
from collections.abc import Callable, Sequence

from peajes.cells import Cell, Grid, address, cell_at, is_blank
from peajes.notices import Notices, Place
from peajes.reading.dates import looks_like_date
from peajes.reading.headers import Header
from peajes.reading.numerals import decimal_mark, is_dash, looks_numeric, numeral
from peajes.schema.fields import Kind, SheetSpec
from peajes.schema.sheets import NODES, SCENARIOS
from peajes.text import plain, quoted

_TOTALS = r"(?:gran |grand |sub[ -]?)?total(?:es|s)?|sumas?|sumatoria|sum|Σ"
_TOTAL = re.compile(rf"\W*(?:{_TOTALS})(?![^\W_])|.* total(?:es)?\W*$", re.IGNORECASE)
_BARE_TOTAL = re.compile(rf"\W*(?:{_TOTALS})\W*", re.IGNORECASE)
_STATISTIC = re.compile(r"\W*(?:promedio|media|m[aá]ximo|m[ií]nimo|average|mean|max|min)\W*", re.IGNORECASE)
_NOTE = re.compile(
    r"(?:notas?|notes?|fuentes?|source|obs|observaci[oó]n(?:es)?|elaboraci[oó]n)(?: ?[0-9]*)[:.]"
    r"|elaborad[oa] |\(?\*|\([0-9a-z]\) |[0-9]/ |# |```",
    re.IGNORECASE,
)
_WORDS_IN_A_SENTENCE = 4

# Whether a name that looks like a total or a note is in use elsewhere, and so is a real one.
InUse = Callable[[str], bool]


def is_summary(cell: Cell) -> bool:
    """«TOTAL», «Subtotal Norte», «Promedio» and the like."""
    return isinstance(cell, str) and bool(_TOTAL.match(plain(cell)) or _STATISTIC.fullmatch(plain(cell)))


class RowSorter:
    def __init__(self, sheet: str, grid: Grid, spec: SheetSpec, header: Header, notices: Notices) -> None:
        self._sheet, self._grid, self._spec, self._header, self._notices = sheet, grid, spec, header, notices
        present = [column for column in spec.columns if column.name in header.columns]
        names = [column for column in present if column.kind in (Kind.ID, Kind.TEXT, Kind.DATE)]
        required = [column for column in names if column.required]
        # A row that fills all of two identifiers is data, whatever it is called.
        self._paired = sum(column.kind is Kind.ID for column in required) > 1
        keys = (
            required if self._paired else required[:1] or [key for key in names if key.kind is not Kind.TEXT]
        )
        self._keys = [header.columns[column.name] for column in keys]
        width = range(len(grid[header.row]))
        self._used = list(width if spec.open_ended else header.columns.values())
        self._figures = [header.columns[column.name] for column in present if column.is_numeric]
        if spec.open_ended:
            self._figures = [column for column in width if column not in self._keys]
        self.notes: list[int] = []

    def data_rows(self, in_use: InUse) -> list[int]:
        """Every row left out gets a warning."""
        self._warn_of_data_above()
        rows = [row for row in range(self._header.last_row + 1, len(self._grid)) if self._holds_data(row)]
        skipped = {row: why for row in self._suspects(rows) if (why := self._reason(row, len(rows), in_use))}
        end = len(rows)
        while end > 1 and (rows[end - 1] in skipped or self._is_prose(rows[end - 1], in_use)):
            end -= 1
        below = False
        for index in range(end, len(rows)):
            row = rows[index]
            below = below or row in skipped or row > rows[index - 1] + 1 or self._is_sentence(row)
            if below:
                skipped.setdefault(row, "una nota")
        rows = [row for row in rows if row not in skipped]
        if len(rows) > 2 and self._is_unnamed_total(rows):
            skipped[rows.pop()] = "un total"
        for row, why in sorted(skipped.items()):
            column, cell = self._filled(row)[0]
            self._warn(row, column, f"esta fila ({quoted(cell)}) parece {why} y no se lee como dato.")
        self.notes = [row for row, why in skipped.items() if why == "una nota"]
        return rows

    def _holds_data(self, row: int) -> bool:
        cells = self._grid[row]
        if self._spec.open_ended:
            return any(map(_is_content, cells))
        return bool(cells) and any(_is_content(cell_at(cells, column)) for column in self._used)

    def _suspects(self, rows: Sequence[int]) -> list[int]:
        """The rows worth a closer look: few, in a table of any length."""
        found: set[int] = set()
        for column in self._keys:
            cells = [cell_at(self._grid[row], column) for row in rows]
            odd = {
                cell
                for cell in set(cells)
                if is_blank(cell)
                or cell == cell_at(self._grid[self._header.row], column)
                or (isinstance(cell, str) and (is_dash(cell) or is_summary(cell) or _NOTE.match(plain(cell))))
            }
            if odd:
                found.update(row for row, cell in zip(rows, cells, strict=True) if cell in odd)
        return sorted(found)

    def _reason(self, row: int, row_count: int, in_use: InUse) -> str:
        cells, header = self._grid[row], self._grid[self._header.row]
        if len(self._used) > 1 and all(
            cell_at(cells, column) == cell_at(header, column) for column in self._used
        ):
            return "el encabezado repetido"
        named = [
            (column, cell)
            for column in self._keys
            if not is_blank(cell := cell_at(cells, column)) and not is_dash(cell)
        ]
        texts = [plain(cell) for _, cell in self._filled(row) if isinstance(cell, str)]
        if texts and _NOTE.match(texts[0]) and self._is_prose(row, in_use):
            return "una nota"
        if self._paired:
            return "un total" if self._is_paired_total(row, named) else ""
        if not named:
            return "un total" if any(map(is_summary, texts)) else ""
        name = named[0][1]
        if len(named) > 1 or not is_summary(name) or in_use(plain(str(name))):
            return ""
        if self._spec is not NODES and not self._spec.open_ended and not _TOTAL.match(plain(str(name))):
            return ""  # «Máximo» and «Media» are usual names for scenarios, blocks and seasons
        if self._spec is SCENARIOS and not _BARE_TOTAL.fullmatch(str(name)) and not self._adds_up(row):
            return ""  # and so is «Apagón total»
        return "un total" if row_count > 1 else ""

    def _adds_up(self, row: int) -> bool:
        above = [other for other in range(self._header.last_row + 1, row) if self._holds_data(other)]
        filled = [column for column in self._figures if not is_blank(cell_at(self._grid[row], column))]
        summed = [column for column in filled if self._is_sum(above, row, column)]
        return len(above) > 1 and 2 * len(summed) >= max(len(filled), 1)

    def _is_paired_total(self, row: int, named: Sequence[tuple[int, Cell]]) -> bool:
        if len(named) < len(self._keys):
            # A unit of an agent called Total that lacks its node is a mistake to report, not a total.
            return any(map(is_summary, [cell for _, cell in named] or self._grid[row]))
        column, name = named[0]
        # In Tramos and Flujos the first name is a node's, which Nudos will confirm or not.
        if not self._spec.columns[0].required or not _BARE_TOTAL.fullmatch(str(name)):
            return False
        if self._adds_up(row):
            return True  # a sum dragged across the row adds up the nodes too
        self._warn(row, column, f"{quoted(name)} se lee como un dato más. Si es un total, borre la fila.")
        return False

    def _is_prose(self, row: int, in_use: InUse) -> bool:
        """Text that no row of data could be: alone in its row, or led by «Fuente:» or the like."""
        filled = self._filled(row)
        first = filled[0][1]
        if not isinstance(first, str) or looks_numeric(first) or looks_like_date(first):
            return False
        if _NOTE.match(plain(first)):
            alone = not any(looks_numeric(cell) for _, cell in filled)
        else:
            alone = len(filled) == 1 and any(map(str.isalpha, first))
        return alone and not in_use(plain(first))

    def _is_sentence(self, row: int) -> bool:
        text = str(self._filled(row)[0][1])
        return ":" in text or len(text.split()) >= _WORDS_IN_A_SENTENCE

    def _is_unnamed_total(self, rows: Sequence[int]) -> bool:
        last = self._grid[rows[-1]]
        figures = [column for column in self._figures if not is_blank(cell_at(last, column))]
        if not self._keys or not figures or not all(is_blank(cell_at(last, key)) for key in self._keys):
            return False
        return all(self._is_sum(rows[:-1], rows[-1], column) for column in figures)

    def _is_sum(self, above: Sequence[int], row: int, column: int) -> bool:
        cells = [cell_at(self._grid[index], column) for index in (*above, row)]
        mark = decimal_mark(cells) or "."
        *parts, total = (_figure(cell, mark) for cell in cells)
        return not is_blank(cells[-1]) and math.isclose(sum(parts), total, rel_tol=1e-6)

    def _warn_of_data_above(self) -> None:
        for row in range(self._header.row):
            cells = self._grid[row]
            has_figures = any(looks_numeric(cell_at(cells, column)) for column in self._figures)
            if has_figures and self._keys and not any(is_blank(cell_at(cells, key)) for key in self._keys):
                self._warn(
                    row,
                    self._keys[0],
                    "esta fila está por encima del encabezado y no se lee. Si son datos, muévalos debajo.",
                )

    def _filled(self, row: int) -> list[tuple[int, Cell]]:
        return [(column, cell) for column, cell in enumerate(self._grid[row]) if not is_blank(cell)]

    def _warn(self, row: int, column: int, message: str) -> None:
        self._notices.warn(Place(self._sheet, address(row, column)), message)


def _is_content(cell: Cell) -> bool:
    """A row of nothing but dashes is a rule, or the units of a table that has none."""
    return bool(cell.strip(" -–—_=") and not is_blank(cell)) if isinstance(cell, str) else cell is not None


def _figure(cell: Cell, decimal: str) -> float:
    if isinstance(cell, str) and (found := numeral(cell)):
        return found.value(decimal, cell)
    return cell if isinstance(cell, int | float) else 0.0
