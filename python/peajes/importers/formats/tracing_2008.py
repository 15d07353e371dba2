"""The 2008 tracing workbook, moved into the template."""

from peajes.importers.findings import Findings, Named
from peajes.importers.to_sheets.system_sheets import as_grid
from peajes.model.notices import Place
from peajes.model.text import typed_identifier
from peajes.workbook.cells.grid import is_blank
from peajes.workbook.cells.sources import MemorySource, Source
from peajes.workbook.reading.case_reader import read_case
from peajes.workbook.reading.inputs import Inputs
from peajes.workbook.reading.sheets.layout_2008 import tracing_sheets
from peajes.workbook.template.content import Content

_COLUMNS = 3


def tracing_content(book: Source, findings: Findings) -> Content:
    sheets = tracing_sheets(book, findings)
    for name in book.sheet_names():
        if name not in sheets:
            findings.warn_of(Named(name, Place(name)), "hojas que no se importan")
        elif any(not is_blank(cell) for row in sheets[name] for cell in row[_COLUMNS:]):
            findings.warn_of(
                Named(name, Place(name)), "hojas de las que solo se importan las columnas A, B y C"
            )
    case = read_case(
        Inputs(
            MemorySource({name: [row[:_COLUMNS] for row in rows] for name, rows in sheets.items()}), findings
        )
    )
    assert case.given  # the layout has at least one flow
    nodes = [typed_identifier(name) for name in case.nodes.ids]
    demand = dict(zip(case.loads.node.tolist(), case.loads.demand.base.tolist(), strict=True))
    generation = dict(zip(case.units.node.tolist(), case.units.metered.base.tolist(), strict=True))
    lines = [
        {"Tramo": name, "i": nodes[start], "j": nodes[end]}
        for name, start, end in zip(case.lines.ids, case.lines.start, case.lines.end, strict=True)
    ]
    findings.note(
        Place(),
        f"nudos importados: {len(nodes)}; flujos: {len(lines)}. Para calcular peajes, escriba en Tramos la "
        "Anualidad o el VNR de cada tramo.",
    )
    return Content(
        {
            "Nudos": as_grid(
                {"Nudo": node, "Demanda": demand.get(index, 0), "Generacion": generation.get(index, 0)}
                for index, node in enumerate(nodes)
            ),
            "Tramos": as_grid(lines),
            "Flujos": as_grid(
                line | {"Flujo": flow} for line, flow in zip(lines, case.given.flows[0].tolist(), strict=True)
            ),
        }
    )
