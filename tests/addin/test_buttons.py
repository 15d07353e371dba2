"""The buttons that calculate: our VBA, then its Python, through real xlwings objects on a live workbook."""

import re
from dataclasses import replace

import openpyxl
import pytest
import xlsxwriter
from pytest import approx

import peajes
from peajes.addin.session import Session
from peajes.engine.methods.registry import OUR_METHODS
from peajes.examples import example_content
from peajes.results import names
from peajes.workbook.cells.grid import Percent
from peajes.workbook.live.cells import LiveSource
from peajes.workbook.template.writer import write_workbook
from tests.support import cases
from tests.support.books import read_records, write_book
from tests.support.desk import as_first_released, differences, in_sight, saved


def flows(book):
    return book.sheets["Resp_Flujos"].range((3, 4), (5, 4)).value


@pytest.fixture(params=["in batches", "one by one"])
def formats(request, desk, monkeypatch):
    """The second is how they go on Mac, and to a released add-in."""
    if request.param == "one by one":
        as_first_released(desk, monkeypatch)


def test_ejecutar_todo_leaves_what_the_command_line_leaves(desk, tmp_path, formats):
    # By scenario, the example has 400,000 rows, which UNO takes a minute to carry.
    isla = example_content("isla")
    write_workbook(tmp_path / "isla.xlsx", replace(isla, parameters={**isla.parameters, "Detalle": "anual"}))
    headless = peajes.run(tmp_path / "isla.xlsx", tmp_path / "sin excel.xlsx").path
    book = desk.open(tmp_path / "isla.xlsx")
    assert desk.press("Ejecutar todo") == []
    assert book.sheets.active.name == "Resp_Resumen"
    live = saved(desk, book, tmp_path)

    expected, found = openpyxl.load_workbook(headless), openpyxl.load_workbook(live)
    assert set(found.sheetnames) == set(expected.sheetnames)
    assert in_sight(book) == [sheet.title for sheet in expected if sheet.sheet_state == "visible"]
    for name in set(names.ALL) & set(expected.sheetnames):
        assert differences(live, headless, name) == {}, name
    for name in ("Resp_Resumen", "Resp_Comparacion"):
        assert set(map(str, found[name].merged_cells)) == set(map(str, expected[name].merged_cells))
        assert looks(found[name]) == looks(expected[name])
        assert sizes(found[name]) == approx(sizes(expected[name]), rel=0.1)
        assert plotted(found[name]) == plotted(expected[name])
    assert plotted(found["Resp_Comparacion"])
    assert {"Participaciones medias", "Sello de correos"} <= set(desk.excel.logged("series"))
    table = found["Resp_Generadores"]
    assert (table["E3"].number_format, table.freeze_panes) == ("0.00%", "A3")
    assert table["E2"].alignment.horizontal == "right" and table["E3"].alignment.indent > 0
    assert table.auto_filter.ref == expected["Resp_Generadores"].auto_filter.ref
    assert peajes.verify(live) == ()


def looks(sheet):
    """Without the escapes and colours of number formats, which LibreOffice rewrites."""
    return {
        cell.coordinate: (
            cell.font.b,
            cell.font.sz,
            (cell.font.color.rgb[2:] if cell.font.color and cell.font.color.type == "rgb" else "000000"),
            bool(cell.alignment.wrap_text),
            bool(cell.border.top.style),
            cell.fill.fgColor.rgb[2:],
            re.sub(r"\\|\[\w+\]", "", cell.number_format),
        )
        for row in sheet
        for cell in row
        if cell.value is not None
    }


def sizes(sheet):
    """Widths only in proportion, since their unit depends on the font."""
    return [
        sheet.column_dimensions["A"].width / sheet.column_dimensions["B"].width,
        sheet.row_dimensions[1].height,
    ]


def plotted(sheet):
    return [[series.val.numRef.f.split("!")[1] for series in chart.series] for chart in sheet._charts]


def test_unsaved_edits_count_and_references_to_results_survive(desk, triangle):
    desk.press("Flujo de cargas")
    assert flows(triangle) == approx([10, 80, 70])
    own = triangle.sheets.add("Resp_Notas", after=triangle.sheets[-1])
    own.range("A1").value = "=$Resp_Flujos.D4"
    triangle.sheets["Nudos"].range("B4").value = 60
    desk.press("Flujo de cargas")
    assert flows(triangle) == approx([20, 40, 20])
    assert own.range("A1").value == approx(40)


