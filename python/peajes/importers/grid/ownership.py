"""The owners of a system's elements, as the agents who pay and the companies that are paid."""

import math
from collections import defaultdict
from dataclasses import replace

from peajes.importers.grid.elements import Branch, Element, Owner, Unit
from peajes.importers.grid.system import System
from peajes.model.assumptions import carriers_with_loads
from peajes.model.notices import Place
from peajes.model.text import figure, listing, typed_identifier
from peajes.workbook.cells.grid import Cell


def split_shared_units(system: System) -> None:
    """A unit has one agent, so one with several owners becomes a unit for each, with its share."""
    units = []
    for unit in system.units:
        if len(unit.owners) > 1:
            system.findings.note_of(
                unit, "generadores con varios propietarios, que se dividen en un grupo para cada uno"
            )
            units += [_part(unit, owner) for owner in unit.owners]
        else:
            units.append(unit)
    system.units = units


def _part(unit: Unit, owner: Owner) -> Unit:
    share = owner.share
    return replace(
        unit,
        name=f"{unit.name} ({owner.name})",
        minimum=share * unit.minimum,
        maximum=share * unit.maximum,
        output=share * unit.output,
        reactive=share * unit.reactive,
        owners=(Owner(owner.name, 1.0),),
        more={
            header: share * cell if isinstance(cell, float) else cell for header, cell in unit.more.items()
        },
    )


def name_agents(system: System) -> None:
    """Give each user its owner as Agente, unless that would make one bill of the whole system."""
    users: list[Element] = [*system.units, *system.loads]
    users += [bus for bus in system.buses.values() if bus.demand]
    names = {user.owners[0].name for user in users if user.owners}
    if not names:
        return
    if len(names) == 1 and all(user.owners for user in users):
        system.findings.note(
            system.place,
            f"todos los generadores y las cargas son de «{names.pop()}», así que cada uno paga por separado. "
            "Para agruparlos, escriba su Agente.",
        )
        return
    for user in users:
        if user.owners:
            user.more.setdefault("Agente", typed_identifier(user.owners[0].name))
        else:
            system.findings.note_of(user, "usuarios sin propietario, que pagan cada uno por separado")
    system.findings.note(
        system.place,
        "el Agente de cada generador y de cada carga es su propietario en el archivo. Si paga otra empresa, "
        "cámbielo en Grupos, Cargas o Nudos.",
    )
    _warn_of_carriers_with_loads(system)


def _warn_of_carriers_with_loads(system: System) -> None:
    demand: dict[str, float] = defaultdict(float)
    loads = [load for load in system.loads if load.owners and not system.is_external(load.bus)]
    for load in loads:
        demand[load.owners[0].name] += load.demand
    owners = (line.owners[0].name for line in system.branches if line.owners and not line.is_transformer)
    total = math.fsum(max(load.demand, 0) for load in loads)
    if carriers := [
        f"{name} ({figure(demand[name], 0)} MW)" for name in carriers_with_loads(owners, demand, total)
    ]:
        system.findings.warn(
            Place("Cargas"),
            f"hay cargas a nombre de grandes propietarios de líneas, que pagarán peaje por ellas: "
            f"{listing(carriers)}. Si son de sus clientes, cambie su Agente.",
        )


def sole_owner(branch: Branch) -> Cell:
    """Blank for a line with several owners, whom Copropietarios lists."""
    return typed_identifier(branch.owners[0].name) if len(branch.owners) == 1 else None


def co_owner_rows(system: System) -> list[dict[str, Cell]]:
    return [
        {"Tramo": branch.name, "Propietario": typed_identifier(owner.name), "Cuota": owner.share}
        for branch in system.branches
        if len(branch.owners) > 1
        for owner in branch.owners
    ]
