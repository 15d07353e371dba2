"""Our charts in an open workbook. A user's own, on the same sheet, are left alone."""

from itertools import cycle
from typing import Any

from peajes.workbook.layout.page import CHART_PREFIX, SERIES_COLORS, Page
from peajes.workbook.live.cells import cells_of

_TYPES = {"column": "column_clustered", "bar": "bar_clustered", "line": "line"}


def remove_our_charts(sheet: Any) -> None:
    for name in [chart.name for chart in sheet.charts if chart.name.startswith(CHART_PREFIX)]:
        sheet.charts[name].delete()


def add_charts(sheet: Any, page: Page) -> None:
    for number, chart in enumerate(page.charts, 1):
        frame, (top, left, _, right) = cells_of(sheet, chart.frame), chart.source
        # Without the headers and the categories, which Excel would plot if they were numbers.
        values = chart.source._replace(top=top + 1, left=left + 1)
        drawn = sheet.charts.add(
            frame.left,
            frame.top,
            frame.width,
            frame.height,
            chart_type=_TYPES[chart.kind],
            source=cells_of(sheet, values),
            plot_by="columns",
            name=f"{CHART_PREFIX}{number}",
        )
        drawn.set_x_axis_values(cells_of(sheet, values._replace(left=left, right=left)))
        paint = "line_color" if chart.kind == "line" else "fill_color"
        for series, column, color in zip(drawn.series, range(left + 1, right + 1), cycle(SERIES_COLORS)):
            series.set(name=str(page.value(top, column)), **{paint: f"#{color}"})
        drawn.title = chart.title or None
        if right > left + 1:
            drawn.legend.position = "bottom"
        else:
            drawn.legend.visible = False
        if chart.kind == "bar":
            drawn.category_axis.set(reverse_order=True, crosses="maximum")
