"""The container of .xls files and of password-protected workbooks, as [MS-CFB] specifies it."""

import struct
from collections.abc import Sequence

SIGNATURE = bytes.fromhex("D0CF11E0A1B11AE1")
_LAST_SECTOR = 0xFFFFFFFA
_ENTRY, _STREAM = 128, 2
_MINI_SECTOR, _SMALLEST_ORDINARY_STREAM = 64, 4096


class CompoundFile:
    def __init__(self, content: bytes) -> None:
        shift, _, _, _, directory, _, _, self._mini_table, _, more, _ = struct.unpack_from(
            "<HH6x9I", content, 30
        )
        if shift not in (9, 12):
            raise ValueError("unknown sector size")
        self._size = 1 << shift
        self._body = memoryview(content)[self._size :]
        sectors, most = list(_numbers(content[76:512])), len(content) // self._size
        while more <= _LAST_SECTOR and len(sectors) <= most + 109:
            *listed, more = _numbers(self._sector(more))
            sectors += listed
        self._table = _numbers(b"".join(self._sector(sector) for sector in sectors if sector <= _LAST_SECTOR))
        entries = self._chain(directory)
        self._root: int = struct.unpack_from("<I", entries, 116)[0]
        self._streams: dict[str, tuple[int, int]] = {}
        for start in range(0, len(entries) - _ENTRY + 1, _ENTRY):
            name, kind, first, size = struct.unpack_from("<64s2xB49xII", entries, start)
            if kind == _STREAM:
                self._streams.setdefault(
                    name.decode("utf-16-le", "replace").partition("\0")[0].lower(), (first, size)
                )

    def __contains__(self, name: str) -> bool:
        return name.lower() in self._streams

    def read(self, name: str) -> bytes:
        first, size = self._streams[name.lower()]
        if size >= _SMALLEST_ORDINARY_STREAM:
            content = self._chain(first)
        else:
            table = _numbers(self._chain(self._mini_table))
            content = _follow(first, table, memoryview(self._chain(self._root)), _MINI_SECTOR)
        if len(content) < size:
            raise EOFError(name)
        return content[:size]

    def _sector(self, number: int) -> bytes:
        return bytes(self._body[number * self._size : (number + 1) * self._size])

    def _chain(self, first: int) -> bytes:
        return _follow(first, self._table, self._body, self._size)


def _follow(sector: int, table: Sequence[int], body: memoryview, size: int) -> bytes:
    pieces: dict[int, memoryview] = {}
    while sector <= _LAST_SECTOR:
        if sector in pieces:
            raise ValueError("a chain of sectors loops")
        pieces[sector] = body[sector * size : (sector + 1) * size]
        sector = table[sector]
    return b"".join(pieces.values())


def _numbers(content: bytes) -> tuple[int, ...]:
    return struct.unpack_from(f"<{len(content) // 4}I", content)
