"""Where an agent's shares come from: its MW in each line, or its size beside the system's."""

import itertools
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from peajes.engine.bills import causes
from peajes.engine.bills.causes import Cause
from peajes.engine.bills.tolls import Tolls
from peajes.engine.methods.registry import method_named
from peajes.engine.tolls.billing import Basis
from peajes.engine.tolls.hourly_use import HourlyUse, hourly_use
from peajes.engine.tracing.pairs import Pairs
from peajes.model.arrays import Floats, Indices, ratio, sum_by
from peajes.model.options import Weighting
from peajes.model.parts import Side
from peajes.model.text import figure, listing
from peajes.results.statement.items import Item, Itemised

MOST_OF_THE_BILL = 0.8
_MOST_LISTED_SCENARIOS = 1000
# Further lines are shown up to the first of these rows. Past the second, scenarios are summed by period.
_FEW_ROWS, _MANY_ROWS, _SHEET_ROWS = 5_000, 50_000, 1_000_000
_MOST_VALUES, _MOST_AGENTS = 4_000_000, 200  # in one pass of the method
WHOLE_PERIOD = -1


@dataclass(frozen=True)
class LineShares:
    """An item's rows, by period. A row's share is own / total × part, and weighs by hours or by energy."""

    period: Indices
    scenario: Indices  # WHOLE_PERIOD in a row that holds the means of all of them
    hours: Floats
    flow: Floats
    total: Floats
    own: Floats
    part: Floats  # that use pays for; in a row of means, also what the means lose of each hour's share
    weight: Floats

    @property
    def share(self) -> Floats:
        return ratio(self.own, self.total) * self.part

    def by_period(self, count: int) -> Floats:
        weighted, weight = sum_by(np.array([self.share * self.weight, self.weight]), self.period, count)
        return ratio(weighted, weight)


class SizeRow(NamedTuple):
    """An amount shared pro rata: charge × side_part × own / total × part."""

    period: int
    when: str  # the scenarios in which the sizes are taken
    measure: str
    charge: float
    side_part: float
    own: float
    total: float
    part: float = 1.0

    @property
    def amount(self) -> float:
        return self.charge * self.side_part * self.part * self.own / self.total if self.total else 0.0


@dataclass(frozen=True)
class Shares:
    """Only those that give their items' amounts again. Any other share is stated as a figure."""

    of_lines: Mapping[Item, LineShares]
    by_size: Mapping[tuple[Cause, Side], Sequence[SizeRow]]
    is_by_period: bool


class _Wanted(NamedTuple):
    found: Itemised
    items: list[Item]
    is_by_period: bool


def with_shares(
    tolls: Tolls, agents: Iterable[Itemised], every_scenario: bool
) -> Iterator[tuple[Itemised, Shares]]:
    """The method measures the lines again, for as many agents at a time as fit in memory."""
    batch: list[_Wanted] = []
    for found in agents:
        batch.append(_wanted(tolls, found, every_scenario))
        values = sum(len(each.items) + 1 for each in batch) * len(tolls.billing.states)
        if values > _MOST_VALUES or len(batch) == _MOST_AGENTS:
            yield from _shares_of(tolls, batch)
            batch = []
    yield from _shares_of(tolls, batch)


