"""Native charts in a Word document. Each carries a workbook with its figures, so that it can be edited."""

import io
from collections.abc import Sequence
from typing import Any, Literal

from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.part import Part
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls

from peajes.results.tables import Column, Format
from peajes.workbook.layout.page import Chart, Page
from peajes.workbook.storage.documents import save_document
from peajes.workbook.storage.xlsx.chart import CHART, chart_xml

_END = b"</c:chartSpace>"


def add_chart(
    paragraph: Any,
    kind: Literal["column", "bar", "line"],
    title: str,
    columns: Sequence[Column],
    format: Format,
    width: int,
    height: int,
) -> None:
    page, document = Page("Datos", [24] * len(columns)), paragraph.part
    area, package, figures = page.table(columns), document.package, io.BytesIO()
    save_document(figures, [page])
    book = Part(
        package.next_partname("/word/embeddings/datos%d.xlsx"),
        CONTENT_TYPE.SML_SHEET,
        figures.getvalue(),
        package,
    )
    # A new part's first relationship is rId1.
    source = f'<c:externalData {nsdecls("r")} r:id="rId1"><c:autoUpdate val="0"/></c:externalData>'
    xml = chart_xml(Chart(kind, title, area, area, format), page).removesuffix(_END) + source.encode() + _END
    chart = Part(package.next_partname("/word/charts/chart%d.xml"), CONTENT_TYPE.DML_CHART, xml, package)
    chart.relate_to(book, RELATIONSHIP_TYPE.PACKAGE)
    relation, number = document.relate_to(chart, RELATIONSHIP_TYPE.CHART), document.next_id
    drawing = parse_xml(
        f'<w:drawing {nsdecls("w", "wp", "a", "c", "r")}><wp:inline><wp:extent cx="{width}" cy="{height}"/>'
        f'<wp:docPr id="{number}" name="Gráfico {number}"/><a:graphic><a:graphicData uri="{CHART}">'
        f'<c:chart r:id="{relation}"/></a:graphicData></a:graphic></wp:inline></w:drawing>'
    )
    drawing.find(".//{*}docPr").set("descr", title)
    paragraph.add_run()._r.append(drawing)
