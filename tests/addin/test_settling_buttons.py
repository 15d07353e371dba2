"""The buttons of a settlement, each through its VBA."""

from datetime import datetime

import peajes
from tests.settlement.support import Office, steady, two_lines, write_csv
from tests.support.books import read_records
from tests.support.desk import saved


def press(desk, label, month="2025-01", files=False):
    desk.system.answers, desk.system.to_open = [month], files
    return "".join(desk.press(label)).replace("\u00a0", " ")


def test_a_trial_a_month_its_correction_and_its_statements(desk, tmp_path):
    office = Office(tmp_path, two_lines())
    book, january = desk.open(office.book), office.file(steady())
    assert "se emitirían 2 facturas, por 200 000.00" in press(desk, "Simular", files=[january])
    assert not office.ledger.exists() and "Resp_Facturas" not in book.sheet_names

    assert "se emiten 2 facturas" in press(desk, "Liquidar mes", files=[january])
    assert book.sheets.active.name == "Resp_Liquidacion"
    book.sheets["Medidores"].range("D4").value = "C"
    assert "ND-2025-01-v2-0001  C   50 000.00" in press(desk, "Liquidar mes")
    assert press(desk, "Liquidar mes").startswith("No hay nada que emitir")

    copy = saved(desk, book, tmp_path)
    assert [row["Mes"] for row in read_records(copy, "Resp_Facturas")] == ["2025-01"] * 8
    assert peajes.verify(copy, ledger=office.ledger) == ()
    desk.system.to_save = tmp_path / "enero"
    assert press(desk, "Estados del mes") == f"Estados de cuenta escritos en {tmp_path / 'enero'}: 4."


def test_a_correction_goes_after_the_file_that_its_name_extends(desk, tmp_path):
    book = desk.open(Office(tmp_path, two_lines()).book)
    correction = write_csv(tmp_path / "enero corregido.csv", [["MA", datetime(2025, 1, 9), 31]])
    press(desk, "Liquidar mes", files=[correction, write_csv(tmp_path / "enero.csv", steady())])
    assert book.sheets["Resp_Medidas"].range("F3").value == 744 * 30 + 1


def test_a_refusal_is_listed_and_no_month_cancels(desk, tmp_path):
    office = Office(tmp_path, two_lines())
    book = desk.open(office.book)
    assert "faltan lecturas del medidor «MB»" in press(
        desk, "Liquidar mes", files=[office.file(steady()[:-1])]
    )
    assert book.sheets.active.name == "Resp_Avisos" and not office.ledger.exists()
    desk.system.answers = [""]
    assert desk.click("Liquidar mes") == []
