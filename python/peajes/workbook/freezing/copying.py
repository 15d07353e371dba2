"""Writing the frozen copy, whole or not at all."""

from pathlib import Path

from peajes.engine.workers import Workers
from peajes.model.notices import Level, Notices, Place
from peajes.model.text import listing
from peajes.workbook.cells.limits import FILE_BYTES
from peajes.workbook.formulas.stored import FormulaWorkbook
from peajes.workbook.formulas.syntax import our_function
from peajes.workbook.freezing import wording
from peajes.workbook.freezing.book import Book
from peajes.workbook.freezing.case import BookCase
from peajes.workbook.freezing.cells import FrozenCells, Outcome
from peajes.workbook.freezing.definitions import Definitions
from peajes.workbook.freezing.links import is_addin, linked_files, remove_addin_links
from peajes.workbook.freezing.valuation import Valuation
from peajes.workbook.storage.safe_io import file_error, read_file, replacing, require_new
from peajes.workbook.storage.xlsx.calculation import drop_chain, recalculate_on_opening
from peajes.workbook.storage.xlsx.consistency import new_flaws
from peajes.workbook.storage.xlsx.package import Package


def write_frozen_copy(path: Path, output: Path, workers: Workers, notices: Notices) -> None:
    """The last notice says how much was frozen."""
    require_new(output)
    file = FormulaWorkbook(path, notices, output)
    if not file.is_editable:
        raise file_error(path, "solo se copian libros .xlsx y .xlsm. Guárdelo antes en uno de esos formatos.")
    file.require_writable()
    original, package = read_file(path, FILE_BYTES), file.workbook.package
    with file.as_input_error():
        counts = _freeze(Book(file), workers, notices)
        is_linked = any(map(is_addin, linked_files(file.workbook).values()))
        if is_linked and not remove_addin_links(file.workbook):
            notices.warn(Place(), wording.LINK_STAYS)
        elif is_linked:
            notices.note(Place(), "se ha quitado el vínculo con peajes.xlam.")
    with replacing(output) as copy, file.as_input_error():
        if any(counts) or is_linked:
            package.save(copy)
            copy.flush()
            with Path(copy.name).open("rb") as saved:
                flaws = new_flaws(Package(saved), Package(original), package.changed_parts())
            if flaws:
                raise file_error(
                    output,
                    f"no se ha escrito, porque quedaría dañado: {listing(flaws, 3)}. Es un fallo de peajes, "
                    "y conviene comunicarlo.",
                )
        else:
            copy.write(original)
        require_new(output)  # the calculation may have been long
    notices.note(Place(), wording.summary(*counts))


def _freeze(book: Book, workers: Workers, notices: Notices) -> tuple[int, int, int]:
    """Edits the package. Gives the counts of the summary."""
    case = BookCase(book, workers, notices)
    valuation = Valuation(book, case.lookups)
    valuation.settle()
    cells = FrozenCells(book, valuation)
    definitions = Definitions(book, valuation, cells.frozen, notices).freeze()
    outcomes = cells.outcomes
    if case.errors:
        failed = [placed for placed in book.callers if not valuation.calculated(placed)]
        notices.extend([*case.errors, *wording.by_sheet(Level.ERROR, wording.NO_CASE, failed)])
        notices.raise_errors()
    for outcome, (level, message) in wording.OF_OUTCOMES.items():
        notices.extend(wording.by_sheet(level, message, outcomes[outcome]))
    notices.raise_errors()
    namesakes = (
        placed
        for placed in book.ours
        if any(our_function(token) and not book.spelling.function(token) for token in placed.formula.tokens)
    )
    notices.extend(wording.by_sheet(Level.WARNING, wording.NAMESAKES, namesakes))
    has_changed = not valuation.doubtful.isdisjoint(book.users)
    indirect = [placed for placed in book.indirect if has_changed and placed not in valuation.affected]
    notices.extend(wording.by_sheet(Level.WARNING, wording.INDIRECT, indirect))
    if outcomes[Outcome.PENDING] or indirect:
        recalculate_on_opening(book.workbook)
    elif cells.frozen:
        drop_chain(book.workbook)
    areas = (valuation.areas[placed] for placed in cells.frozen)
    values = sum((bottom - top + 1) * (right - left + 1) for top, left, bottom, right in areas)
    return values, len(outcomes[Outcome.CONSTANTS]), definitions
