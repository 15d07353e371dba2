"""PSS/E and ANAREDE files written by other programs, against other readers and their own solutions."""

import cmath
import math
import re
from collections import Counter, defaultdict
from pathlib import Path
from random import Random

import numpy as np
import pytest
from pypower import api as pypower
from pytest import approx

import peajes
from peajes.importers.ac.angles import balancing_voltages
from peajes.importers.ac.flows import ac_flows
from tests.benchmarks.workbooks import hourly_scenarios
from tests.importers.support import (
    converted,
    imported,
    matpower_file,
    result_column,
    system_of,
    type_unit_costs,
)
from tests.support.books import command, shared_data
from tests.support.engines import by_general_engine

GUATEMALA = [
    f"guatemala/PAE{month}{load}{year}.raw"
    for month, year in (("SEP", 26), ("MAR", 27))
    for load in ("MIN", "MED", "MAX")
]


def matrices(name):
    """A case of MATPOWER's as PYPOWER takes it, read with no code of ours."""
    text = re.sub(r"%.*", "", matpower_file(name).read_text(encoding="utf-8"))
    bodies = {
        table: re.search(rf"mpc\.{table} = \[(.*?)\]", text, re.DOTALL)[1]
        for table in ("bus", "gen", "branch")
    }
    rows = {table: [row.split() for row in body.split(";") if row.strip()] for table, body in bodies.items()}
    return {"version": "2", "baseMVA": 100.0} | {table: np.array(rows[table], dtype=float) for table in rows}


def by_ends(flows):
    """Parallel lines together, from the lower bus to the higher."""
    total = Counter()
    for start, end, flow in flows:
        total[min(start, end), max(start, end)] += flow if start < end else -flow
    return dict(total)


def flows_by_ends(case):
    starts, ends = case.column("Tramos", "i"), case.column("Tramos", "j")
    return by_ends((starts[name], ends[name], flow) for name, flow in case.flows().items())


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        ("IEEE_14_bus_rev35.raw", "data/case14.m"),
        ("IEEE_14_bus_rev35.rawx", "data/case14.m"),
        ("IEEE_30_bus.raw", "data/case_ieee30.m"),
        ("t_psse_case2.raw", "lib/t/t_psse_case2.m"),
    ],
)
def test_dc_flows_agree_with_matpowers_copy_of_the_case(ours, theirs):
    """PYPOWER solves that copy in AC, and then in DC with the outputs scaled to the demand."""
    quiet = pypower.ppoption(VERBOSE=0, OUT_ALL=0)
    case, _ = pypower.runpf(matrices(theirs), quiet)
    case["gen"][:, 1] *= case["bus"][:, 2].sum() / case["gen"][:, 1].sum()
    lines = pypower.rundcpf(case, quiet)[0]["branch"][:, [0, 1, 13]].tolist()
    assert flows_by_ends(imported(shared_data(f"psse/{ours}"))) == approx(by_ends(lines), abs=0.02)


def test_psses_sample_case_agrees_with_matpowers_reading_of_it():
    """MATPOWER skips the tables. By hand, they give 0.98 at a ratio of 1.1, and 1.01 at a ratio of 1."""
    theirs, system = matrices("lib/t/t_psse_case3.m"), system_of(shared_data("psse/t_psse_case3.raw"))
    factors = {"152-3021-T4": 0.98, "3008-3018-11": 1.01, "203-202-T7": 1 + 0.03 * 0.143 / 6}
    branches = sorted(system.branches, key=lambda branch: system.buses[branch.end].is_star)
    for branch, row in zip(branches, theirs["branch"].tolist(), strict=True):
        factor = factors.get(branch.name, 1)
        assert int(branch.start) == row[0]
        assert (branch.resistance, branch.reactance) == approx((row[2] * factor, row[3] * factor))
        assert (branch.charging, branch.limit or 0, branch.ratio) == approx((row[4], row[5], row[8] or 1))
        assert (branch.shift, branch.in_service) == (row[9], row[10])
    demand = Counter()
    for load in system.loads:
        demand[int(load.bus)] += load.demand * load.name.startswith("C")
    assert +demand == approx({row[0]: row[2] for row in theirs["bus"].tolist() if row[2]})
    assert [unit.output for unit in system.units] == approx(theirs["gen"][:, 1])


def test_psses_own_solution_balances_with_every_device_applied():
    """Its resistances have as little as one digit, which leaves some tenths of a MW."""
    flows = ac_flows(system_of(shared_data("psse/t_psse_case3.raw")))
    assert flows.is_solved
    assert np.abs(flows.mismatch).max() < 0.8


def raw_sections(name):
    sections = re.split(r"(?m)^0 /.*\n", shared_data(name).read_text(encoding="cp1252").split("\n", 3)[3])
    return [[row.split(",") for row in part.splitlines()] for part in sections[:5]]


