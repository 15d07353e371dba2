"""The network in one scenario, or in the year's mean: the figures of the operation and tracing sheets."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from peajes.engine.calculation import Results
from peajes.engine.tracing.participations import Participations, by_scenario, hourly_mean
from peajes.engine.workers import Workers
from peajes.model.arrays import Floats, Mask, sum_by
from peajes.model.case import Case
from peajes.model.parts import Side
from peajes.model.states import without_noise
from peajes.reports.map.abridging import abridged
from peajes.reports.map.packing import MONEY, POWER, SHARE, Json, Numbers, packed
from peajes.reports.map.zone_means import zone_means
from peajes.results import names
from peajes.results.operation import operation_tables
from peajes.results.tables import Table

# The sheet and header of each figure, and its decimals, by the page's name for it.
_FIGURES = {
    "flow": ((names.FLOWS, "Flujo"), POWER),
    "loading": ((names.FLOWS, "Uso"), SHARE),
    "losses": ((names.FLOWS, "Perdidas"), POWER),
    "demand": ((names.NODES, "Demanda"), POWER),
    "generation": ((names.NODES, "Generacion"), POWER),
    "unserved": ((names.NODES, "ENS"), POWER),
    "price": ((names.NODES, "Precio"), MONEY),
    "settledPrice": ((names.NODES, "Precio_liquidado"), MONEY),
}


def mean_snapshot(results: Results, most_bytes: int, workers: Workers) -> Json:
    case, states = results.case, results.states
    tables = {table.name: table.mean() for table in operation_tables(case, states)}
    traced = {side: hourly_mean(results.billed_case, results.billed_states, side, workers) for side in Side}
    peak, is_out = case.peak_loading(states.flows), np.ones(len(case.lines.ids), dtype=bool)
    for part in states.batches():
        is_out &= (case.lines.capacity.at(part) == 0).all(axis=0)
    limits = np.where(is_out, 0, case.lines.limit)
    extra = {"limit": Numbers(limits, POWER), "peakLoading": Numbers(peak, SHARE)}
    return _snapshot(case, tables, traced, extra, most_bytes)


def scenario_snapshots(
    results: Results, scenarios: Sequence[int], most_bytes: int, workers: Workers
) -> Iterator[Json]:
    """`most_bytes` is the room for each."""
    case, here = results.case, Workers()
    operation = operation_tables(case, results.states)
    for done, scenario in enumerate(scenarios):
        workers.tell("Escenarios del mapa", done, len(scenarios))
        part = slice(scenario, scenario + 1)
        states = results.billed_states.select(part)
        traced = {side: next(by_scenario(results.billed_case, states, side, here)) for side in Side}
        tables = {table.name: table.by_scenario(part) for table in operation}
        limits = Numbers(case.lines.capacity.at(part), POWER)
        yield _snapshot(case, tables, traced, {"limit": limits}, most_bytes)


def _snapshot(
    case: Case,
    tables: Mapping[str, Table],
    traced: Mapping[Side, Participations],
    extra: Mapping[str, Numbers],
    most_bytes: int,
) -> Json:
    columns = {(name, column.header): column for name, table in tables.items() for column in table.columns}
    figures = {name: columns[key].array() for name, (key, _) in _FIGURES.items() if key in columns}
    arrays = {name: Numbers(values, _FIGURES[name][1]) for name, values in figures.items()}
    # A flow too small to show still has a direction.
    arrays["direction"] = Numbers(np.sign(without_noise(figures["flow"])))
    arrays["zonePrice"] = Numbers(zone_means(case, figures["price"], figures["demand"]), MONEY)
    line_count = len(case.lines.ids)
    # A node's part of a line's MW, which in the mean is not quite its mean share.
    parts = [
        rows.megawatts / sum_by(rows.megawatts, rows.line, line_count)[rows.line] for rows in traced.values()
    ]

    def pack(kept: Mask) -> Json:
        by_side = zip(traced.items(), np.split(kept, [len(parts[0])]), strict=True)
        generation, demand = (_users(side, rows, own, line_count) for (side, rows), own in by_side)
        return packed({**arrays, **extra, **generation, **demand})

    return {**abridged(np.concatenate(parts), pack, most_bytes), "totals": _totals(case, figures)}


def _totals(case: Case, figures: Mapping[str, Floats]) -> dict[str, float]:
    """MW outside the external zones, and the MW that come from them."""
    outside = case.is_external.astype(int)
    totals = {name: figures[name] @ (1 - outside) for name in ("generation", "demand", "unserved")}
    totals["imported"] = figures["flow"] @ (outside[case.lines.start] - outside[case.lines.end])
    return {name: round(float(total), POWER) for name, total in totals.items()}


def _users(side: Side, rows: Participations, kept: Mask, line_count: int) -> dict[str, Numbers]:
    """Each line's largest users. The count and the totals are of them all."""
    return {
        f"{side}.count": Numbers(np.bincount(rows.line, minlength=line_count)),
        f"{side}.totalMegawatts": Numbers(sum_by(rows.megawatts, rows.line, line_count), POWER),
        f"{side}.totalShare": Numbers(sum_by(rows.share, rows.line, line_count), SHARE),
        f"{side}.listed": Numbers(np.bincount(rows.line[kept], minlength=line_count)),
        f"{side}.nodeSteps": Numbers(np.diff(rows.node[kept], prepend=0)),
        f"{side}.megawatts": Numbers(rows.megawatts[kept], POWER),
        f"{side}.share": Numbers(rows.share[kept], SHARE),
    }
