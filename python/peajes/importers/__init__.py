"""Other tools' cases, converted into a new workbook with a report of what the conversion did."""

from pathlib import Path

from peajes.files import require_new
from peajes.notices import Notice

DC_CONVENTIONS = ("matpower", "powermodels")


def import_case(source: Path, output: Path, *, dc: str = "matpower") -> tuple[Notice, ...]:
    """Write `output`, never over a file, and return the report. Raises InputError."""
    from peajes.importers.conversion import convert
    from peajes.template.writer import write_workbook

    if dc not in DC_CONVENTIONS:
        raise ValueError(f"dc must be one of {DC_CONVENTIONS}, not {dc!r}")
    require_new(output)
    content, notices = convert(source, dc)
    require_new(output)  # a large case takes long enough for the name to be taken meanwhile
    write_workbook(output, content)
    return notices
