"""An Excel that refuses every call for a while, behind xlwings' own COM wrappers, with a clock of its own."""

import ast
import types
from types import SimpleNamespace

from peajes.addin.bridge import xlwings_file

CALL_REJECTED, RETRY_LATER, EDITING_A_CELL = (code - 2**32 for code in (0x80010001, 0x8001010A, 0x800AC472))
UNKNOWN_NAME, _EXCEPTION = 0x80020006 - 2**32, 0x80020009 - 2**32
_WRAPPERS = ("COMRetryMethodWrapper", "COMRetryObjectWrapper", "ExcelBusyError")
_SECONDS_A_CALL, _HUNG_SECONDS = 0.01, 3600


class Hung(BaseException):
    """Python is still trying after an hour."""


class ComError(Exception):
    """As pywin32's, where an error that Excel itself raises comes inside a general one."""

    def __init__(self, code):
        self.hresult, self.excepinfo = code, None
        if code == EDITING_A_CELL:
            self.hresult, self.excepinfo = _EXCEPTION, (0, None, None, None, 0, code)
        super().__init__(self.hresult, "", self.excepinfo, None)


class Clock:
    now = 0.0

    def monotonic(self):
        return self.now

    def sleep(self, seconds):
        self.now += seconds
        if self.now > _HUNG_SECONDS:
            raise Hung


def windows_engine():
    """The part of xlwings' Windows engine that retries, which needs no Windows."""
    engine = types.ModuleType("engine")
    vars(engine).update(
        dict.fromkeys(("CDispatch", "CoClassBaseClass", "DispatchBaseClass"), type("Dispatch", (), {})),
        types=types,
        pywintypes=SimpleNamespace(com_error=ComError),
        pythoncom=SimpleNamespace(ole_error=ComError),
        N_COM_ATTEMPTS=0,
    )
    source = ast.parse(xlwings_file("_xlwindows.py").read_text(encoding="utf-8"))
    source.body = [node for node in source.body if getattr(node, "name", "") in _WRAPPERS]
    exec(compile(source, "_xlwindows.py", "exec"), vars(engine))
    return engine


def busy_excel(clock, code, seconds):
    """Each of its members answers 1 once it is free."""

    def answer(*_):
        clock.sleep(_SECONDS_A_CALL)
        if clock.now < seconds:
            raise ComError(code)
        return 1

    def look_up(_, name):
        answer()
        if name != "Late":
            raise ComError(UNKNOWN_NAME)

    class Excel:
        Count, Run, __call__ = property(answer, answer), answer, answer
        _oleobj_ = SimpleNamespace(GetIDsOfNames=look_up)

        @property
        def Late(self):
            """pywin32 takes a name for unknown if its look-up is refused."""
            try:
                return answer()
            except ComError:
                raise AttributeError("Late") from None

    return Excel()
