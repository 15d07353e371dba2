"""Resp_Flujos, Resp_Despacho, Resp_Nudos and Resp_Escenarios."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from peajes.arrays import Floats, Indices, batches, sum_by
from peajes.case import ANNUAL, Case, Side
from peajes.report import names
from peajes.report.layout import Column, Format, Labels, Table
from peajes.states import Siting, States, without_noise
from peajes.tolls.income import hourly_income, line_income

_MOST_VALUES = 200_000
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
        return self._table(f"{self.title}: media anual, ponderada por horas", means, np.array([-1]))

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
        return Table(
            self.name, title, (*keys, *numbers, scenario_column(self.case, np.repeat(scenarios, self.items)))
        )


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
        ),
        OperationTable(case, states, names.DISPATCH, "Generación de cada grupo en MW", units, _unit_figures),
        OperationTable(
            case,
            states,
            names.NODES,
            "Balance de cada nudo en MW y precio por MWh",
            {"Nudo": nodes()},
            _node_figures,
        ),
    ]


def scenario_column(case: Case, scenarios: Indices) -> Column:
    """-1 stands for the year's mean."""
    return Column("Escenario", Labels.of_ids((*case.scenarios.ids, ANNUAL), scenarios))


def scenarios_table(case: Case, states: States) -> Table:
    income = hourly_income(case, states) if states.prices is not None else np.full(len(states), np.nan)
    return Table(
        names.SCENARIOS,
        "Escenarios: coste e ingreso tarifario por hora; demanda y ENS en MW",
        (
            scenario_column(case, np.arange(len(states))),
            Column("Horas", case.scenarios.total_hours, Format.MONEY),
            Column("Coste", states.cost, Format.MONEY),
            Column("ENS", states.unserved, Format.POWER),
            Column("Ingreso_tarifario", income, Format.MONEY),
            Column("Demanda", case.loads.total_demand, Format.POWER),
        ),
    )


def _line_figures(case: Case, states: States, _: slice) -> _Figures:
    limit = np.where(np.isfinite(case.lines.limit), case.lines.limit, np.nan)
    return {
        ("Flujo", Format.POWER): states.flows,
        ("Uso", Format.SHARE): np.abs(states.flows) / limit,
        ("Ingreso_tarifario", Format.MONEY): without_noise(line_income(case, states)),
    }


def _unit_figures(case: Case, states: States, _: slice) -> _Figures:
    return {("Generacion", Format.POWER): states.power[:, : len(case.units.ids)]}


def _node_figures(case: Case, states: States, part: slice) -> _Figures:
    count, siting, lines = len(case.nodes.ids), Siting.of(case), case.lines
    output, withdrawn = np.hsplit(states.power, [len(case.units.ids)])
    demand = case.loads.demand.at(part)
    leaving = sum_by(np.maximum(states.flows, 0), lines.start, count) + sum_by(
        np.maximum(-states.flows, 0), lines.end, count
    )
    return {
        ("Demanda", Format.POWER): sum_by(demand, case.loads.node, count),
        ("Generacion", Format.POWER): sum_by(output, case.units.node, count),
        ("ENS", Format.POWER): without_noise(sum_by(demand + withdrawn, case.loads.node, count)),
        ("Gross", Format.POWER): leaving + siting.by_node(siting.network_power(states, Side.DEMAND)),
        ("Precio", Format.MONEY): np.full_like(leaving, np.nan) if states.prices is None else states.prices,
    }
