"""Input sheets and readings as the bytes that the ledger stores, each under its digest."""

import datetime
import hashlib
import json
import zlib
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from peajes.ledger.revision import Revision
from peajes.meters.readings import MonthReadings
from peajes.meters.series import MonthSpan, Series
from peajes.model.clock import Clock
from peajes.model.periods import Month
from peajes.workbook.cells.grid import BrokenCell, Cell, Grid, MarkedGrid, Merge, Percent, marks_of

_PLAIN = {str, float, int, bool, type(None)}
_SERIES = ("meters", "prices", "sheet")
_CELLS: Mapping[str, Callable[[Any], Cell]] = {
    "percent": Percent,
    "datetime": datetime.datetime.fromisoformat,
    "date": datetime.date.fromisoformat,
    "time": datetime.time.fromisoformat,
    "seconds": lambda seconds: datetime.timedelta(seconds=seconds),
    "error": BrokenCell,
}


def digest_of(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


class Contents:
    """What is put waits in `new` to be stored. Equal contents are one, so a correction takes little room."""

    def __init__(self, stored: Callable[[str], bytes]) -> None:
        self._stored, self.new = stored, dict[str, bytes]()

    def put_value(self, value: Any) -> str:
        return self._put(zlib.compress(json.dumps(value, separators=(",", ":")).encode(), 1))

    def value(self, digest: str) -> Any:
        return json.loads(zlib.decompress(self._get(digest)))

    def put_sheet(self, grid: Grid) -> str:
        marks = marks_of(grid)
        return self.put_value(
            {
                "rows": [row if set(map(type, row)) <= _PLAIN else list(map(_tagged, row)) for row in grid],
                "merges": marks.merges,
                "epoch": marks.epoch.isoformat(),
            }
        )

    def sheet(self, digest: str) -> Grid:
        stored = self.value(digest)
        grid = MarkedGrid(
            [_CELLS[cell[0]](cell[1]) if isinstance(cell, list) else cell for cell in row]
            for row in stored["rows"]
        )
        grid.merges = [Merge(*merge) for merge in stored["merges"]]
        grid.epoch = datetime.datetime.fromisoformat(stored["epoch"])
        return grid

    def put_readings(self, readings: MonthReadings) -> str:
        index: dict[str, Any] = {"clock": vars(readings.span.clock), "ends": readings.ends}
        index["repeats"] = dict(sorted(readings.repeats.items()))
        for kind in _SERIES:
            index[kind] = {
                name: [
                    series.step,
                    self._put(series.values.astype("<f8").tobytes() + np.packbits(series.begins).tobytes()),
                ]
                for name, series in sorted(getattr(readings, kind).items())
            }
        return self.put_value(index)

    def readings(self, digest: str, month: Month) -> MonthReadings:
        index = self.value(digest)
        clock = index["clock"]
        span = MonthSpan(month, Clock(tuple(clock["offsets"]), tuple(clock["changes"]), clock["is_absolute"]))
        meters, prices, sheet = (
            {name: self._series(step, span.length // step, own) for name, (step, own) in index[kind].items()}
            for kind in _SERIES
        )
        return MonthReadings(span, index["ends"], meters, prices, sheet, index["repeats"])

    def used_by(self, revision: Revision) -> list[str]:
        index = self.value(revision.readings) if revision.readings else {}
        series = (digest for kind in _SERIES for _, digest in index.get(kind, {}).values())
        return [*revision.sheets.values(), revision.nodes, *series]

    def _series(self, step: int, count: int, digest: str) -> Series:
        content = self._get(digest)
        begins = np.unpackbits(np.frombuffer(content, np.uint8, offset=8 * count), count=count)
        return Series(step, np.frombuffer(content, "<f8", count), begins.astype(bool))

    def _put(self, content: bytes) -> str:
        self.new[digest := digest_of(content)] = content
        return digest

    def _get(self, digest: str) -> bytes:
        return self.new.get(digest) or self._stored(digest)


def _tagged(cell: Cell) -> Any:
    match cell:
        case Percent():
            return ["percent", float(cell)]
        case datetime.datetime():
            return ["datetime", cell.isoformat()]
        case datetime.date():
            return ["date", cell.isoformat()]
        case datetime.time():
            return ["time", cell.isoformat()]
        case datetime.timedelta():
            return ["seconds", cell.total_seconds()]
        case BrokenCell():
            return ["error", cell.error]
    return cell
