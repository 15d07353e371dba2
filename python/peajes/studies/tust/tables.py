"""The study's tables."""

import numpy as np

from peajes.model.parts import Side
from peajes.results.names import STUDY_SHEETS
from peajes.results.node_names import name_column
from peajes.results.tables import Column, Format, Labels, Table
from peajes.studies.tust.system import GENERATION, OFF_PEAK, PEAK
from peajes.studies.tust.tariffs import Tariffs

SUMMARY, TARIFFS, CHARGES, LINES = STUDY_SHEETS["TUST"]
_STATES = ("regional_punta", "regional_fuera_punta", "nacional_punta", "nacional_fuera_punta")


def tariffs_table(tariffs: Tariffs) -> Table:
    system, nodes = tariffs.system, tariffs.system.case.nodes
    columns = (
        Column("Nudo", Labels.of_ids(nodes.ids)),
        name_column(nodes, np.arange(len(nodes.ids))),
        Column("Generacion", tariffs.free[GENERATION], Format.RATE),
        Column("Generacion_controlada", tariffs.paid[GENERATION], Format.RATE),
        Column("Punta", tariffs.paid[PEAK], Format.RATE),
        Column("Fuera_punta", tariffs.paid[OFF_PEAK], Format.RATE),
        Column("Submercado", Labels.of_ids(system.submarkets, nodes.zone)),
        Column("TUST_anterior", system.previous, Format.RATE),
    )
    unit = system.case.settings.in_currency("por kW-mes")
    return Table(TARIFFS, f"Tarifas de cada nudo, {unit}. Las centrales pagan Generacion_controlada", columns)


def charges_table(tariffs: Tariffs) -> Table:
    contracts, nodes = tariffs.system.contracts, tariffs.system.case.nodes
    is_plant, users = contracts.is_plant, np.arange(len(contracts.ids))
    rates = np.where(contracts.billed > 0, tariffs.paid[:, contracts.node], np.nan)
    first = np.where(is_plant, GENERATION, PEAK)
    columns = (
        Column("Usuario", Labels.of_ids(contracts.ids)),
        Column("Agente", Labels.of_ids(contracts.agents)),
        Column("Lado", Labels([side.value for side in Side], (~is_plant).astype(np.intp))),
        Column("Nudo", Labels.of_ids(nodes.ids, contracts.node)),
        name_column(nodes, contracts.node),
        Column("Cargo", tariffs.charges(tariffs.paid).sum(axis=0), Format.MONEY),
        Column("MW", contracts.megawatts[first, users], Format.POWER),
        Column("Tarifa", rates[first, users], Format.RATE),
        Column("MW_fuera_punta", np.where(is_plant, np.nan, contracts.megawatts[OFF_PEAK]), Format.POWER),
        Column("Tarifa_fuera_punta", rates[OFF_PEAK], Format.RATE),
        Column("Cargo_sin_envolvente", tariffs.charges(tariffs.free).sum(axis=0), Format.MONEY),
    )
    title = "Cargo anual de cada usuario: MW × tarifa × 12 000. Quien no tiene tarifa no paga"
    return Table(CHARGES, title, columns)


def lines_table(tariffs: Tariffs) -> Table:
    system, lines = tariffs.system, tariffs.system.case.lines
    costed = np.flatnonzero(system.costs)
    columns = (
        Column("Tramo", Labels.of_ids(lines.ids, costed)),
        Column("i", Labels.of_ids(system.case.nodes.ids, lines.start[costed])),
        Column("j", Labels.of_ids(system.case.nodes.ids, lines.end[costed])),
        Column("Coste", system.costs[costed], Format.MONEY),
        Column("FMAX", lines.limit[costed], Format.POWER),
        Column("Coste_kW_mes", system.capacity_prices[costed], Format.RATE),
        *(
            Column(f"Flujo_{name}", state.flows[costed], Format.POWER)
            for name, state in zip(_STATES, tariffs.states, strict=True)
        ),
    )
    return Table(LINES, "Los tramos con coste, escalado hasta Remuneracion_anual, y sus MW de i a j", columns)
