"""Where an input table lies in its sheet."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from peajes.model.notices import Place
from peajes.workbook.cells.grid import address


@dataclass(frozen=True)
class Origin:
    """Rows and columns count from 0."""

    sheet: str
    header_row: int = 0
    rows: tuple[int, ...] = ()
    columns: Mapping[str, int] = field(default_factory=dict)

    def place(self, index: int | None = None, column: str = "") -> Place:
        """The cell of an item, or of the header. A column that the sheet lacks gives the first one."""
        if not self.columns:
            return Place(self.sheet)
        row = self.header_row if index is None or index >= len(self.rows) else self.rows[index]
        return Place(self.sheet, address(row, self.columns.get(column, min(self.columns.values()))))
