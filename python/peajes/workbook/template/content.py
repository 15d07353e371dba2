"""What goes into a new workbook."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from peajes.results.names import STUDY_SHEETS
from peajes.workbook.cells.grid import Cell, Grid
from peajes.workbook.schema.catalogue import is_input_sheet
from peajes.workbook.schema.studies.senda import YEARS


@dataclass(frozen=True)
class Content:
    """`sheets` holds each sheet's rows, headers first. Sheets that the schema does not declare are kept."""

    sheets: Mapping[str, Grid] = field(default_factory=dict)
    parameters: Mapping[str, Cell] = field(default_factory=dict)
    description: str = ""
    summaries: Mapping[str, str] = field(default_factory=dict)  # for the menu, of the undeclared sheets
    # Files that go beside it, by what their names add to the workbook's.
    companions: Mapping[str, str] = field(default_factory=dict)
    hidden: Mapping[str, Grid] = field(default_factory=dict)  # sheets that are for peajes alone to read
    to_type: Sequence[str] = ()  # the parameters that it leaves blank for the user

    @property
    def studies(self) -> list[str]:
        """Those that it is set up for, by their sheet or, if they have none, by their parameters."""
        return [
            study
            for study in STUDY_SHEETS
            if (YEARS.name if study == "Senda" else study) in self.sheets
            or (not is_input_sheet(study) and any(name.startswith(f"{study}_") for name in self.parameters))
        ]


# A workbook that does not state Base_sello keeps each month's peak, as it always did.
BLANK_TEMPLATE = Content(parameters={"Base_sello": "punta_anual"})
