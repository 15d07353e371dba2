"""Checking that a saved package holds together, before it takes the place of the user's file."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress

from lxml import etree

from peajes.workbook.cells.limits import MEGABYTE
from peajes.workbook.storage.xlsx.archive import part_key
from peajes.workbook.storage.xlsx.content_types import NO_TYPES, TYPES_PART, ContentTypes
from peajes.workbook.storage.xlsx.markup import Element, children, local_name, mentioned_relations, whole
from peajes.workbook.storage.xlsx.package import Package

# Parsing a larger sheet would take longer than writing it did.
_PARSED_UP_TO = MEGABYTE // 2
_STYLE_LISTS = {"fontId": "fonts", "fillId": "fills", "borderId": "borders", "xfId": "cellStyleXfs"}


def new_flaws(saved: Package, original: Package, changed: Collection[str]) -> list[str]:
    """What is wrong with the saved package and was not with the original, in Spanish."""
    sheets = {link.target for _, link in saved.all_relations() if link.kind == "worksheet"}
    parsed = [part for part in changed if part not in sheets or saved.archive.size(part) <= _PARSED_UP_TO]
    found = Counter(_flaws(saved, parsed))
    if not found:
        return []
    # Old result sheets are not opened for nothing.
    suspects = [part for part in parsed if any(flaw.startswith(f"{part_key(part)} ") for flaw in found)]
    return sorted(found - Counter(_flaws(original, suspects)))


def _flaws(package: Package, changed: Collection[str]) -> Iterator[str]:
    yield from _type_flaws(package)
    links = list(package.all_relations())
    for part, link in links:
        if link.target and link.target not in package:
            yield f"falta la parte {part_key(link.target)}, que {part_key(part) or 'el libro'} necesita"
    for repeated in _repeated(f"{link.id} de {part_key(part)}" for part, link in links):
        yield f"se repite la relación {repeated}"
    for part in changed:
        if part in package:
            yield from (f"{part_key(part)} {flaw}" for flaw in _part_flaws(package, part))


def _type_flaws(package: Package) -> Iterator[str]:
    types = ContentTypes(package.view(TYPES_PART, NO_TYPES))
    for part in package.parts():
        if not types.of(part):
            yield f"la parte {part_key(part)} no tiene tipo de contenido"
    for _, link in package.all_relations():
        if link.target in package and not types.suits(link.target, link.kind):
            yield f"la parte {part_key(link.target)} tiene un tipo de contenido que no es el suyo"
    for part, times in types.declarations().items():
        if part not in package:
            yield f"se declara la parte {part}, que no existe"
        if times > 1:
            yield f"se declara más de una vez la parte {part}"


def _part_flaws(package: Package, part: str) -> Iterator[str]:
    try:
        root = package.view(part)
    except etree.XMLSyntaxError:
        yield "no es XML válido"
        return
    with suppress(etree.XMLSyntaxError):
        for missing in mentioned_relations(root) - {link.id for link in package.relations(part)}:
            yield f"usa la relación {missing}, que no existe"
    if local_name(root) == "workbook":
        yield from _workbook_flaws(root)
    elif local_name(root) == "styleSheet":
        yield from _style_flaws(root)


def _workbook_flaws(root: Element) -> Iterator[str]:
    sheets = children(root, "sheets", "sheet")
    for attribute in ("name", "sheetId"):
        for repeated in _repeated(sheet.get(attribute, "").casefold() for sheet in sheets):
            yield f"repite la hoja {repeated}"
    names = [
        (name.get("name", "").casefold(), whole(name.get("localSheetId"), -1))
        for name in children(root, "definedNames", "definedName")
    ]
    for repeated in _repeated(f"{name} ({scope})" for name, scope in names):
        yield f"repite el nombre {repeated}"
    yield from (
        f"da el nombre {name} a una hoja que no existe" for name, scope in names if scope >= len(sheets)
    )


def _style_flaws(root: Element) -> Iterator[str]:
    styles = children(root, "cellXfs", "xf")
    for attribute, name in _STYLE_LISTS.items():
        length = len(children(root, name, "*"))
        for number, style in enumerate(styles):
            if whole(style.get(attribute), -1) >= length:
                yield f"tiene el estilo {number} con un {attribute} que no existe"


def _repeated(names: Iterable[str]) -> list[str]:
    return [name for name, times in Counter(names).items() if times > 1]
