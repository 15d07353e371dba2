"""The plants of the .GER file, and the generators' tariffs of the .TCG file."""

import math
import re
from typing import NamedTuple

from peajes.importers.findings import Findings, Named
from peajes.importers.formats.anarede.blocks import Record, is_data
from peajes.importers.formats.anarede.layout import block
from peajes.importers.formats.nodal.files import line_of, records
from peajes.importers.formats.nodal.network import Bus, warn_if_misaligned
from peajes.importers.parsing.text_file import TextFile
from peajes.model.agents import unused_name
from peajes.model.notices import Place
from peajes.model.text import figure, plain, quoted

_FIRST_PAIR, _PAIR_WIDTH = 71, 10
_NOT_BILLED = ("D", "S")  # fields that hold their own letter, or nothing
_TARIFF = re.compile(r"\s*([0-9]{1,9})\s(?:.*\s)?([0-9]*[.,][0-9]+)\s*")
_RULER = re.compile(r"\s*X-[-X]*\s*")


class Unit(NamedTuple):
    """A plant's part at one bus."""

    name: str
    plant: str
    bus: str
    megawatts: float
    is_billed: bool
    is_on: bool


def read_plants(file: TextFile, buses: dict[str, Bus], network: str, findings: Findings) -> list[Unit]:
    starts = range(_FIRST_PAIR, max(len(line.rstrip()) for line in file.lines) + 1, _PAIR_WIDTH)
    pairs = {
        name: (first, first + 4)
        for pair, start in enumerate(starts, 1)
        for name, first in ((f"BUS{pair:02}", start), (f"%{pair}", start + 5))
    }
    layout = block("", Nome=(1, 32), MUST=(33, 41), D=(43, 43), S=(45, 45), **pairs)
    units: dict[str, Unit] = {}
    plants: set[str] = set()
    for record in records(file, layout):
        plant = _plant_name(record, plants, findings)
        item = Named(f"{plant} ({line_of(record)})", record.place)
        if (megawatts := record.number("MUST", 0)) < 0:
            raise record.refusal("MUST", "0 o más")
        if not record.text("MUST"):
            findings.warn_of(item, "centrales sin potencia contratada", "Se toma como 0.")
        warn_if_misaligned(record, plant, findings)
        is_billed, shares = _is_billed(record, item, findings), _shares(record, len(starts), item, findings)
        for bus, share in shares.items():
            if bus not in buses:
                findings.error(
                    record.place,
                    f"el nudo {bus} de la central {quoted(plant)} no está en {network}. Corrija el número, o "
                    "anule la línea con un «(» delante.",
                )
                continue
            if not buses[bus].is_on:
                findings.warn_of(item, "centrales en un nudo desconectado, que allí quedan fuera de servicio")
            name = unused_name(plant if len(shares) == 1 else f"{plant} ({bus})", units)
            units[name] = Unit(name, plant, bus, round(megawatts * share, 9), is_billed, buses[bus].is_on)
        if len(shares) > 1:
            findings.note_of(item, "centrales en varios nudos, que tienen una fila de Grupos en cada uno")
    if not plants:
        findings.error(Place(file.name), "no tiene ninguna central. Consiga una copia completa.")
    return list(units.values())


def _plant_name(record: Record, taken: set[str], findings: Findings) -> str:
    if not (typed := plain(record.text("Nome"))):
        raise record.refusal("Nome", "el nombre de la central")
    name = f"{typed} ({line_of(record)})" if typed in taken else typed
    if name != typed:
        findings.warn_of(
            Named(name, record.place), "centrales con el nombre de otra, que cuentan como distintas"
        )
    taken.add(name)
    return name


def _is_billed(record: Record, item: Named, findings: Findings) -> bool:
    marks = {field: record.text(field).upper() for field in _NOT_BILLED}
    if any(mark not in ("", field) for field, mark in marks.items()):
        findings.warn_of(
            item, "centrales con una marca que no es «D» en la columna 43 ni «S» en la 45", "No se aplica."
        )
    return all(mark != field for field, mark in marks.items())


def _shares(record: Record, pair_count: int, item: Named, findings: Findings) -> dict[str, float]:
    """The part of the plant at each of its buses."""
    shares: dict[str, float] = {}
    for pair in range(1, max(pair_count, 1) + 1):
        bus_field, share_field = f"BUS{pair:02}", f"%{pair}"
        if pair == 1 or record.text(bus_field) or record.text(share_field):
            bus, share = record.bus(bus_field), record.number(share_field, 100) / 100
            if share < 0:
                raise record.refusal(share_field, "0 o más")
            shares[bus] = shares.get(bus, 0.0) + share
    if not math.isclose(total := sum(shares.values()), 1, abs_tol=5e-4):
        findings.warn_of(
            Named(f"{item.name}, con {figure(100 * total)} %", item.place),
            "centrales cuyos nudos no suman el 100 % de su potencia",
            "Se toman los porcentajes tal cual.",
        )
    return shares


def read_tariffs(file: TextFile, buses: dict[str, Bus], network: str, findings: Findings) -> dict[str, float]:
    """The file is one of the program's reports: a title, and a table between rulers."""
    rows = [number for number, text in enumerate(file.lines) if _TARIFF.fullmatch(text)]
    if not rows:
        findings.error(Place(file.name), "no tiene ninguna tarifa. Consiga una copia completa, o quítelo.")
        return {}
    rulers = [number for number, text in enumerate(file.lines) if _RULER.fullmatch(text)]
    first = max((number + 1 for number in rulers if number < rows[0]), default=rows[0])
    last = min((number for number in rulers if number > rows[-1]), default=len(file.lines))
    if rulers and last == len(file.lines):
        findings.warn(file.place(last), "falta la raya que cierra la tabla: el archivo puede estar cortado.")
    tariffs: dict[str, float] = {}
    for number, text in enumerate(file.lines[first:last], first + 1):
        if not is_data(text) or _RULER.fullmatch(text):
            continue
        if not (found := _TARIFF.fullmatch(text)):
            raise file.error(number, "se esperaba un nudo, su nombre y su tarifa con decimales. Corríjalo.")
        bus, tariff = str(int(found[1])), float(found[2].replace(",", "."))
        if bus not in buses:
            findings.warn_of(
                Named(f"{bus} (línea {number})", file.place(number)),
                f"nudos con tarifa del ciclo anterior que no están en {network}",
                "Si cambiaron de número, escriba esa tarifa en la columna TUST_anterior de Nudos.",
            )
        elif tariffs.setdefault(bus, tariff) != tariff:
            findings.error(
                file.place(number), f"el nudo {bus} ya tiene otra tarifa, {figure(tariffs[bus])}. Deje una."
            )
    return tariffs
