"""The blocks of a Word document, in our style. Every text goes in as text, never as markup or a field."""

import re
from collections.abc import Sequence
from copy import deepcopy
from typing import Any, Literal

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Cm, Pt, RGBColor

from peajes.model.text import amount
from peajes.results.tables import Column, Format, Value, plain_value
from peajes.review.report.charts import add_chart
from peajes.workbook.layout.page import GREY, NAVY, PALE

WIDTH_CM = 17.0  # of the text, which fits on Letter and on A4
_FONT = "Arial"
_CELL, _FIGURE, _REMARK = "Celda", "Cifra", "Nota"
_NOT_XML = re.compile("[^\t\n\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")
_SHORT_TABLE = 20  # rows that are kept on one page


class Word:
    def __init__(self, title: str, footer: str) -> None:
        self.document: Any = docx.Document()
        self._set_page(footer)
        self._set_styles()
        self.document.core_properties.title = title

    def title(self, text: str, subtitle: str) -> None:
        self.document.add_paragraph(_text(text), "Title")
        self.document.add_paragraph(_text(subtitle), "Subtitle")

    def heading(self, text: str, level: int = 1, starts_page: bool = False) -> None:
        self.document.add_heading(_text(text), level).paragraph_format.page_break_before = starts_page or None

    def paragraph(self, text: str, leads_in: bool = False) -> None:
        """One that `leads_in` to a table stays on its page."""
        self.document.add_paragraph(_text(text)).paragraph_format.keep_with_next = leads_in or None

    def bullet(self, text: str) -> None:
        self.document.add_paragraph(_text(text), "List Bullet")

    def remark(self, text: str = "", leads_in: bool = False) -> None:
        """Small print. It also parts a table from what follows."""
        self.document.add_paragraph(_text(text), _REMARK).paragraph_format.keep_with_next = leads_in or None

    def table(
        self,
        columns: Sequence[Column],
        widths: Sequence[float],
        total: Sequence[Value] = (),
        row_cm: float | None = None,
        leads_in: bool = False,
    ) -> None:
        """`widths` are proportions. A long table repeats its headers on each page."""
        table = self.document.add_table(3, len(columns))
        table.autofit = False
        header, body, last = table.rows
        for number, column in enumerate(columns):
            width = Cm(WIDTH_CM * widths[number] / sum(widths))
            table.columns[number].width = width
            for row, fill in ((header, NAVY), (body, ""), (last, PALE)):
                _lay_out(
                    row.cells[number], width, _CELL if column.format is Format.GENERAL else _FIGURE, fill
                )
        body.height = Cm(row_cm) if row_cm else None
        for row in table.rows:
            row._tr.get_or_add_trPr().append(OxmlElement("w:cantSplit"))
        header._tr.get_or_add_trPr().append(OxmlElement("w:tblHeader"))

        rows = [(header, [column.header for column in columns])]
        for values in (*zip(*(column.cells(slice(None)) for column in columns), strict=True), total):
            if values:
                texts = [written(value, column.format) for value, column in zip(values, columns, strict=True)]
                rows.append((last if values is total else body, texts))
        # Copying a finished row is many times quicker than the library's cells, and an annex has thousands.
        for row in (header, body, last):
            table._tbl.remove(row._tr)
        for number, (model, texts) in enumerate(rows):
            table._tbl.append(row := deepcopy(model._tr))
            for place, text in zip(row.iter(qn("w:t")), texts, strict=True):
                place.text = _text(text)
            is_bound = len(rows) <= _SHORT_TABLE or number in (0, 1, len(rows) - 2)
            if leads_in or (is_bound and number < len(rows) - 1):
                for properties in row.iter(qn("w:pPr")):
                    properties.keepNext_val = True

    def chart(
        self,
        kind: Literal["column", "bar", "line"],
        title: str,
        columns: Sequence[Column],
        height_cm: float,
        format: Format = Format.WHOLE,
    ) -> None:
        """The first column holds the categories, and each of the others, a series."""
        categories = [_text(str(value)) for value in columns[0].cells(slice(None))]
        series = [Column(_text(each.header), each.values, each.format) for each in columns[1:]]
        data = [Column(columns[0].header, categories), *series]
        add_chart(
            self.document.add_paragraph(), kind, _text(title), data, format, Cm(WIDTH_CM), Cm(height_cm)
        )

    def _set_page(self, footer: str) -> None:
        section = self.document.sections[0]
        section.left_margin = section.right_margin = (section.page_width - Cm(WIDTH_CM)) // 2
        section.top_margin, section.bottom_margin, section.footer_distance = Cm(2), Cm(2), Cm(1)
        line = section.footer.paragraphs[0]
        line.add_run(f"{_text(footer)}  ·  Página ")
        line._p.append(number := OxmlElement("w:fldSimple", {qn("w:instr"): "PAGE"}))
        number.append(line.add_run("1")._r)

    def _set_styles(self) -> None:
        styles = self.document.styles
        for name in (_CELL, _FIGURE, _REMARK):
            styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = styles["Normal"]
        for name, size, color, before, after in (
            ("Normal", 10, "000000", 0, 6),
            ("Title", 24, NAVY, 0, 6),
            ("Subtitle", 11, GREY, 0, 6),
            ("Heading 1", 13, NAVY, 14, 5),
            ("Heading 2", 10.5, NAVY, 8, 4),
            ("List Bullet", 9, "000000", 0, 4),
            ("Footer", 8, GREY, 0, 0),
            (_CELL, 8.5, "000000", 1.5, 1.5),
            (_FIGURE, 8.5, "000000", 1.5, 1.5),
            (_REMARK, 8.5, GREY, 3, 6),
        ):
            style, spacing = styles[name], styles[name].paragraph_format
            # The template's theme fonts, letter spacing and tight lists would prevail over ours.
            for inherited in style.element.xpath(".//w:rFonts | w:rPr/w:spacing | .//w:contextualSpacing"):
                inherited.getparent().remove(inherited)
            style.font.name, style.font.size, style.font.italic = _FONT, Pt(size), False
            style.font.color.rgb = RGBColor.from_string(color)
            spacing.space_before, spacing.space_after = Pt(before), Pt(after)
            spacing.line_spacing = 1.1 if name == "Normal" else 1
        styles[_FIGURE].paragraph_format.alignment = WD_ALIGN_PARAGRAPH.RIGHT
        for language in styles.element.xpath(".//w:lang"):
            language.set(qn("w:val"), "es-419")


