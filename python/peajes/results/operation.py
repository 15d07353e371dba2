"""Resp_Flujos, Resp_Despacho, Resp_Nudos and Resp_Escenarios."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from peajes.engine.calculation import Results
from peajes.engine.tolls.income import income_prices, line_income, nodal_prices
from peajes.model.arrays import Floats, Indices, batches, sum_by
from peajes.model.case import Case
from peajes.model.parts import Side
from peajes.model.periods import ANNUAL
from peajes.model.states import States, UserLocations, without_noise
from peajes.results import names
from peajes.results.node_names import name_columns
from peajes.results.tables import Column, Format, Labels, Table

_MOST_VALUES = 200_000
# Users' formulas and the add-in on Mac find the column Escenario by its position.
_AFTER_SCENARIO = {"Perdidas", "Precio_liquidado"}
_Figures = dict[tuple[str, Format], Floats]  # each [scenario, item]


@dataclass(frozen=True)
class OperationTable:
    """A table with one row an item, by scenario or as the hour-weighted mean."""

    case: Case
    states: States
    name: str
    title: str
    keys: dict[str, Labels]
    figures: Callable[[Case, States, slice], _Figures]
    named_nodes: dict[str, Indices]  # by the header of the column of their names

    @property
    def items(self) -> int:
        return len(next(iter(self.keys.values())))

    def by_scenario(self, part: slice = slice(None)) -> Table:
        scenarios = np.arange(len(self.states))[part]
        figures = {key: values.ravel() for key, values in self._figures(part).items()}
        return self._table(self.title, figures, scenarios)

    def streamed(self) -> Iterator[Table]:
        return map(self.by_scenario, self._parts())

    def mean(self) -> Table:
        means: _Figures = {}
        for part in self._parts():
            for key, values in self._figures(part).items():
                means[key] = means.get(key, 0) + self.case.scenarios.weights[part] @ values
        return self._table(
            f"{self.title}: media {self.case.scenarios.of_span}, ponderada por horas", means, np.array([-1])
        )

    def _parts(self) -> Iterator[slice]:
        return batches(len(self.states), _MOST_VALUES // max(self.items, 1))

    def _figures(self, part: slice) -> _Figures:
        return self.figures(self.case, self.states.select(part), part)

    def _table(self, title: str, figures: _Figures, scenarios: Indices) -> Table:
        keys = [
            Column(header, Labels(key.names, np.tile(key.codes, len(scenarios))))
            for header, key in self.keys.items()
        ]
        numbers = [Column(header, values, format) for (header, format), values in figures.items()]
        numbers.insert(
            len(figures) - len(_AFTER_SCENARIO & {header for header, _ in figures}),
            scenario_column(self.case, np.repeat(scenarios, self.items)),
        )
        nodes = {header: np.tile(each, len(scenarios)) for header, each in self.named_nodes.items()}
        return Table(self.name, title, (*keys, *numbers, *name_columns(self.case.nodes, nodes)))


def operation_tables(case: Case, states: States) -> list[OperationTable]:
    def nodes(codes: Indices | None = None) -> Labels:
        return Labels.of_ids(case.nodes.ids, codes)

    lines = {"Tramo": Labels.of_ids(case.lines.ids), "i": nodes(case.lines.start), "j": nodes(case.lines.end)}
    units = {"Grupo": Labels.of_ids(case.units.ids), "Nudo": nodes(case.units.node)}
    return [
        OperationTable(
            case,
            states,
            names.FLOWS,
            "Flujos en MW, positivos de i a j, e ingreso tarifario por hora",
            lines,
            _line_figures,
            {"Nombre_i": case.lines.start, "Nombre_j": case.lines.end},
        ),
        OperationTable(
            case,
            states,
            names.DISPATCH,
            "Generación de cada grupo en MW",
            units,
            _unit_figures,
            {"Nombre": case.units.node},
        ),
        OperationTable(
            case,
            states,
            names.NODES,
            "Balance de cada nudo en MW y precio por MWh",
            {"Nudo": nodes()},
            _node_figures,
            {"Nombre": np.arange(len(case.nodes.ids))},
        ),
    ]


def scenario_column(case: Case, scenarios: Indices) -> Column:
    """The column Escenario, in which -1 stands for the year's mean."""
    return Column("Escenario", Labels.of_ids((*case.scenarios.ids, ANNUAL), scenarios))


def scenarios_table(results: Results) -> Table:
    case, states = results.case, results.states
    return Table(
        names.SCENARIOS,
        "Escenarios: coste e ingreso tarifario por hora; demanda, ENS y pérdidas en MW"
        + ", con las zonas externas" * bool(case.is_external.any()),
        (
            scenario_column(case, np.arange(len(states))),
            Column("Horas", case.scenarios.total_hours, Format.MONEY),
            Column("Coste", states.cost, Format.MONEY),
            Column("ENS", states.unserved, Format.POWER),
            Column("Ingreso_tarifario", results.income.hourly, Format.MONEY),
            Column("Demanda", case.loads.total_demand, Format.POWER),
            Column("Perdidas", states.total_losses(), Format.POWER),
        ),
    )


def _line_figures(case: Case, states: States, part: slice) -> _Figures:
    loading = case.loading(states.flows, part)
    income = line_income(case, states, income_prices(case, states, part))
    return {
        ("Flujo", Format.POWER): states.flows,
        # A line that is out of service is at 0 % of its limit.
        ("Uso", Format.SHARE): np.where(np.isfinite(case.lines.limit), np.nan_to_num(loading), loading),
        ("Ingreso_tarifario", Format.MONEY): without_noise(income),
        ("Perdidas", Format.POWER): np.zeros_like(states.flows) if states.losses is None else states.losses,
    }


def _unit_figures(case: Case, states: States, _: slice) -> _Figures:
    return {("Generacion", Format.POWER): states.power[:, : len(case.units.ids)]}


def _node_figures(case: Case, states: States, part: slice) -> _Figures:
    count, locations, lines = len(case.nodes.ids), UserLocations.of(case), case.lines
    output, withdrawn = np.hsplit(states.power, [len(case.units.ids)])
    demand = case.loads.demand.at(part)
    leaving = sum_by(np.maximum(states.flows, 0), lines.start, count) + sum_by(
        np.maximum(-states.flows, 0), lines.end, count
    )
    prices = nodal_prices(case, states, part)
    figures = {
        ("Demanda", Format.POWER): sum_by(demand, case.loads.node, count),
        ("Generacion", Format.POWER): sum_by(output, case.units.node, count),
        ("ENS", Format.POWER): without_noise(sum_by(demand + withdrawn, case.loads.node, count)),
        ("Gross", Format.POWER): leaving + locations.by_node(locations.network_power(states, Side.DEMAND)),
        ("Precio", Format.MONEY): np.full_like(leaving, np.nan) if prices is None else prices,
    }
    if case.settled_prices or case.settings.price_cap:
        settled = income_prices(case, states, part)
        figures["Precio_liquidado", Format.MONEY] = (
            np.full_like(leaving, np.nan) if settled is None else settled
        )
    return figures
