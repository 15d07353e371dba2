"""The regulatory studies. Each is a subpackage with `sheets(request)` and the names it owns, `RESULTS`."""

from dataclasses import replace
from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from peajes.hosts import Source
    from peajes.notices import Notices
    from peajes.reading.parameters import Overrides
    from peajes.report.layout import Sheet
    from peajes.workers import Workers

STUDIES = {
    "idea": "descuenta el peaje de los grupos eficientes",
    "macsted": "dimensiona cada tramo y compara su peaje con la NCC 9",
    "hrv": "simula la ampliación de la red bajo un tope de precios",
}
_NOT_PRODUCED = "Sin resultados: la última ejecución del estudio no produjo esta tabla."


def study_sheets(
    name: str,
    source: "Source",
    notices: "Notices",
    overrides: "Overrides | None" = None,
    workers: "Workers | None" = None,
) -> "list[Sheet]":
    """A study's result sheets, its summary first. Raises InputError; warnings are left in `notices`."""
    # Imported on use: the command line lists the studies, and must start without SciPy.
    from peajes.report.layout import Table
    from peajes.report.overflow import emptied, paginated
    from peajes.studies.request import Request
    from peajes.workers import Workers

    if name not in STUDIES:
        raise ValueError(f"unknown study {name!r}: choose from {', '.join(STUDIES)}")
    study = import_module(f"{__name__}.{name}")
    request = Request(name, source, notices, overrides or {}, workers or Workers())
    filled = paginated(study.sheets(request), notices)
    stale = emptied(source.sheet_names(), study.RESULTS, filled)
    return filled + [replace(sheet, title=_NOT_PRODUCED) for sheet in stale if isinstance(sheet, Table)]
