"""Autoprueba: the checklist, carried out in the user's own Excel, with a report that they can send."""

import datetime
import platform
import sys
import textwrap
import traceback
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path

from peajes.addin.checklist import Checklist, Mismatch, Press
from peajes.addin.session import Session
from peajes.model.notices import InputError
from peajes.version import __version__
from peajes.workbook.storage.safe_io import replacing

_PASSED, _FAILED, _SKIPPED, _RUNNING = "BIEN", "FALLA", "OMITIDA", "EN CURSO"
_PACKAGES = ("xlwings", "numpy", "scipy", "highspy")
_BY_EYE = (
    "Solo usted puede comprobar que la pestaña Peajes tiene sus iconos y cabe en la pantalla, que las "
    "celdas amarillas de Consulta despliegan sus listas, que el botón fx explica cada "
    "argumento y que Excel no ha pedido reparar el libro ni ha avisado de una referencia circular."
)


def self_test(session: Session, press: Press) -> str:
    """`press` gives a button's action. Returns the message to show."""
    stamp = f"{datetime.datetime.now():%Y-%m-%d %H.%M.%S}"
    folder = Path.home() / f"Comprobación de peajes {stamp}"
    report, heading = folder / "informe.txt", _heading(session, stamp)
    checklist = Checklist(session, press, folder / f"Autoprueba {stamp}.xlsx")
    steps = checklist.steps()
    lines: list[str] = []
    failed: list[str] = []
    can_go_on = True
    try:
        for number, (title, step, is_needed) in enumerate(steps, 1):
            # Written first, so that it names the step at which Excel hangs or closes.
            _write(report, [*heading, *lines, _line(number, _RUNNING, title)])
            session.progress("Autoprueba", number, len(steps))
            fault = _fault_of(step) if can_go_on else ""
            lines.append(_line(number, _SKIPPED if not can_go_on else _FAILED if fault else _PASSED, title))
            if fault:
                lines.append(textwrap.indent(fault, " " * 14))
                failed.append(f"{number}. {title}")
                can_go_on = not is_needed
        verdict = _verdict(len(failed), len(steps))
        _write(report, [*heading, *lines, "", verdict, *textwrap.wrap(_BY_EYE, 100)])
    finally:
        checklist.close()
    return "\n".join(
        [verdict, *failed, "", "Puede enviarnos el informe, que no lleva datos de sus libros:", str(report)]
    )


def _fault_of(step: Callable[[], None]) -> str:
    try:
        step()
    except (Mismatch, InputError) as fault:
        return str(fault)
    except Exception:
        return traceback.format_exc().strip()
    return ""


def _verdict(failures: int, steps: int) -> str:
    if not failures:
        return f"Las {steps} pruebas han salido bien."
    return f"{'Ha fallado' if failures == 1 else 'Han fallado'} {failures} de las {steps} pruebas."


def _line(number: int, outcome: str, title: str) -> str:
    return f"{number:2}. {outcome:<9} {title}"


def _heading(session: Session, stamp: str) -> list[str]:
    return [
        f"Autoprueba de peajes {__version__}, {stamp}",
        "",
        f"Sistema:  {platform.platform()}",
        f"Excel:    {session.request('excel')}",
        f"Python:   {platform.python_version()}, en {sys.executable}",
        f"Paquetes: {', '.join(f'{name} {version(name)}' for name in _PACKAGES)}",
        "",
    ]


def _write(report: Path, lines: list[str]) -> None:
    with replacing(report, make_folder=True) as file:
        file.write("\n".join([*lines, ""]).replace("\n", "\r\n").encode("utf-8-sig"))
