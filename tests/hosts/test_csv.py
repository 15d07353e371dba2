"""A folder of CSV files."""

import csv
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from peajes.model.notices import Notices
from peajes.workbook.cells.limits import Unreadable
from peajes.workbook.storage.formats.csv_folder import csv_cells
from tests.hosts.support import read, refusal, write_csv_folder
from tests.reading.support import assert_is_triangle, demands, places
from tests.support.cases import triangle, with_column


def with_nodes(folder, text):
    write_csv_folder(folder, triangle())
    (folder / "Nudos.csv").write_bytes(text.encode() if isinstance(text, str) else text)
    return folder


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252", "cp850", "mac_roman"]
)
@pytest.mark.parametrize(
    ("separator", "decimal", "end"),
    [(",", ".", "\n"), (";", ",", "\r\n"), ("\t", ",", "\r"), (",", ",", "\n"), ("|", ".", "\n")],
)
def test_encodings_and_separators(tmp_path, encoding, separator, decimal, end):
    sheets = triangle()
    sheets["Nudos"] = with_column(sheets["Nudos"], "Agente", [None, None, "Compañía Eléctrica, S.A."])
    case, warnings = read(write_csv_folder(tmp_path, sheets, separator, decimal, encoding, end))
    assert_is_triangle(case)
    assert (case.loads.agents, warnings) == (("Compañía Eléctrica, S.A.",), [])


@pytest.mark.parametrize(
    "text",
    [
        "sep=;\nNudo;Demanda\n1\n2\n3;150",
        "Demanda, en MW, de 2007\n\nNudo;Demanda;\n1;;\n2;-;\n  \n3;150,00;\n;;\n",
        "Datos; año 2007\nNudo,Demanda\n1,\n2,\n3,150\n",
        '"Nudo", "Demanda"\n"1", ""\n"2", ""\n"3", "1.5E+02"\n',
        "Nudo,Demanda\n1,,\n2,,\n3,150,\n",
        "Nudo,Demanda,Notas\n1,,a;b\n2,,c;d\n3,150,e;f\n",
    ],
)
def test_untidy_files(tmp_path, text):
    assert_is_triangle(read(with_nodes(tmp_path, text))[0])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Nudo;Demanda;kV\n1\n2\n3;1.230;13,8", 1230),
        ("Nudo;Demanda;kV\n1\n2\n3;1.230;13.8", 1.23),
        ('Nudo,Demanda,kV\n1\n2\n3,"1,234",13.8', 1234),
        ('Nudo,Demanda,kV\n1\n2\n3,"1,234","13,8"', 1.234),
    ],
)
def test_any_column_of_a_file_settles_its_notation(tmp_path, text, expected):
    assert demands(read(with_nodes(tmp_path, text))[0]) == {"3": [expected]}


def test_between_commas_a_point_is_decimal_and_that_is_said(tmp_path):
    case, warnings = read(with_nodes(tmp_path, "Nudo,Demanda\n1\n2\n3,1.234"))
    assert (demands(case), places(warnings)) == ({"3": [1.234]}, ["Nudos"])


def test_names_keep_their_zeros(tmp_path):
    names = ("007", "1.10", "1.1")
    assert read(write_csv_folder(tmp_path, triangle(nodes=names)))[0].nodes.ids == names


@pytest.mark.parametrize(
    ("text", "start"),
    [
        ("Nudo;Demanda\n1\n2\n3;1.234", "Nudos!B4: «1.234» es ambiguo"),
        ('Nudo,Demanda\n1\n2\n3,"1,234"', "Nudos!B4: «1,234» es ambiguo"),
        ("Nudo,Demanda\n1,0\n2,0\n3,150,5", "Nudos!C4: la fila tiene más campos"),
        ("Nudo,Demanda,Agente\n1,0,\n2,0,\n3,150,5,", "Nudos!D4: la fila tiene más campos"),
        ("Nudo,Demanda\n1\n2\n3,#N/D", "Nudos!B4: la celda contiene el error #N/D"),
        ('Nudo,Demanda\n1\n"2\n3,150', "Nudos.csv: en la línea 3 hay unas comillas"),
        ("Nudo,Nombre\n1,Peña\n".encode() + b"2,Le\xf3n", "Nudos.csv: la línea 3 no está en la misma"),
        ("Nudo,Nombre\n1,Москва".encode("cp1251"), "Nudos.csv: no se reconoce la codificación de la línea 2"),
        (b"PK\x03\x04\x14\0", "Nudos.csv: la línea 1 contiene caracteres de control"),
    ],
)
def test_ambiguous_or_broken_files(tmp_path, text, start):
    assert refusal(with_nodes(tmp_path, text)).startswith(start)


def test_other_files_in_the_folder_are_left_alone(tmp_path):
    write_csv_folder(tmp_path, triangle())
    (tmp_path / "Nudos.csv").rename(tmp_path / "barras.CSV")
    for name in ("LEEME.txt", "._Tramos.csv", "Nudos.pdf"):
        (tmp_path / name).write_bytes(b"\0\1\2")
    assert_is_triangle(read(tmp_path)[0])


def test_an_empty_file_is_not_silently_an_absent_sheet(tmp_path):
    assert places(read(write_csv_folder(tmp_path, triangle() | {"Demandas": []}))[1]) == ["Demandas"]


def test_an_empty_folder_and_a_lone_file(tmp_path):
    assert "no tiene archivos CSV" in refusal(tmp_path)
    assert "Indique la carpeta" in refusal(write_csv_folder(tmp_path, triangle()) / "Nudos.csv")


FIELDS = st.one_of(st.integers(-(10**9), 10**9), st.text('ab ñ,;|\t"\n', min_size=1).map("x{}".format))


@given(st.lists(st.tuples(FIELDS, FIELDS, FIELDS), min_size=1), st.sampled_from(",;\t|"))
def test_what_the_csv_module_writes_reads_back(rows, separator):
    rows, text = [["i", "j", "X"], *map(list, rows)], io.StringIO()
    csv.writer(text, delimiter=separator, quoting=csv.QUOTE_NONNUMERIC).writerows(rows)
    assert csv_cells(text.getvalue().encode(), "Tramos", Notices()) == rows


@given(st.one_of(st.binary(), st.text('01.,;"\n\r sep=-ñ').map(str.encode)))
def test_any_bytes_give_rows_or_a_message(content):
    try:
        assert all(isinstance(row, list) for row in csv_cells(content, "Nudos", Notices()))
    except Unreadable as problem:
        assert str(problem).endswith(".")
