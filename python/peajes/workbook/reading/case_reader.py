"""Reading a whole case, sheet by sheet, and reporting every problem at once."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, Protocol

import numpy as np

from peajes.engine.methods.idle_options import warn_of_idle_options
from peajes.model.assumptions import IMPORT_REPORT
from peajes.model.case import Case
from peajes.model.missing_readings import warn_of_missing_demands
from peajes.model.notices import Notices, Subject
from peajes.model.option_checks import check_options
from peajes.model.options import Dispatch, LineKind
from peajes.model.parts import Nodes, Scenarios
from peajes.model.periods import Month
from peajes.model.settings import Settings
from peajes.model.single_month import single_month
from peajes.workbook.reading.inputs import Inputs
from peajes.workbook.reading.sheets.costs import with_co_owners, with_unit_costs
from peajes.workbook.reading.sheets.elasticities import ElasticityReader
from peajes.workbook.reading.sheets.financing import with_financing
from peajes.workbook.reading.sheets.flows import read_flows, warn_of_lacking_flows
from peajes.workbook.reading.sheets.income import read_settled_income, read_settled_prices
from peajes.workbook.reading.sheets.interfaces import read_interfaces
from peajes.workbook.reading.sheets.layout_2008 import with_tracing_headers
from peajes.workbook.reading.sheets.lines import (
    read_lines,
    read_substations,
    require_flow_data,
    with_capacities,
)
from peajes.workbook.reading.sheets.rights import read_rights
from peajes.workbook.reading.sheets.scenario_names import ScenarioAxis, ScenarioNames
from peajes.workbook.reading.sheets.scenarios import read_scenarios
from peajes.workbook.reading.sheets.service_dates import ServiceDates, with_dates
from peajes.workbook.reading.sheets.transactions import read_transactions
from peajes.workbook.reading.sheets.users import UserReader, with_agents
from peajes.workbook.reading.sheets.zones import read_zones
from peajes.workbook.reading.tables.input_table import Catalogue
from peajes.workbook.schema.sheets import FLOWS, LINES, LOADS, NODES, SUBSTATIONS, UNITS


class Metering(Protocol):
    """A month of readings, which takes the place of the workbook's scenarios and of its users' figures."""

    scenarios: Scenarios
    axis: ScenarioAxis
    meters_generation: bool

    def applied(self, case: Case, nodes: Catalogue) -> Case: ...


# The parameters that decide how the sheets are read. Any other can be changed on a case that has been.
READ_WITH = (
    *("Año", "Mes_inicial", "Zona_horaria", "Marca_de_hora"),
    *("Despacho", "Con_perdidas", "Nudo_referencia", "Reparto_ingreso"),
)


def read_case(inputs: Inputs, month: Month | None = None, metering: Metering | None = None) -> Case:
    """The whole workbook or, for a settlement, one month of it.

    Raises InputError; warnings are left in the inputs' notices.
    """
    case = read_data(inputs, {}, partial(with_dates, month=month), month, metering)
    check_settings(case, inputs.notices)
    return case


def check_settings(case: Case, notices: Notices) -> None:
    """Whether the parameters suit the data and each other. Raises InputError, with any earlier error too."""
    check_options(case, notices)
    warn_of_idle_options(case, notices)
    notices.raise_errors()


def read_data(
    inputs: Inputs,
    changes: Mapping[str, Any],
    dating: Callable[[Case, ServiceDates], Case] = with_dates,
    month: Month | None = None,
    metering: Metering | None = None,
) -> Case:
    """The case before `check_settings`, with `changes` to the attributes of its settings."""
    notices, parameters = inputs.notices, inputs.parameters
    inputs = inputs.through(with_tracing_headers(inputs.source, notices))
    settings = replace(parameters.settings(Settings), **changes)

    node_table = inputs.table(NODES)
    if not len(node_table):
        node_table.error(
            None, "", "no hay nudos. Escríbalos en la hoja Nudos, bajo los encabezados Nudo y Demanda."
        )
    node_ids = node_table.unique_ids("Nudo")
    inputs.name_rows(NODES.name, node_table.origin, node_ids)
    node_names = Catalogue("el nudo", NODES.name, node_ids)
    zones, node_zone = read_zones(inputs, node_table, node_names)
    elasticities = ElasticityReader(inputs)
    nodes = Nodes(node_ids, node_zone, elasticities.read(NODES, node_table), **node_table.attributes(Nodes))
    if settings.reference_node:
        node_names.find(settings.reference_node, inputs.place(Subject.parameter("Nudo_referencia")), notices)

    if metering:
        scenarios, scenario_names = metering.scenarios, metering.axis
        demand_factor = np.ones(len(scenarios.ids))
        settings = replace(settings, dispatch=Dispatch.METERED) if metering.meters_generation else settings
    else:
        scenarios, demand_factor, timeline = read_scenarios(inputs, settings, month)
        scenario_names = names = ScenarioNames(scenarios, notices, timeline)
    flow_table = inputs.table(FLOWS)
    flows_given = len(flow_table) > 0 and not metering
    if len(flow_table) and metering:
        notices.note(flow_table.place(None), "esta hoja no se usa: los flujos se calculan con las medidas.")
    is_dispatched = not flows_given and settings.dispatch is Dispatch.OPTIMAL
    users = UserReader(inputs, node_table, node_names, scenario_names)
    unit_table = inputs.table(UNITS, () if is_dispatched else ("CVa", "GMAX"))
    units = users.units(unit_table, is_dispatched)

    needs_resistance = not flows_given and (settings.with_losses or not is_dispatched)
    line_table = inputs.table(LINES, ("X",), wanted=("R",) if needs_resistance else ())
    lines, given = read_lines(line_table, node_names, scenario_names), None
    inputs.name_rows(LINES.name, line_table.origin, lines.ids)
    lines = with_financing(inputs, line_table, lines)
    if flows_given:
        lines, given = read_flows(inputs, flow_table, node_table, lines, node_names, names)
    else:
        require_flow_data(line_table, lines)
        lines = with_capacities(inputs, lines, scenario_names)
        if not lines.ids and len(nodes.ids) != 1:
            line_table.error(
                None, "", "no hay tramos. Escríbalos en la hoja Tramos, o dé los flujos en la hoja Flujos."
            )

    load_table, substation_table = inputs.table(LOADS), inputs.table(SUBSTATIONS)
    loads = users.loads(load_table, demand_factor, elasticities.read(LOADS, load_table))
    units, loads, renamed = with_agents(units, loads, notices)
    case = Case(
        nodes,
        zones,
        replace(lines, assets=with_co_owners(inputs, lines.assets)),
        units,
        loads,
        read_substations(inputs, substation_table, node_names, scenario_names.period_count),
        scenarios,
        given,
        settings,
        read_transactions(inputs, node_names, node_zone, lines),
        read_interfaces(inputs, lines),
        read_settled_prices(inputs, node_names, scenario_names),
        rights=read_rights(inputs, node_names),
        renamed_agents=renamed,
        elasticity_errors=elasticities.errors,
        is_imported=IMPORT_REPORT in inputs.source.sheet_names(),
    )
    notices.raise_errors()

    # What follows depends on the whole of a valid case.
    kinds = line_table.values("Tipo_tramo") or [LineKind.LINE] * len(lines.ids)
    case = replace(case, lines=replace(case.lines, assets=with_unit_costs(inputs, case, kinds)))
    case = dating(case, ServiceDates((line_table, unit_table, load_table, substation_table)))
    warn_of_lacking_flows(case, flow_table)
    if metering:
        case = metering.applied(case, node_names)
    elif month:
        case = single_month(case, month, notices)
    warn_of_missing_demands(case, notices)
    case = replace(case, settled_income=read_settled_income(inputs, case, month is not None))
    _warn_of_costless_dispatch(inputs, case)
    return case


def _warn_of_costless_dispatch(inputs: Inputs, case: Case) -> None:
    """A case of Programa Nodal has no variable costs, so a run of it is easily taken for what it is not."""
    is_run = case.is_dispatched and "CVa" not in inputs.optional
    if is_run and inputs.parameters.lists_any("TUST_") and not case.units.has_costs:
        inputs.notices.warn(
            Subject(UNITS.name, None, "CVa"),
            "todos los CVa son 0, así que este despacho no sigue un orden de mérito, y sus peajes no son la "
            "TUST. Para obtenerla, pulse «TUST» o use «peajes study tust».",
        )
