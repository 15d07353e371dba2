"""The four commands on real files: what they write, what they spare, and with how many jobs."""

import pytest
from pytest import approx

import peajes
from peajes.cli import main
from tests.review.support import chain, two_consumers
from tests.support.books import edit, read_records, read_sheet, write_book
from tests.support.ooxml import parts, validation_errors
from tests.support.operations import operated

LINES = {
    "Resp_Cotizacion": ("quote", "{}", "--mw", "40", "--side", "demanda"),
    "Resp_Barrido": ("sweep", "{}", "Peso_generacion", "0", "50%", "100%"),
    "Resp_Senda": ("study", "senda", "{}"),
}


def run(line, book, output):
    return main([*(word.format(book) for word in line), "-o", str(output)])


@pytest.fixture
def book(tmp_path):
    return write_book(
        tmp_path / "libro.xlsx", two_consumers() | {"Parametros": [["Parametro", "Valor"], ["Año", 2027]]}
    )


@pytest.mark.parametrize("sheet", LINES)
def test_the_output_has_a_chart_and_replaces_only_its_untouched_self(sheet, book, tmp_path, capsys):
    output, before = tmp_path / "salida.xlsx", book.read_bytes()
    assert run(LINES[sheet], book, output) == run(LINES[sheet], book, output) == 0
    assert book.read_bytes() == before and read_records(output, sheet)
    assert any(name.startswith("xl/charts/chart") for name in parts(output))
    assert validation_errors(output) == []
    edit(output, sheet, "N1", "mío")
    if sheet == "Resp_Senda":  # repeating the study in the copy does not make it ours again
        peajes.study("senda", output)
    changed = output.read_bytes()
    assert run(LINES[sheet], book, output) == 2 and output.read_bytes() == changed
    assert "no se sobrescribe" in capsys.readouterr().err


@pytest.mark.parametrize("sheet", ["Resp_Cotizacion", "Resp_Barrido"])
def test_the_workbook_itself_is_never_the_output(sheet, book):
    before = book.read_bytes()
    assert run(LINES[sheet], book, book) == 2 and book.read_bytes() == before


def test_a_quote_says_its_ranking_and_a_changed_map_is_spared(tmp_path, capsys):
    book, page = write_book(tmp_path / "libro.xlsx", chain()), tmp_path / "mapa.html"
    line = ("quote", "{}", "--mw", "40", "--node", "1", "--node", "2", "--map", str(page))
    assert run(line, book, tmp_path / "c.xlsx") == run(line, book, tmp_path / "c.xlsx") == 0
    said = [" ".join(each.split()) for each in capsys.readouterr().out.splitlines()]
    assert said[1:3] == ["2 400 000.00", "1 800 000.00"]
    assert any(
        "El nudo más barato es el 2, con 400" in str(row[0])
        for row in read_sheet(tmp_path / "c.xlsx", "Resp_Cotizacion_Resumen")
    )
    page.write_bytes(changed := page.read_bytes().replace(b"</body>", b"<p>m</p></body>"))
    assert run(line, book, tmp_path / "c.xlsx") == 2 and page.read_bytes() == changed


def test_a_sweep_takes_negative_values_and_the_stored_run_s_parameters(tmp_path):
    sheets = chain()
    sheets["Tramos"][0][2] = "VNR"
    book = write_book(tmp_path / "libro.xlsx", sheets)
    peajes.run(book, parameters={"OyM": 0.1, "Tasa": 0, "Vida_util": 10})
    assert run(("sweep", "{}", "IPC", "-10%", "-0,05", "0"), book, tmp_path / "b.xlsx") == 0
    rows = read_records(tmp_path / "b.xlsx", "Resp_Barrido")
    assert [row["Cargo"] for row in rows if row["Lado"] == "generacion"] == approx(
        [380_000, 390_000, 400_000]
    )


def test_the_example_is_verified_and_an_edited_year_is_caught(tmp_path):
    peajes.new_workbook(book := tmp_path / "senda.xlsx", "senda")
    copy = tmp_path / "copia.xlsx"
    assert run(LINES["Resp_Senda"], book, copy) == 0
    assert peajes.verify(copy) == ()
    assert [row["Diferido"] for row in read_records(copy, "Resp_Senda_Conciliacion")][:3] == approx(
        [0, 4e5, 628_000]
    )
    edit(copy, "Años", "C4", 1.5)
    assert "la huella no coincide" in str(peajes.verify(copy)[0])


def nearly(cell):
    return approx(cell, rel=1e-9, abs=0.01) if isinstance(cell, float) else cell


@pytest.mark.slow
@pytest.mark.parametrize("operation", ["prices", "given"])
def test_two_jobs_give_the_same_and_each_command_shows_its_progress(operation, tmp_path):
    sheets, _ = operated(operation, 2)
    sheets["Años"] = [["Año", "Factor_demanda"], [2027, 1], [2028, 1.1]]
    commands = {
        "Cotización": lambda **options: peajes.quote(sheets, mw=10, **options),
        "Barrido": lambda **options: peajes.sweep(sheets, "CENS", [400, 500, 600, 700], **options),
        "Senda": lambda **options: peajes.study("senda", sheets, **options),
        "Informe": lambda **options: peajes.report(sheets, tmp_path / "informe.docx", **options),
    }
    for label, command in commands.items():
        steps = []
        one = command(parameters={"Peso_generacion": 0.3})
        two = command(
            parameters={"Peso_generacion": 0.3}, jobs=2, progress=lambda *step, to=steps: to.append(step)
        )
        for name, table in one.tables.items():
            assert list(two.tables[name].rows()) == [tuple(map(nearly, row)) for row in table.rows()], name
        _, done, total = [step for step in steps if step[0] == label][-1]
        assert done == total
