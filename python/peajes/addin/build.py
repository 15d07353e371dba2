"""Assembling peajes.xlam from our VBA and ribbon and xlwings' empty add-in, with no Excel."""

import io
import re
import tempfile
import unicodedata
import zipfile
from collections.abc import Mapping
from pathlib import Path

from pyopenvba import ExcelFile
from pyopenvba.vba import VBAModuleKind

from peajes.addin.bridge import bridge_source, xlwings_file, xlwings_version
from peajes.addin.destinations import destination_settings
from peajes.engine.methods.registry import method_names
from peajes.model.periods import ANNUAL
from peajes.model.text import MONTHS, fold
from peajes.version import __version__
from peajes.workbook.schema.catalogue import ALL_SHEETS
from peajes.workbook.storage.xlsx.markup import DECLARATION, MAIN, escape, parse

RIBBON_PART, VBA_PART = "customUI/customUI14.xml", "xl/vbaProject.bin"
_SETTINGS_PART = "xl/worksheets/sheet1.xml"
_CLASS_ATTRIBUTES = "".join(
    f"Attribute VB_{name} = False\n"
    for name in (
        "GlobalNameSpace",
        "Creatable",
        "PredeclaredId",
        "Exposed",
        "TemplateDerived",
        "Customizable",
    )
)
_PROPERTIES = (
    f'{DECLARATION}<cp:coreProperties xmlns:dc="http://purl.org/dc/elements/1.1/" '
    'xmlns:cp="http://schemas.openxmlformats.org/package/2006/metadata/core-properties">'
    "<dc:title>Peajes</dc:title><dc:creator>peajes</dc:creator></cp:coreProperties>"
)


def source_folder() -> Path:
    """Inside the package in a wheel; at the root of a checkout."""
    packaged = Path(__file__).with_name("source")
    return packaged if packaged.is_dir() else Path(__file__).parents[3] / "addin"


def vba_modules() -> dict[str, str]:
    """Each module's text by file name; .cls is a class."""
    ours = sorted(path for path in source_folder().iterdir() if path.suffix in (".bas", ".cls"))
    return {path.name: _in_ascii(path.read_text(encoding="utf-8")) for path in ours} | {
        "xlwings.cls": bridge_source()
    }


def addin_bytes(interpreter: str = "", modules: Mapping[str, str] | None = None) -> bytes:
    """The .xlam file. Built without an interpreter, it only tells its user to install it."""
    parts = _with_modules(modules or vba_modules())
    del parts["customUI/customUI.xml"]
    parts[RIBBON_PART] = (source_folder() / "ribbon.xml").read_text(encoding="utf-8").encode()
    parts["_rels/.rels"] = parts["_rels/.rels"].replace(b"customUI/customUI.xml", RIBBON_PART.encode())
    workbook = parts["xl/workbook.xml"].replace(b"_myaddin.conf", b"peajes.conf")
    # Drop the folder in which the empty add-in was made.
    parts["xl/workbook.xml"] = re.sub(rb"<mc:AlternateContent.*?</mc:AlternateContent>", b"", workbook)
    parts[_SETTINGS_PART] = _settings_sheet(_settings(interpreter))
    parts["docProps/core.xml"] = _PROPERTIES.encode()
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name in sorted(parts):
            entry = zipfile.ZipInfo(name)  # with a fixed date
            entry.create_system = 0
            archive.writestr(entry, parts[name], zipfile.ZIP_DEFLATED)
    return content.getvalue()


def stored_settings(addin: zipfile.ZipFile) -> dict[str, str]:
    rows = parse(addin.read(_SETTINGS_PART)).iterfind("{*}sheetData/{*}row")
    return {"".join(row[0].itertext()): "".join(row[-1].itertext()) for row in rows if len(row)}


def _settings(interpreter: str) -> dict[str, str]:
    """The lists are there so that VBA never keeps its own copy of what Python declares."""
    spellings = {f"SHEET {spec.name}": "|".join(sorted(spec.spellings)) for spec in ALL_SHEETS}
    settings = {
        "VERSION": f"peajes {__version__}, xlwings {xlwings_version()}",
        "METHODS": "|".join(map(fold, method_names())),
        "PERIODS": "|".join(map(fold, (*MONTHS, ANNUAL))),
        "INPUT SHEETS": "|".join(spellings.values()),
    }
    if interpreter:
        settings |= {"INTERPRETER_WIN": interpreter, "INTERPRETER_MAC": interpreter}
    return settings | spellings | destination_settings()


def _settings_sheet(settings: Mapping[str, str]) -> bytes:
    rows = "".join(
        f'<row r="{number}">'
        + "".join(
            f'<c r="{column}{number}" t="inlineStr"><is><t>{escape(text)}</t></is></c>'
            for column, text in zip("AB", setting, strict=True)
        )
        + "</row>"
        for number, setting in enumerate(settings.items(), 1)
    )
    sheet = f'<worksheet xmlns="{MAIN}"><sheetPr codeName="Sheet2"/><sheetData>{rows}</sheetData></worksheet>'
    return (DECLARATION + sheet).encode()


def _with_modules(modules: Mapping[str, str]) -> dict[str, bytes]:
    with tempfile.TemporaryDirectory() as folder:
        emptied, filled = Path(folder, "emptied.xlam"), Path(folder, "filled.xlam")
        # In two steps, since the xlwings module comes back as a class of the same name.
        with ExcelFile(xlwings_file("quickstart_addin_ribbon.xlam")) as addin:
            for name in ("RibbonMyAddin", "Dictionary", "xlwings"):
                addin.vba_project().delete_module(name)
            addin.save(emptied)
        with ExcelFile(emptied) as addin:
            for file_name, source in modules.items():
                name, _, extension = file_name.partition(".")
                kind = VBAModuleKind.standard
                if extension == "cls":
                    kind, source = VBAModuleKind.other, source.replace("\n", f"\n{_CLASS_ATTRIBUTES}", 1)
                addin.vba_project().add_module(name, source.replace("\n", "\r\n"), kind=kind)
            addin.save(filled)
        with zipfile.ZipFile(filled) as archive:
            return {name: archive.read(name) for name in archive.namelist()}


def _in_ascii(source: str) -> str:
    """VBA is stored in a code page, which Mac and other locales misread, so accents go as ChrW calls."""

    def spelt_out(literal: re.Match[str]) -> str:
        if literal[0].isascii():
            return literal[0]
        joined = re.sub(r"[^\x00-\x7f]", lambda letter: f'" & ChrW({ord(letter[0])}) & "', literal[0])
        return joined.replace(' & "" & ', " & ").removeprefix('"" & ').removesuffix(' & ""')

    return "".join(
        unicodedata.normalize("NFKD", line).encode("ascii", "ignore").decode()
        if line.lstrip().startswith("'")
        else re.sub(r'"(?:[^"]|"")*"', spelt_out, line)
        for line in source.splitlines(keepends=True)
    )
