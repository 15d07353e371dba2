"""Recognising a file's format, converting it, and making sure that the result can be read back."""

import re
from dataclasses import replace
from pathlib import Path

from peajes.cells import MAX_ROWS
from peajes.dispatch.given import given_states
from peajes.files import file_error
from peajes.hosts import MemorySource, Source
from peajes.hosts.file import WorkbookFile
from peajes.importers.findings import Findings
from peajes.importers.gams.case import gams_content
from peajes.importers.gams.words import STATEMENT, cell_lines, has_statements, text_lines
from peajes.importers.infrafair.case import infrafair_content
from peajes.importers.infrafair.control import is_control
from peajes.importers.infrafair.tables import is_infrafair_case
from peajes.importers.matpower.case import matpower_content
from peajes.importers.psse.case import psse_content
from peajes.importers.text_file import LARGEST_NUMBER, TextFile
from peajes.importers.tracing_2008 import tracing_content
from peajes.network import Network
from peajes.notices import NOWHERE, InputError, Level, Notice, Notices
from peajes.reading.case import read_case
from peajes.reading.legacy import has_tracing_layout
from peajes.template.content import Content
from peajes.text import quoted

_WORKBOOKS = {".xlsx", ".xlsm", ".xls", ".xlsb", ".ods"}
_BY_SUFFIX = {".m": "MATPOWER", ".raw": "PSS/E", ".inc": "GAMS", ".gms": "GAMS"}
_BY_CONTENT = {
    "MATPOWER": re.compile(r"\s*(\w+\.)?baseMVA\s*="),
    "PSS/E": re.compile(r"\s*[01][\s,]+[0-9.]+[\s,]+[23][0-9]\b"),
    "GAMS": STATEMENT,
}
_OTHER_FORMS = {
    ".mat": "Guárdelo desde MATPOWER como texto, con savecase('caso.m', mpc).",
    ".sav": "Expórtelo desde PSS/E como RAW, en una versión de la 33 a la 35.",
    ".rawx": "Expórtelo desde PSS/E como RAW, en una versión de la 33 a la 35.",
}
_UNKNOWN = (
    "no se reconoce el formato. Se importan casos de MATPOWER (.m) y de PSS/E (.raw), libros de InfraFair, "
    "y los datos de GAMS y el libro de participaciones de la herramienta de 2008."
)
_LONGEST_CELL = 32_767


def convert(source: Path, dc: str) -> tuple[Content, tuple[Notice, ...]]:
    findings, suffix = Findings(), source.suffix.lower()
    if suffix in _OTHER_FORMS:
        raise file_error(source, f"no se leen archivos {suffix}. {_OTHER_FORMS[suffix]}")
    if suffix in _WORKBOOKS:
        kind, content = _from_workbook(source, WorkbookFile(source, findings), findings)
    else:
        kind, content = _from_text(source, TextFile.read(source, findings), dc, findings)
    findings.raise_errors()
    if dc != "matpower" and kind not in ("MATPOWER", "PSS/E"):
        findings.note(NOWHERE, f"el convenio «{dc}» no se aplica: solo afecta a MATPOWER y a PSS/E.")
    _check_figures(source, content)
    _check_readable(source, content, findings)
    notices = findings.summary()
    name = source.name.encode(errors="replace").decode()
    content = replace(
        content,
        sheets={**content.sheets, **findings.sheets()},
        description=f"Importado de «{name}» ({kind}). La hoja Importacion dice qué se omitió o se supuso.",
        summaries={
            "Importacion": "Lo que se omitió, se aproximó o se supuso al importar.",
            "Importacion_detalle": "Los elementos afectados, uno por fila.",
        },
    )
    _check_fits(source, content)
    return content, notices


def _from_workbook(path: Path, book: Source, findings: Findings) -> tuple[str, Content]:
    if is_infrafair_case(book):
        return "InfraFair", infrafair_content(book, path, findings)
    if has_tracing_layout(book):
        return "participaciones de 2008", tracing_content(book, findings)
    if any(has_statements(book.cells(sheet)) for sheet in book.sheet_names()):
        return "GAMS", gams_content(path.name, cell_lines(book, findings), findings)
    if is_control(book):
        raise file_error(
            path, "es el archivo de control de InfraFair. Indique el libro con la red, en la misma carpeta."
        )
    raise file_error(path, f"{_UNKNOWN} Un libro de peajes no se importa: se calcula con «peajes run».")


def _from_text(path: Path, file: TextFile, dc: str, findings: Findings) -> tuple[str, Content]:
    found = (kind for kind, sign in _BY_CONTENT.items() if any(map(sign.match, file.lines)))
    match kind := _BY_SUFFIX.get(path.suffix.lower()) or next(found, ""):
        case "MATPOWER":
            return kind, matpower_content(file, dc, findings)
        case "PSS/E":
            return kind, psse_content(file, dc, findings)
        case "GAMS":
            return kind, gams_content(file.name, text_lines(file), findings)
    raise file_error(path, _UNKNOWN)


def _check_figures(source: Path, content: Content) -> None:
    for name, rows in content.sheets.items():
        for row in rows:
            if any(isinstance(cell, float) and not abs(cell) <= LARGEST_NUMBER for cell in row):
                raise file_error(
                    source,
                    f"en {name}, {quoted(row[0])} tendría una cifra desproporcionada. Revise sus datos.",
                )


def _check_readable(source: Path, content: Content, findings: Findings) -> None:
    """The net under each importer's own checks, which name the source's lines and cells."""
    try:
        case = read_case(MemorySource(content.sheets), Notices(), content.parameters)
        if not case.given:
            Network.of(case)
    except InputError as refusal:
        first = next(notice for notice in refusal.notices if notice.level is Level.ERROR)
        raise file_error(source, f"el caso convertido no se podría calcular. En {first}") from None
    try:
        if case.given:
            given_states(case, case.given, Notices())
    except InputError as refusal:
        findings.warn(NOWHERE, f"el libro se ha creado, pero no se calculará tal como está. En {refusal}")


def _check_fits(source: Path, content: Content) -> None:
    for name, rows in content.sheets.items():
        if len(rows) > MAX_ROWS:
            raise file_error(source, f"la hoja {name} tendría más filas de las que caben. Reduzca el caso.")
        if any(isinstance(cell, str) and len(cell) > _LONGEST_CELL for row in rows for cell in row):
            raise file_error(source, f"un nombre de la hoja {name} no cabe en una celda. Acórtelo.")
