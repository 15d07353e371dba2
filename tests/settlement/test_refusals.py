"""Bad readings and a bad register: each refusal says where and what to do, and nothing is issued."""

from datetime import date, datetime

import pyarrow as pa
import pytest
from pyarrow import parquet

import peajes
from peajes.meters import files, parquet_file
from tests.settlement.support import HOUR, REGISTER, Office, issued, steady, two_lines, warnings
from tests.support.books import command

WHEN = datetime(2025, 1, 2, 9)  # rows 101 to 103 of a file


def with_row(*row):
    """In place of MA's at that hour, which is row 102."""
    rows = steady()
    rows[100] = list(row)
    return rows


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        (
            with_row("MA", WHEN, "treinta"),
            "medidas1.csv!C102: «treinta» no es un número. Escriba solo la cifra. Es la fila 102.",
        ),
        (with_row("MA", WHEN, "#N/A"), "medidas1.csv!C102: la celda contiene el error #N/A"),
        (with_row("MA", WHEN, "inf"), "medidas1.csv!C102: «inf» es desproporcionado"),
        (with_row("MA", "ayer", 30), "medidas1.csv!B102: «ayer» no es una fecha"),
        (with_row("MA", "", 30), "medidas1.csv!B102: falta la fecha"),
        (with_row("", WHEN, 30), "medidas1.csv!A102: falta el medidor"),
        (with_row("MAA", WHEN, 30), "medidas1.csv!C102: el medidor «MAA» no está en la hoja Medidores"),
        (with_row("MA", WHEN, 30, 5), "medidas1.csv!D102: la fila tiene más campos"),
        (with_row("MA", WHEN + HOUR * 7 / 60, 30), "medidas1.csv!C102: la lectura de «MA» no encaja"),
        (
            [*steady(), ["MA", WHEN, 31]],
            "medidas1.csv!C2234: «MA» ya tiene otro valor para 2025-01-02 09:00, en la fila 102",
        ),
        *(
            (
                with_row("MA", WHEN, blank),
                "C99: faltan lecturas del medidor «MA» en 1 h (de 2025-01-02 09:00 a 2025-01-02 10:00)",
            )
            for blank in ("", "-", "NaN", "N/D")
        ),
        (
            [row for row in steady() if row[0] != "MB"],
            "Medidores!A4: faltan lecturas del medidor «MB» en 744 h",
        ),
        ([row for row in steady() if row[1].hour == 0], "distan más de una hora"),
        (steady("2025-02"), "medidas1.csv: no trae ninguna lectura de 2025-01"),
        ([], "medidas1.csv: no trae ninguna lectura de 2025-01"),
        ([["MA", "02/01/2025 09:00", 30]], "medidas1.csv!B2: «02/01/2025 09:00» es ambigua"),
        (with_row("MA", WHEN, 3000), "Medidores: en el escenario «2025-01-02 09:00»"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_readings(tmp_path, rows, said):
    assert said in Office(tmp_path, two_lines()).refusal(rows)


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (b"", "no se encuentra el encabezado"),
        (b"a,b\n1,2\n", "no se encuentra el encabezado"),
        (b"Medidor,Fecha,kVArh\nMA,2025-01-01,2\n", "no se encuentra la columna de las lecturas"),
        (b"Medidor,Fecha,Valor\nMA,2025-01-01,2\n", "no se sabe en qué unidad"),
        (b"Medidor,Fecha,kWh,kW\nMA,2025-01-01,2,2\n", "varias columnas de lecturas"),
        (b"Punto,Fecha,kWh\nMA,2025-01-01,2\n", "falta la columna Medidor"),
        (b"Medidor;Fecha;kWh\nMA;2025-01-01;1.234\n", "«1.234» es ambiguo"),
        (b"Medidor,Fecha,Hora,kWh\nMA,2025-01-01,0,2\n", "Hora va de 1 a 24"),
        (b"Medidor,Fecha,Hora,kWh\nMA,2025-01-01,25,2\n", "ese día no tiene 25 horas"),
        (b'Medidor,Fecha,kWh\nMA,2025-01-01,"2\nMB,2025-01-01,2\n', "comillas sin cerrar"),
        (b"Nudo,Fecha,Precio\nA,2025-01-01,2\n", "hay precios de 2025-01, pero no lecturas"),
        (b"\x00\x01\x02\x03" * 50, "medidas.csv: "),
        (b"Nudo,Fecha,Precio\nZ,2025-01-01,2\n", "medidas.csv!C2: el nudo «Z» no está en la hoja Nudos"),
        (b"PAR1 y nada", "está dañado"),
        (b"PK\x03\x04 y nada", "está dañado"),
    ],
)
def test_files_that_are_not_readings(tmp_path, content, said):
    (file := tmp_path / "medidas.csv").write_bytes(content)
    assert said in Office(tmp_path, two_lines()).refusal(file)


