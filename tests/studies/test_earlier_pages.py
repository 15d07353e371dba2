"""`verify` finds an earlier release's figure by the text above it, and skips it if that is reworded."""

import shutil

import pytest

import peajes
from peajes.workbook.cells.grid import address
from tests.support.books import ROOT, edit, read_sheet


@pytest.mark.parametrize(
    ("study", "label", "column"),
    [
        ("idea", "Hidro 1", 2),
        ("macsted", "O-A", 5),
        ("macsted", "B", 1),
        ("hrv", "Excedente de la demanda", 3),
        ("hrv", 5, 1),
    ],
)
@pytest.mark.slow
def test_the_summaries_of_release_1_are_still_compared(tmp_path, study, label, column):
    book = shutil.copy(ROOT / "tests" / "released" / f"formato_1_{study}.xlsx", tmp_path)
    page = f"Resp_{study.upper()}_Resumen"
    cells = [
        address(row, column) for row, old in enumerate(read_sheet(book, page)) if old and old[0] == label
    ]
    for cell in cells:
        edit(book, page, cell, 123_456)
    assert cells and [(notice.sheet, notice.cell) for notice in peajes.verify(book)] == [
        (page, cell) for cell in cells
    ]
