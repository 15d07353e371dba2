"""The input sheets of a new workbook, with their tips and drop-downs."""

from collections.abc import Mapping
from dataclasses import replace

from openpyxl.worksheet.datavalidation import DataValidation

from peajes.model.fields import Field, Kind
from peajes.workbook.cells.grid import MAX_ROWS, Cell, Grid, Percent, column_letters, marks_of
from peajes.workbook.layout.page import EDITABLE, GROUP, HEADER, PLAIN, REMARK, Area
from peajes.workbook.schema.catalogue import ALL_PARAMETERS, ALL_SHEETS
from peajes.workbook.schema.parameter_groups import grouped
from peajes.workbook.schema.spec import SheetSpec, as_cell, drop_down, is_typed_as_text, tip
from peajes.workbook.template.cells import Worksheet, lay_out, put

_MONEY_UNITS = ("$", "$/año", "$/km", "$/MVA")
_MONEY_COLUMNS = {
    *(field.name for spec in ALL_SHEETS for field in spec.columns if field.unit in _MONEY_UNITS),
    *("Cargo_horario", "Cargo_reducido", "Diferencia"),  # of a reduction's comparison
}


def fill_input(sheet: Worksheet, spec: SheetSpec | None, rows: Grid) -> None:
    """The given columns, then the other usual ones, left empty. A sheet that is not in our form is copied."""
    headers = list(rows[0]) if rows else []
    declared = {column.name: column for column in spec.columns} if spec else {}
    is_ours = all(header in declared for header in headers) and all(len(row) <= len(headers) for row in rows)
    if spec and is_ours and not (spec.open_ended and headers):
        headers += [column.name for column in spec.columns if column.common and column.name not in headers]
    for column, header in enumerate(headers, 1):
        cell = put(sheet, 1, column, header, HEADER)
        if field := declared.get(str(header)):
            _add_tip(sheet, cell.coordinate, field)
            letters = column_letters(column - 1)
            _add_choices(sheet, f"{letters}2:{letters}{MAX_ROWS}", field)
            if is_typed_as_text(field):
                sheet.column_dimensions[letters].number_format = "@"
    for row, values in enumerate(rows[1:], 2):
        for column, value in enumerate(values, 1):
            if value is not None and value != "":
                cell = put(sheet, row, column, value)
                if isinstance(value, Percent):
                    cell.number_format = "0.0%"
                elif column <= len(headers) and headers[column - 1] in _MONEY_COLUMNS:
                    cell.number_format = "#,##0"
    for merge in marks_of(rows).merges:
        sheet.merge_cells(str(Area(*merge)))
    sample = [headers, *rows[1:200]]
    lay_out(
        sheet,
        [
            min(max(len(str(row[column] or "")) for row in sample if column < len(row)) * 1.1 + 6, 110)
            for column in range(len(headers))
        ],
    )
    sheet.row_dimensions[1].height = 20
    sheet.freeze_panes = "A2"


def fill_parameters(sheet: Worksheet, values: Mapping[str, Cell]) -> None:
    for column, header in enumerate(("Parametro", "Valor", "Descripción"), 1):
        put(sheet, 1, column, header, replace(HEADER, align="left"))
    shown = [field for field in ALL_PARAMETERS if field.common or field.name in values]
    row = 1
    for heading, fields in grouped(shown).items():
        row += 1
        for column, text in enumerate((heading, None, None), 1):
            put(sheet, row, column, text, GROUP)
        sheet.row_dimensions[row].height = 20
        for field in fields:
            row += 1
            put(sheet, row, 1, field.name, PLAIN)
            cell = put(sheet, row, 2, values.get(field.name, as_cell(field, field.default)), EDITABLE)
            put(sheet, row, 3, field.help, REMARK)
            if field.kind is Kind.SHARE:
                cell.number_format = "0.0#%"
            _add_choices(sheet, cell.coordinate, field)
    if unknown := set(values) - {field.name for field in shown}:
        raise ValueError(f"undeclared parameters: {sorted(unknown)}")
    lay_out(sheet, (27, 27, 100))
    sheet.page_setup.orientation = "portrait"
    sheet.freeze_panes = "A2"


def _add_tip(sheet: Worksheet, cells: str, field: Field) -> None:
    title, text = tip(field)
    sheet.add_data_validation(
        DataValidation(sqref=cells, promptTitle=title, prompt=text, showInputMessage=True)
    )


def _add_choices(sheet: Worksheet, cells: str, field: Field) -> None:
    if choices := drop_down(field):
        sheet.add_data_validation(
            DataValidation("list", choices, sqref=cells, allow_blank=True, showErrorMessage=False)
        )
