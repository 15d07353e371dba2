"""Replacing our charts in a sheet's drawing, and leaving whatever else a user drew there."""

import re

from peajes.workbook.layout.page import CHART_PREFIX, SERIES_COLORS, Area, Page, Sheet
from peajes.workbook.storage.xlsx.chart import CHART, DRAWING, chart_xml
from peajes.workbook.storage.xlsx.markup import (
    RELATIONS,
    Element,
    children,
    escape,
    mentioned_relations,
    parse,
    whole,
)
from peajes.workbook.storage.xlsx.package import Package, Relation

_SHEET_DRAWING = "http://schemas.openxmlformats.org/drawingml/2006/spreadsheetDrawing"
_NAMESPACES = f'xmlns:xdr="{_SHEET_DRAWING}" xmlns:a="{DRAWING}"'
# Ending inside the last column keeps a chart off the next printed page.
_LEFT_INSET, _RIGHT_INSET = 60_000, 700_000
# Other programs round an inset to a pixel at most.
_PIXEL = 9_525
_EMPTY_DRAWING = f"<xdr:wsDr {_NAMESPACES}/>"


def replace_charts(package: Package, part: str, sheet: Sheet) -> None:
    link = package.related(part, "drawing")
    if link:
        _remove_our_charts(package, link.target, sheet.name)
    if isinstance(sheet, Page) and sheet.charts:
        link = link or package.relate(
            part, "drawing", package.new_part("xl/drawings/drawing{}.xml", "drawing")
        )
        _add_charts(package, link.target, sheet)
    elif link and not len(package.view(link.target, _EMPTY_DRAWING)):
        package.unrelate(part, link)


def _remove_our_charts(package: Package, drawing: str, sheet: str) -> None:
    for position, anchor in reversed(list(enumerate(package.view(drawing, _EMPTY_DRAWING)))):
        shapes = children(anchor, "graphicFrame", "nvGraphicFramePr", "cNvPr")
        if not shapes:
            continue
        name, used = shapes[0].get("name", ""), mentioned_relations(anchor)
        links = [link for link in package.relations(drawing) if link.id in used and link.kind == "chart"]
        if name.startswith(CHART_PREFIX) or (
            _has_lost_our_name(anchor, name) and any(_is_our_chart(package, link, sheet) for link in links)
        ):
            del package.edit(drawing)[position]
            for link in links:
                package.unrelate(drawing, link)


def _has_lost_our_name(anchor: Element, name: str) -> bool:
    """openpyxl calls every chart «Chart 1» or the like, but leaves it where it was."""
    insets = [whole(inset.text) for inset in children(anchor, "from", "colOff")]
    return bool(re.fullmatch(r"Chart [0-9]+", name) and insets and abs(insets[0] - _LEFT_INSET) < _PIXEL)


def _is_our_chart(package: Package, link: Relation, sheet: str) -> bool:
    """Whether it starts with our first colour, and draws nothing but cells of its own sheet."""
    if link.target not in package:
        return False
    root = package.view(link.target)
    color = root.find(".//{*}ser/{*}spPr//{*}srgbClr")
    sources = {(cells.text or "").rpartition("!")[0].strip("'").casefold() for cells in root.iter("{*}f")}
    return (
        color is not None
        and color.get("val", "").upper() == SERIES_COLORS[0]
        and sources == {sheet.casefold()}
    )


def _add_charts(package: Package, drawing: str, page: Page) -> None:
    root = package.edit(drawing, _EMPTY_DRAWING)
    last_shape = max((whole(shape.get("id")) for shape in root.iter("{*}cNvPr")), default=1)
    for number, chart in enumerate(page.charts, 1):
        part = package.new_part("xl/charts/chart{}.xml", "chart")
        package.write(part, chart_xml(chart, page))
        link = package.relate(drawing, "chart", part)
        root.append(
            parse(
                f'<xdr:twoCellAnchor {_NAMESPACES}>{_corners(chart.frame)}<xdr:graphicFrame macro="">'
                "<xdr:nvGraphicFramePr>"
                f'<xdr:cNvPr id="{last_shape + number}" name="{CHART_PREFIX}{number}" '
                f'descr="{escape(chart.title)}"/>'
                "<xdr:cNvGraphicFramePr/></xdr:nvGraphicFramePr>"
                '<xdr:xfrm><a:off x="0" y="0"/><a:ext cx="0" cy="0"/></xdr:xfrm>'
                f'<a:graphic><a:graphicData uri="{CHART}"><c:chart xmlns:c="{CHART}" xmlns:r="{RELATIONS}" '
                f'r:id="{link.id}"/>'
                "</a:graphicData></a:graphic></xdr:graphicFrame><xdr:clientData/></xdr:twoCellAnchor>"
            )
        )


def _corners(frame: Area) -> str:
    def corner(tag: str, row: int, column: int, inset: int) -> str:
        return (
            f"<xdr:{tag}><xdr:col>{column}</xdr:col><xdr:colOff>{inset}</xdr:colOff>"
            f"<xdr:row>{row}</xdr:row><xdr:rowOff>0</xdr:rowOff></xdr:{tag}>"
        )

    return corner("from", frame.top, frame.left, _LEFT_INSET) + corner(
        "to", frame.bottom + 1, frame.right, _RIGHT_INSET
    )
