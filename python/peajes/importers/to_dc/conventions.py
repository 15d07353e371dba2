"""The two conventions for turning AC branches into DC ones."""

import math

from peajes.importers.findings import Findings
from peajes.importers.grid.elements import Branch
from peajes.importers.grid.system import System
from peajes.model.notices import NOWHERE
from peajes.model.text import figure

_STATED = {
    "matpower": "X es la reactancia por la relación de transformación, y los desfases se conservan",
    "powermodels": "X = (r² + x²)/x, sin relaciones de transformación ni desfases",
}


def linearise(system: System, dc: str) -> None:
    """Give each branch its DC reactance and shift, in place. AC flows must be taken before."""
    system.findings.note(
        NOWHERE,
        f"modelo de corriente continua «{dc}»: {_STATED[dc]}. FMAX es el primer límite en MVA, tomado como "
        "MW; un 0 es «sin límite».",
    )
    for branch in system.branches:
        if not branch.is_link:
            _linearise(branch, dc, system.findings)


def limit_angles(system: System) -> None:
    """Turn the angle limits of a linearised system into limits of its flows."""
    for branch in system.branches:
        if branch.in_service and branch.reactance:
            _limit_angle(branch, system.base_power, system.findings)


def _linearise(branch: Branch, dc: str, findings: Findings) -> None:
    if dc == "matpower":
        branch.reactance *= branch.ratio
    else:
        if branch.shift:
            findings.note_of(
                branch, "desfases que el convenio «powermodels» descarta", size=f"{figure(branch.shift)}°"
            )
        branch.shift = 0.0
        if branch.reactance:
            branch.reactance += branch.resistance * branch.resistance / branch.reactance
        elif branch.resistance and branch.in_service and not any(branch.entering):
            branch.in_service = False
            findings.warn_of(
                branch,
                "tramos solo resistivos, sin flujo en «powermodels» y fuera de servicio",
                size=f"R = {branch.resistance:g}",
            )
    branch.ratio = 1.0
    if branch.in_service and branch.reactance == 0:
        findings.note_of(branch, "tramos con X = 0, que se toman como acoplamientos de barras")
    if branch.in_service and branch.reactance < 0:
        findings.note_of(branch, "tramos con reactancia negativa, que se conserva")


def _limit_angle(branch: Branch, base_power: float, findings: Findings) -> None:
    """In the DC model a limit on the angle across a branch is a limit on its flow."""
    per_degree = base_power * math.radians(1) / branch.reactance
    least, most = sorted((angle - branch.shift) * per_degree for angle in branch.angle_range)
    if min(-least, most) >= (branch.limit or math.inf):
        return
    if -least == most > 0:
        branch.replace_limit(most)
        findings.note_of(
            branch,
            "tramos cuyo límite de ángulo es más estricto que el de potencia",
            "FMAX es el flujo con ese ángulo; RATE_A queda en FMAX_original.",
        )
    else:
        branch.flow_range = least, most
        findings.note_of(branch, "límites de ángulo distintos en cada sentido, que pasan a Cortes_red en MW")
