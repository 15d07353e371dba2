"""Headers and sheet names that almost name something which the workbook otherwise lacks."""

import re
from collections.abc import Collection, Iterable, Sequence
from difflib import SequenceMatcher
from itertools import islice

from peajes.model.fields import Field
from peajes.model.notices import Notices, Place
from peajes.model.text import fold, quoted
from peajes.workbook.cells.grid import Grid, address, cell_at, is_blank
from peajes.workbook.reading.tables.origin import Origin
from peajes.workbook.reading.values import units
from peajes.workbook.reading.values.numerals import looks_numeric
from peajes.workbook.schema.catalogue import ALL_SHEETS
from peajes.workbook.schema.spec import SheetSpec

_ALIKE = 0.8
_SHORTEST_MISSPELLING = 4  # any two shorter names are alike
_ROWS_SAMPLED = 200
_MOST_COMPARISONS = 10_000


def report_absent_columns(
    spec: SheetSpec, grid: Grid, origin: Origin, optional: Collection[str], notices: Notices
) -> None:
    sample = [grid[row] for row in origin.rows[:_ROWS_SAMPLED]]
    header, above = grid[origin.header_row], grid[origin.header_row - 1] if origin.header_row else ()
    known = {spelling for column in spec.columns for spelling in column.spellings}
    filled = {index for row in sample for index, cell in enumerate(row) if not is_blank(cell)}
    filled.update(index for index, cell in enumerate(header) if not is_blank(cell))
    strangers = {
        column: str(cell_at(header, column) or "").strip() or str(cell_at(above, column) or "").strip()
        for column in sorted(filled - set(origin.columns.values()))
    }
    unknown = ((column, name) for column, name in strangers.items() if fold(name) not in known)
    strangers = dict(islice(unknown, _MOST_COMPARISONS // len(spec.columns)))
    for field in spec.columns:
        if field.name in origin.columns:
            continue
        alike = [
            column for column, name in strangers.items() if resembles(name, (field.name, *field.aliases))
        ]
        if field.required and field.name not in optional:
            hint = f" ¿Es {quoted(strangers[alike[0]])}? Cámbiele el nombre." if alike else ""
            notices.error(origin.place(), f"falta la columna {field.name}. Añádala al encabezado.{hint}")
            continue
        for column, name in strangers.items():
            may_be_it = column in alike or cell_at(above, column) == field.name
            if not (may_be_it or _may_be_power(name, field)):
                continue
            cells = (cell_at(grid[row], column) for row in origin.rows)
            if any(looks_numeric(cell) if field.is_numeric else not is_blank(cell) for cell in cells):
                (notices.error if field.guarded and may_be_it else notices.warn)(
                    Place(origin.sheet, address(origin.header_row, column)),
                    f"la columna {quoted(name) if name else 'sin encabezado'} no se lee, y falta la columna "
                    f"{field.name}. Si es esa, llámela {field.name}; "
                    f"si no, añada una columna {field.name} vacía.",
                )


def report_absent_sheet(spec: SheetSpec, names: Sequence[str], notices: Notices) -> None:
    known = {spelling for other in ALL_SHEETS for spelling in other.spellings}
    for name in names:
        is_result = fold(name).startswith("resp")
        if fold(name) not in known and not is_result and resembles(name, (spec.name, *spec.aliases)):
            notices.warn(
                Place(name), f"esta hoja no se lee. Si es la hoja {spec.name}, póngale ese nombre exacto."
            )


def resembles(typed: str, names: Iterable[str]) -> bool:
    """Whether `typed` is one of the names misspelt, or with words added."""
    bare = fold(units.split_unit(typed)[0])[:100]
    words = [fold(word) for word in re.split(r"[\W_]+|(?<=\D)(?=\d)", typed[:200])]
    phrases = {"".join(words[start : start + length]) for start in range(len(words)) for length in (1, 2, 3)}
    for name in map(fold, names):
        if (len(name) > 2 and name in phrases) or name == f"{bare}es":
            return True
        if min(len(name), len(bare)) >= _SHORTEST_MISSPELLING and (
            sorted(name) == sorted(bare) or SequenceMatcher(None, name, bare).ratio() >= _ALIKE
        ):
            return True
    return False


def _may_be_power(name: str, field: Field) -> bool:
    """An unnamed column, or one in MW, where the demand or the limit is missing."""
    unit = units.unit_of(units.split_unit(name)[1] or name)
    return field.name in ("Demanda", "FMAX") and (
        not name or (unit is not None and unit.base in ("MW", "MVA"))
    )
