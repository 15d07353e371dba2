"""DC lines and series FACTS devices, whose power follows a setpoint and not the angles."""

from collections.abc import Mapping

from peajes.importers.findings import Named
from peajes.importers.psse.records import Record
from peajes.importers.system import Branch, System
from peajes.notices import InputError

Terminals = list[tuple[str, float]]  # buses, and the MW taken from each
_BLOCKED, _BY_POWER = 0, 1
_FACTS_HOLDING_POWER, _FACTS_BYPASSED, _FACTS_FIXED_IMPEDANCE = (1, 5, 7), 2, 3


def add_links(system: System, sections: Mapping[str, list[Record]]) -> None:
    for section, terminals_of in (
        ("two-terminal", _two_terminal),
        ("vsc", _vsc),
        ("multi-terminal", _multi_terminal),
    ):
        for record in sections[section]:
            name = f"CC {record.text('NAME')}"
            if terminals := terminals_of(record):
                system.add_terminals(name, record.place, terminals)
            else:
                system.omit_idle(Named(name, record.place))
    for record in sections["facts"]:
        _add_facts(system, record)


def _two_terminal(record: Record) -> Terminals:
    if (mode := record.code("MDC", range(3), _BLOCKED)) == _BLOCKED:
        return []
    # The sign of SETVL tells at which end it is measured, not which way it flows.
    power = abs(record.number("SETVL")) * (1 if mode == _BY_POWER else record.number("VSCHD") / 1000)
    rectifier, inverter = record.parts
    return [(rectifier.bus("IBUS"), power), (inverter.bus("IBUS"), -power)]


def _vsc(record: Record) -> Terminals:
    kinds = [converter.code("TYPE", range(3), 0) for converter in record.parts]
    if not record.is_on("MDC") or 0 in kinds:
        return []
    if kinds[0] == kinds[1]:
        raise InputError.at(
            record.place, "un convertidor debe fijar la tensión y el otro la potencia. Revise TYPE."
        )
    by_voltage, by_power = record.parts if kinds[0] == 1 else reversed(record.parts)
    injected = by_power.number("DCSET")
    return [(by_voltage.bus("IBUS"), injected), (by_power.bus("IBUS"), -injected)]


def _multi_terminal(record: Record) -> Terminals:
    """On each pole, the converter that holds the voltage takes what the others leave."""
    if (mode := record.code("MDC", range(3), _BLOCKED)) == _BLOCKED:
        return []
    terminals: Terminals = []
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
        others = [(part.bus("IB"), part.number("SETVL") * scale) for part in pole if part is not holders[0]]
        terminals += [*others, (record.bus(label), -sum(power for _, power in others))]
    return terminals


def _add_facts(system: System, record: Record) -> None:
    device, mode = Named(f"FACTS {record.text('NAME')}", record.place), record.code("MODE", range(9), 1)
    if mode == _BLOCKED:
        system.omit_idle(device)
    elif not record.whole("J", 0):
        system.omit_reactive(device)
    elif mode in _FACTS_HOLDING_POWER:
        power = record.number("PDES", 0)
        system.add_terminals(*device, [(record.bus("I"), power), (record.bus("J"), -power)])
    else:
        reactance = record.number("SET2", 0) if mode == _FACTS_FIXED_IMPEDANCE else 0.0
        system.branches.append(Branch(*device, record.bus("I"), record.bus("J"), reactance, None))
        if mode in (_FACTS_BYPASSED, _FACTS_FIXED_IMPEDANCE):
            system.findings.note_of(
                device, "FACTS en serie, puenteados o de impedancia fija, que pasan a Tramos"
            )
        else:
            system.findings.warn_of(
                device, "FACTS en serie que se toman como puenteados (X = 0), sin su control"
            )
