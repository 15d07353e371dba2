"""The workbook part: its list of sheets, their filters and its calculation settings."""

import re

from peajes.cells import quoted_sheet
from peajes.report.layout import Area
from peajes.xlsx.markup import RELATIONS, Element, child_in_order, main
from peajes.xlsx.package import Package

_WORKSHEET = "application/vnd.openxmlformats-officedocument.spreadsheetml.worksheet+xml"
_FILTER = "_xlnm._FilterDatabase"
_BEFORE_NAMES = ("sheets", "functionGroups", "externalReferences")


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

    def sheet_parts(self) -> dict[str, str]:
        """Each worksheet's part, by the sheet's name."""
        parts = {
            link.id: link.target for link in self.package.relations(self.part) if link.kind == "worksheet"
        }
        links = {
            sheet.get("name"): _link_of(sheet)
            for sheet in self.package.view(self.part).iterfind("{*}sheets/{*}sheet")
        }
        return {name: parts[link] for name, link in links.items() if link in parts}

    def all_sheet_names(self) -> list[str]:
        """Chart sheets included."""
        return [sheet.get("name") for sheet in self.package.view(self.part).iterfind("{*}sheets/{*}sheet")]

    def add_sheet(self, name: str) -> str:
        """Last, because defined names refer to sheets by position. Returns its part."""
        part = self.package.new_part("xl/worksheets/sheet{}.xml", _WORKSHEET)
        link = self.package.relate(self.part, "worksheet", part)
        sheets = self.package.edit(self.part).find(main("sheets"))
        number = 1 + max((int(sheet.get("sheetId", 0)) for sheet in sheets), default=0)
        attributes = {"name": name, "sheetId": str(number), f"{{{RELATIONS}}}id": link.id}
        sheets.append(sheets.makeelement(main("sheet"), attributes, nsmap={"r": RELATIONS}))
        return part

    def set_filter(self, sheet: str, area: Area | None) -> None:
        root, position = self.package.edit(self.part), str(self.all_sheet_names().index(sheet))
        names = child_in_order(root, "definedNames", _BEFORE_NAMES)
        for old in [
            name for name in names if (name.get("name"), name.get("localSheetId")) == (_FILTER, position)
        ]:
            names.remove(old)
        if area:
            name = names.makeelement(main("definedName"), name=_FILTER, localSheetId=position, hidden="1")
            name.text = quoted_sheet(sheet) + "!" + re.sub(r"([A-Z]+)([0-9]+)", r"$\1$\2", str(area))
            names.append(name)
        if not len(names):
            root.remove(names)

    def recalculate_on_opening(self) -> None:
        child_in_order(self.package.edit(self.part), "calcPr", (*_BEFORE_NAMES, "definedNames")).set(
            "fullCalcOnLoad", "1"
        )
        # Excel rebuilds the chain, but calls the file corrupt if it lists a formula that is gone.
        if chain := self.package.related(self.part, "calcChain"):
            self.package.unrelate(self.part, chain)


def _link_of(sheet: Element) -> str:
    return next((str(value) for key, value in sheet.items() if key.endswith("}id")), "")
