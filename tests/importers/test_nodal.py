"""A synthetic case of Programa Nodal: the study's example, written in that program's columns."""

import random

import pytest
from pytest import approx

import peajes
from peajes.cli import main
from peajes.model.notices import InputError
from tests.importers.support import converted, edited, result_column


def bus(number, name, submarket, peak="", off_peak="", state="L", kind=""):
    return f"{number:>5} {state}{kind:1}  {name:<12}{'':36}{peak:>5}0 .31{off_peak:>5} 16{submarket:>2}"


def line(start, end, number=1, resistance="", reactance="10.", shift="", state=""):
    return (
        f"{start:>5}{end:>10}{number:>2}{state:1}  {resistance:>6}{reactance:>6}{'':21}{shift:>5}{'':6}95 6"
    )


def circuit(start, end, capacity, *costs, number=1):
    return f"{start:>5}{end:>19}{number:>16}{capacity:>7} " + "".join(f"{cost:>10}" for cost in costs)


def plant(name, megawatts, *pairs, marks=""):
    return f"{name:<32}{megawatts:>9}{marks:<29}" + "".join(f"{each:>5}" for each in pairs)


RULER = " X-----X----------X----------X"
CASE = {
    ".DC": [
        *("TITU", "Caso sintético", "DBAR", "(Num)OETGb(   nome   )"),
        bus(1, "REPRESA", 4),
        bus(2, "MINERAÇÃO", 4, "100.", "100."),
        bus(3, "CAPITAL", 1, "300.", "500.", kind="2"),
        bus(4, "PORTO", 1) + " 28\t9",
        bus(5, "SERRA", 4, state="l"),
        *(
            "99999",
            "DLIN",
            line(1, 2),
            line(2, 3),
            line(4, 3),
            line(2, 5, ""),
            line(1, 3, state="D"),
            "99999",
        ),
        *("DARE", " 16        0.     ESTADO", "99999", "FIM"),
    ],
    ".GER": [
        "((( Nome da Usina",
        plant("UHE ÁGUA", "600.00", 1, marks="c"),
        plant("UTE DUPLA", "300.00", 3, "66.67", 4, "33.33"),
        plant("UTE =COGER", "100.00", 4, marks="   S"),
        "(" + plant("UTE REVOGADA", "50.00", 9),
    ],
    ".tra": [
        "( CICLO",
        circuit(2, 1, "400.", "40000.00", "5000.00", "3000.00"),
        circuit(2, 3, "200.", "28800.00", ".00", ".00"),
        circuit(4, 3, "200.", "19200.00", ".00", ".00"),
        circuit(2, 5, "100.", "12000.00", ".00", ".00"),
    ],
    ".TCG": [
        *(" 2022 ONS * CICLO 2022-2023 *", RULER, "   NUM.X  NOME", RULER, ""),
        *("      1  REPRESA - 500      4.000", "      3  CAPITAL - 230      4.000"),
        *("      4  PORTO - 230        7.500", "      1  REPRESA - 500      4.000", RULER),
    ],
}


def write_case(folder, changes=(), without=(), ending="\r\n"):
    """`changes` are (suffix, old text, new text)."""
    for suffix, lines in CASE.items():
        text = ending.join(lines)
        for old, new in [change[1:] for change in changes if change[0] == suffix]:
            text = edited(text, old, new)
        if suffix not in without:
            (folder / f"ciclo{suffix}").write_bytes(text.encode("latin-1"))
    return folder / "ciclo.DC"


def imported(folder, *changes, **options):
    return converted([write_case(folder, changes, **options)])


def refusal(folder, *changes, **options):
    with pytest.raises(InputError) as refused:
        imported(folder, *changes, **options)
    return str(refused.value)


def test_the_sheets(tmp_path):
    case = imported(tmp_path)
    assert case.warnings == ""
    assert case.content.sheets["Nudos"][1:] == [
        (1, "REPRESA", 4, None, None, 4),
        (2, "MINERAÇÃO", 4, 100, 100, None),
        (3, "CAPITAL", 1, 300, 500, 4),
        (4, "PORTO", 1, None, None, 7.5),
        (5, "SERRA", 4, None, None, None),
    ]
    assert [row[:5] for row in case.content.sheets["Grupos"][1:]] == [
        ("UHE ÁGUA", 1, 600, "si", "UHE ÁGUA"),
        ("UTE DUPLA (3)", 3, 200.01, "si", "UTE DUPLA"),
        ("UTE DUPLA (4)", 4, 99.99, "si", "UTE DUPLA"),
        ("UTE =COGER", 4, 100, "no", "UTE =COGER"),
    ]
    assert case.column("Tramos", "VNR") == {
        "1-2-1": 48000,
        "2-3-1": 28800,
        "4-3-1": 19200,
        "1-3-1": 0,
        "2-5-1": 12000,
    }
    assert [case.column("Tramos", name)["1-3-1"] for name in ("X", "FMAX", "En_servicio")] == [
        0.1,
        None,
        "no",
    ]
    assert case.content.parameters["Nudo_referencia"] == 3


