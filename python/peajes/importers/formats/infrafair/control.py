"""InfraFair's control file: snapshots, their hours, and the rules of the allocation."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from peajes.importers.findings import Findings, Named
from peajes.importers.parsing.text_file import written_number
from peajes.model.fields import Field, Kind
from peajes.model.notices import InputError, Place
from peajes.model.options import LineKind
from peajes.model.text import figure, fold, listing
from peajes.model.typical_year import HOURS_A_YEAR
from peajes.workbook.cells.grid import Cell, address, is_blank
from peajes.workbook.cells.sources import Source
from peajes.workbook.reading.values.bad_value import BadValue
from peajes.workbook.reading.values.parsing import parse
from peajes.workbook.storage.safe_io import file_error
from peajes.workbook.storage.workbook_file import WorkbookFile

USUAL_NAME = "InfraFair control inputs.xlsx"
_MOST_SNAPSHOTS = 8784
_WHOLE, _USED, _BY_STATE = 1, 2, 3  # cost allocation options; the fourth goes by a threshold
_GENERATION, _DEMAND = "Generation Cost Responsibility (%)", "Demand Cost Responsibility (%)"
_SNAPSHOTS, _WEIGHTS = "Number of Snapshots", "Snapshots Weights"
_KIND_SIGNS = {
    LineKind.TRANSFORMER: re.compile(r"transform|trafo|shifter", re.IGNORECASE),
    LineKind.DC_LINK: re.compile(r"\b(hv)?dc\b", re.IGNORECASE),
}


@dataclass(frozen=True)
class Control:
    hours: list[float]  # of each snapshot
    voltage_threshold: float = 0.0
    regional_only: bool = False  # only the assets marked as regional have a cost
    parameters: dict[str, Cell] = field(default_factory=dict)
    kinds: dict[str, str] = field(default_factory=dict)  # the Tipo_tramo of each code in the column Type


class _Inputs:
    """The control variables by name. Those never asked for are the ones to report."""

    def __init__(self, book: Source, name: str) -> None:
        self.place = Place(name)
        self.unread: dict[str, tuple[Named, Cell]] = {}
        for sheet in book.sheet_names()[:1]:
            column = None
            for number, row in enumerate(book.cells(sheet)):
                if column is None:
                    column = next((at for at, cell in enumerate(row) if fold(str(cell)) == "inputs"), None)
                elif len(row) > column + 1 and not is_blank(row[column]):
                    label, place = (
                        str(row[column]).strip(),
                        Place(f"[{name}]{sheet}", address(number, column + 1)),
                    )
                    if fold(label) in self.unread:
                        raise InputError.at(place, f"«{label}» está repetido. Deje una sola fila.")
                    self.unread[fold(label)] = Named(label, place), row[column + 1]

    def take(self, variable: Field) -> tuple[Any, Place]:
        item, cell = self.unread.pop(fold(variable.name), (Named("", self.place), None))
        try:
            if not is_blank(cell):
                return parse(cell, variable), item.place
            if variable.default is None:
                raise BadValue(f"falta el valor de «{variable.name}». Escríbalo en el archivo de control.")
        except BadValue as problem:
            raise InputError.at(item.place, str(problem)) from None
        return variable.default, item.place


def is_control(book: Source) -> bool:
    return fold(_SNAPSHOTS) in _Inputs(book, "").unread


def find_control(case: Path) -> Path | None:
    """The usual name beside the case or, failing that, the only workbook there with «control» in its name."""
    usual = case.with_name(USUAL_NAME)
    if usual.is_file():
        return usual
    books = (
        path for path in case.parent.glob("*.xls*") if path != case and not path.name.startswith(("~$", "."))
    )
    found = [path for path in books if "control" in path.name.lower()]
    if len(found) > 1:
        raise file_error(
            case, f"hay varios archivos de control en su carpeta. Llame «{USUAL_NAME}» al que valga."
        )
    return found[0] if found else None


def read_control(path: Path, findings: Findings) -> Control:
    inputs = _Inputs(WorkbookFile(path, findings), path.name)
    count, _ = inputs.take(Field(_SNAPSHOTS, Kind.INTEGER, "", minimum=1, maximum=_MOST_SNAPSHOTS))
    hours = _hours(*inputs.take(Field(_WEIGHTS, Kind.TEXT, "")), count)
    netting, _ = inputs.take(Field("Nodal Aggregation", Kind.FLAG, ""))
    threshold, _ = inputs.take(Field("Voltage Threshold (kV)", Kind.NUMBER, "", default=0.0))
    demand, _ = inputs.take(Field(_DEMAND, Kind.NUMBER, "", minimum=0, maximum=100))
    generation, place = inputs.take(Field(_GENERATION, Kind.NUMBER, "", minimum=0, maximum=100))
    if abs(demand + generation - 100) > 1e-6:
        findings.error(
            place,
            f"las partes de la generación y la demanda suman {figure(demand + generation)}, y aquí se cobra "
            "siempre el coste entero. Haga que sumen 100.",
        )
    parameters: dict[str, Cell] = {"Neteo": "si" if netting else "no", "Peso_generacion": generation / 100}
    parameters |= _unused_capacity(inputs, findings)
    regional_only, _ = inputs.take(Field("Cost of regional assets", Kind.FLAG, "", default=False))
    kinds = _kinds(inputs.take(Field("Asset Types", Kind.TEXT, "", default=""))[0])
    for item, _ in inputs.unread.values():
        if not item.name.endswith("Results"):  # those only choose InfraFair's output files
            findings.note_of(item, "variables de control que no se aplican")
    findings.note(inputs.place, f"de este archivo salen {listing(['las horas', *parameters])}.")
    return Control(hours, threshold, regional_only, parameters, kinds)


def _kinds(types: str) -> dict[str, str]:
    """From a text such as "Transmission line:1,Transformer:2", whose names are the user's own."""
    pairs = (part.rpartition(":") for part in types.split(","))
    return {
        code.strip(): next(
            (kind for kind, sign in _KIND_SIGNS.items() if sign.search(name)), LineKind.LINE
        ).value
        for name, _, code in pairs
    }


