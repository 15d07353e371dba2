"""The Menu and Ayuda sheets."""

from collections.abc import Mapping
from dataclasses import replace

from openpyxl.worksheet.hyperlink import Hyperlink

from peajes.model.fields import Field
from peajes.workbook.cells.grid import quoted_sheet
from peajes.workbook.layout.page import HEADER, LINK, PALE, PLAIN, REMARK, SECTION, TITLE, Style
from peajes.workbook.schema.catalogue import ALL_PARAMETERS, ALL_SHEETS
from peajes.workbook.schema.meters import REGISTER
from peajes.workbook.schema.spec import listed_choices
from peajes.workbook.template.cells import Worksheet, lay_out, put
from peajes.workbook.template.content import Content

_WRAPPED = Style(wrap=True)
_STEPS = (
    "1. Escriba la red en Nudos, Grupos y Tramos. Si ya tiene los flujos, bastan Nudos y Flujos.",
    "2. Pulse «Ejecutar todo» en la pestaña Peajes, o cierre el libro y use «peajes run».",
    "3. Lea Resp_Resumen. Las hojas de resultados se reescriben en cada ejecución; las demás no se tocan.",
)
_SETTLING_STEP = "Para facturar un mes, pulse «Liquidar mes» o use «peajes settle», y lea Resp_Liquidacion."
_STUDY_STEP = "Para el estudio {0}, pulse su botón o use «peajes study {1}», y lea Resp_{0}_Resumen."


def fill_menu(
    sheet: Worksheet, inputs: Mapping[str, str], results: Mapping[str, str], content: Content
) -> None:
    description = content.description
    put(sheet, 1, 1, "Peajes de transmisión", replace(TITLE, size=18))
    put(
        sheet,
        2,
        1,
        description or "Flujo de cargas, participaciones medias y peajes de una red.",
        replace(REMARK, wrap=True),
    )
    sheet.merge_cells("A2:B2")
    sheet.row_dimensions[2].height = 16 + 13 * (len(description) // 130)
    steps = (
        *_STEPS,
        *[_SETTLING_STEP] * (REGISTER.name in inputs),
        *(_STUDY_STEP.format(name, name.lower()) for name in content.studies),
    )
    for row, step in enumerate(steps, 4):
        put(sheet, row, 1, step, PLAIN)
    row = 4 + len(steps)
    for title, sheets in (
        ("Datos", {**inputs, "Ayuda": "Qué significa cada columna."}),
        ("Resultados", results),
    ):
        row += 1
        for column, text in enumerate((title, None), 1):
            put(sheet, row, column, text, replace(HEADER, align="left"))
        for name, summary in sheets.items():
            row += 1
            cell = put(sheet, row, 1, name, LINK)
            cell.hyperlink = Hyperlink(cell.coordinate, location=f"{quoted_sheet(name)}!A1")
            put(sheet, row, 2, summary, PLAIN)
        row += 1
    lay_out(sheet, (27, 100))
    sheet.page_setup.orientation = "portrait"
    sheet.sheet_view.showGridLines = False


def fill_help(sheet: Worksheet) -> None:
    put(sheet, 1, 1, "Ayuda", TITLE)
    put(
        sheet,
        2,
        1,
        "En los nombres no importan las mayúsculas, las tildes ni los espacios. "
        "Puede añadir sus propias hojas y columnas.",
        REMARK,
    )
    sections = [
        (spec.name, spec.help + ("" if spec.common else " Cree la hoja si la necesita."), spec.columns)
        for spec in ALL_SHEETS
    ]
    sections.append(
        (
            "Otros parámetros",
            "Añádalos a Parametros si los necesita.",
            tuple(field for field in ALL_PARAMETERS if not field.common),
        )
    )
    row = 2
    for name, summary, fields in sections:
        if not fields:
            continue
        row += 2
        for column, (text, style) in enumerate(((name, SECTION), (None, PLAIN), (summary, _WRAPPED)), 1):
            put(sheet, row, column, text, replace(style, fill=PALE))
        for field in fields:
            row += 1
            put(sheet, row, 1, field.name, PLAIN)
            put(sheet, row, 2, "; ".join(filter(None, ("obligatoria" * field.required, field.unit))), REMARK)
            put(sheet, row, 3, _explained(field), _WRAPPED)
    lay_out(sheet, (26, 18, 110))
    sheet.sheet_view.showGridLines = False


def _explained(field: Field) -> str:
    choices = listed_choices(field)
    return f"{field.help} Opciones: {', '.join(choices)}." if choices else field.help
