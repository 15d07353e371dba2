import re
from collections import Counter

import pytest
from pytest import approx

from tests.importers.samples import Raw, full_raw
from tests.importers.support import edited, imported, refusal, system_of

MESHED_FLOWS = {"1-2-1": 100 / 3, "2-3-1": 100 / 3, "1-3-1": 200 / 3}
NOMINAL = (1, 0, 0, 0)
each_version = pytest.mark.parametrize("version", range(29, 37))


@pytest.fixture
def path(tmp_path):
    return tmp_path / "caso.raw"


@each_version
def test_network_loads_and_balanced_dispatch(path, version):
    raw = Raw(version).generator(2, 50, status=0).load(2, 9, status=0).branch(1, -3, 0.1, 45, 0, "2")
    case = imported(path, str(raw.add("AREA", "1,1,0,10,'NORTE'").add("OWNER", "1,'RED SA'")))
    assert case.flows() == approx(MESHED_FLOWS | {"1-3-2": 0})
    assert case.column("Grupos", "GMIN") == case.column("Grupos", "GMAX") == approx({"G1-1": 100, "G2-1": 50})
    assert case.column("Grupos", "PT_original") == {"G1-1": 250, "G2-1": 250}
    assert case.column("Tramos", "Propietario")["1-3-2"] == "RED SA"
    assert (case.column("Tramos", "R")["1-2-1"], case.column("Tramos", "Tipo_tramo")["1-2-1"]) == (
        0.01,
        "linea",
    )
    assert case.column("Tramos", "FMAX")["1-3-2"] == 45
    assert case.column("Nudos", "Zona")[3] == "NORTE"
    assert "queda en el 98.04 % de su potencia" in case.report
    assert "fuera de servicio, que se omiten: C2-1" in case.report
    assert "aviso" not in case.report


@each_version
@pytest.mark.parametrize(
    "respell",
    [
        lambda text: re.sub(r" / .*", "", text),
        lambda text: re.sub(r"(?<=[0-9']),", " ", text),
        lambda text: text.replace("\n", "\r\n").encode("cp850"),
        lambda text: text.replace("3,'1 ',1,1,1,100,5.0,0.0,0.0,0.0,0.0,1,1,0", "3,,,,,100 / corta"),
        lambda text: text[: text.index("0 / END OF TRANSFORMER")] + "Q",
        lambda text: re.split("(?m)^0 / END OF GNE|^Q", text)[0],
        lambda text: re.sub(r"SYSTEM SWITCHING DEVICE DATA\n.*BEGIN ", "", text),
        lambda text: re.sub(r"GENERAL.*\n.*\n.*\n", "", text),
    ],
    ids=["bare zeros", "blanks", "dos", "defaults", "early Q", "no Q", "no switches", "no options"],
)
def test_every_spelling_gives_the_same_case(path, version, respell):
    assert imported(path, respell(str(Raw(version)))).flows() == approx(MESHED_FLOWS)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1252", "cp850"])
def test_names_keep_their_accents(path, encoding):
    text = edited(str(Raw()), "BARRA 2", "CAÑAS, 1/2").encode(encoding)
    assert imported(path, text).column("Nudos", "Nombre")[2] == "CAÑAS, 1/2"


@each_version
@pytest.mark.parametrize(
    ("codes", "impedances", "windings"),
    [
        ({}, (0.06, 0.08, 100), ((1.05, 0), (0.96, 0))),
        ({"cw": 2}, (0.06, 0.08, 50), ((241.5, 0), (110.4, 0))),
        ({"cw": 3}, (0.06, 0.08, 100), ((1, 241.5), (0.92, 120))),
        ({"cz": 2}, (0.03, 0.04, 50), ((1.05, 0), (0.96, 0))),
        ({"cz": 3}, (1.5e6, 0.05, 50), ((1.05, 0), (0.96, 0))),
    ],
)
def test_one_transformer_in_every_code(path, version, codes, impedances, windings):
    raw = Raw(version).transformer((1, 3), impedances, (*windings[0], 5, 300), (*windings[1], 0, 0), **codes)
    case = imported(path, str(raw))
    found = [case.column("Tramos", header)["1-3-T"] for header in ("X", "Desfase", "FMAX")]
    assert found == approx([0.08 * 1.05 * 0.96, 5, 300])


