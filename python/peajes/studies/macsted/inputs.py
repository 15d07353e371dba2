"""The study's sheets, joined to the network."""

from dataclasses import dataclass

import numpy as np

from peajes.engine.tolls.data_checks import need_lengths, need_voltages
from peajes.model.arrays import Floats, Indices, Mask, mask_of
from peajes.model.case import Case
from peajes.model.text import figure
from peajes.studies.macsted.catalogue import OWN_CATALOGUE, Conductors, installed_conductors, read_conductors
from peajes.studies.macsted.user_factors import UserFactors
from peajes.studies.request import TOLLS_ONLY, Request
from peajes.workbook.reading.tables.input_table import Catalogue, InputTable
from peajes.workbook.reading.tables.origin import Origin
from peajes.workbook.schema.studies.macsted import CONDUCTORS, SECTIONS, USER_FACTORS, MacstedSettings

_WHO = "el estudio MACSTED"


@dataclass(frozen=True)
class System:
    """A secondary system. Its arrays are by section: a line that has a row in the MACSTED sheet."""

    case: Case
    conductors: Conductors
    line: Indices
    installed: Indices
    new: Mask
    standby: Mask
    standby_load: Floats  # MVA
    origin: Origin
    user_factors: UserFactors

    @property
    def ids(self) -> list[str]:
        return [self.case.lines.ids[line] for line in self.line]

    @property
    def km(self) -> Floats:
        return self.case.lines.km[self.line]

    @property
    def kv(self) -> Floats:
        return self.case.nodes.kv[self.case.lines.start[self.line]]

    @property
    def suits_voltage(self) -> Mask:
        """[section, conductor] whether the conductor is made for the section's voltage."""
        return np.isnan(self.conductors.kv) | np.isclose(self.conductors.kv, self.kv[:, None])


def read_system(request: Request, settings: MacstedSettings) -> System:
    (table,) = request.required_tables(SECTIONS)
    conductors = read_conductors(request.table(CONDUCTORS))
    table.unique_ids("Tramo")
    installed = installed_conductors(table, conductors)
    new, standby = (np.array(table.values(column), dtype=bool) for column in ("Nuevo", "Contingencia"))
    standby_load = table.numbers("MVA_respaldo")
    user_factors = UserFactors.read(request.table(USER_FACTORS))
    if settings.energy_price is None:
        request.require_parameter("MACSTED_precio", "el precio por MWh con que se valoran las pérdidas")
    case = request.case(ignoring=TOLLS_ONLY)
    line = table.references("Tramo", Catalogue("el tramo", "Tramos", case.lines.ids))
    user_factors.require_known(case.users.ids)
    request.notices.raise_errors()

    is_section = mask_of(line, len(case.lines.ids))
    ends = np.concatenate([case.lines.start[line], case.lines.end[line]])
    need_lengths(case, is_section, _WHO, request.notices)
    need_voltages(case, mask_of(ends, len(case.nodes.ids)), _WHO, request.notices)
    request.notices.raise_errors()
    system = System(case, conductors, line, installed, new, standby, standby_load, table.origin, user_factors)
    _check_sections(system, table)
    request.notices.raise_errors()
    return system


def _check_sections(system: System, table: InputTable) -> None:
    case, suits = system.case, system.suits_voltage
    for row, line in enumerate(system.line.tolist()):
        nodes = int(case.lines.start[line]), int(case.lines.end[line])
        here, there = case.nodes.kv[list(nodes)]
        if not here or not there:
            table.notices.error(
                case.nodes.subject(nodes[bool(here)], "kV"),
                f"{_WHO} necesita una tensión mayor que 0. Escriba los kV del nudo.",
            )
        elif not np.isclose(here, there):
            table.error(
                row,
                "Tramo",
                f"este tramo une nudos de {figure(here)} y {figure(there)} kV, y el estudio solo dimensiona "
                "líneas. Quite la fila si es un transformador, o corrija los kV en Nudos.",
            )
        elif system.conductors.is_default and not suits[row].any():
            table.error(
                row,
                "Conductor",
                f"el catálogo predeterminado no sirve para los {figure(here)} kV de este tramo. "
                f"Escriba {OWN_CATALOGUE}.",
            )
        elif not suits[row, system.installed[row]]:
            table.error(
                row,
                "Conductor",
                "este conductor figura en Conductores para otra tensión, y el tramo es de "
                f"{figure(here)} kV. "
                "Corrija uno de los dos.",
            )
        if not case.lines.active[line] and not system.standby[row]:
            table.error(
                row,
                "Tramo",
                "este tramo está fuera de servicio o planificado, y no tiene flujo con que dimensionarlo. "
                "Póngalo en servicio en Tramos, escriba «si» en Contingencia o quite la fila.",
            )
