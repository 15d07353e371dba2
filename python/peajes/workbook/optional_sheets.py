"""Bringing sheets into sight in a workbook file, with no spreadsheet program."""

from collections.abc import Sequence
from pathlib import Path

from peajes.model.notices import InputError, Notices, Place
from peajes.model.text import fold, quoted, suggestion
from peajes.workbook.schema.catalogue import ALL_SHEETS
from peajes.workbook.storage.safe_io import file_error
from peajes.workbook.storage.workbook_file import WorkbookFile
from peajes.workbook.storage.xlsx.input_sheet import add_input_sheet


def bring_into_sight(path: Path, wanted: Sequence[str]) -> list[str]:
    """Show each sheet, or add it with its headers if it is an input sheet. Returns what was done."""
    host = WorkbookFile(path, Notices())
    if not host.is_editable:
        raise file_error(
            path, "solo se pueden añadir hojas a un libro .xlsx o .xlsm. Guárdelo así, y repita."
        )
    host.require_writable()
    workbook, done, is_changed = host.workbook, [], False
    for typed in wanted:
        spec = next((spec for spec in ALL_SHEETS if fold(typed) in spec.spellings), None)
        spellings, present = spec.spellings if spec else {fold(typed)}, workbook.all_sheet_names()
        name = next((name for name in present if fold(name) in spellings), None)
        if name and not workbook.is_hidden(name):
            done.append(f"La hoja {name} ya estaba a la vista.")
            continue
        with host.as_input_error():
            if name:
                workbook.show(name)
                done.append(f"La hoja {name} queda a la vista.")
            elif spec:
                add_input_sheet(workbook, spec.name, [field for field in spec.columns if field.common])
                done.append(f"Hoja {spec.name} añadida. {spec.help.removeprefix('Opcional. ')}")
            else:
                known = [*present, *(spec.name for spec in ALL_SHEETS)]
                raise InputError.at(
                    Place(),
                    f"{quoted(typed)} no es una hoja del libro ni de peajes.{suggestion(typed, known)}",
                )
        is_changed = True
    if is_changed:
        host.replace_results([])
    return done
