"""Networks that are already in memory, as the data frames that `peajes.read` gives."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from peajes.importers.conversion import case_content, finished
from peajes.importers.findings import Findings
from peajes.importers.grid.operation import Operated
from peajes.importers.grid.system import System
from peajes.importers.options import Options
from peajes.model.notices import Notices, Place, issue_warnings
from peajes.results.tables import import_pandas
from peajes.workbook.cells.sources import MemorySource
from peajes.workbook.normalised_inputs import normalised_tables


def network_tables(
    read: Callable[[Any, Place, Findings], System | Operated], network: Any, name: str, options: Options
) -> dict[str, Any]:
    """The report is in the tables Importacion and Importacion_detalle, and its warnings are also issued."""
    findings, origin = Findings(), Path(name)
    content = case_content(read(network, Place(name), findings), origin, options, findings)
    content, notices = finished(content, origin, name, findings)
    issue_warnings(notices, depth=1)
    parameters = [("Parametro", "Valor"), *content.parameters.items()]
    tables = normalised_tables(MemorySource({**content.sheets, "Parametros": parameters}), Notices())
    frames = {sheet: table.to_pandas() for sheet, table in tables.items() if table.headers}
    for sheet, (headers, *rows) in findings.sheets().items():
        frames[sheet] = import_pandas().DataFrame(rows, columns=headers)
    return frames
