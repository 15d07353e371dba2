"""The HRV and HRV_Demanda sheets, joined to the network."""

from dataclasses import dataclass

import numpy as np

from peajes.engine.dispatch.findings import warn_of_islands
from peajes.engine.tolls.data_checks import need_limits
from peajes.model.arrays import Floats, Indices, mask_of, sum_by
from peajes.model.case import Case
from peajes.model.notices import Notices, Place, Subject, Where
from peajes.model.text import figure, named
from peajes.studies.request import TOLLS_ONLY, Request
from peajes.workbook.reading.tables.input_table import Catalogue, InputTable
from peajes.workbook.reading.tables.locate import read_table
from peajes.workbook.schema.sheets import FLOWS
from peajes.workbook.schema.studies.hrv import DEMAND_CURVES, EXPANSIONS, HrvSettings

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
    demand: Floats  # [scenario, node] at the reference price, in period 0
    injected: Floats  # [scenario, node] by negative demands, whatever the price
    price: Floats  # [node]; NaN is possible where there is no demand
    elasticity: Floats
    growth: Floats  # [node], of its demand in a year

    @property
    def grows(self) -> bool:
        """Whether demand differs from one period to the next."""
        return bool((self.demand * self.growth).any())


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
    typed_growth = curves.numbers("Crecimiento_nudo")
    _require_negative(settings.elasticity, Subject.parameter("HRV_elasticidad"), notices)
    for row, value in enumerate(typed_elasticity.tolist()):
        _require_negative(value, curves.place(row, "Elasticidad"), notices)
    if len(flows := read_table(request.inputs.source, FLOWS, Notices())):
        notices.note(Place(flows.origin.sheet), "el estudio calcula su propio despacho y no usa esta hoja.")

    case = request.case(ignoring=(*TOLLS_ONLY, FLOWS))
    candidates = table.references("Tramo", Catalogue("el tramo", "Tramos", case.lines.ids))
    nodes = curves.references("Nudo", Catalogue("el nudo", "Nudos", case.nodes.ids))
    notices.raise_errors()
    _check_candidates(case, candidates, table)
    scenarios = case.scenarios.with_hours
    if len(scenarios) > _MOST_SCENARIOS:
        notices.error(
            case.scenarios.subject(None, "Escenario"),
            f"el estudio admite hasta {_MOST_SCENARIOS} escenarios, y hay {len(scenarios)}. "
            "Agrúpelos, por ejemplo con «peajes reduce».",
        )
        notices.raise_errors()
    loads, size = case.loads.demand.at(scenarios), len(case.nodes.ids)
    demand, injected = (sum_by(np.maximum(sign * loads, 0), case.loads.node, size) for sign in (1, -1))
    if not demand.any():
        notices.error(case.nodes.subject(None, "Demanda"), "no hay demanda en ningún nudo. Escríbala.")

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
    growth = by_node(typed_growth, settings.demand_growth, "HRV_crecimiento", "el crecimiento de la demanda")
    notices.raise_errors()
    warn_of_islands(case, case.network, notices)
    covered = len(case.scenarios.periods) * case.scenarios.period_share
    if covered < 1 - 1e-9:
        notices.note(
            case.scenarios.subject(None, "Escenario"),
            "los escenarios no cubren los doce meses: "
            "sus horas se escalan a un año, como los costes de ampliar.",
        )
    hours = case.scenarios.total_hours[scenarios] / covered
    problem = Problem(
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
        growth,
    )
    _warn_of_outgrown_units(problem, settings.periods, notices)
    return problem


def _warn_of_outgrown_units(problem: Problem, periods: int, notices: Notices) -> None:
    """No unit is ever added, so from then on prices reflect a scarcity that no line relieves."""
    supply = problem.case.units.maximum.at(problem.scenarios).sum(axis=1) + problem.injected.sum(axis=1)
    grown = (1 + problem.growth) ** np.arange(periods + 1)[:, None] @ problem.demand.T
    outgrown = ((grown > supply) & (grown > grown[0])).any(axis=1)
    if outgrown.any():
        notices.warn(
            Subject.parameter("HRV_crecimiento"),
            f"en el periodo {outgrown.argmax()}, la demanda al precio de referencia ya supera toda la "
            "generación disponible. El estudio no añade grupos, así que los precios suben por escasez, a "
            "favor de la generación. Revise el crecimiento, HRV_periodos o los GMAX.",
        )


def _require_negative(elasticity: float | None, place: Where, notices: Notices) -> None:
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
