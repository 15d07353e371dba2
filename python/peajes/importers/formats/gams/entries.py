"""The labels and values inside a GAMS list or table."""

import re
from dataclasses import dataclass, field

from peajes.importers.findings import Findings
from peajes.importers.formats.gams.symbols import Symbol
from peajes.importers.formats.gams.words import Line, Word
from peajes.model.notices import InputError
from peajes.model.text import quoted

LONGEST_RANGE = 200_000
_LABEL = r"""'[^']+'|"[^"]+"|\w[\w+-]*"""
_NUMBERED = re.compile(r"(|[\w+-]*[^\W0-9])([0-9]{1,9})")


@dataclass(frozen=True)
class Entry:
    labels: tuple[str, ...]
    word: Word
    values: dict[str, Word] = field(default_factory=dict)  # by lower-case column; a list's is under ""

    def number(self, column: str = "") -> float:
        """In GAMS, what is not given is 0."""
        return self.values[column].number() if column in self.values else 0.0


def list_entries(symbol: Symbol, dimension: int, has_value: bool) -> list[Entry]:
    if symbol.is_table:
        raise InputError.at(symbol.place, f"{symbol.name} debe ser una lista entre barras «/», no una tabla.")
    entries: list[Entry] = []
    for line in symbol.lines:
        key, rest = _key(line, dimension)
        if has_value and len(rest) != 1:
            raise line[0].error(
                f"cada entrada de {symbol.name} lleva un nombre y un solo valor. "
                "Revísela, y use el punto decimal."
            )
        values = {"": rest[0]} if has_value else {}
        keys = _range(key, line[0]) if dimension == 1 and "*" in key else [_labels(key, dimension, line[0])]
        entries += [Entry(labels, line[0], values) for labels in keys]
        if len(entries) > LONGEST_RANGE:
            raise line[0].error(
                f"{symbol.name} pasa de {LONGEST_RANGE} elementos, que es el límite. Redúzcalo."
            )
    first: dict[tuple[str, ...], Entry] = {}
    for entry in entries:
        if first.setdefault(_folded(entry.labels), entry) is not entry:
            raise _repeated(entry.labels, entry.word, symbol)
    return entries


def table_entries(
    symbol: Symbol, dimension: int, columns: tuple[str, ...], findings: Findings
) -> list[Entry]:
    """`columns` are those that the caller reads; any other is reported."""
    if not symbol.is_table:
        raise InputError.at(
            symbol.place, f"{symbol.name} debe declararse con TABLE, con una columna por dato."
        )
    entries: dict[tuple[str, ...], Entry] = {}
    for headers, rows in _blocks(symbol):
        names = [_labels(header.text, 1, header)[0].lower() for header in headers]
        for name, header in zip(names, headers, strict=True):
            if names.count(name) > 1:
                raise _repeated((header.text,), header, symbol)
            if name not in columns:
                findings.warn(header.place, f"la columna {header.text} de {symbol.name} no se importa.")
        keyed = [(row, *_key(row, dimension)) for row in rows]
        is_aligned = _is_aligned(symbol, headers, [values for _, _, values in keyed], findings)
        seen = set()
        for row, key, values in keyed:
            labels = _labels(key, dimension, row[0])
            entry = entries.setdefault(_folded(labels), Entry(labels, row[0]))
            positions = _positions(headers, row, values, is_aligned)
            given = {names[position]: value for position, value in zip(positions, values, strict=True)}
            if _folded(labels) in seen or given.keys() & entry.values.keys():
                raise _repeated(labels, row[0], symbol)
            seen.add(_folded(labels))
            entry.values.update(given)
    return list(entries.values())


def _blocks(symbol: Symbol) -> list[tuple[Line, list[Line]]]:
    """Headers with their rows. A line that starts with + gives further columns."""
    blocks: list[tuple[Line, list[Line]]] = []
    for line in symbol.lines:
        if comma := next((word for word in line if word.text == ","), None):
            raise comma.error("hay una coma dentro de la tabla. Use el punto para los decimales.")
        if line[0].text == "+":
            blocks.append((line[1:], []))
        elif not blocks:
            blocks.append((line, []))
        elif blocks[-1][0]:
            blocks[-1][1].append(line)
        else:
            blocks[-1][0].extend(line)
    return blocks


