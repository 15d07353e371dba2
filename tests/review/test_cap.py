"""Tope_subida: its properties on seeded paths, and its corners by hand."""

from random import Random

import numpy as np
import pytest
from pytest import approx

import peajes
from peajes.engine.bills.cap import Legacy, capped
from tests.review.support import by, paying, told, two_consumers
from tests.support.books import solve
from tests.support.cases import with_column
from tests.support.operations import operated

PATH = "Resp_Senda"


def by_bisection(due, most):
    """The rule in closed form: everyone's charge times one factor, or its cap if that is less."""

    def paid(factor):
        return {
            agent: min(charge * factor if charge > 0 else charge, most[agent])
            for agent, charge in due.items()
        }

    low, high = 1, 1e12
    for _ in range(200):
        middle = (low + high) / 2
        low, high = (middle, high) if sum(paid(middle).values()) < sum(due.values()) else (low, middle)
    return paid(low)


@pytest.mark.parametrize("seed", range(24))
def test_no_tariff_passes_the_cap_and_every_year_reconciles(seed):
    random = Random(seed)
    sheets, parameters = operated(
        ("prices", "meters", "income", "outages")[seed % 4], seed, nodes=7, scenarios=3
    )
    cap, rate = random.choice([0, 0.02, 0.1, 0.4]), random.choice([0, 0.12])
    methods = ["participaciones_medias", "sello_correos", "icrp", "areas_influencia"]
    parameters |= {"Metodo": random.choice(methods), "Tope_subida": cap, "Tasa": rate, "Comparar": "ninguno"}
    parameters["Excedente"] = random.choice(["informar", "arrastrar"])
    sheets["Cargas"] += [["Nueva", 2, 5, "Nueva"], ["Vieja", 3, 5, "Vieja"]]
    for column, days in (
        ("desde", [f"{random.randint(2028, 2030)}-07-01", None]),
        ("hasta", [None, "2028-12-31"]),
    ):
        sheets["Cargas"] = with_column(
            sheets["Cargas"], f"En_servicio_{column}", [*[None] * (len(sheets["Cargas"]) - 3), *days]
        )
    years = range(2027, 2032)
    sheets["Años"] = [
        ["Año", "Factor_demanda", "Indice"],
        *([year, random.uniform(0.9, 1.1), random.uniform(0.8, 1.6)] for year in years),
    ]
    report = peajes.study("senda", sheets, parameters=parameters)

    last, pending, owing = {}, {"generacion": 0, "demanda": 0}, 0
    for year, balance in zip(years, report.tables["Resp_Senda_Conciliacion"].records(), strict=True):
        rows = [row for row in report.tables[PATH].records() if row["Año"] == year]
        for side in pending:
            own = {row["Agente"]: row for row in rows if row["Lado"] == side}
            weights = {agent: max(row["Cargo_sin_tope"], 0) for agent, row in own.items()}
            weights = (
                weights if sum(weights.values()) > 0.01 else {agent: row["MWh"] for agent, row in own.items()}
            )
            due, most = {}, {}
            for agent, row in own.items():
                due[agent] = row["Cargo_sin_tope"] + pending[side] * (1 + rate) * weights[agent] / sum(
                    weights.values()
                )
                before = last.get((agent, side)) if row["MWh"] else None
                most[agent] = np.inf if before is None else (before + cap * abs(before)) * row["MWh"]
                assert row["Cargo"] <= most[agent] + 1e-4
                assert row["Cargo"] == approx(
                    row["Cargo_sin_tope"] + row["Recuperado"] + row["Trasladado"] + row["Diferido"], abs=1e-4
                )
            expected = by_bisection(due, most)
            assert {agent: row["Cargo"] for agent, row in own.items()} == approx(expected, abs=0.05)
            pending[side] = sum(due.values()) - sum(expected.values())
        last = {(row["Agente"], row["Lado"]): row["Cargo_MWh"] for row in rows}
        collected = sum(row["Cargo"] for row in rows) + balance["Ingreso_tarifario"]
        assert collected + balance["Diferido"] == approx(
            balance["Anualidades"] + owing * (1 + rate), abs=0.005
        )
        assert (balance["Diferido"], balance["Diferencia"]) == (approx(sum(pending.values()), abs=0.1), 0)
        owing = balance["Diferido"]


def charges(sheets, year, **parameters):
    report = peajes.study("senda", sheets, parameters={"Tope_subida": "10 %", **parameters})
    return paying(by(report, PATH, "Agente", "Cargo", Año=year)), told(report)


def test_the_cap_is_on_the_charge_per_mwh():
    sheets = two_consumers() | {"Años": [["Año", "Factor_demanda"], [2027, 1], [2028, 1.2]]}
    assert charges(sheets, 2028)[0] == approx({"A": 1_320_000, "B": 1_280_000})


def test_a_new_agent_has_no_cap_and_its_burden_is_warned_of():
    """C shares B's line, so B's 500,000 can rise to 1,100,000. A's excess of 500,000 goes half to each."""
    sheets = two_consumers()
    sheets["Cargas"] = with_column(
        [*sheets["Cargas"], ["C", 3, 100]], "En_servicio_desde", [None, None, "2028-01-01"]
    )
    paid, warnings = charges(sheets, 2028)
    assert paid == approx({"A": 1_100_000, "B": 750_000, "C": 750_000})
    assert "un agente nuevo no tiene tope" in warnings and "«C» en 2028 (250\u00a0000)" in warnings


def test_a_tariff_of_zero_stays_and_is_warned_of():
    sheets = two_consumers()
    sheets["Tramos"][1][4] = 0
    paid, warnings = charges(sheets, 2028)
    assert paid == approx({"B": 1_100_000}) and "una tarifa de 0 no puede subir" in warnings


def test_the_cap_s_entries_reach_the_owners():
    """With last year's tariffs, 400,000 of the 2,600,000 wait, pro rata to what each owner is owed."""
    sheets = two_consumers()
    sheets["Tramos"] = with_column(sheets["Tramos"], "Propietario", ["Norte", "Sur", "Norte"])
    first, second = (solve(sheets, Año=year).results.tolls.bills for year in (2027, 2028))
    bills = capped(second, 0.1, capped(first, 0.1, Legacy()).legacy).bills
    paid = bills.by_owner().sum(axis=0)
    assert paid.sum(axis=1) == approx([0, 1_100_000, 1_100_000])
    assert paid.sum(axis=0) == approx(np.array([1_600_000, 1_000_000]) * 22 / 26)
