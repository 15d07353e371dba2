"""Other tools' cases, converted into a new workbook with a report of what the conversion did."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from peajes.importers.options import Options
from peajes.model.notices import Notice
from peajes.model.text import listing
from peajes.workbook.storage.patterns import expand
from peajes.workbook.storage.safe_io import require_new
from peajes.workbook.template.content import Content


class Imported(NamedTuple):
    notices: tuple[Notice, ...]
    steps: tuple[str, ...]  # what the user must still type, in Spanish
    study: str  # that the workbook is for; empty if it is for a run
    changes: str = ""  # how many elements an update changed, in Spanish


def write_import(
    sources: Sequence[Path], output: Path, options: Options, earlier: Path | None = None
) -> Imported:
    """With `earlier`, the output is that workbook brought up to date."""
    from peajes.importers.conversion import convert
    from peajes.importers.formats.nodal.files import without_companions
    from peajes.importers.update.record import RECORD, ImportRecord
    from peajes.workbook.template.writer import write_workbook

    require_new(output)
    paths = without_companions(expand(sources))
    if earlier is not None:
        from peajes.importers.update.updating import update_workbook

        content, notices, changes = update_workbook(paths, earlier, output, options)
        return Imported(notices, (), next(iter(content.studies), ""), changes)
    content, notices = convert(paths, options)
    require_new(output)  # a large case takes long enough for the name to be taken meanwhile
    record = ImportRecord.of([path.name for path in paths], options, content)
    write_workbook(output, replace(content, hidden={RECORD: record.as_grid()}))
    hours = ["escriba en Escenarios las horas de cada archivo"] if len(paths) > 1 else []
    steps = (*_cost_steps(content), *hours, *_parameter_steps(content))
    return Imported(notices, steps, next(iter(content.studies), ""))


def _parameter_steps(content: Content) -> list[str]:
    return [f"escriba en Parametros {listing(content.to_type)}"] if content.to_type else []


def _cost_steps(content: Content) -> list[str]:
    from peajes.importers.to_sheets.tabular import column

    if levels := content.sheets.get("Costes_unitarios"):
        rows = "la fila" if len(levels) == 2 else f"las {len(levels) - 1} filas"
        return [f"rellene {rows} de Costes_unitarios (o, en Tramos, la Anualidad o el VNR de cada tramo)"]
    if any(any(column(content.sheets["Tramos"], header)) for header in ("Anualidad", "VNR")):
        return []
    return ["escriba en Tramos la Anualidad o el VNR de cada tramo"]
