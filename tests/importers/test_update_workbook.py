"""An update in a workbook that its user has made their own, and the updates that are refused."""

import openpyxl
import pytest
from openpyxl.chart import BarChart, Reference
from openpyxl.comments import Comment
from openpyxl.styles import PatternFill
from openpyxl.worksheet.table import Table

import peajes
from peajes.workbook.storage.xlsx.package import Package
from tests.importers.samples import Raw
from tests.importers.updates import (
    Grid,
    cell,
    changes,
    editing,
    forget_the_import,
    imported_grid,
    inputs,
    table,
    updated,
    warnings,
)
from tests.support import libreoffice
from tests.support.books import command
from tests.support.ooxml import validation_errors


@pytest.fixture
def book(tmp_path):
    return imported_grid(tmp_path)


def revised():
    """Line 2-3 goes, 1-3 comes, and 4-5 is longer."""
    grid = Grid()
    del grid.lines[2, 3, "1"]
    grid.lines |= {(1, 3, "1"): (0.1, 13), (4, 5, "1"): (0.1, 50)}
    return grid


def names(path, sheet="Tramos"):
    return [each.value for each in openpyxl.load_workbook(path)[sheet]["A"][1:]]


def refused(book, source, output="nuevo.xlsx"):
    with pytest.raises(peajes.InputError) as refusal:
        peajes.import_case(source, book.with_name(output), update=book)
    assert sorted(path.name for path in book.parent.glob("*nuevo*")) == []
    return str(refusal.value)


def test_the_command(book):
    source, output = revised().written(book.with_name("red2.raw")), book.with_name("nuevo.xlsx")
    done = command("import", source, "--update", book, "-o", output)
    assert done.returncode == 0 and "1 nuevo, 1 retirado y 1 cambiado" in done.stdout
    assert table(output, "Tramos")["4-5-1"]["km"] == 50, "the first import's --length holds"
    assert openpyxl.load_workbook(output)["Menu"]["A2"].value.startswith("Importado de «red2.raw»")


def test_the_new_workbook_is_valid_and_its_record_is_out_of_sight(tmp_path):
    peajes.import_case(Grid().written(tmp_path / "red.raw"), book := tmp_path / "libro.xlsx")
    for path in (book, updated(book, revised())):
        assert validation_errors(path) == []
        assert openpyxl.load_workbook(path)["Importacion_registro"].sheet_state == "veryHidden"


def test_rows_close_up_where_nothing_refers_to_them(book):
    with editing(book) as loaded:
        lines = loaded["Tramos"]
        cell(lines, "3-4-1", "km").fill = PatternFill("solid", fgColor="FFFFFF00")
        lines["A10"], lines.auto_filter.ref = "Fuente: el operador", "A1:M7"
        loaded.create_sheet("Suma")["A1"] = "=SUM(Tramos!I:I)"
    new = updated(book, revised())
    assert names(new) == [
        "1-2-1",
        "3-4-1",
        "4-5-1",
        "5-1-1",
        "2-4-1",
        "1-3-1",
        None,
        None,
        "Fuente: el operador",
    ]
    lines = openpyxl.load_workbook(new)["Tramos"]
    assert [each.row for each in lines["I"] if each.fill.fgColor.rgb == "FFFFFF00"] == [3]
    assert openpyxl.load_workbook(new, data_only=True)["Suma"]["A1"].value == 12 + 34 + 50 + 51 + 24 + 13


def with_chart(loaded):
    loaded["Nudos"].add_chart(chart := BarChart(), "I2")
    chart.add_data(Reference(loaded["Tramos"], 9, 2, 9, 7))


@pytest.mark.parametrize(
    "refer",
    [
        lambda loaded: loaded["Nudos"].cell(1, 12, "=Tramos!I5"),
        lambda loaded: loaded["Nudos"].cell(1, 12, '=INDIRECT("Tramos!I5")'),
        lambda loaded: setattr(loaded["Tramos"]["I5"], "comment", Comment("medido", "yo")),
        lambda loaded: loaded["Tramos"].cell(5, 30, "al margen"),
        lambda loaded: loaded["Tramos"].add_table(Table(displayName="Red", ref="A1:M7")),
        with_chart,
    ],
    ids=["a formula", "an indirect one", "a comment", "a note beside", "an Excel table", "a chart"],
)
def test_rows_stay_where_something_does(book, refer):
    with editing(book) as loaded:
        refer(loaded)
    new = updated(book, revised())
    assert names(new) == ["1-2-1", None, "3-4-1", "4-5-1", "5-1-1", "2-4-1", "1-3-1"]
    assert all(each.ref == "A1:M8" for each in openpyxl.load_workbook(new)["Tramos"].tables.values())
    assert len(peajes.calculate(new).tables["Resp_Flujos"]) == 6