def written(value: Value, format: Format) -> str:
    """A cell's value as our sentences write figures, whatever the reader's region."""
    if (value := plain_value(value)) is None or isinstance(value, str) or format is Format.GENERAL:
        return "" if value is None else str(value)
    is_share, decimals = "%" in format, format.split(";")[0].partition(".")[2].count("0")
    shown = round(value * (100 if is_share else 1), decimals)
    return "+" * ("+" in format and shown > 0) + amount(shown, decimals) + "\u00a0%" * is_share


def _text(text: str) -> str:
    return _NOT_XML.sub("\ufffd", text)


def _lay_out(cell: Any, width: int, style: str, fill: str) -> None:
    cell.width, paragraph = width, cell.paragraphs[0]
    paragraph.style = style
    run = paragraph.add_run(" ")
    run.bold = bool(fill) or None
    if fill == NAVY:
        run.font.color.rgb = RGBColor(255, 255, 255)
    properties = cell._tc.get_or_add_tcPr()
    properties.append(borders := OxmlElement("w:tcBorders"))
    borders.append(OxmlElement("w:bottom", _attributes(val="single", sz="4", space="0", color="BFBFBF")))
    if fill:
        properties.append(OxmlElement("w:shd", _attributes(val="clear", color="auto", fill=fill)))


def _attributes(**values: str) -> dict[str, str]:
    return {qn(f"w:{name}"): value for name, value in values.items()}
