"""What must hold of every bill, over random combinations of all the rules and methods."""

from random import Random

import pytest
from pytest import approx

from tests.support.books import solve
from tests.support.cases import with_column
from tests.support.every_rule import drawn
from tests.support.options import all_bills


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
