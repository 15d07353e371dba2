"""Operating states from metered injections, by a DC power flow."""

from dataclasses import replace

import numpy as np

from peajes.engine.dispatch.findings import (
    island_name,
    warn_of_interfaces,
    warn_of_islands,
    warn_of_outage_islands,
    warn_of_overloads,
)
from peajes.engine.dispatch.given import refuse_absent_activity
from peajes.model.arrays import Floats, Indices, mask_of, ratio, scenario_batches, sum_by
from peajes.model.case import Case
from peajes.model.missing_readings import warn_of_missing_generation
from peajes.model.network import Network
from peajes.model.notices import Notices, Subject
from peajes.model.states import States, UserLocations, without_noise
from peajes.model.stored import by_batches, new_array, put_rows
from peajes.model.text import figure, percent

_MOST_ROUNDS, _SETTLED = 200, 1e-10
_NOTICEABLE_MW = 1e-3


def metered_states(case: Case, notices: Notices) -> States:
    count, lines = len(case.scenarios.ids), len(case.lines.ids)
    _check_meters(case, notices)
    power = by_batches(count, len(case.users.ids), lambda part: without_noise(case.typed_power(part)))
    flows, rest = new_array(count, lines), np.zeros(count)
    states = States(flows, power, None, np.full(count, np.nan), np.zeros(count))
    refuse_absent_activity(case, states, notices)
    notices.raise_errors()
    warn_of_islands(case, case.network, notices)
    warn_of_outage_islands(case, notices)
    for network, scenarios, _ in case.topologies:
        for part in scenario_batches(len(scenarios), lines):
            chosen = scenarios[part]
            carried, rest[chosen] = _power_flow(case, network, chosen, power[chosen], notices)
            put_rows(flows, chosen, carried)
        notices.raise_errors()
    factors = case.network.loss_factors
    losses = None if factors is None else by_batches(count, lines, lambda part: factors * flows[part] ** 2)
    states = replace(states, losses=losses, other_losses=without_noise(rest))
    if (short := states.total_losses() < -_NOTICEABLE_MW).any():
        notices.warn(
            Subject("Generaciones"),
            f"la generación medida no alcanza a la demanda en {case.scenarios.named(short)}: faltan hasta "
            f"{figure(-states.total_losses().min())} MW, que cuentan como pérdidas negativas. Revise las "
            "medidas.",
        )
    warn_of_overloads(case, states, notices)
    warn_of_interfaces(case, states, notices)
    return states


def _check_meters(case: Case, notices: Notices) -> None:
    units = case.units
    if not len(units.metered.overridden) and not units.own_count:
        notices.error(
            Subject.parameter("Despacho"),
            "no hay generación medida. Escríbala en la hoja Generaciones, o en la columna Generacion de "
            "Nudos.",
        )
        return
    warn_of_missing_generation(case, notices)


def _power_flow(
    case: Case, network: Network, scenarios: Indices, power: Floats, notices: Notices
) -> tuple[Floats, Floats]:
    """[scenario, line] flows, and [scenario] MW lost beyond the lines' own losses.

    What an island's meters leave over is drawn from its own demand pro rata, never from an external zone's.
    """
    locations, island, islands = UserLocations.of(case), network.island, len(network.references)
    injections = locations.by_node(power)
    demand = locations.by_node(np.maximum(-power, 0)) * ~case.is_external
    island_demand = sum_by(demand, island, islands)
    shares = ratio(demand, island_demand[:, island])
    factors = (
        np.zeros(len(network.lines)) if network.loss_factors is None else network.loss_factors[network.lines]
    )
    flows = np.zeros((len(power), len(network.lines)))
    with np.errstate(all="ignore"):
        for _ in range(_MOST_ROUNDS):
            halves = factors * flows**2 / 2
            net = (
                injections
                - sum_by(halves, network.start, len(island))
                - sum_by(halves, network.end, len(island))
            )
            rest = sum_by(net, island, islands)
            last, flows = flows, network.flows(net - rest[:, island] * shares)
            is_settled = (np.abs(flows - last) < _SETTLED * np.maximum(np.abs(flows), 1)).all(
                axis=1
            ) | ~factors.any()
            if is_settled.all():
                break
    if not is_settled.all():
        failed = mask_of(scenarios[~is_settled], len(case.scenarios.ids))
        notices.error(
            case.lines.subject(None, "R"),
            f"las pérdidas no convergen en {case.scenarios.named(failed)}. Revise que R está por unidad.",
        )
        return np.zeros((len(power), network.line_count)), np.zeros(len(power))
    # Of the external zones, only what they send counts.
    generation = sum_by(locations.by_node(np.maximum(power, 0)) * ~case.is_external, island, islands)
    generation += np.maximum(sum_by(injections * case.is_external, island, islands), 0)
    allowed = np.where(island_demand > 0, case.settings.mismatch_limit * generation, 0) + _NOTICEABLE_MW
    # The lines' losses may explain the mismatch, or the meters may come from a model that has none.
    mismatch = sum_by(injections, island, islands)
    for row, refused in np.argwhere(np.minimum(np.abs(rest), np.abs(mismatch)) > allowed)[:5].tolist():
        left = mismatch[row, refused]
        remedy = (
            f"o suba Desbalance_maximo ({percent(case.settings.mismatch_limit)})"
            if island_demand[row, refused]
            else "porque no hay demanda propia que lo absorba"
        )
        notices.error(
            case.scenarios.subject(int(scenarios[row]), "Escenario"),
            f"en el escenario «{case.scenarios.ids[scenarios[row]]}», en "
            f"{island_name(case, network, refused)} "
            f"{'sobran' if left > 0 else 'faltan'} {figure(abs(left))} MW de "
            f"{figure(generation[row, refused])} generados. "
            f"Revise las medidas, {remedy}.",
        )
    return network.on_lines(without_noise(flows)), rest.sum(axis=1)
