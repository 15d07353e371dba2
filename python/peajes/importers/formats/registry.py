"""The formats that can be imported, and how each is recognised and read."""

import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from peajes.importers.findings import Findings
from peajes.importers.formats.anarede.to_system import anarede_system
from peajes.importers.formats.foreign import refuse_foreign
from peajes.importers.formats.gams.to_sheets import gams_content
from peajes.importers.formats.gams.words import STATEMENT, cell_lines, has_statements, text_lines
from peajes.importers.formats.infrafair.control import is_control
from peajes.importers.formats.infrafair.schema import is_infrafair_case
from peajes.importers.formats.infrafair.to_sheets import infrafair_content
from peajes.importers.formats.matpower.to_system import matpower_system
from peajes.importers.formats.nodal.files import is_companion, is_network
from peajes.importers.formats.nodal.to_sheets import nodal_content
from peajes.importers.formats.pandapower.opening import is_pandapower_book, read_excel, read_json
from peajes.importers.formats.psse.to_system import psse_system
from peajes.importers.formats.pypsa.opening import PYPSA_SUFFIXES, read_pypsa
from peajes.importers.formats.tracing_2008 import tracing_content
from peajes.importers.grid.operation import Operated
from peajes.importers.grid.system import System
from peajes.importers.parsing.text_file import TextFile
from peajes.workbook.cells.sources import Source
from peajes.workbook.reading.sheets.layout_2008 import has_tracing_layout
from peajes.workbook.storage.safe_io import file_error
from peajes.workbook.storage.workbook_file import WorkbookFile
from peajes.workbook.template.content import Content


class Reading(NamedTuple):
    format: str
    case: System | Operated | Content  # a system, which is still to become sheets, or the sheets themselves


class _TextFormat(NamedTuple):
    name: str
    suffixes: tuple[str, ...]
    sign: re.Pattern[str]  # a line that tells the format where the suffix does not
    read: Callable[[TextFile, Findings], System | Content]


class _BookFormat(NamedTuple):
    name: str
    recognises: Callable[[Source], bool]
    read: Callable[[Source, Path, Findings], System | Content]


_TEXT_FORMATS = (
    _TextFormat("MATPOWER", (".m",), re.compile(r"\s*(\w+\.)?baseMVA\s*="), matpower_system),
    _TextFormat("ANAREDE", (".pwf",), re.compile(r"DBAR( [A-Z ]*)?$"), anarede_system),
    _TextFormat(
        "PSS/E",
        (".raw", ".rawx"),
        re.compile(r'\s*[01][\s,]+[0-9.]+[\s,]+[23][0-9]\b|\s*0\s*/\s*END OF BUS|.*"caseid"', re.IGNORECASE),
        psse_system,
    ),
    _TextFormat("pandapower", (), re.compile(r'.{0,200}"pandapowerNet"'), read_json),
    _TextFormat(
        "GAMS",
        (".inc", ".gms"),
        STATEMENT,
        lambda file, findings: gams_content(file.name, text_lines(file), findings),
    ),
)
_BOOK_FORMATS = (
    _BookFormat("pandapower", is_pandapower_book, read_excel),
    _BookFormat("InfraFair", is_infrafair_case, infrafair_content),
    _BookFormat(
        "participaciones de 2008",
        has_tracing_layout,
        lambda book, _, findings: tracing_content(book, findings),
    ),
    _BookFormat(
        "GAMS",
        lambda book: any(has_statements(book.cells(sheet)) for sheet in book.sheet_names()),
        lambda book, path, findings: gams_content(path.name, cell_lines(book, findings), findings),
    ),
)
_BOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".xlsb", ".ods")
_UNKNOWN = (
    "no se reconoce el formato. Se importan casos de MATPOWER (.m), de PSS/E (.raw y .rawx), de ANAREDE "
    "(.pwf) y del Programa Nodal (.DC), redes de PyPSA (.nc, .h5 o una carpeta de CSV) y de pandapower "
    "(.json o .xlsx), libros de InfraFair, y los datos de GAMS y el libro de participaciones de la "
    "herramienta de 2008."
)


def read_source(path: Path, findings: Findings) -> Reading:
    """Raises InputError."""
    if path.name == "buses.csv" and path.is_file():  # a file dialog cannot choose its folder
        path = path.parent
    suffix = path.suffix.lower()
    refuse_foreign(path)
    if is_companion(path):
        raise file_error(path, "es una parte de un caso del Programa Nodal. Indique su archivo .DC.")
    if is_network(path):
        reading = Reading("Programa Nodal", nodal_content(path, findings))
    elif suffix in PYPSA_SUFFIXES or os.path.isfile(path / "buses.csv"):  # noqa: PTH113 - it never raises
        reading = Reading("PyPSA", read_pypsa(path, findings))
    else:
        reading = _read_book(path, findings) if suffix in _BOOK_SUFFIXES else _read_text(path, findings)
    findings.raise_errors()
    return reading


def _read_book(path: Path, findings: Findings) -> Reading:
    book = WorkbookFile(path, findings)
    if known := next((known for known in _BOOK_FORMATS if known.recognises(book)), None):
        return Reading(known.name, known.read(book, path, findings))
    if is_control(book):
        raise file_error(
            path, "es el archivo de control de InfraFair. Indique el libro con la red, en la misma carpeta."
        )
    raise file_error(path, f"{_UNKNOWN} Un libro de peajes no se importa: se calcula con «peajes run».")


def _read_text(path: Path, findings: Findings) -> Reading:
    file = TextFile.read(path, findings)
    by_suffix = (known for known in _TEXT_FORMATS if path.suffix.lower() in known.suffixes)
    by_content = (known for known in _TEXT_FORMATS if any(map(known.sign.match, file.lines)))
    if not (known := next(by_suffix, None) or next(by_content, None)):
        raise file_error(path, _UNKNOWN)
    return Reading(known.name, known.read(file, findings))
