"""Putting an update into a copy of the workbook, and finding what the user must see to afterwards."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache

from peajes.importers.findings import written_place
from peajes.importers.update.placing import Written, write_table
from peajes.importers.update.tables import Table, Tables
from peajes.importers.update.workbook_tables import Placed, WorkbookTables
from peajes.ledger.store import ledger_beside
from peajes.model.notices import InputError, Level, Notice, Notices, Place, errors_among
from peajes.model.text import listing, quoted
from peajes.results import names
from peajes.workbook.cells.grid import Grid, cell_at
from peajes.workbook.cells.sources import stored_sheet
from peajes.workbook.formulas.editing import BookFormulas
from peajes.workbook.formulas.index import PlacedFormula
from peajes.workbook.formulas.syntax import Reference
from peajes.workbook.layout.page import HEADER, PLAIN, Area, Page
from peajes.workbook.provenance.run_record import RunRecord
from peajes.workbook.reading.case_reader import read_case
from peajes.workbook.reading.inputs import Inputs
from peajes.workbook.schema.catalogue import is_input_sheet
from peajes.workbook.storage.workbook_file import WorkbookFile
from peajes.workbook.storage.xlsx.input_sheet import add_input_sheet
from peajes.workbook.storage.xlsx.sheet_editor import SheetEditor
from peajes.workbook.storage.xlsx.tabs import hides_empty
from peajes.workbook.storage.xlsx.workbook import Workbook

_MOST_ERRORS = 10


def write_inputs(
    workbook: Workbook, formulas: BookFormulas, found: WorkbookTables, tables: Tables
) -> dict[str, Written]:
    written = {}
    for name, table in tables.items():
        if name in found.places:
            written[name] = write_table(workbook, formulas, found.places[name], found.tables[name], table)
            if hides_empty(workbook) and table.rows and not found.tables[name].rows:
                workbook.show(found.places[name].sheet)
            elif hides_empty(workbook) and found.tables[name].rows and not table.rows:
                workbook.hide(found.places[name].sheet)
        elif table.rows and name not in found.unreadable:
            add_input_sheet(workbook, name)
            written[name] = write_table(
                workbook, formulas, Placed(name, [], 0, (), (0,), {}), Table.of(table.spec, {}), table
            )
    return written


def rename_origin(book: WorkbookFile, description: str) -> None:
    """The menu says which files the workbook comes from, unless its user has reworded that."""
    menu = book.cells("Menu") if "Menu" in book.sheet_names() else []
    stated = cell_at(menu[1], 0) if len(menu) > 1 else None
    if isinstance(stated, str) and stated != description and stated.startswith(description.partition("«")[0]):
        editor = SheetEditor(book.workbook, "Menu")
        editor.write(1, 0, description)
        editor.close()


def refresh_formulas(book: WorkbookFile, written: Mapping[str, Written]) -> list[PlacedFormula]:
    """Gives those that are left for a spreadsheet to calculate."""
    changed = (
        Reference(each.sheet.casefold(), Area(*at, *at)) for each in written.values() for at in each.cells
    )
    spelled = {name.casefold(): name for name in book.sheet_names()}
    grid_of = cache(lambda sheet: WorkbookFile.cells(book, spelled[sheet]) if sheet in spelled else None)
    with book.as_input_error():
        return BookFormulas(book.workbook).refresh(changed, grid_of)


def consequences(
    earlier: WorkbookFile,
    updated: WorkbookFile,
    written: Mapping[str, Written],
    uncalculated: Sequence[PlacedFormula],
) -> Iterator[Notice]:
    def warning(place: Place, message: str) -> Notice:
        return Notice.at(Level.WARNING, place, message)

    def named(places: Sequence[Place]) -> str:
        return listing(list(dict.fromkeys(map(written_place, places))), 6)

    for each in written.values():
        if each.emptied:
            yield warning(
                Place(each.sheet),
                "hay referencias a lo que se retira de esta hoja, que queda en blanco: "
                f"{named(each.emptied)}. Corríjalas.",
            )
        if each.short:
            yield warning(
                Place(each.sheet),
                f"hay rangos que no llegan a las filas nuevas, al final de esta hoja: {named(each.short)}. "
                "Amplíelos.",
            )
    if inputs := [placed.place for placed in uncalculated if is_input_sheet(placed.sheet)]:
        yield warning(
            inputs[0],
            "hay fórmulas que dependen de datos que cambian, y solo las calcula una hoja de cálculo: "
            f"{named(inputs)}. Antes de usar «peajes run», abra el libro en Excel y guárdelo.",
        )
    errors = [error for error in _errors(updated) if Place(error.sheet, error.cell) not in inputs]
    for error in errors[:_MOST_ERRORS]:
        yield warning(
            Place(error.sheet, error.cell),
            f"el libro no se calculará hasta que corrija esto: {error.message}",
        )
    if len(errors) > _MOST_ERRORS:
        yield warning(Place(), f"hay {len(errors) - _MOST_ERRORS} errores más, que verá al calcular.")
    if any(each.cells for each in written.values()) and RunRecord.stored_in(
        stored_sheet(earlier, names.SUMMARY)
    ):
        yield warning(
            Place(names.SUMMARY),
            "las hojas de resultados son todavía las de los datos anteriores. Calcule de nuevo.",
        )
    if (ledger := ledger_beside(earlier.path)).is_file():
        yield warning(
            Place(ledger.name),
            "los meses liquidados están en este archivo, que va con el libro anterior. Para seguir "
            "liquidando con el nuevo, cámbiele el nombre a "
            f"{quoted(ledger_beside(updated.output).name, 255)} y póngalo a su lado.",
        )


def plain_page(name: str, grid: Grid) -> Page:
    """Headers and rows, as an import writes its report."""
    widths = [
        min(max(len(str(cell_at(row, at) or "")) for row in grid[:200]) * 1.1 + 6, 110)
        for at in range(len(grid[0]))
    ]
    page = Page(name, widths, landscape=True, frozen_rows=1, row=len(grid))
    for row, cells in enumerate(grid):
        for column, cell in enumerate(cells):
            if cell is not None:
                text = str(cell)
                is_long = len(text) > widths[column] and " " in text
                page.put(row, column, text, replace(PLAIN, wrap=is_long) if row else HEADER)
    return page


def _errors(book: WorkbookFile) -> tuple[Notice, ...]:
    """Such as a row of the user's that names an element that is gone."""
    try:
        with Notices().locating() as notices:
            read_case(Inputs(book, notices))
    except InputError as refusal:
        return errors_among(refusal.notices)
    return ()
