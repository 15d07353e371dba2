"""The shape of the result sheets, Detalle, the row limit and export."""

import csv

import openpyxl
import pytest
from pytest import approx

import peajes
from peajes.workbook.layout import overflow
from tests.support.books import read_records, read_sheet, solve, write_book
from tests.support.cases import triangle
from tests.support.ooxml import validation_errors

PARTICIPATIONS = [
    "i",
    "j",
    "NUDO",
    "PARTICIPACIÓN MEDIA [MW]",
    "PARTICIPACIÓN MEDIA [%]",
    "Tramo",
    "Escenario",
]
PROMISED = {
    "Resp_Generadores": PARTICIPATIONS,
    "Resp_Cargas": PARTICIPATIONS,
    "Resp_Flujos": ["Tramo", "i", "j", "Flujo", "Uso", "Ingreso_tarifario", "Escenario"],
    "Resp_Despacho": ["Grupo", "Nudo", "Generacion", "Escenario"],
    "Resp_Nudos": ["Nudo", "Demanda", "Generacion", "ENS", "Gross", "Precio", "Escenario"],
    "Resp_Escenarios": ["Escenario", "Horas", "Coste", "ENS", "Ingreso_tarifario"],
    "Resp_Peajes": ["Agente", "Lado", "Periodo", "Metodo", "Cargo", "Cuota", "MWh", "Cargo_MWh"],
    "Resp_Avisos": ["Nivel", "Hoja", "Celda", "Mensaje"],
}


@pytest.fixture
def book(tmp_path):
    """Three equal scenarios: 12 rows of generators' participations, 4 as a mean."""
    scenarios = [["Escenario", "Horas"], *([name, 2920] for name in "abc")]
    return write_book(tmp_path / "libro.xlsx", triangle(30e6) | {"Escenarios": scenarios})


def scenarios_in(path, sheet):
    return {row["Escenario"] for row in read_records(path, sheet)}


def test_tables_have_their_headers_formats_panes_and_filters(book):
    peajes.run(book, parameters={"CENS": 100})
    loaded = openpyxl.load_workbook(book)
    for name, headers in PROMISED.items():
        assert [cell.value for cell in loaded[name][2]][: len(headers)] == headers
        assert loaded[name]["A1"].value
        assert loaded[name].freeze_panes == "A3"
        assert loaded[name].auto_filter.ref.startswith("A2:")
    share = loaded["Resp_Generadores"]["E5"]
    assert (share.value, share.number_format) == (approx(1 / 7, rel=1e-14), "0.00%")


def test_a_notice_links_to_its_cell(tmp_path):
    sheets = triangle(9e7)
    sheets["Tramos"][2][4] = None
    path = write_book(tmp_path / "libro.xlsx", sheets)
    peajes.run(path)
    assert openpyxl.load_workbook(path)["Resp_Avisos"]["C3"].hyperlink.location == "'Tramos'!E3"
    assert validation_errors(path) == []


def test_no_detail_empties_the_old_tables_and_keeps_their_sheets(book):
    peajes.run(book)
    peajes.run(book, parameters={"Detalle": "ninguno"})
    for name in ("Resp_Generadores", "Resp_Flujos", "Resp_Peajes_Tramos"):
        ((title,),) = read_sheet(book, name)
        assert title.startswith("Sin resultados")
    assert read_records(book, "Resp_Peajes")


