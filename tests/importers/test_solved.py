"""Solved cases as given flows, alone and as the scenarios of one grid. PYPOWER solves them."""

import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pypower import api as pypower
from pytest import approx

import peajes
from tests.importers.pypower_cases import power_flow
from tests.importers.samples import GAMS, MATPOWER, PWF, Raw
from tests.importers.support import edited, imported, imported_together, refusal
from tests.support.books import command, read_sheet

PF, QF, PT, QT = range(13, 17)


def solution(case=None, load=1.0, out=None):
    case = case or pypower.case9()
    case["bus"] = case["bus"].astype(float)
    case["bus"][:, 2:4] *= load
    if out is not None:
        case["branch"][out, 10] = 0
    return power_flow(case)


def as_text(case, digits=12):
    widths = {"bus": 13, "gen": 10, "branch": 13}
    tables = {
        name: "\n".join(
            " ".join(str(round(x, digits)) for x in row[:width]) + ";" for row in case[name].tolist()
        )
        for name, width in widths.items()
    }
    body = "".join(f"mpc.{name} = [\n{rows}\n];\n" for name, rows in tables.items())
    return f"function mpc = caso\nmpc.version = '2';\nmpc.baseMVA = {case['baseMVA']};\n{body}"


def flows_of(case, scenario):
    return {row["Tramo"]: row for row in case.records("Flujos") if row["Escenario"] == scenario}


def line_names(case):
    return [f"{start:.0f}-{end:.0f}" for start, end in case["branch"][:, :2]]


def test_one_file_gives_its_flows_losses_and_ac_columns(tmp_path):
    """Fourteen buses, with taps, a phase shifter and a conductance."""
    start = pypower.case14()
    start["branch"][7, 9], start["bus"][8, 4] = 4, 3
    theirs = solution(start)
    case = imported(tmp_path / "punta.m", as_text(theirs), solved=True)
    ours = list(flows_of(case, "punta").values())
    for header, column in (("Flujo", PF), ("Q_i", QF), ("P_j", PT), ("Q_j", QT)):
        assert [row[header] for row in ours] == approx(theirs["branch"][:, column], abs=1e-5)
    assert [row["Perdidas"] for row in ours] == approx(theirs["branch"][:, [PF, PT]].sum(axis=1), abs=1e-5)
    assert list(case.column("Nudos", "V_pu").values()) == approx(theirs["bus"][:, 7])
    assert case.column("Nudos", "Q_generacion")[2] == approx(theirs["gen"][1, 2])
    assert "no cuadran" not in case.solved().warnings


def test_electrical_tracing_runs_on_one_file(tmp_path):
    """Each generator is alone on its transformer, so it pays at least that third of 3,000."""
    case = imported(tmp_path / "caso.m", as_text(solution()), solved=True)
    case.fill("Tramos", "Anualidad", lambda row: 1000 * (row["Tramo"] in ("1-4", "3-6", "8-2")))
    bills = case.solved(Metodo="seguimiento_electrico", Peso_generacion=1).bills()
    assert bills == approx({"G1": 1000, "G2": 1000, "G3": 1000})


def test_rounded_voltages_leave_no_mismatch_and_no_flow_in_an_idle_line(tmp_path):
    start = pypower.case9()
    start["bus"] = np.vstack([start["bus"], [10, 1, 0, 0, 0, 0, 1, 1, 0, 345, 1, 1.1, 0.9]])
    start["branch"] = np.vstack([start["branch"], [5, 10, 0.01, 0.05, 0.2, 90, 0, 0, 0, 0, 1, -360, 360]])
    theirs = solution(start)
    case = imported(tmp_path / "caso.m", as_text(theirs, digits=4), solved=True)
    assert list(case.flows().values())[:9] == approx(theirs["branch"][:9, PF], abs=0.05)
    assert case.flows()["5-10"] == 0
    assert flows_of(case, "caso")["5-10"]["Perdidas"] == approx(theirs["branch"][9, PF], abs=1e-3)
    assert "Flujos" not in case.solved().warnings