def _wanted(tolls: Tolls, found: Itemised, every_scenario: bool) -> _Wanted:
    scenarios, is_measured = tolls.case.scenarios, method_named(tolls.chosen).measure is not None
    items = [item for item in found.items if item.cause is causes.USE and is_measured]
    amounts, rows = np.cumsum([item.amount for item in items]), int(np.count_nonzero(scenarios.hours))
    count = int(np.searchsorted(amounts, MOST_OF_THE_BILL * amounts[-1])) + 1 if items else 0
    is_long = len(scenarios.with_hours) > _MOST_LISTED_SCENARIOS or count * rows > _MANY_ROWS
    if is_by_period := is_long and not every_scenario:
        rows = len(scenarios.periods)
    # Summed rows are few, but each line still takes a figure for every scenario.
    further = min(_FEW_ROWS // rows, _MOST_VALUES // 10 // len(scenarios.ids))
    return _Wanted(found, items[: min(max(count, further), _SHEET_ROWS // rows)], is_by_period)


def _shares_of(tolls: Tolls, batch: Sequence[_Wanted]) -> Iterator[tuple[Itemised, Shares]]:
    measured = {side: _measured(tolls, batch, side) for side in Side}
    columns = {side: itertools.count() for side in Side}
    for found, items, is_by_period in batch:
        of_lines = {}
        for item in items:
            use = measured[item.side]
            assert use
            shares = _line_shares(tolls, use, next(columns[item.side]), item.line, is_by_period)
            again = float(shares.by_period(len(tolls.owed)) @ tolls.line_charges[:, item.line])
            if _agree(again * tolls.billing.side_share(item.side), item.amount):
                of_lines[item] = shares
        by_size = {}
        for cause, side in dict.fromkeys((item.cause, item.side) for item in found.items):
            rows = _size_rows(tolls, found.users, cause, side, measured[side], is_by_period)
            due = sum(item.amount for item in found.items if (item.cause, item.side) == (cause, side))
            if rows and _agree(sum(row.amount for row in rows), due):
                by_size[cause, side] = rows
        yield found, Shares(of_lines, by_size, is_by_period)


def _agree(again: float, amount: float) -> bool:
    return bool(abs(again - amount) <= 1e-4 + 1e-12 * abs(amount))


def _measured(tolls: Tolls, batch: Sequence[_Wanted], side: Side) -> HourlyUse | None:
    measure = method_named(tolls.chosen).measure
    if not measure or not any(item.side is side for each in batch for item in each.found.items):
        return None
    group = np.full(len(tolls.case.users.ids), len(batch))
    for number, each in enumerate(batch):
        group[each.found.users] = number
    wanted = [
        (item.line, number) for number, each in enumerate(batch) for item in each.items if item.side is side
    ]
    line, account = np.array(wanted, dtype=np.intp).reshape(-1, 2).T
    pairs = Pairs(line, account, group, len(batch) + 1)
    return hourly_use(tolls.billing, measure(tolls.billing, side), side, pairs)


def _hours_in_order(tolls: Tolls) -> tuple[Indices, Indices]:
    """Each period and scenario that have hours together, from the start of the tariff year."""
    order = tolls.case.scenarios.period_order
    position, scenario = np.nonzero(tolls.case.scenarios.hours.T[order])
    return order[position], scenario


def _line_shares(tolls: Tolls, use: HourlyUse, column: int, line: int, is_by_period: bool) -> LineShares:
    case, (period, scenario) = tolls.case, _hours_in_order(tolls)
    kept = (use.exists[scenario, column] > 0) & (tolls.line_charges[period, line] != 0)
    period, scenario = period[kept], scenario[kept]
    hours, flow = case.scenarios.hours[scenario, period], np.abs(tolls.billing.states.flows[scenario, line])
    by_energy, count = case.settings.weighting is Weighting.ENERGY, len(case.scenarios.periods)
    total, own, borne = (values[scenario, column] for values in (use.total, use.own, use.borne))
    rows = LineShares(period, scenario, hours, flow, total, own, borne, hours * flow if by_energy else hours)
    if not is_by_period:
        return rows
    periods = np.array(list(dict.fromkeys(period.tolist())), dtype=np.intp)
    hours, *sums = sum_by(hours * np.array([np.ones_like(flow), flow, total, own]), period, count)[:, periods]
    flow, total, own = (each / hours for each in sums)
    part = ratio(rows.by_period(count)[periods], ratio(own, total))
    weight = hours * flow if by_energy else hours
    return LineShares(periods, np.full(len(periods), WHOLE_PERIOD), hours, flow, total, own, part, weight)


def _size_rows(
    tolls: Tolls, users: Indices, cause: Cause, side: Side, use: HourlyUse | None, is_by_period: bool
) -> list[SizeRow]:
    found, billing = tolls.bills.shared.allocation[side], tolls.billing
    if cause is causes.PLANNED:
        charges = tolls.line_charges @ tolls.case.lines.planned
        return _by_basis(tolls, users, billing.by_energy(side), charges, charges)
    if cause is causes.PRO_RATA and found.basis:
        return _by_basis(
            tolls, users, found.basis, billing.line_charges.sum(axis=1), found.charges.sum(axis=1)
        )
    if cause is causes.SOCIALISED and found.basis:
        charges = found.socialised.sum(axis=1)
        return _by_basis(tolls, users, found.basis, charges, charges)
    return (
        _by_scenario(tolls, users, side, use.socialised, is_by_period)
        if cause is causes.SOCIALISED and use
        else []
    )


def _by_basis(tolls: Tolls, users: Indices, basis: Basis, charges: Floats, of_side: Floats) -> list[SizeRow]:
    scenarios, rows = tolls.case.scenarios, []
    for period in scenarios.period_order[of_side[scenarios.period_order] != 0].tolist():
        sizes, name = basis.sizes[period], basis.name
        peaks = [scenarios.moment(each) for each in basis.peaks[period].tolist()] if basis.peaks else []
        when = f"Media de {listing(peaks, 4)}" if len(peaks) > 1 else "".join(peaks)
        if peak := basis.year_peak:
            when = (
                peak.moments[0]
                if len(peak.moments) == 1
                else f"Media de {figure(peak.hours)} h, desde {peak.moments[0]}"
            )
        charge, part = float(charges[period]), round(float(of_side[period] / charges[period]), 14)
        rows.append(SizeRow(period, when, name, charge, part, float(sizes[users].sum()), float(sizes.sum())))
    return rows


def _by_scenario(
    tolls: Tolls, users: Indices, side: Side, socialised: Floats, is_by_period: bool
) -> list[SizeRow]:
    """What no use explains in a scenario is shared by its MW."""
    states, scenarios = tolls.billing.states, tolls.case.scenarios
    powers = (states.side_power(side, part) for part in states.batches())
    own, total = np.hstack([[power[:, users].sum(axis=1), power.sum(axis=1)] for power in powers])
    if not is_by_period:
        return [
            SizeRow(
                period,
                scenarios.moment(each),
                "MW",
                float(socialised[each, period]),
                1.0,
                own[each],
                total[each],
            )
            for period, each in np.transpose(_hours_in_order(tolls)).tolist()
            if socialised[each, period]
        ]
    charges, paid = socialised.sum(axis=0), ratio(own, total) @ socialised
    own, total = own @ scenarios.hours, total @ scenarios.hours
    part = ratio(paid, charges * ratio(own, total))
    return [
        SizeRow(period, "", "MWh", charges[period], 1.0, own[period], total[period], part[period])
        for period in scenarios.period_order.tolist()
        if charges[period]
    ]
