"""Running a study on sheets held in memory."""

from dataclasses import dataclass

import numpy as np
import pytest

from peajes.examples import example_content
from peajes.hosts import MemorySource
from peajes.notices import InputError, Notices
from peajes.studies import study_sheets
from peajes.workers import Workers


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

    @property
    def summary(self):
        page = next(iter(self.sheets.values()))
        return "\n".join(entry.value for entry in page.entries.values() if isinstance(entry.value, str))


def study(name, sheets, **parameters):
    notices = Notices()
    found = study_sheets(name, MemorySource(sheets), notices, parameters, Workers())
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
