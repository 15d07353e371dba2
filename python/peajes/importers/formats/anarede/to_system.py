"""An ANAREDE case as a system."""

import math
from collections import defaultdict

from peajes.importers.findings import Findings, Named
from peajes.importers.formats.anarede.blocks import Pwf, Record, read_pwf
from peajes.importers.formats.anarede.branches import add_branches
from peajes.importers.formats.anarede.links import read_links
from peajes.importers.grid.elements import Bus, BusKind, Element, Load, Owner, Unit
from peajes.importers.grid.system import System, distinct_names
from peajes.importers.parsing.text_file import TextFile
from peajes.model.notices import InputError, Place

_KINDS = (BusKind.LOAD, BusKind.GENERATOR, BusKind.SWING, BusKind.LOAD)  # by ANAREDE's type
# Brazilian cases mark generator and fictitious buses with 990 to 999 kV, and 1 kV is the default.
_MARKER_KILOVOLTS = (1, *range(990, 1000))
_NO_LIMIT = 99_999
# An angle has four columns, which leave no decimals to one like -12.
_ANGLE_STEP = 1.0


def anarede_system(file: TextFile, findings: Findings) -> System:
    pwf = read_pwf(file, findings)
    system = System(Place(file.name), findings, pwf.constants.number("BASE", 100.0))
    system.base_place, system.angle_step = pwf.constants.place, _ANGLE_STEP
    if system.base_power <= 0:
        raise InputError.at(pwf.constants.place, "BASE debe ser mayor que 0. Corrija el valor.")
    if not pwf.blocks["DBAR"]:
        raise InputError.at(system.place, "falta el bloque DBAR. Guarde el caso entero desde ANAREDE.")
    system.area_names = distinct_names(
        {
            record.whole("Ar"): " ".join(record.text("Nome").strip("* ").split())
            for record in pwf.blocks["DARE"]
        }
    )
    levels = {_group(record, "G"): record.number("kV", 1) for record in pwf.blocks["DGBT"]}
    for record in pwf.blocks["DBAR"]:
        _add_bus(system, record, levels)
    _add_units(system, pwf)
    _add_loads(system, pwf)
    add_branches(system, pwf)
    system.links = read_links(pwf)
    system.tidy()
    _own_by_area(system)
    return system


def _own_by_area(system: System) -> None:
    """ANAREDE has no owners, but its named areas are companies."""
    homes: list[tuple[Element, str]] = [(bus, bus.name) for bus in system.buses.values()]
    homes += [(load, load.bus) for load in system.loads] + [(unit, unit.bus) for unit in system.units]
    homes += [(link, link.terminals[0].bus) for link in system.links]
    for element, bus in homes:
        if (area := system.buses[bus].area) in system.area_names:
            element.owners = (Owner(system.zone(area), 1.0),)
    if system.area_names:
        system.findings.note(
            system.place, "ANAREDE no da propietarios: se toma como tal el área de cada elemento."
        )


def _group(record: Record, name: str) -> str:
    return record.text(name).upper().lstrip("0")


def _add_bus(system: System, record: Record, levels: dict[str, float]) -> None:
    kind, level = _KINDS[record.code("T", range(4), 0)], levels.get(_group(record, "Gb"))
    bus = Bus(
        record.bus("Num"),
        record.place,
        record.number("Pl", 0),
        reactive=record.number("Ql", 0),
        shunt=1j * record.number("Sh", 0),
        kind=kind if record.is_on() else BusKind.ISOLATED,
        label=record.text("Nome"),
        area=record.whole("Are", 1),
        kilovolts=None if level in _MARKER_KILOVOLTS else level or None,
        magnitude=record.number("V", 1),
        angle=record.number("A", 0),
    )
    system.add_bus(bus)
    if level in _MARKER_KILOVOLTS:
        system.findings.note_of(bus, "nudos cuyo grupo de tensión es ficticio (1 kV, o de 990 a 999), sin kV")
    if bus.shunt:
        system.omit_reactive(Named(f"S{bus.name}", record.place))


def _add_units(system: System, pwf: Pwf) -> None:
    """One unit a bus. DGEI splits a bus's generation into machines, and is used where DBAR gives none."""
    limits = {record.bus("No"): record for record in pwf.blocks["DGER"]}
    machines: dict[str, complex] = defaultdict(complex)
    for record in [*pwf.blocks["DGER"], *pwf.blocks["DGEI"]]:
        bus = system.find_bus(record.bus("No" if "No" in record.fields else "Num"), record.place)
        machines[bus.name] += complex(record.number("Pg", 0), record.number("Qg", 0)) * record.running_units
    for record in pwf.blocks["DBAR"]:
        name = record.bus("Num")
        stated, summed = complex(record.number("Pg", 0), record.number("Qg", 0)), machines.get(name, 0j)
        power = stated if stated.real or not summed else summed
        if not power and record.whole("T", 0) not in (1, 2):
            continue
        limit = limits.get(name, Record({}, record.place))
        least, most = limit.number("Pmn", 0), limit.number("Pmx", _NO_LIMIT)
        unit = Unit(f"G{name}", record.place, name, 0.0, least, most, output=power.real, reactive=power.imag)
        if most >= _NO_LIMIT:
            unit.maximum = math.inf
        else:
            unit.more = {"Pmx_original": most, "Pmn_original": least}
        system.units.append(unit)
        if summed.real and not math.isclose(summed.real, stated.real, rel_tol=0.01):
            system.findings.warn_of(
                unit,
                "generadores cuya potencia en DBAR no es la suma de sus máquinas en DGEI",
                "Se toma la de DBAR, o la suma si aquella es 0.",
            )


def _add_loads(system: System, pwf: Pwf) -> None:
    for record in pwf.blocks["DCAI"]:
        bus, count = record.bus("Num"), record.running_units
        name = f"C{bus}-{record.whole('Gr', 1)}"
        load = Load(name, record.place, bus, count * record.number("P", 0), count * record.number("Q", 0))
        if count:
            system.loads.append(load)
            system.findings.warn_of(
                load, "cargas individualizadas (DCAI), que se suman a la de su nudo en DBAR"
            )
        else:
            system.omit_idle(load)
    for record in pwf.blocks["DINJ"]:
        bus = record.bus("Num")
        load = Load(f"EQ{bus}", record.place, bus, -record.number("Peq", 0), -record.number("Qeq", 0))
        system.find_bus(bus, record.place).shunt += 1j * record.number("Sheq", 0)
        system.loads.append(load)
        system.findings.note_of(load, "inyecciones de una red equivalente (DINJ), como demanda negativa")
    for record in pwf.blocks["DCER"]:
        system.find_bus(record.bus("No"), record.place).has_unstated_reactive |= record.is_on()
        system.omit_reactive(Named(f"compensador estático en {record.bus('No')}", record.place))