def test_flows_cross_ties_and_a_dc_link(tmp_path):
    """With X = 0.1 and no resistance, 70 MW open an angle of asin(0.07). The link takes the other 30."""
    angle = -np.degrees(np.arcsin(0.07))
    raw = Raw(empty=True).bus(1, kind=3).bus(2, angle=angle).bus(3, angle=angle).generator(1, 100)
    raw.load(3, 100).branch(1, 2, 0.1, r=0).branch(2, 3, 0, r=0)
    raw.add("TWO-TERMINAL DC", "'A',1,0.0,30.0,500.0", "1,2", "2,2")
    case = imported(tmp_path / "caso.raw", str(raw), solved=True)
    assert case.flows() == approx({"1-2-1": 70, "2-3-1": 100, "CC A": 30})
    assert case.column("Tramos", "Tipo_tramo")["CC A"] == "dc"


def test_anaredes_rounded_angles_are_recalculated(tmp_path):
    """The bus at 3 lags by 3.7°, which its four columns would give as -3.7; here it has -4."""
    text = edited(edited(PWF, " 995  0.", "1020 -2."), "1.01  0.", "1.01 -4.")
    text = edited(edited(text, "1000  0.", "1000 -5."), "102.", "100.")
    case = imported(tmp_path / "caso.pwf", text, solved=True)
    assert case.flows()["1-3-1"] + case.flows()["4-3-1"] == approx(100)
    assert "el archivo redondea los ángulos" in case.report
    assert "no está resuelto" in refusal(
        tmp_path / "otro.pwf", edited(text, "1.01 -4.", "1.01 -9."), solved=True
    )


def test_a_file_that_is_not_solved_is_told_so(tmp_path):
    assert refusal(tmp_path / "caso.m", MATPOWER, solved=True).startswith(
        "caso.m, línea 7: el caso no está resuelto: todos sus ángulos son iguales."
    )
    stale = solution()
    stale["bus"][4, 2] += 20
    assert "5 (faltan 20 MW)" in refusal(tmp_path / "caso.m", as_text(stale), solved=True)
    assert "no trae flujos ni tensiones" in refusal(tmp_path / "caso.inc", GAMS, solved=True)


def test_files_become_scenarios_of_the_union_of_their_networks(tmp_path):
    """At night 5-6 is out, and at the peak it is not in the file and 4-5 is written backwards."""
    night, day, peak = solution(load=0.6, out=2), solution(), solution(load=1.1, out=2)
    written = peak | {"branch": np.delete(peak["branch"], 2, axis=0)}
    written["branch"][1, :2] = 5, 4
    texts = {"noche.m": as_text(night), "dia.m": as_text(day), "punta.m": as_text(written)}
    case = imported_together(tmp_path, texts)
    outcome = case.solved()
    for name, theirs in (("noche", night), ("dia", day), ("punta", peak)):
        ours = outcome.column("Resp_Flujos", "Tramo", "Flujo", Escenario=name)
        assert ours == approx(dict(zip(line_names(theirs), theirs["branch"][:, PF], strict=True)), abs=1e-5)
    assert case.content.sheets["Capacidad_tramos"] == [
        ["Tramo", "noche", "dia", "punta"],
        ["5-6", 0, None, 0],
    ]
    assert case.column("Escenarios", "Horas") == {"noche": 2920, "dia": 2920, "punta": 2920}
    assert case.column("Demandas", "punta")[5] == approx(99)
    assert "cada uno de los 3 recibe 2\u00a0920" in case.warnings
    assert "Flujos" not in outcome.warnings


