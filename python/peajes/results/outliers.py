"""Resp_Atipicos."""

import numpy as np

from peajes.engine.review.findings import NOTICEABLE_PART
from peajes.engine.review.outliers import TIMES_THE_MEAN, Outliers
from peajes.model.arrays import NO_LINE
from peajes.model.case import Case
from peajes.model.parts import Side
from peajes.model.text import percent, typed_identifier
from peajes.results import names
from peajes.results.charges import per_megawatt_hour
from peajes.results.node_names import name_column
from peajes.results.tables import Column, Format, Labels, Table


def outliers_table(case: Case, found: Outliers) -> Table:
    users, has_line = case.users, found.line != NO_LINE
    rule = (
        f"más de {TIMES_THE_MEAN} veces la media de su lado por MWh, con un exceso de más del "
        f"{percent(NOTICEABLE_PART)} de los cargos"
    )
    rule += ". El tramo se estima con una muestra de los escenarios" * found.trials.is_sampled
    lines = [None if line == NO_LINE else typed_identifier(case.lines.ids[line]) for line in found.line]
    return Table(
        names.OUTLIERS,
        f"Usuarios que pagan {rule}" if len(found.user) else f"Ningún usuario paga {rule}",
        (
            Column("Usuario", Labels.of_ids([users.ids[user] for user in found.user])),
            Column("Agente", Labels.of_ids(users.agents, users.agent[found.user])),
            Column("Lado", Labels([side.value for side in Side], found.side)),
            Column("Cargo", found.charge, Format.MONEY),
            Column("Cargo_MWh", per_megawatt_hour(found.charge, found.energy), Format.RATE),
            Column("Veces_la_media", found.times_the_mean, Format.RATE),
            Column("Tramo", lines),
            Column("Cargo_por_el_tramo", np.where(has_line, found.for_line, np.nan), Format.MONEY),
            Column("Exceso", found.excess, Format.MONEY),
            Column("Nudo", Labels.of_ids(case.nodes.ids, users.node[found.user])),
            name_column(case.nodes, users.node[found.user]),
            Column("Por_ser_pagador", ["si" if settled else "no" for settled in found.is_settled]),
        ),
    )
