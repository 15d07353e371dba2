"""From the systems that were read to the sheets: a dispatch to calculate, or the source's own flows."""

from collections.abc import Sequence

from peajes.importers.ac.areas import mark_external, warn_of_equivalents, warn_of_neighbours
from peajes.importers.findings import Findings
from peajes.importers.grid.operation import Operation
from peajes.importers.grid.ownership import split_shared_units
from peajes.importers.grid.system import System
from peajes.importers.options import Options
from peajes.importers.solved.checks import check_losses, check_prices
from peajes.importers.solved.matching import match_systems
from peajes.importers.solved.solution import take_solution
from peajes.importers.solved.union import united
from peajes.importers.to_dc.conventions import linearise
from peajes.importers.to_dc.lossless import make_lossless
from peajes.importers.to_sheets.system_sheets import system_content
from peajes.importers.to_sheets.unit_costs import state_lengths
from peajes.model.notices import InputError
from peajes.workbook.template.content import Content


def dispatched_content(system: System, options: Options) -> Content:
    _apply_options(system, options)
    make_lossless(system, options.convention)
    return system_content(system)


def solved_content(
    systems: Sequence[System], names: Sequence[str], options: Options, findings: Findings
) -> Content:
    """Each system is a scenario. What their own findings say is added to `findings`."""
    for system in systems:
        split_shared_units(system)
        if not system.has_flows:
            take_solution(system)
        if not any(branch.in_service for branch in system.branches):
            raise InputError.at(system.place, "el caso no tiene tramos en servicio, así que no hay flujos.")
        linearise(system, options.convention)
    match_systems(systems)
    for system in systems:
        system.findings.raise_errors()
        findings.absorb(system.findings)
    return operated_content(*united(systems, names, findings), options)


def operated_content(system: System, operation: Operation, options: Options) -> Content:
    _apply_options(system, options)
    check_losses(system, operation)
    check_prices(system, operation)
    return system_content(system, operation)


def _apply_options(system: System, options: Options) -> None:
    mark_external(system, options.external)
    warn_of_equivalents(system)
    warn_of_neighbours(system)
    state_lengths(system, options.length)
