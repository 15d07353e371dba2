"""The workbook part: its list of sheets, their filters and the parts that they share."""

from typing import Literal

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
PRINT_AREA, PRINT_TITLES = "_xlnm.Print_Area", "_xlnm.Print_Titles"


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

    def is_hidden(self, name: str) -> bool:
        return any(map(_is_hidden, self._named(name)))

    def show(self, name: str) -> None:
        self.package.edit(self.part)
        for sheet in self._named(name):
            sheet.attrib.pop("state", None)

    def hide(self, name: str, state: Literal["hidden", "veryHidden"] = "hidden") -> None:
        """A very hidden sheet is not in Excel's list of hidden ones. The last sheet in sight stays."""
        root = self.package.edit(self.part)
        named = self._named(name)
        others = [at for at, sheet in enumerate(self._sheets()) if not (_is_hidden(sheet) or sheet in named)]
        if not others:
            return
        for sheet in named:
            if sheet.get("state") != "veryHidden":
                sheet.set("state", state)
        for view in children(root, "bookViews", "workbookView"):
            if whole(view.get("activeTab")) not in others:
                view.set("activeTab", str(others[0]))
                view.attrib.pop("firstSheet", None)

    def definition(self, name: str, sheet: str | None = None) -> str | None:
        """The formula of a defined name of the workbook, or of one of its sheets."""
        return next((found.text or "" for found in self._definitions(name, sheet)), None)

    def define(self, name: str, formula: str | None, sheet: str | None = None) -> None:
        """None removes the name."""
        names = child_in_order(self.package.edit(self.part), "definedNames", BEFORE_NAMES)
        for old in self._definitions(name, sheet):
            old.getparent().remove(old)
        if formula:
            scope = {"localSheetId": str(self.all_sheet_names().index(sheet))} if sheet else {}
            hidden = {"hidden": "1"} if name == _FILTER else {}
            names.append(defined := names.makeelement(main("definedName"), {"name": name, **scope, **hidden}))
            defined.text = formula
        if not len(names):
            names.getparent().remove(names)

    def set_filter(self, sheet: str, area: Area | None) -> None:
        self.define(_FILTER, area and area.fixed(sheet), sheet)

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

    def _named(self, name: str) -> list[Element]:
        return [sheet for sheet in self._sheets() if _name_of(sheet).casefold() == name.casefold()]

    def _definitions(self, name: str, sheet: str | None) -> list[Element]:
        wanted = name.lower(), str(self.all_sheet_names().index(sheet)) if sheet else None
        return [
            found
            for found in children(self.package.view(self.part), "definedNames", "definedName")
            if (found.get("name", "").lower(), found.get("localSheetId")) == wanted
        ]


def _is_hidden(sheet: Element) -> bool:
    return sheet.get("state", "visible") != "visible"


def _name_of(sheet: Element) -> str:
    return unescaped(sheet.get("name", ""))


def _link_of(sheet: Element) -> str:
    return next((str(value) for key, value in sheet.items() if key.endswith("}id")), "")
