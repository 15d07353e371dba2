"""The two conventions for turning an AC branch into a DC one."""

from peajes.importers.findings import Findings
from peajes.importers.system import Branch
from peajes.notices import NOWHERE

_STATED = {
    "matpower": "X es la reactancia por la relación de transformación, y los desfases se conservan",
    "powermodels": "X = (r² + x²)/x, sin relaciones de transformación ni desfases",
}


def state_convention(dc: str, findings: Findings) -> None:
    findings.note(
        NOWHERE,
        f"modelo de corriente continua «{dc}»: {_STATED[dc]}. No se modelan las pérdidas, las tensiones ni "
        "la potencia reactiva. FMAX es el primer límite en MVA, tomado como MW; un 0 es «sin límite».",
    )


def linearised(branch: Branch, resistance: float, tap: float, dc: str, findings: Findings) -> Branch:
    """`branch` arrives with its AC reactance and shift."""
    if tap <= 0:
        findings.error(branch.place, "la relación de transformación debe ser positiva. Corrija el valor.")
    if branch.limit is not None and branch.limit < 0:
        findings.error(branch.place, "el límite del tramo es negativo. Corríjalo, o escriba 0 si no tiene.")
    if dc == "matpower":
        branch.reactance *= tap
    else:
        if branch.shift:
            findings.note_of(branch, "desfases que el convenio «powermodels» descarta")
        branch.shift = 0.0
        if branch.reactance:
            branch.reactance += resistance**2 / branch.reactance
        elif resistance and branch.in_service:
            branch.in_service = False
            findings.warn_of(branch, "tramos solo resistivos, sin flujo en «powermodels» y fuera de servicio")
    if branch.in_service and branch.reactance == 0:
        findings.note_of(branch, "tramos con X = 0, que se toman como acoplamientos de barras")
    if branch.in_service and branch.reactance < 0:
        findings.note_of(branch, "tramos con reactancia negativa, que se conserva")
    return branch
