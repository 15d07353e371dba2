"""All that a workbook may hold. A new family of sheets or parameters is one more entry here."""

from peajes.schema import sheets, studies
from peajes.schema.fields import Field, SheetSpec, parameters_of
from peajes.schema.settings import Settings
from peajes.schema.transactions import TRANSACTIONS

ALL_SHEETS: tuple[SheetSpec, ...] = (*sheets.SHEETS, TRANSACTIONS, *studies.SHEETS)
ALL_SETTINGS: tuple[type, ...] = (Settings, *studies.SETTINGS)
ALL_PARAMETERS: tuple[Field, ...] = tuple(
    field for settings in ALL_SETTINGS for field in parameters_of(settings).values()
)
