"""HVDC links, from their DC buses, their lines, their converters and the converters' controls."""

import math
from collections import defaultdict
from typing import NamedTuple

from peajes.importers.formats.anarede.blocks import Pwf, Record
from peajes.importers.grid.elements import Link, Terminal
from peajes.model.notices import InputError


class _Converter(NamedTuple):
    bus: str
    sign: int  # 1 for a rectifier and -1 for an inverter
    power: float  # its own set-point
    rating: float
    is_slack: bool  # it takes what the others leave


def read_links(pwf: Pwf) -> list[Link]:
    links, dc_buses, controls = (_by_number(pwf, code) for code in ("DELO", "DCBA", "DCCV"))

    def link_of(record: Record, name: str) -> int:
        dc_bus = _find(dc_buses, record, name, "DCBA")
        return _find(links, dc_bus, "Elo", "DELO").whole("No")

    converters: dict[int, list[_Converter]] = defaultdict(list)
    for record in _by_number(pwf, "DCNV").values():
        number, control = link_of(record, "CC"), _find(controls, record, "No", "DCCV")
        converters[number].append(_converter(record, control, dc_buses[record.whole("CC")], links[number]))
    lines: dict[int, list[Record]] = defaultdict(list)
    for record in pwf.blocks["DCLI"]:
        _find(dc_buses, record, "Pa", "DCBA")
        lines[link_of(record, "De")].append(record)
    return [_link(record, converters[number], lines[number]) for number, record in links.items()]


def _by_number(pwf: Pwf, code: str) -> dict[int, Record]:
    found: dict[int, Record] = {}
    for record in pwf.blocks[code]:
        if found.setdefault(record.whole("No"), record) is not record:
            raise InputError.at(
                record.place, f"el número {record.whole('No')} se repite en {code}. Deje uno."
            )
    return found


def _find(known: dict[int, Record], record: Record, name: str, code: str) -> Record:
    number = record.whole(name, 1 if name == "Elo" else None)
    if number not in known:
        raise InputError.at(record.place, f"el número {number} no está en {code}. Corríjalo o añádalo allí.")
    return known[number]


def _converter(record: Record, control: Record, dc_bus: Record, link: Record) -> _Converter:
    if not record.text("T"):
        raise record.refusal("T", "R o I")
    if not control.text("C"):
        raise control.refusal("C", "P o C")
    power = abs(control.number("Vsp"))
    if control.letter("C", "PC") == "C":  # amperes
        power *= abs(dc_bus.number("Vd", 0) or link.number("V")) / 1000
    return _Converter(
        record.bus("CA"),
        1 if record.letter("T", "RI") == "R" else -1,
        power,
        abs(record.number("Ino", 0) * link.number("V", 0)) / 1000,
        control.letter("F", "NF") == "F",
    )


def _link(record: Record, converters: list[_Converter], lines: list[Record]) -> Link:
    link = Link(f"CC {record.whole('No')} {record.text('Nome')}".strip(), record.place, [], record.is_on())
    converters = sorted(converters, key=lambda converter: -converter.sign)
    if {converter.sign for converter in converters} != {1, -1}:
        if link.in_service:
            raise InputError.at(
                record.place, "este enlace necesita en DCNV un rectificador y un inversor. Complételo."
            )
        return link
    is_slack = [converter.is_slack for converter in converters]
    if all(is_slack) or not any(is_slack):
        is_slack = [converter.sign < 0 for converter in converters]
    pairs = list(zip(converters, is_slack, strict=True))
    left = -sum(converter.sign * converter.power for converter, slack in pairs if not slack)
    weights = [(converter.power or 1.0) * slack for converter, slack in pairs]
    lost = _losses(record, lines, left)
    for (converter, slack), weight in zip(pairs, weights, strict=True):
        share = weight / sum(weights)
        withdrawn = left * share if slack else converter.sign * converter.power
        link.terminals.append(Terminal(converter.bus, withdrawn, lost * share))
    link.flow_range = 0.0, converters[0].rating or math.inf
    return link


def _losses(link: Record, lines: list[Record], power: float) -> float:
    """Those of a single line at the link's voltage. A larger DC network's are left to the AC balance."""
    if len(lines) != 1 or not (kilovolts := link.number("V", 0)):
        return 0.0
    current = power / kilovolts
    return min(lines[0].number("R", 0) * current * current, abs(power))
