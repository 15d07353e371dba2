"""What agents pay: Resp_Peajes, the statement by line, their losses and the operator's cost."""

from collections.abc import Mapping
from functools import partial

import numpy as np
from scipy import sparse

from peajes.engine.settlement import Tolls
from peajes.model.arrays import Floats, ratio, sum_by
from peajes.model.case import Case
from peajes.model.parts import Side
from peajes.results import names
from peajes.results.accounts import Accounts
from peajes.results.tables import LEAST_AMOUNT, Column, Format, Labels, Table

SOCIALISED_ROW, PLANNED_ROW = "(socializado)", "(tramos planificados)"


def tolls_table(case: Case, tolls: Tolls) -> Table:
    methods = list(tolls.allocations)
    accounts = Accounts.with_any(
        case, tolls.energy.__getitem__, *(partial(tolls.charges, method) for method in methods)
    )
    # Each is [method, account, period].
    charges = np.array([accounts.gather(partial(tolls.charges, method)).T for method in methods])
    socialised = np.array([accounts.gather(partial(tolls.socialised, method)).T for method in methods])
    energy = np.broadcast_to(accounts.gather(tolls.energy.__getitem__).T, charges.shape)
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
    users, line_count = case.users, len(case.lines.ids)
    parts = []
    for number, side in enumerate(Side):
        found = tolls.allocations[tolls.chosen][side]
        if found.by_line is None:
            return None
        members = sparse.csr_array(
            (np.ones(len(users.ids)), (np.arange(len(users.ids)), users.agent)),
            shape=(len(users.ids), len(users.agents)),
        )
        alone = sparse.diags_array(tolls.line_charges.sum(axis=0)) @ tolls.payers.shares[side] @ members
        used = (found.by_line + alone).tocoo()
        parts.append((np.full(used.nnz, number), used.col, used.row, used.data))
        unused = [found.socialised, tolls.planned] if side is Side.DEMAND else [found.socialised]
        for row, by_user in enumerate(unused, line_count):
            amounts = sum_by(by_user.sum(axis=0), users.agent, len(users.agents))
            parts.append(
                (np.full(len(amounts), number), np.arange(len(amounts)), np.full(len(amounts), row), amounts)
            )
    side_of, agent, line, charge = map(np.concatenate, zip(*parts, strict=True))
    order = np.lexsort((line, -charge.round(2), agent, side_of))
    # Rows that rounding alone decides would come and go between machines.
    order = order[np.abs(charge[order]) >= LEAST_AMOUNT]
    rows, line, charge = Accounts(case, side_of[order], agent[order]), line[order], charge[order]
    line_charge = np.concatenate([tolls.line_charges.sum(axis=0), [np.nan, np.nan]])
    return Table(
        names.STATEMENT,
        f"De qué tramos se compone el peaje anual de cada agente ({tolls.chosen})",
        (
            Column("Agente", rows.agents()),
            Column("Lado", rows.sides()),
            Column("Tramo", Labels.of_ids((*case.lines.ids, SOCIALISED_ROW, PLANNED_ROW), line)),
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
    accounts = Accounts.with_any(case, amounts.__getitem__)
    gathered = accounts.gather(amounts.__getitem__).T
    account, period = np.indices(gathered.shape).reshape(2, -1)
    rows = accounts.select(account)
    return (
        Column("Agente", rows.agents()),
        Column("Lado", rows.sides()),
        Column("Periodo", Labels(case.scenarios.period_names, period)),
        Column(header, gathered.ravel(), format),
    )
