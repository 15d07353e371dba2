"""An update from end to end: reading the three sides, merging them, and writing the new workbook."""

from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from peajes.importers.conversion import convert
from peajes.importers.findings import DETAIL, report_sheets, written_place
from peajes.importers.options import Options
from peajes.importers.parsing.paths import readable
from peajes.importers.update.earlier_options import first_guess, in_recorded_order, with_areas_and_lengths
from peajes.importers.update.merge import merge
from peajes.importers.update.overlap import require_same_network
from peajes.importers.update.presuming import presumed
from peajes.importers.update.record import RECORD, ImportRecord
from peajes.importers.update.report import Report
from peajes.importers.update.sides import Prepared, prepared
from peajes.importers.update.tables import Kind, Tables, imported_tables
from peajes.importers.update.workbook_tables import WorkbookTables, parameter_table, read_tables
from peajes.importers.update.writing import (
    consequences,
    plain_page,
    refresh_formulas,
    rename_origin,
    write_inputs,
)
from peajes.model.assumptions import IMPORT_REPORT
from peajes.model.notices import NOWHERE, InputError, Level, Notice, Notices, Place
from peajes.model.text import capitalised, listing, quoted
from peajes.workbook.cells.grid import Cell
from peajes.workbook.cells.sources import stored_sheet
from peajes.workbook.formulas.editing import BookFormulas
from peajes.workbook.formulas.stored import FormulaWorkbook
from peajes.workbook.storage.safe_io import file_error, require_new
from peajes.workbook.storage.workbook_file import WorkbookFile
from peajes.workbook.template.content import Content

# The first import warned of these sheets, and each run warns again of what the user has not corrected.
_SAID_BY_RUNS = (Kind.SCENARIO.sheet, Kind.LOAD.sheet, Kind.ZONE.sheet)
_CLOSING = Notice.at(Level.NOTE, NOWHERE, f"las demás observaciones sobre los archivos están en {DETAIL}.")


class Updated(NamedTuple):
    content: Content  # what the new files alone give
    notices: tuple[Notice, ...]
    counts: str  # of the elements that changed, in Spanish


def update_workbook(paths: Sequence[Path], earlier: Path, output: Path, asked: Options) -> Updated:
    """Raises InputError, and then nothing is written."""
    book = _opened(earlier, output)
    stored = stored_sheet(book, RECORD)
    record = ImportRecord.from_grid(stored) if stored else None
    with book.as_input_error():
        formulas = BookFormulas(book.workbook)
    paths = in_recorded_order(paths, record) if record else paths
    options, (content, notices) = _converted(paths, asked, record, book, formulas)
    found, sides = _sides(paths, content, record, book, formulas)
    merged, files = merge(sides.sides), [path.name for path in paths]
    with TemporaryDirectory() as folder:
        with book.as_input_error():
            written = write_inputs(book.workbook, formulas, found, merged.tables)
            rename_origin(book, content.description)
        updated = _reopened(book, Path(folder) / f"datos{earlier.suffix}")
        uncalculated = refresh_formulas(updated, written) if formulas.formulas else []
        if formulas.formulas:
            updated = _reopened(updated, Path(folder) / f"libro{earlier.suffix}")
        report = Report(sides, merged, written)
        origin = listing([quoted(readable(name)) for name in files], 3)
        opening = f"{quoted(readable(earlier.name))} se ha actualizado con {origin}: {report.counts()}."
        warnings = [
            each for each in notices if each.level is Level.WARNING and each.sheet not in _SAID_BY_RUNS
        ]
        lines = [
            (Level.NOTE.value, Notice.at(Level.NOTE, NOWHERE, opening)),
            *report.lines(),
            *(
                (each.level.value, each)
                for each in (*consequences(book, updated, written, uncalculated), *warnings, _CLOSING)
            ),
        ]
        rest = (_as_detail(each) for each in notices if each not in warnings)
        sheets = report_sheets(lines, [*report.details(), *rest, *content.sheets.get(DETAIL, ())[1:]])
        sheets[RECORD] = ImportRecord.of(files, options, content).as_grid()
        require_new(output)  # a large case takes long enough for the name to be taken meanwhile
        updated.replace_results([plain_page(name, grid) for name, grid in sheets.items()], hidden=[RECORD])
    return Updated(content, tuple(notice for _, notice in lines), report.counts())


def _opened(earlier: Path, output: Path) -> WorkbookFile:
    book = WorkbookFile(earlier, Notices(), output)
    if not book.is_editable:
        raise file_error(
            earlier, "solo se actualizan libros .xlsx o .xlsm. Guárdelo en uno de esos formatos."
        )
    book.require_writable()
    return book


def _converted(
    paths: Sequence[Path],
    asked: Options,
    record: ImportRecord | None,
    book: WorkbookFile,
    formulas: BookFormulas,
) -> tuple[Options, tuple[Content, tuple[Notice, ...]]]:
    """With the options of the earlier import, where none is asked for."""
    mine = Tables() if record else read_tables(book, formulas, []).tables
    options = asked.over(record.options if record else first_guess(mine, stored_sheet(book, IMPORT_REPORT)))
    try:
        converted = convert(paths, options)
    except InputError:
        # Options that the files do not suit are the lesser fault, if they are of another network.
        if options != asked:
            _sides(paths, convert(paths, asked)[0], record, book, formulas)
        raise
    if not record:
        guessed = asked.over(with_areas_and_lengths(options, mine, imported_tables(converted[0].sheets)))
        if guessed != options:
            return guessed, convert(paths, guessed)
    return options, converted


def _sides(
    paths: Sequence[Path],
    content: Content,
    record: ImportRecord | None,
    book: WorkbookFile,
    formulas: BookFormulas,
) -> tuple[WorkbookTables, Prepared]:
    base, theirs = imported_tables(record.sheets if record else {}), imported_tables(content.sheets)
    found, sheet = read_tables(book, formulas, [theirs, base]), Kind.PARAMETER.sheet
    mine, earlier = found.tables, record.parameters if record else {}
    theirs[sheet] = parameter_table(content.parameters, earlier, mine[sheet])
    base[sheet] = parameter_table(earlier, content.parameters, mine[sheet])
    for name, refusal in found.unreadable.items():
        if not base[name].is_like(theirs[name]):
            raise refusal
        if name in base:
            mine[name] = base[name]
    require_same_network(base if record else mine, theirs, Place(readable(paths[0].name)))
    return found, prepared(base, mine, theirs) if record else presumed(mine, theirs)


def _reopened(book: WorkbookFile, path: Path) -> FormulaWorkbook:
    """The workbook as it has been edited so far."""
    try:
        with path.open("wb") as file, book.as_input_error():
            book.workbook.package.save(file)
    except OSError as failure:
        raise file_error(
            book.output, "no se puede escribir su copia en la carpeta temporal. Libere espacio."
        ) from failure
    return FormulaWorkbook(path, Notices(), book.output)


def _as_detail(notice: Notice) -> Sequence[Cell]:
    place = written_place(Place(notice.sheet, notice.cell))
    return None, place, capitalised(notice.level.value), capitalised(notice.message)
