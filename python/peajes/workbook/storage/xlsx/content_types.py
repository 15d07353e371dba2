"""The index that says what each part of a package is."""

from collections import Counter

from peajes.workbook.storage.xlsx.archive import part_key, tidy_name
from peajes.workbook.storage.xlsx.markup import Element

TYPES_PART = "[Content_Types].xml"
_NAMESPACE = "http://schemas.openxmlformats.org/package/2006/content-types"
NO_TYPES = f'<Types xmlns="{_NAMESPACE}"/>'
_OFFICE = "application/vnd.openxmlformats-officedocument"
_PACKAGE = "application/vnd.openxmlformats-package"
# By the kind of relationship that leads to the part.
TYPE_OF_KIND = {
    **{
        kind: f"{_OFFICE}.spreadsheetml.{kind}+xml"
        for kind in ("worksheet", "chartsheet", "styles", "sharedStrings", "comments", "table")
    },
    **{
        kind: f"{_OFFICE}.{kind}+xml"
        for kind in ("theme", "drawing", "extended-properties", "custom-properties")
    },
    "officeDocument": f"{_OFFICE}.spreadsheetml.sheet.main+xml",
    "chart": f"{_OFFICE}.drawingml.chart+xml",
    "vmlDrawing": f"{_OFFICE}.vmlDrawing",
    "core-properties": f"{_PACKAGE}.core-properties+xml",
    "vbaProject": "application/vnd.ms-office.vbaProject",
}
WORKBOOK_WITH_MACROS = "application/vnd.ms-excel.sheet.macroEnabled.main+xml"
RELATIONS_TYPE = f"{_PACKAGE}.relationships+xml"


class ContentTypes:
    def __init__(self, root: Element) -> None:
        self._root = root
        self._defaults = {
            entry.get("Extension", "").lower(): entry.get("ContentType", "")
            for entry in root.iterfind("{*}Default")
        }
        self._overrides: dict[str, list[Element]] = {}
        for entry in root.iterfind("{*}Override"):
            self._overrides.setdefault(part_key(entry.get("PartName", "")), []).append(entry)

    def of(self, part: str) -> str:
        """Empty if nothing gives the part a type."""
        if entries := self._overrides.get(part_key(part)):
            return str(entries[-1].get("ContentType", ""))
        return str(self._defaults.get(part.rpartition(".")[2].lower(), ""))

    def suits(self, part: str, kind: str) -> bool:
        """Whether the part has the type that this kind of relationship calls for."""
        if kind == "officeDocument":  # templates and add-ins have types of their own
            return ".main" in self.of(part)
        return kind not in TYPE_OF_KIND or self.of(part).lower() == TYPE_OF_KIND[kind].lower()

    def declarations(self) -> Counter[str]:
        """How many times each part is declared by name."""
        return Counter({key: len(entries) for key, entries in self._overrides.items()})

    def declare(self, part: str, content_type: str) -> None:
        self.forget(part)
        entry = self._root.makeelement(
            f"{{{_NAMESPACE}}}Override", PartName=f"/{part}", ContentType=content_type
        )
        self._root.append(entry)
        self._overrides[part_key(part)] = [entry]

    def declare_extension(self, extension: str, content_type: str) -> None:
        if extension not in self._defaults:
            self._defaults[extension] = content_type
            self._root.insert(
                0,
                self._root.makeelement(
                    f"{{{_NAMESPACE}}}Default", Extension=extension, ContentType=content_type
                ),
            )

    def forget(self, part: str) -> None:
        for entry in self._overrides.pop(part_key(part), ()):
            self._root.remove(entry)

    def tidy_names(self) -> None:
        """Spell the names as the saved zip does."""
        for entry in self._root.iterfind("{*}Override"):
            entry.set("PartName", f"/{tidy_name(entry.get('PartName', ''))}")
