"""peajes explain."""

import zipfile
from datetime import datetime

import openpyxl
import pytest
from pytest import approx

import peajes
from peajes.cli import main
from peajes.reports.statement.writing import file_names
from tests.explain.support import (
    PAGE,
    as_tables,
    assert_same,
    figures,
    fits_one_page,
    items,
    owned_triangle,
    random_case,
    rows_of,
    summed,
)
from tests.support.books import edit, solve, write_book
from tests.support.cases import triangle, with_column
from tests.support.libreoffice import convert
from tests.support.ooxml import validation_errors


@pytest.fixture
def book(tmp_path):
    return write_book(tmp_path / "libro.xlsx", owned_triangle())


def test_a_statement_worked_by_hand(book, tmp_path, capsys):
    path = tmp_path / "a.xlsx"
    assert main(["explain", str(book), "-o", str(path), "a"]) == 0
    assert "A paga 1\u00a0500.00" in capsys.readouterr().out
    assert figures(path, "Total del peaje") == approx([1500])
    assert figures(path, "Generación") == approx([1500, 788_400, 1500 / 788_400, 90, 1500 / 1_080_000])
    assert figures(path, "Anual")[3:] == approx([1260, 240])
    assert figures(path, "2-3") == approx([2, 3, 700, 1 / 7, 100])
    assert (figures(path, "T1"), figures(path, "T2")) == (approx([1400]), approx([100]))
    assert figures(path, "Con un sello de correos") == approx([1260])
    assert figures(path, "Con este método paga de más") == approx([240 / 1260, 240])
    assert validation_errors(path) == []
    assert fits_one_page(path, PAGE)


def test_it_says_what_was_socialised_and_why(tmp_path):
    sheets = owned_triangle(Tension_minima=100)
    sheets["Nudos"] = with_column([*sheets["Nudos"], [4, None]], "kV", [138, 69, 138, 138])
    sheets["Tramos"].append([3, 4, 0.1, None, 300, "T2"])
    path = peajes.explain(as_tables(sheets), tmp_path / "b.xlsx", "B").path
    assert figures(path, "Tramos de menos de 100 kV") == approx([1400])
    assert figures(path, "Tramos que nunca llevan flujo") == approx([300])
    assert figures(path, "Su parte") == approx([0.4, 680])


@pytest.mark.parametrize("seed", range(30))
def test_every_statement_adds_up_to_its_bill(seed, tmp_path, monkeypatch):
    sheets, options = random_case(seed)
    outcome = solve(sheets, **options)
    if seed % 4 == 1:  # as for a case too large to itemise at once
        monkeypatch.setattr("peajes.engine.bills.tolls._MOST_STATEMENT_PAIRS", 0)
        monkeypatch.setattr("peajes.engine.bills.tolls._MOST_PAYMENTS", 0)
        monkeypatch.setattr("peajes.engine.bills.bills._MOST_VALUES", 100)
    report = peajes.explain(as_tables(sheets), tmp_path, parameters=options)
    bills, stamps = outcome.bills(), outcome.bills("sello_correos")
    paid = summed(outcome["Resp_Pagos"], ("Agente", "Propietario"), "Importe")
    written = report.tables["Resp_Estados"].records()
    assert set(bills) <= {row["Agente"] for row in written}
    for row in written:
        agent, path = row["Agente"], row["Archivo"]
        bill = approx(bills.get(agent, 0), abs=0.01)
        assert figures(path, "Total del peaje") == [bill]
        assert (
            sum((it["Anualidad"] - it["Ingreso descontado"]) * it["Su cuota"] for it in items(path)) == bill
        )
        assert figures(path, "Total", "Instalaciones")[0] == bill
        yearly = next(row for row in rows_of(path) if row[0] in ("Anual", "Total") and len(row) > 4)
        assert yearly[-2] == approx(stamps.get(agent, 0), abs=0.01)
        months = summed(outcome["Resp_Peajes"], ("Metodo", "Agente", "Periodo"), "Cargo")
        headers, *_, totals = rows_of(path, "Pagos")[2:]
        for period in outcome.results.case.scenarios.period_names:
            charge = approx(months.get((outcome.results.tolls.chosen, agent, period), 0), abs=0.01)
            assert figures(path, period)[0] == charge
            assert len(totals) < len(headers) or totals[headers.index(period)] == charge
        owners = {(agent, row[0]): row[-1] for row in rows_of(path, "Pagos")[3:-1]}
        assert_same(owners, {key: value for key, value in paid.items() if key[0] == agent})


def test_the_months_follow_the_tariff_year(tmp_path):
    hours = [["Fecha", "Horas"], [datetime(2025, 12, 1), 744], [datetime(2026, 1, 1), 744]]
    path = peajes.explain(as_tables(owned_triangle() | {"Escenarios": hours}), tmp_path / "a.xlsx", "A").path
    rows = rows_of(path)
    assert rows[2][0].endswith("Periodo: diciembre de 2025 y enero de 2026.")
    assert [row[:2] for row in rows if row[0] in ("Dic", "Ene")] == [
        ["Dic", approx(125)],
        ["Ene", approx(125)],
    ]
    assert rows_of(path, "Pagos")[2] == ["Propietario", "Dic", "Ene", "Total"]


