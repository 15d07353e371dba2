"""The tables of a RAWX file, with the line on which each row starts."""

import json
import re
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import accumulate
from typing import Any

from peajes.importers.parsing.text_file import TextFile, is_text
from peajes.model.notices import InputError, Place
from peajes.model.text import quoted

_BLANKS = re.compile(r"\s*")


class _Numeral(str):
    """A number as it is written."""


@dataclass
class JsonTable:
    name: str
    place: Place
    fields: list[str] = field(default_factory=list)
    # Each row's words are as in a RAW file: text is in quotes, and null is empty.
    rows: list[tuple[list[str], Place]] = field(default_factory=list)


def network_tables(file: TextFile) -> dict[str, JsonTable]:
    return _Walker(file).tables()


class _Walker:
    """Steps through the outer levels itself, since the decoder does not tell where a value was."""

    def __init__(self, file: TextFile) -> None:
        self._file, self._text, self._at = file, "\n".join(file.lines), 0
        self._starts = list(accumulate((len(line) + 1 for line in file.lines[:-1]), initial=0))
        self._decoder = json.JSONDecoder(
            parse_float=_Numeral, parse_int=_Numeral, parse_constant=_Numeral, strict=False
        )

    def tables(self) -> dict[str, JsonTable]:
        tables: dict[str, JsonTable] = {}
        for key in self._keys():
            if key == "network":
                tables = {name: self._table(name) for name in self._keys()}
            else:
                self._value()
        if self._peek():
            raise self._malformed()
        return tables

    def _table(self, name: str) -> JsonTable:
        table = JsonTable(name, self._place())
        for key in self._keys():
            if key == "data":
                table.rows = self._rows()
            elif key == "fields":
                table.fields = [word.strip("'").lower() for word in self._row()[0]]
            else:
                self._value()
        return table

    def _rows(self) -> list[tuple[list[str], Place]]:
        """A table of one row, such as the case's own, gives it without the outer brackets."""
        if not self._text.startswith(("[", "]"), self._skip(self._skip(self._at) + 1)):
            return [self._row()]
        return [self._row() for _ in self._items("[", "]")]

    def _row(self) -> tuple[list[str], Place]:
        place, values = self._place(), self._value()
        if not isinstance(values, list) or not all(
            value is None or isinstance(value, str) for value in values
        ):
            raise InputError.at(
                place, "aquí debe haber una lista de números y textos. Exporte el caso de nuevo."
            )
        words = [
            "" if value is None else str(value) if type(value) is _Numeral else f"'{value}'"
            for value in values
        ]
        if not is_text("".join(words)):
            raise InputError.at(place, "un texto de esta fila tiene caracteres de control. Quítelos.")
        return words, place

    def _keys(self) -> Iterator[str]:
        """The caller takes each key's value before asking for the next."""
        seen: set[str] = set()
        for _ in self._items("{", "}"):
            if not isinstance(key := self._value(), str) or not is_text(key):
                raise self._malformed()
            if key.lower() in seen:
                raise InputError.at(self._place(), f"{quoted(key)} está repetido. Deje uno solo.")
            seen.add(key.lower())
            self._expect(":")
            yield key.lower()

    def _items(self, opener: str, closer: str) -> Iterator[None]:
        self._expect(opener)
        while self._peek() != closer:
            yield
            if self._peek() != closer:
                self._expect(",")
        self._expect(closer)

    def _value(self) -> Any:
        try:
            value, self._at = self._decoder.raw_decode(self._text, self._skip(self._at))
        except json.JSONDecodeError as problem:
            self._at = problem.pos
            raise self._malformed() from None
        except RecursionError:
            raise self._malformed() from None
        return value

    def _expect(self, sign: str) -> None:
        if self._peek() != sign:
            raise self._malformed()
        self._at += 1

    def _peek(self) -> str:
        self._at = self._skip(self._at)
        return self._text[self._at : self._at + 1]

    def _skip(self, at: int) -> int:
        blanks = _BLANKS.match(self._text, at)
        return blanks.end() if blanks else at

    def _place(self) -> Place:
        return self._file.place(bisect_right(self._starts, self._skip(self._at)))

    def _malformed(self) -> InputError:
        return InputError.at(
            self._place(), "el archivo se corta o deja de ser JSON válido aquí. Consiga una copia completa."
        )
