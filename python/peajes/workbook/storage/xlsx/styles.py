"""Adding our cell styles to a workbook's, reusing any that an earlier run left."""

import re
from collections.abc import Sequence
from functools import cached_property

from peajes.results.tables import Format
from peajes.workbook.cells.limits import MEGABYTE
from peajes.workbook.layout.page import NAVY, Style
from peajes.workbook.storage.xlsx.archive import part_key
from peajes.workbook.storage.xlsx.markup import MAIN, Element, child_in_order, children, escape, parse, whole
from peajes.workbook.storage.xlsx.workbook import Workbook

NO_STYLES = f'<styleSheet xmlns="{MAIN}"/>'
_STYLE_IN_USE = re.compile(rb""" s=["']([0-9]{1,9})""")
_ORDER = ("numFmts", "fonts", "fills", "borders", "cellStyleXfs", "cellXfs", "cellStyles")
_BUILT_IN: dict[str, int] = {Format.GENERAL: 0, Format.WHOLE: 3, Format.MONEY: 4, Format.SHARE: 10}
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
    "cellStyles": ['<cellStyle name="Normal" xfId="0" builtinId="0"/>'],
}


class Styles:
    def __init__(self, workbook: Workbook, kept_sheets: Sequence[str]) -> None:
        """The cells in the parts `kept_sheets` must go on meaning what they do."""
        self._package = workbook.package
        self._kept_sheets = [part for part in kept_sheets if part_key(part) in self._package.archive.names]
        self._root = self._package.edit(workbook.link_shared_part("styles"), NO_STYLES)
        self._known: dict[Style, int] = {}
        for name, entries in _DEFAULTS.items():
            for entry in entries[len(children(self._list(name), "*")) :]:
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
            f'<xf numFmtId="{self._number_format(style.code)}" fontId="{font}" fillId="{fill}" '
            f'borderId="{border}" xfId="0"'
            ' applyNumberFormat="1" applyFont="1" applyFill="1" applyBorder="1" applyAlignment="1">'
            f'<alignment vertical="center"{alignment}/></xf>'
        )

    def _number_format(self, code: str) -> int:
        defined = number_formats(self._root)
        if code in _BUILT_IN and _BUILT_IN[code] not in defined:
            return _BUILT_IN[code]
        for number, known in defined.items():
            if known == code:
                return number
        # Conditional formats number theirs in the same series, and a style may use one that is not defined.
        taken = [whole(number) for number in self._root.xpath("//@numFmtId")]
        number = max([_FIRST_CUSTOM_FORMAT - 1, *taken]) + 1
        self._entry("numFmts", f'<numFmt numFmtId="{number}" formatCode="{escape(code)}"/>')
        return number

    def _list(self, name: str) -> Element:
        return child_in_order(self._root, name, _ORDER[: _ORDER.index(name)])

    def _entry(self, name: str, xml: str) -> int:
        entries, wanted = self._list(name), _element(xml)
        present = children(entries, "*")
        for index, entry in enumerate(present):
            if _equal(entry, wanted):
                return index
        index = len(present)
        # A cell whose style does not exist is plain, and would otherwise take ours.
        while name == "cellXfs" and index and index in self._styles_in_use:
            entries.append(_element(_DEFAULTS[name][0]))
            index += 1
        entries.append(wanted)
        entries.set("count", str(index + 1))
        return index

    @cached_property
    def _styles_in_use(self) -> set[int]:
        found: set[bytes] = set()
        for part in self._kept_sheets:
            with self._package.open(part) as stream:
                text = b""
                while chunk := stream.read(MEGABYTE):
                    text = text[-16:] + chunk
                    found.update(_STYLE_IN_USE.findall(text))
        return set(map(int, found))


def number_formats(styles: Element) -> dict[int, str]:
    """The codes that a workbook defines, which may replace built-in ones."""
    return {
        whole(found.get("numFmtId"), -1): found.get("formatCode")
        for found in children(styles, "numFmts", "numFmt")
    }


def _element(xml: str) -> Element:
    return parse(f'<list xmlns="{MAIN}">{xml}</list>')[0]


def _equal(one: Element, other: Element) -> bool:
    return (
        one.tag == other.tag
        and dict(one.attrib) == dict(other.attrib)
        and len(one) == len(other)
        and all(map(_equal, one, other))
    )
