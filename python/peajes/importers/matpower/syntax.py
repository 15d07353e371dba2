"""The literal assignments of a MATLAB file. Code is refused: skipping it could misread the case."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from peajes.importers.text_file import TextFile, written_number
from peajes.notices import InputError, Place
from peajes.text import quoted

_TOKEN = re.compile(r"""[%#].*|\.\.\..*|'(?:[^']|'')*'|"[^"]*"|[][{};='"]|(?:[^][{};='"%#.]|\.(?!\.\.))+""")
_TARGET = re.compile(r"(?:([A-Za-z]\w*)\.)?([A-Za-z][\w.]*)")
_CLOSERS = {"[": "]", "{": "}"}
_ENDS = (";", "\n")
_NOT_FINITE = {"inf": math.inf, "+inf": math.inf, "-inf": -math.inf, "nan": math.nan}


class Row(NamedTuple):
    words: list[str]
    place: Place

    def number(self, column: int, label: str, finite: bool = True) -> float:
        """Columns count from 1, as in MATPOWER's manual."""
        if column > len(self.words):
            raise InputError.at(self.place, f"falta la columna {column} ({label}). Complete la fila.")
        word = self.words[column - 1]
        value = written_number(word)
        if value is None and not finite and word.lower() != "nan":
            value = _NOT_FINITE.get(word.lower())
        if value is None:
            raise InputError.at(self.place, f"{label} vale {quoted(word)}. Escriba un número finito.")
        return value

    def whole(self, column: int, label: str) -> int:
        value = self.number(column, label)
        if not value.is_integer():
            raise InputError.at(self.place, f"{label} debe ser un número entero. Corrija el valor.")
        return int(value)


@dataclass(frozen=True)
class Assignment:
    name: str
    place: Place
    rows: list[Row]

    def matrix(self) -> list[Row]:
        """The rows, once sure that no expression or missing value has moved a column."""
        for row in self.rows:
            for word in row.words:
                if written_number(word) is None and word.lower() not in _NOT_FINITE:
                    raise InputError.at(
                        row.place, f"{quoted(word)} no es un número. Escriba en {self.name} solo cifras."
                    )
            if len(row.words) != len(self.rows[0].words):
                raise InputError.at(
                    row.place,
                    f"esta fila de {self.name} tiene {len(row.words)} valores, y la primera, "
                    f"{len(self.rows[0].words)}. Iguálelas, y use el punto para los decimales.",
                )
        return self.rows

    def texts(self) -> list[str]:
        words = (word for row in self.rows for word in row.words)
        return [word[1:-1].replace("''", "'").strip() if word[0] in "'\"" else word for word in words]


def assignments(file: TextFile) -> dict[str, Assignment]:
    """By field name, for both `mpc.bus = …` and version 1's `bus = …`."""
    found: dict[str, Assignment] = {}
    owners: set[str | None] = set()
    tokens = _tokens(file)
    for token, line in tokens:
        if token in (*_ENDS, "end", "endfunction", "define_constants"):
            continue
        if token == "return":
            break
        if token.split()[0] == "function" and not found:
            next((token for token, _ in tokens if token == "\n"), None)
            continue
        target = _TARGET.fullmatch(token)
        if not target or next(tokens)[0] != "=":
            raise _code_error(file, line)
        name, rows = target[2], _value(file, tokens)
        owners.add(target[1])
        if name in found or len(owners - {None}) > 1:
            raise _code_error(file, line)
        found[name] = Assignment(name, file.place(line), rows)
    return found


def _tokens(file: TextFile) -> Iterator[tuple[str, int]]:
    """Always ends with a line break."""
    open_comments = 0
    for number, line in enumerate(file.lines, 1):
        if line.strip() == "%{":
            open_comments += 1
        elif open_comments:
            open_comments -= line.strip() == "%}"
        else:
            tokens = [token for match in _TOKEN.findall(line) if (token := match.strip())]
            yield from ((token, number) for token in tokens if not token.startswith(("%", "#", "...")))
            if not (tokens and tokens[-1].startswith("...")):
                yield "\n", number
    yield "\n", len(file.lines)


def _value(file: TextFile, tokens: Iterator[tuple[str, int]]) -> list[Row]:
    token, line = next(tokens)
    if token in _CLOSERS:
        rows = _rows(file, tokens, _CLOSERS[token], line)
    elif _is_text(token) or written_number(token) is not None:
        rows = [Row([token], file.place(line))]
    else:
        raise _code_error(file, line)
    token, line = next(tokens)
    if token not in _ENDS:
        raise _code_error(file, line)
    return rows


def _rows(file: TextFile, tokens: Iterator[tuple[str, int]], closer: str, opened: int) -> list[Row]:
    rows: list[Row] = []
    is_new = True
    for token, line in tokens:
        if token == closer:
            return rows
        if token == "=":
            break
        if token in _ENDS:
            is_new = True
        elif words := [token] if _is_text(token) else token.replace(",", " ").split():
            if is_new:
                rows.append(Row([], file.place(line)))
            rows[-1].words.extend(words)
            is_new = False
    raise file.error(
        opened, f"falta el «{closer}» que cierra esta tabla. Compruebe que el archivo está completo."
    )


def _is_text(token: str) -> bool:
    return len(token) > 1 and token[0] in "'\""


def _code_error(file: TextFile, line: int) -> InputError:
    return file.error(
        line,
        f"{quoted(file.lines[line - 1].strip())} es código de MATLAB, que puede cambiar los datos "
        "y aquí no se "
        "ejecuta. Guarde el caso ya calculado, con savecase('nuevo.m', loadcase('caso.m')), e importe ese.",
    )
