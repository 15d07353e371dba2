"""Operating states from flows that another program computed."""

from dataclasses import replace

import numpy as np

from peajes.engine.dispatch.findings import warn_of_interfaces
from peajes.engine.dispatch.open_lines import delivering_flows
from peajes.model.arrays import Floats, Mask, ratio, sum_by
from peajes.model.case import Case
from peajes.model.notices import Notices, Subject
from peajes.model.parts import GivenFlows, Side
from peajes.model.states import States, UserLocations, without_noise
from peajes.model.text import figure, listing, named, percent

_NOTICEABLE_MW = 1e-3
_BETTER_MW = 1e-9  # so that rounding never chooses between two places that fit alike


def given_states(case: Case, given: GivenFlows, notices: Notices) -> States:
    count = len(case.scenarios.ids)
    states = States(
        without_noise(given.flows),
        without_noise(case.typed_power()),
        None,
        np.full(count, np.nan),
        np.zeros(count),
        given.losses if given.losses.any() else None,
    )
    refuse_absent_activity(case, states, notices)
    mismatch, start_share = _mismatch(case, states, given.turned)
    _check_balance(case, states, mismatch, notices)
    notices.raise_errors()
    warn_of_interfaces(case, states, notices)
    flows = delivering_flows(case, states, given.turned)
    if start_share is not None:  # what enters a line that delivers nothing is still bought at that end
        start_share += np.divide(
            states.flows - flows, given.losses, np.zeros_like(flows), where=given.losses != 0
        )
    return replace(states, flows=flows, start_share=start_share)


def refuse_absent_activity(case: Case, states: States, notices: Notices) -> None:
    """A unit that generates outside its service dates, or a line that carries while out of service."""
    for items, profile, megawatts, what in (
        (case.units, case.units.presence, states.power, "este grupo genera"),
        (case.lines, case.lines.capacity, states.flows, "este tramo lleva flujo"),
    ):
        wrong = (profile.overrides == 0) & (megawatts[:, profile.overridden] != 0)
        for column in np.flatnonzero(wrong.any(axis=0)).tolist():
            notices.error(
                items.subject(int(profile.overridden[column]), "En_servicio_desde"),
                f"{what} en {case.scenarios.named(wrong[:, column])}, cuando no está en servicio. Corrija "
                "sus fechas, su capacidad o esas medidas.",
            )


def _mismatch(case: Case, states: States, turned: Mask) -> tuple[Floats, Floats | None]:
    """[scenario, node] MW left over, and [scenario, line] the part of the losses drawn at the start.

    Programs differ on where along a line its flow is measured, so each scenario's losses are drawn
    wherever they fit best. Nothing is left over in an external zone.
    """
    lines, nodes = case.lines, len(case.nodes.ids)
    inside = ~case.is_external
    best = lossless = (UserLocations.of(case).by_node(states.power) - case.leaving(states.flows)) * inside
    if states.losses is None:
        return lossless, None
    forward, start_share = 0.5 + 0.5 * np.sign(states.flows), np.full(states.flows.shape, 0.5)
    places: list[float | Floats] = [0.5, 0.0, 1.0, forward, 1 - forward]
    if turned.any():  # measured at the i of its own row of Flujos
        places += [turned.astype(np.float64), (~turned).astype(np.float64)]
    for at_start in places:
        drawn = sum_by(states.losses * at_start, lines.start, nodes)
        drawn = (drawn + sum_by(states.losses * (1 - at_start), lines.end, nodes)) * inside
        is_better = (np.abs(lossless - drawn).sum(axis=1) < np.abs(best).sum(axis=1) - _BETTER_MW)[:, None]
        best = np.where(is_better, lossless - drawn, best)
        start_share = np.where(is_better, at_start, start_share)
    return best, start_share


def _own_supply(case: Case, states: States) -> Floats:
    """[scenario] MW generated outside the external zones, or brought from them."""
    outside, lines = case.is_external, case.lines
    inward = outside[lines.start].astype(np.float64) - outside[lines.end]
    ties = np.flatnonzero(inward)
    imported = np.maximum(states.flows[:, ties] * inward[ties], 0).sum(axis=1)
    return states.side_power(Side.GENERATION) @ ~outside[case.users.node] + imported


def _check_balance(case: Case, states: States, mismatch: Floats, notices: Notices) -> None:
    total, generation = np.abs(mismatch).sum(axis=1), _own_supply(case, states)
    # An open line that is energised loses power at the end of a path that has no flow to show.
    idle_losses = 0 if states.losses is None else np.abs(states.losses * (states.flows == 0)).sum(axis=1)
    noticeable = np.abs(mismatch).max(axis=1) > _NOTICEABLE_MW + idle_losses
    refused = noticeable & (total > case.settings.mismatch_limit * generation)
    scenarios = np.flatnonzero(refused if refused.any() else noticeable)
    if not len(scenarios):
        return
    share = ratio(total, generation)
    worst = int(scenarios[share[scenarios].argmax()])
    at_nodes = [
        f"{case.nodes.ids[node]} ({'sobran' if mismatch[worst, node] > 0 else 'faltan'} "
        f"{figure(abs(mismatch[worst, node]))} MW)"
        for node in np.argsort(-np.abs(mismatch[worst]), kind="stable")[:5]
        if abs(mismatch[worst, node]) > _NOTICEABLE_MW
    ]
    names = [case.scenarios.ids[scenario] for scenario in scenarios]
    size = f"el {percent(share[worst])} de la generación" if generation[worst] else "y no hay generación"
    finding = (
        "los flujos no cuadran con la generación y la demanda en "
        f"{named('el escenario', 'los escenarios', names, 6)}. "
        f"En «{case.scenarios.ids[worst]}» el descuadre suma {figure(total[worst])} MW, {size}. "
        f"Nudos con más descuadre: {listing(at_nodes)}."
    )
    place = Subject("Flujos", None, "Flujo")
    if refused.any():
        limit = percent(case.settings.mismatch_limit)
        notices.error(
            place,
            f"{finding} Revise los signos y la columna Generacion de Nudos, o suba "
            f"Desbalance_maximo ({limit}).",
        )
    else:
        notices.warn(place, finding)
