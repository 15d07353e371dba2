"""What must hold of every bill, over random combinations of all the rules and methods."""

from random import Random

import pytest
from pytest import approx

from tests.support.books import solve
from tests.support.cases import with_column
from tests.support.operations import OPERATIONS, operated
from tests.support.options import all_bills, some_options

_PAYERS = ("Gen0", "Dem1")


def drawn(seed):
    """A way of operating a grid, and a draw of every option and of every rule on its assets."""
    random, operation = Random(-seed), OPERATIONS[seed % len(OPERATIONS)]
    sheets, parameters = operated(operation, seed, nodes=6, scenarios=3)
    methods, options = parameters["Comparar"].split(", "), some_options(seed)
    if operation == "income":
        options["Reparto_ingreso"] = "prorrata"
    parameters |= options | {"Metodo": random.choice(methods), "OyM": 0.02}
    count = len(sheets["Tramos"]) - 1
    payers = [random.choice([None] * 4 + list(_PAYERS)) for _ in range(count)]
    financed = [payer and random.choice(["si", None]) for payer in payers]
    columns = {
        "Pagador": payers,
        "Financiado": financed,
        "VNR": [each and 5e9 for each in financed],
        "Penalizacion": [None] * count,
        "Estado": [None] * count,
        "Desfase": [
            random.choice([0, 0, 1]) * (row[4] == 400 and number < 5)
            for number, row in enumerate(sheets["Tramos"][1:])
        ],
    }
    if operation in ("link", "meters", "given"):
        del columns["Desfase"]
    for header, values in columns.items():
        sheets["Tramos"] = with_column(sheets["Tramos"], header, values)
    for line, is_financed in zip(sheets["Tramos"][1:], financed, strict=True):
        line[6] = None if is_financed else line[6] / random.choice([1, 1000])
        line[sheets["Tramos"][0].index("Penalizacion")] = line[6] and random.choice([None, line[6] / 1e4])
    add_line(sheets, Tramo="Ocioso", i=1, j=99, Anualidad=2e8)
    if random.random() < 0.3:
        add_line(sheets, Tramo="Futuro", i=1, j=2, Anualidad=1e8, Estado="planificado")
    sheets["Nudos"].append([99, "A", 138, -0.1])
    sheets["Subestaciones"] = [
        ["Subestacion", "Anualidad", "Nudo", "En_servicio_desde"],
        ["S", 7e7, None, random.choice([None, "Abr"])],
        ["N", 3e7, 2, None],
    ]
    if operation == "given":
        sheets["Flujos"] = with_column(sheets["Flujos"], "Perdidas", [None] * (len(sheets["Flujos"]) - 1))
        sheets["Flujos"].append([None, "Ocioso", 1, 99, 1e-4, 1e-4])
    elif operation != "meters":
        dates = [random.choice([None] * 5 + ["Jul"]) for _ in sheets["Cargas"][2:]]
        sheets["Cargas"] = with_column(sheets["Cargas"], "En_servicio_desde", [None, *dates])
    return sheets, parameters


def add_line(sheets, **cells):
    sheets["Tramos"].append([({"X": 0.1, "FMAX": 100} | cells).get(header) for header in sheets["Tramos"][0]])


def with_a_scenario_of_no_hours(sheets):
    """Its demand is the highest of all, or where flows or meters are given, everything is tripled."""
    more = {name: [list(row) for row in rows] for name, rows in sheets.items()}
    more["Escenarios"].append(["Z", 3, *[0] * 12])
    for name, factor in (("Generaciones", 3), ("Precios_nudo", 2)):
        if name in more:
            more[name] = with_column(more[name], "Z", [factor * row[1] for row in more[name][1:]])
    for scenario, line, start, end, flow, losses in sheets.get("Flujos", [()])[1:]:
        if scenario == "E0":
            more["Flujos"].append(["Z", line, start, end, 3 * flow, losses])
    return more


def with_lines_reversed(sheets, seed):
    """Some lines, and the idle one, are written from their other end. A flow is what enters at i."""
    random, more = Random(seed), {name: [list(row) for row in rows] for name, rows in sheets.items()}
    headers, turned = more["Tramos"][0], set()
    for line in more["Tramos"][1:]:
        if line[0] == "Ocioso" or (
            random.random() < 0.5 and not ("Cortes_red" in more and line[0] in ("L0", "L1"))
        ):
            turned.add(line[0])
            line[1:3] = line[2], line[1]
            if "Desfase" in headers and line[headers.index("Desfase")]:
                line[headers.index("Desfase")] *= -1
    for row in more.get("Flujos", [()])[1:]:
        if row[1] in turned:
            row[2:5] = row[3], row[2], (row[5] or 0) - row[4]
    return more


@pytest.mark.parametrize("seed", range(42))
def test_bills_can_be_defended(seed):
    sheets, parameters = drawn(seed)
    outcome = solve(sheets, **parameters)
    tolls, bills = outcome.results.tolls, all_bills(outcome)
    owed = outcome.column("Resp_Conciliacion", "Periodo", "Importe", Concepto="Anualidades")
    for method in tolls.by_method:
        is_over = any(
            sum(outcome.bills(method, Periodo=month).values()) > due + 0.01 for month, due in owed.items()
        )
        assert is_over == ("los cargos superan en" in outcome.warnings)
    assert not is_over or parameters["Ingreso_negativo"] == "cobrar" or "Ingresos_tarifarios" in sheets

    paid_alone = tolls.case.lines.has_payer
    assert (tolls.line_charges[:, paid_alone] >= 0).all()
    assert (tolls.line_charges[:, paid_alone] <= tolls.owed[:, paid_alone] + 0.005).all()
    totals = outcome.column("Resp_Resumen", "Concepto", "Valor")
    charged = sum(row["Cargo"] for row in outcome["Resp_Anualidades"] if row["Pagador"])
    assert totals.get("del total, por tramos con pagador", 0) == approx(charged, abs=0.01)

    for changed in (with_a_scenario_of_no_hours(sheets), with_lines_reversed(sheets, seed)):
        again = all_bills(solve(changed, **parameters))
        keys = sorted(bills.keys() | again.keys())
        assert [again.get(key, 0) for key in keys] == approx(
            [bills.get(key, 0) for key in keys], rel=1e-7, abs=0.5
        )
