"""The fictitious generators by which a PyPSA network leaves demand unserved."""

import numpy as np

from peajes.importers.formats.pypsa.components import Components, varies
from peajes.importers.formats.pypsa.grid import Grid
from peajes.importers.grid.elements import Unit
from peajes.model.text import figure, fold

# PyPSA's own have the carrier «load», and a name that ends in «load shedding».
_CARRIERS = ("load", "loadshedding", "shedding", "voll", "unserved", "unservedenergy")
_NEGLIGIBLE_MW = 1e-6


def shedding_rows(parts: Components) -> set[int]:
    """A generator with a negative sign or output is a consumer, whatever it is called."""
    sheds = (parts.numbers("sign", 1) > 0) & (parts.series("p_min_pu", 0) >= 0).all(axis=0)
    return {
        row
        for row, (item, carrier) in enumerate(zip(parts.items, parts.texts("carrier"), strict=True))
        if sheds[row]
        and (
            fold(carrier).replace("-", "") in _CARRIERS or "loadshedding" in fold(item.name).replace("-", "")
        )
    }


def price_unserved(grid: Grid, rows: set[int]) -> None:
    """In a network to dispatch, CENS does the work of these generators."""
    parts, system = grid.of("generators"), grid.system
    if not (running := [row for row in sorted(rows) if parts.active[row]]):
        return
    costs = (parts.finite("marginal_cost") / parts.numbers("sign", 1))[:, running]
    if costs.max() > 0:
        system.parameters["CENS"] = float(costs.max())
    tell = system.findings.warn_of if varies(costs.ravel()) or costs.max() <= 0 else system.findings.note_of
    for row, cost in zip(running, costs.max(axis=0).tolist(), strict=True):
        tell(
            parts.items[row],
            "generadores ficticios de deslastre, que se omiten",
            "Lo que falte queda sin servir en cualquier nudo, a CENS, que es el mayor de sus costes.",
            size=f"{figure(cost)} por MWh",
        )


def leave_unserved(grid: Grid, units: list[Unit]) -> None:
    """In a solved network, take what these units give off the consumption of their buses."""
    system, operation = grid.system, grid.operation
    hours = np.array([row["Horas"] for row in operation.scenarios], dtype=float)
    for unit in units:
        shed = operation.outputs.pop(unit.name)
        demands = {
            load.name: operation.demands.get(load.name, np.full(len(shed), load.demand))
            for load in system.loads
            if load.bus == unit.bus
        }
        taken = np.maximum(np.array([np.zeros(len(shed)), *demands.values()]), 0).sum(axis=0)
        unserved = np.clip(shed, 0, taken)
        if unserved.max() > _NEGLIGIBLE_MW:
            served = 1 - unserved / np.maximum(taken, _NEGLIGIBLE_MW)
            operation.demands |= {
                name: np.where(demand > 0, demand * served, demand) for name, demand in demands.items()
            }
            system.findings.warn_of(
                unit,
                "demanda no servida, que en PyPSA cubren generadores ficticios de deslastre",
                "Se omiten, y Demandas lleva solo lo servido. Los precios de esas horas son los del "
                "deslastre.",
                size=f"hasta {figure(unserved.max())} MW, y {figure(unserved @ hours, 0)} MWh",
            )
        if (beyond := np.abs(shed - unserved).max()) > _NEGLIGIBLE_MW:
            operation.outputs[unit.name] = shed - unserved
            system.findings.warn_of(
                unit,
                "generadores ficticios de deslastre que dan más que la demanda de su nudo",
                "Quedan en Grupos con ese exceso, y pagan peaje por él. Limite su p_nom y resuelva de nuevo.",
                size=float(beyond),
            )
        else:
            system.units.remove(unit)
            system.findings.note_of(unit, "generadores ficticios de deslastre, que se omiten")
