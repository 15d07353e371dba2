"""The sets, parameters and tables that GAMS text declares."""

import re
from collections import deque
from dataclasses import dataclass, field

from peajes.importers.findings import Findings, Named
from peajes.importers.formats.gams.words import STATEMENT, Line, Word
from peajes.importers.parsing.text_file import written_number
from peajes.model.notices import Place
from peajes.model.text import quoted

_NAME = re.compile(r"[^\W\d]\w*")
_OTHER_STATEMENT = re.compile(
    r"alias|variables?|positive|equations?|models?|solve|display|options?", re.IGNORECASE
)


@dataclass(frozen=True)
class Symbol:
    """`lines` holds the words between a list's slashes, an entry a line, or a table's lines."""

    name: str
    place: Place
    is_table: bool
    lines: list[Line] = field(default_factory=list)


def read_symbols(pages: list[list[Line]], wanted: frozenset[str], findings: Findings) -> dict[str, Symbol]:
    """The `wanted` symbols, by lower-case name. All else is reported."""
    found: dict[str, Symbol] = {}
    for page in pages:
        lines = deque(page)
        while lines:
            is_declaration, statement = _starts_declaration(lines[0]), _statement(lines)
            if not is_declaration:
                _skip(statement, wanted, findings)
                continue
            keyword = statement[0][0]
            is_table = keyword.text.lower() == "table"
            if is_table and statement[-1][-1].text != ";" and not lines and not keyword.place.cell:
                findings.warn(
                    keyword.place, "esta tabla no termina en «;». Compruebe que el archivo está completo."
                )
            body = [
                [word for word in line if word.text != ";"] for line in (statement[0][1:], *statement[1:])
            ]
            body = [line for line in body if line]
            for symbol in _table(keyword, body) if is_table else _lists(body):
                key = symbol.name.lower()
                if key not in wanted:
                    findings.warn_of(symbol, "símbolos de GAMS que no se importan")
                elif key in found and found[key].lines:
                    findings.error(
                        symbol.place, f"{symbol.name} ya tiene datos más arriba. Deje una declaración."
                    )
                else:
                    found[key] = symbol
    return found


def _starts_declaration(line: Line) -> bool:
    return bool(STATEMENT.fullmatch(line[0].text))


def _statement(lines: deque[Line]) -> list[Line]:
    """Up to a semicolon or, as GAMS allows, to the keyword of the next statement."""
    statement: list[Line] = []
    while lines:
        if statement and (
            _starts_declaration(lines[0]) or _OTHER_STATEMENT.fullmatch(lines[0][0].text.split("(")[0])
        ):
            break
        line = lines.popleft()
        end = next((index + 1 for index, word in enumerate(line) if word.text == ";"), 0)
        statement.append(line[:end] if end else line)
        if end:
            if line[end:]:
                lines.appendleft(line[end:])
            break
    return statement


def _skip(statement: list[Line], wanted: frozenset[str], findings: Findings) -> None:
    first = statement[0][0]
    text = " ".join(word.text for line in statement for word in line)
    if text == ";" or re.match(r"alias\b", text, re.IGNORECASE):
        return
    if ".." not in text:  # an equation reads the data, but cannot change it
        for target in re.findall(r"\b(\w+) ?(?:\([^()=]*\))? ?(?:\$[^=]{0,200})?=", text):
            if target.lower() in wanted:
                raise first.error(
                    f"esta instrucción cambia {target}, y aquí no se ejecuta. "
                    "Escriba los valores ya calculados."
                )
    if "=" not in text and any(map(_looks_like_data, statement)):
        raise first.error("hay datos fuera de toda declaración. Quite el «;» anterior, o borre estas filas.")
    findings.warn_of(Named(quoted(text), first.place), "textos e instrucciones que no se leen")


def _looks_like_data(line: Line) -> bool:
    words = [word.text for word in line if word.text not in (";", "/")]
    return len(words) > 1 and all(written_number(word) is not None for word in words[-2:])


def _name(word: Word) -> str:
    if not (name := _NAME.match(word.text)):
        raise word.error(
            f"se esperaba el nombre de un símbolo, y hay {quoted(word.text)}. Revise las barras «/»."
        )
    return name[0]


def _table(keyword: Word, body: list[Line]) -> list[Symbol]:
    if not body:
        raise keyword.error("la tabla no tiene nombre ni datos. Complétela o bórrela.")
    return [Symbol(_name(body[0][0]), body[0][0].place, True, body[1:])]


def _lists(body: list[Line]) -> list[Symbol]:
    """Each is a name, any description on the same line, and perhaps entries between slashes."""
    symbols: list[Symbol] = []
    opened: Word | None = None
    may_open = False
    for line in body:
        is_new = True
        for word in line:
            if word.text == "/":
                if not (opened or may_open):
                    raise word.error("sobra esta barra. Quítela, o ponga la descripción entre comillas.")
                opened, may_open, is_new = None if opened else word, False, True
            elif word.text == ",":
                is_new = is_new or bool(opened)
            elif opened:
                if is_new:
                    symbols[-1].lines.append([])
                symbols[-1].lines[-1].append(word)
                is_new = False
            elif is_new:
                symbols.append(Symbol(_name(word), word.place, False))
                may_open, is_new = True, False
    if opened:
        raise opened.error(
            "falta la barra «/» que cierra esta lista. Compruebe que los datos están completos."
        )
    return symbols
