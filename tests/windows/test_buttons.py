"""The buttons, from the command line that our VBA builds, through xlwings' Windows engine and COM."""

import datetime
import itertools
import json
from pathlib import PureWindowsPath

import openpyxl
import pytest
import xlsxwriter
from pytest import approx

import peajes
from tests.support import cases
from tests.support.books import write_book
from tests.support.desk import as_first_released, saved

CALL_REJECTED, RETRY_LATER, EDITING_A_CELL = 0x80010001, 0x8001010A, 0x800AC472


def flows(book):
    return book.sheets["Resp_Flujos"].range("D3:D5").value


def test_ejecutar_todo_on_the_island_takes_few_calls(desk, folder, record_calls):
    peajes.new_workbook(folder / "isla.xlsx", "isla")
    book = desk.open(folder / "isla.xlsx")
    assert desk.press("Ejecutar todo") == []
    assert record_calls("Ejecutar todo on the island") < 1200
    assert book.sheets.active.name == "Resp_Resumen"
    charts = desk.system.application.charts["isla.xlsx", "Resp_Comparacion"]
    assert "Sello de correos" in [series.Name for chart in charts for series in chart.Chart.series]
    assert peajes.verify(saved(desk, book, folder)) == ()


def test_dates_currency_and_a_sheet_of_one_cell(desk, folder):
    with xlsxwriter.Workbook(folder / "tipos.xlsx", {"default_date_format": "yyyy-mm-dd hh:mm"}) as file:
        hours = [["Fecha", "Horas"], [datetime.datetime(2024, 3, 31, 2), 1]]
        for name, rows in (cases.triangle() | {"Escenarios": hours, "Feriados": [["Fecha"]]}).items():
            sheet = file.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
        # As currency, COM carries it as 10.1235.
        file.get_worksheet_by_name("Grupos").write(
            "C2", 10.123456, file.add_format({"num_format": "$#,##0.00"})
        )
    book = desk.open(folder / "tipos.xlsx")
    assert desk.press("Flujo de cargas") == []
    assert desk.com.calls["Range.Value2"] == 1
    assert book.sheets["Resp_Nudos"].range("F3:G3").value == [approx(10.123456, abs=1e-9), "2024-03-31 02:00"]


def test_an_error_cell_is_named_and_linked(desk, folder):
    book = desk.open(write_book(folder / "caso.xlsx", cases.triangle()))
    book.sheets["Nudos"].range("B4").formula = "=1/0"
    [message] = desk.press("Ejecutar todo")
    assert message.startswith("Nudos!B4: la celda contiene el error #DIV/0!")
    listed = openpyxl.load_workbook(saved(desk, book, folder))["Resp_Avisos"]
    assert listed["C3"].hyperlink.location == "'Nudos'!B4"


def test_a_busy_excel_is_waited_for(desk, folder):
    book = desk.open(write_book(folder / "caso.xlsx", cases.triangle(30e6)))
    # Every call is refused once, in one of the three ways.
    desk.com.busy = itertools.cycle([CALL_REJECTED, 0, RETRY_LATER, 0, CALL_REJECTED, 0, EDITING_A_CELL, 0])
    assert desk.press("Ejecutar todo") == []
    assert flows(book) == approx([10, 80, 70])
    assert (desk.app.screen_updating, desk.app.calculation) == (True, "automatic")


def test_the_formats_also_go_one_by_one(desk, folder, monkeypatch):
    """As they do to an add-in installed by an earlier release."""
    as_first_released(desk, monkeypatch)
    book = desk.open(write_book(folder / "caso.xlsx", cases.triangle(30e6) | {"Nudos": [["Nudo"], ["=1"]]}))
    assert len(desk.press("Validar")) == 1
    listed = openpyxl.load_workbook(saved(desk, book, folder))["Resp_Avisos"]
    assert (listed["A2"].font.b, listed["A2"].fill.fgColor.rgb[2:]) == (True, "1F3864")
    assert listed["C3"].hyperlink and desk.com.calls["Hyperlinks.Add"]


def test_a_new_workbook_in_a_onedrive_folder(desk, wine, folder):
    library = "https://ente.sharepoint.example/personal/jose/Documents/"
    desk.system.to_save = f"{library}red%20a%C3%B1o%201.xlsx"
    key = r"HKCU\Software\SyncEngines\Providers\OneDrive\1"
    with wine.registry(key, UrlNamespace=library, MountPoint=wine.path(folder)):
        assert desk.press("Tres nudos") == []
    assert desk.app.books["red año 1.xlsx"].fullname == str(folder / "red año 1.xlsx")


WATCH = """
import json, os, sys

def note(event, arguments):
    if event == "subprocess.Popen" or (event == "import" and arguments[0] == "numpy"):
        fact = str(arguments[1]) if event != "import" else f"threads={os.environ.get('OPENBLAS_NUM_THREADS')}"
        with open(os.path.join(sys.prefix, "watched.txt"), "a") as log:
            print(json.dumps(fact), file=log)

sys.addaudithook(note)
"""


@pytest.fixture
def watched(installed):
    """Gives each Python's searches for processes, and the thread limit with which it loaded NumPy."""
    hook, log = installed.packages / "sitecustomize.py", installed.environment / "watched.txt"
    hook.write_text(WATCH)

    def facts():
        found = {json.loads(line) for line in log.read_text().splitlines()}
        log.unlink()
        return {fact for fact in found if fact.startswith(("threads", "task"))}

    yield facts
    hook.unlink()
    log.unlink(missing_ok=True)


def test_no_python_of_ours_hunts_for_excels_or_loads_numpy_too_soon(desk, wine, installed, folder, watched):
    desk.open(write_book(folder / "caso.xlsx", cases.triangle()))
    wine.run(installed.python, "-c", "import xlwings")
    assert watched() == {'tasklist /FI "IMAGENAME eq EXCEL.exe"', "threads=None"}
    # It starts three: the formulas' server, the button's own, and the doctor's trial.
    [message] = desk.press("Diagnóstico")
    assert message.startswith("La instalación es correcta.")
    desk.system.stop_server()
    assert watched() == {"threads=1"}


def test_autoprueba(desk, wine):
    [message] = desk.press("Autoprueba")
    report = wine.drive.joinpath(*PureWindowsPath(message.splitlines()[-1]).parts[1:])
    assert message.startswith("Las 12 pruebas han salido bien."), report.read_text(encoding="utf-8")
    assert "Sistema:  Windows-10" in report.read_text(encoding="utf-8")


def test_liquidar_mes_and_then_a_correction(desk, folder):
    peajes.new_workbook(folder / "año 1.xlsx", "liquidacion")
    book = desk.open(folder / "año 1.xlsx")
    for ending, said in (
        ("", "se emiten 5 facturas, por 966\u00a0666.67"),
        ("_correccion", "se emiten 4 notas"),
    ):
        desk.system.answers, desk.system.to_open = ["2026-01"], folder / f"año 1_2026-01{ending}.csv"
        assert said in desk.press("Liquidar mes")[-1]
    assert book.sheets.active.name == "Resp_Liquidacion"
    assert peajes.verify(saved(desk, book, folder), ledger=folder / "año 1.liquidaciones.sqlite") == ()
