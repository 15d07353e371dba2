"""What a study is given, and the reading that all of them share."""

from collections.abc import Sequence
from dataclasses import dataclass

from peajes.engine.workers import Workers
from peajes.model.case import Case
from peajes.model.notices import Notices, Subject
from peajes.model.text import fold, listing
from peajes.studies.support import refuse_unsupported
from peajes.workbook.cells.grid import Grid
from peajes.workbook.cells.sources import Source
from peajes.workbook.reading.case_reader import read_case
from peajes.workbook.reading.inputs import Inputs
from peajes.workbook.reading.parameters import Parameters
from peajes.workbook.reading.tables.input_table import InputTable
from peajes.workbook.reading.tables.locate import find_sheet
from peajes.workbook.schema.sheets import SUBSTATIONS
from peajes.workbook.schema.sheets.operation import SETTLED_PRICES
from peajes.workbook.schema.sheets.tariff import CO_OWNERS, SETTLED_INCOME
from peajes.workbook.schema.spec import SheetSpec
from peajes.workbook.schema.transactions import TRANSACTIONS

# Only the tolls read these, so a mistake in them does not stop a study that needs just the network.
TOLLS_ONLY = (SUBSTATIONS, TRANSACTIONS, CO_OWNERS, SETTLED_PRICES, SETTLED_INCOME)


@dataclass(frozen=True)
class Request:
    study: str
    inputs: Inputs
    workers: Workers

    @property
    def notices(self) -> Notices:
        return self.inputs.notices

    @property
    def parameters(self) -> Parameters:
        return self.inputs.parameters

    def require_parameter(self, name: str, meaning: str) -> None:
        """Report a parameter that has no default, unless its value has already been refused."""
        place = self.inputs.place(Subject.parameter(name))
        if not any(notice.cell and (notice.sheet, notice.cell) == place for notice in self.notices):
            self.notices.error(place, f"falta {meaning}. Escriba el parámetro {name} en Parametros.")

    def table(self, spec: SheetSpec) -> InputTable:
        return self.inputs.table(spec)

    def required_tables(self, *specs: SheetSpec) -> list[InputTable]:
        """Stops at once if one is missing: whatever else is wrong, the book is not set up for the study."""
        tables = [self.table(spec) for spec in specs]
        for spec, table in zip(specs, tables, strict=True):
            if not len(table):
                exists = find_sheet(self.inputs.source, spec, self.notices)
                remedy = "no tiene filas. Rellénela" if exists else "no existe. Créela"
                columns = listing([column.name for column in spec.columns])
                table.error(
                    None,
                    "",
                    f"el estudio necesita la hoja {spec.name}, que {remedy} con las columnas {columns}. "
                    f"Hay un modelo en el ejemplo «{self.study}»: "
                    f"peajes new ejemplo.xlsx --example {self.study}",
                )
        if not all(map(len, tables)):
            self.notices.raise_errors()
        return tables

    def case(self, ignoring: Sequence[SheetSpec]) -> Case:
        case = read_case(self.inputs.through(_Without(self.inputs.source, ignoring)))
        refuse_unsupported(self.study, case, self.notices)
        return case


@dataclass(frozen=True)
class _Without:
    source: Source
    hidden: Sequence[SheetSpec]

    def sheet_names(self) -> Sequence[str]:
        spellings = {spelling for spec in self.hidden for spelling in spec.spellings}
        return [name for name in self.source.sheet_names() if fold(name) not in spellings]

    def cells(self, sheet: str) -> Grid:
        return self.source.cells(sheet)
