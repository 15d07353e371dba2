"""A case of Programa Nodal as the sheets of a workbook."""

from collections.abc import Iterable
from pathlib import Path

from peajes.importers.findings import Findings
from peajes.importers.formats.anarede.blocks import read_pwf
from peajes.importers.formats.nodal.files import CIRCUITS, COMPANIONS, NODAL, PLANTS, TARIFFS, companion
from peajes.importers.formats.nodal.network import Bus, Circuit, add_costs, read_buses, read_circuits
from peajes.importers.formats.nodal.plants import Unit, read_plants, read_tariffs
from peajes.importers.parsing.paths import readable
from peajes.importers.parsing.text_file import TextFile
from peajes.model.fields import declared_in
from peajes.model.notices import InputError, Place, errors_among
from peajes.model.text import figure, listing, typed_identifier
from peajes.workbook.cells.grid import Cell, Grid
from peajes.workbook.schema.studies.tust import OF_THE_CYCLE, TustSettings
from peajes.workbook.template.content import Content


def nodal_content(path: Path, findings: Findings) -> Content:
    """`path` is the .DC file."""
    network = TextFile.read(path, findings)
    plants, costs, previous = (_companion(path, suffix, findings) for suffix in (PLANTS, CIRCUITS, TARIFFS))
    if not (plants and costs):
        raise InputError(errors_among(findings))
    pwf = read_pwf(network, findings, NODAL)
    if not any(record.text("SS") for record in pwf.blocks["DBAR"]):
        raise InputError.at(
            Place(network.name),
            "no hay ningún nudo con submercado, en las columnas 77 y 78 de DBAR. Si es un caso de ANAREDE, y "
            "no del Programa Nodal, cámbiele la extensión a .pwf.",
        )
    buses = read_buses(pwf.blocks["DBAR"], findings)
    circuits = read_circuits(pwf.blocks["DLIN"], buses, findings)
    add_costs(costs, circuits, network.name, findings)
    units = read_plants(plants, buses, network.name, findings)
    tariffs = read_tariffs(previous, buses, network.name, findings) if previous else {}
    findings.raise_errors()

    blank = ["Remuneracion_anual", *(name for name in OF_THE_CYCLE if tariffs or name != "TUST_banda")]
    _tell_meaning(network, costs, units, blank, findings)
    reference = next((bus.name for bus in buses.values() if bus.is_reference and bus.is_on), None)
    parameters: dict[str, Cell] = {
        **{field.name: field.default for field in declared_in(TustSettings).values()},
        **dict.fromkeys(blank),
        "SBASE": pwf.constants.number("BASE", 100.0),
        "Nudo_referencia": reference and typed_identifier(reference),
        "Moneda": "R$",
        "Peso_generacion": 0.5,
        "Descontar_ingreso": "no",  # with no variable costs, a run's prices mean nothing
    }
    sheets = {
        "Nudos": _nodes(list(buses.values()), tariffs, Place(network.name), findings),
        "Grupos": _units(units),
        "Tramos": _lines(circuits.values()),
    }
    return Content(sheets, parameters, to_type=blank)


def _companion(network: Path, suffix: str, findings: Findings) -> TextFile | None:
    file = companion(network, suffix, findings)
    place = Place(readable(network.with_suffix(suffix).name))
    lacking = f"falta este archivo, con {COMPANIONS[suffix]}"
    if not file and suffix == TARIFFS:
        findings.warn(
            place,
            f"{lacking}, así que no hay envolvente. Si las tiene, escríbalas en la columna TUST_anterior de "
            "Nudos.",
        )
    elif not file:
        findings.error(place, f"{lacking}. Póngalo junto a «{readable(network.name)}», con ese nombre.")
    return file


def _tell_meaning(
    network: TextFile, costs: TextFile, units: list[Unit], blank: list[str], findings: Findings
) -> None:
    findings.note(
        Place("Parametros"),
        f"los archivos no traen {listing(blank)}, que cambian en cada ciclo. Escríbalos según su resolución.",
    )
    findings.note(
        Place(network.name),
        "en Nudos, Zona es el submercado, y Demanda y Demanda_fuera_punta son los MW contratados. No se "
        "importan la generación, las tensiones, las tomas ni los límites de este archivo, que la TUST no "
        "usa.",
    )
    findings.note(
        Place(costs.name),
        "en Tramos, VNR es la suma de los tres costes, en la unidad de este archivo, y FMAX es la capacidad. "
        "Solo cuenta la proporción entre los costes, porque se escalan hasta sumar Remuneracion_anual.",
    )
    unbilled = sum(unit.megawatts for unit in units if not unit.is_billed)
    findings.note(
        Place("Grupos"),
        f"GMAX es la potencia contratada. Las centrales marcadas con «D» o «S», {figure(unbilled)} MW, "
        "tienen Paga_TUST = no. Los archivos no traen costes variables: CVa es 0, y el estudio TUST no lo "
        "usa. «Ejecutar todo» y «peajes run» sí lo usan, y dan los peajes de Metodo, que no son la TUST.",
    )


def _nodes(buses: list[Bus], tariffs: dict[str, float], place: Place, findings: Findings) -> Grid:
    has_off_peak = any(bus.off_peak for bus in buses)
    if not has_off_peak:
        findings.warn(
            place,
            "ningún nudo tiene potencia contratada fuera de punta, en las columnas 69 a 73. "
            "Demanda_fuera_punta queda en blanco, y el estudio tomará la de punta.",
        )
    rows = (
        (
            typed_identifier(bus.name),
            bus.label,
            bus.submarket,
            bus.peak or None,
            bus.off_peak if has_off_peak and (bus.peak or bus.off_peak) else None,
            tariffs.get(bus.name),
        )
        for bus in buses
    )
    return [("Nudo", "Nombre", "Zona", "Demanda", "Demanda_fuera_punta", "TUST_anterior"), *rows]


def _units(units: list[Unit]) -> Grid:
    rows = (
        (
            unit.name,
            typed_identifier(unit.bus),
            unit.megawatts,
            "si" if unit.is_billed else "no",
            unit.plant,
            None if unit.is_on else "no",
            0,
        )
        for unit in units
    )
    return [("Grupo", "Nudo", "GMAX", "Paga_TUST", "Agente", "En_servicio", "CVa"), *rows]


def _lines(circuits: Iterable[Circuit]) -> Grid:
    rows = (
        (
            circuit.name,
            typed_identifier(circuit.start),
            typed_identifier(circuit.end),
            round(circuit.reactance, 12),
            round(circuit.resistance, 12) or None,
            circuit.capacity,
            circuit.cost,
            circuit.shift or None,
            None if circuit.is_on else "no",
        )
        for circuit in circuits
    )
    return [("Tramo", "i", "j", "X", "R", "FMAX", "VNR", "Desfase", "En_servicio"), *rows]
