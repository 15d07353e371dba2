"""The workbook part: its list of sheets, their filters and the parts that they share."""

import re

from peajes.workbook.cells.grid import quoted_sheet
from peajes.workbook.layout.page import Area
from peajes.workbook.storage.xlsx.markup import (
    DECLARATION,
    MAIN,
    RELATIONS,
    Element,
    child_in_order,
    children,
    main,
    unescaped,
    whole,
)
from peajes.workbook.storage.xlsx.package import Package

BEFORE_NAMES = ("sheets", "functionGroups", "externalReferences")
# Several readers look for these exact names, and so some writers leave out the relationships.
_USUAL_PARTS = {"styles": "xl/styles.xml", "sharedStrings": "xl/sharedStrings.xml"}
_FILTER = "_xlnm._FilterDatabase"


class Workbook:
    def __init__(self, package: Package) -> None:
        self.package = package
        document = package.related("", "officeDocument")
        if document is None:
            raise KeyError("officeDocument")
        self.part = document.target

    @property
    def is_strict(self) -> bool:
        """Strict Open XML uses other namespaces, which we read but do not write."""
        return bool(self.package.view(self.part).tag != main("workbook"))

    def worksheets(self) -> dict[str, str]:
        """Each worksheet's part, by the sheet's name. The part may be missing, or "" if nothing names it."""
        links = {link.id: link for link in self.package.relations(self.part)}
        found = {}
        for sheet in self._sheets():
            link = links.get(_link_of(sheet))
            if link.kind == "worksheet" if link else _link_of(sheet):  # old macro modules have no link
                found[_name_of(sheet)] = link.target if link else ""
        return found

    def sheet_parts(self) -> dict[str, str]:
        """The worksheets that the package holds."""
        return {name: part for name, part in self.worksheets().items() if part in self.package}

    def all_sheet_names(self) -> list[str]:
        """The name of every sheet, chart sheets included."""
        return [_name_of(sheet) for sheet in self._sheets()]

    def add_sheet(self, name: str) -> str:
        """Last, because defined names refer to sheets by position. Returns its part.

        A sheet that is already listed, and lacks its part, keeps its place.
        """
        sheets = children(self.package.edit(self.part), "sheets")[0]
        part = self.package.new_part("xl/worksheets/sheet{}.xml", "worksheet")
        listed = next((sheet for sheet in self._sheets() if _name_of(sheet) == name), None)
        link = self.package.relate(self.part, "worksheet", part)
        if listed is None:
            number = 1 + max((whole(sheet.get("sheetId")) for sheet in self._sheets()), default=0)
            listed = sheets.makeelement(
                main("sheet"), {"name": name, "sheetId": str(number)}, nsmap={"r": RELATIONS}
            )
            sheets.append(listed)
        listed.set(f"{{{RELATIONS}}}id", link.id)
        return part

    def hide(self, name: str) -> None:
        """Out of Excel's own list of hidden sheets too."""
        for sheet in children(self.package.edit(self.part), "sheets", "sheet"):
            if _name_of(sheet).casefold() == name.casefold():
                sheet.set("state", "veryHidden")

    def set_filter(self, sheet: str, area: Area | None) -> None:
        root, position = self.package.edit(self.part), str(self.all_sheet_names().index(sheet))
        names = child_in_order(root, "definedNames", BEFORE_NAMES)
        for old in children(names, "definedName"):
            if (old.get("name", "").lower(), old.get("localSheetId")) == (_FILTER.lower(), position):
                old.getparent().remove(old)
        if area:
            name = names.makeelement(main("definedName"), name=_FILTER, localSheetId=position, hidden="1")
            name.text = quoted_sheet(sheet) + "!" + re.sub(r"([A-Z]+)([0-9]+)", r"$\1$\2", str(area))
            names.append(name)
        if not len(names):
            names.getparent().remove(names)

    def require_window(self) -> None:
        """Our sheets' views refer to the workbook's first."""
        root = self.package.edit(self.part)
        if not children(root, "bookViews"):
            children(root, "sheets")[0].addprevious(root.makeelement(main("bookViews")))
        child_in_order(children(root, "bookViews")[0], "workbookView", ())

    def shared_part(self, kind: str) -> str:
        """The part of the "styles" or the "sharedStrings", which may not exist."""
        link, usual = self.package.related(self.part, kind), _USUAL_PARTS[kind]
        return link.target if link and (link.target in self.package or usual not in self.package) else usual

    def link_shared_part(self, kind: str) -> str:
        """That part, with a relationship that leads to it."""
        part, link = self.shared_part(kind), self.package.related(self.part, kind)
        if link and link.target != part:
            self.package.unrelate(self.part, link)
        if not self.package.related(self.part, kind):
            self.package.relate(self.part, kind, part)
        return part

    def require_shared_strings(self) -> None:
        """The standard does not ask for a table of texts beside inline ones, but strict validators do."""
        # Cells may count on a table that is named and missing, and must not get a text of ours.
        is_named = self.package.related(self.part, "sharedStrings") is not None
        part = self.link_shared_part("sharedStrings")
        if part not in self.package and not is_named:
            self.package.write(
                part, f'{DECLARATION}<sst xmlns="{MAIN}"><si><t>peajes</t></si></sst>'.encode()
            )

    def _sheets(self) -> list[Element]:
        return children(self.package.view(self.part), "sheets", "sheet")


def _name_of(sheet: Element) -> str:
    return unescaped(sheet.get("name", ""))


def _link_of(sheet: Element) -> str:
    return next((str(value) for key, value in sheet.items() if key.endswith("}id")), "")
