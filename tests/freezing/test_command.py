"""`peajes freeze` and its button, on the workbooks that analysts have."""

import shutil
from types import SimpleNamespace

import openpyxl
import pytest
from pytest import approx

import peajes
from peajes.addin import freezing
from peajes.cli import main
from peajes.workbook.storage.xlsx.markup import MAIN
from peajes.workbook.storage.xlsx.package import Package
from peajes.workbook.storage.xlsx.workbook import Workbook
from tests.freezing.books import OWN, book_with, error_cells, formulas, frozen, recalculated, values
from tests.support.books import ROOT, edit, read_records
from tests.support.libreoffice import convert
from tests.support.ooxml import parts, validation_errors

# The add-in's own checklist has the same figures, which are worked by hand in tests/support/formulas.py.
TRIANGLE = {
    '=PARTICIPACION(2,3,1,"generacion")': 1 / 7,
    "=FLUJO(1,3)": 80,
    "=PRECIO_NUDO(3)": 50,
    '=PEAJE("A")': 23_976_000 * (1 + 1 + 1 / 7) / 3,
    "=ANUALIDAD(1000,0.1,2)": 12_100 / 21,
    "=A2+A3": 130,
    "=SQRT(FLUJO(1,3)+1)": 9,
}


def with_formulas(path, texts):
    """On a new sheet. Saving through a library would rewrite the rest of the workbook."""
    book = Workbook(Package(path.read_bytes()))
    rows = "".join(
        f'<row r="{row}"><c r="A{row}"><f>{text[1:]}</f></c></row>' for row, text in enumerate(texts, 1)
    )
    book.package.edit(
        book.add_sheet(OWN), f'<worksheet xmlns="{MAIN}"><sheetData>{rows}</sheetData></worksheet>'
    )
    with path.open("wb") as file:
        book.package.save(file)
    return path


@pytest.fixture
def triangle(tmp_path):
    peajes.new_workbook(path := tmp_path / "libro.xlsx", "triangulo")
    peajes.run(with_formulas(path, TRIANGLE))
    return path


def test_libreoffice_finds_no_error_in_the_copy(triangle, capsys):
    assert len(error_cells(recalculated(triangle))) == len(TRIANGLE), "as the colleague sees the original"
    assert main(["freeze", str(triangle), "-o", str(copy := triangle.with_stem("copia"))]) == 0
    assert capsys.readouterr().out.splitlines() == [
        "Celdas convertidas en su valor: 5. Fórmulas que siguen, con el valor en lugar de la función: 1.",
        f"Copia creada: {copy}",
    ]
    assert validation_errors(copy) == [] and error_cells(seen := recalculated(copy)) == []
    assert list(values(seen).values()) == approx(list(TRIANGLE.values()))


def test_all_else_survives_and_the_copy_verifies_and_runs(triangle):
    copy, _ = frozen(triangle)
    before, after = parts(triangle), parts(copy)
    changed = [name for name in before if before[name] != after[name] and name != "[Content_Types].xml"]
    assert before.keys() == after.keys() and len(changed) == 1 and b"SQRT(" in after[changed[0]]
    assert formulas(copy, "Consulta") and peajes.verify(copy) == ()
    peajes.run(copy)
    assert peajes.verify(copy) == ()


def test_the_values_are_those_of_the_data_not_of_the_last_run(triangle):
    sheet = openpyxl.load_workbook(triangle)["Tramos"]
    [limit] = (cell.coordinate for row in sheet for cell in row if cell.value == 80)
    edit(triangle, "Tramos", limit, 85)
    copy, notices = frozen(triangle)
    assert values(copy)["A2"] == approx(85)
    assert notices[0].startswith("Resp_Resumen: las hojas de resultados son de otros datos")


def test_a_workbook_that_libreoffice_saved_without_the_addin(triangle):
    copy, _ = frozen(recalculated(triangle))
    assert list(values(recalculated(copy)).values()) == approx(list(TRIANGLE.values()))


