"""A sweep's table, and its first page."""

from dataclasses import replace

import numpy as np

from peajes.model.fields import Kind
from peajes.model.parts import Side
from peajes.model.text import typed_identifier
from peajes.results.accounts import account_columns
from peajes.results.names import SWEEP, SWEEP_SUMMARY
from peajes.results.tables import Column, Format, Table
from peajes.review.sweep.sweep import Sweep
from peajes.workbook.layout.page import REMARK, TITLE, Page
from peajes.workbook.schema.spec import as_cell

_MOST_AGENTS = 7


def sweep_table(sweep: Sweep) -> Table:
    bills, field = sweep.bills, sweep.field
    value, account = np.indices(bills.charges.shape).reshape(2, -1)
    values = [variant.value for variant in sweep.variants]
    if field.kind is Kind.SHARE:
        column = Column("Valor", np.array(values, dtype=np.float64)[value], Format.SHARE)
    else:
        cells = [
            each if field.is_numeric or each is None else typed_identifier(str(as_cell(field, each)))
            for each in values
        ]
        column = Column("Valor", [cells[each] for each in value])
    return Table(
        SWEEP,
        f"El peaje de cada agente con cada valor de {field.name}. Filtre por Valor antes de sumar",
        (
            column,
            *account_columns([bills.accounts[each] for each in account]),
            Column("Cargo", bills.charges.ravel(), Format.MONEY),
            Column("MWh", bills.energy.ravel(), Format.WHOLE),
            Column("Cargo_MWh", bills.tariffs.ravel(), Format.RATE),
            Column(
                "Frente_al_primero", (bills.charges - bills.charges[0]).round(2).ravel(), Format.MONEY_CHANGE
            ),
        ),
    )


def sweep_page(sweep: Sweep, description: str) -> Page:
    field, bills, settings = sweep.field, sweep.bills, sweep.variants[0].case.settings
    titles, largest, _ = bills.largest(_MOST_AGENTS)
    page = Page(SWEEP_SUMMARY, (24, *[16] * _MOST_AGENTS))
    page.line(f"Los peajes según {field.name}", replace(TITLE, size=18))
    page.line(description, REMARK)
    page.line(f"{field.name}: {field.help} Todo lo demás queda como está en el libro.", REMARK)
    values = Column(field.name, [variant.name for variant in sweep.variants])
    if titles:
        page.section("Lo que paga cada agente", f"Todos los agentes están en {SWEEP}.")
        charges = (
            Column(str(title), each, Format.WHOLE)
            for title, each in zip(titles, np.nan_to_num(largest).T, strict=True)
        )
        area = page.table([values, *charges])
        page.make_room(24)
        title = settings.in_currency(f"Peaje de cada agente, según {field.name}")
        page.chart("line" if _are_evenly_spaced(sweep) else "column", title, area, rows=22)
    total = bills.charges.sum(axis=1)
    page.make_room(len(total) + 3)
    page.section("El total que se reparte")
    amounts = {
        "Anualidades": sweep.owed,
        "Ingreso tarifario descontado": sweep.owed - total,
        "Cargos a los agentes": total,
        "A la generación": bills.charges @ bills.on(Side.GENERATION),
        "A la demanda": bills.charges @ bills.on(Side.DEMAND),
    }
    page.table([values, *(Column(header, each.round(2), Format.MONEY) for header, each in amounts.items())])
    return page


def _are_evenly_spaced(sweep: Sweep) -> bool:
    """A line over other values would show slopes that are not there."""
    values = [variant.value for variant in sweep.variants]
    if not sweep.field.is_numeric or len(values) < 3 or None in values:
        return False
    return bool(np.allclose(steps := np.diff(values), steps[0], rtol=1e-6, atol=0))
