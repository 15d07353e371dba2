"""The options of an import, for the formats that come as tables and hold no AC system."""

from dataclasses import replace
from pathlib import Path

from peajes.importers.ac.areas import chosen_areas
from peajes.importers.findings import Findings, Named
from peajes.importers.options import DC_CONVENTIONS, Options
from peajes.importers.solved.checks import CHECK_SIGNS, GAINING, NOTICEABLE_MW
from peajes.model.notices import NOWHERE, Place
from peajes.workbook.cells.grid import Cell, Grid, cell_at
from peajes.workbook.storage.safe_io import file_error
from peajes.workbook.template.content import Content


def with_options(content: Content, source: Path, options: Options, findings: Findings) -> Content:
    if options.solved and not content.sheets.get("Flujos"):
        raise file_error(source, "este archivo no trae flujos ni tensiones. Impórtelo sin --solved.")
    note_idle_convention(options, findings)
    _warn_of_gains(content.sheets.get("Flujos", []), Place(source.name), findings)
    if options.length:
        findings.warn(NOWHERE, "--length no se aplica: solo afecta a PSS/E.")
    if not options.external:
        return content
    zones = list(dict.fromkeys(filter(None, column(content.sheets["Nudos"], "Zona"))))
    chosen = chosen_areas(dict(enumerate(map(str, zones), 1)), options.external, Place(source.name))
    rows = [[zone, "si" if number in chosen else "no"] for number, zone in enumerate(zones, 1)]
    return replace(content, sheets={**content.sheets, "Zonas": [["Zona", "Externa"], *rows]})


def _warn_of_gains(flows: Grid, place: Place, findings: Findings) -> None:
    for name, losses in zip(column(flows, "Tramo"), column(flows, "Perdidas"), strict=False):
        if isinstance(losses, int | float) and losses < -NOTICEABLE_MW:
            findings.warn_of(Named(str(name), place), f"tramos {GAINING}", CHECK_SIGNS, size=-losses)


def note_idle_convention(options: Options, findings: Findings) -> None:
    if options.convention != DC_CONVENTIONS[0]:
        findings.note(
            NOWHERE,
            f"el convenio «{options.convention}» no se aplica: solo afecta a MATPOWER, PSS/E, ANAREDE y "
            "pandapower.",
        )


def column(grid: Grid, header: str) -> list[Cell]:
    """Empty if the grid has no such header."""
    headers = list(grid[0]) if grid else []
    return [cell_at(row, headers.index(header)) for row in grid[1:]] if header in headers else []
