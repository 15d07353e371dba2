"""A running LibreOffice, driven over UNO."""

import builtins
import os
import secrets
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

from tests.support.libreoffice import soffice, unavailable

_DEBIAN_PACKAGES = "/usr/lib/python3/dist-packages"
_RUN_MACROS = 4


def import_uno():
    """Debian's python3-uno is outside any virtual environment."""
    sys.path.append(_DEBIAN_PACKAGES)
    plain_import = builtins.__import__
    try:
        import uno
        import unohelper  # noqa: F401
    except ImportError as failure:
        unavailable(f"LibreOffice's Python bridge (python3-uno) cannot be imported: {failure}")
    finally:
        sys.path.remove(_DEBIAN_PACKAGES)
        builtins.__import__ = plain_import  # uno's hook would change how other tests' imports fail
    return uno


class Office:
    def __init__(self, pipe):
        self.pipe, self.uno, self._scripts = pipe, import_uno(), {}
        local = self.uno.getComponentContext()
        resolver = local.ServiceManager.createInstance("com.sun.star.bridge.UnoUrlResolver")
        self.context = resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ComponentContext")
        self.desktop = self.context.ServiceManager.createInstance("com.sun.star.frame.Desktop")

    def properties(self, **values):
        struct = "com.sun.star.beans.PropertyValue"
        return tuple(self.uno.createUnoStruct(struct, name, 0, value, 0) for name, value in values.items())

    def open(self, path):
        options = {}
        if path.suffix == ".xlam":
            options = {"FilterName": "Calc MS Excel 2007 VBA XML", "MacroExecutionMode": _RUN_MACROS}
        document = self.desktop.loadComponentFromURL(path.as_uri(), "_blank", 0, self.properties(**options))
        assert document, f"LibreOffice could not open {path}"
        return document

    def save_copy(self, document, path):
        document.storeToURL(path.as_uri(), self.properties(FilterName="Calc MS Excel 2007 XML"))
        return path

    def documents(self):
        return {document.Title: document for document in self.desktop.Components}

    def script(self, document, name):
        """`name` is Module.Procedure."""
        key = (document.RuntimeUID, name)
        if key not in self._scripts:
            library = document.BasicLibraries.ProjectName
            address = f"vnd.sun.star.script:{library}.{name}?language=Basic&location=document"
            self._scripts[key] = document.getScriptProvider().getScript(address)
        return self._scripts[key]


@contextmanager
def running_office(folder):
    """With a profile and a pipe of its own, so that tests can run side by side."""
    program, pipe = soffice(), f"peajes_{secrets.token_hex(6)}"
    import_uno()
    line = [program, f"-env:UserInstallation={(folder / 'profile').as_uri()}", "--headless", "--norestore"]
    process = subprocess.Popen(
        [*line, f"--accept=pipe,name={pipe};urp;"],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    )
    try:
        yield _connected(pipe, process)
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)  # soffice is a script that starts the real program
        process.wait()


def _connected(pipe, process):
    for _ in range(1200):
        try:
            return Office(pipe)
        except Exception as failure:
            if "NoConnectException" not in type(failure).__name__ or process.poll() is not None:
                raise
            time.sleep(0.25)
    raise TimeoutError("LibreOffice did not start")
