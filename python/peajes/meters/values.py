"""The figures of a block of readings, in MW, MWh or money per MWh."""

from typing import NamedTuple

import numpy as np

from peajes.meters.blocks import Block, Coded
from peajes.meters.faults import Faults
from peajes.meters.layout import ENERGY, POWER, PRICE, Layout
from peajes.model.arrays import Floats, Mask
from peajes.model.fields import Field
from peajes.model.text import fold, quoted
from peajes.workbook.cells.grid import Cell, is_blank
from peajes.workbook.reading.sheets.timeline import is_missing
from peajes.workbook.reading.values import units
from peajes.workbook.reading.values.bad_value import BadValue
from peajes.workbook.reading.values.parsing import Notation, parse, scaled

_NO_READING = ("nan", "na", "n/a", "n/d", "nd", "null", "none", "s/d")


class Values(NamedTuple):
    """One column after another."""

    value: Floats  # NaN where there is none, or it has been refused
    is_energy: Mask
    is_filled: Mask


def read_values(block: Block, layout: Layout, decimal: str, is_data: Mask, faults: Faults) -> Values:
    values, odd, texts = block.numbers(layout.values, decimal)
    count, is_energy, is_filled = len(block.lines), np.zeros(len(values), bool), ~np.isnan(values)
    is_filled[odd] = ~np.array([_is_no_reading(cell) for cell in texts.cells], bool)[texts.codes]
    is_filled &= np.tile(is_data, len(layout.values))

    def refuse(kind: str, message: str, is_bad: Mask) -> None:
        if len(bad := np.flatnonzero(is_bad & is_filled)):
            faults.add(kind, message, block.lines[bad % count], layout.values[bad[0] // count])
        values[is_bad] = np.nan

    stated = _units(block, layout)
    for code, unit in enumerate(stated.cells):
        own = stated.codes == code
        declared = PRICE if layout.is_price else ENERGY if units.is_energy(unit) else POWER
        try:
            if layout.unit is not None and not unit:
                raise BadValue("falta la unidad de la lectura. Escriba kWh, MWh, kW o MW.")
            notation = Notation(decimal, units.factor(unit, declared))
        except BadValue as problem:
            refuse("unit", str(problem), own)
            continue
        np.copyto(values, scaled(values, notation.factor), where=own)
        is_energy |= own & (declared is ENERGY)
        if (is_wanted := (own & is_filled)[odd]).any():
            values[odd[is_wanted]], first_problem = _parsed(texts, is_wanted, declared, notation)
            refuse("value", first_problem, own & np.isnan(values))
    if (is_huge := np.abs(values) > POWER.largest).any():
        refuse("size", f"{quoted(float(values[is_huge][0]))} es desproporcionado. Corrija el valor.", is_huge)
    return Values(values, is_energy, is_filled)


def _units(block: Block, layout: Layout) -> Coded:
    if layout.unit is None:
        cells, codes = Coded.of(layout.units)
        return Coded(cells, np.repeat(codes, len(block.lines)))
    cells, codes = block.labels(layout.unit)
    return Coded([layout.units[0] if is_blank(cell) else str(cell) for cell in cells], codes)


def _parsed(texts: Coded, is_wanted: Mask, declared: Field, notation: Notation) -> tuple[Floats, str]:
    found: list[float] = []

    def read(cell: Cell) -> int:
        found.append(parse(cell, declared, notation))
        return len(found) - 1

    codes, problem = texts.parsed(read, is_wanted)
    return np.array([*found, np.nan])[codes[is_wanted]], problem


def _is_no_reading(cell: Cell) -> bool:
    """In a sheet a dash is 0. Here it is a gap, since a meter that read 0 says so."""
    return is_missing(cell) or (isinstance(cell, str) and fold(cell) in _NO_READING)
