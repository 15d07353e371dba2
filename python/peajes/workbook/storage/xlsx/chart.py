"""A native chart's XML, with its values cached so that any viewer can draw it."""

from peajes.workbook.cells.grid import column_letters, quoted_sheet
from peajes.workbook.layout.page import GREY, NAVY, SERIES_COLORS, Chart, Page, spaced
from peajes.workbook.storage.xlsx.markup import DECLARATION, escape

CHART = "http://schemas.openxmlformats.org/drawingml/2006/chart"
DRAWING = "http://schemas.openxmlformats.org/drawingml/2006/main"
_AXES = '<c:axId val="1"/><c:axId val="2"/>'
_FAINT = '<c:spPr><a:ln w="6350"><a:solidFill><a:srgbClr val="D9D9D9"/></a:solidFill></a:ln></c:spPr>'


def chart_xml(chart: Chart, page: Page) -> bytes:
    columns = range(chart.source.left + 1, chart.source.right + 1)
    series = "".join(_series(chart, page, number, column) for number, column in enumerate(columns))
    horizontal = chart.kind == "bar"
    if chart.kind == "line":
        plot = (
            f'<c:lineChart><c:grouping val="standard"/><c:varyColors val="0"/>{series}<c:marker '
            f'val="1"/>{_AXES}</c:lineChart>'
        )
    else:
        plot = (
            f'<c:barChart><c:barDir val="{"bar" if horizontal else "col"}"/><c:grouping val="clustered"/>'
            f'<c:varyColors val="0"/>{series}<c:gapWidth val="60"/>{_AXES}</c:barChart>'
        )
    ticks = '<c:majorTickMark val="none"/><c:minorTickMark val="none"/>'
    # Left to itself, a spreadsheet cuts off the feet of bars that are alike, and they then look far apart.
    values = (
        page.value(row, column)
        for row in range(chart.source.top + 1, chart.source.bottom + 1)
        for column in columns
    )
    is_from_zero = chart.kind != "line" and all(
        value >= 0 for value in values if isinstance(value, int | float)
    )
    floor = '<c:min val="0"/>' * is_from_zero
    axes = (
        '<c:catAx><c:axId val="1"/><c:scaling><c:orientation '
        f'val="{"maxMin" if horizontal else "minMax"}"/></c:scaling>'
        f'<c:delete val="0"/><c:axPos val="{"l" if horizontal else "b"}"/>{ticks}<c:tickLblPos '
        f'val="low"/>{_FAINT}'
        '<c:crossAx val="2"/><c:crosses val="autoZero"/></c:catAx>'
        f'<c:valAx><c:axId val="2"/><c:scaling><c:orientation val="minMax"/>{floor}</c:scaling>'
        f'<c:delete val="0"/><c:axPos val="{"b" if horizontal else "l"}"/>'
        f"<c:majorGridlines>{_FAINT}</c:majorGridlines>"
        f'<c:numFmt formatCode="{escape(spaced(chart.format))}" sourceLinked="0"/>{ticks}'
        '<c:tickLblPos val="nextTo"/>'
        '<c:spPr><a:ln><a:noFill/></a:ln></c:spPr><c:crossAx val="1"/><c:crosses '
        f'val="{"max" if horizontal else "autoZero"}"/>'
        '<c:crossBetween val="between"/></c:valAx>'
    )
    title = (
        '<c:title><c:tx><c:rich><a:bodyPr/><a:p><a:r><a:rPr lang="es-419" sz="1200" '
        f'b="1">{_fill(NAVY)}</a:rPr>'
        f'<a:t>{escape(chart.title)}</a:t></a:r></a:p></c:rich></c:tx><c:overlay val="0"/></c:title>'
    )
    legend = '<c:legend><c:legendPos val="b"/><c:overlay val="0"/></c:legend>' if len(columns) > 1 else ""
    return (
        f'{DECLARATION}<c:chartSpace xmlns:c="{CHART}" xmlns:a="{DRAWING}"><c:roundedCorners '
        'val="0"/><c:chart>'
        f'{title if chart.title else ""}<c:autoTitleDeleted val="{int(not chart.title)}"/>'
        f'<c:plotArea><c:layout/>{plot}{axes}</c:plotArea>{legend}<c:plotVisOnly val="1"/></c:chart>'
        f"<c:spPr>{_fill('FFFFFF')}<a:ln><a:noFill/></a:ln></c:spPr>"
        f'<c:txPr><a:bodyPr/><a:p><a:pPr><a:defRPr sz="900">{_fill(GREY)}<a:latin typeface="Calibri"/>'
        "</a:defRPr></a:pPr></a:p></c:txPr></c:chartSpace>"
    ).encode()


def _series(chart: Chart, page: Page, number: int, column: int) -> str:
    top, bottom = chart.source.top, chart.source.bottom
    fill = _fill(SERIES_COLORS[number % len(SERIES_COLORS)])
    look = f'<c:spPr>{fill}</c:spPr><c:invertIfNegative val="0"/>'
    if chart.kind == "line":
        look = f'<c:spPr><a:ln w="25400">{fill}</a:ln></c:spPr><c:marker><c:symbol val="none"/></c:marker>'
    return (
        f'<c:ser><c:idx val="{number}"/><c:order val="{number}"/>'
        f"<c:tx>{_reference('str', page, column, top, top)}</c:tx>{look}"
        f"<c:cat>{_reference('str', page, chart.source.left, top + 1, bottom)}</c:cat>"
        f"<c:val>{_reference('num', page, column, top + 1, bottom)}</c:val>"
        + ('<c:smooth val="0"/>' if chart.kind == "line" else "")
        + "</c:ser>"
    )


def _reference(kind: str, page: Page, column: int, top: int, bottom: int) -> str:
    letters, values = column_letters(column), [page.value(row, column) for row in range(top, bottom + 1)]
    points = "".join(
        f'<c:pt idx="{index}"><c:v>{escape(str(value))}</c:v></c:pt>'
        for index, value in enumerate(values)
        if value is not None
    )
    return (
        f"<c:{kind}Ref>"
        f"<c:f>{escape(quoted_sheet(page.name))}!${letters}${top + 1}:${letters}${bottom + 1}</c:f>"
        f'<c:{kind}Cache><c:ptCount val="{len(values)}"/>{points}</c:{kind}Cache></c:{kind}Ref>'
    )


def _fill(color: str) -> str:
    return f'<a:solidFill><a:srgbClr val="{color}"/></a:solidFill>'
