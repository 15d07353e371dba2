"""Changing some cells of a user's sheet, and leaving all else in it as it is."""

import datetime
from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Collection, Mapping
from html import unescape

from peajes.workbook.cells.grid import MAX_ROWS, BrokenCell, Cell, address
from peajes.workbook.layout.page import Area
from peajes.workbook.storage.xlsx.addresses import Cursor
from peajes.workbook.storage.xlsx.formula_cells import unshare_formulas
from peajes.workbook.storage.xlsx.markup import (
    MAIN,
    Element,
    child_in_order,
    children,
    escape,
    local_name,
    main,
    parse,
    whole,
)
from peajes.workbook.storage.xlsx.rows import cell_xml
from peajes.workbook.storage.xlsx.workbook import Workbook

# Each is tied to the addresses of some cells.
_ANCHORED = ("hyperlinks", "rowBreaks", "protectedRanges", "extLst")
_RULES = (("conditionalFormatting",), ("dataValidations", "dataValidation"))


class SheetEditor:
    """Rows and columns count from 0. Nothing moves until `move_rows` or `delete_columns`."""

    def __init__(self, workbook: Workbook, sheet: str) -> None:
        self._workbook, self._sheet, self._part = workbook, sheet, workbook.sheet_parts()[sheet]
        self._root = workbook.package.edit(self._part)
        self._data = children(self._root, "sheetData")[0]
        self._rows: dict[int, Element] = {}
        self._cells: dict[int, dict[int, Element]] = {}
        self._column_styles = [
            (range(whole(span.get("min")) - 1, whole(span.get("max"))), span.get("style"))
            for span in children(self._root, "cols", "col")
            if whole(span.get("style"))
        ]
        cursor = Cursor()
        for element in children(self._data, "row"):
            for row, column, cell in cursor.cells(element):
                self._cells.setdefault(row, {})[column] = cell
            self._rows.setdefault(cursor.row, element)

    def is_anchored(self, header_row: int) -> bool:
        """Whether anything on the sheet would be left in the wrong place if the rows below these moved."""
        links = self._workbook.package.relations(self._part)
        areas = [
            Area.parse(text)
            for path in _RULES
            for rule in children(self._root, *path)
            for text in rule.get("sqref", "").split()
        ]
        merges = [
            Area.parse(merge.get("ref", "A1")) for merge in children(self._root, "mergeCells", "mergeCell")
        ]
        return (
            any(link.kind != "printerSettings" for link in links)
            or any(children(self._root, name) for name in _ANCHORED)
            or any(area.bottom > header_row for area in merges)
            or any(header_row < area.bottom < MAX_ROWS - 1 or area.top > header_row + 1 for area in areas)
        )

    def usual_style(self, column: int, rows: Collection[int]) -> str | None:
        """That of most of these cells, since a user marks the ones that differ."""
        found = (self._cells.get(row, {}).get(column) for row in rows)
        styles = Counter(cell.get("s") for cell in found if cell is not None)
        if styles:
            return styles.most_common(1)[0][0]
        return next((style for span, style in self._column_styles if column in span), None)

    def write(self, row: int, column: int, value: Cell, style: str | None = None) -> None:
        """A cell that exists keeps its own style. A date is written as text, which needs none."""
        old = self._cells.setdefault(row, {}).get(column)
        if old is not None and (formula := old.find("{*}f")) is not None and formula.get("t") == "shared":
            unshare_formulas(self._root)
        if isinstance(value, datetime.datetime):
            value = value.isoformat(" ")
        plain = value if value is None or isinstance(value, str) or type(value) is int else float(value)  # type: ignore[arg-type]
        cell = parse(f'<row xmlns="{MAIN}">{cell_xml(plain, 0, "A1")}</row>')[0]
        if style := style if old is None else old.get("s"):
            cell.set("s", style)
        self._cells[row][column] = cell

    def formula(self, row: int, column: int) -> Element | None:
        cell = self._cells.get(row, {}).get(column)
        return None if cell is None else cell.find("{*}f")

    def drop_formula(self, row: int, column: int) -> None:
        """The cell keeps the value that it shows."""
        if (formula := self.formula(row, column)) is not None:
            (cell := formula.getparent()).remove(formula)
            cell.attrib.pop("cm", None)  # the mark of a dynamic array

    def store(self, row: int, column: int, value: Cell, style: str | None = None) -> None:
        """Change what a cell shows, and keep any formula. `style` is for a cell that does not exist."""
        cells = self._cells.setdefault(row, {})
        if column not in cells:
            cells[column] = self._data.makeelement(main("c"), {"s": style} if style else {})
        cell = cells[column]
        for old in list(cell.iterchildren("{*}is", "{*}v")):
            cell.remove(old)
        for attribute in ("t", "vm"):
            cell.attrib.pop(attribute, None)
        if value is None:
            return
        if isinstance(value, str) and self.formula(row, column) is None:
            self.write(row, column, value)
            return
        if isinstance(value, BrokenCell):
            kind, text = "e", value.error
        elif isinstance(value, bool):
            kind, text = "b", str(int(value))
        elif isinstance(value, str):
            kind, text = "str", unescape(escape(value))
        else:
            kind, text = "n", repr(float(value))  # type: ignore[arg-type]
        cell.set("t", kind)
        child_in_order(cell, "v", ("f",)).text = text

    def move_rows(self, destination: Callable[[int], int | None]) -> None:
        """None deletes a row."""
        self._rows, self._cells = _moved(self._rows, destination), _moved(self._cells, destination)

    def delete_columns(self, columns: Collection[int]) -> None:
        gone, ordered = set(columns), sorted(columns)

        def destination(column: int) -> int | None:
            return None if column in gone else column - bisect_left(ordered, column)

        self._cells = {row: _moved(cells, destination) for row, cells in self._cells.items()}

    def table_headers(self) -> set[tuple[int, int]]:
        """The cells that head a column of an Excel table, whose part repeats their text."""
        areas = (Area.parse(table.get("ref")) for table in self._tables())
        return {at for area in areas for at in area._replace(bottom=area.top).positions()}

    def stretch(self, last_row: int, new_last_row: int) -> None:
        """Make the filters and the Excel tables that ended at one row end at the other."""
        tables = [table for table in self._tables() if table.get("totalsRowCount", "0") == "0"]
        own = children(self._root, "autoFilter")
        for element in (
            *own,
            *tables,
            *(inner for table in tables for inner in children(table, "autoFilter")),
        ):
            area = Area.parse(element.get("ref", "A1"))
            if area.bottom == last_row:
                element.set("ref", str(area := area._replace(bottom=max(new_last_row, area.top))))
                if element in own:
                    self._workbook.set_filter(self._sheet, area)

    def close(self) -> None:
        """Put the rows and the cells in the sheet, in order."""
        for child in list(self._data):
            self._data.remove(child)
        for row in sorted(self._rows.keys() | self._cells.keys()):
            element = self._rows.get(row)
            element = self._data.makeelement(main("row")) if element is None else element
            for child in [child for child in element if local_name(child) != "extLst"]:
                element.remove(child)
            element.set("r", str(row + 1))
            element.attrib.pop("spans", None)
            cells = sorted(self._cells.get(row, {}).items())
            for column, cell in cells:
                cell.set("r", address(row, column))
            element[:0] = [cell for _, cell in cells]
            self._data.append(element)
        filled = {row: cells for row, cells in self._cells.items() if cells}
        extent = Area(0, 0, max(filled, default=0), max(map(max, filled.values()), default=0))
        for dimension in children(self._root, "dimension"):
            dimension.set("ref", str(extent))

    def _tables(self) -> list[Element]:
        package = self._workbook.package
        links = package.relations(self._part)
        return [
            package.edit(link.target) for link in links if link.kind == "table" and link.target in package
        ]


def _moved(items: Mapping[int, Element], destination: Callable[[int], int | None]) -> dict[int, Element]:
    return {to: item for at, item in items.items() if (to := destination(at)) is not None}
