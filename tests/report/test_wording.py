"""How pages give their figures: one style, a currency, node names, and the time that they cover."""

import re
from datetime import datetime

import openpyxl

import peajes
from tests.support import faults
from tests.support.books import read_sheet, solve, write_book
from tests.support.cases import with_column
from tests.support.libreoffice import convert


def named_nodes():
    sheets = faults.tiny_load()
    sheets["Nudos"] = with_column(sheets["Nudos"], "Nombre", ["Central", None, "Ciudad", "=Aldea"])
    sheets["Nudos"] = with_column(sheets["Nudos"], "Zona", ["N", "N", "S", "S"])
    return sheets


def texts(path):
    return [
        cell.value
        for sheet in openpyxl.load_workbook(path)
        if not sheet.title.startswith(("Parametros", "Tramos"))
        for row in sheet
        for cell in row
        if cell.data_type == "s" and cell.value
    ]


def test_a_page_s_cells_and_its_sentences_group_digits_alike(tmp_path):
    book = peajes.run(write_book(tmp_path / "x.xlsx", named_nodes())).path
    statement = peajes.explain(book, tmp_path / "aux.xlsx", "aux").path
    convert(book, "html", tmp_path / "visto", statement)
    pages = [(tmp_path / "visto" / name).read_text(encoding="utf-8") for name in ("x.html", "aux.html")]
    summary = pages[0][
        pages[0].index("Peajes de transmisión: resumen") : pages[0].index("Huella de los datos")
    ]
    for page in (summary, pages[1]):
        shown = (
            re.sub(r"<[^>]*>", "|", page[page.find("<body") + 1 :])
            .replace("&nbsp;", " ")
            .replace("\u00a0", " ")
        )
        assert "1 000 019.99" in shown or "1 000 020.00" in shown
        assert re.findall(r"\d,\d{3}", shown) == []


def test_the_currency_is_beside_the_amounts(tmp_path):
    book = peajes.run(write_book(tmp_path / "x.xlsx", named_nodes()), parameters={"Moneda": "GTQ"}).path
    for sheet in (
        "Resp_Resumen",
        "Resp_Comparacion",
        "Resp_Zonas",
        "Resp_Peajes",
        "Resp_Pagos",
        "Resp_Atipicos",
    ):
        assert "Importes en GTQ" in str(read_sheet(book, sheet)[:2]), sheet
    assert "paga 1\u00a0000\u00a0020\u00a0GTQ" in read_sheet(book, "Resp_Avisos")[2][3]
    assert peajes.verify(book) == ()
    changed = peajes.compare(book, book, parameters={"Moneda": "GTQ"}, parameters_b={"Moneda": "USD"})
    assert "A está en GTQ y B, en USD" in str(changed.notices)


def test_names_are_beside_node_numbers():
    outcome = solve(named_nodes())
    assert outcome.column("Resp_Tarifas", "Nudo", "Nombre") == {1: "Central", 3: "Ciudad", 4: "=Aldea"}
    assert outcome.column("Resp_Nudos", "Nudo", "Nombre")[2] is None
    assert outcome.column("Resp_Despacho", "Grupo", "Nombre")["A"] == "Central"
    for table in ("Resp_Flujos", "Resp_Anualidades"):
        assert outcome.column(table, "Tramo", "Nombre_j")["s"] == "=Aldea"
    assert "en el nudo 4 (=Aldea)" in outcome.warnings


def test_a_month_s_amounts_are_not_called_yearly(tmp_path):
    sheets = named_nodes() | {"Escenarios": [["Fecha", "Horas"], [datetime(2025, 2, 1), 672]]}
    book = peajes.run(write_book(tmp_path / "x.xlsx", sheets), parameters={"Comparar": "sello_correos"}).path
    statement = peajes.explain(book, tmp_path / "aux.xlsx", "aux").path
    told = [text for path in (book, statement) for text in texts(path)]
    assert "Cargo del mes por agente" in told and "Su cargo en el mes" in told
    # The statement shows how each line's yearly cost leads to the month's part.
    yearly = [text for text in told if not re.search("[Cc]oste anual|[Pp]arte.del.año", text)]
    assert [text for text in yearly if re.search(r"\b(anual|año)\b", text, re.IGNORECASE)] == []
