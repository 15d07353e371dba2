"""Lines, transformers, impedances, switches and DC lines, as pandapower's own DC model has them."""

import math
from collections.abc import Iterator
from itertools import compress
from typing import Any

from peajes.importers.formats.pandapower.rows import Row, Tables
from peajes.importers.grid.elements import Branch, Bus, BusKind, Link, Terminal
from peajes.importers.grid.links import link_branches
from peajes.importers.grid.system import System

# Columns of PYPOWER's table of branches, in which pandapower has applied its taps and transformer models.
_RESISTANCE, _REACTANCE, _RATIO, _SHIFT = 2, 3, 8, 9
# What pandapower's converted cases have for no limit, in MVA.
_NO_LIMIT = 9899
_SWITCHED = {"l": "line", "t": "trafo", "t3": "trafo3w"}
_SIDES = {"line": ("from", "to"), "trafo": ("hv", "lv"), "impedance": ("from", "to")}


class _Model:
    """The branches of a network on which pandapower has run its DC power flow."""

    def __init__(self, net: Any, base_power: float) -> None:
        self._net, self._scale = net, base_power / net.sn_mva

    def branch(self, row: Row, position: int, start: str, end: str) -> Branch:
        first = self._net._pd2ppc_lookups["branch"][row.table][0]
        values = self._net._ppc["branch"][first + position].real.tolist()
        return Branch(
            row.name,
            row.place,
            start,
            end,
            values[_REACTANCE] * self._scale,
            None,
            values[_SHIFT],
            row.in_service,
            resistance=values[_RESISTANCE] * self._scale,
            ratio=values[_RATIO] or 1.0,
            is_transformer=row.table.startswith("trafo"),
            more=row.more,
        )

    def switch_positions(self) -> dict[int, int]:
        """Of the closed switches between buses that have an impedance."""
        chosen = compress(self._net.switch.index.tolist(), self._net._impedance_bb_switches)
        return {index: position for position, index in enumerate(chosen)}


def add_branches(system: System, tables: Tables, modelled: Any) -> None:
    model, switches = _Model(modelled, system.base_power), list(tables.rows("switch"))
    opened = {
        (_SWITCHED.get(row.text("et")), row.bus("element"), row.bus())
        for row in switches
        if not row.number("closed")
    }
    for row, branch in (*_two_ended(system, tables, model), *_windings(system, tables, model)):
        if branch.in_service and any(
            (row.table, str(row.index), bus) in opened for bus in (branch.start, branch.end)
        ):
            branch.in_service = False
            system.findings.note_of(branch, "tramos con un interruptor abierto, que quedan fuera de servicio")
        system.branches.append(branch)
    positions = model.switch_positions() if switches else {}
    for row in switches:
        if row.text("et") != "b":
            continue
        ends = row.bus(), row.bus("element")
        if row.index in positions:
            branch = model.branch(row, positions[row.index], *ends)
            branch.entering = row.power("from"), row.power("to")
        else:
            branch = Branch(
                row.name, row.place, *ends, 0.0, None, 0.0, bool(row.number("closed")), more=row.more
            )
        system.branches.append(branch)
    _warn_of_unit_lengths(system)


def _two_ended(system: System, tables: Tables, model: _Model) -> Iterator[tuple[Row, Branch]]:
    for table, sides in _SIDES.items():
        for position, row in enumerate(tables.rows(table)):
            branch = model.branch(row, position, row.bus(f"{sides[0]}_bus"), row.bus(f"{sides[1]}_bus"))
            branch.entering = row.power(sides[0]), row.power(sides[1])
            if table == "line":
                kilovolts = system.find_bus(branch.start, row.place).kilovolts or 0
                branch.limit = _limit(row, math.sqrt(3) * kilovolts * row.number("max_i_ka"))
                branch.length = row.number("length_km") or None
                if row.number("parallel", 1) != 1:
                    system.findings.note_of(
                        branch, "tramos de varios circuitos, cuyos km son los de uno solo"
                    )
            elif table == "trafo":
                branch.limit = _limit(row, row.number("sn_mva"))
            yield row, branch


def _windings(system: System, tables: Tables, model: _Model) -> Iterator[tuple[Row, Branch]]:
    """The high-voltage winding runs to the star, and the other two from it."""
    rows = list(tables.rows("trafo3w"))
    for position, row in enumerate(rows):
        buses = [system.find_bus(row.bus(f"{side}_bus"), row.place) for side in ("hv", "mv", "lv")]
        star = Bus(row.name, row.place, label=row.text("name"), area=buses[0].area, is_star=True)
        star.magnitude, star.angle = row.result("vm_internal_pu", 1), row.result("va_internal_degree")
        if all(bus.kind is BusKind.ISOLATED for bus in buses):
            star.kind = BusKind.ISOLATED
        system.add_bus(star)
        system.findings.note_of(star, "nudos añadidos como centro de un transformador de tres devanados")
        for number, (side, bus) in enumerate(zip(("hv", "mv", "lv"), buses, strict=True)):
            ends = (star.name, bus.name) if number else (bus.name, star.name)
            branch = model.branch(row, number * len(rows) + position, *ends)
            branch.name, branch.limit = f"{row.name}/{side}", _limit(row, row.number(f"sn_{side}_mva"))
            # The results do not say which winding has the losses, so the first takes them all.
            others = row.power("mv") + row.power("lv")
            branch.entering = (-row.power(side), row.power(side)) if number else (row.power(side), others)
            yield row, branch


def _limit(row: Row, rating: float) -> float | None:
    if not 0 < rating < _NO_LIMIT:
        return None
    loading = row.number("max_loading_percent") / 100 or 1
    return round(rating * row.number("df", 1) * row.number("parallel", 1) * loading, 9) or None


def _warn_of_unit_lengths(system: System) -> None:
    lengths = [branch.length for branch in system.branches if branch.length]
    if len(lengths) > 3 and set(lengths) == {1}:
        system.findings.warn(
            system.place,
            "todas las líneas miden 1 km, como en los casos que pandapower convierte de otro formato. "
            "Escriba sus km verdaderos en Tramos, o valórelas con Coste_MVA.",
        )


def add_dc_lines(system: System, tables: Tables) -> None:
    for row in tables.rows("dcline"):
        terminals = [Terminal(row.bus(f"{side}_bus"), row.power(side).real) for side in ("from", "to")]
        rating = row.number("max_p_mw", math.inf)
        system.links.append(
            Link(row.name, row.place, terminals, row.in_service, flow_range=(-rating, rating))
        )


def give_links_their_flows(system: System) -> None:
    """In a solved network, each DC line is a branch that carries what its terminals withdraw."""
    for link in system.links:
        branches = link_branches(system, link)
        first, last = (complex(terminal.withdrawn) for terminal in link.terminals)
        branches[0].entering = (first, last) if len(branches) == 1 else (first + last, 0j)
        system.branches += branches
    system.links = []
