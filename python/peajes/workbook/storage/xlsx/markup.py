"""SpreadsheetML's namespaces, and reading and writing its XML."""

import re
from collections.abc import Iterator
from typing import Any

from lxml import etree

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'

Element = Any
_UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_ESCAPED = re.compile(r"(?:_x[0-9A-Fa-f]{4}_)+")
_COMPATIBILITY = "{http://schemas.openxmlformats.org/markup-compatibility/2006}"
_ALTERNATIVES, _CHOICE, _FALLBACK = (
    _COMPATIBILITY + name for name in ("AlternateContent", "Choice", "Fallback")
)
_KNOWN_TO_EXCEL = ("http://schemas.microsoft.com/office/", "http://schemas.openxmlformats.org/")


def parse(xml: bytes | str) -> Element:
    parser = etree.XMLParser(resolve_entities=False, no_network=True)
    return etree.fromstring(xml.encode() if isinstance(xml, str) else xml, parser)


def serialise(root: Element) -> bytes:
    return DECLARATION.encode() + bytes(etree.tostring(root, encoding="utf-8"))


def main(tag: str) -> str:
    return f"{{{MAIN}}}{tag}"


def local_name(element: Element) -> str:
    return str(element.tag).rpartition("}")[2]


def whole(text: str | None, default: int = 0) -> int:
    """An attribute that should be an index. Some writers leave it empty, or give it decimals."""
    digits = (text or "").strip().removesuffix(".0")
    return int(digits) if digits.isdecimal() else default


def is_true(text: str | None) -> bool:
    return (text or "").strip().lower() in ("1", "true")


def children(parent: Element, *path: str) -> list[Element]:
    """The elements down a path of local names, or "*", as Excel sees them through mc:AlternateContent."""
    found = [parent]
    for name in path:
        found = [child for element in found for child in _children(element, name)]
    return found


def is_in_effect(element: Element) -> bool:
    """Whether every alternative that holds the element is the one that Excel takes."""
    return all(branch is _chosen(branch.getparent()) for branch in element.iterancestors(_CHOICE, _FALLBACK))


def _children(parent: Element, name: str) -> Iterator[Element]:
    for child in parent.iterchildren("{*}" + name, _ALTERNATIVES):
        if child.tag != _ALTERNATIVES:
            yield child
        elif (branch := _chosen(child)) is not None:
            yield from _children(branch, name)


def _chosen(alternatives: Element) -> Element | None:
    for branch in alternatives.iterchildren(_CHOICE, _FALLBACK):
        needed = (branch.nsmap.get(prefix, "") for prefix in branch.get("Requires", "").split())
        if all(namespace.startswith(_KNOWN_TO_EXCEL) for namespace in needed):
            return branch
    return None


def mentioned_relations(root: Element) -> set[str]:
    """The identifiers of the relationships that an element and those inside it use."""
    return set(map(str, root.xpath("descendant-or-self::*/@r:*", namespaces={"r": RELATIONS}))) - {""}


def child_in_order(parent: Element, tag: str, preceding: tuple[str, ...]) -> Element:
    """The parent's child, added after those that the schema puts before it if it is missing."""
    if present := children(parent, tag):
        return present[0]
    earlier = (
        index + 1
        for index, other in enumerate(parent)
        if local_name(other) in preceding
        or (other.tag == _ALTERNATIVES and any(local_name(inner) in preceding for inner in other.iter()))
    )
    child = parent.makeelement(main(tag))
    parent.insert(max(earlier, default=0), child)
    return child


def unescaped(text: str) -> str:
    """The inverse of Excel's _xHHHH_ form, which counts in UTF-16."""
    return _ESCAPED.sub(_characters, text) if "_x" in text else text


def _characters(escapes: re.Match[str]) -> str:
    try:
        return bytes.fromhex(re.sub("[_x]", "", escapes[0])).decode("utf-16-be")
    except UnicodeDecodeError:
        return escapes[0]  # half of a character


def escape(text: str) -> str:
    """Text made safe for an element or an attribute. What XML cannot hold takes Excel's _xHHHH_ form."""
    text = _UNWRITABLE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;").replace('"', "&quot;")