def test_a_formula_typed_on_a_result_sheet(triangle):
    edit(triangle, "Resp_Flujos", "Z3", "=FLUJO(B3,C3)")
    assert values(frozen(triangle)[0], "Resp_Flujos")["Z3"] == approx(10)


@pytest.mark.slow
def test_the_island_s_values_are_those_of_its_result_sheets(tmp_path):
    peajes.new_workbook(path := tmp_path / "isla.xlsx", "isla")
    rows = read_records(peajes.run(path, tmp_path / "resultados.xlsx").path, "Resp_Peajes")
    bills = [row for row in rows if row["Metodo"] == rows[0]["Metodo"]][::7]
    texts = ['=PEAJE("{Agente}","{Periodo}","{Metodo}","{Lado}")'.format(**bill) for bill in bills]
    copy = peajes.freeze(with_formulas(path, texts), tmp_path / "copia.xlsx").path
    assert len(bills) > 3 and list(values(copy).values()) == approx([bill["Cargo"] for bill in bills])


@pytest.mark.parametrize(
    "released", sorted((ROOT / "tests/released").glob("**/*triangulo.xlsx")), ids=lambda path: path.stem
)
def test_an_earlier_release_s_workbook(tmp_path, released):
    copy, _ = frozen(with_formulas(shutil.copy(released, tmp_path / "libro.xlsx"), list(TRIANGLE)[:-1]))
    assert list(values(copy).values()) == approx(list(TRIANGLE.values())[:-1])


@pytest.mark.parametrize(
    "released", sorted((ROOT / "tests/released").glob("*.xlsx")), ids=lambda path: path.stem
)
def test_an_earlier_release_s_workbook_as_it_was_stored(tmp_path, released):
    report = peajes.freeze(released, tmp_path / "copia.xlsx")
    assert report.path.read_bytes() == released.read_bytes() and "tal cual" in report.notices[-1].message


@pytest.mark.parametrize(
    ("output", "reason"),
    [("libro.xlsx", "ya existe"), ("copia.xlsm", "la extensión de la entrada"), ("no/x.xlsx", "no existe")],
)
def test_a_bad_output_is_refused(tmp_path, capsys, output, reason):
    before = (path := book_with(tmp_path, {"A1": "=FLUJO(1,3)"})).read_bytes()
    assert main(["freeze", str(path), "-o", str(tmp_path / output)]) == 2
    assert reason in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == [path] and path.read_bytes() == before


def test_another_format_is_refused(tmp_path):
    path = convert(book_with(tmp_path, {"A1": "=FLUJO(1,3)"}), "ods", tmp_path / "otro")
    with pytest.raises(peajes.InputError, match=r"libro\.ods: solo se copian libros \.xlsx y \.xlsm"):
        peajes.freeze(path, tmp_path / "copia.ods")


def session_on(book, output):
    class Books(dict):
        def __iter__(self):
            return iter(self.values())

    books = Books({book.name: SimpleNamespace(name=book.name, fullname=str(book))})
    return SimpleNamespace(
        app=SimpleNamespace(books=books, calculation="automatic"),
        request={"book": book.name, "output": str(output)}.get,
        progress=lambda *_: None,
        run_macro=None,
    )


def test_the_button_copies_the_saved_file(tmp_path):
    path = book_with(tmp_path, {"A1": "=FLUJO(1,3)", "A2": '=PEAJE("Z")'})
    where, count, warning = freezing.freeze(session_on(path, tmp_path / "envío")).split("\n\n")
    assert (where, count) == (
        f"Copia creada: {tmp_path / 'envío.xlsx'}",
        "Celdas convertidas en su valor: 2.",
    )
    assert warning.startswith("Mi hoja!A2: ")
    assert values(tmp_path / "envío.xlsx") == {"A1": approx(80), "A2": "#N/A"}
    with pytest.raises(peajes.InputError, match="guarde antes el libro"):
        freezing.freeze(session_on(tmp_path / "Libro1", tmp_path / "otra"))
