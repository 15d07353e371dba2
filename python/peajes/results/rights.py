"""Resp_Derechos, and the two tables that say whether the income and the network can bear the rights."""

import numpy as np

from peajes.engine.rights.feasibility import Feasibility
from peajes.engine.rights.payments import RightsSettlement
from peajes.model.case import Case
from peajes.model.text import typed_identifier
from peajes.results import names
from peajes.results.charges import per_megawatt_hour
from peajes.results.tables import Column, Format, Labels, Table


def rights_tables(case: Case, settlement: RightsSettlement) -> list[Table]:
    tables = [_payments(case, settlement), _coverage(case, settlement)]
    return [*tables, _loadings(settlement.feasibility)] if settlement.feasibility else tables


def _payments(case: Case, settlement: RightsSettlement) -> Table:
    starts, ends = np.array([(right.start, right.end) for right in case.rights]).T
    megawatts, paid = np.array([right.megawatts for right in case.rights]), settlement.payments.sum(axis=0)
    verdict = f"El ingreso tarifario {'no ' * bool(settlement.shortfall.any())}los cubre"
    if settlement.feasibility:
        verdict += f", y {'no ' * bool(settlement.feasibility.fails.any())}caben juntos en la red"
    return Table(
        names.RIGHTS,
        f"Lo que cobra cada derecho. {verdict}",
        (
            Column("Derecho", Labels.of_ids([right.name for right in case.rights])),
            Column("Desde", Labels.of_ids(case.nodes.ids, starts)),
            Column("Hasta", Labels.of_ids(case.nodes.ids, ends)),
            Column("MW", megawatts, Format.POWER),
            Column("Pago", paid, Format.MONEY),
            Column("Pago_MWh", per_megawatt_hour(paid, megawatts * case.scenarios.hours.sum()), Format.RATE),
        ),
    )


def _coverage(case: Case, settlement: RightsSettlement) -> Table:
    paid = settlement.payments.sum(axis=1)
    return Table(
        names.RIGHTS_COVERAGE,
        "El pago a todos los derechos, junto al ingreso tarifario",
        (
            Column("Periodo", list(case.scenarios.period_names)),
            Column("Pago", paid, Format.MONEY),
            Column("Ingreso", settlement.income, Format.MONEY),
            Column("Saldo", (settlement.income - paid).round(4), Format.MONEY),
            Column("Cubierto", ["no" if lacking else "sí" for lacking in settlement.shortfall]),
        ),
    )


def _loadings(feasibility: Feasibility) -> Table:
    formats = {
        **dict.fromkeys(("Tipo", "Nombre", "Escenario"), Format.GENERAL),
        **dict.fromkeys(("Flujo", "Limite", "Margen"), Format.POWER),
        "Cabe": Format.GENERAL,
    }
    rows = [
        (
            each.kind,
            typed_identifier(each.name),
            typed_identifier(each.scenario),
            each.flow,
            each.limit,
            round(-each.excess, 6),
            "sí" if each.fits else "no",
        )
        for each in feasibility.loadings
    ]
    title = "MW que los derechos ponen en cada límite, en el escenario en que queda menos margen"
    return Table.of_rows(names.RIGHTS_NETWORK, title, formats, rows)
