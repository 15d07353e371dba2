"""Adding our cell styles to a workbook's, reusing any that an earlier run left."""

from peajes.report.layout import NAVY, Format, Style
from peajes.xlsx.markup import MAIN, Element, child_in_order, escape, main, parse
from peajes.xlsx.workbook import Workbook

_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.styles+xml"
_ORDER = ("numFmts", "fonts", "fills", "borders", "cellStyleXfs", "cellXfs")
_BUILT_IN = {Format.GENERAL: 0, Format.WHOLE: 3, Format.MONEY: 4, Format.SHARE: 10}
_FIRST_CUSTOM_FORMAT = 164
# What the first entries of each list must be, for a workbook that has none.
_DEFAULTS = {
    "fonts": ['<font><sz val="11"/><name val="Calibri"/></font>'],
    "fills": [
        '<fill><patternFill patternType="none"/></fill>',
        '<fill><patternFill patternType="gray125"/></fill>',
    ],
    "borders": ["<border><left/><right/><top/><bottom/><diagonal/></border>"],
    "cellStyleXfs": ['<xf numFmtId="0" fontId="0" fillId="0" borderId="0"/>'],
    "cellXfs": ['<xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>'],
}


class Styles:
    def __init__(self, workbook: Workbook) -> None:
        package = workbook.package
        link = package.related(workbook.part, "styles") or package.relate(
            workbook.part, "styles", package.new_part("xl/styles{}.xml", _TYPE)
        )
        self._root = package.edit(link.target, f'<styleSheet xmlns="{MAIN}"/>')
        self._known: dict[Style, int] = {}
        for name, entries in _DEFAULTS.items():
            for entry in entries[len(self._list(name)) :]:
                self._entry(name, entry)

    def index(self, style: Style) -> int:
        index = self._known.get(style)
        if index is None:
            index = self._known[style] = self._entry("cellXfs", self._cell_format(style))
        return index

    def _cell_format(self, style: Style) -> str:
        emphasis = "<b/>" * style.bold + "<u/>" * style.underline
        font = self._entry(
            "fonts",
            f'<font>{emphasis}<sz val="{style.size}"/><color rgb="FF{style.color}"/><name val="Calibri"/>'
            '<family val="2"/></font>',
        )
        fill = border = 0
        if style.fill:
            fill = self._entry(
                "fills",
                f'<fill><patternFill patternType="solid"><fgColor rgb="FF{style.fill}"/>'
                "</patternFill></fill>",
            )
        if style.rule_above:
            border = self._entry(
                "borders",
                f'<border><left/><right/><top style="thin"><color rgb="FF{NAVY}"/></top><bottom/>'
                "<diagonal/></border>",
            )
        alignment = f' horizontal="{style.align}"' * bool(style.align) + ' wrapText="1"' * style.wrap
        alignment += f' indent="{style.indent}"' * bool(style.indent)
        return (
            f'<xf numFmtId="{self._number_format(style.format)}" fontId="{font}" fillId="{fill}" '
            f'borderId="{border}" xfId="0"'
            ' applyNumberFormat="1" applyFont="1" applyFill="1" applyBorder="1" applyAlignment="1">'
            f'<alignment vertical="center"{alignment}/></xf>'
        )

    def _number_format(self, code: Format) -> int:
        if code in _BUILT_IN:
            return _BUILT_IN[code]
        for known in self._list("numFmts").iterfind(main("numFmt")):
            if known.get("formatCode") == code:
                return int(known.get("numFmtId"))
        # Conditional formats number theirs in the same series.
        taken = [int(known.get("numFmtId")) for known in self._root.iter(main("numFmt"))]
        number = max([_FIRST_CUSTOM_FORMAT - 1, *taken]) + 1
        self._entry("numFmts", f'<numFmt numFmtId="{number}" formatCode="{escape(code)}"/>')
        return number

    def _list(self, name: str) -> Element:
        return child_in_order(self._root, name, _ORDER[: _ORDER.index(name)])

    def _entry(self, name: str, xml: str) -> int:
        entries, wanted = self._list(name), parse(f'<list xmlns="{MAIN}">{xml}</list>')[0]
        present = [entry for entry in entries if isinstance(entry.tag, str)]
        for index, entry in enumerate(present):
            if _equal(entry, wanted):
                return index
        entries.append(wanted)
        entries.set("count", str(len(present) + 1))
        return len(present)


def _equal(one: Element, other: Element) -> bool:
    return (
        one.tag == other.tag
        and dict(one.attrib) == dict(other.attrib)
        and len(one) == len(other)
        and all(map(_equal, one, other))
    )
