"""The Ayuda sheet."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from peajes.model.fields import Field
from peajes.results import names
from peajes.workbook.layout.page import GROUP, PALE, PLAIN, REMARK, TITLE, Style
from peajes.workbook.schema.catalogue import ALL_PARAMETERS, ALL_SHEETS
from peajes.workbook.schema.parameter_groups import grouped
from peajes.workbook.schema.spec import listed_choices
from peajes.workbook.template.cells import Worksheet, lay_out, put

_WRAPPED = Style(wrap=True)
_Row = tuple[str, str, str]  # a name, a remark and what it is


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
    row = 2
    for title, summary, rows in _sections():
        row += 2
        for column, cell in enumerate(
            ((title, GROUP), (None, GROUP), (summary, replace(_WRAPPED, fill=PALE))), 1
        ):
            put(sheet, row, column, *cell)
        for texts in rows:
            row += 1
            for column, cell in enumerate(zip(texts, (PLAIN, REMARK, _WRAPPED), strict=True), 1):
                put(sheet, row, column, *cell)
    lay_out(sheet, (28, 18, 110))
    sheet.sheet_view.showGridLines = False


def _sections() -> Iterator[tuple[str, str, Sequence[_Row]]]:
    for spec in ALL_SHEETS:
        if spec.columns:
            how = "" if spec.common else " Añádala con «Otras hojas» o con «peajes sheet», o créela a mano."
            yield spec.name, spec.help + how, list(map(_explained, spec.columns))
    for heading, fields in grouped([field for field in ALL_PARAMETERS if not field.common]).items():
        yield (
            heading,
            "Otros parámetros. Añádalos a Parametros si los necesita.",
            list(map(_explained, fields)),
        )
    yield (
        "Resultados",
        "Cada hoja aparece cuando un cálculo la llena, y se reescribe en el siguiente.",
        [
            (name, "", summary)
            for sheets in (names.SHEETS, names.SETTLEMENT_SHEETS, *names.STUDY_SHEETS.values())
            for name, summary in sheets.items()
        ],
    )


def _explained(field: Field) -> _Row:
    choices = listed_choices(field)
    return (
        field.name,
        "; ".join(filter(None, ("obligatoria" * field.required, field.unit))),
        f"{field.help} Opciones: {', '.join(choices)}." if choices else field.help,
    )
