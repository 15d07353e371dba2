"""Imported workbooks can be updated by every later release. They are synthetic; never regenerate them.

Both come from importados/red.raw, with `--length km`. In both, the user gave C4-1 to CLIENTE and typed a
cost of 1,000 a km. Release 0.2.0 imported one, and the other has format 1 of the record of its import.
"""

from pathlib import Path

import pytest

import peajes
from tests.importers.updates import changes, table

STORED = Path(__file__).with_name("importados")


@pytest.mark.parametrize("name", ["de_0.2.0.xlsx", "registro_1.xlsx"])
def test_they_take_a_revision(tmp_path, name):
    text = (STORED / "red.raw").read_text(encoding="utf-8")
    (tmp_path / "red.raw").write_text(text.replace(",45.0,1,1.0", ",50.0,1,1.0"), encoding="utf-8")
    peajes.import_case(tmp_path / "red.raw", new := tmp_path / "nuevo.xlsx", update=STORED / name)
    assert changes(new) == [("cambiado", "Cambia el tramo 4-5-1: km, de 45 a 50.")]
    assert table(new, "Cargas")["C4-1"]["Agente"] == "CLIENTE"
    lines = peajes.calculate(new).tables["Resp_Anualidades"].records()
    worth = 1000 * (12 + 23 + 34 + 50 + 51 + 24)
    assert sum(line["Anualidad"] for line in lines) == pytest.approx(worth * 0.12 / (1 - 1.12**-30))
