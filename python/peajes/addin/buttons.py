"""Where a button's Python starts. Whatever happens, Excel is left as it was, with one message at most."""

import atexit
import sys
import tempfile
import traceback
from typing import Any

from peajes import process
from peajes.addin.excel import load_xlwings
from peajes.addin.session import Session
from peajes.model.notices import InputError, WorkerError, errors_among
from peajes.workbook.live.macros import MacroError

_LIGHTER = "Cierre otros programas, o ponga Detalle en «ninguno»."


def main() -> None:
    process.claim()
    xw = load_xlwings()
    # xlwings names the add-in here, never the user's workbook; on Mac it cannot look an add-in up.
    addin = next(argument for argument in sys.argv if argument.startswith("--wb=")).removeprefix("--wb=")
    if sys.platform == "darwin":
        atexit.register(finish_on_mac, xw.apps, addin)
    press(xw.apps.active if sys.platform == "darwin" else xw.Book.caller().app, addin)


def finish_on_mac(apps: Any, addin: str) -> None:
    """VBA does not wait for Python there, so it is told when the buttons are free again."""
    if apps.active is not None:
        Session(apps.active, addin).run_macro("CleanUp")


def press(app: Any, addin: str) -> None:
    session, mode = Session(app, addin), "critical"
    try:
        session.progress("Cargando", 0, 0)
        from peajes.addin.actions import action_named

        message, mode = action_named(session.request("action"))(session), "info"
    except InputError as problem:
        message = _summary(problem)
    except MacroError as refusal:
        message = (
            f"{refusal}\n\nLos resultados pueden estar incompletos. Repita el cálculo sin tocar el libro. "
            "Si vuelve a fallar, ciérrelo y calcúlelo con «peajes run», que no necesita Excel."
        )
    except WorkerError:
        message = "Un proceso de cálculo terminó de forma inesperada, quizá por falta de memoria. " + _LIGHTER
    except MemoryError:
        message = "No hay memoria suficiente. " + _LIGHTER
    except Exception:
        message = (
            "El cálculo se interrumpió por un fallo inesperado, y los resultados pueden estar incompletos. "
            "Repítalo sin tocar el libro. "
            f"Si vuelve a fallar, envíe este archivo con su consulta:\n{_logged()}"
        )
    finally:
        app.status_bar = False
    if message:
        app.alert(message, "Peajes", mode=mode)


def _summary(problem: InputError) -> str:
    first, *others = map(str, errors_among(problem.notices))
    after = [f"Hay {len(others)} {'error' if len(others) == 1 else 'errores'} más."] if others else []
    return f"{first}\n\n{' '.join([*after, *getattr(problem, '__notes__', ())])}".strip()


def _logged() -> str:
    with tempfile.NamedTemporaryFile(
        "w", encoding="utf-8", prefix="peajes-", suffix=".txt", delete=False
    ) as log:
        traceback.print_exc(file=log)
    return log.name
