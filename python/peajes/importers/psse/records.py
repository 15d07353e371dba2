"""A RAW file as records with named fields, section by section."""

import math
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from peajes.importers.psse.layout import FIELDS, SECTIONS, VERSIONS
from peajes.importers.text_file import TextFile, written_number
from peajes.notices import InputError, Place
from peajes.text import quoted

_TOKEN = re.compile(r"""/.*|,|'[^']*'|"[^"]*"|[^\s,/'"]+|['"]""")
_WHOLE = re.compile(r"[-+]?[0-9]{1,9}")
# Many writers stop before these.
_OPTIONAL = ("gne", "induction", "substation")


@dataclass(frozen=True)
class Record:
    """A blank or missing field takes `default`, and is an error where there is none."""

    fields: dict[str, str]
    place: Place
    parts: list["Record"] = field(default_factory=list)  # the further lines of a long record

    def text(self, name: str, default: str = "") -> str:
        word = self.fields.get(name, "")
        return (word[1:-1] if word.startswith(("'", '"')) else word).strip() or default

    def number(self, name: str, default: float | None = None) -> float:
        word = self.fields.get(name)
        value = written_number(word) if word else default
        if value is None:
            raise self._refusal(name, "un número")
        return value

    def whole(self, name: str, default: int | None = None) -> int:
        word = self.fields.get(name)
        value = (int(word) if _WHOLE.fullmatch(word) else None) if word else default
        if value is None:
            raise self._refusal(name, "un número entero")
        return value

    def code(self, name: str, allowed: Collection[int], default: int) -> int:
        if (value := self.whole(name, default)) not in allowed:
            raise self._refusal(name, f"un código de {min(allowed)} a {max(allowed)}")
        return value

    def is_on(self, name: str = "STAT") -> bool:
        return self.code(name, (0, 1), 1) == 1

    def bus(self, name: str) -> str:
        """A minus sign only marks the metered end."""
        return str(abs(self.whole(name)))

    def _refusal(self, name: str, expected: str) -> InputError:
        word = self.fields.get(name)
        found = f"vale {quoted(word)}" if word else "falta"
        return InputError.at(
            self.place,
            f"{name} {found}, y debe ser {expected}. Corríjalo, o compruebe la versión de la primera línea.",
        )


@dataclass(frozen=True)
class Raw:
    base_power: float
    sections: dict[str, list[Record]]


class _Line(NamedTuple):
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


def read_raw(file: TextFile) -> Raw:
    first = next((number for number, line in enumerate(file.lines, 1) if _holds_data(line)), 1)
    case = Record(dict(zip(FIELDS[33]["case"], _split(file, first).words, strict=False)), file.place(first))
    if (version := case.whole("REV", 0)) not in VERSIONS:
        found = f"el archivo es de la versión {version}" if version else "no se indica la versión (REV)"
        raise file.error(first, f"{found}. Expórtelo desde PSS/E en una versión de la 33 a la 35.")
    if case.whole("IC", 0):
        raise file.error(
            first, "el archivo solo trae cambios sobre otro caso (IC = 1). Exporte el caso entero."
        )
    if (base_power := case.number("SBASE", 100.0)) <= 0:
        raise file.error(first, "SBASE debe ser mayor que 0. Corrija el valor.")
    # Two lines of free text follow the first one.
    return Raw(base_power, _Reader(file, first + 3, version).sections())


def _holds_data(line: str) -> bool:
    return bool(line.strip()) and not line.lstrip().startswith("@!")


def _split(file: TextFile, number: int) -> _Line:
    """Fields are parted by a comma or by blanks; two commas leave a field at its default."""
    words: list[str] = []
    awaited = True
    for token in _TOKEN.findall(file.lines[number - 1]):
        if token.startswith("/"):
            return _Line(number, words, token)
        if token in ("'", '"'):
            raise file.error(number, "hay unas comillas sin cerrar. Ciérrelas, o quítelas del nombre.")
        if token != "," or awaited:
            words.append("" if token == "," else token)
        awaited = token == ","
    return _Line(number, words, "")


