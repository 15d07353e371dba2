"""What a page's amounts cover: their time and their currency."""

from peajes.model.case import Case
from peajes.model.periods import Period
from peajes.model.text import MONTH_NAMES, listing


def scope(case: Case) -> str:
    currency = case.settings.currency
    return f"Periodo: {time_covered(case)}." + f" Importes en {currency}." * bool(currency)


def time_covered(case: Case) -> str:
    scenarios = case.scenarios
    periods = [scenarios.periods[period] for period in scenarios.period_order]
    first, last = periods[0], periods[-1]
    if not scenarios.is_whole_year:
        return listing(list(map(_month, periods)), len(periods))
    if scenarios.is_annual and first.year and case.settings.first_month > 1:
        return f"un año, desde {_month(Period(first.year, case.settings.first_month))}"
    if first.month in (None, 1):
        return f"año {first.year}" if first.year else "un año"
    return f"de {_month(first)} a {_month(last)}"


def _month(period: Period) -> str:
    return MONTH_NAMES[(period.month or 1) - 1].lower() + f" de {period.year}" * bool(period.year)
