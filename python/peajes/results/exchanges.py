"""Between agents: who pays whom (Resp_Pagos), and who supplies whom (Resp_Suministro)."""

import numpy as np

from peajes.engine.bills.tolls import Tolls
from peajes.engine.tracing.supply import supply
from peajes.engine.workers import Workers
from peajes.model.arrays import ratio, sum_by
from peajes.model.case import Case
from peajes.model.parts import Side
from peajes.model.states import States
from peajes.results import names
from peajes.results.tables import LEAST_AMOUNT, Column, Format, Labels, Table

UNTRACED = "(sin origen)"
# Rows that rounding alone decides would come and go between machines.
_LEAST_MWH = 1e-6


def payments_table(case: Case, tolls: Tolls) -> Table | None:
    if (payees := tolls.bills.payees) is None:
        return None
    paid = tolls.bills.by_owner().transpose(1, 2, 0)
    agent, owner, period = rows = np.nonzero(np.abs(paid) >= LEAST_AMOUNT)
    return Table(
        names.PAYMENTS,
        f"Lo que cada agente paga a cada propietario ({tolls.chosen})",
        (
            Column("Agente", Labels.of_ids(case.users.agents, agent)),
            Column("Propietario", Labels.of_ids(payees.names, owner)),
            Column("Periodo", Labels(case.scenarios.period_names, period)),
            Column("Importe", paid[rows], Format.MONEY),
        ),
    )


def supply_table(case: Case, states: States, workers: Workers) -> Table:
    """By consumer, from its largest supplier. Flows that do not balance leave energy with no origin."""
    agents, hours = case.users.agents, case.scenarios.total_hours
    supplied = supply(case, states, workers).tocoo()
    by_user = sum(hours[part] @ states.side_power(Side.DEMAND, part) for part in states.batches())
    consumed = sum_by(np.asarray(by_user), case.users.agent, len(agents))
    untraced = consumed - sum_by(supplied.data, supplied.row, len(agents))
    lacking = np.flatnonzero(untraced > 1e-9 * consumed)
    consumer = np.concatenate([supplied.row, lacking])
    generator = np.concatenate([supplied.col, np.full(len(lacking), len(agents))])
    energy = np.concatenate([supplied.data, untraced[lacking]])
    order = np.lexsort((generator, -energy.round(3), consumer))
    order = order[energy[order] >= _LEAST_MWH]
    return Table(
        names.SUPPLY,
        "De qué agente viene la energía de cada consumidor, según los flujos y no según los contratos",
        (
            Column("Generador", Labels.of_ids((*agents, UNTRACED), generator[order])),
            Column("Consumidor", Labels.of_ids(agents, consumer[order])),
            Column("MWh", energy[order], Format.WHOLE),
            Column("Cuota_del_consumo", ratio(energy, consumed[consumer])[order], Format.SHARE),
        ),
    )