def _is_aligned(symbol: Symbol, headers: Line, rows: list[Line], findings: Findings) -> bool:
    """Whether the complete rows lie under their headers. If not, only their order can tell."""
    complete = [values for values in rows if values and len(values) == len(headers)]
    astray = [values for values in complete if not _aligned(headers, values)]
    if astray and len(astray) < len(complete) and astray[0][0].fills_cell:
        # Among rows that keep to their columns, this is more likely a blank and a note than a shifted row.
        raise astray[0][0].error(
            "los valores de esta fila no están bajo sus encabezados. Muévalos a su columna."
        )
    if astray:
        findings.warn(
            astray[0][0].place,
            f"hay valores de {symbol.name} que no están bajo su encabezado, y se leen por orden.",
        )
    return not astray


def _aligned(headers: Line, values: Line) -> list[int] | None:
    """GAMS's rule: a value belongs to the one header that it shares a position with."""
    positions = []
    for value in values:
        above = [
            at for at, header in enumerate(headers) if header.start < value.end and value.start < header.end
        ]
        if len(above) != 1 or above[0] in positions:
            return None
        positions += above
    return positions


def _positions(headers: Line, row: Line, values: Line, is_aligned: bool) -> list[int]:
    if len(values) == len(headers) or not values:
        return list(range(len(values)))
    positions = _aligned(headers, values)
    # Text exported from a sheet has one tab a cell, wherever that leaves the value on screen.
    by_tabs = {header.tabs: at for at, header in enumerate(headers) if header.tabs}
    if (
        positions
        and is_aligned
        and row[-len(values) - 1].end <= headers[0].start
        and all(
            by_tabs.get(value.tabs, at) == at
            for value, at in zip(values, positions, strict=True)
            if len(by_tabs) > 1
        )
    ):
        return positions
    raise row[0].error(
        f"la fila tiene {len(values)} valores para {len(headers)} columnas, y no se sabe de cuál "
        "es cada uno. "
        "Escriba un valor por columna, aunque sea 0."
    )


def _key(line: Line, dimension: int) -> tuple[str, Line]:
    """The labels that start a line, closed up around their dots and stars, and the rest of it."""
    count = 1
    # After a lone label, «.5» is the second label of a pair; anywhere else it is a value.
    joiners = ("*", ".") if dimension == 2 and "." not in line[0].text else ("*",)
    while count < len(line) and (
        line[count - 1].text.endswith((".", "*")) or line[count].text.startswith(joiners)
    ):
        count, joiners = count + 1, ("*",)
    for word in line[:count]:
        if word.cell is not None and not re.fullmatch(r"[0-9]+", word.text):
            raise word.error(
                f"la celda contiene {quoted(word.text)} y no un nombre: "
                "la hoja pudo convertirlo en un número o "
                "una fecha. Dele formato de texto y vuelva a escribirlo."
            )
    return "".join(word.text for word in line[:count]), line[count:]


def _labels(key: str, dimension: int, word: Word) -> tuple[str, ...]:
    match = re.fullmatch(r"\.".join([f"({_LABEL})"] * dimension), key)
    labels = tuple(label.strip("'\"").strip() for label in match.groups()) if match else ()
    if not labels or not all(labels):
        form = "un nombre" if dimension == 1 else "dos nombres unidos por un punto, como «459 . 462»"
        raise word.error(f"no se entiende {quoted(key)}. Escriba {form}.")
    return labels


def _range(key: str, word: Word) -> list[tuple[str, ...]]:
    """Such as 1*494 or n01*n12."""
    first, last = (_NUMBERED.fullmatch(end) for end in key.split("*", 1))
    if first and last and first[1].lower() == last[1].lower():
        numbers = range(int(first[2]), int(last[2]) + 1)
        if 0 < len(numbers) <= LONGEST_RANGE:
            return [(f"{first[1]}{number:0{len(first[2])}}",) for number in numbers]
    raise word.error(
        f"no se entiende el intervalo {quoted(key)}. Escríbalo como «1*494», con {LONGEST_RANGE} "
        "elementos como mucho."
    )


def _folded(labels: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(label.lower() for label in labels)


def _repeated(labels: tuple[str, ...], word: Word, symbol: Symbol) -> InputError:
    return word.error(f"{quoted('.'.join(labels))} está repetido en {symbol.name}. Deje uno solo.")
