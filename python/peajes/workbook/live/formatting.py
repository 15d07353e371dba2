"""Formats for an open sheet. They go to the add-in's VBA in batches, since a page has hundreds of them."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from peajes.model.arrays import batches
from peajes.results.tables import Format
from peajes.workbook.layout.page import NAVY, PLAIN, Area, Style
from peajes.workbook.live.cells import cells_of

_BATCH = 500
# Control characters, which no format and no sheet's name holds.
_BETWEEN_SETTINGS, _BETWEEN_PARTS = "\x1e", "\x1f"


class Setting(NamedTuple):
    """`kind` is one of those that PeajesFormat knows."""

    area: Area
    kind: str
    value: Any = ""


def settings_of(area: Area, style: Style) -> Iterator[Setting]:
    """The parts of a style that differ from a cleared cell's."""
    parts = {
        "format": style.format is not Format.GENERAL and style.code,
        "bold": style.bold,
        "size": style.size != PLAIN.size and style.size,
        "color": style.color != PLAIN.color and style.color,
        "fill": style.fill,
        "align": style.align,
        "indent": style.indent,
        "wrap": style.wrap,
        "rule": style.rule_above and NAVY,
    }
    return (Setting(area, kind, value) for kind, value in parts.items() if value)


def apply_in_batches(settings: Sequence[Setting], run_macro: Callable[..., None]) -> None:
    for part in batches(len(settings), _BATCH):
        lines = (_BETWEEN_PARTS.join(map(str, setting)) for setting in settings[part])
        run_macro("PeajesFormat", _BETWEEN_SETTINGS.join(lines))


def apply_one_by_one(settings: Sequence[Setting], run_macro: Callable[..., None], sheet: Any) -> None:
    """For Mac, and for an add-in installed by an earlier release."""
    for area, kind, value in settings:
        if macro := {"format": "PeajesNumberFormat", "indent": "PeajesIndent"}.get(kind):
            run_macro(macro, str(area), value)
        else:
            _apply(cells_of(sheet, area), kind, value)


def _apply(cells: Any, kind: str, value: Any) -> None:
    match kind:
        case "bold" | "size":
            setattr(cells.font, kind, value)
        case "color":
            cells.font.color = f"#{value}"
        case "fill":
            cells.color = f"#{value}"
        case "align":
            cells.horizontal_alignment = value
        case "wrap":
            cells.wrap_text, cells.vertical_alignment = True, "center"
        case "rule":
            cells.borders.set("edge_top", line_style="continuous", color=f"#{value}")
        case "merge":
            cells.merge()
        case "width":
            cells.column_width = value
        case "height":
            cells.row_height = value
        case "fit":
            cells.rows.autofit()
        case "link":
            cells.add_hyperlink(f"#{value}", value.rpartition("!")[2], f"Ir a {value}")
        case _:
            raise ValueError(f"unknown format: {kind}")
