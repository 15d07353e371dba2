"""A package's zip entries: their names, however a program spelt them, and their XML as UTF-8."""

import codecs
import io
import posixpath
import re
import struct
import zipfile
from contextlib import suppress
from functools import lru_cache
from typing import IO, Any, cast
from urllib.parse import unquote

_NAME_IS_UTF8 = 0x800
_HEAD_BYTES = 256
_WIDE_STARTS = {
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    b"<\0": "utf-16-le",
    b"\0<": "utf-16-be",
}
# A declaration that blank lines precede, or that says UTF-16 in single bytes, as .NET's StringWriter does.
_FAULTY_DECLARATION = re.compile(rb"(?:\xef\xbb\xbf)?(?:\s+(?=<\?xml)|<\?xml[^>]*(?i:utf-16)[^>]*>)")


def tidy_name(name: str) -> str:
    """With forward slashes, and none in front."""
    name = name.replace("\\", "/")
    return posixpath.normpath(f"/{name}").lstrip("/") + "/" * name.endswith("/") if name else ""


@lru_cache(maxsize=4096)
def part_key(name: str) -> str:
    """The form in which part names are compared."""
    return unquote(tidy_name(name)).lower()


class Archive:
    """Of several entries for one part, the last counts: it is what appending to a zip leaves."""

    def __init__(self, file: IO[bytes]) -> None:
        self._zip = zipfile.ZipFile(file)
        self._entries: dict[str, zipfile.ZipInfo] = {}
        self.names: dict[str, str] = {}  # by key
        self.superseded: list[str] = []  # the parts that an earlier entry gives another content
        for entry in self._zip.infolist():
            name = tidy_name(_spelling(entry))
            key = part_key(name)
            if key in self._entries and self._entries[key].CRC != entry.CRC:
                self.superseded.append(name)
            self._entries[key], self.names[key] = entry, name
            _allow_other_slashes(file, entry)

    def size(self, part: str) -> int:
        return self._entries[part_key(part)].file_size

    def open_stored(self, part: str) -> IO[bytes]:
        return self._zip.open(self._entries[part_key(part)])

    def open(self, part: str) -> IO[bytes]:
        """XML in UTF-16 comes as UTF-8, so that it can be searched as bytes."""
        stream = self.open_stored(part)
        if not part.lower().endswith((".xml", ".rels")):
            return stream
        head = cast(zipfile.ZipExtFile, stream).peek(_HEAD_BYTES)[:_HEAD_BYTES]
        if head[:2] in _WIDE_STARTS:
            return io.BufferedReader(_Recoded(stream, _WIDE_STARTS[head[:2]]))
        if faulty := _FAULTY_DECLARATION.match(head):
            stream.read(faulty.end())
        return stream


class _Recoded(io.RawIOBase):
    """A wide text as UTF-8, without the declaration of its old encoding."""

    def __init__(self, stream: IO[bytes], encoding: str) -> None:
        self._text = io.TextIOWrapper(stream, encoding, newline="")
        head = re.sub(r"^\ufeff?\s*(?:<\?xml[^>]*>)?", "", self._text.read(_HEAD_BYTES))
        self._ready = head.encode()

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        ready = self._ready or self._text.read(len(buffer)).encode()
        count = min(len(buffer), len(ready))
        buffer[:count], self._ready = ready[:count], ready[count:]
        return count


def _spelling(entry: zipfile.ZipInfo) -> str:
    """Some writers store a name in UTF-8 and do not say so."""
    if not entry.flag_bits & _NAME_IS_UTF8:
        with suppress(UnicodeError):
            return entry.filename.encode("cp437").decode()
    return entry.filename


def _allow_other_slashes(file: IO[bytes], entry: zipfile.ZipInfo) -> None:
    """A zip names each entry twice, and zipfile refuses one whose names differ even in their slashes."""
    file.seek(entry.header_offset + 26)
    length, _ = struct.unpack("<HH", file.read(4))
    local = file.read(length).decode("cp437")
    if part_key(local) == part_key(entry.orig_filename):
        entry.orig_filename = local
