"""Where a settlement's readings come from: the ledger, then the sheet Medidas, then its files."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from peajes.engine.workers import Workers
from peajes.meters.files import MeterFiles
from peajes.meters.readings import Gathering, MonthReadings
from peajes.meters.register import Register, has_register
from peajes.model.notices import InputError, Notices, Place
from peajes.model.periods import Month
from peajes.model.settings import Settings
from peajes.model.text import Spellings
from peajes.workbook.cells.sources import Source
from peajes.workbook.reading.inputs import Inputs
from peajes.workbook.reading.sheets.layout_2008 import with_tracing_headers
from peajes.workbook.reading.tables.locate import find_sheet, read_table
from peajes.workbook.schema.meters import READINGS, REGISTER
from peajes.workbook.schema.sheets import NODES


class Gathered(NamedTuple):
    readings: MonthReadings | None
    places: Mapping[str, Place]  # where the files had each meter


def gather(
    inputs: Inputs, earlier: Mapping[Month, MonthReadings | None], files: Sequence[Path], workers: Workers
) -> dict[Month, Gathered]:
    """For each month of `earlier`, which holds what the ledger has of it. Raises InputError."""
    source, notices, months = inputs.source, inputs.notices, list(earlier)
    sheet = find_sheet(source, READINGS, notices)
    if not (files or any(earlier.values()) or (sheet and _holds_readings(source, sheet, months, workers))):
        return dict.fromkeys(months, Gathered(None, {}))
    if not (meters := Register.of(inputs).by_meter):
        raise InputError.at(
            Place(REGISTER.name),
            "no hay medidores. Escríbalos en la hoja Medidores, bajo los encabezados Medidor, Nudo, Lado y "
            "Agente.",
        )
    reader, typed = MeterFiles(months, Spellings(meters), workers, notices), None
    if sheet and any(grid := source.cells(sheet)) and not (typed := reader.sheet(sheet, grid)):
        notices.warn(Place(sheet), "esta hoja no se lee, por no tener la columna Fecha.")
    tables = list(map(reader.read, files))
    notices.raise_errors()
    # What is wrong in Nudos is reported with the rest of the case.
    nodes = read_table(with_tracing_headers(source, Notices()), NODES.with_only(()), Notices()).texts("Nudo")
    gathering = Gathering(typed, tables, meters, set(nodes), inputs.parameters.settings(Settings), notices)
    found = {
        month: Gathered(gathering.month(month, earlier[month]), gathering.places[month]) for month in months
    }
    gathering.report_unused(months)
    return found


def _holds_readings(source: Source, sheet: str, months: Sequence[Month], workers: Workers) -> bool:
    """Without a register, a sheet Medidas that is not a plain list of readings is the user's own."""
    if has_register(source):
        return True
    with suppress(InputError):
        rows = MeterFiles(months, Spellings(), workers, Notices()).sheet(sheet, source.cells(sheet))
        return bool(rows and rows.counts.any() and len(set(rows.columns)) == 1)
    return False
