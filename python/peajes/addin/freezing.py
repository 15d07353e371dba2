"""The button that writes a copy to send. It reads the saved file, and leaves the open workbook alone."""

import peajes
from peajes.addin.books import chosen_output, pressed_book, saved_path
from peajes.addin.explaining import warnings_of
from peajes.addin.session import Session


def freeze(session: Session) -> str:
    original = saved_path(pressed_book(session), "la copia se hace de su archivo")
    path = chosen_output(session, original.suffix.lower())
    report = peajes.freeze(original, path, jobs=None, progress=session.progress)
    warnings = warnings_of(report, "La orden «peajes freeze» los muestra todos.")
    return f"Copia creada: {path}\n\n{report.notices[-1]}\n\n{warnings}".strip()
