"""xlwings' VBA, taken from the installed package and changed so that no workbook can choose what it runs."""

import re
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path

from peajes.model.notices import InputError, Place
from peajes.process import THREAD_LIMITS

APPLESCRIPT = "peajes.applescript"
# -P keeps the current folder off the module path, and -E keeps PYTHONPATH from putting it back.
_FLAGS = "-E -P"
_START_SERVER = "import peajes.addin.server as server; server.serve('$(CLSID)')"
# On Mac the AppleScript imports xlwings first, so the shell makes the settings of process.claim.
_MAC_SETTINGS = "".join(f"{limit}=${{{limit}:-1}} " for limit in THREAD_LIMITS)
# For PeajesProcess. The brackets keep the pattern from finding the shell that holds it.
_IS_ALIVE = """
on PythonIsAlive(unused)
	return do shell script "pgrep -U $(id -u) -f '[p]eajes.addin.buttons' > /dev/null && echo yes || echo no"
end PythonIsAlive
"""

# A pattern, its replacement and how many times it must be found.
_CHANGES = (
    # It becomes a class: a cell or a shape in any workbook can call the procedures of an ordinary module,
    # as in =RunPython("…"), but not those of a class. A class cannot have public constants or declarations.
    (r"^( *)(?:Public )?(Const (?:XLPyDLLName|XLWINGS_VERSION|PROJECT_NAME)|Declare) ", r"\1Private \2 ", 8),
    (r"^Private Sub CleanUp", "Public Sub CleanUp", 1),
    (r'PROJECT_NAME As String = "myaddin"', 'PROJECT_NAME As String = "peajes"', 1),
    # Mac is 1, not True, so that Not Mac holds everywhere.
    (r"#If Not Mac Then", "#If Mac = 0 Then", 1),
    # Settings come from GetConfig in PeajesSettings alone.
    (r"(?s)^Function GetConfig(?:FromSheet)?\(.*?^End Function\n", "", 2),
    # The user's workbook could bring Python in a sheet, or shell syntax in its name.
    (r"\bActiveWorkbook\b", "ThisWorkbook", None),
    # Even an empty list of folders would put the current one on the module path.
    (r"PYTHONPATH = AddExcelDir & .*", 'PYTHONPATH = "false"', 3),
    # Our code goes first, since merely importing xlwings loads NumPy and arms its hook for the exit.
    (r' -B -c ""import xlwings.*(" & PythonCommand)', rf' {_FLAGS} -B -c ""\1', 1),
    (r' -B -c ""import sys, os;.*', f' {_FLAGS} -B -c ""{_START_SERVER}"""', 1),
    # Under /K, cmd.exe outlives a Python that dies, and the DLL waits two minutes for it.
    (r'" /K "', '" /C "', 2),
    # Windows looks for a bare name in the current folder first.
    (r'"cmd\.exe ', r'Environ("SystemRoot") & "\\System32\\cmd.exe ', 3),
    # The AppleScript hands the interpreter to the shell as it is, spaces and all.
    (
        r"= ToPosixPath\(PYTHON_MAC\)",
        rf'''= "{_MAC_SETTINGS}'" & Replace(PYTHON_MAC, "'", "'\\''") & "' {_FLAGS}"''',
        1,
    ),
    # A copy of our own, so that uninstalling leaves other xlwings add-ins working.
    (r'"xlwings-" & XLWINGS_VERSION & "\.applescript"', f'"{APPLESCRIPT}"', 1),
    (r'"Running\.\.\."', '"Peajes: iniciando Python..."', 1),
    (
        r'"To enable RunPython, .*?"',
        '"Falta un archivo del complemento. Cierre Excel y ejecute en una terminal: peajes addin install"',
        1,
    ),
)


def xlwings_version() -> str:
    return version("xlwings")


def xlwings_file(name: str) -> Path:
    """Found without importing xlwings, which on Windows and Mac reaches for Excel."""
    spec = find_spec("xlwings")
    if spec is None or spec.origin is None:
        raise InputError.at(Place("xlwings"), "no está instalado. Reinstale peajes con pip.")
    return Path(spec.origin).with_name(name)


def applescript() -> bytes:
    return (
        xlwings_file(f"xlwings-{xlwings_version()}.applescript").read_bytes()
        + _IS_ALIVE.replace("\n", "\r\n").encode()
    )


def bridge_source() -> str:
    return hardened(xlwings_file("xlwings_custom_addin.bas").read_text(encoding="cp1252"))


def hardened(source: str) -> str:
    """Refuses a module that is not as expected, rather than build an add-in with a protection missing."""
    for pattern, replacement, times in _CHANGES:
        source, found = re.subn(pattern, replacement, source, flags=re.MULTILINE)
        if not found or found != (times or found):
            raise InputError.at(
                Place("xlwings"),
                f"el código de la versión {xlwings_version()} no es el que peajes conoce. "
                "Actualice peajes, o instale la versión probada: pip install xlwings==0.37.8",
            )
    first, _, rest = source.partition("\n")
    return f"{first}\n'Modified for peajes: see peajes/addin/bridge.py.\n{rest}"
