"""Telling a table's rows from the totals, notes and repeated headers around and among them."""

import re
from collections.abc import Callable, Sequence

from peajes.model.fields import Kind
from peajes.model.notices import Notices, Place
from peajes.model.text import plain, quoted
from peajes.workbook.cells.grid import Cell, Grid, address, cell_at, is_blank
from peajes.workbook.reading.tables.headers import Header
from peajes.workbook.reading.tables.sums import RunningSums
from peajes.workbook.reading.values.dates import looks_like_date
from peajes.workbook.reading.values.numerals import is_dash, looks_numeric
from peajes.workbook.schema.sheets import FLOWS, LINES, NODES, SCENARIOS
from peajes.workbook.schema.spec import SheetSpec

_TOTALS = r"(?:gran |grand |sub[ -]?)?total(?:es|s)?|sumas?|sumatoria|sum|Σ"
_TOTAL = re.compile(rf"\W*(?:{_TOTALS})(?![^\W_])|.* total(?:es)?\W*$", re.IGNORECASE)
_BARE_TOTAL = re.compile(rf"\W*(?:{_TOTALS})\W*", re.IGNORECASE)
_SUBTOTAL = re.compile(r"\W*(?:sub[ -]?total.*|total(?:es)? general(?:es)?\W*)", re.IGNORECASE)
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
        names = [
            column
            for column in present
            if column.kind in (Kind.ID, Kind.TEXT, Kind.DATE)
            or (column.kind is Kind.MONTHS and column.required)
        ]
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
        # In a paired table: the column that names each row, and the nodes, which a dragged sum adds up too.
        self._name = header.columns.get("Tramo" if spec in (LINES, FLOWS) else spec.columns[0].name)
        self._nodes = [column for column in self._keys if column != self._name]
        self._labels = [column for column in width if self._paired and column not in self._figures]
        self._rows = [row for row in range(header.last_row + 1, len(grid)) if self._holds_data(row)]
        self._sums = RunningSums(grid, self._rows)
        self.notes: list[int] = []

    def data_rows(self, in_use: InUse) -> list[int]:
        """The rows that hold data. Every row left out gets a warning."""
        self._warn_of_data_above()
        rows, skipped = self._rows, {}
        for row in self._suspects(rows):
            if why := self._reason(row, len(rows), in_use):
                skipped[row] = why
                self._sums.leave_out(row)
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
        elif self._paired and rows and self._is_dragged_sum(rows[-1], self._nodes, fewest_rows=3):
            self._warn(
                rows[-1],
                self._keys[0],
                "esta fila es la suma de las anteriores, y se lee como un dato más. Si es un total, bórrela.",
            )
        for row, why in sorted(skipped.items()):
            column, cell = self._filled(row)[0]
            self._warn(row, column, f"esta fila ({quoted(cell)}) parece {why} y no se lee como dato.")
        self.notes = [row for row, why in skipped.items() if why == "una nota"]
        return rows

    def _holds_data(self, row: int) -> bool:
        cells = self._grid[row]
        if self._spec.open_ended:
            return any(map(_is_content, cells))
        if self._spec.headings:
            filled = [cell for column in self._used if _is_content(cell := cell_at(cells, column))]
            return len(filled) > 1 or any(cell not in self._spec.headings for cell in filled)
        return bool(cells) and any(_is_content(cell_at(cells, column)) for column in self._used)

    def _suspects(self, rows: Sequence[int]) -> list[int]:
        """The rows worth a closer look: few, in a table of any length."""
        found: set[int] = set()
        for column in {*self._keys, *self._labels}:
            cells = [cell_at(self._grid[row], column) for row in rows]
            odd = {
                cell
                for cell in set(cells)
                if is_summary(cell) or (column in self._keys and self._is_odd_key(cell, column))
            }
            if odd:
                found.update(row for row, cell in zip(rows, cells, strict=True) if cell in odd)
        return sorted(found)

    def _is_odd_key(self, cell: Cell, column: int) -> bool:
        return (
            is_blank(cell)
            or cell == cell_at(self._grid[self._header.row], column)
            or (isinstance(cell, str) and bool(is_dash(cell) or _NOTE.match(plain(cell))))
        )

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
        if self._spec != NODES and not self._spec.open_ended and not _TOTAL.match(plain(str(name))):
            return ""  # «Máximo» and «Media» are usual names for scenarios, blocks and seasons
        if self._spec == SCENARIOS and not _BARE_TOTAL.fullmatch(str(name)) and not self._adds_up(row):
            return ""  # and so is «Apagón total»
        return "un total" if row_count > 1 else ""

    def _adds_up(self, row: int) -> bool:
        """Whether half of the row's figures, or more, are the sums of those above."""
        filled = self._filled_figures(row)
        return any(
            count > 1 and 2 * len(summed) >= max(len(filled), 1)
            for count, summed in self._sums.matches(row, filled)
        )

    def _is_dragged_sum(self, row: int, nodes: Sequence[int], fewest_rows: int = 2) -> bool:
        """Whether the row adds up the nodes and all the figures of some rows above."""
        filled = self._filled_figures(row)
        return bool(filled) and any(
            count >= fewest_rows and summed.issuperset((*nodes, *filled))
            for count, summed in self._sums.matches(row, [*nodes, *filled])
        )

    def _adds_up_nodes(self, row: int) -> bool:
        matches = self._sums.matches(row, self._nodes)
        return bool(self._nodes) and any(
            count > 1 and summed.issuperset(self._nodes) for count, summed in matches
        )

    def _is_paired_total(self, row: int, named: Sequence[tuple[int, Cell]]) -> bool:
        cells = self._grid[row]
        if len(named) < len(self._keys):
            # A unit of an agent called Total that lacks its node is a mistake to report, not a total.
            return any(map(is_summary, [cell for _, cell in named] or cells))
        labels = [column for column in self._labels if self._is_label(row, column)]
        if any(self._is_total_by(row, column) for column in labels):
            return True
        for column in labels:
            if self._is_doubtful(row, column):
                message = "se lee como un dato más. Si es un total, borre la fila."
                self._warn(row, column, f"{quoted(cells[column])} {message}")
        return False

    def _is_label(self, row: int, column: int) -> bool:
        """A scenario or an owner called Total is on other rows too."""
        cell = cell_at(self._grid[row], column)
        return is_summary(cell) and (column == self._name or cell != cell_at(self._grid[row - 1], column))

    def _is_total_by(self, row: int, column: int) -> bool:
        """«Total Eren» may be a unit and «Total» an owner: the weaker the label, the more must add up."""
        label = plain(str(self._grid[row][column]))
        nodes = [node for node in self._nodes if node != column]
        if column == self._name or column not in self._used:
            if _is_plain_total(label) and self._is_dragged_sum(row, nodes, fewest_rows=1):
                return True
            if len(nodes) > 1 and _TOTAL.match(label) and self._adds_up_nodes(row):
                return True
        if column == self._name and _is_plain_total(label):
            return self._adds_up(row)
        return bool(_TOTAL.match(label)) and self._is_dragged_sum(row, nodes)

    def _is_doubtful(self, row: int, column: int) -> bool:
        label = plain(str(self._grid[row][column]))
        if column != self._name:
            return self._spec == LINES and column not in self._used and _is_plain_total(label)
        return self._spec == LINES or _is_plain_total(label) or self._adds_up_nodes(row)

    def _filled_figures(self, row: int) -> list[int]:
        return [column for column in self._figures if not is_blank(cell_at(self._grid[row], column))]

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
        last, figures = self._grid[rows[-1]], self._filled_figures(rows[-1])
        if not self._keys or not figures or not all(is_blank(cell_at(last, key)) for key in self._keys):
            return False
        return any(summed.issuperset(figures) for _, summed in self._sums.matches(rows[-1], figures))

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


def _is_plain_total(label: str) -> bool:
    return bool(_BARE_TOTAL.fullmatch(label) or _SUBTOTAL.fullmatch(label))


def _is_content(cell: Cell) -> bool:
    """A row of nothing but dashes is a rule, or the units of a table that has none."""
    return bool(cell.strip(" -–—_=") and not is_blank(cell)) if isinstance(cell, str) else cell is not None
