"""Workbooks saved by a release open in every later one. They are synthetic; never regenerate them."""

import shutil
from pathlib import Path

from pytest import approx

import peajes
from tests.support.books import read_records


def test_format_1(tmp_path):
    """The congested triangle with annuities of 30 million, in the template of its day, already run."""
    book = shutil.copy(Path(__file__).with_name("formato_1.xlsx"), tmp_path)
    notices = peajes.run(book).notices
    assert not [notice for notice in notices if notice.level != "nota"]
    charges = [row["Cargo"] for row in read_records(book, "Resp_Peajes")[:3]]
    assert charges == approx([17_125_714.29, 6_850_285.71, 23_976_000], abs=0.005)