def _unused_capacity(inputs: _Inputs, findings: Findings) -> dict[str, Cell]:
    option, place = inputs.take(
        Field("Cost Allocation Option", Kind.INTEGER, "", default=1, minimum=1, maximum=4)
    )
    if option == _WHOLE:
        return {}
    if option == _BY_STATE:
        findings.warn(
            place,
            "la opción 3 no tiene equivalente: también los tramos «Planned» se cobran enteros según su uso.",
        )
        return {}
    findings.warn(
        place,
        f"la opción {option} pasa a Coste_asignado. Aquí el uso se mide en cada escenario, y el coste de la "
        "capacidad sin usar se socializa siempre en proporción a los MW, así que los cargos no serán los "
        "de InfraFair.",
    )
    if option == _USED:
        return {"Coste_asignado": "usado"}
    threshold, _ = inputs.take(Field("Utilization Threshold (%)", Kind.NUMBER, "", minimum=0, maximum=100))
    return {"Coste_asignado": "umbral", "Umbral_uso": threshold / 100}


def _hours(weights: str, place: Place, count: int) -> list[float]:
    if fold(weights) == "equal":
        return [HOURS_A_YEAR / count] * count
    pairs = [re.fullmatch(r"\s*([0-9]{1,6})\s*:\s*(\S+)\s*", part) for part in weights.split(",")]
    given = {int(pair[1]): written_number(pair[2]) for pair in pairs if pair}
    hours = [
        value for number in range(1, count + 1) if (value := given.get(number)) is not None and value >= 0
    ]
    if not len(pairs) == len(hours) == count or not any(hours):
        raise InputError.at(
            place,
            f"hacen falta las horas de cada una de las {count} instantáneas. Escriba «Equal», o un texto "
            "como «1:5000,2:3760».",
        )
    return hours
