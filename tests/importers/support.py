"""Importing a text or some sheets, and reading what comes out."""

from dataclasses import dataclass

import pytest

from peajes.importers.conversion import convert
from peajes.notices import InputError
from peajes.template.content import Content
from tests.support.books import solve, write_book


@dataclass
class Imported:
    content: Content
    report: str

    def column(self, sheet, header):
        """By the sheet's first column."""
        headers, *rows = self.content.sheets[sheet]
        return {row[0]: row[headers.index(header)] for row in rows}

    def solved(self, **parameters):
        return solve(self.content.sheets, **self.content.parameters | parameters)

    def flows(self):
        return self.solved().column("Resp_Flujos", "Tramo", "Flujo")


def imported(path, data=None, dc="matpower"):
    """`data` is text, bytes or sheets to write to `path` first."""
    if isinstance(data, dict):
        write_book(path, data)
    elif data is not None:
        path.write_bytes(data.encode() if isinstance(data, str) else data)
    content, notices = convert(path, dc)
    return Imported(content, "\n".join(f"{notice.level}: {notice}" for notice in notices))


def refusal(path, data=None):
    with pytest.raises(InputError) as refused:
        imported(path, data)
    return str(refused.value)


def edited(text, old, new):
    assert text.count(old) == 1, f"{old!r} occurs {text.count(old)} times"
    return text.replace(old, new)
