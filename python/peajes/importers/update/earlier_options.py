"""The options of the earlier import, which an update repeats unless it is given others."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from statistics import median

from peajes.importers.options import DC_CONVENTIONS, KILOMETRES, Options
from peajes.importers.update.record import ImportRecord
from peajes.importers.update.tables import Kind, Tables, number_of, same
from peajes.workbook.cells.grid import Grid


def in_recorded_order(paths: Sequence[Path], record: ImportRecord) -> list[Path]:
    """The first file gives the network its reactances and its owners, so the order must not change."""
    order = {name: position for position, name in enumerate(record.files)}
    return (
        sorted(paths, key=lambda path: order[path.name])
        if all(path.name in order for path in paths)
        else list(paths)
    )


def first_guess(mine: Tables, report: Grid) -> Options:
    """What a workbook with no record shows of its import, before any file is read."""
    stated = " ".join(str(cell) for row in report for cell in row)
    convention = next((name for name in DC_CONVENTIONS if f"continua «{name}»" in stated), DC_CONVENTIONS[0])
    return Options(convention, solved=bool(mine["Flujos"].rows))


def with_areas_and_lengths(guess: Options, mine: Tables, theirs: Tables) -> Options:
    """The rest of its options, which only apply where the files have those areas and those lengths."""
    zones = theirs.named(Kind.ZONE)
    external = [
        name
        for name, row in mine.named(Kind.ZONE).items()
        if name in zones and same(row.get("Externa"), "si")
    ]
    lines = mine[Kind.LINE.sheet]
    ratios = [
        kilometres / stated
        for key, row in theirs[Kind.LINE.sheet].rows.items()
        if key in lines.rows
        and (stated := number_of(row.get("LEN_original")))
        and (kilometres := number_of(lines.rows[key].get("km")))
    ]
    unit = None
    if ratios and "LEN_original" not in lines.columns:
        unit = min(KILOMETRES, key=lambda name: abs(KILOMETRES[name] - median(ratios)))
    return replace(guess, external=tuple(external), length=unit)
