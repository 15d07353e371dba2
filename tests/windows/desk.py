"""A desk on Windows: the add-in's VBA runs in LibreOffice, and all that it starts runs under Wine.

VBA ─ command line ─→ cmd.exe → Python ─┐
VBA ─ xlwings' DLL ─→ COM server ───────┤ xlwings, pywin32 and COM
LibreOffice ←─ object_model.py ←────────┘
"""

import itertools
import subprocess
from collections import Counter
from contextlib import contextmanager
from pathlib import Path, PureWindowsPath

from tests.support.desk import Desk, System
from tests.windows.guest.channel import Channel, Failure, Handle
from tests.windows.members import Exposed
from tests.windows.object_model import Application, Window, Workbook

_GUEST = Path(__file__).with_name("guest") / "excel.py"


class ComServer:
    """Answers what the guest relays, and counts it."""

    def __init__(self):
        self._objects, self.calls, self.faults = [], Counter(), []
        self.busy = itertools.repeat(0)  # for each call, the code to refuse it with, or 0

    def handles(self, value):
        if isinstance(value, Exposed):
            self._objects.append(value)
            return Handle(type(value).__name__, len(self._objects) - 1)
        is_collection = isinstance(value, list) and value and isinstance(value[0], Exposed)
        return list(map(self.handles, value)) if is_collection else value

    def describe(self, handle):
        self.calls["type information"] += 1

    def invoke(self, handle, name, is_put, arguments):
        if code := next(self.busy):
            raise Failure(code - 2**32, "busy" if code == 0x800AC472 else "")
        target = self._objects[handle.number]
        self.calls[f"{handle.kind}.{name}"] += 1
        arguments = [self._objects[each.number] if isinstance(each, Handle) else each for each in arguments]
        try:
            if is_put:
                return setattr(target, name, *arguments)
            member = getattr(target, name)
            return self.handles(member(*arguments) if callable(member) else member)
        except Failure:
            raise
        except Exception as fault:
            self.faults.append(fault)
            raise


class WindowsSystem(System):
    Path = r"C:\Program Files\Microsoft Office\root\Office16"

    def __init__(self, app, wine, guest, com):
        super().__init__(app)
        self._wine, self._guest, self._com = wine, guest, com
        self.application = Application(app)
        self.application.local, self.application.remote = self._local, wine.path
        classes = {name: kind.declaration() for name, kind in Exposed.kinds.items()}
        window = com.handles(Window(self.application))
        self.Hwnd = self.application.Hwnd = guest.call("start", r"C:\excel.tlb", classes, window)

    def Run(self, command, *_):
        self.commands.append(command)
        status, shown = self._guest.call("run", command)
        self.messages += shown
        return status

    def LoadLibrary(self, path):
        return self._guest.call("load_library", path)

    def StartServer(self, command):
        self.commands.append(command)
        self._through_com("activate", command)

    def stop_server(self):
        self._guest.call("stop")

    def CallUDF(self, module, function, arguments, workbook, caller):
        self.CallerRow += 1
        self._com.calls["CallUDF"] += 1
        book = workbook and self._com.handles(Workbook(self.application, self._app.books(workbook)))
        return self._through_com("call_udf", module, function, arguments, book or None, None)

    def GetSaveAsFilename(self, *_):
        return self._wine.path(self.to_save) if isinstance(self.to_save, Path) else self.to_save

    def GetOpenFilename(self, *_):
        return self._wine.path(self.to_open) if isinstance(self.to_open, Path) else self.to_open

    def Environ(self, name):
        temporary = self._wine.path(self._wine.profile / "Temp")
        return temporary if name.lower() == "temp" else super().Environ(name)

    def _through_com(self, *call):
        try:
            return self._guest.call(*call)
        except Failure as failure:
            raise self.error(failure.args[1]) from None

    def _local(self, path):
        return self._wine.drive.joinpath(*PureWindowsPath(path).parts[1:])


class WindowsDesk(Desk):
    def __init__(self, office, folder, wine, interpreter, guest, com):
        self.com = com
        super().__init__(
            office, folder, False, wine.path(interpreter), lambda app: WindowsSystem(app, wine, guest, com)
        )

    def press(self, label):
        """Returns the messages shown, by VBA or by Python."""
        self.system.messages.clear()
        self.click(label)
        self.expect_no_dialog()
        if self.com.faults:
            raise self.com.faults[0]
        return self.system.messages

    def tidy(self):
        super().tidy()
        self.com.__dict__.update(calls=Counter(), faults=[], busy=itertools.repeat(0))
        self.system.application.charts.clear()


@contextmanager
def windows_desk(office, folder, wine, interpreter):
    com = ComServer()
    with wine.started(interpreter, "-B", _GUEST, errors=subprocess.PIPE) as process:
        desk = WindowsDesk(
            office, folder, wine, interpreter, Channel(process.stdout, process.stdin, com), com
        )
        yield desk
        desk.addin.close(True)
        process.stdin.close()
        assert process.wait() == 0, process.stderr.read()
