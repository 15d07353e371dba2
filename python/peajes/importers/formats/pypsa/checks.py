"""Whether the results that a PyPSA network holds are those of the network as it stands."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from peajes.importers.formats.pypsa.components import Components
from peajes.importers.formats.pypsa.grid import Grid
from peajes.importers.grid.elements import Branch
from peajes.importers.solved.checks import differs, series_flows, warn_of_no_prices, written_pair
from peajes.model.arrays import Floats, rotation
from peajes.model.graphs import components
from peajes.model.notices import InputError
from peajes.model.text import figure, quoted

# A bus may be off balance by these MW, and by this part of the snapshot's generation.
_TOLERANCE_MW, _TOLERANCE = 0.01, 1e-4
# Any of these can hold a generator between its limits at a price that is not its cost.
_BINDINGS = ("ramp_limit_up", "ramp_limit_down", "e_sum_min", "e_sum_max", "p_set")


def require_balance(grid: Grid) -> None:
    """The demands are the network's own, so this finds those changed since, and snapshots left unsolved."""
    system, operation, position = grid.system, grid.operation, grid.system.positions
    excess = np.zeros((len(position), len(operation.scenarios)))
    for unit in system.units:
        excess[position[unit.bus]] += operation.outputs[unit.name]
    generation = np.maximum(excess, 0).sum(axis=0)
    for load in system.loads:
        excess[position[load.bus]] -= operation.demands.get(load.name, load.demand)
    for branch in system.branches:
        if branch.in_service:
            excess[[position[branch.start], position[branch.end]]] -= operation.entering[branch.name].real
    beyond = np.abs(excess) - _TOLERANCE_MW - _TOLERANCE * generation
    if beyond.max() > 0:
        bus, snapshot = np.unravel_index(beyond.argmax(), beyond.shape)
        left = float(excess[bus, snapshot])
        raise InputError.at(
            system.place,
            f"los resultados no corresponden a la red: en la instantánea "
            f"{quoted(operation.names[snapshot])}, al nudo {quoted(list(position)[bus])} le "
            f"{'sobran' if left > 0 else 'faltan'} {figure(abs(left))} MW. "
            "Resuélvala de nuevo, con todas sus instantáneas.",
        )


def check_flows(grid: Grid, ac_branches: dict[str, list[Branch]]) -> None:
    """Flows that balance may still be those of other impedances, or lack a line that is in service now."""
    branches = [branch for listed in ac_branches.values() for branch in listed]
    if not (rows := [row for row, branch in enumerate(branches) if branch.in_service and branch.reactance]):
        return
    branches = [branches[row] for row in rows]
    entering = np.stack([grid.operation.entering[branch.name] for branch in branches], axis=-1)
    flows = (entering[0] - entering[1]).real / 2
    shifts = np.hstack([grid.of(kind).series("phase_shift", 0) for kind in ac_branches])[:, rows]
    if entering.imag.any():
        expected = _at_voltages(grid, ac_branches, rows, branches, shifts)
    else:
        expected = _linear_flows(grid, branches, flows, shifts)
    for column in np.flatnonzero(differs(flows, expected).any(axis=0)).tolist():
        worst = np.abs(flows - expected)[:, column].argmax()
        grid.system.findings.warn_of(
            branches[column],
            "tramos cuyo flujo no es el que corresponde a la red",
            "Los resultados parecen antiguos, y se toman tal cual: resuelva la red de nuevo. También ocurre "
            "con el óptimo de PyPSA 1.2, que no aplica los desfases ni quita las líneas inactivas.",
            size=written_pair(flows[worst, column], expected[worst, column]),
        )


def _linear_flows(grid: Grid, branches: list[Branch], flows: Floats, shifts: Floats) -> Floats:
    """[snapshot, branch]: how the reactances would share the power that these flows move."""
    position = grid.system.positions
    start, end = (np.array([position[getattr(line, side)] for line in branches]) for side in ("start", "end"))
    susceptance = grid.system.base_power / np.array([branch.reactance for branch in branches])
    ends = np.tile(np.arange(len(branches)), 2), np.concatenate([start, end])
    incidence = sparse.csc_array(
        (np.repeat([1.0, -1.0], len(branches)), ends), (len(branches), len(position))
    )
    free = np.setdiff1d(
        np.arange(len(position)), np.unique(components(start, end, len(position)), return_index=True)[1]
    )
    pushed = susceptance * np.radians(shifts)
    incidence = incidence[:, free]
    try:
        factors = splu(sparse.csc_array(incidence.T @ (incidence * susceptance[:, None])))
    except RuntimeError:  # negative reactances that cancel out leave the flows free
        return flows
    return np.asarray((incidence @ factors.solve(incidence.T @ (flows + pushed).T)).T * susceptance - pushed)


