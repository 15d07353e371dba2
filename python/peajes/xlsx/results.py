"""Putting result sheets into a package without reading the old ones or touching any other."""

import re
from collections.abc import Sequence

from peajes.notices import Notices, Place
from peajes.report.layout import Sheet
from peajes.xlsx.drawing import replace_charts
from peajes.xlsx.styles import Styles
from peajes.xlsx.workbook import Workbook
from peajes.xlsx.worksheet import filter_area, sheet_xml

# What may hang from a result sheet: it survives the new cells, or it goes with the old ones.
_KEPT = {"drawing", "comments", "threadedComment", "vmlDrawing", "pivotTable"}
_DROPPED = {"hyperlink", "printerSettings", "namedSheetView"}
_NOUNS = {
    "table": "una tabla de Excel",
    "slicer": "una segmentación",
    "ctrlProp": "un control",
    "image": "una imagen de fondo",
}


def replace_sheets(workbook: Workbook, sheets: Sequence[Sheet]) -> None:
    package = workbook.package
    existing = {name.casefold(): (name, part) for name, part in workbook.sheet_parts().items()}
    _refuse_losses(workbook, sheets, existing)
    styles = Styles(workbook)
    for sheet in sheets:
        name, part = existing.get(sheet.name.casefold()) or (sheet.name, workbook.add_sheet(sheet.name))
        # Macros know a sheet by its code name.
        code_name = re.search(rb'codeName="([^"]*)"', package.read(part, 4096)) if part in package else None
        for link in package.relations(part):
            if link.kind in _DROPPED:
                package.unrelate(part, link)
        replace_charts(package, part, sheet)
        package.write(
            part,
            sheet_xml(
                sheet, styles, code_name[1].decode() if code_name else "", _attachments(workbook, part)
            ),
        )
        workbook.set_filter(name, filter_area(sheet))
    workbook.recalculate_on_opening()


def _attachments(workbook: Workbook, part: str) -> str:
    drawing, notes = (workbook.package.related(part, kind) for kind in ("drawing", "vmlDrawing"))
    return (f'<drawing r:id="{drawing.id}"/>' if drawing else "") + (
        f'<legacyDrawing r:id="{notes.id}"/>' if notes else ""
    )


def _refuse_losses(workbook: Workbook, sheets: Sequence[Sheet], existing: dict[str, tuple[str, str]]) -> None:
    notices, taken = Notices(), {name.casefold() for name in workbook.all_sheet_names()}
    for sheet in sheets:
        if sheet.name.casefold() not in existing:
            if sheet.name.casefold() in taken:
                notices.error(
                    Place(sheet.name),
                    "una hoja de gráfico ocupa el nombre de esta hoja de resultados. Cámbiele el nombre.",
                )
            continue
        name, part = existing[sheet.name.casefold()]
        kinds = [link.kind for link in workbook.package.relations(part)]
        nouns = [_NOUNS.get(kind, "un objeto incrustado") for kind in kinds if kind not in _KEPT | _DROPPED]
        if not nouns and kinds.count("vmlDrawing") > ("comments" in kinds):
            nouns.append("una imagen en el encabezado de página")
        for noun in nouns:
            notices.error(
                Place(name),
                f"esta hoja se reescribe en cada ejecución y contiene {noun}, que se perdería. "
                "Mueva ese elemento a una hoja suya.",
            )
    notices.raise_errors()
