"""Finding the scenario that a cell names, by its name or by its date."""

import datetime
from collections.abc import Sequence
from typing import Protocol

import numpy as np

from peajes.model.arrays import Floats, Indices
from peajes.model.clock import HOUR, dated_name
from peajes.model.fields import Field, Kind
from peajes.model.notices import NOWHERE, Notices, Place
from peajes.model.parts import Scenarios
from peajes.model.text import Spellings, plain
from peajes.workbook.cells.grid import Cell, is_blank
from peajes.workbook.reading.dated.stamps import Stamps, as_stamp
from peajes.workbook.reading.sheets.timeline import Timeline
from peajes.workbook.reading.sheets.value_block import Label, ValueBlock
from peajes.workbook.reading.tables.input_table import UNKNOWN, Catalogue
from peajes.workbook.reading.values.bad_value import BadValue
from peajes.workbook.reading.values.dates import day_comes_first, looks_like_date, moment, stamp
from peajes.workbook.reading.values.parsing import parse
from peajes.workbook.schema.spec import SheetSpec

_HEADER = Field("encabezado", Kind.ID, "")


class ScenarioAxis(Protocol):
    """The scenarios, as the per-scenario tables need them."""

    ids: tuple[str, ...]
    count: int
    period_count: int

    def __contains__(self, name: str) -> bool: ...

    def arrange(self, spec: SheetSpec, block: ValueBlock) -> Floats | None:
        """[item, scenario] from a block with its items down. None if the table does not apply."""


class ScenarioNames:
    def __init__(self, scenarios: Scenarios, notices: Notices, timeline: Timeline | None = None) -> None:
        self.ids, self.count, self.period_count = scenarios.ids, len(scenarios.ids), len(scenarios.periods)
        self._catalogue = Catalogue("el escenario", "Escenarios", scenarios.ids)
        self._by_start = {start: index for index, start in reversed(list(enumerate(scenarios.starts)))}
        self._spellings = Spellings(scenarios.ids)
        self._notices, self._timeline = notices, timeline
        self._typed_names = set(scenarios.ids).difference(timeline.names if timeline else ())

    def __contains__(self, name: str) -> bool:
        return self._spellings.has(name)

    def find(self, cell: Cell, place: Place, day_first: bool | None = None) -> int:
        """`day_first` is what the cell's neighbours prove about dates such as 01/02/2007."""
        if not isinstance(cell, datetime.date):
            name = label_name(cell, place, self._notices)
            if not name:
                return UNKNOWN
            if name in self or not (self._by_start and looks_like_date(name)):
                return self._catalogue.find(self._spellings.spelled(name), place, self._notices)
        try:
            start = moment(cell, day_first)
        except BadValue as problem:
            self._notices.error(place, str(problem))
            return UNKNOWN
        if start in self._by_start:
            return self._by_start[start]
        return self._catalogue.find(dated_name(start), place, self._notices)

    def find_all(self, labels: Sequence[Label], series: Sequence[object] = ()) -> Indices:
        """Dates are matched by instant. `series` tells apart the rows that may share one."""
        day_first, found = day_comes_first(cell for cell, _ in labels), np.full(len(labels), UNKNOWN)
        dated = self._stamps(labels, day_first) if self._timeline else {}
        if dated and self._timeline:
            groups: dict[object, int] = {}
            own = np.array([groups.setdefault(series[row] if series else 0, len(groups)) for row in dated])
            found[list(dated)] = self._by_instant(self._timeline, list(dated.values()), own)
        for row in np.flatnonzero(found == UNKNOWN).tolist():
            cell, place = labels[row]
            if row not in dated or dated_name(dated[row]) in self._typed_names:
                found[row] = self.find(cell, place, day_first)
            else:
                self._notices.error(
                    place,
                    f"el escenario «{dated_name(dated[row])}» no está en la hoja Escenarios. Corrija la "
                    "fecha o complete esa hoja.",
                )
        return found

    def arrange(self, spec: SheetSpec, block: ValueBlock) -> Floats:
        columns, values = self.find_all(block.across), block.values
        if self._timeline and block.is_energy.any():
            hours = self._timeline.hours[columns]
            values = np.where(block.is_energy, values / np.where(hours > 0, hours, np.inf), values)
        elif block.energy_place != NOWHERE:
            self._notices.error(
                block.energy_place,
                "la energía solo se convierte en MW si los escenarios llevan Fecha. Corrija los datos y la "
                "unidad.",
            )
        elif block.is_energy.any():
            self._notices.warn(
                Place(block.across[0][1].sheet),
                "los escenarios no llevan Fecha, así que esa energía se toma por la de una hora.",
            )
        first: dict[int, int] = {}
        by_scenario = np.full((len(values), self.count), np.nan)
        for column, scenario in enumerate(columns.tolist()):
            if scenario == UNKNOWN:
                continue
            earlier, typed = by_scenario[:, scenario], values[:, column]
            if first.setdefault(scenario, column) == column:
                by_scenario[:, scenario] = typed
            elif self._timeline and not (np.abs(earlier - typed) > 0).any():
                by_scenario[:, scenario] = np.fmax(earlier, typed)
            else:
                what = (
                    "esta fecha ya aparece, con otro valor," if self._timeline else "este nombre ya aparece"
                )
                where = block.across[first[scenario]][1].cell
                self._notices.error(block.across[column][1], f"{what} en {where}. Deje solo uno.")
        return by_scenario

    def _stamps(self, labels: Sequence[Label], day_first: bool | None) -> dict[int, datetime.datetime]:
        """Of the labels that are dates, and are not a name that someone typed."""
        parsed: dict[Cell, datetime.datetime | None] = {}
        for cell in {cell for cell, _ in labels if not isinstance(cell, datetime.datetime)}:
            try:
                is_name = self._spellings.spelled(_text(cell)) in self._typed_names
                parsed[cell] = None if is_name else stamp(cell, day_first)
            except BadValue:
                parsed[cell] = None
        found = (
            as_stamp(cell) if isinstance(cell, datetime.datetime) else parsed[cell] for cell, _ in labels
        )
        return {row: when for row, when in enumerate(found) if when}

    @staticmethod
    def _by_instant(timeline: Timeline, typed: list[datetime.datetime], series: Indices) -> list[int]:
        stamps, clock = Stamps.of(typed), timeline.clock
        ends = stamps.end_their_intervals(clock, timeline.mark, is_short=not (timeline.hours > 1).any())
        ends = timeline.ends if ends is None else ends
        edges = timeline.starts + ends * np.rint(timeline.hours * HOUR).astype(np.int64)
        scenario = {instant: index for index, instant in enumerate(edges.tolist())}
        at, is_skipped, _ = stamps.instants(clock, ends, np.arange(len(typed)), series)
        return [
            UNKNOWN if skipped else scenario.get(instant, UNKNOWN)
            for instant, skipped in zip(at.tolist(), is_skipped.tolist(), strict=True)
        ]


def _text(cell: Cell) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else plain(str(cell))


def label_name(cell: Cell, place: Place, notices: Notices) -> str:
    try:
        if is_blank(cell):
            raise BadValue("hay valores sin nombre. Escriba aquí a qué corresponden, o bórrelos.")
        return str(parse(cell, _HEADER))
    except BadValue as problem:
        notices.error(place, str(problem))
        return ""
