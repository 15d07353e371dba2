"""The HRV and HRV_Demanda sheets, joined to the network."""

from dataclasses import dataclass

import numpy as np

from peajes.arrays import Floats, Indices, mask_of, sum_by
from peajes.case import Case
from peajes.dispatch.diagnosis import warn_of_islands
from peajes.notices import Notices, Place
from peajes.reading.locate import read_table
from peajes.reading.table import Catalogue, InputTable
from peajes.schema.sheets import FLOWS
from peajes.schema.studies import DEMAND_CURVES, EXPANSIONS, HrvSettings
from peajes.studies.request import TOLLS_ONLY, Request
from peajes.text import figure, named
from peajes.tolls.needs import need_limits

# Every step of the search clears the market once in each scenario.
_MOST_SCENARIOS = 50


@dataclass(frozen=True)
class Problem:
    case: Case
    candidates: Indices  # the lines that can be expanded
    cost: Floats  # [candidate], per MW and year
    room: Floats  # [candidate] MW that can be added; may be inf
    scenarios: Indices  # those with hours
    hours: Floats  # [scenario], in a year
    demand: Floats  # [scenario, node] at the reference price
    injected: Floats  # [scenario, node] by negative demands, whatever the price
    price: Floats  # [node]; NaN is possible where there is no demand
    elasticity: Floats


def read_problem(request: Request, settings: HrvSettings) -> Problem:
    (table,), curves, notices = (
        request.required_tables(EXPANSIONS),
        request.table(DEMAND_CURVES),
        request.notices,
    )
    table.unique_ids("Tramo")
    curves.unique_ids("Nudo")
    cost, room = table.numbers("Coste_MW"), table.numbers("Ampliacion_maxima")
    typed_price, typed_elasticity = curves.numbers("Precio"), curves.numbers("Elasticidad")
    _require_negative(settings.elasticity, request.parameter_place("HRV_elasticidad"), notices)
    for row, value in enumerate(typed_elasticity.tolist()):
        _require_negative(value, curves.place(row, "Elasticidad"), notices)
    if len(flows := read_table(request.source, FLOWS, Notices())):
        notices.note(Place(flows.origin.sheet), "el estudio calcula su propio despacho y no usa esta hoja.")

    case = request.case(ignoring=(*TOLLS_ONLY, FLOWS))
    candidates = table.references("Tramo", Catalogue("el tramo", "Tramos", case.lines.ids))
    nodes = curves.references("Nudo", Catalogue("el nudo", "Nudos", case.nodes.ids))
    notices.raise_errors()
    _check_candidates(case, candidates, table)
    scenarios = np.flatnonzero(case.scenarios.total_hours > 0)
    if len(scenarios) > _MOST_SCENARIOS:
        notices.error(
            case.scenarios.origin.place(),
            f"el estudio admite hasta {_MOST_SCENARIOS} escenarios, y hay {len(scenarios)}. "
            "Agrúpelos, por ejemplo con «peajes reduce».",
        )
        notices.raise_errors()
    loads, size = case.loads.demand.at(scenarios), len(case.nodes.ids)
    demand, injected = (sum_by(np.maximum(sign * loads, 0), case.loads.node, size) for sign in (1, -1))
    if not demand.any():
        notices.error(case.nodes.origin.place(None, "Demanda"), "no hay demanda en ningún nudo. Escríbala.")

    def by_node(typed: Floats, default: float | None, parameter: str, what: str) -> Floats:
        values = np.full(size, np.nan if default is None else default)
        values[nodes] = np.where(np.isnan(typed), values[nodes], typed)
        if lacking := [
            case.nodes.ids[node] for node in np.flatnonzero(np.isnan(values) & demand.any(axis=0))
        ]:
            request.require_parameter(parameter, f"{what} {named('del nudo', 'de los nudos', lacking, 6)}")
        return values

    price = by_node(typed_price, settings.price, "HRV_precio", "el precio de referencia de la demanda")
    elasticity = by_node(
        typed_elasticity, settings.elasticity, "HRV_elasticidad", "la elasticidad de la demanda"
    )
    notices.raise_errors()
    warn_of_islands(case, case.network, notices)
    covered = len(case.scenarios.periods) * case.scenarios.period_share
    if covered < 1 - 1e-9:
        notices.note(
            case.scenarios.origin.place(),
            "los escenarios no cubren los doce meses: "
            "sus horas se escalan a un año, como los costes de ampliar.",
        )
    hours = case.scenarios.total_hours[scenarios] / covered
    return Problem(
        case,
        candidates,
        cost,
        np.where(np.isnan(room), np.inf, room),
        scenarios,
        hours,
        demand,
        injected,
        price,
        elasticity,
    )


def _require_negative(elasticity: float | None, place: Place, notices: Notices) -> None:
    if elasticity is not None and elasticity >= 0:
        notices.error(
            place,
            f"la elasticidad debe ser negativa, porque la demanda baja al subir el precio, y vale "
            f"{figure(elasticity)}. Escriba, por ejemplo, -0.25.",
        )


def _check_candidates(case: Case, candidates: Indices, table: InputTable) -> None:
    for row in np.flatnonzero(~case.lines.active[candidates]).tolist():
        table.error(
            row,
            "Tramo",
            "este tramo está fuera de servicio o planificado, y solo se amplían los que funcionan. "
            "Póngalo en servicio en Tramos o quite la fila.",
        )
    listed = mask_of(candidates, len(case.lines.ids))
    need_limits(case, listed & case.lines.active, "el estudio HRV", table.notices)
