"""What a meter lacks on the days when it is in the register, and what is taken instead."""

import numpy as np

from peajes.meters.series import MonthSpan, Series
from peajes.model.arrays import Floats, Mask, runs_of
from peajes.model.clock import DAY, HOUR
from peajes.model.text import figure, listing

_LONGEST_INTERPOLATED, _WEEK = 2 * HOUR, 7 * DAY


def estimated(series: Series, is_gap: Mask, span: MonthSpan) -> Floats:
    """The values, with those gaps filled that can be. Only the month's real readings serve as a source."""
    real, step = series.values, series.step
    values, padded = real.copy(), np.append(real, np.nan)
    for first, end in runs_of(np.isnan(real)).tolist():
        if first > 0 and end < len(real) and (end - first) * step <= _LONGEST_INTERPOLATED:
            values[first:end] = np.linspace(real[first - 1], real[end], end - first + 2)[1:-1]
    shown = span.clock.shown(span.instants(step))
    for shift in (-_WEEK, _WEEK):
        other = padded[span.intervals(span.clock.instants(shown + shift)[0], step)]
        values = np.where(np.isnan(values), other, values)
    return np.where(is_gap, values, real)


def in_words(is_chosen: Mask, step: int, span: MonthSpan) -> str:
    """«3 h (de 2025-01-05 10:00 a 2025-01-05 13:00)»."""
    runs, name = runs_of(is_chosen).tolist(), span.clock.name
    shown = [
        f"de {name(span.start + first * step)} a {name(span.start + end * step)}" for first, end in runs[:2]
    ]
    return f"{figure(is_chosen.sum() * step / HOUR)} h ({listing([*shown, *[''] * (len(runs) - 2)], 2)})"