def test_a_new_line_never_takes_the_row_of_one_that_went(book):
    with editing(book) as loaded:
        loaded["Nudos"]["L1"] = "=Tramos!I7"
    grid = Grid()
    del grid.lines[2, 4, "1"]
    book = updated(book, grid)
    grid.lines[1, 3, "1"] = 0.1, 13
    assert names(updated(book, grid, "otro.xlsx"))[4:] == ["5-1-1", None, "1-3-1"]


def test_references_that_the_change_misleads_are_named(book):
    with editing(book) as loaded:
        own = loaded.create_sheet("Mía")
        own["A1"], own["A2"], own["A3"], own["A4"] = (
            "=Tramos!I3",
            "=SUM(Tramos!I2:I7)",
            "=SUM(Tramos!I2:I99)",
            "=Tramos!I2",
        )
        with_chart(loaded)
    said = warnings(updated(book, revised()))
    assert "que queda en blanco: Mía!A1. " in said and "al final de esta hoja: Mía!A2 y un gráfico. " in said


def test_formulas_in_the_inputs_never_keep_an_old_value(book, tmp_path):
    with editing(book) as loaded:
        lines = loaded["Tramos"]
        loaded.create_sheet("Precios")["A1"] = 2000
        for row in range(2, 8):
            lines[f"K{row}"] = f"=I{row}*Precios!$A$1"
        lines["K2"], lines["K6"] = '=VLOOKUP("4-5-1",A:I,9,0)', "=IF(I6>0,7,0)"
    book = libreoffice.convert(book, "xlsx", tmp_path / "guardado")
    new = updated(book, revised())
    assert {name: row.get("VNR") for name, row in table(new, "Tramos").items()} == {
        "1-2-1": None, "3-4-1": 68_000, "4-5-1": 100_000, "5-1-1": 7, "2-4-1": 48_000, "1-3-1": None
    }  # fmt: skip
    assert "solo las calcula una hoja de cálculo: Tramos!K2." in warnings(new)
    assert "Complete VNR, que usted escribió en las demás filas" in changes(new)[0][1]
    with pytest.raises(peajes.InputError, match="Tramos!K2: la fórmula no tiene un valor guardado"):
        peajes.calculate(new)
    assert table(libreoffice.convert(new, "xlsx", tmp_path / "abierto"), "Tramos")["1-2-1"]["VNR"] == 50


def test_a_filled_down_formula_survives_its_first_row(book):
    """Excel stores it once, in the cell that goes."""
    with editing(book) as loaded:
        for row in range(3, 8):
            loaded["Tramos"][f"K{row}"] = f"=I{row}*10"
    package, part = Package(book.read_bytes()), "xl/worksheets/sheet4.xml"
    xml = package.read(part).replace(b"<f>I3*10</f>", b'<f t="shared" ref="K3:K7" si="0">I3*10</f>')
    for row in range(4, 8):
        xml = xml.replace(b"<f>I%d*10</f>" % row, b'<f t="shared" si="0"/>')
    package.write(part, xml)
    with book.open("wb") as file:
        package.save(file)
    assert xml.count(b'si="0"') == 5
    formulas = table(updated(book, revised()), "Tramos", formulas=True)
    assert (formulas["3-4-1"]["VNR"], formulas["2-4-1"]["VNR"]) == ("=I4*10", "=I7*10")


def test_a_table_under_a_title_with_its_columns_in_another_order(book):
    with editing(book) as loaded:
        rows = [row[::-1] for row in loaded["Cargas"].iter_rows(values_only=True)]
        del loaded["Cargas"]
        sheet = loaded.create_sheet("CARGAS")
        for row in (["Mis cargas"], [], *rows):
            sheet.append(row)
    grid = Grid()
    grid.loads |= {(3, "1"): (45, 2), (2, "1"): (5, 3)}
    found = peajes.read(updated(book, grid))["Cargas"]
    assert dict(zip(found["Carga"], found["Demanda"], strict=True)) == {
        "C3-1": 45,
        "C4-1": 30,
        "C5-1": 20,
        "C2-1": 5,
    }


def test_what_was_typed_for_a_line_that_goes_is_quoted(book):
    with editing(book) as loaded:
        cell(loaded["Tramos"], "2-3-1", "VNR").value = 123_456
        loaded.create_sheet("Copropietarios").append(["Tramo", "Propietario", "Cuota"])
        loaded["Copropietarios"].append(["2-3-1", "OTRA", 1])
    new = updated(book, revised())
    assert (
        "retirado",
        "Se retira el tramo 2-3-1, que ya no está en los archivos. Usted había escrito 123\xa0456 en VNR.",
    ) in changes(new)
    assert "no se calculará hasta que corrija esto: el tramo «2-3-1» no está en la hoja Tramos" in warnings(
        new
    )


