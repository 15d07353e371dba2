"""The DC flows of a fixed dispatch, held against the ratings and the angles of the source."""

import math

import numpy as np

from peajes.importers.grid.system import System
from peajes.model.arrays import Floats
from peajes.model.network import Network
from peajes.model.notices import InputError

_MARGIN_MW = 1e-3
# Far more than the DC model errs by across one line.
_STRAY_DEGREES = 20


def dc_network(system: System) -> Network:
    position = system.positions
    lines = [index for index, branch in enumerate(system.branches) if branch.in_service]
    branches = [system.branches[line] for line in lines]
    return Network(
        node_count=len(position),
        line_count=len(system.branches),
        lines=np.array(lines, dtype=np.intp),
        start=np.array([position[branch.start] for branch in branches], dtype=np.intp),
        end=np.array([position[branch.end] for branch in branches], dtype=np.intp),
        reactance=np.array([branch.reactance for branch in branches]),
        shift=np.radians([branch.shift for branch in branches]),
        limit=np.full(len(branches), np.inf),
        base_power=system.base_power,
    )


def check_flows(system: System, network: Network, injections: Floats) -> None:
    """Raise the ratings that the dispatch reaches, so that it stays feasible."""
    try:
        flows = network.on_lines(network.flows(injections[None]))[0]
    except InputError as refusal:  # it names a sheet, which does not exist yet
        raise InputError.at(system.place, refusal.notices[0].message) from None
    if not np.isfinite(flows).all():
        raise InputError.at(
            system.place, "no se pueden calcular los flujos. Revise las reactancias extremas."
        )
    _make_room(system, flows)
    _compare_angles(system, flows)


def _make_room(system: System, flows: Floats) -> None:
    for branch, flow in zip(system.branches, np.abs(flows).tolist(), strict=True):
        if branch.limit and flow and flow + _MARGIN_MW > branch.limit:
            branch.replace_limit(math.ceil(flow + _MARGIN_MW))
            system.findings.warn_of(
                branch,
                "tramos que el despacho fijo lleva a su límite o más allá",
                "Su FMAX sube al MW entero siguiente al flujo; el del origen queda en FMAX_original.",
            )


def _compare_angles(system: System, flows: Floats) -> None:
    if not system.has_angles:
        return
    for line, flow in zip(system.branches, flows.tolist(), strict=True):
        stated = system.buses[line.start].angle - system.buses[line.end].angle
        gap = math.degrees(flow * line.reactance / system.base_power) - stated
        if line.in_service and not line.is_transformer and abs((gap + 180) % 360 - 180) > _STRAY_DEGREES:
            system.findings.warn_of(
                line,
                "tramos cuyo flujo no concuerda con los ángulos del archivo",
                "Quizá se añadieron después de resolver el caso: compruebe que existen.",
            )