def other_grid():
    case = pypower.case9()
    case["branch"][:, 3] *= 2
    return as_text(solution(case))


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        (
            "b.m",
            lambda: as_text(solution(pypower.case9() | {"baseMVA": 200.0})),
            "b.m, línea 3: la potencia base",
        ),
        (
            "b.m",
            lambda: as_text(solution()).replace("345.0", "230.0"),
            "b.m, línea 5: el nudo 1 es de 230 kV, y en a.m, línea 5, de 345 kV",
        ),
        (
            "b.m",
            lambda: re.sub(r" (138|230)\.0 ", " 0 ", as_text(solution(pypower.case24_ieee_rts()))),
            "b.m, línea 14: este caso tiene 24 nudos",
        ),
        ("b.m", other_grid, "b.m, línea 21: de los 9 tramos de este caso, solo 0"),
        ("b.m", lambda: MATPOWER, "b.m, línea 7: el caso no está resuelto"),
        ("b.raw", lambda: str(Raw()), "b.raw: es un caso de PSS/E, y el primero, de MATPOWER"),
        ("b.inc", lambda: GAMS, "b.inc: los casos de GAMS se importan de uno en uno"),
    ],
)
def test_mismatched_files_are_refused_and_nothing_is_written(tmp_path, name, text, expected):
    (tmp_path / "a.m").write_text(as_text(solution()))
    (tmp_path / name).write_text(text(), encoding="utf-8")
    with pytest.raises(peajes.InputError) as refused:
        peajes.import_case([tmp_path / "a.m", tmp_path / name], tmp_path / "libro.xlsx")
    assert str(refused.value).startswith(expected)
    assert not (tmp_path / "libro.xlsx").exists()


def test_a_bus_number_that_names_another_bus_is_refused(tmp_path):
    text = as_text(solution()) + "mpc.bus_name = {" + ";".join(f"'N{bus}'" for bus in range(9)) + "};\n"
    with pytest.raises(
        peajes.InputError, match=r"b.m, línea 9: el nudo 5 se llama «Sur», y en a.m, línea 9, «N4»"
    ):
        imported_together(tmp_path, {"a.m": text, "b.m": text.replace("'N4'", "'Sur'")})


def test_the_command_expands_a_pattern_itself(tmp_path):
    folder, book = tmp_path / "casos [2026]", tmp_path / "libro.xlsx"
    folder.mkdir()
    for number in (10, 2):
        (folder / f"h{number}.m").write_text(as_text(solution(load=1 + number / 100)))
    done = command("import", folder / "h*.m", "-o", book)
    assert done.returncode == 0
    assert "escriba en Escenarios las horas de cada archivo" in done.stdout
    assert [row[0] for row in read_sheet(book, "Escenarios")] == ["Escenario", "h2", "h10"]


def test_a_pattern_that_finds_nothing_and_a_file_given_twice(tmp_path):
    (tmp_path / "a.m").write_text(MATPOWER)
    for sources, expected in (
        (["*.raw"], "ningún archivo coincide"),
        (["a.m", "*.m"], "se indica dos veces"),
    ):
        with pytest.raises(peajes.InputError, match=expected):
            peajes.import_case([tmp_path / source for source in sources], tmp_path / "libro.xlsx")


def test_files_of_one_name_take_that_of_their_folder(tmp_path):
    for folder in ("marzo", "junio"):
        (tmp_path / folder).mkdir()
    case = imported_together(tmp_path, dict.fromkeys(("marzo/caso.m", "junio/caso.m"), as_text(solution())))
    assert list(case.column("Escenarios", "Horas")) == ["marzo caso", "junio caso"]


@settings(max_examples=100)
@given(data=st.data())
@pytest.mark.slow
def test_a_damaged_scenario_is_refused_or_runs(tmp_path_factory, data):
    text = as_text(solution())
    words = text.split(" ")
    pieces = st.sampled_from(["0", "1", "2", "4", "-1", "1e29", "1e-300", "Inf", "NaN", ""])
    for at, piece in data.draw(
        st.lists(st.tuples(st.integers(8, len(words) - 2), pieces), min_size=1, max_size=3)
    ):
        words[at] = piece
    try:
        case = imported_together(tmp_path_factory.mktemp("damaged"), {"a.m": text, "b.m": " ".join(words)})
    except peajes.InputError as refused:
        assert str(refused).startswith(("a.m", "b.m"))
    else:
        assert len(case.solved()["Resp_Escenarios"]) == 2
