"""The formulas of a package, wherever its parts keep them."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from peajes.workbook.cells.limits import MEGABYTE
from peajes.workbook.storage.xlsx.markup import Element, local_name
from peajes.workbook.storage.xlsx.package import Package

_ELEMENTS = ("f", "formula", "formula1", "formula2", "definedName", "calculatedColumnFormula")
_OTHER_ELEMENTS = ("totalsRowFormula", "FmlaMacro", "FmlaLink", "FmlaRange", "FmlaPict", "FmlaTxbx")
_ATTRIBUTES = (
    "macro",
    "textlink",
    "link",
    "fmlaLink",
    "fmlaRange",
    "fmlaTxbx",
    "linkedCell",
    "listFillRange",
)
_OVERLAP = 64


class FormulaText(NamedTuple):
    element: Element
    attribute: str = ""  # none when it is the element's text

    @property
    def text(self) -> str:
        return str(self.element.get(self.attribute) if self.attribute else self.element.text)

    def change(self, text: str) -> None:
        if self.attribute:
            self.element.set(self.attribute, text)
        else:
            self.element.text = text


def formula_texts(root: Element) -> Iterator[FormulaText]:
    for element in root.iter("{*}*"):
        name = local_name(element)
        if (name in _ELEMENTS or name in _OTHER_ELEMENTS) and (element.text or "").strip():
            yield FormulaText(element)
        elif name not in ("c", "v"):
            wanted = ("val",) if name == "cfvo" else _ATTRIBUTES  # the threshold of a colour scale
            yield from (FormulaText(element, attribute) for attribute in wanted if element.get(attribute))


def holds(package: Package, part: str, pattern: re.Pattern[bytes]) -> bool:
    """Whether a part had this short text before any edit. A large sheet is never whole in memory."""
    text = b""
    with package.open(part) as stream:
        while chunk := stream.read(MEGABYTE):
            if pattern.search(text := text[-_OVERLAP:] + chunk):
                return True
    return False
