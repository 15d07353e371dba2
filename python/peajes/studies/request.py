"""What a study is given, and the reading that all of them share."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from peajes.case import Case
from peajes.cells import Grid
from peajes.hosts import Source
from peajes.notices import Notices, Place
from peajes.reading.case import read_case
from peajes.reading.locate import find_sheet, read_table
from peajes.reading.parameters import Overrides, Parameters
from peajes.reading.table import InputTable
from peajes.schema.fields import SheetSpec
from peajes.schema.sheets import SUBSTATIONS
from peajes.schema.transactions import TRANSACTIONS
from peajes.text import fold, listing
from peajes.workers import Workers

# Only the tolls read these, so a mistake in them does not stop a study that needs just the network.
TOLLS_ONLY = (SUBSTATIONS, TRANSACTIONS)


@dataclass(frozen=True)
class Request:
    study: str
    source: Source
    notices: Notices
    overrides: Overrides
    workers: Workers

    @cached_property
    def parameters(self) -> Parameters:
        return Parameters(self.source, self.overrides, self.notices)

    def parameter_place(self, name: str) -> Place:
        return self.parameters.places.get(name, Place("Parametros"))

    def require_parameter(self, name: str, meaning: str) -> None:
        """Report a parameter that has no default, unless its value has already been refused."""
        place = self.parameter_place(name)
        if not any(notice.cell and (notice.sheet, notice.cell) == place for notice in self.notices):
            self.notices.error(place, f"falta {meaning}. Escriba el parámetro {name} en Parametros.")

    def table(self, spec: SheetSpec) -> InputTable:
        return read_table(self.source, spec, self.notices)

    def required_tables(self, *specs: SheetSpec) -> list[InputTable]:
        """Stops at once if one is missing: whatever else is wrong, the book is not set up for the study."""
        tables = [self.table(spec) for spec in specs]
        for spec, table in zip(specs, tables, strict=True):
            if not len(table):
                exists = find_sheet(self.source, spec, self.notices)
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
        return read_case(_Without(self.source, ignoring), self.notices, self.overrides)


@dataclass(frozen=True)
class _Without:
    source: Source
    hidden: Sequence[SheetSpec]

    def sheet_names(self) -> Sequence[str]:
        spellings = {spelling for spec in self.hidden for spelling in spec.spellings}
        return [name for name in self.source.sheet_names() if fold(name) not in spellings]

    def cells(self, sheet: str) -> Grid:
        return self.source.cells(sheet)
