"""The buttons that explain the open workbook's bills in another file. They write nothing to the workbook."""

import webbrowser
from pathlib import Path

import peajes
from peajes.addin.books import chosen_output, live, opened, pressed_book
from peajes.addin.dialogs import local_path
from peajes.addin.session import Session
from peajes.model.notices import Level
from peajes.workbook.live.book import LiveWorkbook

_MOST_WARNINGS, _LONGEST_WARNING = 2, 350  # a message box holds about a thousand characters


def statement(session: Session) -> str:
    path, agent = chosen_output(session), session.request("agent")
    report = peajes.explain(pressed_book(session), path, agent, jobs=None, progress=session.progress)
    opened(session, path)
    return warnings_of(report)


def statements(session: Session) -> str:
    return statements_in_folder(session, pressed_book(session))


def statements_in_folder(
    session: Session, host: LiveWorkbook, month: str | None = None, ledger: Path | None = None
) -> str:
    """Excel has no folder dialog on every system, so the name of a file to save stands for the folder."""
    folder = local_path(session.request("output").rstrip(".").removesuffix(".xlsx"))
    report = peajes.explain(host, folder, month=month, ledger=ledger, jobs=None, progress=session.progress)
    (written,) = report.tables.values()
    return f"Estados de cuenta escritos en {folder}: {len(written)}.\n\n{warnings_of(report)}".strip()


def comparison(session: Session) -> str:
    path, first = chosen_output(session), pressed_book(session)
    second = _open_or_stored(session, local_path(session.request("source")))
    peajes.compare(first, second, path, jobs=None, progress=session.progress)
    opened(session, path)  # its own Resp_Avisos has the warnings
    return ""


def network_map(session: Session) -> str:
    path = chosen_output(session, ".html")
    peajes.map_network(
        pressed_book(session), path, jobs=None, progress=session.progress
    )  # it lists the warnings
    return shown_in_browser(path)


def shown_in_browser(path: Path) -> str:
    """The message to show, if no browser opens the map."""
    return (
        ""
        if webbrowser.open(path.resolve().as_uri())
        else f"Mapa escrito en {path}. Ábralo con un navegador."
    )


def _open_or_stored(session: Session, path: Path) -> LiveWorkbook | Path:
    """A workbook that is open counts with its unsaved edits."""
    for book in session.app.books:
        if book.name == path.name and local_path(book.fullname) == path:
            return live(session, book)
    return path


def warnings_of(report: peajes.Report, for_more: str = "Pulse Validar para verlos.") -> str:
    warnings = [str(notice) for notice in report.notices if notice.level is Level.WARNING]
    shown = [
        text[:_LONGEST_WARNING] + "…" * (len(text) > _LONGEST_WARNING) for text in warnings[:_MOST_WARNINGS]
    ]
    if len(warnings) > len(shown):
        shown.append(f"Hay más avisos. {for_more}")
    return "\n\n".join(shown)
