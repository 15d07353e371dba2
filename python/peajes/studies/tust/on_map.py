"""What the map shows of the study, for a workbook that is set up for it."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from peajes.engine.calculation import Results, Stage, calculate
from peajes.engine.workers import Workers
from peajes.model.arrays import ratio
from peajes.model.notices import InputError, Notices, errors_among
from peajes.model.profile import Profile
from peajes.model.states import States
from peajes.reports.map.changes import changed_parameters
from peajes.reports.map.content import NodeLayer
from peajes.studies.request import Request
from peajes.studies.tust.inputs import read_system
from peajes.studies.tust.system import GENERATION, OFF_PEAK, PEAK
from peajes.studies.tust.tables import SUMMARY, TARIFFS
from peajes.studies.tust.tariffs import Tariffs
from peajes.workbook.cells.sources import Source
from peajes.workbook.provenance.stored_run import read_like_page, stored_record
from peajes.workbook.reading.inputs import Inputs
from peajes.workbook.reading.parameters import Overrides


class OnMap(NamedTuple):
    layer: NodeLayer | None = None
    results: Results | None = None  # to draw, if the workbook has no operation of its own


def on_map(source: Source, notices: Notices, overrides: Overrides | None, workers: Workers) -> OnMap:
    """If the study cannot be done, a warning says why, and the map goes on without it."""
    parameters = Inputs(source, Notices(), overrides).parameters
    if not parameters.lists_any("TUST_") and not stored_record(source, SUMMARY):
        return OnMap()
    try:
        with Notices().locating() as own:
            inputs, system = read_like_page(
                source, own, overrides, SUMMARY, lambda inputs: read_system(Request("tust", inputs, workers))
            )
            tariffs = Tariffs.of(system, own)
    except InputError as refusal:
        first = errors_among(refusal.notices)[0]
        notices.warn(first.where, f"el mapa no muestra la TUST: {first.message}")
        return OnMap()
    notices.extend(own)
    titled = {"TUST de la generación": (tariffs.paid, GENERATION)}
    if (np.abs(tariffs.paid - tariffs.free) > 0).any():
        titled["TUST de la generación, sin envolvente"] = tariffs.free, GENERATION
    titled |= {"TUST en punta": (tariffs.paid, PEAK), "TUST fuera de punta": (tariffs.paid, OFF_PEAK)}
    explanation = "Las tarifas del estudio están en los colores «TUST» y en el detalle de cada nudo. " + (
        "Los flujos y los peajes son los del cálculo principal, con su propio despacho y su método."
        if system.has_own_operation
        else "Los flujos son los de su despacho regional en punta, y los cargos están en Resp_TUST_Cargos."
    )
    layer = NodeLayer(
        "TUST",
        "por kW-mes",
        TARIFFS,
        {title: rates[tariff] for title, (rates, tariff) in titled.items()},
        {title: system.billed[tariff] for title, (_, tariff) in titled.items()},
        "los MW que pagan esa tarifa en cada nudo",
        explanation,
        {},
        has_its_flows=not system.has_own_operation,
        changes=changed_parameters(inputs),
    )
    return OnMap(layer, _regional_peak(tariffs, workers) if layer.has_its_flows else None)


def _regional_peak(tariffs: Tariffs, workers: Workers) -> Results:
    """The study's first state, as that of a run with no tolls."""
    system, case, state = tariffs.system, tariffs.system.case, tariffs.states[0]
    contracts, zone = system.contracts, case.nodes.zone
    plants = system.by_submarket(system.dispatched[GENERATION])
    output = contracts.megawatts[GENERATION] * ratio(state.output, plants)[zone[contracts.node]]
    power = (output - contracts.megawatts[PEAK])[None, : len(case.users.ids)]
    case = replace(
        case,
        scenarios=replace(case.scenarios, ids=(state.name.capitalize(),)),
        loads=replace(case.loads, demand=Profile.constant(-power[0, len(case.units.ids) :], 1)),
    )
    flows, factors = state.flows[None], case.network.loss_factors
    losses = None if factors is None else factors * flows**2
    states = States(flows, power, None, np.full(1, np.nan), np.zeros(1), losses)
    return calculate(case, Stage.TRACING, workers, Notices(), states)
