"""The Word report: what it says, how long it is, and which files it replaces."""

import io
import re
import shutil
import subprocess
import zipfile

import docx
import openpyxl
import pytest

import peajes
from tests.review.support import count_dispatches, told, two_consumers
from tests.support import cases
from tests.support.books import read_sheet, write_book
from tests.support.cases import with_column
from tests.support.libreoffice import convert, unavailable
from tests.support.ooxml import parts, validation_errors
from tests.support.operations import operated
from tests.support.options import METHODS
from tests.support.random_grids import random_grid

HOSTILE = '=HYPERLINK("x") <w:p/> & {PAGE} \x01'


def read(path):
    """Its paragraphs as one text, and the rows of all its tables."""
    document = docx.Document(path)
    rows = [
        [cell.text.replace("\u00a0", " ").strip() for cell in row.cells]
        for table in document.tables
        for row in table.rows
    ]
    return "\n".join(each.text for each in document.paragraphs).replace("\u00a0", " "), rows


def named_triangle():
    sheets = two_consumers()
    sheets["Nudos"] = with_column(sheets["Nudos"], "Nombre", ["Presa", "Norte", "Sur"])
    sheets["Tramos"] = with_column(sheets["Tramos"], "Propietario", ["Red", "Otra", "Red"])
    sheets["Parametros"] = [["Parametro", "Valor"], ["Año", 2028], ["Moneda", "GTQ"], ["Tope_subida", "10 %"]]
    return sheets


def test_it_has_every_part_with_the_figures_worked_by_hand(tmp_path):
    book = write_book(tmp_path / "libro.xlsx", named_triangle())
    peajes.run(book)
    before = book.read_bytes()
    text, rows = read(peajes.report(book, tmp_path / "informe.docx").path)
    assert book.read_bytes() == before
    assert "Periodo: año 2028. Importes en GTQ." in text and "Se sigue la potencia por la red" in text
    assert "Al final quedan 628 000 GTQ diferidos" in text
    for row in (
        ["Anualidades", "2 600 000.00"],
        ["Diferencia", "0.00"],
        ["A", "1 600 000.00", "61.54 %", "1.8265", "1 300 000.00", "+300 000.00"],
        ["Norte (2)", "876 000", "1 600 000.00", "1.8265", "1.3333"],
        ["Red", "1 600 000.00", "0.00", "1 600 000.00", "61.54 %"],
        ["Parte del cargo que se socializa", "0.00 %", "20.00 %", "bien"],
        ["2028", "1.0000", "1.0000", "Entra A2."],
        ["2029", "2 600 000.00", "448 000.00", "0.00", "628 000.00", "2 420 000.00", "0.00"],
        ["Firmas", "Elaboró", "Revisó", "Aprobó"],
        next(
            [cell for cell in row if cell]
            for row in read_sheet(book, "Resp_Resumen")
            if row[0] == "Huella de los datos"
        ),
    ):
        assert row in rows
    assert validation_errors(tmp_path / "informe.docx") == []
    figures = openpyxl.load_workbook(
        io.BytesIO(parts(tmp_path / "informe.docx")["word/embeddings/datos1.xlsx"])
    )
    assert [cell.value for cell in figures["Datos"][2]] == ["A", pytest.approx(1.6e6), pytest.approx(1.3e6)]


def test_users_text_stays_text(tmp_path):
    sheets = named_triangle()
    sheets["Cargas"][1][0] = sheets["Nudos"][2][1] = sheets["Tramos"][1][-1] = HOSTILE
    path = peajes.report(sheets, tmp_path / "informe.docx", parameters={"Moneda": "<b>&"}).path
    text, rows = read(path)
    shown = HOSTILE.replace("\x01", "\ufffd")
    assert {shown, f"{shown} (2)"} <= {row[0] for row in rows} and "Importes en <b>&." in text
    assert not re.search(rb"fldSimple|instrText|<w:hyperlink", parts(path)["word/document.xml"])
    assert validation_errors(path) == []
    figures = openpyxl.load_workbook(io.BytesIO(parts(path)["word/embeddings/datos1.xlsx"]))
    assert figures["Datos"]["A2"].data_type == "s"


@pytest.mark.parametrize("method", METHODS)
def test_each_method_is_told_in_words_of_its_own(method, tmp_path):
    sheets, parameters = operated("prices", 1, nodes=5, scenarios=2)
    text, _ = read(
        peajes.report(sheets, tmp_path / "i.docx", parameters=parameters | {"Metodo": method}).path
    )
    assert "método añadido" not in text and not re.search(r"\bnan\b|\{|None|Senda", text)


def test_nothing_to_charge_and_no_owners_or_currency(tmp_path):
    text, _ = read(peajes.report(cases.triangle(1e3), tmp_path / "informe.docx").path)
    assert (
        "No queda nada que cobrar" in text
        and "no indica la moneda" in text
        and "no dice de quién son" in text
    )


