"""An Open Packaging zip: its parts, their relationships and their content types."""

import io
import posixpath
import shutil
import zipfile
from collections.abc import Iterable
from itertools import count
from typing import IO, BinaryIO, NamedTuple
from urllib.parse import unquote

from peajes.hosts.formats.limits import TREE_BYTES, too_large
from peajes.xlsx.markup import RELATIONS, Element, parse, serialise

_TYPES = "[Content_Types].xml"
_TYPES_NS = "http://schemas.openxmlformats.org/package/2006/content-types"
_RELATIONS_NS = "http://schemas.openxmlformats.org/package/2006/relationships"


class Relation(NamedTuple):
    id: str
    kind: str  # the last word of its type
    target: str  # a part's name; "" when external


class Package:
    """Edits are kept apart until `save`; every other part is copied as it is."""

    def __init__(self, content: bytes) -> None:
        self._zip = zipfile.ZipFile(io.BytesIO(content))
        # Part names ignore case.
        self._stored = {entry.filename.lower(): entry for entry in self._zip.infolist()}
        self._names = {key: entry.filename for key, entry in self._stored.items()}
        self._written: dict[str, bytes | Iterable[bytes]] = {}
        self._trees: dict[str, Element] = {}

    def __contains__(self, part: str) -> bool:
        return part.lower() in self._names

    def read(self, part: str, size: int = -1) -> bytes:
        """A part as it was stored, or its first `size` bytes."""
        with self.open(part) as file:
            return file.read(self._stored[part.lower()].file_size + 1 if size < 0 else size)

    def open(self, part: str) -> IO[bytes]:
        return self._zip.open(self._stored[part.lower()])

    def view(self, part: str) -> Element:
        """A part's XML, not to be changed."""
        return self._trees[part.lower()] if part.lower() in self._trees else self._parsed(part)

    def edit(self, part: str, blank: str = "") -> Element:
        """A part's XML, whose changes will be saved. `blank` starts it if it does not exist."""
        if part.lower() not in self._trees:
            self._trees[part.lower()] = self._parsed(part) if part in self or not blank else parse(blank)
            self._names.setdefault(part.lower(), part)
        return self._trees[part.lower()]

    def write(self, part: str, content: bytes | Iterable[bytes]) -> None:
        """Pieces are drawn only while saving, so a large part is never whole in memory."""
        self._names.setdefault(part.lower(), part)
        self._written[part.lower()] = content

    def new_part(self, pattern: str, content_type: str) -> str:
        """Declare the first free name of a pattern such as "xl/charts/chart{}.xml"."""
        part = next(name for name in map(pattern.format, count(1)) if name not in self)
        self._forget_type(part)
        types = self.edit(_TYPES)
        types.append(
            types.makeelement(f"{{{_TYPES_NS}}}Override", PartName=f"/{part}", ContentType=content_type)
        )
        return part

    def relations(self, part: str) -> list[Relation]:
        """The part "" is the package itself."""
        if _relations_part(part) not in self:
            return []
        return [
            Relation(link.get("Id"), link.get("Type", "").rpartition("/")[2], _target(part, link))
            for link in self.view(_relations_part(part)).iterfind("{*}Relationship")
        ]

    def related(self, part: str, kind: str) -> Relation | None:
        return next((relation for relation in self.relations(part) if relation.kind == kind), None)

    def relate(self, part: str, kind: str, target: str) -> Relation:
        links = self.edit(_relations_part(part), f'<Relationships xmlns="{_RELATIONS_NS}"/>')
        taken = {link.get("Id") for link in links}
        identifier = next(name for name in map("rId{}".format, count(1)) if name not in taken)
        path = posixpath.relpath(f"/{target}", f"/{posixpath.dirname(part)}")
        links.append(
            links.makeelement(
                f"{{{_RELATIONS_NS}}}Relationship", Id=identifier, Type=f"{RELATIONS}/{kind}", Target=path
            )
        )
        return Relation(identifier, kind, target)

    def unrelate(self, part: str, relation: Relation) -> None:
        """Drop a relationship, and the parts that only it led to."""
        before = self._reachable() if relation.target else set()
        links = self.edit(_relations_part(part))
        for link in [link for link in links if link.get("Id") == relation.id]:
            links.remove(link)
        for orphan in before and before - self._reachable():
            for name in (orphan, _relations_part(orphan)):
                for held in (self._names, self._written, self._trees):
                    held.pop(name, None)
                self._forget_type(name)

    def save(self, file: BinaryIO) -> None:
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
                        with self._zip.open(self._stored[key]) as stored:
                            shutil.copyfileobj(stored, part)

    def _parsed(self, part: str) -> Element:
        if self._stored[part.lower()].file_size > TREE_BYTES:
            raise too_large(f"su parte {part} ocupa", TREE_BYTES)
        return parse(self.read(part))

    def _reachable(self) -> set[str]:
        found: set[str] = set()
        waiting = [""]
        while waiting:
            fresh = {
                relation.target.lower() for relation in self.relations(waiting.pop()) if relation.target
            } - found
            found |= fresh
            waiting += fresh
        return found

    def _forget_type(self, part: str) -> None:
        types = self.edit(_TYPES)
        for entry in [entry for entry in types if entry.get("PartName", "").lower() == f"/{part.lower()}"]:
            types.remove(entry)


def _relations_part(part: str) -> str:
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{name}.rels")


def _target(part: str, link: Element) -> str:
    if link.get("TargetMode") == "External":
        return ""
    return posixpath.normpath(
        posixpath.join("/", posixpath.dirname(part), unquote(link.get("Target", "")))
    ).lstrip("/")