def test_a_second_run_replaces_our_charts_and_rows_and_keeps_the_users_chart(desk, triangle):
    desk.press("Ejecutar todo")
    page = triangle.sheets["Resp_Comparacion"]
    ours = [chart.name for chart in page.charts]
    page.charts.add(0, 0, 5000, 5000, "line", page.range((1, 1), (3, 2)), "columns", "Mi gráfico")
    triangle.sheets["Nudos"].range("B4").value = 60
    desk.press("Ejecutar todo")
    assert ours and sorted(chart.name for chart in page.charts) == sorted([*ours, "Mi gráfico"])
    # B no longer generates, so its row goes.
    assert triangle.sheets["Resp_Generadores"].range((3, 3), (6, 3)).value == [1, 1, 1, None]


def test_text_stays_text(desk, tmp_path):
    book = desk.open(write_book(tmp_path / "a.xlsx", cases.triangle(30e6, nodes=("=Sur", "1-2", "007"))))
    desk.press("Ejecutar todo")
    assert book.sheets["Resp_Nudos"].range((3, 1), (5, 1)).value == ["=Sur", "1-2", "007"]
    assert book.sheets["Resp_Peajes"].used_range.api.queryFormulaCells(7).Count == 0


def test_cells_go_in_blocks_with_progress(desk, triangle, monkeypatch):
    monkeypatch.setattr("peajes.workbook.live.sheet.BLOCK_CELLS", 16)
    monkeypatch.setattr("peajes.workbook.live.cells.BLOCK_CELLS", 6)
    desk.press("Flujo de cargas")
    assert flows(triangle) == approx([10, 80, 70])
    assert [rows for sheet, rows in desk.excel.logged("write") if sheet == "Resp_Flujos"] == [1, 1, 2, 1]
    assert "Peajes: Escritura de Resp_Flujos, 66 %" in desk.excel.logged("status_bar")
    assert desk.excel.logged("calculation") == ["manual", "automatic"]
    assert (desk.app.screen_updating, desk.app.status_bar) == (True, False)


@pytest.mark.parametrize(
    ("label", "shown", "absent"),
    [
        ("Flujo de cargas", "Resp_Flujos", "Resp_Generadores"),
        ("Participaciones", "Resp_Generadores", "Resp_Peajes"),
        ("Peajes", "Resp_Peajes", "Resp_Zonas"),
    ],
)
def test_each_module_goes_as_far_as_it_says(desk, triangle, label, shown, absent):
    assert desk.press(label) == []
    assert triangle.sheets.active.name == shown
    assert absent not in triangle.sheets
    assert flows(triangle) == approx([10, 80, 70])


def test_comparar_uses_every_method_that_has_its_data(desk, triangle, tmp_path):
    assert desk.press("Comparar métodos") == []
    assert triangle.sheets.active.name == "Resp_Comparacion"
    live = saved(desk, triangle, tmp_path)
    totals = {}
    for row in read_records(live, "Resp_Peajes"):
        totals[row["Metodo"]] = totals.get(row["Metodo"], 0) + row["Cargo"]
    assert {"participaciones_medias", "sello_correos", "areas_influencia", "beneficiarios"} <= set(totals)
    assert totals == approx(dict.fromkeys(totals, 47_952_000))
    notes = " ".join(row["Mensaje"] for row in read_records(live, "Resp_Avisos"))
    assert "sello_tension" not in totals
    assert all(f"No se compara {method}" in notes for method in set(OUR_METHODS) - set(totals))


def test_bad_input_is_listed_with_links_and_keeps_the_results(desk, triangle, tmp_path, formats):
    desk.press("Flujo de cargas")
    triangle.sheets["Nudos"].range("B4").value = "=1/0"
    triangle.sheets["Grupos"].range("B2").value = 9
    [message] = desk.press("Ejecutar todo")
    assert "Hay 1 error más. Vea Resp_Avisos" in message and len(message) < 300
    assert flows(triangle) == approx([10, 80, 70])
    assert triangle.sheets.active.name == "Resp_Avisos"
    listed = openpyxl.load_workbook(saved(desk, triangle, tmp_path))["Resp_Avisos"]
    found = {
        row[2].hyperlink.location: row[3].value for row in listed.iter_rows(3) if row[0].value == "error"
    }
    assert set(found) == {"'Nudos'!B4", "'Grupos'!B2"}
    assert "contiene el error #DIV/0!" in found["'Nudos'!B4"]


