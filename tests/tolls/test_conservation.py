"""Money is conserved to a cent under every method and every draw of the rules."""

from collections import Counter
from random import Random

import pytest
from pytest import approx

from peajes.engine.methods.registry import method_names
from tests.support.books import solve
from tests.support.cases import with_column
from tests.support.extensions import along_the_flow, by_square
from tests.support.options import EVERY_METHOD, NEED_AC, all_bills, some_options
from tests.support.random_grids import random_grid


def drawn(seed):
    random, options = Random(-seed), some_options(seed)
    sheets = random_grid(seed, monthly=seed % 3 == 0)
    lines = sheets["Tramos"][1:]
    planned = [None] * (len(lines) - 1) + [random.choice([None, "planificado"])]
    columns = {
        "Estado": planned,
        "Desfase": [3 if seed % 7 == 0 and row[3] and row[4] == 400 else None for row in lines],
        "Pagador": [None if state else random.choice([None] * 8 + ["Gen0", "Dem1"]) for state in planned],
        "Penalizacion": [random.choice([None, None, 1e6]) for _ in lines],
        "Propietario": [random.choice(["T1", "T2", None]) for _ in lines],
        "R": [random.choice([0, 0.002, 0.01]) for _ in lines[1:]] + [0.01],
    }
    for header, values in columns.items():
        sheets["Tramos"] = with_column(sheets["Tramos"], header, values)
    sheets["Subestaciones"] = [
        ["Subestacion", "Anualidad", "Nudo", "Propietario"],
        ["S", 7e7, None, "T3"],
        ["N", 3e7, lines[0][1], "T1"],
    ]
    headers, *scenarios = sheets["Escenarios"]
    if seed % 5 == 1:
        sheets["Precios_nudo"] = [
            ["Nudo", *(row[0] for row in scenarios)],
            *([node, *(random.uniform(-50, 9000) for _ in scenarios)] for node in range(1, 10)),
        ]
    if seed % 5 == 2 and options["Reparto_ingreso"] == "prorrata":
        periods = headers[2:] if len(headers) > 3 else ["Anual"]
        sheets["Ingresos_tarifarios"] = [
            ["Periodo", "Ingreso"],
            *([period, random.uniform(-1e8, 1e9)] for period in periods),
        ]
    return sheets, options | {"Con_perdidas": seed % 4 == 3}


def expected_income(sheets, options, outcome):
    """By period, from the nodes' side."""
    if options["Descontar_ingreso"] == "no":
        return Counter()
    if "Ingresos_tarifarios" in sheets:
        return dict(sheets["Ingresos_tarifarios"][1:])
    headers, *scenarios = sheets["Escenarios"]
    rent, settled = Counter(), sheets.get("Precios_nudo")
    for row in outcome["Resp_Nudos"]:
        price = settled[row["Nudo"]][settled[0].index(row["Escenario"])] if settled else row["Precio"]
        rent[row["Escenario"]] += min(price, options["Precio_maximo"] or price) * (
            row["Demanda"] - row["ENS"] - row["Generacion"]
        )
    floor = 0 if options["Ingreso_negativo"] == "informar" else -float("inf")
    return {
        "Anual" if period == "Horas" else period: max(
            sum(rent[row[0]] * row[column] for row in scenarios), floor
        )
        for column, period in enumerate(headers[2:], 2)
    }


@pytest.mark.parametrize("seed", range(70))
def test_money_is_conserved_to_a_cent(seed, register):
    register("cuadrado", by_square)
    register("propio", along_the_flow)
    (sheets, options), methods = drawn(seed), [name for name in method_names() if name not in NEED_AC]
    options |= {"Metodo": methods[seed % len(methods)], "Comparar": ", ".join(methods)}
    outcome = solve(sheets, **(EVERY_METHOD | options))
    lines = sheets["Tramos"][1:]
    yearly = (options["Remuneracion_anual"] or sum(row[6] for row in lines) + 1e8) - sum(
        row[10] or 0 for row in lines
    )
    income, collected = expected_income(sheets, options, outcome), Counter()
    for (method, _, _, period), charge in all_bills(outcome).items():
        collected[method, period] += charge
    terms = Counter(outcome.column("Resp_Conciliacion", ("Periodo", "Concepto"), "Importe"))
    periods, stock = outcome.results.case.scenarios.period_names, 0
    for period in periods:
        surplus, carried = (
            -terms[period, "Menos el excedente"],
            terms[period, "Excedente de meses anteriores"],
        )
        for method in methods:
            paid = collected[method, period] + income[period] - surplus + carried
            assert paid == approx(yearly / len(periods), abs=0.01)
        assert terms[period, "Diferencia"] == 0
        # A surplus is left only when the shared lines cost nothing, and is carried only once.
        apart = (
            terms[period, "del total, por tramos planificados"]
            + terms[period, "del total, por tramos con pagador"]
        )
        assert not surplus or collected[methods[0], period] == approx(apart, abs=0.01)
        assert 0 <= carried <= (stock if options["Excedente"] == "arrastrar" else 0) + 0.01
        stock += surplus - carried

    total = sum(outcome.bills().values())
    for table, column, expected in (
        ("Resp_Zonas", "Importe", total),
        ("Resp_Zonas_Transferencias", "Importe", 0),
        ("Resp_Anualidades", "Cargo", total),
        ("Resp_Propietarios", "De_peajes", total),
        ("Resp_Propietarios", "Remuneracion", yearly),
        *([("Resp_Operador", "Cargo", options["Coste_operador"])] if options["Coste_operador"] else []),
    ):
        assert sum(row[column] for row in outcome[table]) == approx(expected, abs=0.01), table
    if "Resp_Peajes_Tramos" in outcome.output.tables:
        itemised = Counter()
        for row in outcome["Resp_Peajes_Tramos"]:
            itemised[row["Agente"]] += row["Cargo"]
        assert {agent: itemised[agent] for agent in outcome.bills()} == approx(outcome.bills(), abs=0.01)
