"""The statement of a settled month, its verification, and the steps of the manual."""

import re
import shlex
import shutil
from datetime import datetime

import pytest
from pytest import approx

import peajes
from peajes.engine.tolls import billing
from tests.settlement.support import (
    Office,
    by_agent,
    issued,
    standing,
    steady,
    two_lines,
    warnings,
    write_csv,
)
from tests.support.books import ROOT, command, edit, read_records, read_sheet
from tests.support.libreoffice import convert


def figures(path):
    """{label: last figure} of the statement's page."""
    rows = ([cell for cell in row if cell != ""] for row in read_sheet(path, "Estado de cuenta"))
    return {re.sub(r", del .*", "", str(row[0])): row[-1] for row in rows if row}


@pytest.fixture
def corrected(tmp_path):
    """B lacks two hours, and A is corrected from 30 MW to 10. The files are then lost."""
    office = Office(tmp_path, two_lines(Huecos="estimar", Moneda="GTQ"))
    office.settle(
        [
            row
            for row in steady()
            if row[0] != "MB" or not datetime(2025, 1, 9) <= row[1] <= datetime(2025, 1, 9, 1)
        ]
    )
    office.settle([row for row in steady(MA=10, MB=10) if row[0] != "MB"])
    for file in tmp_path.glob("*.csv"):
        file.unlink()
    return office


def test_a_statement_is_its_invoice_and_notes_whatever_the_workbook_now_says(corrected, tmp_path):
    edit(corrected.book, "Tramos", "D2", 1)
    report = peajes.explain(corrected.book, tmp_path / "B.xlsx", "B", month="2025-01")
    shown = figures(tmp_path / "B.xlsx")
    assert (shown["Factura F-2025-01-v1-0002"], shown["Nota de débito ND-2025-01-v2-0001"]) == (
        50_000,
        50_000,
    )
    assert shown["Total facturado"] == shown["Total del peaje"] == approx(100_000)
    assert (shown["T"], shown["De ella, estimada"]) == (50_000, 20)
    assert report.tables["Resp_Estados"].records()[0]["Cargo"] == 100_000 and not report.notices
    assert [
        "MB",
        "MB",
        "B",
        "Demanda",
        "del 1 al 31",
        7440,
        20,
        "2 h (de 2025-01-09 00:00 a 2025-01-09 02:00)",
    ] in read_sheet(tmp_path / "B.xlsx", "Medidas")


def test_an_agent_that_a_correction_removes_still_has_its_statement(corrected, tmp_path):
    edit(corrected.book, "Medidores", "D4", "C")
    assert by_agent(issued(corrected.settle())) == {"B": -100_000, "C": 100_000}
    report = peajes.explain(corrected.book, tmp_path / "estados", month="2025-01")
    assert {row["Agente"]: row["Cargo"] for row in report.tables["Resp_Estados"].records()} == {
        "A": 100_000,
        "B": 0,
        "C": 100_000,
        "Gen": 0,
    }
    assert figures(tmp_path / "estados/B.xlsx")["Nota de crédito NC-2025-01-v3-0001"] == -100_000


def test_a_statement_takes_the_peak_that_its_version_took(tmp_path):
    office = Office(tmp_path, two_lines(Base_sello="punta_anual"))
    office.settle(
        [*steady(), *steady("2025-02", MA=10, MB=10), *steady("2025-03", MA=1, MB=99)],
        month=["2025-01", "2025-02", "2025-03"],
    )
    report = peajes.explain(office.book, tmp_path / "A.xlsx", "A", month="2025-02")
    assert figures(tmp_path / "A.xlsx")["Total del peaje"] == approx(150_000) and not report.notices
    assert peajes.verify(office.book) == ()


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"month": "2025-02"}, "2025-02 no está liquidado. Los meses liquidados son 2025-01."),
        ({"month": "2025-01", "agent": "Z"}, "no hay ningún agente «Z»"),
        ({"month": "2025-01", "parameters": {"Tasa": 0.1}}, "con los parámetros que tuvo"),
        ({"ledger": "otro.sqlite"}, "falta el mes"),
    ],
)
def test_statements_that_are_refused(corrected, tmp_path, options, said):
    with pytest.raises(peajes.InputError, match=said):
        peajes.explain(corrected.book, tmp_path / "x.xlsx", **{"agent": "A"} | options)


def test_verify_needs_only_the_ledger_and_names_an_edited_cell(corrected):
    edit(corrected.book, "Tramos", "D2", 1)
    assert peajes.verify(corrected.book) == ()
    edit(corrected.book, "Resp_Facturas", "G3", 75_000.01)
    edit(corrected.book, "Resp_Liquidacion", "C7", 1)
    assert [str(notice).partition(":")[0] for notice in peajes.verify(corrected.book)] == [
        "Resp_Liquidacion!C7",
        "Resp_Facturas!G3",
    ]


