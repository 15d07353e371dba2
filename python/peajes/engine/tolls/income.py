"""Nodal income: what demand pays at nodal prices, less what generation is paid."""

from dataclasses import dataclass, replace

import numpy as np

from peajes.model.arrays import Floats, ratio, sum_by
from peajes.model.case import Case
from peajes.model.notices import Notices, Subject
from peajes.model.options import IncomeSharing, NegativeIncome
from peajes.model.parts import Side
from peajes.model.states import States
from peajes.model.text import named

# Uniform prices leave a residue of rounding, which a year of hours would turn into cents.
_RESIDUE = 1e-6


@dataclass(frozen=True)
class Income:
    hourly: Floats  # [scenario], at the prices; NaN where there are none
    total: Floats  # [period]: as settled, if it is given
    by_line: Floats  # [period, line]: the part of it that is put down to each line

    @property
    def unlocated(self) -> Floats:
        return self.total - self.by_line.sum(axis=1)


def deductible_income(case: Case, income: Income) -> Income:
    """What the tolls deduct. A negative total is the market's deficit, unless it was settled or is asked for.

    Where it is left out, the negative parts shrink together until they just offset the positive ones.
    """
    if not case.settings.deduct_income:
        return Income(0 * income.hourly, 0 * income.total, 0 * income.by_line)
    is_charged = case.settled_income is not None or case.settings.negative_income is NegativeIncome.CHARGE
    # No payer pays more than its line is owed, so only a shared line can carry a deficit.
    deficit = np.maximum(-income.total, 0) * ~(is_charged & case.carrying_lines.any(axis=1))
    negative = np.minimum(income.by_line, 0)
    left_out = ratio(deficit, -negative.sum(axis=1) - np.minimum(income.unlocated, 0))
    return Income(income.hourly, income.total + deficit, income.by_line - negative * left_out[:, None])


def nodal_prices(case: Case, states: States, scenarios: slice) -> Floats | None:
    """[scenario, node] of these states: the dispatch's or, where there is none, the settled ones."""
    return (
        case.settled_prices.at(scenarios) if states.prices is None and case.settled_prices else states.prices
    )


def income_prices(case: Case, states: States, scenarios: slice) -> Floats | None:
    """[scenario, node] of these states: settled where given, and capped. NaN where a node has no price."""
    prices = states.prices
    if case.settled_prices:
        settled = case.settled_prices.at(scenarios)
        prices = settled if prices is None else np.where(np.isnan(settled), prices, settled)
    cap = case.settings.price_cap
    return prices if prices is None or cap is None else np.minimum(prices, cap)


def line_income(case: Case, states: States, prices: Floats | None) -> Floats:
    """[scenario, line] per hour; NaN without prices. It is what the line delivers less what it takes."""
    if prices is None:
        return np.full_like(states.flows, np.nan)
    at_start, at_end = prices.take(case.lines.start, axis=1), prices.take(case.lines.end, axis=1)
    income = states.flows * (at_end - at_start)
    if states.losses is None:
        return income
    if states.start_share is None:
        return income - states.losses * (at_start + at_end) / 2
    return income - states.losses * (at_end + states.start_share * (at_start - at_end))


def nodal_income(case: Case, states: States, notices: Notices) -> Income:
    hours, hourly = case.scenarios.hours, np.full(len(states), np.nan)
    by_line = np.zeros((hours.shape[1], len(case.lines.ids)))
    if states.prices is not None or case.settled_prices:
        _check_settled_prices(case, states, notices)
        hourly, by_line = _at_prices(case, states)
        hourly[np.abs(hourly) < _RESIDUE] = 0
    if settled := case.settled_income:
        return Income(hourly, settled.by_line.sum(axis=1) + settled.rest, settled.by_line)
    return Income(hourly, np.nan_to_num(hourly) @ hours, by_line)


def _at_prices(case: Case, states: States) -> tuple[Floats, Floats]:
    """The income by scenario and hour, and by period and line."""
    hours, hourly = case.scenarios.hours, np.empty(len(states))
    by_line = np.zeros((hours.shape[1], len(case.lines.ids)))
    unread = replace(states, power=np.empty((len(states), 0)))  # which only unbalanced flows need
    for part in states.batches():
        some = unread.select(part)
        prices = income_prices(case, some, part)
        assert prices is not None
        earned = line_income(case, some, prices)
        if case.is_dispatched:
            hourly[part] = earned.sum(axis=1)
        else:  # the flows need not balance
            hourly[part] = -np.nansum(prices[:, case.users.node] * states.power[part], axis=1)
        periods = np.flatnonzero(hours[part].any(axis=0))
        by_line[periods] += hours[part, periods].T @ np.where(np.abs(earned) > _RESIDUE / 100, earned, 0)
    return hourly, by_line


def paid_by_demand(case: Case, states: States) -> Floats:
    """[period] at the prices of the nodal income; 0 where there are none."""
    paid = np.zeros(len(case.scenarios.periods))
    for part in states.batches():
        some = states.select(part)
        if (prices := income_prices(case, some, part)) is not None:
            hourly = np.nansum(prices[:, case.users.node] * some.side_power(Side.DEMAND), axis=1)
            paid += hourly @ case.scenarios.hours[part]
    return paid


def _check_settled_prices(case: Case, states: States, notices: Notices) -> None:
    if not case.settled_prices:
        return
    lines, nodes = case.lines, len(case.nodes.ids)
    own_income = lines.has_payer | (case.settings.income_sharing is IncomeSharing.BY_LINE)
    lacking, when = np.zeros(nodes, dtype=bool), np.zeros(len(states), dtype=bool)
    for part in states.batches():
        carried = np.abs(states.flows[part]) * own_income
        needed = sum_by(np.abs(states.power[part]), case.users.node, nodes)
        needed += sum_by(carried, lines.start, nodes) + sum_by(carried, lines.end, nodes)
        is_missing = (needed > 0) & np.isnan(case.settled_prices.at(part))
        lacking, when[part] = lacking | is_missing.any(axis=0), is_missing.any(axis=1)
    if names := [case.nodes.ids[node] for node in np.flatnonzero(lacking)]:
        subject, finding = (
            Subject("Precios_nudo", None, "Nudo"),
            f"falta algún precio {named('del nudo', 'de los nudos', names)}",
        )
        if case.scenarios.starts:
            finding += f" en {case.scenarios.named(when)}"
        if case.is_dispatched:
            notices.warn(subject, f"{finding}, y en su lugar se usa el del despacho.")
        else:
            notices.error(
                subject, f"{finding}, y sin él no se puede calcular el ingreso tarifario. Escríbalo."
            )
            notices.raise_errors()