class _Reader:
    def __init__(self, file: TextFile, start: int, version: int) -> None:
        self._file, self._version = file, version
        numbers = range(start, len(file.lines) + 1)
        lines = (_split(file, number) for number in numbers if _holds_data(file.lines[number - 1]))
        self._lines: Iterator[_Line] = (line for line in lines if line.words)

    def sections(self) -> dict[str, list[Record]]:
        found: dict[str, list[Record]] = {name: [] for name in SECTIONS}
        pending = [name for name in SECTIONS if self._version > 33 or name not in ("switch", "substation")]
        line = self._first_bus()
        while pending and not line.ends_file:
            if line.ends_section:
                pending = self._announced(line, pending[1:])
                following = next(self._lines, None)
                if following is None and (not pending or pending[0] in _OPTIONAL):
                    return found
                line = following or self._next()
            else:
                found[pending[0]].append(self._long_record(pending[0], line))
                if pending[0] == "substation":  # nested sections, of which only the presence is reported
                    return found
                line = self._next()
        while line.ends_section:
            line = next(self._lines, _Line(0, ["Q"], ""))
        if not line.ends_file:
            raise self._file.error(
                line.number, "hay datos tras la última sección. Compruebe la versión del archivo."
            )
        return found

    def _first_bus(self) -> _Line:
        """From version 34, solver options may come first."""
        line = self._next()
        if self._version > 33 and (line.ends_section or line.words[0][:1].isalpha()):
            while not line.ends_section:
                if _WHOLE.fullmatch(line.words[0]):
                    raise self._file.error(
                        line.number, "falta el 0 que cierra las opciones generales. Añádalo antes."
                    )
                line = self._next()
            line = self._next()
        return line

    def _announced(self, line: _Line, pending: list[str]) -> list[str]:
        """Sections go by position, but a comment shows those that the writer left out or misplaced."""
        for name, words in SECTIONS.items():
            if re.search(rf"BEGIN (?:{words})", line.comment.upper()):
                if name in pending:
                    return pending[pending.index(name) :]
                raise self._file.error(
                    line.number,
                    f"la sección que empieza aquí no corresponde a este lugar en la versión {self._version}. "
                    "Compruebe la versión de la primera línea, o exporte el caso de nuevo.",
                )
        return pending

    def _long_record(self, kind: str, line: _Line) -> Record:
        record = self._record(kind, line)
        further: list[tuple[str, int]] = []
        match kind:
            case "transformer":
                further = [("impedances", 1), ("winding", 3 if record.whole("K", 0) else 2)]
            case "two-terminal":
                further = [("converter", 2)]
            case "vsc":
                further = [("vsc converter", 2)]
            case "multi-terminal":
                further = [
                    ("terminal", record.whole("NCONV")),
                    ("", record.whole("NDCBS") + record.whole("NDCLN")),
                ]
            case "gne":
                after_buses = line.words[3 + record.whole("NTERM", 1) :]
                counts = Record(
                    dict(zip(("NREAL", "NINTG", "NCHAR"), after_buses, strict=False)), record.place
                )
                further = [("", 1 + sum(math.ceil(counts.whole(name, 0) / 10) for name in counts.fields))]
        for part, count in further:
            for _ in range(count):
                following = self._next()
                if following.ends_file or (following.ends_section and kind != "gne"):
                    raise self._file.error(line.number, "a este registro le faltan líneas. Complételo.")
                if part:
                    record.parts.append(self._record(part, following))
        return record

    def _record(self, kind: str, line: _Line) -> Record:
        names = FIELDS[self._version].get(kind, ())
        return Record(dict(zip(names, line.words, strict=False)), self._file.place(line.number))

    def _next(self) -> _Line:
        if (line := next(self._lines, None)) is None:
            raise self._file.error(
                len(self._file.lines),
                "el archivo se corta antes de la «Q» final. Consiga una copia completa.",
            )
        return line