def test_from_the_files_to_the_tariffs_that_were_worked_by_hand(tmp_path, capsys):
    write_case(tmp_path)
    book = tmp_path / "libro.xlsx"
    assert main(["import", str(tmp_path / "ciclo.*"), "-o", str(book)]) == 0
    assert (
        "escriba en Parametros Remuneracion_anual, TUST_regional, TUST_factor_demanda, TUST_descuento, "
        f"TUST_traspaso y TUST_banda, revise la hoja Importacion y ejecute «peajes study tust {book}»."
    ) in capsys.readouterr().out
    typed = {"Remuneracion_anual": 108e6, "TUST_descuento": 1.8e6, "TUST_traspaso": 1.2e6}
    report = peajes.study("tust", book, parameters=typed)
    assert "falta el valor de TUST_regional, TUST_factor_demanda y TUST_banda" in str(report.notices[0])
    peak = result_column(report, "Resp_TUST", "Nudo", "Punta")
    assert list(peak.values()) == approx([3.25, 4.348, 4.684, 2.396, 4.348], abs=1e-3)
    assert peajes.run(book).tables["Resp_Peajes"].records() and peajes.verify(book) == ()


def test_impedances_and_shifts_follow_anarede(tmp_path):
    case = imported(tmp_path, (".DC", line(1, 2), line(1, 2, 1, "0 .31", "1904", "-4.26")))
    assert [case.column("Tramos", name)["1-2-1"] for name in ("R", "X", "Desfase")] == [0.0031, 0.1904, 4.26]
    assert "fuera de sus columnas: 1-2-1 (línea 12)" in case.warnings


@pytest.mark.parametrize(
    ("old", "new", "cost"),
    [("  40000.00", "  40000 00", 4_008_000), ("  40000.00", "   40000.05", 40_000 + 55_000 + 3000)],
)
def test_a_misaligned_cost_is_read_as_the_official_program_reads_it(tmp_path, old, new, cost):
    case = imported(tmp_path, (".tra", old, new))
    assert case.column("Tramos", "VNR")["1-2-1"] == cost
    assert case.warnings.startswith(
        "aviso: ciclo.tra, línea 2: circuitos con alguna cifra fuera de sus columnas"
    )


@pytest.mark.parametrize("suffix", [".GER", ".tra"])
def test_a_missing_companion_is_named(tmp_path, suffix):
    assert refusal(tmp_path, without=[suffix]).startswith(f"ciclo{suffix}: falta este archivo")


def test_without_last_cycles_tariffs_there_is_no_envelope(tmp_path):
    case = imported(tmp_path, without=[".TCG"], ending="\n")
    assert case.warnings.startswith("aviso: ciclo.TCG: falta este archivo")
    assert "TUST_banda" not in case.content.to_type
    tables = {**case.content.sheets, "Parametros": case.content.parameters | {"Remuneracion_anual": 1e8}}
    rows = peajes.study("tust", tables).tables["Resp_TUST"].records()
    assert [row["Generacion_controlada"] for row in rows] == [row["Generacion"] for row in rows]


def test_the_files_names_may_be_in_any_case_and_a_companion_is_not_a_case(tmp_path):
    network = write_case(tmp_path).rename(tmp_path / "ciclo.dc")
    costs = (tmp_path / "ciclo.tra").rename(tmp_path / "CICLO.TRA")
    assert converted([network]).column("Tramos", "FMAX")["1-2-1"] == 400
    with pytest.raises(InputError, match=r"Indique su archivo \.DC"):
        converted([costs])


def test_all_that_the_network_lacks_is_named_at_once(tmp_path):
    lines = refusal(
        tmp_path,
        (".GER", "(UTE REVOGADA ", "UTE REVOGADA "),
        (".tra", circuit(2, 3, "200."), circuit(2, 3, "200.", number=2)),
        (".DC", line(1, 3, state="D"), line(1, 8)),
    ).splitlines()
    assert [text.split(". ")[0] for text in lines] == [
        "ciclo.DC, línea 16: el nudo 8 no está en DBAR",
        "ciclo.tra, línea 3: el circuito 2-3-2 no está en ciclo.DC",
        "ciclo.GER, línea 5: el nudo 9 de la central «UTE REVOGADA» no está en ciclo.DC",
    ]


