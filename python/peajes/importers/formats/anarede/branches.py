"""Lines, transformers and series capacitors, with the shunts that are switched with them."""

from collections import Counter

from peajes.importers.findings import Named
from peajes.importers.formats.anarede.blocks import Pwf, Record
from peajes.importers.grid.elements import Branch, Owner
from peajes.importers.grid.system import System
from peajes.model.notices import InputError

_NO_LIMIT = 9999
_BY_REACTANCE = "X"


def add_branches(system: System, pwf: Pwf) -> None:
    circuits = _Circuits(system)
    for record in pwf.blocks["DLIN"]:
        _describe_line(system, circuits.add(record), record)
    for record in pwf.blocks["DCSC"]:
        _describe_compensator(system, circuits.add(record), record)
    for record in pwf.blocks["DSHL"]:
        start, end = record.bus("De"), record.bus("Pa")
        for bus, power, state in ((start, "Shde", "ED"), (end, "Shpa", "EP")):
            circuits.add_shunt(record, (start, end), bus, record.number(power, 0) * record.is_on(state))
    for record in pwf.blocks["DBSH"]:
        _add_banks(system, circuits, record)


class _Circuits:
    """Branches by their ends and their number. A blank number is the first that is free."""

    def __init__(self, system: System) -> None:
        self._system = system
        self._found: dict[tuple[frozenset[str], int], Branch] = {}
        self._last: Counter[frozenset[str]] = Counter()

    def add(self, record: Record) -> Branch:
        start, end = record.bus("De"), record.bus("Pa")
        ends, rating = frozenset((start, end)), record.number("Cn", 0)
        if not (number := record.whole("Nc", 0)):
            while (ends, self._last[ends] + 1) in self._found:
                self._last[ends] += 1
            number = self._last[ends] + 1
        limit = rating if rating and rating < _NO_LIMIT else None
        branch = Branch(f"{start}-{end}-{number}", record.place, start, end, 0.0, limit, 0.0, record.is_on())
        # The circuit belongs to the area of its From or of its To bus.
        owning = self._system.find_bus(end if record.letter("P", "FT") == "T" else start, record.place)
        if owning.area in self._system.area_names:
            branch.owners = (Owner(self._system.zone(owning.area), 1.0),)
        self._found[ends, number] = branch
        self._system.branches.append(branch)
        return branch

    def add_shunt(self, record: Record, ends: tuple[str, str], bus: str, reactive: float) -> None:
        branch = self._found.get((frozenset(ends), record.whole("Nc", 0) or 1))
        if not branch or bus not in ends:
            raise InputError.at(
                record.place, f"el circuito {'-'.join(ends)} de este reactor no está en DLIN. Corríjalo."
            )
        if bus == branch.start:
            branch.start_shunt += 1j * reactive / self._system.base_power
        else:
            branch.end_shunt += 1j * reactive / self._system.base_power
        if reactive:
            self._system.omit_reactive(Named(f"reactor de {branch.name} en {bus}", record.place))


def series_figures(record: Record) -> tuple[float, float, float]:
    """The R and X of a record of DLIN, per unit, and its shift in degrees."""
    return (
        record.number("R", 0) / 100,
        record.number("X", 0 if record.text("R") else None) / 100,
        0.0 - record.number("Phs", 0),  # ANAREDE's angle is that by which the To side leads
    )


def _describe_line(system: System, branch: Branch, record: Record) -> None:
    branch.resistance, branch.reactance, branch.shift = series_figures(record)
    branch.charging = record.number("Mvar", 0) / system.base_power
    branch.ratio = record.number("Tap", 0) or 1.0
    branch.is_transformer = bool(record.number("Tap", 0) or record.number("Tmn", 0) or branch.shift)
    if branch.in_service and not (record.is_on("dDe") and record.is_on("dPa")):
        branch.in_service = False
        system.findings.note_of(branch, "tramos abiertos en un extremo, que quedan fuera de servicio")


def _describe_compensator(system: System, branch: Branch, record: Record) -> None:
    holds_reactance = record.letter("C", "XPI") == _BY_REACTANCE
    stated = [name for name in ("Vsp",) * holds_reactance + ("Xv", "Xmax") if record.text(name)]
    is_bypassed = record.letter("B", "DL") == "L"
    branch.reactance = 0.0 if is_bypassed else record.number(next(iter(stated), "Xv")) / 100
    system.findings.note_of(branch, "condensadores en serie, que pasan a Tramos con su reactancia")
    if branch.in_service and not holds_reactance and not is_bypassed:
        system.findings.warn_of(
            branch,
            "condensadores en serie que controlan su flujo, y quedan con la reactancia fija Xv",
            size=f"X = {branch.reactance:g}",
        )


def _add_banks(system: System, circuits: _Circuits, record: Record) -> None:
    reactive = sum(bank.number("Sht", 0) * bank.running_units for bank in record.parts)
    start = record.bus("NFr")
    if record.whole("NTo", 0):
        end = record.bus("Extr") if record.whole("Extr", 0) else start
        circuits.add_shunt(record, (start, record.bus("NTo")), end, reactive)
        return
    bus = system.find_bus(start, record.place)
    replaces_own_shunt = record.text("A").upper() == "S"
    bus.shunt = (0 if replaces_own_shunt else bus.shunt) + 1j * reactive
    system.omit_reactive(Named(f"banco conmutado en {start}", record.place))
