"""What agents pay: Resp_Peajes, the statement by line, their losses and the operator's cost."""

from collections.abc import Mapping

import numpy as np
from scipy import sparse

from peajes.engine.bills.tolls import Tolls
from peajes.model.arrays import Floats, ratio, sum_by
from peajes.model.case import Case
from peajes.model.parts import Side, stack_sides
from peajes.results import names
from peajes.results.accounts import Accounts
from peajes.results.tables import LEAST_AMOUNT, Column, Format, Labels, Table


def tolls_table(case: Case, tolls: Tolls) -> Table:
    methods, every = list(tolls.by_method), tolls.by_method.values()
    accounts = Accounts.with_any(case, tolls.energy, *(bills.charges for bills in every))
    # Each is [method, account, period].
    charges = np.array([accounts.gather(bills.charges).T for bills in every])
    socialised = np.array([accounts.gather(bills.socialised).T for bills in every])
    energy = np.broadcast_to(accounts.gather(tolls.energy).T, charges.shape)
    method, account, period = np.indices(charges.shape).reshape(3, -1)
    rows = accounts.select(account)
    return Table(
        names.TOLLS,
        "Peajes por agente, periodo y método. Cada método reparte el cargo completo: "
        "filtre por Metodo antes de sumar",
        (
            Column("Agente", rows.agents()),
            Column("Lado", rows.sides()),
            Column("Periodo", Labels(case.scenarios.period_names, period)),
            Column("Metodo", Labels(methods, method)),
            Column("Cargo", charges.ravel(), Format.MONEY),
            Column("Cuota", ratio(charges, tolls.line_charges.sum(axis=1)).ravel(), Format.SHARE),
            Column("MWh", energy.ravel(), Format.WHOLE),
            Column("Cargo_MWh", per_megawatt_hour(charges, energy).ravel(), Format.RATE),
            Column("Socializado", socialised.ravel(), Format.MONEY),
        ),
    )


def per_megawatt_hour(charges: Floats, energy: Floats) -> Floats:
    return np.where(energy > 0, ratio(charges, energy), np.nan)


def statement_table(case: Case, tolls: Tolls) -> Table | None:
    """Each agent's yearly bill, line by line from the dearest. None if the method does not share by line."""
    users, by_line, off_line = case.users, tolls.bills.by_line(), tolls.bills.off_line()
    if by_line is None:
        return None
    # Each cause that names no line takes a row after the lines.
    by_cause = sum_by(
        np.array([amounts.sum(axis=1) for _, amounts in off_line]), users.agent, len(users.agents)
    )
    parts = []
    for side, lines in enumerate(by_line):
        found = sparse.vstack([lines, sparse.csr_array(by_cause[:, side])], format="coo")
        parts.append((np.full(found.nnz, side), found.col, found.row, found.data))
    side_of, agent, line, charge = map(np.concatenate, zip(*parts, strict=True))
    order = np.lexsort((line, -charge.round(2), agent, side_of))
    # Rows that rounding alone decides would come and go between machines.
    order = order[np.abs(charge[order]) >= LEAST_AMOUNT]
    rows, line, charge = Accounts(case, side_of[order], agent[order]), line[order], charge[order]
    line_charge = np.concatenate([tolls.line_charges.sum(axis=0), np.full(len(off_line), np.nan)])
    labels = (*case.lines.ids, *(f"({cause.heading.lower()})" for cause, _ in off_line))
    return Table(
        names.STATEMENT,
        f"De qué tramos se compone el peaje {case.scenarios.of_span} de cada agente ({tolls.chosen})",
        (
            Column("Agente", rows.agents()),
            Column("Lado", rows.sides()),
            Column("Tramo", Labels.of_ids(labels, line)),
            Column("Cargo", charge, Format.MONEY),
            Column("Cuota_del_tramo", ratio(charge, line_charge[line]), Format.SHARE),
        ),
    )


def losses_table(case: Case, losses: Mapping[Side, Floats]) -> Table:
    title = "Pérdidas por agente. Cada lado explica todas las pérdidas: filtre por Lado antes de sumar"
    return Table(names.LOSSES, title, _by_account(case, losses, "MWh", Format.POWER))


def operator_table(case: Case, charges: Mapping[Side, Floats]) -> Table:
    title = "Coste del operador del sistema, que se paga aparte del peaje: la mitad cada lado, por energía"
    return Table(names.OPERATOR, title, _by_account(case, charges, "Cargo", Format.MONEY))


def _by_account(
    case: Case, amounts: Mapping[Side, Floats], header: str, format: Format
) -> tuple[Column, ...]:
    accounts = Accounts.with_any(case, by_side := stack_sides(amounts))
    gathered = accounts.gather(by_side).T
    account, period = np.indices(gathered.shape).reshape(2, -1)
    rows = accounts.select(account)
    return (
        Column("Agente", rows.agents()),
        Column("Lado", rows.sides()),
        Column("Periodo", Labels(case.scenarios.period_names, period)),
        Column(header, gathered.ravel(), format),
    )
