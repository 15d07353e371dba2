"""All that a workbook may hold. A new family of sheets or parameters is one more entry here."""

from peajes.model.fields import Field, declared_in
from peajes.model.settings import Settings
from peajes.model.settlement_rules import SettlementRules
from peajes.model.text import fold
from peajes.workbook.schema import sheets, studies
from peajes.workbook.schema.meters import READINGS, REGISTER
from peajes.workbook.schema.rights import RIGHTS
from peajes.workbook.schema.spec import SheetSpec
from peajes.workbook.schema.transactions import TRANSACTIONS

ALL_SHEETS: tuple[SheetSpec, ...] = (
    *sheets.SHEETS,
    TRANSACTIONS,
    RIGHTS,
    REGISTER,
    READINGS,
    *studies.SHEETS,
)
ALL_SETTINGS: tuple[type, ...] = (Settings, SettlementRules, *studies.SETTINGS)
ALL_PARAMETERS: tuple[Field, ...] = tuple(
    field for settings in ALL_SETTINGS for field in declared_in(settings).values()
)
_SPELLINGS = {spelling for spec in ALL_SHEETS for spelling in spec.spellings}


def is_input_sheet(name: str) -> bool:
    return fold(name) in _SPELLINGS
