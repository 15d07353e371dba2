"""What lines and their owners earn: Resp_Anualidades and Resp_Propietarios."""

import numpy as np

from peajes.arrays import ratio, sum_by
from peajes.case import Case
from peajes.report import names
from peajes.report.layout import Column, Format, Labels, Table
from peajes.tolls.billing import socialised_by_line
from peajes.tolls.settlement import Tolls

_NO_OWNER = "(sin propietario)"


def annuities_table(case: Case, tolls: Tolls) -> Table:
    lines, annuities = case.lines, tolls.annuities
    owed = tolls.owed.sum() * ratio(annuities.spread, float(annuities.spread.sum()))
    charge = tolls.line_charges.sum(axis=0)
    socialised = socialised_by_line(tolls.allocations[tolls.chosen], len(charge))
    return Table(
        names.LINE_COSTS,
        "Anualidad de cada tramo y cómo se cubre. "
        "El ingreso tarifario se descuenta a prorrata de la anualidad",
        (
            Column("Tramo", Labels.of_ids(lines.ids)),
            Column("i", Labels.of_ids(case.nodes.ids, lines.start)),
            Column("j", Labels.of_ids(case.nodes.ids, lines.end)),
            Column("Anualidad", annuities.lines, Format.MONEY),
            Column("Subestaciones", annuities.spread - annuities.lines, Format.MONEY),
            Column("Adeudado", owed, Format.MONEY),
            Column("Ingreso_descontado", owed - charge, Format.MONEY),
            Column("Cargo", charge, Format.MONEY),
            Column("Socializado", socialised, Format.MONEY),
        ),
    )


def owners_table(case: Case, tolls: Tolls) -> Table | None:
    typed = case.lines.assets.owners + case.substations.owners
    if not any(typed):
        return None
    owners = {name: index for index, name in enumerate(dict.fromkeys(name or _NO_OWNER for name in typed))}
    owner = np.array([owners[name or _NO_OWNER] for name in typed])
    yearly = sum_by(np.concatenate([tolls.annuities.lines, tolls.annuities.substations]), owner, len(owners))
    share, charged = ratio(yearly, float(yearly.sum())), tolls.line_charges.sum()
    return Table(
        names.OWNERS,
        "Remuneración de cada propietario, y de dónde sale",
        (
            Column("Propietario", Labels.of_ids(list(owners))),
            Column("Remuneracion", share * tolls.owed.sum(), Format.MONEY),
            Column("De_ingreso_tarifario", share * (tolls.owed.sum() - charged), Format.MONEY),
            Column("De_peajes", share * charged, Format.MONEY),
            Column("Cuota", share, Format.SHARE),
        ),
    )