def implied_flows(name):
    """The MW that enter each line above 0.005 pu, worked out from the text with no code of ours."""
    buses, _, _, _, lines = raw_sections(name)
    voltage = {int(row[0]): cmath.rect(float(row[7]), math.radians(float(row[8]))) for row in buses}
    implied = {}
    for row in lines:
        start, end, impedance = int(row[0]), int(row[1]), complex(float(row[3]), float(row[4]))
        if row[13] == "1" and abs(impedance) > 0.005:
            current = (voltage[start] - voltage[end]) / impedance
            implied[f"{start}-{end}-{row[2][1:-1].strip()}"] = (
                100 * (voltage[start] * current.conjugate()).real
            )
    assert len(implied) > 350
    return implied


@pytest.mark.parametrize("name", GUATEMALA)
def test_guatemalas_lines_carry_what_their_voltages_imply(name):
    """The losses are the file's generation less its load."""
    (_, loads, _, units, _), implied = raw_sections(name), implied_flows(name)
    system = system_of(shared_data(name))
    flows = ac_flows(system)
    entering = {
        branch.name: power.real for branch, power in zip(system.branches, flows.at_start, strict=True)
    }
    assert {line: entering[line] for line in implied} == approx(implied, abs=1e-6)
    generation = sum(float(row[2]) for row in units if row[14] == "1")
    assert flows.losses.sum() == approx(
        generation - sum(float(row[5]) for row in loads if row[2] == "1"), abs=0.1
    )
    assert flows.is_solved
    assert np.abs(flows.mismatch.real).max() < 0.5


def bills_by_method(tables):
    bills = defaultdict(Counter)
    for row in tables["Resp_Peajes"].records():
        bills[row["Metodo"]][row["Agente"]] += row["Cargo"]
    return bills


def test_guatemalas_six_cases_give_a_year_of_bills_by_company(tmp_path):
    book, pattern = tmp_path / "gt.xlsx", shared_data("guatemala") / "PAE*.raw"
    done = command("import", pattern, "-o", book, "--external", "8", "--length", "km")
    assert done.returncode == 0 and len(done.stderr.splitlines()) <= 3
    assert type_unit_costs(book, 150e6, linea=("Coste_km", 150e3), transformador=("Coste_MVA", 20e3)) <= 14
    report = peajes.run(book)
    bills = bills_by_method(report.tables)
    assert [charges.total() for charges in bills.values()] == approx([150e6] * 2)
    assert all(agent.isalpha() for charges in bills.values() for agent in charges)
    assert bills["sello_correos"].most_common(1)[0][0] == "EEGSA"
    assert sum(row["Remuneracion"] for row in report.tables["Resp_Propietarios"].records()) == approx(150e6)
    assert not [notice for notice in report.notices if notice.sheet == "Flujos" or "falta" in notice.message]
    flows = result_column(report, "Resp_Flujos", ("Escenario", "Tramo"), "Flujo")
    for name in GUATEMALA:
        implied = implied_flows(name)
        assert {line: flows[Path(name).stem, line] for line in implied} == approx(implied, abs=0.5)


def test_the_electrical_tracing_runs_on_one_of_guatemalas_cases():
    case = imported(shared_data(GUATEMALA[2]), solved=True, external=("MEXICO",))
    case.fill("Tramos", "Anualidad", lambda row: 1000)
    bills = case.solved(Metodo="seguimiento_electrico", Peso_generacion=1).bills()
    assert sum(bills.values()) == approx(1000 * len(case.records("Tramos")))
    assert max(bills, key=bills.get) == "GENPRIVA"  # which makes 1,618 of the country's 2,029 MW


def test_guatemala_imports_what_the_operator_solved_from_mexico():
    case = imported(shared_data("guatemala/PAESEPMAX26.raw"))
    assert -case.flows()["1128-14319-1"] == approx(239, rel=0.005)
    assert re.findall(r"--external \d+", case.warnings) == ["--external 8"]


def test_nine_buses_give_the_same_flows_from_pwf_and_raw():
    pwf, raw = (flows_by_ends(imported(shared_data(f"brasil/9bus.{kind}"))) for kind in ("pwf", "raw"))
    assert pwf == approx(raw)


