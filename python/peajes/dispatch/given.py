"""Operating states from flows that another program computed."""

import numpy as np

from peajes.arrays import ratio, sum_by
from peajes.case import Case, GivenFlows, Side
from peajes.notices import Notices
from peajes.states import Siting, States, without_noise
from peajes.text import figure, listing, named, percent

_NOTICEABLE_MW = 1e-3


def given_states(case: Case, given: GivenFlows, notices: Notices) -> States:
    every, count = slice(None), len(case.scenarios.ids)
    power = np.hstack([case.units.metered.at(every), -case.loads.demand.at(every)])
    states = States(
        without_noise(given.flows), without_noise(power), None, np.full(count, np.nan), np.zeros(count)
    )
    _check_balance(case, given, states, notices)
    notices.raise_errors()
    return states


def _check_balance(case: Case, given: GivenFlows, states: States, notices: Notices) -> None:
    nodes = len(case.nodes.ids)
    leaving = sum_by(states.flows, case.lines.start, nodes) - sum_by(states.flows, case.lines.end, nodes)
    mismatch = Siting.of(case).by_node(states.power) - leaving
    total, generation = np.abs(mismatch).sum(axis=1), states.side_power(Side.GENERATION).sum(axis=1)
    noticeable = np.abs(mismatch).max(axis=1) > _NOTICEABLE_MW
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
    place = given.origin.place(None, "Flujo")
    if refused.any():
        limit = percent(case.settings.mismatch_limit)
        notices.error(
            place,
            f"{finding} Revise los signos y la columna Generacion de Nudos, o suba "
            f"Desbalance_maximo ({limit}).",
        )
    else:
        notices.warn(place, finding)
