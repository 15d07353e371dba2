"""Files that are not imported, each with the way to get one that is."""

import re
import zipfile
from contextlib import suppress
from pathlib import Path

from peajes.model.text import listing, quoted
from peajes.workbook.storage.safe_io import file_error

_HEAD_BYTES = 4096
_CGMES = (
    "un modelo CIM (CGMES)",
    "Pida al operador el mismo caso en RAW de PSS/E, o ábralo en PSS/E, PowerFactory o PowSyBl y expórtelo "
    "como RAW.",
)
_POWERWORLD = "un caso de PowerWorld", "Ábralo en PowerWorld y guárdelo como RAW, con «Save Case As»."
_POWERFACTORY = (
    "un modelo de DIgSILENT PowerFactory",
    "Ábralo en PowerFactory, calcule el flujo de carga y expórtelo como RAW de PSS/E.",
)
_BY_SUFFIX = {
    **dict.fromkeys((".pwb", ".aux", ".pwd"), _POWERWORLD),
    **dict.fromkeys((".dgs", ".pfd", ".dz"), _POWERFACTORY),
    ".epc": ("un caso de PSLF", "Ábralo en PSLF y expórtelo como RAW de PSS/E."),
    **dict.fromkeys(
        (".xiidm", ".iidm", ".jiidm", ".biidm"), ("una red de PowSyBl", "Expórtela como RAW de PSS/E.")
    ),
    ".uct": ("un caso en formato UCTE", "Ábralo en PSS/E, PowerFactory o PowSyBl y expórtelo como RAW."),
}
# For the files whose suffix says nothing, such as .xml or .txt.
_BY_CONTENT = {
    re.compile(rb"iec\.ch/TC57|cim\.ucaiug\.io"): _CGMES,
    re.compile(rb"^\$\$General;|<DGS\b", re.MULTILINE): _POWERFACTORY,
}
_BINARY_FORMS = {
    ".mat": "Guárdelo desde MATPOWER como texto, con savecase('caso.m', mpc).",
    ".sav": "Expórtelo desde PSS/E como RAW o RAWX, o desde ANAREDE como .pwf.",
    **dict.fromkeys(
        (".p", ".pkl", ".pickle"),
        "Abrir un pickle puede ejecutar código: guarde la red con to_json (pandapower) o "
        "export_to_netcdf (PyPSA).",
    ),
    **dict.fromkeys((".7z", ".rar", ".gz", ".bz2", ".xz"), "Descomprímalo, e indique lo que contiene."),
}


def refuse_foreign(path: Path) -> None:
    """Raises InputError for a file that its suffix or its first bytes show to be one of these."""
    suffix = path.suffix.lower()
    if suffix in _BINARY_FORMS:
        raise file_error(path, f"no se leen archivos {suffix}. {_BINARY_FORMS[suffix]}")
    found = _BY_SUFFIX.get(suffix)
    # Whatever cannot be opened is reported by the reader that it goes to next.
    with suppress(OSError, zipfile.BadZipFile, NotImplementedError, RuntimeError, ValueError):
        if not found and path.is_file():
            found = _in_archive(path) if suffix == ".zip" else _by_content(path)
    if found:
        raise file_error(path, f"es {found[0]}, y ese formato no se importa. {found[1]}")


def _by_content(path: Path) -> tuple[str, str] | None:
    with path.open("rb") as file:
        return _recognised(file.read(_HEAD_BYTES))


def _recognised(head: bytes) -> tuple[str, str] | None:
    return next((found for sign, found in _BY_CONTENT.items() if sign.search(head)), None)


def _in_archive(path: Path) -> tuple[str, str]:
    """CGMES comes as a zip of XML profiles, or as a zip with a zip for each of them."""
    with zipfile.ZipFile(path) as archive:
        names = [entry.filename for entry in archive.infolist() if not entry.is_dir()]
        for name in names[:20]:
            with archive.open(name) as file:
                found = _BY_SUFFIX.get(Path(name).suffix.lower()) or _recognised(file.read(_HEAD_BYTES))
            if found:
                return found
    if any(re.search(r"[_-](EQ|SSH|TP|SV)(?![A-Za-z]).*\.(xml|zip)$", name, re.IGNORECASE) for name in names):
        return _CGMES
    held = f" Contiene {listing([quoted(name) for name in names], 3)}." if names else ""
    return "un archivo comprimido", f"Descomprímalo, e indique el caso.{held}"