def test_300_buses_give_the_same_flows_once_the_pwf_has_what_it_lacks(tmp_path):
    """Its writer left out seven negative generators, of 1,011.5 MW in all, and the shunts' conductances."""
    text, raw = shared_data("brasil/300bus.pwf").read_text(), imported(shared_data("brasil/300bus.raw"))
    assert "Las pérdidas no lo explican" in imported(shared_data("brasil/300bus.pwf")).warnings
    injected = Counter()
    for sheet, column, sign, prefix in (("Grupos", "GMAX", 1, "G"), ("Cargas", "Demanda", -1, "S")):
        for name, power in raw.column(sheet, column).items():
            if name.startswith(prefix) and sign * power < 0:
                injected[name[1:].split("-")[0]] += sign * power
    added = "".join(f"{bus:>5}   {power:7.2f}\n" for bus, power in injected.items())
    pwf = imported(tmp_path / "300bus.pwf", text.replace("DINJ\n", f"DINJ\n{added}"))
    assert flows_by_ends(pwf) == approx(flows_by_ends(raw), abs=0.6)


def test_brazil_imports_runs_and_bills(tmp_path):
    book = tmp_path / "brasil.xlsx"
    notices = peajes.import_case(shared_data("brasil/sin_2023.pwf"), book)
    assert any("no concuerda con los ángulos del archivo: 85-86-1" in notice.message for notice in notices)
    type_unit_costs(book, 8e9, **dict.fromkeys(("linea", "transformador", "dc"), ("Coste_MVA", 40e3)))
    tables = peajes.run(book).tables
    (scenario,) = tables["Resp_Escenarios"].records()
    assert (scenario["Demanda"], scenario["ENS"]) == (approx(107_532, abs=0.5), approx(0, abs=1e-3))
    assert [charges.total() for charges in bills_by_method(tables).values()] == approx([8e9] * 2)
    flows = {row["Tramo"]: row["Flujo"] for row in tables["Resp_Flujos"].records()}
    assert flows["CC 3001 XINGU-ESTREITO POLO1"] == approx(2000)  # its set-point in DCCV


@pytest.mark.parametrize(("hours", "is_short"), [(168, False), (2, True)])
def test_brazil_runs_hours_with_losses(hours, is_short):
    """With synthetic costs for a week; and as imported, when nothing is left to cover the losses."""
    brazil, random = converted([shared_data("brasil/sin_2023.pwf")]), Random(1)
    sheets = brazil.content.sheets
    if not is_short:
        sheets["Escenarios"] = hourly_scenarios(hours)
        brazil.fill("Grupos", "GMIN", lambda unit: min(unit["GMIN"], 0))
        brazil.fill("Grupos", "GMAX", lambda unit: 1.15 * unit["GMAX"])
        brazil.fill("Grupos", "CVa", lambda unit: round(random.uniform(5, 120), 2))
    else:
        sheets["Escenarios"] = [["Escenario", "Factor_demanda", "Horas"], ["A", 1, 1], ["B", 1.01, 1]]
    outcome = brazil.solved(Con_perdidas="si", Detalle="ninguno")
    case, states = outcome.results.case, outcome.results.states
    assert (len(states), by_general_engine(outcome), states.unserved.any()) == (hours, 0, is_short)
    assert "desempate" not in outcome.warnings
    lost = states.flows**2 * [(line["R"] or 0) / 100 for line in brazil.records("Tramos")]
    left = np.zeros((len(case.nodes.ids), hours))
    np.add.at(left, case.users.node, states.power.T)
    np.add.at(left, case.lines.start, (-states.flows - lost / 2).T)
    np.add.at(left, case.lines.end, (states.flows - lost / 2).T)
    assert np.abs(left).max() < 1e-5
    assert (np.abs(states.flows) <= case.lines.limit + 1e-6).all()
    assert lost.sum(axis=1) / case.loads.total_demand == approx(0.04, abs=0.02)


def test_brazils_phase_shifters_carry_the_powers_that_their_controls_state(tmp_path):
    """DCTR gives them. Five AC lines beside the HVDC links were added after solving, and are taken out."""
    text, added = re.subn(r"(?m)^.{16}1 +\.781\n", "", shared_data("brasil/sin_2023.pwf").read_text("utf-8"))
    system = system_of(tmp_path / "brasil.pwf", text)
    flows = ac_flows(system, balancing_voltages(system))
    midway = (flows.at_start - flows.at_end).real / 2
    carried = dict(zip((branch.name for branch in system.branches), midway, strict=True))
    assert added == 5
    assert [carried[name] for name in ("181-185-1", "3112-190-1", "6755-6563-1")] == approx(
        [302, 50, -10.03], abs=1
    )


def test_anaredes_samples_of_a_series_capacitor_and_a_link():
    """Buses 1 and 2 each reach 3 by X = 17.4 %, and each other by −0.637 %. Outputs shrink to the load."""
    difference = (11.52 - 12.99) * 30.39 / 37.5
    flows = imported(shared_data("brasil/3bus_DCSC.pwf")).flows()
    assert flows["1-2-1"] == approx(difference * 17.4 / (2 * 17.4 - 0.637))
    assert imported(shared_data("brasil/3bus_DCline.pwf")).flows()["CC 1"] == approx(625)
