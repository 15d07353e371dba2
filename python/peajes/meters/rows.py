"""The rows of one table of readings: checked, in MW or MWh, and kept if they are near the wanted months."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

import numpy as np

from peajes.meters.blocks import BAD, Block, Coded, Parsed
from peajes.meters.faults import Faults
from peajes.meters.layout import Layout
from peajes.meters.values import read_values
from peajes.model.arrays import Floats, Indices, Mask
from peajes.model.clock import DAY, seconds_of
from peajes.model.notices import Level, Notices, Place
from peajes.model.periods import Month
from peajes.model.text import Spellings
from peajes.workbook.cells.grid import EPOCH_1900, Cell, address, is_blank
from peajes.workbook.reading.dated.stamps import Stamps, with_hour
from peajes.workbook.reading.sheets.timeline import is_missing
from peajes.workbook.reading.tables.margins import is_summary
from peajes.workbook.reading.values.bad_value import BadValue
from peajes.workbook.reading.values.dates import day_comes_first, is_ambiguous_date, stamp
from peajes.workbook.reading.values.numerals import AMBIGUOUS, decimal_mark
from peajes.workbook.reading.values.parsing import identifier, unbroken

# No zone is further than this from the clock in which a stamp is written.
MARGIN = 2 * DAY


@dataclass(frozen=True)
class Rows:
    source: str  # what notices call the table
    is_price: bool
    names: list[str]
    columns: list[int]  # [name] where its values are
    stamps: Stamps  # all the table's, whichever their month
    counts: Indices  # [stamp] how many readings have it
    # [row]
    name: Indices
    stamp: Indices
    value: Floats
    is_energy: Mask
    line: Indices

    def place(self, row: int) -> Place:
        return Place(self.source, address(int(self.line[row]), self.columns[self.name[row]]))


class RowReader:
    """A block waits until some block has shown whether the day comes first, and which mark is the decimal."""

    def __init__(
        self,
        source: str,
        layout: Layout,
        months: Sequence[Month],
        meters: Spellings,
        epoch: datetime = EPOCH_1900,
    ) -> None:
        self.faults, self._source, self._layout = Faults(source), source, layout
        self._meters, self._epoch = Spellings() if layout.is_price else meters, epoch
        self._headers = list(map(meters.spelled, layout.meters))
        self._windows = [(seconds_of(each.start) - MARGIN, seconds_of(each.end) + MARGIN) for each in months]
        self._names = {name: index for index, name in enumerate(dict.fromkeys(self._headers))}
        self._stamps: list[datetime] = []
        self._stamp_codes: dict[tuple[Cell, Cell], int] = {}
        self._is_near: list[bool] = []
        self._counts = np.zeros(0, dtype=np.intp)
        self._marks, self._day_first = set[str](), set[bool]()
        self._ambiguous_number, self._has_ambiguous_date = "", False
        self._waiting: list[tuple[Block, Coded]] = []
        self._kept: list[tuple[Any, ...]] = []

    def add(self, block: Block) -> None:
        dates = block.labels(self._layout.date)
        if (order := day_comes_first(dates.cells)) is not None:
            self._day_first.add(order)
        self._has_ambiguous_date |= any(map(is_ambiguous_date, dates.cells))
        texts = block.marked_texts(self._layout.values, {".", ","} - self._marks)
        self._marks.update(filter(None, (decimal_mark([text]) for text in texts)))
        ambiguous = (text.strip() for text in texts if AMBIGUOUS.fullmatch(text.strip()))
        self._ambiguous_number = self._ambiguous_number or next(ambiguous, "")
        self._waiting.append((block, dates))
        if (self._marks or not self._ambiguous_number) and (self._day_first or not self._has_ambiguous_date):
            self._read_waiting()

    def finish(self, separator: str, notices: Notices) -> Rows:
        place = Place(self._source)
        if not self._marks and separator == "," and "." in self._ambiguous_number:
            self._marks.add(".")
            notices.warn(
                place,
                f"como los campos van entre comas, el punto de {self._ambiguous_number} se lee como decimal.",
            )
        self._read_waiting()
        if len(self._marks) > 1 and self._ambiguous_number:
            notices.error(place, "unas lecturas llevan punto decimal y otras coma. Escríbalas todas igual.")
        if len(self._day_first) > 1 and self._has_ambiguous_date:
            notices.error(
                place, "unas fechas llevan delante el día y otras el mes. Escríbalas como 2025-01-31."
            )
        self.faults.report(notices)
        layout = self._layout
        of_meter = dict(zip(self._headers, layout.values, strict=False))
        columns = [of_meter.get(name, layout.values[0]) for name in self._names]
        nothing = tuple(np.zeros(0, kind) for kind in (np.int32, np.int32, np.float64, bool, np.int32))
        by_row = [np.concatenate(parts) for parts in zip(nothing, *self._kept, strict=True)]
        self._kept.clear()
        return Rows(
            self._source,
            layout.is_price,
            list(self._names),
            columns,
            Stamps.of(self._stamps),
            self._counts,
            *by_row,
        )

    def _read_waiting(self) -> None:
        while self._waiting:
            self._read(*self._waiting.pop(0))

    def _read(self, block: Block, dates: Coded) -> None:
        layout, count = self._layout, len(block.lines)
        names = None if layout.name is None else block.labels(layout.name)
        is_data = ~self._are_margins(block, dates, names)
        value, is_energy, is_filled = read_values(
            block, layout, min(self._marks, default=""), is_data, self.faults
        )
        # A row with no reading is a gap or a remark, whatever else it holds.
        is_data &= is_filled.reshape(-1, count).any(axis=0) if count else is_data
        stamps = self._stamps_of(block, dates, is_data)
        meters = self._names_of(block, names, is_data)
        is_good = np.tile(is_data & (stamps != BAD), len(layout.values)) & ~np.isnan(value) & (meters != BAD)
        stamps, lines = (np.tile(each, len(layout.values)) for each in (stamps, block.lines))
        counts = np.bincount(stamps[is_good], minlength=len(self._stamps))
        counts[: len(self._counts)] += self._counts
        self._counts = counts
        is_good &= np.array([*self._is_near, False])[stamps]
        kept = slice(None) if is_good.all() else is_good
        name, code, line = (each[kept].astype(np.int32) for each in (meters, stamps, lines))
        self._kept.append((name, code, value[kept], is_energy[kept], line))

    def _are_margins(self, block: Block, dates: Coded, names: Coded | None) -> Mask:
        """Totals, and the header where it comes again."""
        header = self._layout.header[self._layout.date]
        is_margin = np.array([cell == header or is_summary(cell) for cell in dates.cells], bool)[dates.codes]
        if names:
            is_total = [is_summary(cell) and not self._meters.has(str(cell)) for cell in names.cells]
            is_margin |= np.array(is_total, bool)[names.codes]
        message = "esta fila parece un total o el encabezado repetido, y no se lee como dato."
        self.faults.add("margin", message, block.lines[is_margin], self._layout.date, Level.WARNING)
        return is_margin

    def _stamps_of(self, block: Block, dates: Coded, is_data: Mask) -> Indices:
        layout = self._layout
        pairs: list[tuple[Cell, Cell]] = [(cell, None) for cell in dates.cells]
        codes = dates.codes
        if layout.hour is not None:
            hours = block.labels(layout.hour)
            distinct, codes = np.unique(dates.codes * len(hours.cells) + hours.codes, return_inverse=True)
            pairs = [
                (dates.cells[day], hours.cells[hour])
                for day, hour in zip(*divmod(distinct, len(hours.cells)), strict=True)
            ]
        return self._checked(
            "date", block, layout.date, is_data, Coded(pairs, codes).parsed(self._stamp, is_data)
        )

    def _stamp(self, pair: tuple[Cell, Cell]) -> int:
        if pair not in self._stamp_codes:
            if is_missing(pair[0]) or (self._layout.hour is not None and is_missing(pair[1])):
                raise BadValue("falta la fecha o la hora de la lectura. Escríbala, o borre la fila.")
            when = with_hour(
                stamp(unbroken(pair[0]), min(self._day_first, default=None), self._epoch), pair[1]
            )
            self._stamp_codes[pair], shown = len(self._stamps), seconds_of(when)
            self._stamps.append(when)
            self._is_near.append(any(first <= shown <= last for first, last in self._windows))
        return self._stamp_codes[pair]

    def _names_of(self, block: Block, names: Coded | None, is_data: Mask) -> Indices:
        layout = self._layout
        if names is None or layout.name is None:
            return np.repeat([self._names[name] for name in self._headers], len(block.lines))

        def code(cell: Cell) -> int:
            if is_blank(cell):
                raise BadValue(
                    f"falta el {'nudo' if layout.is_price else 'medidor'}. Escríbalo, o borre la fila."
                )
            return self._names.setdefault(self._meters.spelled(identifier(unbroken(cell))), len(self._names))

        return self._checked("name", block, layout.name, is_data, names.parsed(code, is_data))

    def _checked(self, kind: str, block: Block, column: int, is_data: Mask, parsed: Parsed) -> Indices:
        self.faults.add(kind, parsed.problem, block.lines[is_data & (parsed.codes == BAD)], column)
        return parsed.codes
