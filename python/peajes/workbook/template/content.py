"""What goes into a new workbook."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from peajes.workbook.cells.grid import Cell, Grid


@dataclass(frozen=True)
class Content:
    """`sheets` holds each sheet's rows, headers first. Sheets that the schema does not declare are kept."""

    sheets: Mapping[str, Grid] = field(default_factory=dict)
    parameters: Mapping[str, Cell] = field(default_factory=dict)
    description: str = ""
    summaries: Mapping[str, str] = field(default_factory=dict)  # for the menu, of the undeclared sheets
    # Files that go beside it, by what their names add to the workbook's.
    companions: Mapping[str, str] = field(default_factory=dict)


# A workbook that does not state Base_sello keeps each month's peak, as it always did.
BLANK_TEMPLATE = Content(parameters={"Base_sello": "punta_anual"})