@pytest.mark.parametrize(("detail", "level"), [("auto", "nota"), ("escenario", "aviso")])
def test_detail_that_does_not_fit_becomes_annual_says_so_and_is_exported_whole(
    book, tmp_path, monkeypatch, detail, level
):
    monkeypatch.setattr(overflow, "DATA_ROWS", 11)
    report = peajes.run(book, parameters={"Detalle": detail}, export=tmp_path / "csv")
    assert [notice.level for notice in report.notices if "media anual" in notice.message] == [level]
    assert scenarios_in(book, "Resp_Generadores") == scenarios_in(book, "Resp_Flujos") == {"Anual"}
    for name, count in (("Resp_Generadores", 12), ("Resp_Nudos", 9)):
        with (tmp_path / "csv" / f"{name}.csv").open(encoding="utf-8-sig", newline="") as file:
            assert [row["Escenario"] for row in csv.DictReader(file)] == sorted("abc" * (count // 3))


def test_a_table_longer_than_a_sheet_continues_on_another(book, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(overflow, "DATA_ROWS", 3)
        report = peajes.run(book)
        assert peajes.verify(book) == ()
    assert any("sigue en Resp_Generadores (cont. 2)" in notice.message for notice in report.notices)
    rows = read_records(book, "Resp_Generadores") + read_records(book, "Resp_Generadores (cont. 2)")
    assert [row["PARTICIPACIÓN MEDIA [MW]"] for row in rows] == approx([10, 80, 10, 60])
    peajes.run(book)
    assert len(read_sheet(book, "Resp_Generadores (cont. 2)")) == 1


def test_the_summary_reconciles():
    sheets = triangle(30e6)
    sheets["Nudos"].append([4, None])
    sheets["Tramos"].append([3, 4, 0.1, None, 10e6])
    summary = {
        str(row[0]).strip(): row[1:]
        for row in solve(sheets, Peso_generacion=0.25).page("Resp_Resumen")
        if row
    }
    expected = {
        "Anualidades": 100e6,
        "Ingreso tarifario": 42_048_000,
        "Cargos a los agentes": 57_952_000,
        "a la generación": 14_488_000,
        "del total, socializado": 5_795_200,
        "Diferencia": 0,
    }
    assert {label: summary[label][0] for label in expected} == approx(expected)
    assert summary["1-3"] == approx([80, 80, 1, 1, 8760])
    assert summary["Calculado con"] == [f"peajes {peajes.__version__}"]


def test_the_comparison_names_winners_and_losers():
    # By stamp A pays 90/150 of 23,976,000; traced, it pays 5/7.
    rows = [
        row
        for row in solve(triangle(30e6), Peso_generacion=0.5).page("Resp_Comparacion")
        if row[1:2] == ["A"]
    ]
    stamp, traced, energy = 14_385_600, 23_976_000 * 5 / 7, 90 * 8760
    assert rows[0][2:] == approx(
        [stamp, traced, traced - stamp, 4 / 21, "pierde", 0.3, 5 / 14, stamp / energy, traced / energy]
    )
    assert [row[2] for row in rows[1:]] == approx([0.3, 5 / 14, 5 / 14 - 0.3])


def test_the_comparison_of_many_methods_is_against_the_first_compared():
    page = solve(triangle(30e6), Peso_generacion=0.5, Comparar="factores_generalizados, sello_correos").page(
        "Resp_Comparacion"
    )
    assert ["Lado", "Agente", "Factores generalizados", "Participaciones medias", "Sello de correos"] in page
    money, change = [row[2:] for row in page if row[1:2] == ["A"]][:2]
    assert money[1:] == approx([23_976_000 * 5 / 7, 14_385_600])
    assert change == approx([charge - money[0] for charge in money])
    assert ["Agentes que ganan", 0, 1, 1] in page


def test_the_island_example_shows_seven_agents_by_twelve_months(tmp_path):
    path = tmp_path / "isla.xlsx"
    peajes.new_workbook(path, "isla")
    report = peajes.run(path, parameters={"Detalle": "anual"})
    assert [len(report.tables[name]) for name in ("Resp_Nudos", "Resp_Flujos", "Resp_Escenarios")] == [
        494,
        535,
        27,
    ]
    assert not [notice for notice in report.notices if notice.level == "aviso"]
    rows = read_sheet(path, "Resp_Comparacion")
    stamp, traced, change = (
        [row[2:14] for row in rows[top + 1 : top + 8]]
        for top, row in enumerate(rows)
        if row[2:4] == ["Ene", "Feb"]
    )
    for month in range(12):
        assert (sum(row[month] for row in stamp), sum(row[month] for row in traced)) == approx((1, 1))
        assert [row[month] for row in change] == approx(
            [new[month] - old[month] for new, old in zip(traced, stamp, strict=True)]
        )
