"""Comparing the results that a workbook stores with those just computed."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest

from peajes.cells import BrokenCell, Cell, Grid, address, is_blank
from peajes.hosts import Source
from peajes.notices import Level, Notice
from peajes.report import names
from peajes.report.layout import Page, Sheet, Table, Value
from peajes.report.summary import FINGERPRINT_LABEL

# Wide enough for another machine's rounding, narrow enough for a cent in a hundred million.
_RELATIVE, _ABSOLUTE = 1e-10, 1e-6
_MOST_A_SHEET = 10


def differences(source: Source, sheets: Iterable[Sheet]) -> list[Notice]:
    stored_names = {name.casefold(): name for name in source.sheet_names()}
    found = []
    for sheet in sheets:
        name = stored_names.get(sheet.name.casefold())
        if name is None:
            found.append(Notice(Level.ERROR, sheet.name, "", "falta esta hoja de resultados."))
            continue
        mismatches = _notice_mismatches if sheet.name == names.NOTICES else _mismatches
        count = 0
        for count, (cell, message) in enumerate(mismatches(sheet, source.cells(name)), 1):
            if count <= _MOST_A_SHEET:
                found.append(Notice(Level.ERROR, name, cell, message))
        if count > _MOST_A_SHEET:
            found.append(Notice(Level.ERROR, name, "", f"difieren {count - _MOST_A_SHEET} celdas más."))
    return found


def _mismatches(sheet: Sheet, stored: Grid) -> Iterator[tuple[str, str]]:
    unaudited = (
        {where for where, entry in sheet.entries.items() if not entry.audited}
        if isinstance(sheet, Page)
        else set()
    )
    if isinstance(sheet, Table):
        unaudited.add((0, 0))
    for row, (fresh_row, stored_row) in enumerate(zip_longest(_rows(sheet), stored, fillvalue=())):
        if list(fresh_row) == stored_row:
            continue
        for column, (fresh, old) in enumerate(zip_longest(fresh_row, stored_row)):
            if _same(fresh, old) or (row, column) in unaudited:
                continue
            if fresh_row and fresh_row[0] == FINGERPRINT_LABEL:
                yield (
                    address(row, column),
                    "la huella no coincide: los datos o los parámetros no son los de la última ejecución.",
                )
            else:
                yield address(row, column), f"el libro guarda {_shown(old)} y el cálculo da {_shown(fresh)}."


def _notice_mismatches(sheet: Sheet, stored: Grid) -> Iterator[tuple[str, str]]:
    """Hosts add notices of their own, so only a missing one is a difference."""
    kept = {row[3] for row in stored if len(row) > 3}
    for level, _, _, message in list(_rows(sheet))[2:]:
        if level != Level.NOTE and message not in kept:
            yield "", f"falta el aviso «{message}»"


def _rows(sheet: Sheet) -> Iterator[Sequence[Value]]:
    if isinstance(sheet, Table):
        yield from ([sheet.title], sheet.headers)
        yield from sheet.rows()
    else:
        yield from (
            [sheet.value(row, column) for column in range(len(sheet.widths))] for row in range(sheet.row)
        )


def _same(fresh: Value, old: Cell) -> bool:
    if isinstance(fresh, int | float) and isinstance(old, int | float):
        return math.isclose(fresh, old, rel_tol=_RELATIVE, abs_tol=_ABSOLUTE)
    return fresh == old or (is_blank(fresh) and is_blank(old))


def _shown(cell: Cell) -> str:
    if isinstance(cell, BrokenCell):
        return cell.error or "una fórmula sin valor"
    if is_blank(cell):
        return "una celda vacía"
    return f"{cell:.14g}" if isinstance(cell, float) else f"«{cell}»"