def test_a_leading_first_winding_holds_back_its_flow(path):
    """15° on the direct side of the triangle: 200/3 − 100 × 0.2618 / 0.3."""
    raw = Raw(meshed=False).branch(1, 2, 0.1).branch(2, 3, 0.1)
    case = imported(path, str(raw.transformer((1, 3), (0, 0.1), (1, 0, 15, 0), NOMINAL)))
    assert case.flows()["1-3-T"] == approx(-20.600, abs=1e-3)


@each_version
@pytest.mark.parametrize(
    ("status", "serving"),
    [(1, "si si si"), (0, "no no no"), (2, "si no si"), (3, "si si no"), (4, "no si si")],
)
@pytest.mark.slow
def test_three_windings_make_a_star(path, version, status, serving):
    pairs = (0, 0.1, 100, 0, 0.1, 50, 0, 0.1, 25, 1, 0)  # 0.1, 0.2 and 0.4 on the system's base
    raw = Raw(version).transformer((1, 2, 3), pairs, NOMINAL, NOMINAL, (1.1, 0, 0, 900), cz=2, status=status)
    case = imported(path, str(raw))
    legs = [f"1-2-3-T/{number}" for number in (1, 2, 3)]
    assert [case.column("Tramos", "X")[leg] for leg in legs] == approx([0.15, -0.05, 0.275])
    assert [case.column("Tramos", "En_servicio")[leg] for leg in legs] == serving.split()
    assert [case.column("Tramos", "FMAX")[leg] for leg in legs] == [None, None, 900]
    assert sum(case.flows()[leg] for leg in legs) == approx(0, abs=1e-6)


@each_version
@pytest.mark.parametrize(
    ("winding", "points", "expected"),
    [
        ((1.05, 0, 0, 0), ((0.9, 1.0), (1.1, 3.0)), 0.1 * 2.5 * 1.05),
        ((1.2, 0, 0, 0), ((0.9, 1.0), (1.1, 3.0)), 0.1 * 3 * 1.2),
        ((1, 0, 25, 0), tuple((angle, 1 + abs(angle) / 100) for angle in range(-40, 41, 10)), 0.1 * 1.25),
    ],
    ids=["by ratio", "past its end", "by angle"],
)
def test_a_correction_table_scales_the_impedance(path, version, winding, points, expected):
    raw = Raw(version).transformer((1, 3), (0, 0.1), winding, NOMINAL, table=2)
    case = imported(path, str(raw.table(1, (0.9, 7.0), (1.1, 7.0)).table(2, *points)))
    assert case.column("Tramos", "X")["1-3-T"] == approx(expected)


def test_a_complex_factor_turns_the_impedance(path):
    """(0.02 + 0.1j)(1 + 0.5j) = −0.03 + 0.11j."""
    raw = Raw(35).transformer((1, 3), (0.02, 0.1), NOMINAL, NOMINAL, table=1)
    branch = system_of(path, str(raw.table(1, (0.9, 1 + 0.5j), (1.1, 1 + 0.5j)))).branches[-1]
    assert (branch.resistance, branch.reactance) == approx((-0.03, 0.11))


@pytest.mark.parametrize(("code", "expected"), [(0, [0.1, 0.1, 0.1]), (1, [0.125, 0.175, 0.025])])
def test_three_windings_correct_a_leg_or_a_pair(path, code, expected):
    """Only the first winding has a table. It doubles its leg of 0.05 (ZCOD 0), or a pair of 0.15 (1)."""
    raw = Raw(35).transformer((1, 2, 3), (0, 0.15, 100, 0, 0.2, 100, 0, 0.15, 100), *[NOMINAL] * 3)
    text = str(raw.table(1, (0.9, 2.0), (1.1, 2.0))).replace(",33,0,", ",33,1,", 1)
    case = imported(path, edited(text, "'TRAFO',1,1,1.0", f"'TRAFO',1,1,1.0,,,,,,,'YNyd',{code}"))
    legs = [case.column("Tramos", "X")[f"1-2-3-T/{number}"] for number in (1, 2, 3)]
    assert legs == approx(expected)


def test_a_missing_or_disordered_table(path):
    raw = Raw().transformer((1, 3), (0, 0.1), NOMINAL, NOMINAL, table=1)
    assert (
        "tabla de corrección de impedancia no está en el archivo: 1-3-T" in imported(path, str(raw)).warnings
    )
    assert "línea 25: los puntos de esta tabla" in refusal(path, str(raw.table(1, (1.1, 1.0), (0.9, 2.0))))


