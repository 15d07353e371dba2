"""Converting a file into sheets, and making sure that they can be read back."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from peajes.engine.dispatch.given import given_states
from peajes.importers.findings import DETAIL, Findings
from peajes.importers.formats.registry import Reading, read_source
from peajes.importers.grid.operation import Operated
from peajes.importers.grid.system import System
from peajes.importers.options import Options
from peajes.importers.parsing.paths import readable, scenario_names
from peajes.importers.parsing.text_file import LARGEST_NUMBER
from peajes.importers.to_sheets.networks import dispatched_content, operated_content, solved_content
from peajes.importers.to_sheets.tabular import note_idle_convention, with_options
from peajes.model.assumptions import IMPORT_REPORT
from peajes.model.case import Case
from peajes.model.notices import NOWHERE, InputError, Notice, Notices, errors_among
from peajes.model.text import listing, percent, quoted
from peajes.workbook.cells.grid import MAX_CHARACTERS, MAX_ROWS, Cell
from peajes.workbook.cells.sources import MemorySource
from peajes.workbook.reading.case_reader import read_case
from peajes.workbook.reading.inputs import Inputs
from peajes.workbook.storage.safe_io import file_error
from peajes.workbook.template.content import BLANK_TEMPLATE, Content

# InfraFair also serves gas and heat networks, whose flows do not balance.
_MISMATCH_LIMITS = (0.25, 0.5, 1.0, 2.0, 5.0, 10.0, 100.0, 1000.0)


def convert(sources: Sequence[Path], options: Options) -> tuple[Content, tuple[Notice, ...]]:
    """Several sources become the scenarios of one case. Raises InputError."""
    findings = Findings()
    kind, case = read_source(sources[0], findings)
    if len(sources) > 1:
        systems = [_scenario(sources[0], Reading(kind, case), kind)]
        systems += [_scenario(path, read_source(path, Findings()), kind) for path in sources[1:]]
        content = solved_content(systems, scenario_names(sources), options, findings)
    else:
        content = case_content(case, sources[0], options, findings)
    origin = listing([f"«{readable(source.name)}»" for source in sources], 3)
    content, notices = finished(content, sources[0], f"{origin} ({kind})", findings, kind == "InfraFair")
    _check_fits(sources[0], content)
    return content, notices


def case_content(
    case: System | Operated | Content, source: Path, options: Options, findings: Findings
) -> Content:
    if isinstance(case, Content):
        return with_options(case, source, options, findings)
    if isinstance(case, Operated):
        if options.solved and not case.operation.entering:
            raise file_error(
                source, "la red no está resuelta. Resuélvala y guárdela, o impórtela sin --solved."
            )
        note_idle_convention(options, findings)
        return operated_content(*case, options)
    if options.solved or case.has_flows:
        return solved_content([case], scenario_names([source]), options, findings)
    return dispatched_content(case, options)


def _scenario(path: Path, reading: Reading, kind: str) -> System:
    if not isinstance(reading.case, System):
        raise file_error(path, f"los casos de {reading.format} se importan de uno en uno. Indique solo uno.")
    if reading.format != kind:
        raise file_error(
            path,
            f"es un caso de {reading.format}, y el primero, de {kind}. Importe juntos los de un formato.",
        )
    return reading.case


def finished(
    content: Content, source: Path, origin: str, findings: Findings, may_be_unbalanced: bool = False
) -> tuple[Content, tuple[Notice, ...]]:
    """The content, once it has been read back, with its report."""
    findings.raise_errors()
    _check_figures(source, content)
    limits = _MISMATCH_LIMITS if may_be_unbalanced else ()
    mismatch_limit = _check_balance(_readable_case(source, content), limits, findings)
    notices = findings.summary()
    content = replace(
        content,
        parameters={**BLANK_TEMPLATE.parameters, **content.parameters, **mismatch_limit},
        sheets={**content.sheets, **findings.sheets()},
        description=f"Importado de {origin}. La hoja Importacion dice qué se omitió o se supuso.",
        summaries={
            IMPORT_REPORT: "Lo que se omitió, se aproximó o se supuso al importar.",
            DETAIL: "Los elementos afectados, uno por fila.",
        },
    )
    return content, notices


def _check_figures(source: Path, content: Content) -> None:
    for name, rows in content.sheets.items():
        for row in rows:
            if any(isinstance(cell, float) and not abs(cell) <= LARGEST_NUMBER for cell in row):
                raise file_error(
                    source,
                    f"en {name}, {quoted(row[0])} tendría una cifra desproporcionada. Revise sus datos.",
                )


def _readable_case(source: Path, content: Content) -> Case:
    """The net under each importer's own checks, which name the source's lines and cells."""
    notices = Notices()
    try:
        with notices.locating():
            case = read_case(Inputs(MemorySource(content.sheets), notices, content.parameters))
            if not case.given:
                _ = case.network  # building it checks the rings of couplers
    except InputError as refusal:
        first = errors_among(refusal.notices)[0]
        raise file_error(source, f"el caso convertido no se podría calcular. En {first}") from None
    return case


def _check_balance(case: Case, limits: tuple[float, ...], findings: Findings) -> dict[str, Cell]:
    """Gives the parameter, if one is needed, with the first of `limits` that lets the given flows run."""
    if not case.given:
        return {}
    refusal = None
    for limit in (case.settings.mismatch_limit, *limits):
        notices, settings = Notices(), replace(case.settings, mismatch_limit=limit)
        try:
            given_states(replace(case, settings=settings), case.given, notices)
        except InputError as problem:
            refusal = refusal or problem
            continue
        if not refusal:
            return {}
        findings.warn(
            NOWHERE,
            f"{' '.join(notice.message for notice in notices)} Para que el libro se calcule, "
            f"Desbalance_maximo sube al {percent(limit)}. Si la red es eléctrica, revise los signos y las "
            "potencias.",
        )
        # A bare number above 1 would be read as a percentage.
        return {"Desbalance_maximo": limit if limit <= 1 else f"{limit:.0%}"}
    findings.warn(NOWHERE, f"el libro se ha creado, pero no se calculará tal como está. En {refusal}")
    return {}


def _check_fits(source: Path, content: Content) -> None:
    for name, rows in content.sheets.items():
        if len(rows) > MAX_ROWS:
            raise file_error(source, f"la hoja {name} tendría más filas de las que caben. Reduzca el caso.")
        if any(isinstance(cell, str) and len(cell) > MAX_CHARACTERS for row in rows for cell in row):
            raise file_error(source, f"un nombre de la hoja {name} no cabe en una celda. Acórtelo.")
