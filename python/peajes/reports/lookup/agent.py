"""What Consulta says of an agent: its bill by period, and its dearest lines."""

from collections.abc import Sequence

from peajes.model.parts import Side
from peajes.reports.lookup.cells import Found, Panel, Source, quotient, total
from peajes.reports.lookup.choice import Choice
from peajes.reports.lookup.dearest import list_dearest
from peajes.results.accounts import SIDE_TITLES
from peajes.results.tables import Format

_FORMATS = (Format.MONEY, Format.MONEY, Format.MONEY, Format.WHOLE)


def show_bill(panel: Panel, tolls: Source, agent: Choice, method: str, periods: Sequence[str]) -> Found:
    """Returns the total."""
    title = "Su peaje" + " por mes" * (len(periods) > 1)
    panel.section(title, "Periodo", *SIDE_TITLES.values(), "Total", "MWh", "Por MWh")
    mine = tolls.equal("Agente", agent.name), tolls.equal("Metodo", panel.work(method))
    sides = [tolls.equal("Lado", Found(f'"{side.value}"', side.value)) for side in Side]
    rows = []
    for period in periods:
        then = (*mine, tolls.equal("Periodo", panel.put(0, period)))
        cells = [
            panel.show(offset, tolls.sum("Cargo", *then, side), Format.MONEY, agent.row)
            for offset, side in enumerate(sides, 1)
        ]
        cells.append(panel.show(3, total(cells), Format.MONEY, agent.row))
        cells.append(panel.show(4, tolls.sum("MWh", *then), Format.WHOLE, agent.row))
        panel.show(5, quotient(*cells[2:]), Format.RATE, agent.row)
        panel.row += 1
        rows.append(cells)
    panel.start_total("Total")
    totals = [
        panel.show(offset, total(column), format, agent.row, is_total=True)
        for offset, (column, format) in enumerate(zip(zip(*rows, strict=True), _FORMATS, strict=True), 1)
    ]
    panel.show(5, quotient(*totals[2:]), Format.RATE, agent.row, is_total=True)
    panel.row += 1
    return totals[2]


def show_lines(panel: Panel, statement: Source | str, agent: Choice, bill: Found) -> None:
    """A text says why there is no statement."""
    title = "Sus tramos más caros"
    if isinstance(statement, str):
        panel.section(title)
        panel.line(statement)
        return
    panel.section(title, "Tramo", "Lado", "Cargo", "De su peaje", "Del tramo", "", texts=2)
    mine = statement.equal("Agente", agent.name)
    charge = panel.work(statement.sum("Cargo", mine))
    list_dearest(panel, statement, mine, "Tramo", charge, bill)
    panel.start_total("Total")
    panel.show(2, charge, Format.MONEY, agent.row, is_total=True)
    panel.row += 1
