"""A solved PSS/E case as a workbook with a fixed dispatch."""

from peajes.cells import identifier_cell
from peajes.importers.dc_model import linearised, state_convention
from peajes.importers.findings import Findings, Named
from peajes.importers.fixed_dispatch import fix_dispatch
from peajes.importers.psse.links import add_links
from peajes.importers.psse.records import Record, read_raw
from peajes.importers.psse.transformers import transformer_branches
from peajes.importers.system import Branch, Bus, Load, System, Unit
from peajes.importers.text_file import TextFile, written_number
from peajes.notices import InputError, Place
from peajes.template.content import Content

_SWING, _ISOLATED = 3, 4
_UNUSED = {
    "multi-section": "las agrupaciones de tramos en líneas (cada sección es un tramo)",
    "zone": "las zonas de PSS/E (Zona es el área)",
    "transfer": "los intercambios programados entre áreas",
}


def psse_content(file: TextFile, dc: str, findings: Findings) -> Content:
    raw, system = read_raw(file), System(Place(file.name), findings)
    sections = raw.sections
    system.parameters["SBASE"] = raw.base_power
    state_convention(dc, findings)
    owners = _names(sections["owner"])
    voltages = _add_buses(system, sections["bus"], _names(sections["area"]))
    _add_loads(system, sections, voltages, owners)
    system.units = [_unit(record, owners) for record in sections["generator"]]
    for record in [*sections["branch"], *sections["switch"]]:
        system.branches += _owned([_line(record, dc, findings)], record, owners, findings)
    for record in sections["transformer"]:
        system.branches += _owned(
            transformer_branches(system, record, raw.base_power, dc), record, owners, findings
        )
    add_links(system, sections)
    _report_unread(system, sections)
    system.tidy()
    fix_dispatch(system, raw.base_power)
    return system.content()


def _names(records: list[Record]) -> dict[int, str]:
    """With the number in front, since names may be blank or repeated."""
    return {record.whole("I"): f"{record.whole('I')} {record.text('NAME')}".strip() for record in records}


def _add_buses(system: System, records: list[Record], areas: dict[int, str]) -> dict[str, float]:
    """Gives the solved voltages."""
    for record in records:
        kind, area = record.code("IDE", range(1, 5), 1), record.whole("AREA", 1)
        bus = Bus(record.bus("I"), record.place, isolated=kind == _ISOLATED)
        bus.more = {
            "Nombre": record.text("NAME"),
            "Zona": identifier_cell(areas.get(area, str(area))),
            "kV": record.number("BASKV", 0) or None,
        }
        system.add_bus(bus)
        if kind == _SWING:
            system.parameters.setdefault("Nudo_referencia", identifier_cell(bus.name))
    return {record.bus("I"): record.number("VM", 1) for record in records}


def _add_loads(
    system: System, sections: dict[str, list[Record]], voltages: dict[str, float], owners: dict[int, str]
) -> None:
    def add(prefix: str, record: Record, status: str, demand: float, remark: str = "") -> None:
        load = Load(
            f"{prefix}{record.bus('I')}-{record.text('ID', '1')}", record.place, record.bus("I"), demand
        )
        load.more["Empresa_PSSE"] = owners.get(record.whole("OWNER", 0))
        if not record.is_on(status):
            system.omit_idle(load)
            return
        system.loads.append(load)
        if remark:
            system.findings.note_of(load, remark)

    for record in sections["load"]:
        voltage = voltages.get(record.bus("I"), 1)
        varying = record.number("IP", 0) * voltage + record.number("YP", 0) * voltage**2
        remark = "cargas que dependen de la tensión, tomadas a la del caso resuelto" if varying else ""
        add("C", record, "STATUS", record.number("PL", 0) + varying, remark)
        if distributed := record.number("DGENP", 0):
            if record.whole("DGENF", 0):
                add("GD", record, "STATUS", -distributed, "generación distribuida, como demanda negativa")
            else:
                system.omit_idle(Named(f"GD{record.bus('I')}-{record.text('ID', '1')}", record.place))
    for record in sections["fixed shunt"]:
        if consumed := record.number("GL", 0) * voltages.get(record.bus("I"), 1) ** 2:
            add("S", record, "STATUS", consumed, "elementos en derivación cuyo consumo pasa a Cargas")
        else:
            system.omit_reactive(Named(f"S{record.bus('I')}-{record.text('ID', '1')}", record.place))
    for record in sections["induction"]:
        add("M", record, "STAT", record.number("PSET"), "máquinas de inducción, como cargas de PSET MW")


def _unit(record: Record, owners: dict[int, str]) -> Unit:
    bus, output = record.bus("I"), record.number("PG", 0)
    unit = Unit(f"G{bus}-{record.text('ID', '1')}", record.place, bus, 0.0, output, output, record.is_on())
    unit.more = {
        "PT_original": record.number("PT", 9999),
        "PB_original": record.number("PB", -9999),
        "Empresa_PSSE": owners.get(record.whole("O1", 0)),
    }
    return unit


def _line(record: Record, dc: str, findings: Findings) -> Branch:
    if written_number(record.fields.get("NAME", "")) is not None:
        raise InputError.at(
            record.place,
            "falta el nombre del tramo, que va tras B desde la versión 34. Revise la versión del archivo.",
        )
    start, end = record.bus("I"), record.bus("J")
    name, limit = f"{start}-{end}-{record.text('CKT', '1')}", record.number("RATE1", 0) or None
    line = Branch(name, record.place, start, end, record.number("X"), limit, in_service=record.is_on())
    if length := record.number("LEN", 0):
        line.more["LEN_original"] = length
        findings.note(
            Place("Tramos"),
            "el archivo no dice la unidad de las longitudes. Si son km, copie LEN_original a km.",
        )
    return linearised(line, record.number("R", 0), 1.0, dc, findings)


def _owned(
    branches: list[Branch], record: Record, owners: dict[int, str], findings: Findings
) -> list[Branch]:
    for branch in branches:
        branch.more |= {"Propietario": owners.get(record.whole("O1", 0)), "Nombre_PSSE": record.text("NAME")}
        if record.whole("O2", 0):
            findings.warn_of(branch, "tramos con varios propietarios, de los que solo se toma el primero")
    return branches


def _report_unread(system: System, sections: dict[str, list[Record]]) -> None:
    findings = system.findings
    for record in sections["switched shunt"]:
        system.omit_reactive(Named(f"banco conmutado en {record.bus('I')}", record.place))
    for record in sections["gne"]:
        findings.warn_of(
            Named(record.text("NAME"), record.place), "dispositivos GNE, que se omiten con su potencia"
        )
    for record in sections["substation"]:
        findings.warn(
            record.place,
            "no se lee el interior de las subestaciones: "
            "cada barra es un nudo, aunque sus interruptores la dividan.",
        )
    for section, subject in _UNUSED.items():
        if sections[section]:
            findings.note(sections[section][0].place, f"no se importan {subject}.")
