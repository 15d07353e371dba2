"""Choosing names in Consulta, and reading what LibreOffice then calculates."""

import re
import zipfile
from xml.sax.saxutils import escape

from tests.support.books import read_sheet
from tests.support.libreoffice import convert
from tests.support.ooxml import parts

AGENT, LINE = slice(0, 6), slice(7, 11)


def choose(path, copy, agent=None, line=None):
    """A copy with these names typed, whose formulas have no stored value. None leaves a choice as it is."""
    content = parts(path)
    (name,) = (name for name, xml in content.items() if b"Un agente</t>" in xml and b"</f>" in xml)
    xml = re.sub(r"</f><v>[^<]*</v>", "</f>", content[name].decode())
    for cell, typed in (("B5", agent), ("I5", line)):
        if typed is not None:
            text = f'<is><t xml:space="preserve">{escape(str(typed))}</t></is>'
            body = f' t="inlineStr">{text}' if isinstance(typed, str) else f"><v>{typed}</v>"
            old = re.search(f'<c r="{cell}".*?</c>', xml)[0]
            xml = xml.replace(old, f'<c r="{cell}"{body}</c>')
    with zipfile.ZipFile(copy, "w") as archive:
        for part, data in (content | {name: xml.encode()}).items():
            archive.writestr(part, data)
    return copy


def recalculated(path, folder, *choices):
    """Consulta's rows for each (agent, line)."""
    folder.mkdir()
    copies = [choose(path, folder / f"{number}.xlsx", *choice) for number, choice in enumerate(choices)]
    convert(copies[0], "xlsx", folder / "out", *copies[1:])
    for copy in copies:
        assert not [name for name, xml in parts(folder / "out" / copy.name).items() if b' t="e"' in xml]
    return [read_sheet(folder / "out" / copy.name, "Consulta") for copy in copies]


def section(rows, side, title):
    """The rows under a title, headers included, down to the next title. Blank cells and rows are left out."""
    titles = ("Su peaje", "Sus tramos", "Su flujo", "Su cargo", "Quién lo", "Qué ")
    filled = [cells for row in rows if (cells := [cell for cell in row[side] if cell != ""])]
    starts = [at for at, cells in enumerate(filled) if str(cells[0]).startswith(titles)]
    (start,) = (at for at in starts if filled[at][0].startswith(title))
    return filled[start + 1 : next((at for at in starts if at > start), None)]