def test_loads_are_taken_at_the_solved_voltage(path):
    raw = Raw(35).bus(4, voltage=0.9).branch(3, 4, 0.1).add("FIXED SHUNT", "4,'1',1,10.0,5.0", "3,'1',1,0,5")
    raw.add(
        "LOAD", "4,'1',1,1,1,1.0,0,10.0,0,100.0,0,1,1,0,7.0,0,1", "4,'2',1,1,1,2.0,0,0,0,0,0,1,1,0,7.0,0,0"
    )
    case = imported(path, str(raw))
    assert case.column("Cargas", "Demanda") == approx(
        {"C3-1": 100, "C4-1": 91, "GD4-1": -7, "C4-2": 2, "S4-1": 8.1}
    )
    assert "compruebe que el caso está resuelto" in case.report


def test_a_broken_rating_is_raised_and_reported(path):
    raw = Raw(meshed=False).branch(1, 2, 0.1, 40).branch(2, 3, 0.1).branch(1, 3, 0.1, 60)
    case = imported(path, str(raw))
    assert case.flows() == approx(MESHED_FLOWS)
    assert case.column("Tramos", "FMAX") == {"1-2-1": 40, "2-3-1": None, "1-3-1": 67}
    assert case.column("Tramos", "FMAX_original")["1-3-1"] == 60
    assert (
        "aviso: caso.raw, línea 15: tramos que el despacho fijo lleva a su límite o más allá: 1-3-1"
        in case.report
    )


def test_each_island_is_balanced_alone_and_pumps_are_kept(path):
    raw = Raw().bus(4).bus(5).branch(4, 5, 0.1).generator(4, 21).generator(4, 10.5, name="2")
    raw.generator(5, -10).load(5, 20).bus(6).load(6, 3)
    case = imported(path, str(raw))
    outcome = case.solved()
    assert outcome.column("Resp_Despacho", "Grupo", "Generacion") == approx(
        {"G1-1": 100, "G4-1": 20, "G4-2": 10, "G5-1": -10}
    )
    assert outcome["Resp_Escenarios"][0]["ENS"] == approx(3)
    assert "islas sin generación, cuya demanda quedará sin servir: la del nudo 6 (3 MW)" in case.report


def test_an_island_fed_only_by_a_dc_line_runs(path):
    raw = Raw().bus(4).load(4, 19).generator(2, 20)
    case = imported(path, str(raw.add("TWO-TERMINAL DC", "'A',1,5.0,20.0,500.0", "1,2", "4,2")))
    assert case.column("Cargas", "Demanda") == approx({"C3-1": 100, "C4-1": 19, "Pérdidas de CC A en 4": 1})
    assert case.flows()["CC A"] == approx(20)
    assert case.solved()["Resp_Escenarios"][0]["ENS"] == 0


@pytest.mark.parametrize(
    ("section", "lines", "withdrawn"),
    [
        ("TWO-TERMINAL DC", ("'A',1,5.0,-30.0,500.0", "1,2", "3,2"), {1: 30, 3: -30}),
        ("TWO-TERMINAL DC", ("'A',2,5.0,60.0,500.0", "1,2", "3,2"), {1: 30, 3: -30}),
        ("TWO-TERMINAL DC", ("'A',0,5.0,60.0,500.0", "1,2", "3,2"), {}),
        ("VSC DC LINE", ("'A',1,0.7", "1,1,1,150.0", "3,2,1,30.0"), {1: 30, 3: -30}),
        ("VSC DC LINE", ("'A',1,0.7", "1,2,1,-30.0", "3,1,1,150.0"), {1: 30, 3: -30}),
        ("FACTS DEVICE", ("'A',1,3,1,30.0",), {1: 30, 3: -30}),
        ("FACTS DEVICE", ("'A',1,0,1,30.0",), {}),
        (
            "MULTI-TERMINAL DC",
            ("'A',3,0,0,1,3", f"1{',0' * 11},40", f"2{',0' * 11},-10", f"3{',0' * 11},500"),
            {1: 40, 2: -10, 3: -30},
        ),
    ],
)
def test_controlled_links_are_fixed_transfers(path, section, lines, withdrawn):
    case = imported(path, str(Raw().add(section, *lines)))
    starts, ends, kinds = (case.column("Tramos", header) for header in ("i", "j", "Tipo_tramo"))
    found = Counter()
    for name, flow in case.flows().items():
        if kinds[name] == "dc":
            found.update({starts[name]: flow, ends[name]: -flow})
    assert {bus: power for bus, power in found.items() if abs(power) > 1e-9} == approx(withdrawn)
    assert list(case.column("Cargas", "Demanda")) == ["C3-1"]
    assert "dc" in kinds.values() or "que se omiten: FACTS A." in case.report


