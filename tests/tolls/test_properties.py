"""Money is conserved under every method and option, and bills do not depend on how the data is cut."""

from collections import Counter
from random import Random

import pytest
from pytest import approx

from tests.support.books import solve
from tests.support.cases import with_column
from tests.support.random_grids import random_grid, shuffled

METHODS = (
    *("participaciones_medias", "sello_correos", "areas_influencia", "factores_generalizados", "mw_km"),
    *("icrp", "beneficiarios", "nodal_brasil", "nodal_uruguay", "sello_tension"),
)
EVERY_METHOD = {"Comparar": ", ".join(METHODS), "Peso_generacion": 0.3, "Nudo_referencia": 1, "CENS": 500}
OPTIONS = {
    "Peso_generacion": [0, 0.3, 1],
    "Descontar_ingreso": ["si", "no"],
    "Ponderacion": ["horas", "energia"],
    "Flujos_circulares": ["trazar", "prorrata"],
    "Neteo": ["si", "no"],
    "Base_sello": ["punta_sistema", "punta_propia", "energia", "potencia_firme"],
    "Coste_asignado": ["completo", "usado", "umbral"],
    "Tension_minima": [0, 100],
    "Contraflujos": ["ignorar", "absoluto", "abonar"],
    "Seguridad_N1": ["si", "no"],
    "CENS": [500, 20000],
}


def some_options(seed):
    random = Random(seed)
    return {name: random.choice(values) for name, values in OPTIONS.items()}


def all_bills(outcome):
    return outcome.column("Resp_Peajes", ("Metodo", "Agente", "Lado", "Periodo"), "Cargo")


@pytest.mark.parametrize("seed", range(50))
def test_money_is_conserved_to_a_cent(seed):
    monthly, chosen, options = seed % 3 == 0, METHODS[seed % len(METHODS)], some_options(seed)
    sheets = random_grid(seed, monthly=monthly)
    count = len(sheets["Tramos"]) - 1
    sheets["Tramos"] = with_column(
        sheets["Tramos"], "Estado", [None] * (count - 1) + ["planificado" if seed % 4 == 0 else None]
    )
    shifted = [3 if seed % 7 == 0 and row[3] and row[4] == 400 else None for row in sheets["Tramos"][1:]]
    sheets["Tramos"] = with_column(sheets["Tramos"], "Desfase", shifted)
    sheets["Subestaciones"] = [["Subestacion", "Anualidad"], ["S", 7e7]]
    outcome = solve(sheets, **(EVERY_METHOD | options), Metodo=chosen)

    owed = (sum(row[6] for row in sheets["Tramos"][1:]) + 7e7) / (12 if monthly else 1)
    rent = Counter()
    for row in outcome["Resp_Nudos"]:
        rent[row["Escenario"]] += row["Precio"] * (row["Demanda"] - row["ENS"] - row["Generacion"])
    headers, *scenarios = sheets["Escenarios"]
    collected = Counter()
    for (method, _, _, period), charge in all_bills(outcome).items():
        collected[method, period] += charge
    for column, period in enumerate(headers[2:], 2):
        income = sum(rent[row[0]] * row[column] for row in scenarios) * (options["Descontar_ingreso"] == "si")
        for method in METHODS:
            assert collected[method, period if monthly else "Anual"] == approx(
                max(owed - income, 0), abs=0.01
            )

    total = sum(outcome.bills().values())
    assert next(row for row in outcome.page("Resp_Zonas") if row[:1] == ["Total"])[-1] == approx(
        total, abs=0.01
    )
    assert sum(row["Cargo"] for row in outcome["Resp_Anualidades"]) == approx(total, abs=0.01)
    if "Resp_Peajes_Tramos" in outcome.assembled.tables:
        itemised = Counter()
        for row in outcome["Resp_Peajes_Tramos"]:
            itemised[row["Agente"]] += row["Cargo"]
        assert {agent: itemised[agent] for agent in outcome.bills()} == approx(outcome.bills(), abs=0.01)


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("weighting", ["horas", "energia"])
def test_the_transposed_solve_equals_the_detailed_table(seed, weighting):
    sheets = random_grid(seed, awkward=False)
    for name in ("Grupos", "Cargas"):
        sheets[name] = [
            sheets[name][0],
            *([*row[:-1], row[1]] for row in sheets[name][1:]),
        ]  # an agent a node
    outcome = solve(sheets, Ponderacion=weighting, Peso_generacion=0.4, Descontar_ingreso="no")
    hours = outcome.column("Resp_Escenarios", "Escenario", "Horas")
    annuity = {row[0]: row[6] for row in sheets["Tramos"][1:]}
    carried = Counter()
    for row in outcome["Resp_Flujos"]:
        carried[row["Tramo"]] += hours[row["Escenario"]] * abs(row["Flujo"])
    for sheet, side, share in (("Resp_Generadores", "generacion", 0.4), ("Resp_Cargas", "demanda", 0.6)):
        summed = Counter()
        for row in filter(lambda row: hours[row["Escenario"]], outcome[sheet]):
            part = row["PARTICIPACIÓN MEDIA [%]"] / sum(hours.values())
            if weighting == "energia":
                part = row["PARTICIPACIÓN MEDIA [MW]"] / carried[row["Tramo"]]
            summed[row["NUDO"]] += share * annuity[row["Tramo"]] * hours[row["Escenario"]] * part
        rows = [row for row in outcome["Resp_Peajes"] if (row["Metodo"], row["Lado"]) == (METHODS[0], side)]
        used = {row["Agente"]: row["Cargo"] - row["Socializado"] for row in rows}
        assert used == approx({agent: summed[agent] for agent in used}, abs=0.01)


@pytest.mark.parametrize("seed", range(10))
def test_splitting_a_consumer_changes_nobody_else_s_bill(seed):
    sheets, options = random_grid(seed, monthly=seed % 2), EVERY_METHOD | some_options(seed)
    name, node, demand, _ = sheets["Cargas"][1]
    sheets["Cargas"][1][3] = "Entero"
    before = all_bills(solve(sheets, **options))
    sheets["Cargas"][1:2] = [[name, node, demand * 0.3, "Parte 1"], ["otra", node, demand * 0.7, "Parte 2"]]
    after = Counter()
    for (method, agent, side, period), charge in all_bills(solve(sheets, **options)).items():
        after[method, "Entero" if agent.startswith("Parte") else agent, side, period] += charge
    assert dict(after) == approx(before, rel=1e-9, abs=0.01)


@pytest.mark.parametrize("seed", range(10))
def test_splitting_a_scenario_changes_no_bill(seed):
    sheets, options = random_grid(seed, monthly=seed % 2), EVERY_METHOD | some_options(seed)
    before = all_bills(solve(sheets, **options))
    name, factor, *hours = sheets["Escenarios"][1]
    sheets["Escenarios"][1:2] = [[name + half, factor, *(value / 2 for value in hours)] for half in "ab"]
    assert all_bills(solve(sheets, **options)) == approx(before, rel=1e-9, abs=0.01)


@pytest.mark.parametrize("seed", range(100, 120))
def test_row_order_changes_no_bill(seed):
    # Without islands, whose reference is by definition their first node.
    sheets, options = random_grid(seed, awkward=False), EVERY_METHOD | some_options(seed)
    assert all_bills(solve(shuffled(sheets, seed), **options)) == approx(
        all_bills(solve(sheets, **options)), rel=1e-6, abs=0.01
    )
