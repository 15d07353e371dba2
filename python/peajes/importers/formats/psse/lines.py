"""The lines of a RAW file as words."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from peajes.importers.parsing.text_file import TextFile

_BARE = r"""/.*|,|"[^"]*"|[^\s,/'"]+|['"]"""
# Writers do not escape an apostrophe in a name. Where pairing the quotes fails, a name ends at the quote
# before a comma or, failing that, before a blank.
_TOKENS = (
    re.compile(rf"'[^']*'(?![^\W\d]|')|{_BARE}"),
    re.compile(rf"'(?:(?!,\s*').){{0,60}}?'(?=\s*(?:[,/]|$))|{_BARE}"),
    re.compile(rf"'(?:(?![,\s]').){{0,60}}? *'(?=\s+[-+.0-9]|\s*(?:[,/]|$))|{_BARE}"),
)


class Line(NamedTuple):
    number: int
    words: list[str]
    comment: str

    @property
    def ends_section(self) -> bool:
        rest = [word for word in self.words[1:] if word]
        return self.words[0] == "0" and (not rest or rest[0].upper() == "END")

    @property
    def ends_file(self) -> bool:
        return [word.upper() for word in self.words] == ["Q"]


def holds_data(text: str) -> bool:
    return bool(text.strip()) and not text.lstrip().startswith("@!")


def data_lines(file: TextFile, start: int) -> Iterator[Line]:
    for number in range(start, len(file.lines) + 1):
        if holds_data(file.lines[number - 1]) and (line := split_line(file, number)).words:
            yield line


def split_line(file: TextFile, number: int) -> Line:
    """Fields are parted by a comma or by blanks; two commas leave a field at its default."""
    readings = (pattern.findall(file.lines[number - 1]) for pattern in _TOKENS)
    tokens = next((found for found in readings if "'" not in found and '"' not in found), None)
    if tokens is None:
        raise file.error(number, "hay unas comillas sin cerrar. Ciérrelas, o quítelas del nombre.")
    words: list[str] = []
    awaited = True
    for token in tokens:
        if token.startswith("/"):
            return Line(number, words, token)
        if token != "," or awaited:
            words.append("" if token == "," else token)
        awaited = token == ","
    return Line(number, words, "")
