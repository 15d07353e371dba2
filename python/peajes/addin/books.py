"""The workbooks that a button reads, creates and opens."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from peajes.addin.dialogs import local_path
from peajes.addin.session import Session
from peajes.model.notices import InputError, Place
from peajes.results import names
from peajes.results.notices import notices_table
from peajes.workbook.live.book import LiveWorkbook
from peajes.workbook.live.macros import MacroError
from peajes.workbook.storage.safe_io import file_error


def pressed_book(session: Session) -> LiveWorkbook:
    """The workbook whose button was pressed, with its formulas up to date."""
    name = session.request("book")
    try:
        host = live(session, session.app.books[name])
    except KeyError:
        raise InputError.at(Place(name), "el libro se ha cerrado o ha cambiado de nombre. Repita.") from None
    session.progress("Lectura", 0, 0)
    if session.app.calculation == "manual":
        session.app.calculate()  # or the input sheets' formulas would be read out of date
    return host


@contextmanager
def showing_errors(host: LiveWorkbook) -> Iterator[None]:
    """Bad input goes to the workbook's Resp_Avisos, and changes nothing else."""
    try:
        yield
    except InputError as problem:
        # If Resp_Avisos cannot be written, the message still gives the first error.
        with suppress(InputError, MacroError):
            host.replace_results([notices_table(problem.notices, host.sheet_names())])
            host.show(names.NOTICES)
            problem.add_note("Vea Resp_Avisos. Los resultados anteriores se conservan.")
        raise


def saved_path(host: LiveWorkbook, reason: str) -> Path:
    path = local_path(host.book.fullname)
    if not path.is_file() or not path.is_absolute():
        raise InputError.at(Place(str(host)), f"guarde antes el libro: {reason}.")
    return path


def chosen_output(session: Session, suffix: str = ".xlsx") -> Path:
    path = local_path(session.request("output"))
    if path.suffix.lower() != suffix:
        path = path.with_name(f"{path.name}{suffix}")
    if path.name.casefold() in (book.name.casefold() for book in session.app.books):
        raise file_error(
            path,
            "ya hay un libro abierto con ese nombre, y Excel no abre dos iguales. Ciérrelo o elija otro.",
        )
    return path


def opened(session: Session, path: Path) -> Any:
    try:
        return session.app.books.open(path)
    except Exception as failure:  # each of xlwings' engines has errors of its own
        raise file_error(
            path,
            f"el libro se ha creado en {path.parent}, pero Excel no lo abre. "
            "Si la ruta es muy larga o lleva corchetes, muévalo a otra carpeta.",
        ) from failure


def live(session: Session, book: Any) -> LiveWorkbook:
    return LiveWorkbook(book, session.run_macro, session.progress)