def test_a_calculation_that_has_changed_is_told_from_what_was_issued(corrected, tmp_path, monkeypatch):
    monkeypatch.setattr(
        billing.Billing, "by_energy", lambda self, side: billing.Basis("MWh", self.energy[side] ** 2)
    )
    [first, *_] = differences = peajes.verify(corrected.book)
    assert (
        "en 2025-01, versión 1, se facturó 75\u00a0000 de «A» a «T», y el cálculo da 90\u00a0000."
        in first.message
    )
    assert len(differences) == 4
    office = Office(tmp_path / "otro", two_lines())
    office.settle(steady())
    monkeypatch.undo()
    report = peajes.explain(office.book, tmp_path / "A.xlsx", "A", month="2025-01")
    assert (
        "este cálculo da otros importes" in warnings(report)
        and figures(tmp_path / "A.xlsx")["Total facturado"] == 180_000
    )


def test_a_run_and_a_settlement_leave_each_other_alone(tmp_path):
    peajes.new_workbook(book := tmp_path / "mes.xlsx", "liquidacion")
    peajes.run(book)
    peajes.settle(book, tmp_path / "mes_2026-01.csv", month="2026-01", export=tmp_path / "csv")
    peajes.run(book, export=tmp_path / "csv")
    assert peajes.verify(book) == () and len(read_records(book, "Resp_Facturas")) > 5
    assert (tmp_path / "csv/Resp_Emitido.csv").exists()


def test_names_stay_text(tmp_path):
    sheets = two_lines()
    sheets["Medidores"][2][3], sheets["Tramos"][1][4] = "=1+1", "'); DROP TABLE revisions; --"
    office = Office(tmp_path, sheets)
    office.settle(steady(), export=tmp_path / "csv")
    assert list(read_records(office.book, "Resp_Acumulado")[0].values())[:2] == [
        "=1+1",
        "'); DROP TABLE revisions; --",
    ]
    assert ",'=1+1," in (tmp_path / "csv/Resp_Facturas.csv").read_text(encoding="utf-8-sig")
    assert peajes.verify(office.book) == ()


def test_a_folder_of_csv_files_has_its_ledger_too(tmp_path):

    (folder := tmp_path / "caso.2025").mkdir()
    for name, rows in (two_lines() | {"Medidas": [["Medidor", "Fecha", "MW"], *steady()]}).items():
        write_csv(folder / f"{name}.csv", rows, header=None)
    report = peajes.settle(folder, month="2025-01")
    assert by_agent(standing(report)) == {"A": 150_000, "B": 50_000}
    assert issued(peajes.settle(folder, month="2025-01")) == {}
    assert (
        peajes.verify(folder)
        == peajes.verify(report.path, ledger=tmp_path / "caso.2025.liquidaciones.sqlite")
        == ()
    )


def test_a_workbook_that_libreoffice_has_saved_keeps_its_ledger_and_its_formulas_give_the_bill(
    corrected, tmp_path
):
    peajes.explain(corrected.book, tmp_path / "A.xlsx", "A", month="2025-01")
    assert figures(convert(tmp_path / "A.xlsx", "xlsx", tmp_path / "guardado"))["Total del peaje"] == approx(
        100_000
    )
    shutil.copy(convert(corrected.book, "xlsx", tmp_path / "guardado"), corrected.book)
    assert peajes.verify(corrected.book) == () and issued(corrected.settle()) == {}


@pytest.mark.slow
def test_the_manual_s_commands_and_figures(tmp_path):
    manual = (ROOT / "docs/manual/liquidar.md").read_text(encoding="utf-8")
    said = ""
    for line in re.findall(r"^ {4}peajes (.*)", manual, re.MULTILINE):
        done = command(*shlex.split(line), cwd=tmp_path)
        assert done.returncode == 0 and "aviso" not in done.stderr, (line, done.stderr)
        said += done.stdout.replace("\u00a0", " ")
    shown = re.findall(r"^ {4}(2026-0.*|  [FN].*)", manual, re.MULTILINE)
    assert len(shown) > 5 and all(line in said.splitlines() for line in shown)
    # A twelfth of 11,600,000, of which the generators pay 30 %.
    bills = read_records(tmp_path / "mes.xlsx", "Resp_Acumulado")
    assert sum(row["Importe"] for row in bills) == approx(2 * 966_666.67)
    assert sum(row["Importe"] for row in bills if row["Agente"] in ("Térmica", "Hidroeléctrica")) == approx(
        580_000, abs=0.03
    )
