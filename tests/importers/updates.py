"""Synthetic revisions of a small grid, and editing a workbook as its user would."""

from contextlib import contextmanager
from dataclasses import dataclass, field

import openpyxl

import peajes
from tests.importers.samples import Raw

OWNERS = {1: "RED", 2: "NORTE", 3: "SUR"}


@dataclass
class Grid:
    """A ring of five buses with a chord. Loads are (bus, id): (MW, owner), and lines (i, j, id): (X, km)."""

    loads: dict = field(default_factory=lambda: {(3, "1"): (40, 2), (4, "1"): (30, 1), (5, "1"): (20, 3)})
    lines: dict = field(
        default_factory=lambda: {
            (i, j, "1"): (0.1, 10 * i + j) for i, j in ((1, 2), (2, 3), (3, 4), (4, 5), (5, 1), (2, 4))
        }
    )

    def text(self):
        raw = Raw(empty=True).add("OWNER", *(f"{number},'{name}'" for number, name in OWNERS.items()))
        for bus in range(1, 6):
            raw.bus(bus, kind=3 if bus == 1 else 1)
        raw.generator(1, sum(power for power, _ in self.loads.values()))
        for (bus, name), (power, owner) in self.loads.items():
            raw.add("LOAD", f"{bus},'{name}',1,1,1,{power:.3f},0.0,0.0,0.0,0.0,0.0,{owner},1,0")
        for (i, j, name), (reactance, length) in self.lines.items():
            raw.branch(i, j, reactance, 500, circuit=name, r=0, tail=f"{length:.1f},1,1.0")
        return str(raw)

    def written(self, path):
        path.write_text(self.text(), encoding="utf-8")
        return path


@contextmanager
def editing(path):
    book = openpyxl.load_workbook(path)
    yield book
    book.save(path)


def cell(sheet, name, header):
    """The cell of the row whose first one is `name`. A header that the sheet lacks is added."""
    headers = [each.value for each in sheet[1]]
    if header not in headers:
        headers.append(header)
        sheet.cell(1, len(headers), header)
    row = next(each.row for each in sheet["A"] if each.value == name)
    return sheet.cell(row, headers.index(header) + 1)


def table(path, sheet, formulas=False):
    """{first cell: {header: value}}, without blanks."""
    headers, *rows = openpyxl.load_workbook(path, data_only=not formulas)[sheet].iter_rows(values_only=True)
    return {
        row[0]: {header: value for header, value in zip(headers, row, strict=True) if value is not None}
        for row in rows
        if row[0] is not None
    }


def inputs(path):
    """Every cell of every sheet but the report and the results."""
    book = openpyxl.load_workbook(path)
    kept = (sheet for sheet in book if not sheet.title.startswith(("Importacion", "Resp_", "Menu")))
    return {
        sheet.title: {
            each.coordinate: each.value for row in sheet.rows for each in row if each.value is not None
        }
        for sheet in kept
    }


def report(path):
    """Each entry of Importacion, as its heading and its whole text."""
    entries = []
    for heading, _, text in openpyxl.load_workbook(path)["Importacion"].iter_rows(
        min_row=2, values_only=True
    ):
        if heading:
            entries.append((heading, text))
        else:
            entries[-1] = entries[-1][0], f"{entries[-1][1]} {text}"
    return entries


def changes(path):
    return [(heading, text) for heading, text in report(path) if heading not in ("nota", "aviso")]


def warnings(path):
    return " ".join(text for heading, text in report(path) if heading == "aviso")


def forget_the_import(path):
    """As release 0.2.0 left it."""
    with editing(path) as book:
        del book["Importacion_registro"]


def imported_grid(folder, grid=None):
    path = folder / "libro.xlsx"
    peajes.import_case((grid or Grid()).written(folder / "red.raw"), path, length="km")
    with editing(path) as book:
        book["Costes_unitarios"]["C2"] = 1000
    return path


def updated(book, grid, name="nuevo.xlsx"):
    peajes.import_case(grid.written(book.with_name("red2.raw")), book.with_name(name), update=book)
    return book.with_name(name)
