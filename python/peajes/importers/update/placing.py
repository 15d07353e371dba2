"""Writing a merged table over the one in its sheet.

Rows move only where nothing refers to them by their addresses. Otherwise one that is gone is left empty,
and new ones go below, so that no formula or chart comes to mean another element.
"""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass, field

from peajes.importers.update.tables import Calculated, Key, Table, same, shown
from peajes.importers.update.workbook_tables import Placed
from peajes.model.notices import InputError, Place
from peajes.workbook.cells.grid import MAX_COLUMNS, MAX_ROWS, Cell, address, cell_at, is_blank
from peajes.workbook.formulas.editing import BookFormulas
from peajes.workbook.storage.xlsx.sheet_editor import SheetEditor
from peajes.workbook.storage.xlsx.workbook import Workbook


@dataclass
class Written:
    """Where a table's rows and columns ended up, and what became of its sheet."""

    sheet: str
    rows: dict[Key, int]
    columns: dict[str, int]
    cells: dict[tuple[int, int], Cell] = field(default_factory=dict)  # those that changed
    emptied: list[Place] = field(default_factory=list)  # what refers to a row that is now empty
    short: list[Place] = field(default_factory=list)  # what refers to all the earlier rows, and no new one

    def place(self, key: Key, column: str = "") -> Place:
        if key not in self.rows:
            return Place(self.sheet)
        return Place(
            self.sheet, address(self.rows[key], self.columns.get(column, min(self.columns.values())))
        )


def write_table(
    workbook: Workbook, formulas: BookFormulas, placed: Placed, before: Table, table: Table
) -> Written:
    """Raises InputError."""
    return _Placer(workbook, formulas, placed, before, table).write()


