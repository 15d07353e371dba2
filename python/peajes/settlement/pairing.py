"""Whether a ledger is this workbook's. The workbook's page bears the seal of the ledger that wrote it."""

from collections.abc import Collection

from peajes.ledger.store import Ledger
from peajes.model.notices import InputError, Place
from peajes.model.text import fold, quoted
from peajes.reports.settlement.page import Signature
from peajes.reports.settlement.tables import HEADERS
from peajes.results import names
from peajes.workbook.cells.grid import Grid, is_blank
from peajes.workbook.cells.sources import Source, stored_sheet
from peajes.workbook.storage.safe_io import file_error

_FIND_IT = "Ponga junto al libro su archivo de liquidaciones, con ese nombre, o indíquelo con --ledger."


def require_pair(source: Source, workbook: str, ledger: Ledger) -> Signature | None:
    """The workbook's signature, if it has one. Raises InputError rather than let anything be issued twice."""
    signature = Signature.stored_in(stored_sheet(source, names.SETTLEMENT))
    shown = set() if signature else _shown_documents(source)
    if not ledger.seals and (signature or shown):
        raise file_error(
            ledger.path, f"falta o está vacío, y el libro muestra liquidaciones ya emitidas. {_FIND_IT}"
        )
    issued = (
        {row.document for revision in ledger.history.revisions for row in revision.rows} if shown else set()
    )
    if (signature and not any(map(signature.is_of, ledger.seals))) or not shown <= issued:
        raise file_error(
            ledger.path,
            "no tiene las liquidaciones que muestra el libro: es de otro, o es una copia antigua. "
            f"{_FIND_IT}",
        )
    # A workbook that could not be written, or that another program makes anew, has no signature.
    if (
        not signature
        and ledger.seals
        and fold(owner := ledger.history.revisions[-1].workbook) != fold(workbook)
    ):
        raise file_error(
            ledger.path,
            f"es de otro libro, {quoted(owner)}. Use ese libro, o indique otro archivo con --ledger.",
        )
    return signature


def require_same_network(ledger: Ledger, nodes: Collection[str]) -> None:
    """For a workbook with no signature, whose name alone is little proof."""
    if ledger.seals:
        known = set(ledger.contents.value(ledger.history.revisions[-1].nodes))
        if 2 * len(known.intersection(nodes)) <= min(len(known), len(nodes)):
            raise file_error(
                ledger.path,
                "es de otro libro del mismo nombre, con otra red. Cambie el nombre de este libro, o use "
                "--ledger.",
            )


def require_free_sheets(source: Source) -> None:
    """For a workbook with no signature: a user's own sheet may bear the name of one of ours."""
    for name in names.SETTLEMENT_SHEETS:
        rows = stored_sheet(source, name)
        is_ours = _has_our_headers(rows, name) if name in HEADERS else bool(_shown_documents(source))
        if not is_ours and sum(not is_blank(cell) for row in rows for cell in row) > 1:
            raise InputError.at(
                Place(name),
                "esta hoja no la escribió peajes, y la liquidación la reemplazaría. Cámbiele el nombre.",
            )


def _has_our_headers(rows: Grid, name: str) -> bool:
    return len(rows) > 1 and tuple(rows[1][: len(HEADERS[name])]) == HEADERS[name]


def _shown_documents(source: Source) -> set[str]:
    rows = stored_sheet(source, names.INVOICES)
    return (
        {str(row[0]) for row in rows[2:] if row and not is_blank(row[0])}
        if _has_our_headers(rows, names.INVOICES)
        else set()
    )
