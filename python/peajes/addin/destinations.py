"""What the ribbon needs to go to a sheet that is missing or empty, as settings for PeajesNavigation."""

from peajes.model.fields import Field
from peajes.results import names
from peajes.workbook.layout.page import NAVY
from peajes.workbook.layout.tabs import EMPTY_ROWS
from peajes.workbook.schema.catalogue import ALL_SHEETS
from peajes.workbook.schema.spec import drop_down, is_typed_as_text, tip


def destination_settings() -> dict[str, str]:
    columns = {
        f"COLUMNS {spec.name}": "|".join(_column(field) for field in spec.columns if field.common)
        for spec in ALL_SHEETS
    }
    lookup = {names.LOOKUP: "Las cifras del agente o del tramo que usted elija."}
    filled = {"Ejecutar todo": names.SHEETS | lookup, "Liquidar mes": names.SETTLEMENT_SHEETS}
    hints = {
        f"FILLED {name}": f"Se llena con «{button}». Muestra {about[0].lower()}{about[1:]}"
        for button, sheets in (filled | names.STUDY_SHEETS).items()
        for name, about in sheets.items()
    }
    hints[f"FILLED {names.NOTICES}"] = "La llenan «Validar» y «Ejecutar todo», si tienen algo que avisar."
    return {"HEADER FILL": NAVY, "EMPTY ROWS": str(EMPTY_ROWS)} | columns | hints


def _column(field: Field) -> str:
    """Its header, its tip's title and text, its drop-down and its format."""
    code = "@" if is_typed_as_text(field) else ""
    return "|".join((field.name, *tip(field), drop_down(field).strip('"'), code))
