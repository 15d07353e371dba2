"""The usual faults of an installation, each with its remedy."""

import io
import subprocess
import zipfile
from collections.abc import Iterator
from pathlib import Path

from lxml import etree

from peajes.addin.bridge import applescript, xlwings_version
from peajes.addin.build import RIBBON_PART, VBA_PART, addin_bytes, stored_settings
from peajes.addin.installation import Installation

_REINSTALL = "Cierre Excel y ejecute «peajes addin install»."
_IMPORTS = "import xlwings, highspy, peajes.addin.buttons, peajes.addin.actions"
# What only Excel itself can show.
HINTS = (
    "Si no aparece la pestaña Peajes, cierre Excel del todo y vuelva a abrirlo. En Windows, mire además en "
    "Archivo > Opciones > Complementos > Elementos deshabilitados, y que el Centro de confianza no "
    "deshabilite las ubicaciones de confianza ni exija complementos firmados. "
    "En Mac, acepte habilitar las macros y que Excel sea controlado por Python."
)


def faults(installation: Installation) -> list[str]:
    if not installation.addin.is_file():
        return [f"El complemento no está instalado: falta {installation.addin}. {_REINSTALL}"]
    try:
        with zipfile.ZipFile(installation.addin) as addin:
            settings = stored_settings(addin)
            code = [addin.read(part) for part in (VBA_PART, RIBBON_PART)]
    except (OSError, KeyError, zipfile.BadZipFile, etree.XMLSyntaxError):
        return [f"No se puede leer {installation.addin}, o está dañado. {_REINSTALL}"]
    interpreter = settings.get("INTERPRETER_WIN", "")
    found = []
    with zipfile.ZipFile(io.BytesIO(addin_bytes(interpreter))) as fresh:
        if (settings, code) != (stored_settings(fresh), [fresh.read(VBA_PART), fresh.read(RIBBON_PART)]):
            found.append(f"El complemento es de otra versión de peajes o de xlwings. {_REINSTALL}")
    if not interpreter:
        return [*found, f"El complemento se copió a mano y no sabe qué Python usar. {_REINSTALL}"]
    if not Path(interpreter).is_file():
        return [*found, f"El Python del complemento, {interpreter}, ya no existe. {_REINSTALL}"]
    if Path(interpreter) != installation.interpreter:
        found.append(f"El complemento usa otro Python, {interpreter}. Para que use este: {_REINSTALL}")
    found += _import_faults(interpreter)
    found += _mac_faults(installation.script) if installation.script else _windows_faults(Path(interpreter))
    return found


def _import_faults(interpreter: str) -> Iterator[str]:
    """Started as the add-in starts it."""
    try:
        trial = subprocess.run(
            [interpreter, "-E", "-P", "-c", _IMPORTS], capture_output=True, errors="replace", check=False
        )
        cause = (trial.stderr.strip().splitlines() or ["sin mensaje"])[-1] if trial.returncode else ""
    except OSError as failure:
        cause = str(failure)
    if cause:
        yield (
            f"El Python del complemento no puede cargar peajes ({cause}). "
            f"Instale peajes con pip en {interpreter}: el complemento no usa PYTHONPATH."
        )


def _mac_faults(script: Path) -> Iterator[str]:
    if not script.is_file() or script.read_bytes() != applescript():
        yield f"Falta {script}, o es de otra versión, y sin él los botones no funcionan. {_REINSTALL}"


def _windows_faults(interpreter: Path) -> Iterator[str]:
    if "windowsapps" in (part.lower() for part in interpreter.parts):
        yield (
            "Este Python es el de Microsoft Store, con el que no funcionan las fórmulas. "
            "Instale el de python.org, y en él peajes."
        )
    # The two folders in which xlwings looks.
    library = f"xlwings64-{xlwings_version()}.dll"
    if not any((folder / library).is_file() for folder in interpreter.parents[:2]):
        yield (
            f"Falta {library} junto a Python, y sin ella no funcionan las fórmulas. "
            "Instale peajes en un entorno virtual, sin «pip --user»."
        )
