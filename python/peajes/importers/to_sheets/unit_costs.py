"""Preparing a system's branches to be priced by their kind, their voltage and their size."""

import math
from collections import defaultdict

from peajes.importers.grid.elements import Branch
from peajes.importers.grid.system import System
from peajes.importers.options import KILOMETRES
from peajes.model.notices import NOWHERE, Place
from peajes.model.options import LineKind
from peajes.workbook.cells.grid import Cell

# PSS/E's own threshold for a line of zero impedance, in per unit.
_COUPLER_IMPEDANCE = 1e-4 * (1 + 1e-9)
_OWN_COSTS = {"VNR", "Anualidad"}
_KINDS = tuple(LineKind)


def state_lengths(system: System, unit: str | None) -> None:
    """Give the lengths in km, if their unit is known: from the format, or else from the user."""
    measured = [branch for branch in system.branches if branch.length]
    for branch in measured:
        if branch.length and branch.length < 0:
            system.findings.warn_of(branch, "tramos con longitud negativa, que se omite")
            branch.length = None
    if unit and (system.length_unit or not measured):
        cause = "ya están en km" if measured else "no figuran en el archivo"
        system.findings.warn(NOWHERE, f"--length no se aplica: las longitudes {cause}.")
    if unit := system.length_unit or unit:
        for branch in measured:
            branch.more["km"] = branch.length and round(branch.length * KILOMETRES[unit], 6)
    elif measured:
        for branch in measured:
            branch.more["LEN_original"] = branch.length
        system.findings.warn(
            Place("Tramos"),
            "el archivo no dice la unidad de las longitudes, y sin ellas Coste_km no sirve. Importe con "
            "«--length km» o «--length mi» o, si son km, copie la columna LEN_original en km.",
        )


def unit_cost_rows(system: System) -> list[dict[str, Cell]]:
    """A blank row for each level, with what there is to price. What is no asset of its own gets a VNR of 0.

    There are no rows where the source has costs of its own, or no voltages or sizes to price by.
    """
    billed = [line for line in system.branches if not system.is_external(line.start, line.end)]
    if any(line.more.keys() & _OWN_COSTS for line in billed):
        return []
    if not any(line.length or (line.limit and _kilovolts(system, line)) for line in billed):
        return []
    _price_stars_once(system)
    levels: dict[tuple[int, float], list[Branch]] = defaultdict(list)
    for branch in billed:
        if _is_coupler(branch):
            _leave_unpaid(branch, "Acoplamiento de barras")
            system.findings.note_of(
                branch,
                "acoplamientos de barras, sin longitud ni impedancia, que quedan con VNR = 0",
                "Si tienen coste propio, escríbalo en Tramos.",
            )
        if not branch.more.keys() & _OWN_COSTS:
            levels[_KINDS.index(branch.kind), -_kilovolts(system, branch)].append(branch)
    _report_sizes(system, [branch for branches in levels.values() for branch in branches])
    return [
        {
            "Tipo_tramo": _KINDS[kind].value,
            "kV": abs(level),
            "Coste_km": None,
            "Coste_MVA": None,
            "Cuántos": len(branches),
            "Suma de km": _total([line.more.get("km") for line in branches]),
            "Suma de MVA": _total([line.limit for line in branches]),
        }
        for (kind, level), branches in sorted(levels.items())
    ]


def _total(sizes: list[Cell]) -> Cell:
    return round(math.fsum(size for size in sizes if isinstance(size, int | float)), 1) or None


def _kilovolts(system: System, branch: Branch) -> float:
    """As Costes_unitarios finds it: the higher of those known, or 0."""
    return round(max(system.buses[bus].kilovolts or 0.0 for bus in (branch.start, branch.end)), 3)


def _is_coupler(branch: Branch) -> bool:
    impedance = max(abs(branch.reactance), abs(branch.resistance))
    return branch.kind is LineKind.LINE and not branch.length and impedance <= _COUPLER_IMPEDANCE


def _leave_unpaid(branch: Branch, reason: str) -> None:
    branch.more |= {"VNR": 0, "Observaciones": reason}


def _price_stars_once(system: System) -> None:
    """A three-winding transformer is one asset, which its winding of highest voltage stands for."""
    windings: dict[str, list[Branch]] = defaultdict(list)
    for branch in system.branches:
        windings[branch.start].append(branch)
        windings[branch.end].append(branch)
    used = {unit.bus for unit in system.units} | {load.bus for load in system.loads}
    for name, legs in windings.items():
        bus = system.buses[name]
        is_bare = not (bus.kilovolts or bus.demand or name in used)
        # Formats with no such transformer draw it by hand, round a bus that has no voltage.
        is_drawn = (
            is_bare and len(legs) == 3 and all(leg.is_transformer and _kilovolts(system, leg) for leg in legs)
        )
        if not (bus.is_star or is_drawn):
            continue
        main = max(legs, key=lambda leg: (_kilovolts(system, leg), leg.limit or 0))
        bus.kilovolts = _kilovolts(system, main) or None
        for leg in legs:
            if leg is not main:
                _leave_unpaid(leg, f"Devanado: el coste del transformador va en {main.name}")
        system.findings.note_of(
            main,
            "transformadores de tres devanados, que se valoran una sola vez, en su devanado de mayor tensión",
            "Los otros dos quedan con VNR = 0, y el nudo central toma esa tensión.",
        )


def _report_sizes(system: System, branches: list[Branch]) -> None:
    findings, has_lengths = system.findings, any(branch.length for branch in branches)
    if not has_lengths and any(branch.kind is LineKind.LINE for branch in branches):
        findings.note(
            Place("Costes_unitarios"),
            "el archivo no trae longitudes. Valore las líneas con Coste_MVA, o escriba sus km en Tramos.",
        )
    for branch in branches:
        if has_lengths and not branch.length and branch.kind is LineKind.LINE:
            findings.warn_of(
                branch,
                "líneas sin longitud, que Coste_km no puede valorar",
                "Escriba en Tramos sus km o su VNR.",
            )
        elif not branch.length and not branch.limit:
            findings.note_of(
                branch,
                "tramos sin longitud ni límite, que Costes_unitarios no puede valorar",
                "Escriba en Tramos sus km, su FMAX o su VNR. Hasta entonces no cobran, y se avisa de ello.",
            )
        if not _kilovolts(system, branch):
            findings.note_of(branch, "tramos sin tensión en ningún extremo, que van en la fila de 0 kV")
