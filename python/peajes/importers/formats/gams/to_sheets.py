"""The 2008 dispatch data as a workbook."""

import math
from collections.abc import Mapping

from peajes.importers.findings import Findings, Named
from peajes.importers.formats.gams.entries import Entry, list_entries, table_entries
from peajes.importers.formats.gams.symbols import Symbol, read_symbols
from peajes.importers.formats.gams.words import Line
from peajes.importers.grid.elements import Branch, Bus, Unit
from peajes.importers.grid.system import System
from peajes.importers.to_sheets.system_sheets import system_content
from peajes.model.notices import InputError, Place
from peajes.model.text import figure, quoted, suggestion
from peajes.workbook.template.content import Content

_REQUIRED = {
    "i": "SET i",
    "gen": "SET GEN",
    "gn": "SET GN(GEN,i)",
    "d": "PARAMETER D(i)",
    "datgen": "TABLE DATGEN(GEN,*)",
    "datlin": "TABLE DATLIN(i,j,*)",
}
_SCALARS = {"cens": "CENS", "sbase": "SBASE"}


class _Members:
    """A set's labels, which GAMS matches without regard to case."""

    def __init__(self, symbol: Symbol, findings: Findings) -> None:
        self._name, self._findings = symbol.name, findings
        self.named = {
            entry.labels[0].lower(): Named(entry.labels[0], entry.word.place)
            for entry in list_entries(symbol, 1, False)
        }

    def find(self, entry: Entry, position: int = 0) -> str | None:
        label = entry.labels[position]
        if label.lower() in self.named:
            return self.named[label.lower()].name
        nearest = (
            ""
            if self._findings.has_errors
            else suggestion(label, (item.name for item in self.named.values()))
        )
        self._findings.error(
            entry.word.place,
            f"{quoted(label)} no está en el conjunto {self._name}. Corríjalo o añádalo allí.{nearest}",
        )
        return None


def gams_content(name: str, pages: list[list[Line]], findings: Findings) -> Content:
    system = System(Place(name), findings)
    symbols = read_symbols(pages, frozenset(_REQUIRED | _SCALARS), findings)
    for key, declaration in _REQUIRED.items():
        if key not in symbols or not symbols[key].lines:
            findings.error(system.place, f"faltan los datos de {declaration}. Añádalos.")
    findings.raise_errors()
    _read_scalars(system, symbols)
    nodes = _Members(symbols["i"], findings)
    for node in nodes.named.values():
        system.add_bus(Bus(*node))
    for entry in list_entries(symbols["d"], 1, True):
        if bus := nodes.find(entry):
            system.buses[bus].demand = _finite(entry, "")
    _add_units(system, symbols, nodes)
    _add_lines(system, symbols["datlin"], nodes)
    system.tidy()
    return system_content(system, has_resistance=False)


def _read_scalars(system: System, symbols: Mapping[str, Symbol]) -> None:
    for key, parameter in _SCALARS.items():
        if key not in symbols:
            system.findings.note(system.place, f"no se indica {parameter}, y queda el valor predeterminado.")
            continue
        words = [word for line in symbols[key].lines for word in line]
        if len(words) != 1 or not 0 < words[0].number() < math.inf:
            raise InputError.at(
                symbols[key].place, f"{parameter} debe llevar entre barras un solo número mayor que 0."
            )
        system.parameters[parameter] = words[0].number()


def _add_units(system: System, symbols: Mapping[str, Symbol], nodes: _Members) -> None:
    findings = system.findings
    units = _Members(symbols["gen"], findings)
    sited: dict[str, str] = {}
    for entry in list_entries(symbols["gn"], 2, False):
        name, bus = units.find(entry), nodes.find(entry, 1)
        if name and bus and sited.setdefault(name, bus) != bus:
            findings.error(
                entry.word.place, f"el grupo {name} ya está en el nudo {sited[name]}. Deje un solo nudo."
            )
    data = {
        units.find(entry): entry for entry in _table(symbols["datgen"], 1, ("cva", "gmax", "gmin"), findings)
    }
    for member in units.named.values():
        if member.name not in sited or member.name not in data:
            findings.warn_of(
                member,
                "grupos sin nudo en GN o sin fila en DATGEN, que no generan y se omiten",
                size=_finite(data[member.name], "gmax") if member.name in data else "",
            )
            continue
        entry = data[member.name]
        cost, least, most = (_finite(entry, column) for column in ("cva", "gmin", "gmax"))
        if least > most:
            findings.error(
                entry.word.place, f"GMIN ({figure(least)}) es mayor que GMAX ({figure(most)}). Corrija uno."
            )
        system.units.append(Unit(member.name, entry.word.place, sited[member.name], cost, least, most))


def _add_lines(system: System, symbol: Symbol, nodes: _Members) -> None:
    findings = system.findings
    joined: set[tuple[str, str]] = set()
    for entry in _table(symbol, 2, ("x", "fmax"), findings):
        start, end = nodes.find(entry), nodes.find(entry, 1)
        if not (start and end):
            continue
        limit = entry.number("fmax")
        line = Branch(
            f"{start}-{end}",
            entry.word.place,
            start,
            end,
            _finite(entry, "x"),
            None if limit == math.inf else limit,
        )
        # EPS is how GAMS writes a zero that counts as present.
        if not line.reactance and not ("x" in entry.values and entry.values["x"].text.lower() == "eps"):
            findings.note_of(line, "tramos con X = 0, que en estos datos no existen y se omiten")
            continue
        if limit <= 0:
            findings.error(
                entry.values.get("fmax", entry.word).place,
                f"el tramo {line.name} existe, pero su FMAX no es mayor que 0, lo que es ambiguo. "
                "Escriba su límite, INF si no tiene, o X = 0 si no existe.",
            )
        if (end, start) in joined:
            findings.warn_of(
                line, "tramos escritos también en sentido contrario, que se toman como paralelos"
            )
        joined.add((start, end))
        system.branches.append(line)


def _table(symbol: Symbol, dimension: int, columns: tuple[str, ...], findings: Findings) -> list[Entry]:
    entries = table_entries(symbol, dimension, columns, findings)
    for column in columns:
        if column != "gmin" and not any(column in entry.values for entry in entries):
            raise InputError.at(
                symbol.place, f"{symbol.name} no tiene valores de {column.upper()}. Añada esa columna."
            )
    return entries


def _finite(entry: Entry, column: str) -> float:
    if math.isinf(value := entry.number(column)):
        raise entry.values[column].error("aquí no se admite INF. Escriba una cifra.")
    return value
