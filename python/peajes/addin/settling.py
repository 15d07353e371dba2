"""The buttons that settle the open workbook's months, and explain them."""

import re
from pathlib import Path

import peajes
from peajes.addin.books import pressed_book, saved_path, showing_errors
from peajes.addin.dialogs import local_path
from peajes.addin.explaining import statements_in_folder, warnings_of
from peajes.addin.session import Session
from peajes.ledger.store import ledger_beside
from peajes.results import names
from peajes.results.digest import documents_digest
from peajes.workbook.live.book import LiveWorkbook
from peajes.workbook.storage.patterns import natural_order

_MOST_DOCUMENTS = 6  # a message box holds about a thousand characters


def settle(session: Session, is_trial: bool = False) -> str:
    host, months = pressed_book(session), re.split(r"[;,\s]+", session.request("month").strip())
    # A dialog gives its files in no order, and a later one corrects an earlier one.
    files = sorted(
        map(local_path, filter(None, session.request("source").split("\n"))),
        key=lambda path: natural_order(path.stem),
    )
    with showing_errors(host):
        report = peajes.settle(
            host,
            files,
            month=months,
            dry_run=is_trial,
            ledger=_ledger(host),
            jobs=None,
            progress=session.progress,
        )
    if not is_trial:
        host.show(names.SETTLEMENT)
    documents = "\n".join(documents_digest(report.tables, is_trial, _MOST_DOCUMENTS // len(months) or 1))
    return f"{documents}\n\n{warnings_of(report, '' if is_trial else f'Vea {names.SETTLEMENT}.')}".strip()


def statements(session: Session) -> str:
    host = pressed_book(session)
    return statements_in_folder(session, host, session.request("month"), _ledger(host))


def _ledger(host: LiveWorkbook) -> Path:
    return ledger_beside(saved_path(host, "sus liquidaciones van en un archivo a su lado"))
