"""DC lines and series FACTS devices, whose power follows a setpoint and not the angles."""

import math

from peajes.importers.findings import Named
from peajes.importers.formats.psse.owners import Owners
from peajes.importers.formats.psse.records import Record, Sections
from peajes.importers.grid.elements import Branch, Link, Terminal
from peajes.importers.grid.system import System
from peajes.model.notices import InputError

_BLOCKED, _BY_POWER = 0, 1
_HOLDS_VOLTAGE, _HOLDS_POWER = 1, 2
_FACTS_HOLDING_POWER, _FACTS_BYPASSED, _FACTS_FIXED_IMPEDANCE = (1, 5, 7), 2, 3
# The part of its power that a link may lose.
_MOST_LOSSES = 0.15


def add_links(system: System, sections: Sections, owners: Owners) -> None:
    system.links += map(_two_terminal, sections["two-terminal"])
    system.links += (_vsc(record, owners) for record in sections["vsc"])
    system.links += map(_multi_terminal, sections["multi-terminal"])
    for record in sections["facts"]:
        _add_facts(system, record, owners)


def _link(record: Record, terminals: list[Terminal], in_service: bool) -> Link:
    return Link(f"CC {record.text('NAME')}", record.place, terminals, in_service)


def _line_losses(record: Record, power: float, kilovolts: float) -> float:
    current = power / kilovolts if kilovolts else 0.0
    return min(record.number("RDC", 0) * current * current, _MOST_LOSSES * abs(power))


def _two_terminal(record: Record) -> Link:
    mode, kilovolts = record.code("MDC", range(3), _BLOCKED), record.number("VSCHD", 0)
    setting = record.number("SETVL", 0 if mode == _BLOCKED else None)
    power = abs(setting) * (1 if mode in (_BLOCKED, _BY_POWER) else record.number("VSCHD") / 1000)
    lost = _line_losses(record, power, kilovolts)
    # The sign of SETVL tells at which end it is measured, not which way it flows.
    at_rectifier = mode == _BY_POWER and setting > 0
    rectifier, inverter = record.parts
    terminals = [
        Terminal(rectifier.bus("IBUS"), power, 0.0 if at_rectifier else lost),
        Terminal(inverter.bus("IBUS"), -power, lost if at_rectifier else 0.0),
    ]
    link = _link(record, terminals, mode != _BLOCKED)
    link.flow_range = 0.0, math.inf  # a RAW file gives it no rating
    return link


def _vsc(record: Record, owners: Owners) -> Link:
    kinds = [converter.code("TYPE", range(3), 0) for converter in record.parts]
    buses = [converter.bus("IBUS") for converter in record.parts]
    in_service = record.is_on("MDC") and 0 not in kinds
    powers = _vsc_powers(record, kinds) if in_service else [(0.0, 0.0)] * 2
    link = _link(
        record, [Terminal(bus, *power) for bus, power in zip(buses, powers, strict=True)], in_service
    )
    rating = min(abs(converter.number("SMAX", 0)) or math.inf for converter in record.parts)
    link.flow_range, link.owners = (-rating, rating), owners.of(record, buses[0])
    return link


def _vsc_powers(record: Record, kinds: list[int]) -> list[tuple[float, float]]:
    """What each converter withdraws at the set-point, and the losses that it draws."""
    settings = [converter.number("DCSET") for converter in record.parts]
    if kinds == [_HOLDS_POWER] * 2 and abs(sum(settings)) <= _MOST_LOSSES * max(map(abs, settings)):
        sent = -min(settings)
        return [(sent, 0.0) if power == -sent else (-sent, -sum(settings)) for power in settings]
    if kinds[0] == kinds[1]:
        raise InputError.at(
            record.place, "un convertidor debe fijar la tensión y el otro la potencia. Revise TYPE y DCSET."
        )
    injected, kilovolts = settings[kinds.index(_HOLDS_POWER)], settings[kinds.index(_HOLDS_VOLTAGE)]
    amperes = 1000 * abs(injected / kilovolts) if kilovolts else 0.0
    kilowatts = sum(
        max(part.number("ALOSS", 0) + part.number("BLOSS", 0) * amperes, part.number("MINLOSS", 0))
        for part in record.parts
    )
    lost = _line_losses(record, injected, kilovolts) + kilowatts / 1000
    return [(-injected, 0.0) if kind == _HOLDS_POWER else (injected, lost) for kind in kinds]


def _multi_terminal(record: Record) -> Link:
    """On each pole, the converter that holds the voltage takes what the others leave."""
    if (mode := record.code("MDC", range(3), _BLOCKED)) == _BLOCKED:
        return _link(record, [Terminal(part.bus("IB"), 0.0) for part in record.parts], False)
    terminals: list[Terminal] = []
    for label, is_negative in (("VCONV", False), ("VCONVN", True)):
        pole = [part for part in record.parts if (part.whole("CNVCOD", 1) < 0) == is_negative]
        if not pole:
            continue
        holders = [part for part in pole if part.bus("IB") == record.bus(label)]
        if len(holders) != 1:
            raise InputError.at(
                record.place, f"{label} debe ser el nudo de un convertidor de su polo. Corríjalo."
            )
        scale = 1 if mode == _BY_POWER else abs(holders[0].number("SETVL")) / 1000
        others = [
            Terminal(part.bus("IB"), part.number("SETVL") * scale) for part in pole if part is not holders[0]
        ]
        terminals += [*others, Terminal(record.bus(label), -sum(other.withdrawn for other in others))]
    return _link(record, terminals, bool(terminals))


def _add_facts(system: System, record: Record, owners: Owners) -> None:
    device, mode = Named(f"FACTS {record.text('NAME')}", record.place), record.code("MODE", range(9), 1)
    if mode == _BLOCKED:
        system.omit_idle(device)
        return
    start, end = record.bus("I"), record.bus("J") if record.whole("J", 0) else ""
    for bus in {start, end} & system.buses.keys():
        system.buses[bus].has_unstated_reactive = True
    if not end:
        system.omit_reactive(device)
    elif mode in _FACTS_HOLDING_POWER:
        power = record.number("PDES", 0)
        terminals = [Terminal(start, power), Terminal(end, -power)]
        system.links.append(Link(*device, terminals, owners=owners.of(record, start)))
    else:
        branch = Branch(*device, start, end, 0.0, None, owners=owners.of(record, start))
        system.branches.append(branch)
        if mode == _FACTS_FIXED_IMPEDANCE:
            branch.resistance, branch.reactance = record.number("SET1", 0), record.number("SET2", 0)
        if mode in (_FACTS_BYPASSED, _FACTS_FIXED_IMPEDANCE):
            system.findings.note_of(
                device, "FACTS en serie, puenteados o de impedancia fija, que pasan a Tramos"
            )
        else:
            system.findings.warn_of(
                device,
                "FACTS en serie que se toman como puenteados (X = 0), sin su control",
                size=f"modo {mode}, SET1 = {record.number('SET1', 0):g}",
            )
