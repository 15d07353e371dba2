"""A PSS/E case, in RAW or RAWX, as a system."""

import math

from peajes.importers.ac.flows import ac_flows
from peajes.importers.findings import Findings, Named
from peajes.importers.formats.psse.corrections import Corrections
from peajes.importers.formats.psse.links import add_links
from peajes.importers.formats.psse.owners import Owners
from peajes.importers.formats.psse.raw import read_raw
from peajes.importers.formats.psse.rawx import is_rawx, read_rawx
from peajes.importers.formats.psse.records import Raw, Record, Sections
from peajes.importers.formats.psse.transformers import transformer_branches
from peajes.importers.formats.psse.users import add_users, check_load_buses
from peajes.importers.grid.elements import Branch, Bus, BusKind
from peajes.importers.grid.system import System, distinct_names
from peajes.importers.parsing.text_file import TextFile
from peajes.model.notices import InputError, Place
from peajes.model.text import figure

_UNUSED = {
    "multi-section": "las agrupaciones de tramos en líneas (cada sección es un tramo)",
    "zone": "las zonas de PSS/E (Zona es el área)",
    "transfer": "los intercambios programados entre áreas",
    "droop": "los controles de estatismo de tensión",
    "load type": "los tipos de carga",
    "substation": "los nudos ni los interruptores del interior de las subestaciones",
}


def psse_system(file: TextFile, findings: Findings) -> System:
    raw = read_rawx(file, findings) if is_rawx(file) else read_raw(file, findings)
    sections = raw.sections
    system = System(Place(file.name), findings, raw.case.number("SBASE", 100.0))
    system.base_place = raw.case.place
    if system.base_power <= 0:
        raise InputError.at(raw.case.place, "SBASE debe ser mayor que 0. Corrija el valor.")
    _check_whole_case(raw, findings)
    system.area_names = distinct_names(
        {record.whole("I"): record.text("NAME") for record in sections["area"]}
    )
    for record in sections["bus"]:
        system.add_bus(_bus(record))
    owners = Owners(sections)
    add_users(system, sections, owners)
    _add_branches(system, raw, owners)
    add_links(system, sections, owners)
    system.tidy()
    _report_unread(system, sections)
    check_load_buses(system)
    return system


def _check_whole_case(raw: Raw, findings: Findings) -> None:
    """Some programs mark a whole case as changes to another."""
    if not raw.case.whole("IC", 0):
        return
    has_swing = any(record.whole("IDE", 1) == BusKind.SWING for record in raw.sections["bus"])
    if not (
        has_swing and raw.sections["generator"] and (raw.sections["branch"] or raw.sections["transformer"])
    ):
        raise InputError.at(
            raw.case.place, "el archivo solo trae cambios sobre otro caso (IC = 1). Exporte el caso entero."
        )
    findings.warn(
        raw.case.place,
        "el archivo dice traer cambios sobre otro caso (IC = 1), pero tiene nudo oscilante, generadores y "
        "tramos, y se lee como un caso entero. Compruebe que lo es.",
    )


def _bus(record: Record) -> Bus:
    # A generator bus at its reactive limit may be written as -2.
    kind = BusKind.GENERATOR if record.whole("IDE", 1) == -2 else BusKind(record.code("IDE", range(1, 5), 1))
    return Bus(
        record.bus("I"),
        record.place,
        kind=kind,
        label=record.text("NAME"),
        area=record.whole("AREA", 1),
        kilovolts=record.number("BASKV", 0) or None,
        magnitude=record.number("VM", 1),
        angle=record.number("VA", 0),
    )


def _add_branches(system: System, raw: Raw, owners: Owners) -> None:
    sections = raw.sections

    def add(record: Record, branches: list[Branch]) -> None:
        for branch in branches:
            branch.owners = owners.of(record, record.bus("I"))
            branch.more["Nombre_PSSE"] = record.text("NAME")
        system.branches += branches

    ratings = {record.text("RSETNAM"): record for record in sections["rating set"]}
    for record in sections["branch"]:
        add(record, [_line(record, record, system.findings)])
    for record in sections["switch"]:
        switch = _line(record, ratings.get(record.text("RSETNAM"), record), system.findings)
        if raw.rates_switches_in_amperes and switch.limit:
            kilovolts = system.find_bus(switch.start, record.place).kilovolts or 0
            switch.limit = round(math.sqrt(3) * kilovolts * switch.limit / 1000, 3) or None
        add(record, [switch])
    corrections = Corrections(sections["correction"], system.findings)
    for record in sections["transformer"]:
        add(record, transformer_branches(system, record, corrections))


def _line(record: Record, ratings: Record, findings: Findings) -> Branch:
    if record.has_number("NAME"):
        raise InputError.at(
            record.place,
            "falta el nombre del tramo, que va tras B desde la versión 34. Revise la versión del archivo.",
        )
    start, end = record.bus("I"), record.bus("J")
    line = Branch(
        f"{start}-{end}-{record.text('CKT', '1')}",
        record.place,
        start,
        end,
        record.number("X"),
        ratings.number("RATE1", 0) or None,
        in_service=record.is_on(),
        resistance=record.number("R", 0),
        charging=record.number("B", 0),
        start_shunt=complex(record.number("GI", 0), record.number("BI", 0)),
        end_shunt=complex(record.number("GJ", 0), record.number("BJ", 0)),
        length=record.number("LEN", 0) or None,
    )
    if record.code("BYPASS", (0, 1), 0):
        line.resistance = line.reactance = line.charging = 0.0
        findings.note_of(line, "tramos puenteados, que quedan con X = 0")
    if ratings is record and record.text("RSETNAM"):
        findings.warn_of(line, "interruptores cuyo juego de límites no se encuentra, y quedan sin límite")
    return line


def _report_unread(system: System, sections: Sections) -> None:
    findings = system.findings
    for record in sections["gne"]:
        findings.warn_of(
            Named(record.text("NAME"), record.place),
            "dispositivos GNE, que se omiten con su potencia",
            size=_unexplained_power(system, record.text("BUS1")),
        )
    for record in sections["substation"]:
        if opened := sum(breaker.fields.get("STAT") == "0" for breaker in record.parts):
            findings.warn_of(
                Named(record.text("NAME") or record.text("I"), record.place),
                "subestaciones con interruptores abiertos en su interior, que no se aplican",
                "Cada barra es un nudo, aunque sus interruptores la dividan.",
                size=f"{opened} de {len(record.parts)}",
            )
    for record in sections["interface"]:
        limit, unit = record.number("RATMAX1", 0), "Mvar" if record.text("TYPE") == "2" else "MW"
        findings.note_of(
            Named(record.text("NAME"), record.place),
            "no se importan las interfaces ni sus límites",
            size=f"{figure(limit)} {unit}" if limit else "",
        )
    for section, subject in _UNUSED.items():
        if sections[section]:
            findings.note(sections[section][0].place, f"no se importan {subject}.")


def _unexplained_power(system: System, bus: str) -> float | str:
    """A device of a user's own model states no power, but a solved case lacks it at the device's bus."""
    if not system.has_angles or bus not in system.buses:
        return "el archivo no dice cuánta"
    return abs(float(ac_flows(system).mismatch.real[system.positions[bus]]))
