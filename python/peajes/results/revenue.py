"""What lines and their owners earn: Resp_Anualidades and Resp_Propietarios."""

import numpy as np

from peajes.engine.bills.tolls import Tolls
from peajes.engine.tolls.ownership import NO_OWNER, Ownership
from peajes.model.arrays import ratio
from peajes.model.case import Case
from peajes.model.options import IncomeSharing
from peajes.model.text import typed_identifier
from peajes.results import names
from peajes.results.node_names import name_columns
from peajes.results.tables import Column, Format, Labels, Table


def annuities_table(case: Case, tolls: Tolls) -> Table:
    lines, annuities = case.lines, tolls.annuities
    owed, charge = tolls.owed.sum(axis=0), tolls.line_charges.sum(axis=0)
    socialised = tolls.bills.socialised_by_line
    rule = (
        "Cada tramo descuenta su ingreso tarifario"
        if case.settings.income_sharing is IncomeSharing.BY_LINE
        else "El ingreso tarifario se descuenta a prorrata de la anualidad"
    )
    return Table(
        names.LINE_COSTS,
        f"Anualidad de cada tramo y cómo se cubre. {rule}",
        (
            Column("Tramo", Labels.of_ids(lines.ids)),
            Column("i", Labels.of_ids(case.nodes.ids, lines.start)),
            Column("j", Labels.of_ids(case.nodes.ids, lines.end)),
            Column("Anualidad", annuities.lines, Format.MONEY),
            Column("Subestaciones", annuities.spread(case) - annuities.lines, Format.MONEY),
            Column("Adeudado", owed, Format.MONEY),
            Column("Ingreso_descontado", owed - charge, Format.MONEY),
            Column("Cargo", charge, Format.MONEY),
            Column("Socializado", socialised, Format.MONEY),
            Column("Ingreso_propio", tolls.income.by_line.sum(axis=0), Format.MONEY),
            Column("Incentivo", annuities.incentives, Format.MONEY),
            Column("Penalizacion", lines.penalty, Format.MONEY),
            Column("Pagador", [typed_identifier(payer) if payer else None for payer in lines.payers]),
            Column("Parte_del_año", lines.existence.sum(axis=1) * case.scenarios.period_share, Format.SHARE),
            *name_columns(case.nodes, {"Nombre_i": lines.start, "Nombre_j": lines.end}),
        ),
    )


def owners_table(case: Case, tolls: Tolls) -> Table | None:
    ownership = Ownership.of(case, tolls.annuities)
    if ownership.names == (NO_OWNER,):
        return None
    owed, charged = np.zeros((2, len(ownership.names)))
    for period, (due, charges) in enumerate(zip(tolls.owed, tolls.line_charges, strict=True)):
        shares = ownership.shares(period)
        owed += due @ shares
        charged += charges @ shares
    return Table(
        names.OWNERS,
        "Remuneración de cada propietario, y de dónde sale",
        (
            Column("Propietario", Labels.of_ids(ownership.names)),
            Column("Remuneracion", owed, Format.MONEY),
            Column("De_ingreso_tarifario", owed - charged, Format.MONEY),
            Column("De_peajes", charged, Format.MONEY),
            Column("Cuota", ratio(owed, float(owed.sum())), Format.SHARE),
        ),
    )
