"""Reading a whole case, sheet by sheet, and reporting every problem at once."""

from peajes.case import Case, Nodes
from peajes.hosts import Source
from peajes.notices import Notices
from peajes.reading.flows import read_flows
from peajes.reading.legacy import with_tracing_headers
from peajes.reading.lines import read_lines, read_substations
from peajes.reading.locate import read_table
from peajes.reading.parameters import Overrides, Parameters
from peajes.reading.profiles import ScenarioNames
from peajes.reading.scenarios import read_scenarios
from peajes.reading.table import Catalogue
from peajes.reading.transactions import read_transactions
from peajes.reading.users import UserReader
from peajes.reading.zones import read_zones
from peajes.schema.settings import Settings
from peajes.schema.sheets import FLOWS, LINES, NODES, SUBSTATIONS
from peajes.schema.transactions import TRANSACTIONS


def read_case(source: Source, notices: Notices, overrides: Overrides | None = None) -> Case:
    """Raises InputError; warnings are left in `notices`."""
    source = with_tracing_headers(source, notices)
    parameters = Parameters(source, overrides or {}, notices)
    settings = parameters.settings(Settings)

    node_table = read_table(source, NODES, notices)
    if not len(node_table):
        node_table.error(
            None, "", "no hay nudos. Escríbalos en la hoja Nudos, bajo los encabezados Nudo y Demanda."
        )
    node_ids = node_table.unique_ids("Nudo")
    node_names = Catalogue("el nudo", NODES.name, node_ids)
    zones, node_zone = read_zones(source, node_table, node_names)
    nodes = Nodes(
        node_ids, node_table.texts("Nombre"), node_zone, node_table.numbers("kV"), node_table.origin
    )
    if settings.reference_node:
        node_names.find(settings.reference_node, parameters.places["Nudo_referencia"], notices)

    scenarios, demand_factor = read_scenarios(source, settings.year, notices)
    scenario_names = ScenarioNames(scenarios, notices)
    flow_table = read_table(source, FLOWS, notices)
    flows_given = len(flow_table) > 0
    users = UserReader(source, node_table, node_names, scenario_names, notices)
    units = users.units(flows_given)

    line_table = read_table(source, LINES, notices, ("X",) if flows_given else ())
    lines, given = read_lines(line_table, node_names), None
    if flows_given:
        lines, given = read_flows(flow_table, node_table, lines, node_names, scenario_names)
    elif not lines.ids and len(nodes.ids) != 1:
        line_table.error(
            None, "", "no hay tramos. Escríbalos en la hoja Tramos, o dé los flujos en la hoja Flujos."
        )

    loads = users.loads(demand_factor)
    substations = read_substations(read_table(source, SUBSTATIONS, notices))
    transactions = read_transactions(read_table(source, TRANSACTIONS, notices), node_names, node_zone, lines)
    notices.raise_errors()
    return Case(
        nodes,
        zones,
        lines,
        units,
        loads,
        substations,
        scenarios,
        given,
        settings,
        parameters.places,
        transactions,
    )