def test_libreoffice_recalculates_the_formulas_to_the_bill(tmp_path):
    sheets, options = random_case(0)
    options |= {"Coste_asignado": "usado", "Peso_generacion": 0.3, "Remuneracion_anual": 9e12}
    agent, bill = max(solve(sheets, **options).bills().items(), key=lambda item: item[1])
    path = peajes.explain(as_tables(sheets), tmp_path / "estado.xlsx", agent, parameters=options).path
    assert {"Por uso", "Socializado"} <= {item["Concepto"] for item in items(path)}
    first = items(path)[0]
    # openpyxl keeps the formulas and drops their values, so LibreOffice must calculate them all.
    edit(path, "Detalle", "Z1", "sin valores")
    assert openpyxl.load_workbook(path, data_only=True)["Detalle"]["J4"].value is None
    assert figures(convert(path, "xlsx", tmp_path / "igual"), "Total del peaje") == approx([bill], abs=0.01)
    edit(path, "Detalle", "F4", first["Anualidad"] + 1000)
    changed = figures(convert(path, "xlsx", tmp_path / "otro"), "Total del peaje")
    assert changed == approx([bill + 1000 * first["Su cuota"]], abs=0.01)


def test_it_shows_nothing_of_other_agents(tmp_path):
    sheets = owned_triangle()
    sheets["Grupos"][2] = ["Rival", 2, 31.4159, 271.828]
    sheets["Tramos"] = with_column(sheets["Tramos"], "Pagador", ["Rival", None, None])
    with zipfile.ZipFile(peajes.explain(as_tables(sheets), tmp_path / "a.xlsx", "A").path) as package:
        content = b"".join(map(package.read, package.namelist()))
    assert b"T2" in content
    assert not any(secret in content for secret in (b"Rival", b"31.4159", b"271.828"))


def test_names_stay_text_and_make_files_that_windows_accepts(tmp_path):
    agents = ["=1+1", "a/b", "A:B", "CON", "nul.txt", "..", "~$x", "É", "e", "x" * 300]
    assert [name[:9] for name in file_names(agents)] == [
        *("=1+1.xlsx", "a_b.xlsx", "A_B (2).x", "_CON.xlsx", "_nul.txt.", "_.xlsx", "_$x.xlsx", "É.xlsx"),
        *("e (2).xls", "x" * 9),
    ]
    sheets = owned_triangle()
    sheets["Grupos"][1][0], sheets["Tramos"][1][5] = "=1+1", "=SUM(A1)"
    path = peajes.explain(as_tables(sheets), tmp_path / "a.xlsx", "=1+1").path
    typed = [
        cell
        for row in openpyxl.load_workbook(path)[PAGE]
        for cell in row
        if cell.value in ("=1+1", "=SUM(A1)")
    ]
    assert [cell.data_type for cell in typed] == ["s", "s"]


def test_only_an_untouched_statement_is_replaced(book, tmp_path):
    before, path = book.read_bytes(), tmp_path / "a.xlsx"
    with pytest.raises(peajes.InputError, match="no se sobrescribe"):
        peajes.explain(book, book, "A")
    assert book.read_bytes() == before
    peajes.explain(book, path, "A")
    assert figures(peajes.explain(book, path, "B").path, "Total del peaje") == approx([600])
    edit(path, PAGE, "H1", "Revisado")
    with pytest.raises(peajes.InputError, match="no se sobrescribe"):
        peajes.explain(book, path, "A")


def test_a_folder_loses_only_the_statements_of_agents_who_are_gone(book, tmp_path):
    peajes.explain(book, tmp_path)
    edit(book, "Grupos", "A3", "Nueva")
    report = peajes.explain(book, tmp_path)
    assert sorted(path.stem for path in tmp_path.iterdir()) == ["3", "A", "Nueva", "libro"]
    assert "se han borrado los estados de una ejecución anterior: B.xlsx" in str(report.notices)


def test_it_follows_the_stored_run_and_warns_when_the_data_have_changed(book, tmp_path):
    peajes.run(book, parameters={"Metodo": "sello_correos"})
    report = peajes.explain(book, tmp_path / "a.xlsx", "A")
    assert figures(report.path, "Total del peaje") == approx([1260])
    assert "con Metodo = sello_correos" in str(report.notices)
    edit(book, "Tramos", "E2", 800)
    report = peajes.explain(book, tmp_path / "a.xlsx", "A")
    assert figures(report.path, "Total del peaje") == approx([1600])
    assert "son de otros datos" in str(report.notices)


@pytest.mark.parametrize(
    ("sheets", "output", "agent", "message"),
    [
        (owned_triangle(), "x.xlsx", "Z", "Los agentes son A, B y 3"),
        (owned_triangle(), "x.xlsx", None, "Indique una carpeta"),
        (owned_triangle(), "x.pdf", "A", "terminar en .xlsx"),
        (triangle(), "x.xlsx", "A", "no hay costes"),
        (triangle(), "carpeta", None, "no hay costes"),
    ],
)
def test_refusals_write_nothing(sheets, output, agent, message, tmp_path):
    with pytest.raises(peajes.InputError, match=message):
        peajes.explain(as_tables(sheets), tmp_path / output, agent)
    assert not list(tmp_path.iterdir())
