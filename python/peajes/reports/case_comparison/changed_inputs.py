"""The inputs that differ between two cases, as they were read: layout, order and units do not count."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import Any, NamedTuple

import numpy as np

from peajes.model.arrays import Floats
from peajes.model.case import Case
from peajes.model.fields import Field, Kind
from peajes.model.text import MONTHS, typed_identifier
from peajes.results.case_comparison import PRESENCE
from peajes.results.tables import Column, Table, Value
from peajes.workbook.reading.inputs import Inputs, Readings
from peajes.workbook.schema.catalogue import ALL_SHEETS
from peajes.workbook.schema.sheets import LINES, PARAMETERS, UNIT_COSTS
from peajes.workbook.schema.spec import SheetSpec, as_cell

CHANGES = "Resp_Diferencias_Datos"
_CHANGED = "cambia"
# Saving a workbook keeps 15 digits.
_SAME = 1e-13
_Columns = Mapping[Field, Sequence[Any]]


class Change(NamedTuple):
    sheet: str
    item: Value
    field: str | None
    kind: str
    before: Value = None
    after: Value = None
    remark: str | None = None


def changes_table(changes: Sequence[Change]) -> Table:
    headers = ("Hoja", "Elemento", "Dato", "Cambio", "Valor_A", "Valor_B", "Detalle")
    return Table(
        CHANGES,
        "Los datos que difieren entre A y B",
        tuple(Column(header, [change[index] for change in changes]) for index, header in enumerate(headers)),
    )


def input_changes(inputs: Sequence[Inputs], cases: Sequence[Case]) -> list[Change]:
    before, after = (each.parameters.used for each in inputs)
    changes = [
        _changed(PARAMETERS.name, field.name, "Valor", field, before[field], after[field])
        for field in before
        if not _same(before[field], after[field])
    ]
    for spec in ALL_SHEETS:
        if spec.open_ended:
            changes += _series_changes(spec.name, *(each.readings for each in inputs))
        else:
            tables = [each.every_column(spec) for each in inputs]
            names = [case.lines.ids for case in cases] if spec == LINES else _row_names(spec, tables)
            changes += _row_changes(spec, tables, names)
    return changes


def _changed(sheet: str, item: Value, name: str, field: Field, before: Any, after: Any) -> Change:
    return Change(sheet, item, name, _CHANGED, _shown(field, before), _shown(field, after))


def _row_count(table: _Columns) -> int:
    return max(map(len, table.values()), default=0)


def _row_names(spec: SheetSpec, tables: Sequence[_Columns]) -> list[list[str]]:
    """Rows are matched by the fewest leading columns that tell them apart in both cases."""
    names = [[""] * _row_count(table) for table in tables]
    for field in spec.columns:
        if field.is_numeric and not (spec == UNIT_COSTS and field.name == "kV"):
            continue
        for own, table in zip(names, tables, strict=True):
            for row, value in enumerate(table.get(field, [field.default] * len(own))):
                if value is not None:
                    own[row] += ", " * bool(own[row]) + str(_shown(field, value))
        is_whole = spec != UNIT_COSTS or field.name == "kV"
        if is_whole and all(len(set(own)) == len(own) and all(own) for own in names):
            break
    return [_told_apart(own) for own in names]


def _told_apart(names: list[str]) -> list[str]:
    seen: Counter[str] = Counter()
    numbered = []
    for name in names:
        seen[name] += 1
        numbered.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    return numbered


def _row_changes(
    spec: SheetSpec, tables: Sequence[_Columns], names: Sequence[Sequence[str]]
) -> Iterator[Change]:
    # Lines that only Flujos gives come after those of Tramos.
    rows = [
        {name: row for row, name in enumerate(own[: _row_count(table)])}
        for own, table in zip(names, tables, strict=True)
    ]
    for case, (own, table) in enumerate(zip(rows, tables, strict=True)):
        for name, row in own.items():
            if name not in rows[1 - case]:
                data = "; ".join(
                    f"{field.name} = {_shown(field, values[row])}"
                    for field, values in table.items()
                    if values[row] not in (None, field.default) and str(values[row]) != name
                )
                yield Change(spec.name, typed_identifier(name), None, PRESENCE[case], remark=data or None)
    common = [(name, row, rows[1][name]) for name, row in rows[0].items() if name in rows[1]]
    for field in dict.fromkeys([*tables[0], *tables[1]]):
        # A column that only one case's options call for was not read in the other.
        if field.on_demand and not all(field in table for table in tables):
            continue
        before, after = (table.get(field, [field.default] * _row_count(table)) for table in tables)
        for name, one, other in common:
            if not _same(before[one], after[other]):
                yield _changed(
                    spec.name, typed_identifier(name), field.name, field, before[one], after[other]
                )


def _series_changes(sheet: str, before: Readings, after: Readings) -> Iterator[Change]:
    """One row for each item, with the scenario in which it changes most."""
    names = [list(each.scenarios) or [""] for each in (before, after)]
    position = {name: index for index, name in enumerate(names[1])}
    left = [index for index, name in enumerate(names[0]) if name in position]
    right = [position[names[0][index]] for index in left]
    for key in dict.fromkeys(key for each in (before, after) for key in each.series if key[0] == sheet):
        item = typed_identifier(key[2])
        if key not in before.series or key not in after.series:
            yield Change(sheet, item, key[1], PRESENCE[key in after.series])
            continue
        one, other = before.series[key][left], after.series[key][right]
        differs = np.flatnonzero(~np.isclose(one, other, rtol=_SAME, atol=0, equal_nan=True))
        if len(differs):
            most = int(differs[_gap(one[differs], other[differs]).argmax()])
            remark = f"Difiere en {len(differs)} escenarios; este es el de mayor diferencia." * (
                len(differs) > 1
            )
            scenario = names[0][left[most]] or None
            yield Change(
                sheet, item, scenario, _CHANGED, float(one[most]), float(other[most]), remark or None
            )


def _gap(one: Floats, other: Floats) -> Floats:
    with np.errstate(invalid="ignore"):
        return np.nan_to_num(np.abs(one - other), nan=0.0)


def _same(one: Any, other: Any) -> bool:
    if isinstance(one, float) and isinstance(other, float):
        return math.isclose(one, other, rel_tol=_SAME) or (one != one and other != other)
    return bool(one == other)


def _shown(field: Field, value: Any) -> Value:
    if value is None:
        return None
    if field.kind is Kind.MONTHS:
        return ", ".join(MONTHS[month] for month in value)
    if field.kind is Kind.ID:
        return typed_identifier(str(value))
    cell = as_cell(field, value)
    if isinstance(cell, date):
        return cell.isoformat().replace("T", " ").removesuffix(" 00:00:00")
    if isinstance(cell, float):
        return (
            int(cell)
            if cell.is_integer() and abs(cell) < 1e15
            else cell
            if math.isfinite(cell)
            else "sin límite"
        )
    return cell if isinstance(cell, int | str) else str(cell)
