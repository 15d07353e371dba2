"""Reading the study's inputs from the ordinary sheets."""

import numpy as np

from peajes.engine.tolls.annuities import annuities
from peajes.engine.tolls.data_checks import need_limits
from peajes.model.arrays import Floats, Mask, sum_by
from peajes.model.case import Case
from peajes.model.notices import Notices, Place, Subject
from peajes.model.text import figure, listing, named
from peajes.studies.request import TOLLS_ONLY, Request
from peajes.studies.tust.contracts import read_contracts
from peajes.studies.tust.system import WHO, Contracts, System
from peajes.workbook.reading.inputs import Inputs
from peajes.workbook.reading.tables.input_table import Catalogue
from peajes.workbook.reading.tables.locate import find_sheet
from peajes.workbook.schema import sheets
from peajes.workbook.schema.rights import RIGHTS
from peajes.workbook.schema.sheets.columns import OFF_PEAK, PAYS_TUST, PREVIOUS_TARIFF
from peajes.workbook.schema.studies.tust import OF_THE_CYCLE, TustSettings

_COLUMNS = ("R", OFF_PEAK.name, PREVIOUS_TARIFF.name, PAYS_TUST.name)
# The study has four states of its own, so those of the workbook are not read.
_OF_SCENARIOS = (sheets.DEMANDS, sheets.AVAILABILITY, sheets.GENERATION, sheets.FLOWS, sheets.CAPACITIES)
_UNREAD = (*TOLLS_ONLY, *_OF_SCENARIOS, sheets.COSTS, sheets.INTERFACES, RIGHTS)


def read_system(request: Request) -> System:
    inputs, notices = request.inputs.asking_for(_COLUMNS, optional=("CVa",)), request.notices
    settings = request.parameters.settings(TustSettings)
    if "Remuneracion_anual" not in request.parameters.as_cells():
        request.require_parameter(
            "Remuneracion_anual", "el total que recaudan las tarifas en un año (la RAP)"
        )
    case = Request(request.study, inputs, request.workers).case(ignoring=_UNREAD)
    revenue = case.settings.regulated_total or 0.0
    _warn_of_blanks(request)
    unused = _unused_data(inputs, case)
    contracts = read_contracts(inputs, case)
    costs = _costs(case, revenue, notices)
    notices.raise_errors()
    is_connected = _connected(case, contracts, notices)
    if node := settings.explained_node:
        place = request.parameters.places["TUST_nudo"]
        found = Catalogue("el nudo", "Nudos", case.nodes.ids).find(node, place, notices)
        if found >= 0 and not is_connected[found]:
            notices.error(place, "este nudo no está unido a la red, y no tiene tarifa. Elija otro.")
    notices.raise_errors()
    previous = np.array(
        inputs.column(sheets.NODES, PREVIOUS_TARIFF.name, len(is_connected)), dtype=np.float64
    )
    has_own_operation = bool(unused) or case.units.has_costs
    return System(case, settings, revenue, contracts, costs, previous, is_connected, has_own_operation)


def _warn_of_blanks(request: Request) -> None:
    """An import leaves these blank, and their defaults are no cycle's."""
    if blank := list(filter(request.parameters.is_left_blank, OF_THE_CYCLE)):
        request.notices.warn(
            Subject.parameter(blank[0]),
            f"falta el valor de {listing(blank)}, y se toma el predeterminado. Para dar las tarifas de un "
            "ciclo oficial, escriba el de su resolución.",
        )


def _unused_data(inputs: Inputs, case: Case) -> list[str]:
    """What a run would follow and the study does not, of which it warns."""
    lines, unused = case.lines, []
    for spec in (*_OF_SCENARIOS, sheets.SUBSTATIONS):
        if (name := find_sheet(inputs.source, spec, Notices())) and len(inputs.source.cells(name)) > 1:
            unused.append(f"la hoja {name}")
    others = {
        "los escenarios": len(case.scenarios.ids) > 1 or (case.loads.demand.factor != 1).any(),
        "la columna Generacion de Nudos": case.units.own_count or case.units.unused_nodal_output,
        "la columna Pagador": lines.has_payer.any(),
        "la columna Penalizacion": lines.penalty.any(),
        "K_disponibilidad": case.settings.availability_incentive,
    }
    if unused := [*unused, *(name for name, is_there in others.items() if is_there)]:
        inputs.notices.warn(
            Place(),
            f"{WHO} deja fuera {listing(unused)}. Usa el coste y el FMAX de cada tramo, y toma como "
            "potencias contratadas GMAX, Demanda y Demanda_fuera_punta.",
        )
    return unused


def _costs(case: Case, revenue: float, notices: Notices) -> Floats:
    yearly = annuities(case, notices)  # which refuses a network with no costs, since there is a total
    costs = yearly.costs * yearly.recognised if yearly else np.zeros(len(case.lines.ids))
    need_limits(case, (costs > 0) & case.lines.active, WHO, notices)
    return costs * revenue / costs.sum()


def _connected(case: Case, contracts: Contracts, notices: Notices) -> Mask:
    """[node] whether it is in the island that has the most MW. One tariff cannot compare two islands."""
    island, size = case.network.island, np.abs(contracts.megawatts).max(axis=0)
    is_connected = island == sum_by(size, island[contracts.node], island.max() + 1).argmax()
    if stranded := np.flatnonzero((size > 0) & ~is_connected[contracts.node]).tolist():
        names = [f"{contracts.ids[user]} ({figure(size[user])} MW)" for user in stranded]
        notices.error(
            case.nodes.subject(int(contracts.node[stranded[0]]), "Nudo"),
            f"{WHO} necesita una sola red, y ningún tramo en servicio une a ella a {listing(names, 8)}. "
            "Corrija su nudo, ponga en servicio su tramo, o quite su potencia.",
        )
    elif apart := np.flatnonzero(~is_connected).tolist():
        names = [case.nodes.ids[node] for node in apart]
        notices.note(
            case.nodes.subject(apart[0], "Nudo"),
            f"no hay tarifa en {named('el nudo', 'los nudos', names, 8)}, sin unión con el resto de la red.",
        )
    return np.asarray(is_connected)
