"""An Open Packaging zip: its parts, their relationships and their content types."""

import io
import posixpath
import shutil
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cached_property
from itertools import count
from typing import IO, BinaryIO, NamedTuple

from lxml import etree

from peajes.workbook.cells.limits import TREE_BYTES, too_large
from peajes.workbook.storage.xlsx.archive import Archive, part_key, tidy_name
from peajes.workbook.storage.xlsx.content_types import (
    NO_TYPES,
    RELATIONS_TYPE,
    TYPE_OF_KIND,
    TYPES_PART,
    WORKBOOK_WITH_MACROS,
    ContentTypes,
)
from peajes.workbook.storage.xlsx.markup import RELATIONS, Element, mentioned_relations, parse, serialise

_RELATIONS_NS = "http://schemas.openxmlformats.org/package/2006/relationships"
_NO_RELATIONS = f'<Relationships xmlns="{_RELATIONS_NS}"/>'


class Relation(NamedTuple):
    id: str
    kind: str  # the last word of its type
    target: str  # a part's name; "" when external


class Package:
    """Edits are kept apart until `save`; every other part is copied as it is."""

    def __init__(self, content: bytes | IO[bytes]) -> None:
        self.archive = Archive(io.BytesIO(content) if isinstance(content, bytes) else content)
        self._names = dict(self.archive.names)
        self._written: dict[str, bytes | Iterable[bytes]] = {}
        self._trees: dict[str, Element] = {}
        self._relations: dict[str, list[Relation]] = {}

    def __contains__(self, part: str) -> bool:
        return part_key(part) in self._names

    def parts(self) -> list[str]:
        """Without the zip's folders and the index of content types, which are not parts."""
        index = part_key(TYPES_PART)
        return [name for key, name in self._names.items() if key != index and not name.endswith("/")]

    def changed_parts(self) -> list[str]:
        return [self._names[key] for key in (*self._written, *self._trees)]

    def read(self, part: str, size: int = -1) -> bytes:
        """A part as it was before any edit, or its first `size` bytes."""
        with self.open(part) as file:
            # Asked for no size, zipfile expands a whole entry before it sees that it is longer than declared.
            return file.read(2 * self.archive.size(part) + 1 if size < 0 else size)

    def open(self, part: str) -> IO[bytes]:
        return self.archive.open(part)

    def view(self, part: str, blank: str = "") -> Element:
        """A part's XML, not to be changed. `blank` stands for a part that is missing or empty."""
        key = part_key(part)
        if key in self._trees:
            return self._trees[key]
        if blank and not (key in self._names and key in self.archive.names and self.archive.size(part)):
            return parse(blank)
        if self.archive.size(part) > TREE_BYTES:
            raise too_large(f"su parte {part} ocupa", TREE_BYTES)
        return parse(self.read(part))

    def edit(self, part: str, blank: str = "") -> Element:
        """A part's XML, whose changes will be saved."""
        self._trees[part_key(part)] = root = self.view(part, blank)
        self._names.setdefault(part_key(part), part)
        return root

    def write(self, part: str, content: bytes | Iterable[bytes]) -> None:
        """Pieces are drawn only while saving, so a large part is never whole in memory."""
        self._names.setdefault(part_key(part), part)
        self._trees.pop(part_key(part), None)
        self._written[part_key(part)] = content

    def new_part(self, pattern: str, kind: str) -> str:
        """Declare the first free name of a pattern such as "xl/charts/chart{}.xml"."""
        # A relationship to a missing part would come to mean the new one.
        wanted = self._reachable()
        part = next(
            name
            for name in map(pattern.format, count(1))
            if name not in self and _relations_part(name) not in self and part_key(name) not in wanted
        )
        self._types.declare(part, TYPE_OF_KIND[kind])
        return part

    def relations(self, part: str) -> list[Relation]:
        """A part's relationships. The part "" is the package itself."""
        key = part_key(part)
        if key not in self._relations:
            self._relations[key] = [
                Relation(
                    link.get("Id", ""), link.get("Type", "").rpartition("/")[2], self._target(part, link)
                )
                for link in self.view(_relations_part(part), _NO_RELATIONS).iterfind("{*}Relationship")
            ]
        return self._relations[key]

    def related(self, part: str, kind: str) -> Relation | None:
        return next((relation for relation in self.relations(part) if relation.kind == kind), None)

    def all_relations(self) -> Iterator[tuple[str, Relation]]:
        """Every relationship that can be reached from the package's own, with the part that has it."""
        seen, waiting = {""}, [""]
        while waiting:
            part = waiting.pop()
            with suppress(etree.XMLSyntaxError):  # of a part that is only copied
                for link in self.relations(part):
                    yield part, link
                    if (key := part_key(link.target)) not in seen:
                        seen.add(key)
                        waiting.append(link.target)

    def relate(self, part: str, kind: str, target: str) -> Relation:
        taken = {link.id for link in self.relations(part)}
        if part_key(part) in self._trees:
            taken |= mentioned_relations(self.view(part))
        identifier = next(name for name in map("rId{}".format, count(1)) if name not in taken)
        links = self._edit_relations(part)
        path = posixpath.relpath(f"/{target}", f"/{posixpath.dirname(part).lower()}")
        links.append(
            links.makeelement(
                f"{{{_RELATIONS_NS}}}Relationship", Id=identifier, Type=f"{RELATIONS}/{kind}", Target=path
            )
        )
        return Relation(identifier, kind, target)

    def unrelate(self, part: str, relation: Relation) -> None:
        """Drop a relationship, and the parts that only it led to."""
        before = self._reachable() if relation.target else {}
        links = self._edit_relations(part)
        for link in [link for link in links if link.get("Id") == relation.id]:
            links.remove(link)
        for orphan in before and before.keys() - self._reachable().keys():
            self._relations.pop(orphan, None)
            for name in (before[orphan], _relations_part(before[orphan])):
                for held in (self._names, self._written, self._trees):
                    held.pop(part_key(name), None)
                self._types.forget(name)

    def save(self, file: BinaryIO) -> None:
        self._complete_types()
        # The fastest compression: result sheets are large, and repetitive enough for it.
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            for key, name in self._names.items():
                with archive.open(name, "w") as part:
                    if key in self._trees:
                        part.write(serialise(self._trees[key]))
                    elif key in self._written:
                        content = self._written[key]
                        part.writelines([content] if isinstance(content, bytes) else content)
                    else:
                        with self.archive.open_stored(name) as stored:
                            shutil.copyfileobj(stored, part)

    @cached_property
    def _types(self) -> ContentTypes:
        self._names[part_key(TYPES_PART)] = TYPES_PART  # most readers know it in no other case
        return ContentTypes(self.edit(TYPES_PART, NO_TYPES))

    def _complete_types(self) -> None:
        """Give a type to every part of a known kind that lacks one, whether it is new or not."""
        self._types.tidy_names()
        self._types.declare_extension("rels", RELATIONS_TYPE)
        links = [link for _, link in self.all_relations() if link.target in self]
        known = dict(TYPE_OF_KIND)
        if any(link.kind == "vbaProject" for link in links):
            known["officeDocument"] = WORKBOOK_WITH_MACROS
        for link in links:
            if link.kind in known and not self._types.suits(link.target, link.kind):
                self._types.declare(link.target, known[link.kind])

    def _edit_relations(self, part: str) -> Element:
        self._relations.pop(part_key(part), None)
        links = self.edit(_relations_part(part), _NO_RELATIONS)
        for link in links.iterfind("{*}Relationship[@Target]"):
            if not _is_external(link):
                link.set("Target", link.get("Target").replace("\\", "/"))
        return links

    def _reachable(self) -> dict[str, str]:
        return {part_key(link.target): link.target for _, link in self.all_relations() if link.target}

    def _target(self, part: str, link: Element) -> str:
        if _is_external(link):
            return ""
        path = link.get("Target", "").replace("\\", "/")
        name = tidy_name(posixpath.join("/", posixpath.dirname(part), path))
        return self._names.get(part_key(name), name)


def _relations_part(part: str) -> str:
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{name}.rels")


def _is_external(link: Element) -> bool:
    """A link to a cell of the same workbook, such as #Hoja!A1, names no part either."""
    return bool(link.get("TargetMode") == "External" or link.get("Target", "#").startswith("#"))