def test_a_new_load_of_an_owner_that_the_user_corrects_elsewhere(book):
    with editing(book) as loaded:
        cell(loaded["Cargas"], "C4-1", "Agente").value = "CLIENTE"
    grid = Grid()
    grid.loads[2, "1"] = 5, 1
    assert (
        "Revise su Agente: en otras filas usted cambió «RED» por «CLIENTE»"
        in changes(updated(book, grid))[0][1]
    )


def test_a_rename_with_other_mw_is_only_suggested(book):
    with editing(book) as loaded:
        cell(loaded["Cargas"], "C4-1", "Agente").value = "CLIENTE"
    grid = Grid()
    grid.loads[4, "B"] = grid.loads.pop((4, "1"))[0] + 2, 1
    new = updated(book, grid)
    assert "«CLIENTE» en Agente. Quizá solo cambia de nombre: en su nudo se añade C4-B." in changes(new)[1][1]
    assert table(new, "Cargas")["C4-B"]["Agente"] == "RED"


@pytest.mark.parametrize("has_record", [True, False])
def test_the_users_own_names_and_rows_stay(book, has_record):
    with editing(book) as loaded:
        cell(loaded["Cargas"], "C4-1", "Carga").value = "Cementos"
        loaded["Cargas"].append(["Hospital", 2, 0.5])
        loaded["Tramos"].append(["1-4-9", 1, 4, "linea", 0, 0.1])
        cell(loaded["Tramos"], "1-4-9", "Estado").value = "planificado"
        cell(loaded["Parametros"], "Tasa", "Valor").value = 0.09
    if not has_record:
        forget_the_import(book)
    new = updated(book, Grid())
    assert inputs(new) == inputs(book) and changes(new) == []
    grid = Grid()
    grid.loads[4, "1"] = 33, 1
    loads = table(updated(new, grid, "otro.xlsx"), "Cargas")
    assert {name: row["Demanda"] for name, row in loads.items()} == {
        "C3-1": 40, "Cementos": 33, "C5-1": 20, "Hospital": 0.5
    }  # fmt: skip


def test_a_circuit_written_from_its_other_end_keeps_its_cost(book):
    with editing(book) as loaded:
        cell(loaded["Tramos"], "2-4-1", "VNR").value = 5
    grid = Grid()
    grid.lines[4, 2, "1"] = grid.lines.pop((2, 4, "1"))
    row = table(updated(book, grid), "Tramos")["4-2-1"]
    assert (row["i"], row["j"], row["VNR"]) == (4, 2, 5)


def test_old_results_and_a_ledger_are_pointed_out(book):
    peajes.run(book)
    book.with_name("libro.liquidaciones.sqlite").touch()
    said = warnings(new := updated(book, revised()))
    assert "todavía las de los datos anteriores" in said and "«nuevo.liquidaciones.sqlite»" in said
    assert "todavía las de" not in warnings(updated(book, Grid(), "igual.xlsx"))
    assert len(peajes.run(new).tables["Resp_Flujos"]) == 6


def test_a_workbook_with_macros_keeps_its_extension(book):
    book = book.rename(book.with_suffix(".xlsm"))
    assert "la extensión de la entrada (.xlsm)" in refused(book, book.with_name("red.raw"))
    assert len(changes(updated(book, revised(), "otro.xlsm"))) == 3


def test_another_network_is_refused_with_how_little_matched(book):
    book.with_name("otra.raw").write_text(
        str(Raw().bus(7).bus(8).bus(9).branch(3, 7, 1).branch(7, 8, 1).branch(8, 9, 1))
    )
    message = refused(book, book.with_name("otra.raw"))
    assert message.startswith("otra.raw: parece de otra red. De sus 6 nudos, 3 están entre los 5 del libro")
    grid = Grid()
    grid.lines = {key: (0.5, length) for key, (_, length) in grid.lines.items()}
    assert "de sus 6 tramos, 0 están con una reactancia parecida" in refused(
        book, grid.written(book.with_name("otra.raw"))
    )


def test_other_refusals(book):
    source, grid = book.with_name("red.raw"), Grid()
    assert "ya existe" in refused(book, source, book.name)
    with editing(book) as loaded:
        loaded["Cargas"]["C1"] = "Demanda [kW]"
    assert changes(updated(book, revised(), "otro.xlsx"))
    grid.loads[2, "1"] = 5, 1
    assert refused(book, grid.written(source)).startswith("Cargas!C1: los archivos cambian estas cifras")
    with editing(book) as loaded:
        loaded["Importacion_registro"]["A2"] = loaded["Importacion_registro"]["A2"].value[:-40]
    assert refused(book, source).startswith(
        "Importacion_registro: esta hoja oculta guarda lo que se importó, y está dañada"
    )
    (folder := book.with_name("carpeta")).mkdir()
    (folder / "Nudos.csv").write_text("Nudo\n1\n")
    assert "solo se actualizan libros .xlsx o .xlsm" in refused(folder, source)
