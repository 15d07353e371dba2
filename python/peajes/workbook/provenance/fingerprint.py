"""A digest of the values that a calculation read, under the schema's names.

It does not depend on how the sheets look, on the order of their rows and columns, or on the user's own
columns. Values at their default are left out, so that a release which adds a column keeps it valid.
"""

import hashlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from peajes.engine.methods.method import Method
from peajes.engine.methods.registry import method_named
from peajes.model.arrays import Floats
from peajes.model.fields import Field, Kind
from peajes.workbook.reading.inputs import Inputs
from peajes.workbook.schema.sheets import LINES, LOADS, SETTLED_INCOME, SUBSTATIONS, ZONES
from peajes.workbook.schema.sheets.columns import ELASTICITY, FINANCED, SERVICE_DATES

# Spreadsheets keep 15 digits when they save, and their own formulas spend some more.
_DIGITS, _SAVED_DIGITS = 10, 15
_DESCRIPTIONS = ("Nombre",)
_UNREAD_BEFORE_0_3 = {LINES.name: (FINANCED,), LOADS.name: SERVICE_DATES, SUBSTATIONS.name: SERVICE_DATES}


def fingerprint(inputs: Inputs) -> str:
    return digest_of(_pieces(inputs, inputs.readings.columns))


def fingerprints_before_0_3(inputs: Inputs) -> Iterator[str]:
    """Those releases took some columns for a user's own, and could take the last income for a total."""
    sheets = {
        sheet: {
            field: values
            for field, values in columns.items()
            if field not in _UNREAD_BEFORE_0_3.get(sheet, ())
        }
        for sheet, columns in inputs.readings.columns.items()
    }
    yield digest_of(_pieces(inputs, sheets))
    shortened = {field: values[:-1] for field, values in sheets.get(SETTLED_INCOME.name, {}).items()}
    yield digest_of(_pieces(inputs, sheets | {SETTLED_INCOME.name: shortened}))


def digest_of(pieces: Iterable[str | bytes]) -> str:
    digest = hashlib.sha256()
    for piece in pieces:
        digest.update((piece if isinstance(piece, bytes) else piece.encode("utf-8", "replace")) + b"\0")
    return " ".join(digest.hexdigest()[start : start + 8] for start in range(0, 32, 8))


def _pieces(inputs: Inputs, sheets: Mapping[str, Mapping[Field, Sequence[Any]]]) -> Iterator[str | bytes]:
    readings = inputs.readings
    yield from _rows({field: [value] for field, value in inputs.parameters.used.items()})
    unused = () if any(method.reads_elasticities for method in _methods_named(inputs)) else (ELASTICITY.name,)
    for sheet, columns in sorted(sheets.items()):
        if rows := _rows({field: values for field, values in columns.items() if field.name not in unused}):
            yield sheet
            yield from rows
    by_name = np.argsort(np.array(readings.scenarios, dtype=object))
    for key, values in sorted(readings.series.items()):
        yield from key
        yield _rounded(values[by_name] if len(by_name) else values).astype("<i8").tobytes()


def _methods_named(inputs: Inputs) -> list[Method]:
    used = {field.name: value for field, value in inputs.parameters.used.items()}
    of_zones = inputs.readings.columns.get(ZONES.name, {}).get(ZONES["Metodo"], ())
    return [method_named(name) for name in (used.get("Metodo"), *used.get("Comparar", ()), *of_zones) if name]


def _rows(columns: Mapping[Field, Sequence[Any]]) -> list[str]:
    fields = sorted(
        (field for field in columns if field.name not in _DESCRIPTIONS), key=lambda field: field.name
    )
    return sorted(
        filter(None, map("".join, zip(*(_written(field, columns[field]) for field in fields), strict=True)))
    )


def _written(field: Field, values: Sequence[Any]) -> Iterator[str]:
    distinct = [value for value in dict.fromkeys(values) if value is not None and value != field.default]
    shown = _rounded(np.array(distinct, dtype=np.float64)).tolist() if field.is_numeric else distinct
    if field.kind is Kind.CHOICES:
        shown = [tuple(map(str, options)) for options in distinct]
    written = {value: f"{field.name}\x1f{text}\x1e" for value, text in zip(distinct, shown, strict=True)}
    return (written.get(value, "") for value in values)


def _rounded(values: Floats) -> NDArray[np.int64]:
    """Each value's leading digits and its exponent, as one integer. A blank is 1."""
    size = np.abs(np.nan_to_num(values))
    present = size > 1e-290
    exponent = np.floor(np.log10(np.where(present, size, 1)))
    scaled = size * 10.0 ** (_DIGITS - 1 - exponent)
    digits = np.floor(scaled + 0.5)
    # Next to a half, saving the workbook could tip the rounding: there, round first as saving does.
    for index in np.flatnonzero(np.abs(scaled % 1 - 0.5) < 1e-4).tolist():
        saved, _, power = f"{size[index]:.{_SAVED_DIGITS - 1}e}".replace(".", "").partition("e")
        digits[index], exponent[index] = (int(saved[: _DIGITS + 1]) + 5) // 10, int(power)
    carried = digits >= 10**_DIGITS
    code = (np.where(carried, digits / 10, digits) * 1000 + exponent + carried + 500) * np.sign(values)
    return np.where(present, code, np.isnan(values)).astype(np.int64)
