"""What deserves a warning in the operating states: islands, shortages and limits that are passed."""

import numpy as np

from peajes.engine.dispatch.optimum import AT_LIMIT
from peajes.model.arrays import mask_of
from peajes.model.case import Case
from peajes.model.network import Network
from peajes.model.notices import Notices, Subject
from peajes.model.states import States
from peajes.model.text import figure, named, percent

_NOTICEABLE_MW = 1e-4


def warn_of_islands(case: Case, network: Network, notices: Notices) -> None:
    sizes = np.bincount(network.system)
    for island in np.flatnonzero(np.arange(len(sizes)) != sizes.argmax()).tolist():
        first = int(np.argmax(network.system == island))
        supplied = (network.system[case.units.node] == island).any()
        notices.warn(
            case.nodes.subject(first, "Nudo"),
            f"{island_name(case, network, island)} no está unida al resto de la red"
            + (" y se despacha aparte." if supplied else " y no tiene grupos."),
        )


def warn_of_shortage(case: Case, states: States, notices: Notices) -> None:
    if short := np.flatnonzero(states.unserved > AT_LIMIT).tolist():
        names = [case.scenarios.ids[scenario] for scenario in short]
        energy = float(states.unserved @ case.scenarios.total_hours)
        notices.warn(
            Subject("Nudos"),
            f"queda demanda sin servir en {named('el escenario', 'los escenarios', names, 6)}: hasta "
            f"{figure(states.unserved.max())} MW, y {figure(energy, 0)} MWh en total. "
            "Solo se traza la demanda servida.",
        )


def island_name(case: Case, network: Network, island: int) -> str:
    nodes = [case.nodes.ids[node] for node in np.flatnonzero(network.system == island)]
    return f"la isla {named('del nudo', 'de los nudos', nodes, 8)}"


def warn_of_outage_islands(case: Case, notices: Notices) -> None:
    whole = case.network.system
    split = [topology for topology in case.topologies if topology.network.system.max() > whole.max()]
    if split:
        system = split[0].network.system
        sizes = np.bincount(system)
        island = int(np.argmin(np.where(sizes[system] < np.bincount(whole)[whole], sizes[system], np.inf)))
        affected = mask_of(
            np.concatenate([topology.scenarios for topology in split]), len(case.scenarios.ids)
        )
        notices.warn(
            case.lines.subject(int(split[0].out[0]), "Tramo"),
            f"los tramos fuera de servicio parten la red en {case.scenarios.named(affected)}. Cada parte se "
            f"calcula por separado, como {island_name(case, split[0].network, int(system[island]))}.",
        )


def overloads(case: Case, states: States) -> tuple[list[int], str]:
    """The lines that pass their limit, from the worst, and a clause that names them."""
    worst = case.peak_loading(states.flows)
    passed = [line for line in np.argsort(-worst, kind="stable").tolist() if worst[line] > 1 + 1e-6]
    shown = [f"{case.lines.ids[line]} ({percent(worst[line])})" for line in passed]
    return passed, f"el flujo supera FMAX en {named('el tramo', 'los tramos', shown, 8)}"


def warn_of_overloads(case: Case, states: States, notices: Notices) -> None:
    """For metered flows, which no dispatch has held within their limits."""
    passed, finding = overloads(case, states)
    if passed:
        notices.warn(
            case.lines.subject(passed[0], "FMAX"),
            f"{finding}. Se cobra con ese flujo; revise las medidas, X y FMAX.",
        )


def warn_of_interfaces(case: Case, states: States, notices: Notices) -> None:
    for cut in case.interfaces:
        total = states.flows[:, list(cut.lines)] @ np.array(cut.signs)
        subject = Subject("Cortes_red", cut.name, "FMAX")
        if (passed := (total > cut.maximum + _NOTICEABLE_MW) | (total < cut.minimum - _NOTICEABLE_MW)).any():
            notices.warn(
                subject,
                f"el corte «{cut.name}» lleva {figure(total[passed][0])} MW, fuera de sus límites, en "
                f"{case.scenarios.named(passed)}.",
            )
        elif np.isinf(cut.minimum) and cut.maximum > 0 and total.min() < -cut.maximum - _NOTICEABLE_MW:
            notices.note(
                subject,
                f"el corte «{cut.name}» lleva hasta {figure(-total.min())} MW en sentido contrario, que FMAX "
                "no limita. Para limitarlo, escriba FMIN.",
            )