def test_switches_and_series_compensators_are_lines(path):
    rates = ",".join(["0.0"] * 12)
    raw = Raw(35).add("SYSTEM SWITCHING DEVICE", f"1,2,'@1',0.0001,{rates},0,1,1,2,'52-A'")
    case = imported(path, str(raw.add("FACTS DEVICE", f"'TCSC',1,2,3{',0' * 13},-0.02")))
    assert case.column("Tramos", "En_servicio")["1-2-@1"] == "no"
    assert case.column("Tramos", "X")["FACTS TCSC"] == -0.02


@pytest.mark.parametrize("version", range(33, 37))
def test_a_file_with_everything_runs_and_says_what_it_left_out(path, version):
    case = imported(path, full_raw(version))
    assert sum(row["Generacion"] for row in case.solved()["Resp_Despacho"]) == approx(100 + 5 + 2 + 3)
    for told in (
        "banco conmutado en 3",
        "GNE, que se omiten con su potencia: EQ",
        "aislado, que se omiten: C5-1",
    ):
        assert told in case.report


def test_repeated_identifiers_are_kept_apart(path):
    case = imported(path, str(Raw().branch(1, 3, 0.1)))
    assert case.flows() == approx({"1-2-1": 20, "2-3-1": 20, "1-3-1": 40, "1-3-1#2": 40})
    assert "identificador repetido, que se conservan: 1-3-1#2" in case.report


@pytest.mark.parametrize(
    ("version", "old", "new", "expected"),
    [
        (33, " 33,", " 26,", "línea 1: el archivo es de la versión 26"),
        (33, " 33,", " 37,", "línea 1: el archivo es de la versión 37"),
        (33, " 33,", " 30,", "línea 4: ZONE vale «1.0»"),
        (30, " 30,", " 33,", "línea 4: ZONE vale «0.0»"),
        (33, " 33,", " 34,", "línea 13: falta el nombre del tramo"),
        (34, " 34,", " 35,", "STAT vale «100.0»"),
        (35, " 35,", " 34,", "STAT vale «1.0»"),
        (33, ",100,5.0", ",1OO,5.0", "línea 8: PL vale «1OO»"),
        (33, "2,3,'1 ',0.01,0.1", "2,3,'1 ',0.01,", "línea 14: X falta"),
        (33, "2,3,'1 '", "2,9,'1 '", "línea 14: el nudo 9 no está"),
        (33, "'BARRA 2'", "'BARRA 2", "línea 5: hay unas comillas sin cerrar"),
        (
            33,
            "BEGIN TRANSFORMER DATA\n",
            "\n1,3,0,'T'\n0,0.1\n",
            "línea 17: a este registro le faltan líneas",
        ),
        (33, "BEGIN AREA", "BEGIN LOAD", "línea 17: la sección que empieza aquí no corresponde"),
    ],
)
def test_refusals_name_the_line(path, version, old, new, expected):
    assert expected in refusal(path, edited(str(Raw(version)), old, new))


def test_kilovolts_given_as_per_unit_are_refused(path):
    raw = Raw().transformer((1, 3), (0, 0.1), (230, 0, 0, 0), NOMINAL)
    assert "Revise WINDV y CW" in refusal(path, str(raw))


@pytest.mark.parametrize(("version", "last"), [(30, "FACTS"), (32, "SWITCHED"), (36, "SWITCHED")])
def test_a_file_cut_at_any_line_is_refused(path, version, last):
    lines = full_raw(version).splitlines()
    for count in range(2, next(at for at, line in enumerate(lines) if f"END OF {last}" in line) + 1):
        assert "el archivo se corta" in refusal(path, "\n".join(lines[:count]))
