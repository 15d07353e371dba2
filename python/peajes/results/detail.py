"""The tables that Detalle governs: by scenario while they fit a sheet, else as the year's mean."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from peajes.engine.calculation import Results, Stage
from peajes.engine.tracing.participations import Participations, by_scenario, hourly_mean
from peajes.engine.workers import Workers
from peajes.model.notices import Notices, Subject
from peajes.model.options import Detail
from peajes.model.parts import Side
from peajes.model.states import NO_FLOW
from peajes.results import names
from peajes.results.operation import operation_tables, scenario_column
from peajes.results.tables import Column, Format, Labels, Table

_SHEETS = {Side.GENERATION: names.GENERATORS, Side.DEMAND: names.LOADS}
_TITLES = {
    Side.GENERATION: "Participación de los generadores en el flujo de cada tramo, de i a j",
    Side.DEMAND: "Participación de las cargas en el flujo de cada tramo, de i a j",
}


@dataclass(frozen=True)
class DetailTables:
    tables: list[Table]
    # The by-scenario tables that did not fit, piece by piece, for export.
    unabridged: Mapping[str, Callable[[], Iterator[Table]]] = field(default_factory=dict)


def detail(results: Results, most_rows: int, workers: Workers, notices: Notices) -> DetailTables:
    case, states, wanted = results.case, results.states, results.case.settings.detail
    if wanted is Detail.NONE:
        return DetailTables([])
    sides = list(Side) if results.stage >= Stage.TRACING else []
    operation = operation_tables(case, states)
    if wanted is not Detail.YEARLY and all(table.items * len(states) <= most_rows for table in operation):
        traced = _if_they_fit(results, sides, most_rows, workers)
        if traced is not None:
            if wanted is Detail.AUTO:
                notices.note(
                    Subject.parameter("Detalle"),
                    "las tablas de detalle van por escenario, porque caben en sus hojas (Detalle = auto).",
                )
            return DetailTables([*traced, *(table.by_scenario() for table in operation)])

    means = [
        _table(
            results, side, hourly_mean(results.billed_case, results.billed_states, side, workers), mean=True
        )
        for side in sides
    ]
    tables = [*means, *(table.mean() for table in operation)]
    if wanted is Detail.YEARLY:
        return DetailTables(tables)
    tell = notices.note if wanted is Detail.AUTO else notices.warn
    tell(
        Subject.parameter("Detalle"),
        "el detalle por escenario no cabe en una hoja, así que las tablas muestran la media "
        f"{results.case.scenarios.of_span} ponderada por horas. Para tenerlo completo en CSV, use «peajes "
        "run --export CARPETA».",
    )
    streams: dict[str, Callable[[], Iterator[Table]]] = {table.name: table.streamed for table in operation}
    return DetailTables(
        tables, streams | {_SHEETS[side]: partial(_streamed, results, side, workers) for side in sides}
    )


def _if_they_fit(results: Results, sides: list[Side], most_rows: int, workers: Workers) -> list[Table] | None:
    tables = []
    for side in sides:
        parts, rows = [], 0
        for part in by_scenario(results.billed_case, results.billed_states, side, workers):
            parts.append(part)
            rows += len(part)
            if rows > most_rows:
                return None
        tables.append(_table(results, side, Participations.joined(parts)))
    return tables


def _streamed(results: Results, side: Side, workers: Workers) -> Iterator[Table]:
    return (
        _table(results, side, part)
        for part in by_scenario(results.billed_case, results.billed_states, side, workers)
    )


def _table(results: Results, side: Side, rows: Participations, mean: bool = False) -> Table:
    case, flows = results.case, results.states.flows
    forward = (
        (case.scenarios.weights @ flows)[rows.line] if mean else flows[rows.scenario, rows.line]
    ) > -NO_FLOW
    start, end = case.lines.start[rows.line], case.lines.end[rows.line]
    nodes = Labels.of_ids(case.nodes.ids).names
    return Table(
        _SHEETS[side],
        _TITLES[side] + (f": media {case.scenarios.of_span}, ponderada por horas" if mean else ""),
        (
            Column("i", Labels(nodes, np.where(forward, start, end))),
            Column("j", Labels(nodes, np.where(forward, end, start))),
            Column("NUDO", Labels(nodes, rows.node)),
            Column("PARTICIPACIÓN MEDIA [MW]", rows.megawatts, Format.POWER),
            Column("PARTICIPACIÓN MEDIA [%]", rows.share, Format.SHARE),
            Column("Tramo", Labels.of_ids(case.lines.ids, rows.line)),
            scenario_column(case, rows.scenario),
        ),
    )
