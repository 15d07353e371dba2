"""What hangs from a result sheet: it survives the new cells, goes with the old ones, or stops the run."""

import re

from peajes.workbook.cells import limits
from peajes.workbook.storage.xlsx.markup import (
    RELATIONS,
    Element,
    children,
    escape,
    mentioned_relations,
    parse,
    unescaped,
)
from peajes.workbook.storage.xlsx.package import Package, Relation

_DROPPED = {"hyperlink", "printerSettings", "namedSheetView"}
_KEPT = {"drawing", "comments", "threadedComment", "vmlDrawing", "pivotTable", "customProperty"}
# These act on the sheet although its XML never mentions them.
_UNMENTIONED = {"queryTable", "tableSingleCells"}
_NOUNS = {
    "table": "una tabla de Excel",
    "tableSingleCells": "una asignación XML",
    "queryTable": "una consulta de datos externos",
    "slicer": "una segmentación",
    "timeline": "una escala de tiempo",
    "ctrlProp": "un control",
    "control": "un control",
    "image": "una imagen de fondo",
}
_CELLS_START = re.compile(rb"<(?:[\w.-]+:)?sheetData\b[^<>]*>")
_CELLS_END = re.compile(rb"</(?:[\w.-]+:)?sheetData\s*>")
_CODE_NAME = re.compile(rb"""codeName=(["'])([^"'<>&]*)\1""")
_ID = f"{{{RELATIONS}}}id"


class Attachments:
    """The old sheet is searched only if it has more than a drawing and links."""

    def __init__(self, package: Package, part: str) -> None:
        self._package, self._part = package, part
        self._links = [link for link in package.relations(part) if not self._is_stale(link)]
        is_plain = part not in package or all(link.kind == "drawing" for link in self._links)
        self._frame = parse("<worksheet/>" if is_plain else _without_cells(package, part))

    def losses(self) -> list[str]:
        """In Spanish, what a user can see on the sheet and a new one would lack."""
        mentioned = mentioned_relations(self._frame)
        nouns = [
            _NOUNS.get(link.kind, "un objeto incrustado")
            for link in self._links
            if link.kind in _UNMENTIONED or (link.id in mentioned and link.kind not in _KEPT)
        ]
        if not nouns and self._used("legacyDrawingHF"):
            nouns.append("una imagen en el encabezado de página")
        return nouns

    def code_name(self) -> str:
        """The name by which macros know the sheet."""
        head = self._package.read(self._part, 4096) if self._part in self._package else b""
        found = _CODE_NAME.search(head)
        return found[2].decode(errors="replace") if found else ""

    def drop_stale(self) -> None:
        for link in filter(self._is_stale, self._package.relations(self._part)):
            self._package.unrelate(self._part, link)

    def closing_xml(self) -> str:
        """The elements that tie the new sheet to what stays."""
        properties = "".join(
            f'<customPr name="{escape(unescaped(found.get("name", "")))}" r:id="{escape(found.get(_ID))}"/>'
            for found in self._used("customProperties", "customPr")
        )
        drawing = self._package.related(self._part, "drawing")
        notes = [found.get(_ID) for found in self._used("legacyDrawing")]
        return (
            (f"<customProperties>{properties}</customProperties>" if properties else "")
            + (f'<drawing r:id="{escape(drawing.id)}"/>' if drawing else "")
            + (f'<legacyDrawing r:id="{escape(notes[0])}"/>' if notes else "")
        )

    def _used(self, *path: str) -> list[Element]:
        identifiers = {link.id for link in self._links}
        return [found for found in children(self._frame, *path) if found.get(_ID) in identifiers]

    def _is_stale(self, link: Relation) -> bool:
        return link.kind in _DROPPED or (bool(link.target) and link.target not in self._package)


def _without_cells(package: Package, part: str) -> bytes:
    """The sheet's XML with an empty sheetData, at little more than the cost of expanding it."""
    with package.open(part) as stream:
        text = stream.read(4 * limits.MEGABYTE)
        start = _CELLS_START.search(text)
        if start and not start[0].endswith(b"/>"):
            head = text[: start.end()]
            while not (end := b"sheetData" in text and _CELLS_END.search(text)):
                chunk = stream.read(4 * limits.MEGABYTE)
                if not chunk:
                    raise ValueError("the sheet's cells never end")
                text = text[-100:] + chunk
            text = head + text[end.start() :]
        return text + stream.read(limits.TREE_BYTES)