@pytest.mark.parametrize(
    ("change", "start"),
    [
        ((".DC", "\r\nFIM", ""), "ciclo.DC, línea 20: el archivo se corta"),
        (
            (".DC", "\r\n99999\r\nDLIN", f"\r\n{bus(5, 'OTRA', 4)}\r\n99999\r\nDLIN"),
            "ciclo.DC, línea 10: el nudo 5 ya",
        ),
        ((".GER", "600.00", "6OO.00"), "ciclo.GER, línea 2: MUST vale «6OO.00»"),
        ((".GER", plant("UHE ÁGUA", "600.00", 1, marks="c"), "UHE ÁGUA"), "ciclo.GER, línea 2: BUS01 falta"),
        ((".GER", "UHE ÁGUA ", "UHE ÁGUA\t"), "ciclo.GER, línea 2: hay tabuladores"),
        ((".tra", "400.", "  0."), "ciclo.tra, línea 2: el circuito 1-2-1 tiene capacidad 0"),
        ((".TCG", "7.500", ""), "ciclo.TCG, línea 8: se esperaba un nudo"),
        ((".TCG", "4  PORTO", "3  PORTO"), "ciclo.TCG, línea 8: el nudo 3 ya tiene otra tarifa"),
    ],
)
def test_a_bad_line_is_named(tmp_path, change, start):
    assert refusal(tmp_path, change).startswith(start)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ((".GER", "33.33", "23.33"), "UTE DUPLA (línea 3), con 90 %"),
        ((".GER", "   S", "   X"), "centrales con una marca que no es"),
        (
            (".GER", "UTE =COGER", "UHE ÁGUA  "),
            "con el nombre de otra, que cuentan como distintas: UHE ÁGUA (línea 4)",
        ),
        ((".tra", "( CICLO", circuit(3, 2, "200.", "1.", ".00", ".00")), "circuitos repetidos: 2-3-1"),
        ((".DC", line(1, 3, state="D"), line(2, 1)), "que toman el siguiente libre: 2-1-2"),
        ((".tra", "  12000.00       .00       .00", "  120"), "alguno de sus tres costes: 2-5-1 (línea 5"),
        ((".DC", bus(1, "REPRESA", 4), bus(1, "REPRESA", "")), "línea 5: nudos sin submercado: 1"),
        ((".GER", "600.00", "      "), "centrales sin potencia contratada: UHE ÁGUA (línea 2)"),
        ((".DC", "DARE", "DCSC"), "pueden cambiar las potencias: DCSC"),
        ((".TCG", "4  PORTO", "7  PORTO"), "que no están en ciclo.DC: 7 (línea 8)"),
        ((".TCG", f"4.000\r\n{RULER}", "4.0"), "el archivo puede estar cortado"),
    ],
)
def test_a_doubt_is_warned_of(tmp_path, change, words):
    assert words in imported(tmp_path, change).warnings


def test_a_bus_that_is_off_has_no_users_and_no_flow_but_its_neighbours_tariff(tmp_path):
    case = imported(
        tmp_path,
        (".DC", bus(4, "PORTO", 1), bus(4, "PORTO", 1, "12.", "13.", state="D")),
        (".DC", line(1, 3, state="D"), line(1, 4)),
        (".tra", "( CICLO", circuit(1, 4, "100.", "5.", ".00", ".00")),
    )
    assert case.column("Tramos", "En_servicio")["1-4-1"] == "no"
    assert case.column("Grupos", "En_servicio")["UTE DUPLA (4)"] == "no"
    for words in ("4 (12 MW en punta y 13 fuera)", "no dan señal: 1-4-1", "UTE DUPLA (línea 3) y UTE =COGER"):
        assert words in case.warnings
    tables = {**case.content.sheets, "Parametros": case.content.parameters | {"Remuneracion_anual": 1e8}}
    peak = result_column(peajes.study("tust", tables), "Resp_TUST", "Nudo", "Punta")
    assert peak[4] == approx(peak[3])


def test_a_case_with_no_contracts_off_peak_says_so(tmp_path):
    case = imported(tmp_path, (".DC", "0 .31 100.", "0 .31     "), (".DC", "0 .31 500.", "0 .31     "))
    assert "el estudio tomará la de punta" in case.warnings
    assert set(case.column("Nudos", "Demanda_fuera_punta").values()) == {None}


def test_a_plain_anarede_case_is_told_apart(tmp_path):
    buses = "\r\n".join(CASE[".DC"][4:9])
    assert "cámbiele la extensión a .pwf" in refusal(tmp_path, (".DC", buses, bus(1, "REPRESA", "")))


@pytest.mark.parametrize("seed", range(10))
def test_damaged_files_are_imported_or_refused_and_never_crash(tmp_path, seed):
    draw, outcomes = random.Random(seed), set()
    for _ in range(25):
        network = write_case(tmp_path)
        file = network.with_suffix(draw.choice(list(CASE)))
        text = file.read_bytes()
        at = draw.choice([place for place, byte in enumerate(text) if byte != 32])
        junk = draw.choice([b"", b" ", b"0", b"-", b"9e9", b".", b"D", b"\n", b"(", b"\t"])
        file.write_bytes(text[:at] + junk + text[at + draw.choice([0, 1, 1, 5, 10_000]) :])
        try:
            content = converted([network]).content
            typed = content.parameters | {"Remuneracion_anual": 1e8}
            report = peajes.study("tust", {**content.sheets, "Parametros": typed})
            outcomes.add(
                round(
                    sum(result_column(report, "Resp_TUST_Cargos", "Usuario", "Cargo_sin_envolvente").values())
                )
            )
        except InputError as refused:
            assert all(notice.sheet for notice in refused.notices if notice.level == "error")
    assert outcomes == {1e8}
