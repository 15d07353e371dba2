"""docs/tutorial.md runs as it is written."""

import re

import pytest
from pytest import approx

from tests.support.books import ROOT, read_records


@pytest.mark.slow
def test_the_tutorial(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")
    names = {}
    for code in re.findall(
        r"```python\n(.*?)```", (ROOT / "docs/tutorial.md").read_text(encoding="utf-8"), re.DOTALL
    ):
        exec(code, names)
    # Above 100 MW nothing is congested: A alone generates, and pays the generators' half of 90 million.
    assert names["sweep"].loc[[80, 110], "A"].tolist() == approx([17_125_714.29, 45e6], abs=0.005)
    assert (tmp_path / "sweep.png").stat().st_size > 5000
    assert read_records(tmp_path / "reforzado.xlsx", "Resp_Peajes")[0]["Cargo"] == approx(45e6)