def test_which_sheet_is_a_path(tmp_path, monkeypatch):
    own = cases.triangle(3e7) | {"Años": [["Año", "Lluvia"], [1990, 3], [2020, 4]]}
    report = peajes.report(own, tmp_path / "a.docx")
    assert "Resp_Senda" not in report.tables and "no parece una senda" in told(report, "nota")
    assert "Periodo: año 2027" in read(peajes.report(two_consumers(), tmp_path / "b.docx").path)[0]
    calls = count_dispatches(monkeypatch)
    with pytest.raises(peajes.InputError, match="falta el año 2028"):
        peajes.report(own | {"Años": [["Año", "Indice"], [2027, 1], [2029, 1]]}, tmp_path / "c.docx")
    assert not calls and not (tmp_path / "c.docx").exists()


def test_the_path_follows_the_stored_run_or_says_that_it_does_not(tmp_path):
    book = write_book(tmp_path / "libro.xlsx", named_triangle())
    peajes.run(book, parameters={"Peso_generacion": 0.5})
    first = peajes.report(book, tmp_path / "a.docx").tables["Resp_Senda"].records()[0]
    assert (first["Agente"], first["Cargo"]) == ("G", pytest.approx(1e6))
    peajes.study("senda", book)
    assert "no usan el mismo valor de Peso_generacion" in told(peajes.report(book, tmp_path / "a.docx"))


def test_it_replaces_only_an_untouched_report(tmp_path):
    path = tmp_path / "informe.docx"
    peajes.report(named_triangle(), path)
    peajes.report(named_triangle(), path, parameters={"Moneda": "USD"})
    original = parts(path)

    def by_a_library():
        document = docx.Document(path)
        document.add_paragraph("Mío.")
        document.save(path)

    def by_hand():
        with zipfile.ZipFile(path, "w") as archive:
            for name, content in original.items():
                archive.writestr(name, content.replace(b"USD", b"EUR"))

    for change in (by_a_library, by_hand, lambda: path.write_text("mío")):
        change()
        changed = path.read_bytes()
        with pytest.raises(peajes.InputError, match="se ha modificado, así que no se sobrescribe"):
            peajes.report(named_triangle(), path)
        assert path.read_bytes() == changed
    with pytest.raises(peajes.InputError, match=r"termine en \.docx"):
        peajes.report(named_triangle(), tmp_path / "informe.pdf")


def test_the_body_of_a_crowded_case_has_at_most_twelve_pages(tmp_path):
    """Long names, many agents, owners, warnings and years, and most parameters changed."""
    if not (shutil.which("lowriter") and shutil.which("pdftotext")):
        unavailable("LibreOffice Writer or pdftotext is not installed")
    sheets, long = (
        random_grid(5, nodes=60, monthly=True),
        "Empresa Municipal de Transmisión y Distribución " * 2,
    )
    count = len(sheets["Tramos"]) - 1
    sheets["Nudos"] = with_column(sheets["Nudos"], "Nombre", [f"{long}{node}" for node in range(60)])
    sheets["Tramos"] = with_column(
        sheets["Tramos"], "Propietario", [f"{long}{line % 30}" for line in range(count)]
    )
    sheets["Tramos"] = with_column(
        sheets["Tramos"],
        "En_servicio_desde",
        [f"{2028 + line % 11}-01-01" if line > 60 else None for line in range(count)],
    )
    for number, row in enumerate((*sheets["Grupos"][1:], *sheets["Cargas"][1:])):
        row[-1] = f"{long}{number}"
    sheets["Años"] = [["Año", "Indice"], *([2027 + year, 1.2**year] for year in range(12))]
    parameters = {
        "Peso_generacion": 0.4,
        "Tope_subida": 0.05,
        "Año": 2027,
        "Coste_asignado": "umbral",
        "Neteo": "si",
        "CENS": 900,
    }
    parameters |= {
        "Coste_operador": 1e6,
        "Excedente": "arrastrar",
        "Tension_minima": 100,
        "Ponderacion": "energia",
        "Moneda": "quetzales",
    }
    parameters |= {
        "Remuneracion_anual": 2e10,
        "Precio_maximo": 300,
        "Base_sello": "energia",
        "Umbral_uso": 0.4,
    }
    peajes.report(sheets, tmp_path / "informe.docx", parameters=parameters)
    printed = convert(tmp_path / "informe.docx", "pdf", tmp_path / "pdf")
    pages = subprocess.run(
        ["pdftotext", printed, "-"], capture_output=True, encoding="utf-8", check=True
    ).stdout.split("\f")
    body = next(number for number, page in enumerate(pages) if page.startswith("Anexos"))
    assert 6 <= body <= 12 and "Aprobó" in pages[body - 1] and "Huella de los datos" in pages[body - 1]
