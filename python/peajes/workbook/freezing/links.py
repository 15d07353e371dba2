"""A workbook's links to other files, and removing the one to the add-in."""

import posixpath
import re
from urllib.parse import unquote

from lxml import etree

from peajes.workbook.cells.limits import Unreadable
from peajes.workbook.freezing.texts import FormulaText, formula_texts, holds
from peajes.workbook.storage.xlsx.markup import Element, children, mentioned_relations
from peajes.workbook.storage.xlsx.package import Relation
from peajes.workbook.storage.xlsx.workbook import Workbook

_ADDIN = re.compile(r"(?:^|[\\/:'\[])peajes(?: \([0-9]+\))?\.xlam(?:$|['\]])", re.IGNORECASE)
_BRACKETED = re.compile(rb"\[[0-9]+\]")
# Texts are matched only to be passed over. A table's column, as in Pagos[2025], is no link.
_LINK_NUMBER = re.compile(r""""[^"]*"|(?<![\w\]])\[([0-9]+)\](?=(?:[\w.:]*|#REF)!|(?:[^'\[\]]|'')*'!)""")


def is_addin(file: str) -> bool:
    return bool(_ADDIN.search(unquote(file)))


def linked_files(workbook: Workbook) -> dict[int, str]:
    """The file of each link, by the number that formulas give it."""
    files = {}
    for number, (_, link) in enumerate(_links(workbook), 1):
        folder, name = posixpath.split(link.target if link else "")
        targets = workbook.package.view(posixpath.join(folder, "_rels", f"{name}.rels"), "<none/>")
        files[number] = next((each.get("Target", "") for each in targets if name), "")
    return files


def remove_addin_links(workbook: Workbook) -> bool:
    """False if they must stay, because something still uses one or a part cannot be renumbered."""
    gone = [number for number, file in linked_files(workbook).items() if is_addin(file)]
    if not gone:
        return True
    package = workbook.package
    parts = [part for part in package.parts() if part.lower().endswith((".xml", ".vml"))]
    try:
        numbers = {
            part: {number for text in formula_texts(package.view(part)) for number in _numbers(text)}
            for part in parts
            if holds(package, part, _BRACKETED) and "sharedstrings" not in part.lower()
        }
    except (etree.XMLSyntaxError, Unreadable):
        return False
    if any(used.intersection(gone) for used in numbers.values()):
        return False

    def renumbered(found: re.Match[str]) -> str:
        return f"[{int(found[1]) - sum(each < int(found[1]) for each in gone)}]" if found[1] else found[0]

    for part, used in numbers.items():
        for formula in formula_texts(package.edit(part)) if max(used, default=0) > gone[0] else ():
            formula.change(_LINK_NUMBER.sub(renumbered, formula.text))
    package.edit(workbook.part)
    for number, (element, link) in enumerate(_links(workbook), 1):
        if number in gone and link:
            package.unrelate(workbook.part, link)
            (listed := element.getparent()).remove(element)
            if not len(listed):
                listed.getparent().remove(listed)
    return True


def _numbers(formula: FormulaText) -> list[int]:
    return [int(number) for number in _LINK_NUMBER.findall(formula.text) if number]


def _links(workbook: Workbook) -> list[tuple[Element, Relation | None]]:
    package = workbook.package
    links = {link.id: link for link in package.relations(workbook.part)}
    listed = children(package.view(workbook.part), "externalReferences", "externalReference")
    return [(element, links.get(min(mentioned_relations(element), default=""))) for element in listed]
