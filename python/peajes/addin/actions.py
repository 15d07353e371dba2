"""What each button does, by its tag in the ribbon. An action returns the message to show, if any."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from peajes.addin.session import Session
from peajes.api import new_workbook
from peajes.calculation import Stage, calculate
from peajes.files import require_new
from peajes.hosts.live import LiveWorkbook
from peajes.methods.availability import usable_methods
from peajes.notices import InputError, Level, Notices
from peajes.reading.case import read_case
from peajes.report import names
from peajes.report.assembly import assemble
from peajes.report.notices import notices_table
from peajes.version import __version__
from peajes.workers import Workers

Action = Callable[[Session], str]


def action_named(tag: str) -> Action:
    kind, _, example = tag.partition("_")
    return partial(_new, example=example) if kind == "ejemplo" else ACTIONS[tag]


def _run(session: Session, stage: Stage, shown: str, every_method: bool = False) -> str:
    with _reading(session) as (host, notices), Workers(None, progress=session.progress) as workers:
        case = read_case(host, notices)
        if every_method:
            case = replace(case, settings=replace(case.settings, compared=usable_methods(case, notices)))
        assembled = assemble(calculate(case, stage, workers, notices), workers, notices)
    host.replace_results(assembled.for_workbook(host.sheet_names(), notices))
    if shown not in {sheet.name for sheet in assembled.sheets}:
        shown = names.NOTICES  # which says why
    host.show(shown)
    return ""


def _validate(session: Session) -> str:
    with _reading(session) as (host, notices), Workers(None, progress=session.progress) as workers:
        calculate(read_case(host, notices), Stage.TOLLS, workers, notices)
    warnings = sum(notice.level is Level.WARNING for notice in notices)
    was_active = host.book.sheets.active.name
    host.replace_results([notices_table(notices, host.sheet_names())])
    host.show(names.NOTICES if warnings else was_active)
    if not warnings:
        return "Los datos son válidos."
    return f"Los datos son válidos, con {warnings} {'aviso' if warnings == 1 else 'avisos'}. Vea Resp_Avisos."


def _study(session: Session, name: str) -> str:
    from peajes.studies import study_sheets

    with _reading(session) as (host, notices), Workers(None, progress=session.progress) as workers:
        sheets = study_sheets(name, host, notices, {}, workers)
    host.replace_results(sheets)
    host.show(sheets[0].name)  # the summary, which holds the study's own notices
    return ""


def _new(session: Session, example: str | None = None) -> str:
    path = _output(session)
    new_workbook(path, example)
    session.app.books.open(path)
    return ""


def _reduce(session: Session) -> str:
    from peajes.reduction import typical_scenarios
    from peajes.template.writer import write_workbook

    path = _output(session)
    with _reading(session) as (host, notices):
        content = typical_scenarios(host, notices)
    write_workbook(path, content)
    created = _host(session, session.app.books.open(path))
    created.replace_results([notices_table(notices, ())])
    created.show(names.NOTICES)
    return "Libro creado. Lea ahora Resp_Avisos: la próxima ejecución reemplaza esa hoja."


def _import(session: Session) -> str:
    from peajes.importers import import_case

    path = _output(session)
    import_case(Path(session.request("source")), path)
    _host(session, session.app.books.open(path)).show("Importacion")  # what was left out or assumed
    return ""


def _diagnose(session: Session) -> str:
    from peajes.addin.doctor import faults
    from peajes.addin.installation import Installation

    found = faults(Installation.here())
    if cause := session.request("formulas").strip():
        found.append(
            f"Las fórmulas no responden ({cause.splitlines()[-1]}). No funcionan con el Excel de Microsoft "
            "Store ni si el antivirus bloquea xlwings; los botones no dependen de ellas."
        )
    verdict = "\n\n".join(found) or "La instalación es correcta."
    return f"{verdict}\n\npeajes {__version__}, con el Python de {sys.executable}"


ACTIONS: dict[str, Action] = {
    "nuevo": _new,
    "importar": _import,
    "reducir": _reduce,
    "validar": _validate,
    "todo": partial(_run, stage=Stage.TOLLS, shown=names.SUMMARY),
    "despacho": partial(_run, stage=Stage.DISPATCH, shown=names.FLOWS),
    "participaciones": partial(_run, stage=Stage.TRACING, shown=names.GENERATORS),
    "peajes": partial(_run, stage=Stage.TOLLS, shown=names.TOLLS),
    "comparar": partial(_run, stage=Stage.TOLLS, shown=names.COMPARISON, every_method=True),
    "idea": partial(_study, name="idea"),
    "macsted": partial(_study, name="macsted"),
    "hrv": partial(_study, name="hrv"),
    "diagnostico": _diagnose,
}


@contextmanager
def _reading(session: Session) -> Iterator[tuple[LiveWorkbook, Notices]]:
    """The workbook whose button was pressed. Bad input goes to its Resp_Avisos, and changes nothing else."""
    host = _host(session, session.app.books[session.request("book")])
    session.progress("Lectura", 0, 0)
    if session.app.calculation == "manual":
        session.app.calculate()  # or the input sheets' formulas would be read out of date
    try:
        yield host, Notices()
    except InputError as problem:
        with suppress(InputError):  # if Resp_Avisos is protected, the message still gives the first error
            host.replace_results([notices_table(problem.notices, host.sheet_names())])
            host.show(names.NOTICES)
            problem.add_note("Vea Resp_Avisos. Los resultados anteriores se conservan.")
        raise


def _output(session: Session) -> Path:
    path = Path(session.request("output"))
    if path.suffix.lower() != ".xlsx":
        path = path.with_name(f"{path.name}.xlsx")
    require_new(path)
    return path


def _host(session: Session, book: Any) -> LiveWorkbook:
    return LiveWorkbook(book, session.run_macro, session.progress)
