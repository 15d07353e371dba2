import pytest
from pytest import approx

import peajes
from peajes import import_case
from peajes.importers.parsing import text_file
from tests.importers.samples import GAMS, MATPOWER, PWF, RAWX, Raw
from tests.importers.support import edited, imported, refusal
from tests.support.books import command, read_records, read_sheet
from tests.support.cases import triangle


def test_import_then_run(tmp_path):
    source, book = tmp_path / "DATOS.INC", tmp_path / "libro.xlsx"
    source.write_text(GAMS)
    done = command("import", source, "-o", book)
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout.splitlines() == [
        f"Libro creado: {book}",
        "Siguiente paso: escriba en Tramos la Anualidad o el VNR de cada tramo, revise la hoja Importacion y "
        f"ejecute «peajes run {book}».",
    ]
    assert any(row[2].startswith("Tramos con X = 0") for row in read_sheet(book, "Importacion"))
    peajes.run(book)
    assert [row["Precio"] for row in read_records(book, "Resp_Nudos")] == approx([10, 30, 50])


def test_warnings_are_printed_and_notes_are_not(tmp_path):
    source = tmp_path / "caso.raw"
    source.write_text(str(Raw().bus(4, kind=4).load(2, 1, status=0)), encoding="utf-8")
    done = command("import", source, "-o", tmp_path / "libro.xlsx")
    assert done.stderr.splitlines() == [
        "aviso: caso.raw, línea 7: nudos aislados o desconectados, que se omiten con su demanda: 4."
    ]


def test_bad_input_exits_2_and_writes_nothing(tmp_path):
    source = tmp_path / "caso.m"
    source.write_text(edited(MATPOWER, "150", "x"))
    done = command("import", source, "-o", tmp_path / "libro.xlsx", "--dc", "powermodels")
    assert done.returncode == 2
    assert done.stderr.startswith("caso.m, línea 7: «x» no es un número")
    assert list(tmp_path.iterdir()) == [source]


def test_it_never_overwrites(tmp_path):
    source, book = tmp_path / "caso.m", tmp_path / "libro.xlsx"
    source.write_text(MATPOWER)
    book.write_text("mío")
    with pytest.raises(peajes.InputError, match="ya existe"):
        import_case(source, book)
    assert book.read_text() == "mío"


def test_the_workbook_holds_the_whole_report_and_names_stay_text(tmp_path):
    raw = Raw()
    for number in range(30):
        raw.load(2, 1, status=0, name=str(number))
    source, book = tmp_path / "caso.raw", tmp_path / "libro.xlsx"
    source.write_text(edited(str(raw), "BARRA 2", "=1+1"), encoding="utf-8")
    notices = import_case(source, book)
    told = " ".join(row[2] for row in read_sheet(book, "Importacion")[1:]).lower()
    assert told == " ".join(notice.message for notice in notices).lower()
    assert [row[0] for row in read_sheet(book, "Importacion_detalle")[1:]] == [f"C2-{n}" for n in range(30)]
    assert "=1+1" in read_sheet(book, "Nudos")[2]


def test_our_own_extra_columns_raise_no_warning(tmp_path):
    source, book = tmp_path / "caso.raw", tmp_path / "libro.xlsx"
    raw = Raw().branch(2, 3, 0.1, 1, circuit="2").add("OWNER", "1,'RED SA'")
    source.write_text(str(raw).replace(",1,0.0,1,1.0", ",1,12.5,1,1.0"), encoding="utf-8")
    import_case(source, book)
    assert {"FMAX_original", "LEN_original", "Anualidad", "VNR"} <= set(read_sheet(book, "Tramos")[0])
    assert [str(notice) for notice in peajes.check(book) if notice.level == "aviso"] == [
        "Costes_unitarios!C2: para calcular los peajes faltan los costes de líneas de 230 kV."
    ]


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        (MATPOWER, "MATPOWER"),
        (str(Raw(35)), "PSS/E"),
        (str(Raw(30)).replace(", 30, 0, 1, 60.00", ""), "PSS/E"),
        (RAWX, "PSS/E"),
        (PWF, "ANAREDE"),
        (GAMS, "GAMS"),
    ],
    ids=["matpower", "raw 35", "raw 30", "rawx", "pwf", "gams"],
)
def test_the_format_is_found_from_the_content(tmp_path, text, kind):
    assert f"«caso.txt» ({kind})" in imported(tmp_path / "caso.txt", text).content.description


@pytest.mark.parametrize(
    ("name", "data", "expected"),
    [
        ("a.m", None, "el archivo no existe"),
        ("a.txt", "hola", "no se reconoce el formato"),
        ("a.m", "", "falta mpc.bus"),
        ("a.raw", "", "no se indica la versión"),
        ("a.raw", b"\x89PNG\x00\x01", "no es un archivo de texto"),
        ("a.sav", b"\x00", "Expórtelo desde PSS/E como RAW"),
        ("a.xlsx", triangle(), "Un libro de peajes no se importa"),
    ],
)
def test_other_files_get_a_plain_message(tmp_path, name, data, expected):
    assert expected in refusal(tmp_path / name, data)


def test_a_file_past_the_limit_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(text_file, "LARGEST_BYTES", 1_000_000)
    assert "ocupa más de 1 MB" in refusal(tmp_path / "a.m", MATPOWER + " " * 2**20)
