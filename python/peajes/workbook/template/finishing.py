"""Bringing what openpyxl writes up to what OOXML validators expect."""

import io
import re

from peajes.workbook.storage.xlsx.markup import DECLARATION, MAIN, local_name, main
from peajes.workbook.storage.xlsx.package import Package
from peajes.workbook.storage.xlsx.workbook import Workbook

_INLINE = re.compile(rb't="inlineStr"><is>(.*?)</is>', re.DOTALL)
_FONT_ORDER = ("b", "i", "u", "sz", "color", "name", "family", "charset", "scheme")


def finished(content: bytes) -> bytes:
    """The same workbook with shared strings, fonts in schema order and no timestamps."""
    package = Package(content)
    workbook = Workbook(package)
    for font in package.edit("xl/styles.xml").iter(main("font")):
        font[:] = sorted(font, key=lambda child: _FONT_ORDER.index(local_name(child)))
    if not package.related(workbook.part, "sharedStrings"):
        _share_strings(workbook)
    output = io.BytesIO()
    package.save(output)
    return output.getvalue()


def _share_strings(workbook: Workbook) -> None:
    package, strings = workbook.package, dict[bytes, int]()

    def shared(inline: re.Match[bytes]) -> bytes:
        return b't="s"><v>%d</v>' % strings.setdefault(inline[1], len(strings))

    for part in workbook.sheet_parts().values():
        package.write(part, _INLINE.sub(shared, package.read(part)))
    items = b"".join(b"<si>%s</si>" % text for text in strings)
    opening = f'{DECLARATION}<sst xmlns="{MAIN}" uniqueCount="{len(strings)}">'
    package.write(workbook.link_shared_part("sharedStrings"), opening.encode() + items + b"</sst>")