class _Placer:
    def __init__(
        self, workbook: Workbook, formulas: BookFormulas, placed: Placed, before: Table, table: Table
    ) -> None:
        self._workbook, self._formulas, self._placed, self._table = workbook, formulas, placed, table
        self._mentions = formulas.mentions.get(placed.sheet.casefold(), [])
        self._old_cells = {row.at: row for row in before.rows.values()}
        self._old_names = {at: name for name, at in before.columns.items()}
        self._gone_rows = sorted(set(placed.rows) - {row.at for row in table.rows.values()})
        self._gone_columns = sorted(
            at for at in self._old_names.keys() - set(table.columns.values()) if at is not None
        )
        self._new = [key for key, row in table.rows.items() if row.at is None]
        self._last = max(placed.rows, default=placed.header_row)
        width = max(
            (at + 1 for row in placed.grid for at, cell in enumerate(row) if not is_blank(cell)), default=0
        )
        free = iter(range(width, MAX_COLUMNS + len(table.columns)))
        self._columns = {name: next(free) if at is None else at for name, at in table.columns.items()}

    def write(self) -> Written:
        placed = self._placed
        rows = {key: row.at for key, row in self._table.rows.items() if row.at is not None}
        written = Written(placed.sheet, rows, dict(self._columns), dict(self._changed_cells()))
        if not (written.cells or self._new):
            return written
        editor = SheetEditor(self._workbook, placed.sheet)
        styles = {at: editor.usual_style(at, placed.rows) for at in self._columns.values()}
        header_style = editor.usual_style(min(placed.columns, default=0), [placed.header_row])
        self._refuse_other_headers(editor, written)
        is_free = self._is_free(editor)
        deleted = set(self._gone_rows if is_free else ())
        for (row, column), value in written.cells.items():
            if row not in deleted:
                style = header_style if row == placed.header_row else styles.get(column)
                self._put(editor, row, column, value, style)
        first = self._close_gaps(editor, written) if is_free else self._first_free_row()
        closed = self._gone_columns if is_free and not self._mentions else []
        written.columns = {name: at - bisect_left(closed, at) for name, at in self._columns.items()}
        if first + len(self._new) > MAX_ROWS or max(written.columns.values()) >= MAX_COLUMNS:
            raise InputError.at(Place(placed.sheet), "los datos nuevos no caben en la hoja. Reduzca el caso.")
        for row, key in enumerate(self._new, first):
            written.rows[key] = row
            for name, stated in self._table.rows[key].cells.items():
                column = self._columns[name]
                written.cells[row, column] = shown(stated)
                self._put(editor, row, column, shown(stated), styles[column])
        if is_free or first == self._last + 1:
            editor.stretch(self._last, first + len(self._new) - 1)
        editor.delete_columns(closed)
        editor.close()
        self._find_misled(written, first)
        return written

    def _changed_cells(self) -> Iterator[tuple[tuple[int, int], Cell]]:
        """Of the rows and columns that the sheet has, and the headers."""
        header = self._placed.header_row
        for name, at in self._columns.items():
            if self._old_names.get(at) != name:
                yield (header, at), name
        for row in self._table.rows.values():
            if row.at is None:
                continue
            for name, at in self._columns.items():
                value, typed = row.get(name), self._old_cells[row.at].get(self._old_names.get(at, ""))
                if not isinstance(typed, Calculated) and not same(value, typed):
                    yield (row.at, at), shown(value)
        for row_at in self._gone_rows:
            yield from (((row_at, at), None) for at in self._placed.columns)
        for at in self._gone_columns:
            yield from (((row_at, at), None) for row_at in (header, *self._placed.rows))

    def _put(self, editor: SheetEditor, row: int, column: int, value: Cell, style: str | None) -> None:
        units = self._placed.other_units
        # A new scenario is in the units of its table.
        stated = units.get(column) or (
            next(iter(units.values()), None) if self._table.spec.open_ended else None
        )
        if (
            stated
            and isinstance(value, int | float)
            and value
            and column != self._columns[self._table.keys[0]]
        ):
            raise InputError.at(
                stated,
                "los archivos cambian estas cifras, y por este texto están en otra unidad que la de la "
                "importación. Devuélvalas a su unidad para actualizar el libro.",
            )
        editor.write(row, column, value, style)

    def _refuse_other_headers(self, editor: SheetEditor, written: Written) -> None:
        for row, column in sorted(editor.table_headers() & written.cells.keys())[:1]:
            raise InputError.at(
                Place(written.sheet, address(row, column)),
                "los archivos cambian este encabezado, que es de una tabla de Excel. Conviértala en un "
                "rango.",
            )

    def _is_free(self, editor: SheetEditor) -> bool:
        placed = self._placed
        first, last = placed.header_row + 1, MAX_ROWS - 1
        has_side_notes = any(
            not is_blank(cell) and at not in placed.columns
            for row in placed.grid[placed.header_row + 1 :]
            for at, cell in enumerate(row)
        )
        return not (
            has_side_notes
            or any(each.sheet == placed.sheet for each in self._formulas.formulas)
            or self._formulas.indirect
            or any(area.top > first or first <= area.bottom < last for _, area in self._mentions)
            or editor.is_anchored(placed.header_row)
        )

    def _close_gaps(self, editor: SheetEditor, written: Written) -> int:
        """Gives the first of the rows that are opened for the new elements."""
        gone = set(self._gone_rows)

        def destination(row: int) -> int | None:
            return (
                None
                if row in gone
                else row - bisect_left(self._gone_rows, row) + len(self._new) * (row > self._last)
            )

        editor.move_rows(destination)
        written.rows = {key: row - bisect_left(self._gone_rows, row) for key, row in written.rows.items()}
        return self._last + 1 - len(gone)

    def _first_free_row(self) -> int:
        grid, first = self._placed.grid, self._last + 1
        filled = [
            row
            for row in range(first, len(grid))
            if not all(is_blank(cell_at(grid[row], at)) for at in self._columns.values())
        ]
        # A row that an earlier update emptied may still be referred to.
        filled += [
            area.top
            for _, area in self._mentions
            if first <= area.top == area.bottom < first + len(self._new)
        ]
        filled.sort()
        return first if not filled or filled[0] >= first + len(self._new) else filled[-1] + 1

    def _find_misled(self, written: Written, first_new: int) -> None:
        gone, top = set(self._gone_rows), min(self._placed.rows, default=MAX_ROWS)
        cleared = {Place(written.sheet, address(row, at)) for row in gone for at in self._placed.columns}
        for place, area in self._mentions:
            if place in cleared or not any(area.left <= at <= area.right for at in self._placed.columns):
                continue
            if (area.top == area.bottom and area.top in gone) or (
                area.left == area.right and area.left in self._gone_columns
            ):
                written.emptied.append(place)
            elif self._new and area.top <= top < self._last <= area.bottom < first_new + len(self._new) - 1:
                written.short.append(place)
