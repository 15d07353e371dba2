"""How long Python waits for an Excel that is busy or slow."""

import math
import time
from collections.abc import Callable
from functools import wraps
from typing import Any

# RPC_E_CALL_REJECTED, RPC_E_SERVERCALL_RETRYLATER and VBA_E_IGNORE: the call did nothing.
_BUSY = {code - 2**32 for code in (0x80010001, 0x8001010A, 0x800AC472)}
_PAUSE_SECONDS = 0.05
_NO_TIMEOUT = -1

# A button waits for as long as its user edits a cell or has a dialog open.
_patience_seconds = math.inf


class ExcelIsBusy(Exception):
    """Excel has refused a call for longer than this process waits."""


def give_up_after(seconds: float) -> None:
    global _patience_seconds
    _patience_seconds = seconds


def wait_while_busy(engine: Any) -> None:
    """For xlwings' Windows engine, which knows only the first of the busy codes, and retries it for ever."""
    objects, methods = engine.COMRetryObjectWrapper, engine.COMRetryMethodWrapper
    engine.N_COM_ATTEMPTS = 1
    # pywin32 reports a refused enumeration as a TypeError.
    objects.__iter__ = lambda collection: map(collection.Item, range(1, collection.Count + 1))
    for name in ("__getattr__", "__setattr__", "__call__"):
        setattr(objects, name, _patient(getattr(objects, name), engine))
    methods.__call__ = _patient(methods.__call__, engine)


def lift_timeouts(engine: Any) -> None:
    """For xlwings' Mac engine. appscript gives up on any Apple event after a minute, unless told not to."""
    command = engine.appscript.reference.Command
    send = command.__call__

    @wraps(send)
    def unhurried(*arguments: Any, **named: Any) -> Any:
        return send(*arguments, **{"timeout": _NO_TIMEOUT, **named})

    command.__call__ = unhurried


def _patient(call: Callable[..., Any], engine: Any) -> Callable[..., Any]:
    @wraps(call)
    def repeated(*arguments: Any, **named: Any) -> Any:
        deadline = time.monotonic() + _patience_seconds
        while True:
            try:
                return call(*arguments, **named)
            except engine.pywintypes.com_error as failure:
                if not _BUSY & {failure.hresult, failure.excepinfo and failure.excepinfo[-1]}:
                    raise
            except (AttributeError, engine.ExcelBusyError):
                pass  # how pywin32 and xlwings report that the look-up of a name was refused
            if time.monotonic() >= deadline:
                raise ExcelIsBusy("Excel está ocupado y no atiende a Python")
            time.sleep(_PAUSE_SECONDS)

    return repeated
