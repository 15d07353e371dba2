"""Replacing our charts in a sheet's drawing, and leaving whatever else a user drew there."""

from peajes.report.layout import CHART_PREFIX, Area, Page, Sheet
from peajes.xlsx.chart import CHART, DRAWING, chart_xml
from peajes.xlsx.markup import RELATIONS, escape, parse
from peajes.xlsx.package import Package

_SHEET_DRAWING = "http://schemas.openxmlformats.org/drawingml/2006/spreadsheetDrawing"
_NAMESPACES = f'xmlns:xdr="{_SHEET_DRAWING}" xmlns:a="{DRAWING}"'
_DRAWING_TYPE = "application/vnd.openxmlformats-officedocument.drawing+xml"
_CHART_TYPE = "application/vnd.openxmlformats-officedocument.drawingml.chart+xml"


def replace_charts(package: Package, part: str, sheet: Sheet) -> None:
    link = package.related(part, "drawing")
    if link:
        _remove_our_charts(package, link.target)
    if isinstance(sheet, Page) and sheet.charts:
        link = link or package.relate(
            part, "drawing", package.new_part("xl/drawings/drawing{}.xml", _DRAWING_TYPE)
        )
        _add_charts(package, link.target, sheet)
    elif link and not len(package.view(link.target)):
        package.unrelate(part, link)


def _remove_our_charts(package: Package, drawing: str) -> None:
    path = "{*}graphicFrame/{*}nvGraphicFramePr/{*}cNvPr"
    for position, anchor in reversed(list(enumerate(package.view(drawing)))):
        if any(shape.get("name", "").startswith(CHART_PREFIX) for shape in anchor.iterfind(path)):
            charts = {chart.get(f"{{{RELATIONS}}}id") for chart in anchor.iter(f"{{{CHART}}}chart")}
            del package.edit(drawing)[position]
            for link in package.relations(drawing):
                if link.id in charts:
                    package.unrelate(drawing, link)


def _add_charts(package: Package, drawing: str, page: Page) -> None:
    root = package.edit(drawing, f"<xdr:wsDr {_NAMESPACES}/>")
    last_shape = max((int(shape.get("id", 0)) for shape in root.iter("{*}cNvPr")), default=1)
    for number, chart in enumerate(page.charts, 1):
        part = package.new_part("xl/charts/chart{}.xml", _CHART_TYPE)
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

    # Ending inside the last column keeps the chart off the next printed page.
    return corner("from", frame.top, frame.left, 60_000) + corner(
        "to", frame.bottom + 1, frame.right, 700_000
    )
