"""The Menu sheet: what to do for each task, and where."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from openpyxl.worksheet.hyperlink import Hyperlink

from peajes.results import names
from peajes.workbook.cells.grid import quoted_sheet
from peajes.workbook.layout.page import HEADER, LINK, PLAIN, REMARK, TITLE, text_height
from peajes.workbook.schema.catalogue import ALL_SHEETS
from peajes.workbook.schema.meters import READINGS, REGISTER
from peajes.workbook.schema.sheets import LINES, NODES, PARAMETERS, SCENARIOS, UNITS
from peajes.workbook.schema.studies.senda import YEARS
from peajes.workbook.template.cells import Worksheet, lay_out, put
from peajes.workbook.template.content import Content

HELP = "Ayuda"
_WIDTHS = (26, 88, 22)
_OPTIONAL = "Opcional. "


class _Step(NamedTuple):
    where: str  # a sheet, or a button in angle quotes
    what: str
    command: str = ""  # that does the same as the button


def fill_menu(sheet: Worksheet, content: Content, inputs: Sequence[str], results: Collection[str]) -> None:
    """`inputs` are the sheets in sight, and `results` those that wait for a run."""
    put(sheet, 1, 1, "Peajes de transmisión", replace(TITLE, size=18))
    _across(sheet, 2, content.description or "Quién usa cada tramo de una red, y cuánto paga por él.")
    _across(
        sheet,
        3,
        "Los botones están en la pestaña Peajes; sin ella, cierre el libro y use la orden de la derecha. "
        "Las hojas de resultados aparecen al calcular, y hasta entonces su enlace no lleva a ninguna parte.",
    )
    row = 3
    for task, steps in _tasks(content, inputs).items():
        row += 2
        sheet.row_dimensions[row - 1].height = 8
        sheet.row_dimensions[row].height = 20
        for column, text in enumerate((task, None, None), 1):
            put(sheet, row, column, text, replace(HEADER, align="left", size=12, wrap=False))
        for where, what, command in steps:
            row += 1
            is_link = where in (*inputs, *results, HELP)
            cell = put(sheet, row, 1, where, LINK if is_link else replace(PLAIN, bold=bool(command)))
            if is_link:
                cell.hyperlink = Hyperlink(cell.coordinate, location=f"{quoted_sheet(where)}!A1")
            put(sheet, row, 2, what, replace(PLAIN, wrap=True))
            put(sheet, row, 3, command and f"peajes {command}", REMARK)
            sheet.row_dimensions[row].height = text_height(what, 1.1 * _WIDTHS[1]) - 1
    lay_out(sheet, _WIDTHS)
    sheet.page_setup.orientation = "portrait"
    sheet.sheet_view.showGridLines = False


def _across(sheet: Worksheet, row: int, text: str) -> None:
    put(sheet, row, 1, text, replace(REMARK, wrap=True))
    sheet.merge_cells(f"A{row}:C{row}")
    sheet.row_dimensions[row].height = text_height(text, 1.1 * sum(_WIDTHS), REMARK.size)


def _tasks(content: Content, inputs: Sequence[str]) -> Mapping[str, Sequence[_Step]]:
    about = {**content.summaries, **{spec.name: spec.help.removeprefix(_OPTIONAL) for spec in ALL_SHEETS}}
    of_studies = {
        study: [spec.name for spec in ALL_SHEETS if spec.help.startswith(f"Estudio {study}")]
        for study in content.studies
        if study != "Senda"
    }
    settling = (REGISTER.name, READINGS.name)
    elsewhere = {*settling, YEARS.name, *(name for sheets in of_studies.values() for name in sheets)}

    def sheets(listed: Collection[str]) -> list[_Step]:
        return [_Step(name, about.get(name, "")) for name in listed if name in inputs]

    essential = [spec.name for spec in (NODES, UNITS, LINES, PARAMETERS)]
    others = [name for name in inputs if name not in elsewhere and name not in essential]
    return {
        **{f"El estudio {study}": [*sheets(own), *_study(study)] for study, own in of_studies.items()},
        "Estudiar un año": [
            *sheets([*essential, *others]),
            *[_Step(SCENARIOS.name, f"Oculta. {about[SCENARIOS.name]}")] * (SCENARIOS.name not in inputs),
            _Step("«Ejecutar todo»", "Calcula los flujos, quién usa cada tramo y los peajes.", "run"),
            *(
                _Step(name, names.SHEETS[name])
                for name in (names.SUMMARY, names.NOTICES, names.TOLLS, names.FLOWS)
            ),
        ],
        "Liquidar un mes": [
            *(
                sheets(settling)
                or [_Step(REGISTER.name, "De quién es cada medidor. Añada esta hoja con «Otras hojas».")]
            ),
            _Step("«Liquidar mes»", "Emite las facturas de un mes, o las notas que las corrigen.", "settle"),
            *(_Step(name, names.SETTLEMENT_SHEETS[name]) for name in (names.SETTLEMENT, names.INVOICES)),
        ],
        "Revisar la tarifa": [
            _Step(names.COMPARISON, names.SHEETS[names.COMPARISON]),
            _Step("«Cotizar»", "Lo que pagaría en cada nudo una central o un consumidor nuevos.", "quote"),
            _Step("«Barrido»", "Cómo cambian los peajes con un parámetro.", "sweep"),
            *sheets([YEARS.name]),
            _Step("«Senda»", "Los peajes de varios años, con un tope. Lee la hoja Años.", "study senda"),
            *(_summary("Senda") if YEARS.name in inputs else ()),
            _Step("«Informe»", "El informe tarifario, en un documento de Word.", "report"),
        ],
        "Explicar un peaje": [
            _Step(names.LOOKUP, "Elija un agente o un tramo, y vea sus cifras. No necesita el complemento."),
            _Step(names.TARIFFS, names.SHEETS[names.TARIFFS]),
            _Step("«Estado de cuenta»", "El peaje de un agente, con fórmulas que lo recalculan.", "explain"),
            _Step("«Mapa»", "La red, sus flujos y quién usa cada tramo.", "map"),
            _Step("«Copia para enviar»", "Este libro, para quien no tiene el complemento.", "freeze"),
        ],
        "Las demás hojas": [
            _Step(HELP, "Todas las hojas, sus columnas y los parámetros."),
            _Step("«Otras hojas»", "Muestra una hoja opcional, o la añade con sus encabezados.", "sheet"),
            _Step(
                "Sin el complemento",
                "Las hojas vacías están ocultas: clic derecho en una pestaña, y «Mostrar».",
            ),
        ],
    }


def _study(study: str) -> Iterator[_Step]:
    yield _Step(
        f"«{study}»", "Hace el estudio. El botón está en el menú «Estudios».", f"study {study.lower()}"
    )
    yield from _summary(study)


def _summary(study: str) -> list[_Step]:
    return [_Step(*next(iter(names.STUDY_SHEETS[study].items())))]