def test_validar_writes_only_the_notices(desk, triangle):
    assert desk.press("Validar") == ["Los datos son válidos."]
    assert [sheet.name for sheet in triangle.sheets] == ["Nudos", "Grupos", "Tramos", "Resp_Avisos"]
    triangle.sheets["Nudos"].range("B4").value = 900
    [message] = desk.press("Validar")
    assert message.startswith("Los datos son válidos, con ")
    assert triangle.sheets.active.name == "Resp_Avisos"


def test_manual_calculation_is_brought_up_to_date_and_stays_manual(desk, triangle):
    nodes = triangle.sheets["Nudos"]
    nodes.range("D1").value, nodes.range("B4").value = 150, "=D1"
    desk.app.calculation = "manual"
    nodes.range("D1").value = 60
    desk.press("Flujo de cargas")
    assert flows(triangle) == approx([20, 40, 20])
    assert desk.app.calculation == "manual"


def test_a_protected_sheet_stops_the_run_before_anything_is_written(desk, triangle):
    desk.press("Flujo de cargas")
    triangle.sheets["Resp_Nudos"].api.protect("")
    triangle.sheets["Nudos"].range("B4").value = 60
    [message] = desk.press("Flujo de cargas")
    assert message.startswith("Resp_Nudos: esta hoja de resultados está protegida")
    assert desk.excel.logged("write") == []


def test_a_failure_restores_excel_and_shows_no_traceback(desk, triangle, monkeypatch, tmp_path):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    monkeypatch.setattr("peajes.workbook.live.book.add_charts", lambda *_: 1 / 0)
    [message] = desk.press("Ejecutar todo")
    assert desk.excel.logged("screen_updating")[-2:] == [False, True]
    assert (desk.app.calculation, desk.app.status_bar) == ("automatic", False)
    assert "Traceback" not in message
    assert "ZeroDivisionError" in (tmp_path / message.splitlines()[-1]).read_text(encoding="utf-8")


def test_percent_formats_merges_and_hidden_rows_are_read_as_from_the_file(desk, tmp_path):
    path = tmp_path / "marcas.xlsx"
    with xlsxwriter.Workbook(path) as marked:
        sheet = marked.add_worksheet("Hoja")
        sheet.write_column("B2", [1.5, 2.5, 3.5])
        sheet.write("B3", 2.5, marked.add_format({"num_format": "0.0%"}))
        sheet.write("B4", 3.5, marked.add_format({"num_format": '0.0" %"'}))
        sheet.merge_range("C2:C4", "Sur")
        sheet.set_row(4, options={"hidden": True})
        sheet.write("B5", 4.5)
    grid = LiveSource(desk.open(path), Session(desk.app, "peajes.xlam").run_macro).cells("Hoja")
    assert [type(row[1]) for row in grid[1:]] == [float, Percent, float, float]
    assert (grid.merges, grid.hidden_rows) == ([(1, 2, 3, 2)], {4})


def test_only_the_filled_cells_are_fetched_and_a_stray_one_is_refused(desk, tmp_path):
    path = tmp_path / "extensa.xlsx"
    with xlsxwriter.Workbook(path) as book:
        formatted, stray = book.add_worksheet("Formato"), book.add_worksheet("Suelta")
        formatted.write("C4", 7)
        formatted.write_blank("H1048576", None, book.add_format({"bg_color": "yellow"}))
        stray.write("ALL1048576", "x")
    source = LiveSource(desk.open(path), Session(desk.app, "peajes.xlam").run_macro)
    assert list(source.cells("Formato")) == [[None] * 3] * 3 + [[None, None, 7]]
    with pytest.raises(peajes.InputError, match=r"Suelta!ALL1048576: .* celdas sueltas"):
        source.cells("Suelta")


def test_what_comparar_leaves_verifies_with_no_options(desk, tmp_path):
    book = desk.open(write_book(tmp_path / "caso.xlsx", cases.triangle(30e6)))
    desk.press("Comparar métodos")
    live = saved(desk, book, tmp_path)
    assert len({row["Metodo"] for row in read_records(live, "Resp_Peajes")}) > 2
    assert peajes.verify(live) == ()