def test_an_hour_that_the_clock_skips(tmp_path):
    said = Office(tmp_path, two_lines(Zona_horaria="America/Santiago")).refusal(
        steady("2025-09"), month="2025-09"
    )
    assert "esa hora no existe" in said and "Son 3 filas: 434, 435, 436" in said


def test_an_hour_that_every_meter_repeats_is_no_change_of_clock_in_january(tmp_path):
    rows = steady()
    assert "ya tiene otro valor" in Office(tmp_path, two_lines()).refusal(
        [*rows[:9], *([*row[:2], 1] for row in rows[6:9]), *rows[9:]]
    )


def test_many_bad_rows_are_a_few_lines(tmp_path):
    office = Office(tmp_path, two_lines())
    rows = [[f"X{row}", WHEN, 1] for row in range(30_000)]
    [line] = office.refusal(rows).splitlines()
    assert "«X5» y 29994 más no están en la hoja Medidores" in line and line.endswith(
        "Son 30\u00a0000 filas: 2, 3, 4, 5…"
    )
    lines = office.refusal([["MA", f"día {row}", f"dato {row}"] for row in range(30_000)]).splitlines()
    assert len(lines) == 2 and all("30\u00a0000 filas" in line for line in lines)


def test_many_meters_with_gaps_are_a_few_lines(tmp_path):
    sheets = two_lines()
    sheets["Medidores"] += [[f"X{number}", "A", "demanda", "A"] for number in range(40)]
    rows = steady(MA=30, MB=10, **{f"X{number}": 1 for number in range(40)})
    lines = (
        Office(tmp_path, sheets)
        .refusal([row for row in rows if row[0] != f"X{(row[1] - WHEN) // HOUR}"])
        .splitlines()
    )
    assert len(lines) == 9 and "y 24 más en otras horas" in lines[-1]


def test_a_gap_too_long_to_estimate(tmp_path):
    rows = [row for row in steady() if row[0] != "MB" or row[1].day > 10]
    assert "no se pueden estimar las lecturas del medidor «MB» en 72 h" in Office(
        tmp_path, two_lines(Huecos="estimar")
    ).refusal(rows)


def test_a_file_past_the_limit_is_not_read(tmp_path):
    office = Office(tmp_path, two_lines())
    with (huge := tmp_path / "enorme.csv").open("wb") as file:
        file.truncate(files.MOST_BYTES + 1)  # it takes no room
    assert "enorme.csv: ocupa más de 50 GB, que es el límite. Divídalo por meses." in office.refusal(huge)
    huge.unlink()


def row(meter="MB", node="B", side="demanda", agent="B", user=None, factor=None, first=None, last=None):
    return [meter, node, side, agent, user, factor, first, last]


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        (
            [row(last=date(2025, 1, 15)), row(agent="C", first=date(2025, 1, 15))],
            "Medidores!G5: el medidor «MB» ya tiene en A4",
        ),
        ([row(), row(user="otro")], "Medidores!G5: el medidor «MB» ya tiene en A4"),
        (
            [row(last=date(2025, 1, 14)), row(agent="C", first=date(2025, 1, 16))],
            "Medidores!A4: hay lecturas sin agente del medidor «MB» en 24 h (de 2025-01-15 00:00 a "
            "2025-01-16 00:00)",
        ),
        ([row(first=date(2025, 3, 1))], "hay lecturas sin agente del medidor «MB» en 744 h"),
        (
            [row(first=date(2025, 1, 9), last=date(2025, 1, 1))],
            "Medidores!H4: la fila termina antes de empezar",
        ),
        ([row(node="Z")], "Medidores!B4: el nudo «Z» no está en la hoja Nudos"),
        ([row(side="ambos")], "Medidores!C4: «ambos» no es una opción de Lado"),
        ([row(agent=None)], "Medidores!D4: falta el valor de Agente"),
        ([row(user="MA", agent="A")], "Medidores!B4: el usuario «MA» está en otro nudo según B3"),
        ([row(user="MA", node="A")], "Medidores!D4: en esos días, el usuario «MA» es de «A»"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_register(tmp_path, rows, said):
    sheets = two_lines()
    assert said in Office(tmp_path, sheets | {"Medidores": [*sheets["Medidores"][:3], *rows]}).refusal(
        steady()
    )


@pytest.mark.parametrize("sheets", [{}, {"Medidores": [REGISTER]}])
def test_readings_with_no_register(tmp_path, sheets):
    plain = {name: rows for name, rows in two_lines().items() if name != "Medidores"} | sheets
    assert "Medidores: no hay medidores" in Office(tmp_path, plain).refusal(steady())
    typed = {"Medidas": [["Medidor", "Fecha", "MW"], *steady()]}
    assert "Medidores: no hay medidores" in Office(tmp_path, plain | typed).refusal()


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"month": "enero"}, "--month: «enero» no es un mes"),
        ({"month": "2025-13"}, "--month: «2025-13» no es un mes"),
        ({"parameters": {"Intervalo_calculo": 7}}, "--set Intervalo_calculo: debe dividir la hora"),
        ({"parameters": {"Zona_horaria": "Santiago"}}, "¿Quiso decir «America/Santiago»?"),
        ({"parameters": {"Zona_horaria": "../etc/passwd"}}, "no existe la zona horaria"),
        ({"parameters": {"Marca_de_hora": "fin"}}, "revise también Zona_horaria y Marca_de_hora"),
        ({"dry_run": True, "export": "csv"}, "una simulación no escribe nada"),
    ],
)
def test_bad_options(tmp_path, options, said):
    assert said in Office(tmp_path, two_lines()).refusal(steady(), **options)


