"""The buttons of the tariff review that write a file of their own, and nothing to the workbook."""

import peajes
from peajes.addin.books import chosen_output, opened, pressed_book
from peajes.addin.explaining import shown_in_browser, warnings_of
from peajes.addin.session import Session

_EVERY_NODE = "*"


def quote(session: Session) -> str:
    path, nodes = chosen_output(session), session.request("nodes").strip()
    page = path.with_suffix(".html") if session.request("map") else None
    peajes.quote(
        pressed_book(session),
        path,
        mw=session.request("mw"),
        side=session.request("side"),
        factor=session.request("factor"),
        nodes=() if nodes == _EVERY_NODE else _listed(nodes),
        min_kv=session.request("kv") if nodes == _EVERY_NODE else None,
        map=page,
        jobs=None,
        progress=session.progress,
    )
    opened(session, path)  # its first page has the warnings
    return shown_in_browser(page) if page else ""


def sweep(session: Session) -> str:
    path, name, values = chosen_output(session), session.request("parameter"), session.request("values")
    peajes.sweep(pressed_book(session), name, _listed(values), path, jobs=None, progress=session.progress)
    opened(session, path)
    return ""


def report(session: Session) -> str:
    path = chosen_output(session, ".docx")
    written = peajes.report(pressed_book(session), path, jobs=None, progress=session.progress)
    return f"Informe escrito en {path}.\n\n{warnings_of(written, 'Están en su anexo E.')}".strip()


def _listed(typed: str) -> list[str]:
    """A comma may be a decimal one."""
    return list(filter(None, map(str.strip, typed.split(";"))))
