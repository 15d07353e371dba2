"""The triangle with owners, and random cases with every rule."""

from collections import Counter

import openpyxl

from tests.support.books import read_sheet
from tests.support.cases import triangle, with_column
from tests.support.options import EVERY_METHOD, METHODS
from tests.tolls.test_conservation import drawn

PAGE = "Estado de cuenta"
GENERATORS_PAY = {"Peso_generacion": 1, "Descontar_ingreso": "no"}


def owned_triangle(**parameters):
    """Each line costs 700. A (90 MW) uses all of 1-2 and 1-3, which are T1's, and a seventh of T2's 2-3."""
    sheets = triangle(700)
    sheets["Tramos"] = with_column(sheets["Tramos"], "Propietario", ["T1", "T1", "T2"])
    sheets["Parametros"] = [["Parametro", "Valor"], *map(list, (GENERATORS_PAY | parameters).items())]
    return sheets


def random_case(seed):
    """Sheets and parameters, with another method for each seed."""
    sheets, options = drawn(seed)
    method = {"Metodo": METHODS[seed % len(METHODS)], "Comparar": "sello_correos"}
    return sheets, EVERY_METHOD | options | method


def as_tables(sheets):
    return {
        name: [dict(zip(headers, row, strict=False)) for row in rows]
        for name, (headers, *rows) in sheets.items()
    }


def summed(rows, keys, value, **where):
    totals = Counter()
    for row in rows:
        if all(row[name] == wanted for name, wanted in where.items()):
            totals[tuple(row[key] for key in keys)] += row[value]
    return totals


def assert_same(found, expected, within=0.01):
    for key in {*found, *expected}:
        assert abs(found.get(key, 0) - expected.get(key, 0)) <= within, key


def fits_one_page(path, name):
    sheet = openpyxl.load_workbook(path)[name]
    sizes = {sheet.page_setup.fitToWidth, sheet.page_setup.fitToHeight}
    return sheet.sheet_properties.pageSetUpPr.fitToPage and sizes <= {1, None}  # None is the default, 1


def rows_of(path, sheet=PAGE):
    return [kept for row in read_sheet(path, sheet) if (kept := [cell for cell in row if cell != ""])]


def figures(path, label, sheet=PAGE):
    return next(row[1:] for row in rows_of(path, sheet) if str(row[0]).startswith(label))


def items(path):
    _, _, headers, *rows, _ = read_sheet(path, "Detalle")
    return [dict(zip(headers, row, strict=True)) for row in rows]
