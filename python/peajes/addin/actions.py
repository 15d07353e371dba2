"""What each button does, by its tag in the ribbon. An action returns the message to show, if any."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path

from peajes.addin import explaining, freezing, reviewing
from peajes.addin.books import chosen_output, live, opened, pressed_book, saved_path, showing_errors
from peajes.addin.dialogs import local_path
from peajes.addin.session import Session
from peajes.api.workbooks import new_workbook
from peajes.engine.calculation import Stage, calculate
from peajes.engine.methods.comparable import usable_methods
from peajes.engine.workers import Workers
from peajes.model.assumptions import IMPORT_REPORT
from peajes.model.notices import InputError, Level, Notices, Place
from peajes.model.settings import Settings
from peajes.model.text import quoted
from peajes.reports.lookup.page import lookup_sheets
from peajes.reports.result_sheets import main_output
from peajes.results import names
from peajes.results.notices import notices_table
from peajes.version import __version__
from peajes.workbook.live.book import LiveWorkbook
from peajes.workbook.reading.case_reader import read_case
from peajes.workbook.reading.inputs import Inputs
from peajes.workbook.storage.safe_io import require_new

Action = Callable[[Session], str]


def action_named(tag: str) -> Action:
    kind, _, example = tag.partition("_")
    return partial(_new, example=example) if kind == "ejemplo" else ACTIONS[tag]


def _run(session: Session, stage: Stage, shown: str, every_method: bool = False) -> str:
    with _reading(session) as (host, inputs), Workers(None, progress=session.progress) as workers:
        case, notices = read_case(inputs), inputs.notices
        if every_method:
            inputs.parameters.override("Comparar", usable_methods(case, notices))
            case = replace(case, settings=inputs.parameters.settings(Settings))
        results = calculate(case, stage, workers, notices)
        output = main_output(inputs, results, workers)
        lookup = lookup_sheets(host, results, output.tables, notices)
    host.replace_results([*output.for_workbook(host.sheet_names(), notices), *lookup])
    if shown not in {sheet.name for sheet in output.sheets}:
        shown = names.NOTICES  # which says why
    host.show(shown)
    return ""


def _validate(session: Session) -> str:
    with _reading(session) as (host, inputs), Workers(None, progress=session.progress) as workers:
        notices = inputs.notices
        calculate(read_case(inputs), Stage.TOLLS, workers, notices)
    warnings = sum(notice.level is Level.WARNING for notice in notices)
    was_active = host.book.sheets.active.name
    host.replace_results([notices_table(notices, host.sheet_names())])
    host.show(names.NOTICES if warnings else was_active)
    if not warnings:
        return "Los datos son válidos."
    return f"Los datos son válidos, con {warnings} {'aviso' if warnings == 1 else 'avisos'}. Vea Resp_Avisos."


def _study(session: Session, name: str) -> str:
    from peajes.studies.run import study_output

    with _reading(session) as (host, inputs), Workers(None, progress=session.progress) as workers:
        output = study_output(name, inputs, workers)
    host.replace_results(output.for_workbook(host.sheet_names(), inputs.notices))
    host.show(output.sheets[0].name)  # the summary, which holds the study's own notices
    return ""


def _new(session: Session, example: str | None = None) -> str:
    path = _new_output(session)
    new_workbook(path, example)
    opened(session, path)
    return ""


def _reduce(session: Session) -> str:
    from peajes.reduction.typical import typical_scenarios
    from peajes.workbook.template.writer import write_workbook

    path = _new_output(session)
    with _reading(session) as (_, inputs):
        content = typical_scenarios(inputs)
    write_workbook(path, content)
    created = live(session, opened(session, path))
    created.replace_results([notices_table(inputs.notices, ())])
    created.show(names.NOTICES)
    return "Libro creado. Lea ahora Resp_Avisos: la próxima ejecución reemplaza esa hoja."


def _import(session: Session, solved: bool = False) -> str:
    from peajes.importers import write_import
    from peajes.importers.options import KILOMETRES, Options

    path, unit = _new_output(session), session.request("length").strip().lower()
    if unit and unit not in KILOMETRES:
        raise InputError.at(Place(), f"{quoted(unit)} no es una unidad de longitud. Escriba km o mi.")
    areas = tuple(filter(None, map(str.strip, session.request("external").split(";"))))
    imported = write_import(
        _sources(session), path, Options(solved=solved, external=areas, length=unit or None)
    )
    live(session, opened(session, path)).show(IMPORT_REPORT)  # what was left out or assumed
    steps = ", ".join([*imported.steps, "revise esta hoja"])
    return f"Siguiente paso: {steps} y pulse «{imported.study or 'Ejecutar todo'}»."


def _update(session: Session) -> str:
    from peajes.importers import write_import
    from peajes.importers.options import Options

    earlier = saved_path(pressed_book(session), "se actualiza su archivo")
    require_new(path := chosen_output(session, earlier.suffix.lower()))
    imported = write_import(_sources(session), path, Options(), earlier)
    live(session, opened(session, path)).show(IMPORT_REPORT)
    button = imported.study or "Ejecutar todo"
    return f"Respecto de {earlier.name}: {imported.changes}. Revise esta hoja y pulse «{button}»."


def _sources(session: Session) -> list[Path]:
    return sorted(map(local_path, session.request("source").split("\n")))


def _settle(session: Session, is_trial: bool = False) -> str:
    from peajes.addin.settling import settle

    return settle(session, is_trial)


def _month_statements(session: Session) -> str:
    from peajes.addin.settling import statements

    return statements(session)


def _diagnose(session: Session) -> str:
    from peajes.addin.doctor import faults_in_excel

    verdict = "\n\n".join(faults_in_excel(session)) or "La instalación es correcta."
    return f"{verdict}\n\npeajes {__version__}, con el Python de {sys.executable}"


def _self_test(session: Session) -> str:
    from peajes.addin.self_test import self_test

    return self_test(session, action_named)


ACTIONS: dict[str, Action] = {
    "nuevo": _new,
    "importar": _import,
    "importar_resuelto": partial(_import, solved=True),
    "actualizar": _update,
    "reducir": _reduce,
    "validar": _validate,
    "todo": partial(_run, stage=Stage.TOLLS, shown=names.SUMMARY),
    "despacho": partial(_run, stage=Stage.DISPATCH, shown=names.FLOWS),
    "participaciones": partial(_run, stage=Stage.TRACING, shown=names.GENERATORS),
    "peajes": partial(_run, stage=Stage.TOLLS, shown=names.TOLLS),
    "comparar": partial(_run, stage=Stage.TOLLS, shown=names.COMPARISON, every_method=True),
    "liquidar": _settle,
    "simular": partial(_settle, is_trial=True),
    "estados_mes": _month_statements,
    "mapa": explaining.network_map,
    "estado": explaining.statement,
    "estados": explaining.statements,
    "congelar": freezing.freeze,
    "casos": explaining.comparison,
    "cotizar": reviewing.quote,
    "barrido": reviewing.sweep,
    "senda": partial(_study, name="senda"),
    "informe": reviewing.report,
    "idea": partial(_study, name="idea"),
    "macsted": partial(_study, name="macsted"),
    "hrv": partial(_study, name="hrv"),
    "tust": partial(_study, name="tust"),
    "diagnostico": _diagnose,
    "autoprueba": _self_test,
}


@contextmanager
def _reading(session: Session) -> Iterator[tuple[LiveWorkbook, Inputs]]:
    with showing_errors(host := pressed_book(session)), Notices().locating() as notices:
        yield host, Inputs(host, notices)


def _new_output(session: Session) -> Path:
    require_new(path := chosen_output(session))
    return path
