"""Resp_Transacciones and Resp_Pancaking."""

import numpy as np

from peajes.case import Case
from peajes.cells import identifier_cell
from peajes.report import names
from peajes.report.charges import per_megawatt_hour
from peajes.report.layout import Column, Format, Labels, Table
from peajes.transactions.pricing import TransactionPrices


def transaction_tables(case: Case, prices: TransactionPrices) -> list[Table]:
    ids = [transaction.name for transaction in case.transactions]
    starts, ends = np.array([(transaction.start, transaction.end) for transaction in case.transactions]).T
    megawatts = np.array([transaction.megawatts for transaction in case.transactions])
    energy = megawatts * case.scenarios.hours.sum()
    charges = np.column_stack(list(prices.charges.values()))
    row, rule = np.indices(charges.shape).reshape(2, -1)
    priced = Table(
        names.TRANSACTIONS,
        "Peaje de cada transacción con cada regla, sobre las anualidades. "
        "Las reglas son alternativas: no se suman",
        (
            Column("Transaccion", Labels.of_ids(ids, row)),
            Column("Desde", Labels.of_ids(case.nodes.ids, starts[row])),
            Column("Hasta", Labels.of_ids(case.nodes.ids, ends[row])),
            Column("MW", megawatts[row], Format.POWER),
            Column("Metodo", Labels(list(prices.charges), rule)),
            Column("Cargo", charges.ravel(), Format.MONEY),
            Column("Cargo_MWh", per_megawatt_hour(charges.ravel(), energy[row]), Format.RATE),
        ),
    )
    layers = [layer for found in prices.layers for layer in found]
    if not layers:
        return [priced]
    row = np.repeat(np.arange(len(ids)), [len(found) for found in prices.layers])
    amounts = np.array([layer.charge for layer in layers])
    layered = Table(
        names.PANCAKING,
        "Lo que cada transacción paga a cada zona e interconexión que cruza",
        (
            Column("Transaccion", Labels.of_ids(ids, row)),
            Column("Tipo", ["interconexión" if layer.is_tie else "zona" for layer in layers]),
            Column("Nombre", [identifier_cell(layer.name) for layer in layers]),
            Column("Entra", [identifier_cell(layer.entry) for layer in layers]),
            Column("Sale", [identifier_cell(layer.exit) for layer in layers]),
            Column("Metodo", [layer.method for layer in layers]),
            Column("Cargo", amounts, Format.MONEY),
            Column("Cargo_MWh", per_megawatt_hour(amounts, energy[row]), Format.RATE),
        ),
    )
    return [priced, layered]