def _at_voltages(
    grid: Grid, ac_branches: dict[str, list[Branch]], rows: list[int], branches: list[Branch], shifts: Floats
) -> Floats:
    buses, position = grid.of("buses"), {item.name: row for row, item in enumerate(grid.of("buses").items)}
    voltage = buses.series("v_mag_pu", 1) * rotation(buses.result("v_ang"))
    parts = [Components(grid.with_impedances, kind, "") for kind in ac_branches]
    tap, side, resistance, reactance = (
        np.concatenate([each.numbers(name, absent) for each in parts])[rows]
        for name, absent in (("tap_ratio", 1), ("tap_side", 0), ("r_pu", 0), ("x_pu", 0))
    )
    tap = np.where(tap > 0, tap, 1)
    at_start = voltage[:, [position[branch.start] for branch in branches]] / np.where(side, 1, tap)
    at_end = voltage[:, [position[branch.end] for branch in branches]] / np.where(side, tap, 1)
    return series_flows(at_start / rotation(np.radians(shifts)), at_end, resistance + 1j * reactance)


def add_prices(grid: Grid) -> None:
    """PyPSA leaves its prices at 0 where the solver gives none, and a power flow keeps an optimum's."""
    buses, generators, system = grid.of("buses"), grid.of("generators"), grid.system
    prices = buses.series("marginal_price", 0)
    kept = [row for row, bus in enumerate(buses.items) if bus.name in system.buses]
    if not np.isfinite(prices[:, kept]).all():
        warn_of_no_prices(system, "a PyPSA le faltan algunos precios de nudo, y no se toma ninguno")
    elif prices[:, kept].any():
        grid.operation.prices = {buses.items[row].name: prices[:, row] for row in kept}
        _check_marginal_costs(grid, generators)
    elif grid.network.is_solved:
        is_integer = any(grid.of(kind).numbers("committable", 0).any() for kind in ("generators", "links"))
        cause = ", como ocurre con los generadores «committable»" if is_integer else ""
        warn_of_no_prices(system, f"PyPSA no dejó precios de nudo, o los dejó todos en 0{cause}")


def _check_marginal_costs(grid: Grid, parts: Components) -> None:
    """In an optimum, a generator that is free to move either way has the price of its bus as its cost."""
    if grid.of("global_constraints").items:
        return
    outputs, nominal = parts.result("p"), parts.nominal(True)
    with np.errstate(invalid="ignore", divide="ignore"):
        room = np.fmin(
            outputs - parts.series("p_min_pu", 0) * nominal, parts.series("p_max_pu", 1) * nominal - outputs
        )
        costs = parts.series("marginal_cost", 0) + 2 * parts.series("marginal_cost_quadratic", 0) * outputs
        costs /= parts.numbers("sign", 1)
    is_free = (room > _TOLERANCE_MW) & parts.active & (parts.numbers("committable", 0) == 0)
    for attribute in _BINDINGS:
        is_free &= ~np.isfinite(parts.series(attribute)).any(axis=0)
    is_free &= np.array([row["Horas"] != 0 for row in grid.operation.scenarios])[:, None]
    for row, bus in enumerate(parts.texts("bus")):
        prices = grid.operation.prices.get(bus, costs[:, row])
        if (wrong := np.flatnonzero(is_free[:, row] & differs(prices, costs[:, row]))).size:
            grid.system.findings.warn_of(
                parts.items[row],
                "generadores marginales cuyo coste no es el precio de su nudo",
                "Salvo que el modelo tenga restricciones propias, los precios son de otra solución. Se "
                "toman tal cual: resuelva la red de nuevo, o borre Precios_nudo.",
                size=f"{figure(costs[wrong[0], row])} frente a {figure(prices[wrong[0]])}",
            )