def test_one_bad_month_stops_all_that_are_asked_for(tmp_path):
    said = Office(tmp_path, two_lines()).refusal(
        [*steady(), *steady("2025-02")[:-1]], month=["2025-01", "2025-02"]
    )
    assert "faltan lecturas del medidor «MB» en 1 h (de 2025-02-28 23:00" in said


def test_a_user_s_own_sheet_is_not_replaced(tmp_path):
    office = Office(tmp_path, two_lines() | {"Resp_Facturas": [["Mis facturas"], ["Proveedor", 12]]})
    assert "Resp_Facturas: esta hoja no la escribió peajes" in office.refusal(steady())


def test_a_user_s_own_medidores_and_medidas_disturb_nothing_else(tmp_path):
    own = {
        "Medidores": [["Marca", "Serie"], ["Ion", 7]],
        "Medidas": [["Medidor", "Fecha"], ["a mano", "ayer"]],
    }
    sheets = (
        two_lines()
        | own
        | {
            "Nudos": [["Nudo", "Demanda"], ["G", 0], ["A", 30], ["B", 10]],
            "Grupos": [["Grupo", "Nudo", "CVa", "GMAX"], ["Gen", "G", 1, 99]],
        }
    )
    office = Office(tmp_path, sheets)
    assert not warnings(peajes.run(office.book)) and peajes.verify(office.book) == ()
    peajes.write(sheets, tmp_path / "copia.xlsx")
    assert issued(office.settle())["A", "T"] == 75_000


def test_the_command(tmp_path):
    office = Office(tmp_path, two_lines())
    office.file(steady())
    trial = command("settle", office.book, tmp_path / "medidas*.csv", "--month", "2025-01", "--dry-run")
    assert trial.stdout.replace("\u00a0", " ").splitlines() == [
        "2025-01, versión 1: se emitirían 2 facturas, por 200 000.00 en total.",
        "  F-2025-01-v1-0001  A  150 000.00",
        "  F-2025-01-v1-0002  B   50 000.00",
        "Es una simulación: no se ha emitido ni escrito nada.",
    ]
    refused = command("settle", office.book, office.file(with_row("MA", WHEN, "x")), "--month", "2025-01")
    assert (refused.returncode, refused.stdout) == (2, "") and refused.stderr.startswith(
        "medidas2.csv!C102: "
    )
    assert not office.ledger.exists()


def test_a_parquet_file_of_too_many_readings(tmp_path, monkeypatch):
    monkeypatch.setattr(parquet_file, "MOST_READINGS", 2231)
    meter, when, value = zip(*steady(), strict=True)
    parquet.write_table(pa.table({"Medidor": meter, "Fecha": when, "MW": value}), tmp_path / "m.parquet")
    assert "tiene más de 2\u00a0231 lecturas" in Office(tmp_path, two_lines()).refusal(tmp_path / "m.parquet")


def test_progress_goes_from_the_file_to_the_issue(tmp_path):
    steps = []
    Office(tmp_path, two_lines()).settle(steady(), progress=lambda *step: steps.append(step))
    assert steps[:3] == [
        ("Lectura de medidas1.csv", 0, 100),
        ("Lectura de medidas1.csv", 100, 100),
        ("Liquidación de 2025-01", 0, 0),
    ]
    assert steps[-1][0] == "Emisión"


def test_forgotten_files(tmp_path):
    assert Office(tmp_path, two_lines()).refusal().startswith("Medidores: no hay lecturas de 2025-01")


def test_a_missing_price_is_named_with_its_hour(tmp_path):
    office = Office(tmp_path, two_lines())
    rows = [[meter[1], when, 50] for meter, when, _ in steady() if (meter, when) != ("MA", WHEN)]
    said = office.refusal(steady(), office.file(rows, header=("Nudo", "Fecha", "Precio")))
    assert "falta algún precio del nudo A en el escenario 2025-01-02 09:00" in said
