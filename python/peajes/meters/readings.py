"""All that is known of a month: what an earlier settlement kept, corrected by each new table in turn."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from zoneinfo import ZoneInfo

import numpy as np

from peajes.meters.placing import Placed, is_near, placed
from peajes.meters.rows import Rows
from peajes.meters.series import MonthSpan, Series
from peajes.model.clock import HOUR, Clock, seconds_of
from peajes.model.notices import InputError, Notices, Place, Subject
from peajes.model.periods import Month
from peajes.model.settings import Settings
from peajes.model.text import figure, listing
from peajes.workbook.reading.dated.clocks import clock_of
from peajes.workbook.reading.dated.stamps import Stamps
from peajes.workbook.reading.sheets.timeline import ENDING_STAMPS

# What one settlement's own files have said so far of each meter, or node's prices, and the last that did.
_Fresh = dict[tuple[bool, str], tuple[Series, int]]


@dataclass(frozen=True)
class MonthReadings:
    span: MonthSpan
    ends: bool = False  # whether the stamps of its first table ended their intervals
    meters: dict[str, Series] = field(default_factory=dict)
    prices: dict[str, Series] = field(default_factory=dict)  # by node
    # What Medidas said last time. It counts again only where it changes, or it would undo a correction.
    sheet: dict[str, Series] = field(default_factory=dict)
    repeats: dict[str, int] = field(default_factory=dict)

    def under(self, span: MonthSpan) -> "MonthReadings":
        """A copy, under this clock."""
        meters, prices, sheet = (
            {
                name: series if span == self.span else series.moved(self.span, span)
                for name, series in kind.items()
            }
            for kind in (self.meters, self.prices, self.sheet)
        )
        return MonthReadings(span, self.ends, meters, prices, sheet, dict(self.repeats))


class Gathering:
    def __init__(
        self,
        sheet: Rows | None,
        files: Sequence[Sequence[Rows]],
        meters: Collection[str],
        nodes: Collection[str],
        settings: Settings,
        notices: Notices,
    ) -> None:
        """Each file may have several tables."""
        self._sheet, self._files = sheet, [[sheet], *files] if sheet else files
        self._meters, self._nodes, self._settings, self._notices = meters, nodes, settings, notices
        self._used = [0] * len(self._files)
        self.places: dict[Month, dict[str, Place]] = defaultdict(dict)  # of each meter, in its latest table

    def month(self, month: Month, earlier: MonthReadings | None) -> MonthReadings | None:
        """None if it has no readings. Raises InputError."""
        near = [
            (number, rows)
            for number, file in enumerate(self._files)
            for rows in file
            if is_near(rows, month).any()
        ]
        if not near and not earlier:
            return None
        span = MonthSpan(month, self._clock(month, [rows for _, rows in near], earlier))
        if span.length % HOUR:
            raise InputError.at(
                Subject.parameter("Zona_horaria"),
                f"en esta zona, {month} no tiene horas enteras. Elija otra.",
            )
        known = earlier.under(span) if earlier else MonthReadings(span)
        fresh: _Fresh = {}
        for number, rows in near:
            ends = self._ends(rows, [each for _, each in near], known)
            known = replace(known, ends=ends) if not known.meters and not rows.is_price else known
            names, series = (self._nodes, known.prices) if rows.is_price else (self._meters, known.meters)
            found = placed(rows, span, ends, names, series, self._notices)
            self._used[number] += sum(each.row_count for each in found.values())
            self._merge(number, rows, found, known, fresh)
        self._notices.raise_errors()
        if known.prices and not known.meters:
            raise InputError.at(
                Place(near[0][1].source),
                f"hay precios de {month}, pero no lecturas. Indíquelas también, o pegue los precios en "
                "Precios_nudo.",
            )
        return known if known.meters else None

    def report_unused(self, months: Sequence[Month]) -> None:
        """Raises InputError for a file that had nothing to give."""
        wanted = listing(list(map(str, months)))
        for file, used in zip(self._files, self._used, strict=True):
            left, place = sum(int(rows.counts.sum()) for rows in file) - used, Place(file[0].source)
            if not used and file[0] is not self._sheet:
                self._notices.error(
                    place, f"no trae ninguna lectura de {wanted}. Revise el archivo, o el mes."
                )
            elif left:
                count = "una lectura queda" if left == 1 else f"{figure(left)} lecturas quedan"
                self._notices.note(place, f"{count} fuera de {wanted}, y no se guarda{'n' * (left > 1)}.")
        self._notices.raise_errors()

    def _clock(self, month: Month, tables: Sequence[Rows], earlier: MonthReadings | None) -> Clock:
        if zone := self._settings.time_zone:
            return Clock.of_zone(ZoneInfo(zone), seconds_of(month.start), seconds_of(month.end))
        meters = [rows for rows in tables if not rows.is_price] or list(tables)
        clock = earlier.span.clock if earlier else self._written_clock(month, meters)
        if (
            earlier
            and clock.is_absolute
            and not clock.changes
            and meters
            and _zones(meters[0]) == (True, False)
        ):
            # The first readings may have stopped short of the change of clock.
            later = self._written_clock(month, meters)
            clock = later if clock.offsets[0] in later.offsets else clock
        for rows in tables:
            is_other = not earlier and _zones(rows) != _zones(meters[0])
            if is_other or (rows.stamps.has_offset != clock.is_absolute).any():
                self._notices.warn(
                    Place(rows.source),
                    f"no todas las fechas de {month} dicen igual su zona, y manda el reloj de las primeras. "
                    "Para casarlas bien, escriba el parámetro Zona_horaria.",
                )
        return clock

    def _written_clock(self, month: Month, tables: Sequence[Rows]) -> Clock:
        """A month may come in several files, and any of them may hold the change of clock."""
        same = [(rows, is_near(rows, month)) for rows in tables if _zones(rows) == _zones(tables[0])]
        stamps = Stamps.joined([rows.stamps[near] for rows, near in same])
        counts, place = np.concatenate([rows.counts[near] for rows, near in same]), Place(tables[0].source)
        clock = clock_of(None, stamps, counts, place, self._notices)
        if len(clock.changes) > 1:
            raise InputError.at(
                place,
                "las fechas están en relojes distintos, y no se sabe cuál marca el mes. Escriba el "
                "parámetro Zona_horaria.",
            )
        return clock

    def _ends(self, rows: Rows, tables: Sequence[Rows], known: MonthReadings) -> bool:
        """By its own stamps, or as the month's earlier readings, or by the stamps of all its kind."""
        clock, mark, place = known.span.clock, self._settings.stamp_mark, Place(rows.source)
        ends = rows.stamps.end_their_intervals(clock, mark)
        if ends is None and not (known.ends and known.meters and not rows.is_price):
            alike = [
                each.stamps
                for each in tables
                if each.is_price == rows.is_price and not each.stamps.number.any()
            ]
            ends = bool(Stamps.joined(alike).end_their_intervals(clock, mark))
        if ends is None:
            self._notices.note(
                place,
                "cada fecha se toma por el final de su intervalo, como en las demás lecturas de "
                f"{known.span.month}. Si no es así, ponga Marca_de_hora en «inicio».",
            )
        elif ends and not mark:
            self._notices.note(place, ENDING_STAMPS)
        return ends is not False

    def _merge(
        self, file: int, rows: Rows, found: Mapping[str, Placed], known: MonthReadings, fresh: _Fresh
    ) -> None:
        series, replaced, contradicted = known.prices if rows.is_price else known.meters, 0, []
        for name, (new, _, repeats, place) in found.items():
            key, said = (rows.is_price, name), new
            if not rows.is_price:
                self.places[known.span.month][name] = place
            if key in fresh:
                earlier, last_file = fresh[key]
                changed, (later, before) = new.new_since(earlier), new.beside(earlier)
                replaced += (differing := int((changed.begins & ~np.isnan(before.values)).sum()))
                repeats += int(later.begins.sum() - changed.begins.sum())
                contradicted += [name] * bool(differing and last_file == file)
                said = earlier.corrected(new)
            fresh[key] = said, file
            if repeats > known.repeats.get(name, 0) and not rows.is_price:
                known.repeats[name] = repeats
            if rows is self._sheet:
                new, known.sheet[name] = new.new_since(known.sheet[name]) if name in known.sheet else new, new
            series[name] = series[name].corrected(new) if name in series else new
        if contradicted:
            self._notices.error(
                found[contradicted[0]].place,
                f"otra hoja del mismo archivo da otros valores a {listing(contradicted, 6)}. Deje uno; una "
                "corrección va en otro archivo.",
            )
        elif replaced:
            count = "una lectura" if replaced == 1 else f"{figure(replaced)} lecturas"
            self._notices.note(Place(rows.source), f"corrige {count} de los archivos que van antes.")


def _zones(rows: Rows) -> tuple[bool, bool]:
    """Whether its stamps have offsets, and whether those are UTC's."""
    return bool(rows.stamps.has_offset.any()), not rows.stamps.offset.any()
