"""An update from end to end: reading the three sides, merging them, and writing the new workbook."""

from collections.abc import Iterator, Sequence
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
from peajes.model.notices import Level, Notice, Notices, Place
from peajes.model.text import listing, quoted
from peajes.workbook.cells.grid import Cell
from peajes.workbook.cells.sources import stored_sheet
from peajes.workbook.formulas.editing import BookFormulas
from peajes.workbook.formulas.stored import FormulaWorkbook
from peajes.workbook.schema.catalogue import is_input_sheet
from peajes.workbook.storage.safe_io import file_error, require_new
from peajes.workbook.storage.workbook_file import WorkbookFile
from peajes.workbook.template.content import Content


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
    if record:
        paths, options = in_recorded_order(paths, record), asked.over(record.options)
    else:
        options = _guessed_options(paths, book, formulas, asked)
    content, notices = convert(paths, options)
    base, theirs = imported_tables(record.sheets) if record else None, imported_tables(content.sheets)
    found = read_tables(book, formulas, [theirs, *([base] if base else [])])
    sides = _sides(record, base, found, content, theirs, Place(readable(paths[0].name)))
    merged = merge(sides.sides)
    files = [path.name for path in paths]
    with TemporaryDirectory() as folder:
        with book.as_input_error():
            written = write_inputs(book.workbook, formulas, found, merged.tables)
            rename_origin(book, content.description)
        staged = _staged(book, Path(folder) / f"datos{earlier.suffix}", output)
        uncalculated = refresh_formulas(staged, written) if formulas.formulas else []
        staged = _staged(staged, Path(folder) / f"libro{earlier.suffix}", output)
        report = Report(sides, merged, written)
        origin = listing([quoted(readable(name)) for name in files], 3)
        opening = f"{quoted(readable(earlier.name))} se ha actualizado con {origin}: {report.counts()}."
        if not record:
            opening += (
                " Ese libro no guarda lo que se importó, así que cuentan como suyos los agentes, los "
                "propietarios, los costes, las horas y los parámetros, y en lo demás mandan los archivos."
            )
        # What concerns a sheet was said at the first import, and each run says it again while it holds.
        of_files = [
            each for each in notices if each.level is Level.WARNING and not is_input_sheet(each.sheet)
        ]
        more = [*consequences(book, staged, written, uncalculated), *of_files]
        closing = "las demás observaciones sobre los archivos están en Importacion_detalle."
        lines = [
            (Level.NOTE.value, Notice.at(Level.NOTE, Place(), opening)),
            *report.lines(),
            *((each.level.value, each) for each in (*more, Notice.at(Level.NOTE, Place(), closing))),
        ]
        rest = (each for each in notices if each not in of_files)
        details = [*report.details(), *_as_details(rest), *content.sheets.get(DETAIL, ())[1:]]
        sheets = {**report_sheets(lines, details), RECORD: ImportRecord.of(files, options, content).as_grid()}
        require_new(output)  # a large case takes long enough for the name to be taken meanwhile
        staged.replace_results([plain_page(name, grid) for name, grid in sheets.items()], hidden=[RECORD])
    return Updated(content, tuple(notice for _, notice in lines), report.counts())


def _opened(earlier: Path, output: Path) -> WorkbookFile:
    book = WorkbookFile(earlier, Notices(), output)
    if not book.is_editable:
        raise file_error(
            earlier, "solo se actualizan libros .xlsx o .xlsm. Guárdelo en uno de esos formatos."
        )
    book.require_writable()
    return book


def _guessed_options(
    paths: Sequence[Path], book: WorkbookFile, formulas: BookFormulas, asked: Options
) -> Options:
    mine = read_tables(book, formulas, []).tables
    guess = first_guess(mine, stored_sheet(book, IMPORT_REPORT))
    if not (asked.external and asked.length):
        plain, _ = convert(paths, asked.over(guess))
        guess = with_areas_and_lengths(guess, mine, imported_tables(plain.sheets))
    return asked.over(guess)


def _sides(
    record: ImportRecord | None,
    base: Tables | None,
    found: WorkbookTables,
    content: Content,
    theirs: Tables,
    place: Place,
) -> Prepared:
    mine, sheet = found.tables, Kind.PARAMETER.sheet
    earlier = record.parameters if record else {}
    theirs[sheet] = parameter_table(content.parameters, earlier, mine[sheet])
    if base is not None:
        base[sheet] = parameter_table(earlier, content.parameters, mine[sheet])
    for name, refusal in found.unreadable.items():
        if name in theirs or (base and name in base):
            if base is None or not base[name].is_like(theirs[name]):
                raise refusal
            mine[name] = base[name]
    require_same_network(mine if base is None else base, theirs, place)
    return presumed(mine, theirs) if base is None else prepared(base, mine, theirs)


def _staged(book: WorkbookFile, path: Path, output: Path) -> FormulaWorkbook:
    """The workbook as edited so far, read afresh."""
    try:
        with path.open("wb") as file:
            book.workbook.package.save(file)
    except OSError as failure:
        raise file_error(
            output, "no se puede escribir su copia en la carpeta temporal. Libere espacio."
        ) from failure
    return FormulaWorkbook(path, Notices(), output)


def _as_details(notices: Iterator[Notice]) -> Iterator[list[Cell]]:
    for notice in notices:
        message = notice.message[:1].upper() + notice.message[1:]
        yield [None, written_place(Place(notice.sheet, notice.cell)), message, notice.level.value]
