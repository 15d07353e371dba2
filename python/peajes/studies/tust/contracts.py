"""Reading who contracts what: the plants of Grupos, and the consumers of Nudos and Cargas."""

import numpy as np

from peajes.engine.tolls.data_checks import need_column
from peajes.model.arrays import Floats, Indices
from peajes.model.case import Case
from peajes.model.notices import Subject
from peajes.model.text import listing, named
from peajes.studies.tust.system import GENERATION, PEAK, WHO, Contracts
from peajes.workbook.reading.inputs import Inputs
from peajes.workbook.schema import sheets
from peajes.workbook.schema.sheets.columns import OFF_PEAK, PAYS_TUST


def read_contracts(inputs: Inputs, case: Case) -> Contracts:
    units, notices = case.units, inputs.notices
    count = len(units.ids) - units.own_count
    capacity = units.maximum.base[:count]
    need_column("Grupos", units.ids, np.isnan(capacity), "GMAX", WHO, notices)
    for unit in np.flatnonzero((capacity < 0) | (capacity > 1e12)).tolist():
        notices.error(units.subject(unit, "GMAX"), f"{WHO} necesita aquí la potencia contratada. Escríbala.")
    ids, agents, nodes, demand = _consumers(inputs, case)
    node = np.concatenate([units.node[:count], nodes])
    megawatts = np.zeros((3, len(node)))
    megawatts[GENERATION, :count], megawatts[PEAK:, count:] = capacity, demand
    if (outside := case.is_external[node] & megawatts.any(axis=0)).any():
        notices.warn(
            Subject("Zonas", None, "Externa"),
            f"la TUST no tiene intercambios, así que los usuarios de las zonas externas ({outside.sum()}) no "
            "se despachan ni pagan.",
        )
        megawatts[:, outside] = 0
    pays = np.array([*inputs.column(sheets.UNITS, PAYS_TUST.name, count), *[True] * len(ids)], dtype=bool)
    is_plant = np.arange(len(node)) < count
    contracts = Contracts(
        units.ids[:count] + ids, units.agents[:count] + agents, node, is_plant, megawatts, pays
    )
    lacking = (
        (Subject("Grupos"), "ningún grupo paga. Escriba su potencia contratada en GMAX, y revise Paga_TUST."),
        (Subject("Nudos"), "no hay demanda en punta. Escríbala en la columna Demanda de Nudos o de Cargas."),
        (Subject("Nudos"), f"no hay demanda fuera de punta. Escríbala en la columna {OFF_PEAK.name}."),
    )
    for tariff in np.flatnonzero(~contracts.billed.any(axis=1))[:1].tolist():
        notices.error(*lacking[tariff])
    return contracts


def _consumers(inputs: Inputs, case: Case) -> tuple[tuple[str, ...], tuple[str, ...], Indices, Floats]:
    """Their names, agents, nodes and [peak or off peak, consumer] MW. Some only contract off peak."""
    nodes, loads, own = case.nodes, case.loads, case.loads.own_count
    off_peak, of_rows = (
        np.array(inputs.column(spec, OFF_PEAK.name, count), dtype=np.float64)
        for spec, count in ((sheets.NODES, len(nodes.ids)), (sheets.LOADS, len(loads.ids) - own))
    )
    others = np.setdiff1d(np.flatnonzero(np.nan_to_num(off_peak)), loads.node[:own])
    typed_agents = inputs.column(sheets.NODES, "Agente", len(nodes.ids))
    ids = (*loads.ids, *(nodes.ids[node] for node in others))
    agents = (*loads.agents, *(typed_agents[node] or nodes.ids[node] for node in others))
    peak = np.concatenate([loads.demand.base, np.zeros(len(others))])
    off_peak = np.concatenate([off_peak[loads.node[:own]], of_rows, off_peak[others]])

    def subject(consumer: int, column: str) -> Subject:
        return Subject("Cargas" if own <= consumer < len(loads.ids) else "Nudos", ids[consumer], column, True)

    if blank := np.flatnonzero(np.isnan(off_peak) & (peak != 0)).tolist():
        inputs.notices.warn(
            subject(blank[0], OFF_PEAK.name),
            f"falta {OFF_PEAK.name} "
            f"{named('del consumidor', 'de los consumidores', [ids[at] for at in blank], 8)}, y se toma la "
            "misma potencia que en punta. Escríbala, con 0 si no contrata nada.",
        )
    demand = np.array([peak, np.where(np.isnan(off_peak), peak, off_peak)])
    if negative := np.flatnonzero((demand < 0).any(axis=0)).tolist():
        inputs.notices.warn(
            subject(negative[0], "Demanda" if peak[negative[0]] < 0 else OFF_PEAK.name),
            f"la demanda negativa de {listing([ids[at] for at in negative], 8)} se inyecta en la red, y no "
            "paga. Si es una central, escríbala en Grupos.",
        )
    return ids, agents, np.concatenate([loads.node, others]), demand
