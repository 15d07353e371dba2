"""The intervals of a metered month as scenarios, and the workbook's dated tables on them."""

import numpy as np

from peajes.meters.placing import placed
from peajes.meters.rows import Rows
from peajes.meters.series import MonthSpan, Series
from peajes.model.arrays import Floats
from peajes.model.clock import HOUR, datetime_of
from peajes.model.notices import Notices, Place
from peajes.model.options import StampMark
from peajes.model.parts import Scenarios
from peajes.workbook.cells.grid import position
from peajes.workbook.reading.dated.stamps import Stamps, as_stamp
from peajes.workbook.reading.sheets.value_block import ValueBlock
from peajes.workbook.reading.values.bad_value import BadValue
from peajes.workbook.reading.values.dates import day_comes_first, looks_like_date
from peajes.workbook.schema.sheets import CAPACITIES, SETTLED_PRICES
from peajes.workbook.schema.spec import SheetSpec


class Intervals:
    period_count = 1

    def __init__(self, span: MonthSpan, step: int, mark: StampMark | None, notices: Notices) -> None:
        self._span, self._step, self._mark, self._notices = span, step, mark, notices
        instants = span.instants(step)
        self.ids, self.count = tuple(span.clock.names(instants)), len(instants)
        starts = tuple(map(datetime_of, span.clock.shown(instants).tolist()))
        self.scenarios = Scenarios(
            self.ids, (span.month.period,), np.full((self.count, 1), step / HOUR), starts
        )
        # The tables that go by the names of the workbook's scenarios.
        self.unused: dict[SheetSpec, Place] = {}

    def __contains__(self, name: str) -> bool:
        return False

    def means(self, series: Series) -> Floats:
        """NaN in an interval that lacks any of its values."""
        return np.asarray(series.grouped(self._step).mean(axis=1))

    def arrange(self, spec: SheetSpec, block: ValueBlock) -> Floats | None:
        if not (rows := self._rows(spec, block)):
            return None
        ends = bool(rows.stamps.end_their_intervals(self._span.clock, self._mark))
        found = placed(
            rows,
            self._span,
            ends,
            set(rows.names),
            dict.fromkeys(rows.names, Series.empty(self._span)),
            self._notices,
        )
        values = np.full((len(block.down), self.count), np.nan)
        for item, name in enumerate(rows.names):
            if name in found:
                series = found[name].series
                # A line that is out for part of an interval is out in that interval.
                values[item] = (
                    np.fmin.reduce(series.grouped(self._step), axis=1)
                    if spec == CAPACITIES
                    else self.means(series)
                )
        if spec == SETTLED_PRICES and not found:
            self.unused[spec] = block.across[0][1]
        return values

    def _rows(self, spec: SheetSpec, block: ValueBlock) -> Rows | None:
        day_first, stamps = day_comes_first(cell for cell, _ in block.across), []
        for cell, place in block.across:
            try:
                stamps.append(as_stamp(cell, day_first))
            except BadValue as problem:
                if stamps or looks_like_date(str(cell)):
                    self._notices.error(place, str(problem))
                self.unused[spec] = place
                return None
        if not stamps:
            return None
        item, stamp = np.nonzero(~np.isnan(block.values))
        lines = np.array([position(place.cell)[0] for _, place in block.across])
        return Rows(
            source=block.across[0][1].sheet,
            is_price=False,
            names=[f"{cell:.15g}" if isinstance(cell, float) else str(cell) for cell, _ in block.down],
            columns=[position(place.cell)[1] for _, place in block.down],
            stamps=Stamps.of(stamps),
            counts=np.bincount(stamp, minlength=len(stamps)),
            name=item,
            stamp=stamp,
            value=block.values[item, stamp],
            is_energy=np.broadcast_to(block.is_energy, block.values.shape)[item, stamp],
            line=lines[stamp],
        )
