"""Running a study on sheets held in memory."""

from dataclasses import dataclass

import numpy as np
import pytest

from peajes.engine.workers import Workers
from peajes.examples import example_content
from peajes.model.notices import InputError, Notices
from peajes.studies.pages import figures_table
from peajes.studies.run import study_output
from peajes.workbook.cells.sources import MemorySource
from peajes.workbook.reading.inputs import Inputs


@dataclass
class Study:
    sheets: dict
    notices: Notices

    def __getitem__(self, table):
        return self.sheets[table].records()

    def values(self, table, column, **where):
        rows = [row for row in self[table] if all(row[name] == wanted for name, wanted in where.items())]
        assert rows, f"no row of {table} has {where}"
        return np.array([row[column] for row in rows], dtype=float)

    def by(self, table, key, column, **where):
        return {
            row[key]: row[column]
            for row in self[table]
            if all(row[name] == wanted for name, wanted in where.items())
        }

    def shown(self, section, row):
        """The figures in a row of the summary page, by column."""
        records = figures_table(next(iter(self.sheets.values()))).records()
        found = {
            each["Columna"]: each["Valor"]
            for each in records
            if (each["Seccion"], each["Concepto"]) == (section, row)
        }
        assert found, f"the summary has no row {row!r} under {section!r}"
        return found

    @property
    def summary(self):
        page = next(iter(self.sheets.values()))
        return "\n".join(entry.value for entry in page.entries.values() if isinstance(entry.value, str))


def study(name, sheets, **parameters):
    notices = Notices()
    with notices.locating():
        output = study_output(name, Inputs(MemorySource(sheets), notices, parameters), Workers())
    found = output.for_workbook(list(sheets), notices)
    return Study({sheet.name: sheet for sheet in found}, notices)


def refusal(name, sheets, **parameters):
    with pytest.raises(InputError) as refused:
        study(name, sheets, **parameters)
    return str(refused.value).splitlines()


def places(lines):
    return [line.split(": ")[0] for line in lines]


def example(name):
    """An example's sheets, with its Parametros, free to edit."""
    content = example_content(name)
    sheets = {sheet: [list(row) for row in rows] for sheet, rows in content.sheets.items()}
    return sheets | {"Parametros": [["Parametro", "Valor"], *map(list, content.parameters.items())]}
