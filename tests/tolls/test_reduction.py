"""What `reduce` must carry over: months of no income, pumping, a deficit and service dates."""

from datetime import datetime

import pytest
from pytest import approx

import peajes
from peajes.cli import main
from tests.support import faults
from tests.support.books import read_sheet, write_book
from tests.support.cases import with_column
from tests.support.tariffs import MONTH_HOURS

YEAR = [
    ["Fecha", "Horas"],
    *([datetime(2025, month, 1), hours] for month, hours in enumerate(MONTH_HOURS, 1)),
]


def reduced_bills(sheets, folder):
    book, reduced = write_book(folder / "horas.xlsx", sheets), folder / "tipicos.xlsx"
    assert main(["reduce", str(book), "-o", str(reduced)]) == 0
    report, bills = peajes.calculate(reduced), {}
    for row in report.tables["Resp_Peajes"].records():
        bills[row["Agente"]] = bills.get(row["Agente"], 0) + row["Cargo"]
    assert [row[4] for row in read_sheet(reduced, "Reduccion")[1:]] == approx(
        [0] * sum(map(bool, bills.values())), abs=0.01
    )
    return {agent: bill for agent, bill in bills.items() if bill}


def test_a_year_with_no_income(tmp_path):
    assert reduced_bills(faults.ring() | {"Escenarios": YEAR}, tmp_path) == approx({"D": 3e6})


def test_a_unit_that_must_pump_what_another_must_generate(tmp_path):
    sheets = faults.case([("a", 1, 2, 900)], [("Nuclear", 1, 10, 100), ("Bombeo", 2, 5, 0)], [("D", 2, 40)])
    sheets["Grupos"] = with_column(sheets["Grupos"], "GMIN", [50, -30])
    bills = reduced_bills(sheets | {"Escenarios": YEAR[:2]}, tmp_path)
    assert bills == approx({"D": 0.8e6 / 12, "Bombeo": 0.2e6 / 12})


def test_a_deficit_does_not_become_a_typed_one(tmp_path):
    assert reduced_bills(faults.capped_losses() | {"Escenarios": YEAR[:3]}, tmp_path) == approx(
        {"D": 2e6 / 12}
    )


@pytest.mark.parametrize("dispatch", ["optimo", "medido"])
def test_a_load_that_comes_within_a_season(tmp_path, dispatch):
    sheets = faults.load_from_july(Despacho=dispatch) | {"Escenarios": YEAR}
    if dispatch == "medido":
        sheets["Generaciones"] = [
            ["Escenario", "A"],
            *([day, 100 + 100 * (day.month > 6)] for day, _ in YEAR[1:]),
        ]
    assert reduced_bills(sheets, tmp_path) == approx({"D": 750_000, "E": 250_000})
