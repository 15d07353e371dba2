"""Whether the flows, losses and prices that a solved network carries can be those of that network."""

import numpy as np

from peajes.importers.grid.operation import Operation
from peajes.importers.grid.system import System
from peajes.model.arrays import Complexes, Floats, Mask
from peajes.model.notices import Place
from peajes.model.text import figure, named

# A result may be off by these MW, and by this part of itself: shunts and transformer models are left out.
NOTICEABLE_MW, _TOLERANCE = 0.01, 0.02
GAINING = "que entregan más de lo que toman"
CHECK_SIGNS = "Sus Perdidas son negativas: revise los signos de los resultados."
_ROUNDING = 1e-3  # of a flow, as the last digits of its voltages leave it
_NO_PRICES = "Sin ellos no se descuenta ningún ingreso tarifario; si los tiene, escríbalos en Precios_nudo."


def differs(flows: Floats, expected: Floats) -> Mask:
    return np.asarray(np.abs(flows - expected) > NOTICEABLE_MW + _TOLERANCE * np.abs(expected))


def series_flows(at_start: Complexes, at_end: Complexes, impedance: Complexes) -> Floats:
    """Per unit, at the middle of an impedance with these voltages at its ends."""
    return np.asarray(((at_start + at_end) / 2 * np.conj((at_start - at_end) / impedance)).real)


def check_losses(system: System, operation: Operation) -> None:
    """Only a negative resistance or conductance, as equivalents have, lets a branch gain power."""
    for branch in system.branches:
        losses = operation.losses.get(branch.name)
        if losses is None or min(branch.resistance, branch.start_shunt.real, branch.end_shunt.real) < 0:
            continue
        gained, carried = -float(np.nan_to_num(losses).min()), np.abs(operation.entering[branch.name].real)
        if gained > NOTICEABLE_MW + _ROUNDING * np.nan_to_num(carried).max():
            system.findings.warn_of(
                branch,
                f"{'enlaces' if branch.is_link else 'tramos'} {GAINING}",
                "Sus Perdidas son negativas. En PyPSA le ocurre a un enlace con pérdidas que funciona al "
                "revés: ponga uno para cada sentido."
                if branch.is_link
                else CHECK_SIGNS,
                size=gained,
            )


def check_prices(system: System, operation: Operation) -> None:
    """Drop prices that some scenario lacks, or that are 0 throughout."""
    if not operation.prices:
        return
    prices = np.array(list(operation.prices.values()))
    lacking = [
        str(name)
        for name, known in zip(operation.names, np.isfinite(prices).any(axis=0), strict=True)
        if not known
    ]
    if lacking:
        finding = f"no hay precios de nudo en {named('el escenario', 'los escenarios', lacking, 6)}"
    elif not np.nan_to_num(prices).any():
        finding = "todos los precios de nudo son 0"
    else:
        return
    operation.prices = {}
    warn_of_no_prices(system, f"{finding}, y no se toma ninguno")


def warn_of_no_prices(system: System, finding: str) -> None:
    system.findings.warn(Place(system.place.sheet), f"{finding}. {_NO_PRICES}")


def written_pair(flow: float, expected: float) -> str:
    return f"{figure(flow + 0.0)} MW frente a {figure(expected + 0.0)}"
