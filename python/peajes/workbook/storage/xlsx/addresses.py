"""Where each row and cell of a sheet's XML stands. Any of them may leave out its address."""

from collections.abc import Iterator

from peajes.workbook.cells.grid import position
from peajes.workbook.storage.xlsx.markup import Element, children, is_in_effect, local_name, whole


def is_sheet_row(element: Element) -> bool:
    """Not the anchor of a button or a picture, nor a row in an alternative that Excel passes over."""
    for ancestor in element.iterancestors():
        if local_name(ancestor) == "sheetData":
            return is_in_effect(element)
    return False


class Cursor:
    """A row or a cell with no address follows the one before. A cell's own address outranks its row's."""

    def __init__(self) -> None:
        self.row = -1

    def cells(self, row: Element) -> Iterator[tuple[int, int, Element]]:
        stated = whole(row.get("r"))
        self.row, column = stated - 1 if stated else self.row + 1, -1
        for cell in children(row, "c"):
            reference = cell.get("r", "").strip()
            if reference.isalpha():
                column = position(f"{reference}1")[1]
            elif reference:
                self.row, column = position(reference)
            else:
                column += 1
            yield self.row, column, cell
