"""Running the product on sheets given as lists of rows, in memory or through a real file."""

import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter
from python_calamine import CalamineWorkbook

import peajes
from peajes.engine.calculation import Results, Stage, calculate
from peajes.engine.workers import Workers
from peajes.model.notices import InputError, Level, Notices
from peajes.reports.output import Output
from peajes.reports.result_sheets import main_output
from peajes.workbook.cells.sources import MemorySource
from peajes.workbook.reading.case_reader import read_case
from peajes.workbook.reading.inputs import Inputs

ROOT = Path(__file__).resolve().parents[2]


@dataclass
class Outcome:
    results: Results
    output: Output
    notices: Notices

    def __getitem__(self, table):
        return self.output.tables[table].records()

    def column(self, table, key, value, **where):
        """{key: value} over the rows that match; `key` may be a tuple of headers."""
        rows = [row for row in self[table] if all(row[name] == wanted for name, wanted in where.items())]
        keys = [tuple(row[name] for name in key) if isinstance(key, tuple) else row[key] for row in rows]
        assert len(set(keys)) == len(keys), "the key does not tell the rows apart"
        return dict(zip(keys, (row[value] for row in rows), strict=True))

    def traced(self, table, **where):
        """{(line, node): MW}."""
        return self.column(table, ("Tramo", "NUDO"), "PARTICIPACIÓN MEDIA [MW]", **where)

    def bills(self, method=None, **where):
        """{agent: charge} over sides and periods, without the agents that pay nothing."""
        wanted = {"Metodo": method or self.results.tolls.chosen, **where}
        totals = {}
        for row in self["Resp_Peajes"]:
            if all(row[name] == value for name, value in wanted.items()):
                totals[row["Agente"]] = totals.get(row["Agente"], 0) + row["Cargo"]
        return {agent: total for agent, total in totals.items() if abs(total) > 1e-7}

    def page(self, name):
        """A laid-out sheet as rows of its values, blanks left out."""
        page = next(sheet for sheet in self.output.sheets if sheet.name == name)
        rows = ([page.value(row, column) for column in range(len(page.widths))] for row in range(page.row))
        return [[value for value in row if value is not None] for row in rows]

    @property
    def warnings(self):
        return "\n".join(str(notice) for notice in self.notices if notice.level is Level.WARNING)


def solve(sheets, workers=None, **parameters):
    workers = workers or Workers()
    with Notices().locating() as notices:
        inputs = Inputs(MemorySource(sheets), notices, parameters)
        results = calculate(read_case(inputs), Stage.TOLLS, workers, notices)
        return Outcome(results, main_output(inputs, results, workers), notices)


def errors(sheets, **parameters):
    """The lines that the command line would print for a refused input."""
    with pytest.raises(InputError) as refusal:
        solve(sheets, **parameters)
    return str(refusal.value).splitlines()


def write_book(path, sheets):
    """Through XlsxWriter, which shares no code with the product. Text stays text."""
    options = {
        "strings_to_formulas": False,
        "strings_to_urls": False,
        "default_date_format": "yyyy-mm-dd hh:mm",
    }
    with xlsxwriter.Workbook(path, options) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return path


def read_sheet(path, name):
    with CalamineWorkbook.from_path(str(path)) as book:
        return book.get_sheet_by_name(name).to_python(skip_empty_area=False)


def read_records(path, name):
    """A result table's rows by header."""
    _, headers, *rows = read_sheet(path, name)
    return [dict(zip(headers, row, strict=True)) for row in rows]


def python_environment():
    """For a child process that must import the code under test."""
    return os.environ | {"PYTHONPATH": str(Path(peajes.__file__).parents[1]), "PYTHONUTF8": "1"}


def command(*arguments, **options):
    """`peajes …` as a real process."""
    line = [sys.executable, "-m", "peajes", *map(str, arguments)]
    return subprocess.run(
        line, capture_output=True, encoding="utf-8", env=python_environment(), check=False, **options
    )


def shared_data(name):
    """Third-party data that lives beside the checkout, never in it."""
    path = Path(os.environ.get("PEAJES_DATA", ROOT.parent / "shared" / "data")) / name
    if not path.exists():
        absent = pytest.fail if os.environ.get("PEAJES_REQUIRE_DATA") else pytest.skip
        absent(f"third-party data not found: {name} (see PEAJES_DATA in docs/validation.md)")
    return path


def edit(path, sheet, cell, value):
    """Change a cell as a user would, with another program."""
    loaded = openpyxl.load_workbook(path)
    loaded[sheet][cell] = value
    loaded.save(path)


def reverse_rows(path, sheet, first):
    loaded = openpyxl.load_workbook(path)
    rows = list(loaded[sheet].iter_rows(min_row=first))
    for row, values in zip(rows, [[cell.value for cell in row] for row in reversed(rows)], strict=True):
        for cell, value in zip(row, values, strict=True):
            cell.value = value
    loaded.save(path)
