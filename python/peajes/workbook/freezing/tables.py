"""The cells that a reference to an Excel table stands for, such as Pagos[[#This Row],[Agente]]."""

import re

from peajes.workbook.formulas.syntax import Reference
from peajes.workbook.layout.page import Area
from peajes.workbook.storage.xlsx.markup import Element, children, unescaped, whole
from peajes.workbook.storage.xlsx.workbook import Workbook

_ITEM = re.compile(r"\[((?:'.|[^\[\]'])+)\]")


class ExcelTables:
    def __init__(self, workbook: Workbook) -> None:
        package = workbook.package
        self.sheet_of_part = {
            link.target: sheet
            for sheet, part in workbook.sheet_parts().items()
            for link in package.relations(part)
            if link.kind == "table" and link.target in package
        }
        self._tables: dict[str, tuple[str, Element]] = {}
        for part, sheet in self.sheet_of_part.items():
            table = package.view(part)
            self._tables[table.get("displayName", "").casefold()] = sheet.casefold(), table

    def cells(self, text: str, row: int) -> Reference | None:
        """As a formula in this row sees them. None if the text names no table's cells."""
        name = text.partition("[")[0]
        if name.casefold() not in self._tables:
            return None
        sheet, table = self._tables[name.casefold()]
        top, left, bottom, right = Area.parse(table.get("ref", "A1"))
        first, last = top + whole(table.get("headerRowCount"), 1), bottom - whole(table.get("totalsRowCount"))
        bands = {
            "#all": (top, bottom),
            "#headers": (top, top),
            "#data": (first, last),
            "#totals": (bottom, bottom),
            "#this row": (row, row),
        }
        listed = children(table, "tableColumns", "tableColumn")
        headers = {unescaped(each.get("name", "")).casefold(): at for at, each in enumerate(listed, left)}
        rows: list[int] = []
        columns = []
        for item in _ITEM.findall(text.casefold()):
            if item in bands:
                rows += bands[item]
            elif (header := re.sub("'(.)", r"\1", item)) in headers:
                columns.append(headers[header])
            else:
                return None
        rows, columns = rows or [first, last], columns or [left, right]
        return Reference(sheet, Area(min(rows), min(columns), max(rows), max(columns)))
