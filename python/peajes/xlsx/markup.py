"""SpreadsheetML's namespaces, and reading and writing its XML."""

import re
from typing import Any

from lxml import etree

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'

Element = Any
_UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


def parse(xml: bytes | str) -> Element:
    parser = etree.XMLParser(resolve_entities=False, no_network=True)
    return etree.fromstring(xml.encode() if isinstance(xml, str) else xml, parser)


def serialise(root: Element) -> bytes:
    return DECLARATION.encode() + bytes(etree.tostring(root, encoding="utf-8"))


def main(tag: str) -> str:
    return f"{{{MAIN}}}{tag}"


def local_name(element: Element) -> str:
    return str(element.tag).rpartition("}")[2]


def child_in_order(parent: Element, tag: str, preceding: tuple[str, ...]) -> Element:
    """The parent's child, added after those that the schema puts before it if it is missing."""
    child = parent.find(main(tag))
    if child is None:
        child = parent.makeelement(main(tag))
        parent.insert(
            max(
                (index + 1 for index, other in enumerate(parent) if local_name(other) in preceding), default=0
            ),
            child,
        )
    return child


def escape(text: str) -> str:
    """For element text and attribute values. What XML cannot hold takes Excel's _xHHHH_ form."""
    text = _UNWRITABLE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;").replace('"', "&quot;")
