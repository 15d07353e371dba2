"""Who pays for each section under MACSTED, and under NCC 9."""

from dataclasses import dataclass, replace

import numpy as np

from peajes.arrays import Floats, Indices, Mask, ratio
from peajes.case import Side
from peajes.notices import Notices
from peajes.schema.studies import MacstedSettings
from peajes.states import States
from peajes.studies.macsted.inputs import System
from peajes.studies.macsted.sizing import Sizing
from peajes.studies.macsted.topology import Topology
from peajes.text import named
from peajes.tolls.needs import need_reactances

_NO_USE = 1e-6  # MW on a section per MW of a user


@dataclass(frozen=True)
class Sharing:
    """By payer: a user of the secondary system on one side. One that both injects and consumes is two."""

    user: Indices
    injects: Mask
    peak: Floats  # MVA
    distance: Floats
    shares: Floats  # [section, payer]
    by_mesh: Mask  # [section]: shared among all of its mesh
    macsted: Floats
    ncc9: Floats


def share(
    system: System, states: States, sizing: Sizing, settings: MacstedSettings, notices: Notices
) -> Sharing:
    case, topology = system.case, Topology.of(system)
    peaks = np.array([states.side_power(side).max(axis=0) for side in (Side.DEMAND, Side.GENERATION)]).T
    user, side = np.nonzero(peaks * topology.secondary[case.users.node, None])
    node, injects, peak = case.users.node[user], side == 1, peaks[user, side] / settings.power_factor

    caused = _shift_factors(system, notices)[:, node] * np.where(injects, 1, -1)
    along = caused * np.sign(sizing.flow)[:, None] > _NO_USE
    by_mesh = system.standby | ~along.any(axis=1)
    sizes = np.where(by_mesh[:, None], topology.in_mesh[:, node], along) * peak
    _check_payers(system, topology, sizes.any(axis=1), by_mesh, notices)
    shares = sizes / sizes.sum(axis=1, keepdims=True)

    moment = peak * topology.distance[node]
    if not moment.any():
        notices.error(
            case.lines.origin.place(int(system.line[0]), "km"),
            "todos los usuarios están a 0 km del sistema principal, y la NCC 9 reparte por MVA × km. "
            "Revise las longitudes.",
        )
        notices.raise_errors()
    ncc9 = sizing.real_annuity.sum() * ratio(moment, float(moment.sum()))
    return Sharing(user, injects, peak, topology.distance[node], shares, by_mesh, sizing.toll @ shares, ncc9)


def _shift_factors(system: System, notices: Notices) -> Floats:
    """[section, node]: the flow per MW injected at the node and taken in the main system."""
    network = system.case.network
    if len(network.lines) == network.node_count - len(network.references):
        # Without rings the reactances do not matter, so given flows need none.
        network = replace(network, reactance=np.ones(len(network.lines)))
    else:
        need_reactances(system.case, "el estudio MACSTED, en una red con anillos,", notices)
        notices.raise_errors()
    factors, active = np.zeros((len(system.line), network.node_count)), system.case.lines.active[system.line]
    if active.any():
        factors[active] = network.shift_factors(np.searchsorted(network.lines, system.line[active]))
    return factors


def _check_payers(system: System, topology: Topology, paid: Mask, by_mesh: Mask, notices: Notices) -> None:
    case, ids = system.case, system.ids
    main = named(
        "el nudo", "los nudos", [case.nodes.ids[node] for node in np.flatnonzero(~topology.secondary)]
    )
    notices.note(
        case.parameter_place("Nudo_referencia"),
        f"se toma como sistema principal {main}. Para cambiarlo, use el parámetro Nudo_referencia.",
    )
    for row in np.flatnonzero(~paid).tolist():
        notices.error(
            system.origin.place(row, "Tramo"),
            f"nadie puede pagar el tramo «{ids[row]}»: "
            f"no une a ningún usuario con el sistema principal ({main}). "
            "Quite la fila, añada los demás tramos de su anillo o corrija Nudo_referencia.",
        )
    notices.raise_errors()
    for row in np.flatnonzero(by_mesh & ~system.standby).tolist():
        notices.warn(
            system.origin.place(row, "Tramo"),
            f"ningún usuario tiene su flujo en el sentido del tramo «{ids[row]}», así que lo pagan "
            "todos los de "
            "su malla, como si fuera de contingencia.",
        )
