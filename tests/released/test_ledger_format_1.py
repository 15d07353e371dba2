"""A ledger of format 1 opens whole in every later release. It is synthetic; never regenerate it.

Two lines of 1,200,000 are shared by the year's peak, in whole pesos. January was settled with a gap and then
corrected, to 40 MW for A and 10 for B. February has prices that earn 13,440, and C takes over from B on
the 15th. March comes from the workbook's own scenario.
"""

import shutil
from pathlib import Path

import pytest

import peajes
from tests.settlement.support import by_agent, issued, standing, steady, write_csv


@pytest.fixture
def book(tmp_path):
    return shutil.copytree(Path(__file__).with_name("liquidaciones_1"), tmp_path / "copia") / "libro.xlsx"


def test_it_verifies(book):
    assert peajes.verify(book) == ()


def test_its_months_stand(book):
    report = peajes.settle(book, month=["2025-01", "2025-02", "2025-03"])
    assert issued(report) == {}
    assert [by_agent(standing(report, f"2025-0{month}")) for month in (1, 2, 3)] == [
        {"A": 160_000, "B": 40_000},
        {"A": 149_248, "B": 18_656, "C": 18_656},
        {"A": 160_000, "C": 40_000},
    ]


def test_it_takes_a_correction_and_gives_its_statement(book):
    correction = write_csv(book.with_name("enero.csv"), steady(MA=40, MB=40))
    assert by_agent(issued(peajes.settle(book, correction, month="2025-01"))) == {"A": -60_000, "B": 60_000}
    report = peajes.explain(book, book.with_name("B.xlsx"), "B", month="2025-01")
    assert report.tables["Resp_Estados"].records()[0]["Cargo"] == 100_000
