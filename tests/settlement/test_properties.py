"""Seeded properties of the rounding, of corrections, and of a year that is settled month by month."""

import math
from collections import Counter
from datetime import datetime
from fractions import Fraction

import numpy as np
import pytest
from pytest import approx

import peajes
from peajes.engine.bills.rounding import whole_cents
from peajes.engine.methods.registry import OUR_METHODS
from peajes.model.text import MONTHS
from peajes.settlement.month_bills import Payments
from tests.settlement.support import REGISTER, Office, hours_of, parameters, standing, warnings
from tests.support.every_rule import drawn

LOADS, UNITS = {"D1": 2, "D2": 3, "D3": 4, "D4": 4}, {"G1": 1, "G2": 2}
AGENTS = {"D1": "P", "D2": "Q", "D3": "R", "D4": "P", "G1": "S", "G2": "Q"}
LINES = [(1, 2, "T"), (2, 3, "T"), (1, 3, "U"), (3, 4, "V"), (2, 4, "U")]
# Two size the network on all the hours at once, and a settlement warns of it. Two cannot run on meters.
_LEFT_OUT = ("icrp", "ingresos_extendidos", "beneficiarios", "seguimiento_electrico")
MONTHLY_METHODS = [name for name in OUR_METHODS if name not in _LEFT_OUT]


def random_amounts(random):
    """In exact cents. Coarse fractions make ties, and sums that are whole."""
    shape, denominator = random.integers(1, 9, 2), int(random.choice([2, 3, 7, 1000]))
    numerators = random.integers(-3000, 10 ** int(random.integers(4, 12)), shape) * (
        random.random(shape) < 0.8
    )
    return np.array([[Fraction(int(each), denominator) for each in row] for row in numerators])


@pytest.mark.parametrize("seed", range(60))
def test_every_amount_and_every_sum_is_rounded_up_or_down(seed):
    exact = random_amounts(np.random.default_rng(seed))
    cents = whole_cents(exact.astype(float))
    for rounded, value in ((cents, exact), *((cents.sum(axis), exact.sum(axis)) for axis in (0, 1))):
        for whole, each in zip(rounded.ravel().tolist(), value.ravel(), strict=True):
            assert whole in (math.floor(each), math.ceil(each))
    assert abs(cents.sum() - exact.sum()) <= Fraction(1, 2)


@pytest.mark.parametrize("seed", range(20))
def test_the_last_digits_move_no_cent(seed):
    random = np.random.default_rng(seed)
    exact = np.tile(random.integers(1, 10**6, (2, 4)) / 3, (4, 1))
    assert (
        whole_cents(exact * (1 + 1e-15 * random.integers(-4, 5, exact.shape))) == whole_cents(exact)
    ).all()


def test_a_cent_that_is_missing_is_not_a_rounding():
    payments = Payments(["A"], ["T", "U"], np.array([[10.004, 5.0]]))
    assert payments.beyond_rounding({("A", "T"): 100_100, ("A", "U"): 50_000}, 2) == {}
    assert payments.beyond_rounding({("A", "T"): 99_900, ("A", "U"): 49_900, ("B", "T"): 100}, 2) == {
        ("A", "T"): 10.004,
        ("A", "U"): 5.0,
        ("B", "T"): 0.0,
    }


def grid(random, **rules):
    return {
        "Nudos": [
            ["Nudo", "kV", "Elasticidad"],
            *([node, 115 * (1 + node % 2), -0.1 * node] for node in range(1, 5)),
        ],
        "Grupos": [
            ["Grupo", "Nudo", "GMAX", "Agente"],
            *([name, node, 200, AGENTS[name]] for name, node in UNITS.items()),
        ],
        "Cargas": [
            ["Carga", "Nudo", "Demanda", "Agente"],
            *([name, node, 9, AGENTS[name]] for name, node in LOADS.items()),
        ],
        "Tramos": [
            ["i", "j", "X", "R", "FMAX", "km", "Anualidad", "Propietario", "En_servicio_desde"],
            *(
                [
                    i,
                    j,
                    random.uniform(0.05, 0.2),
                    0.004,
                    150,
                    40,
                    random.uniform(1e5, 1e6),
                    owner,
                    datetime(2025, 2, 11) if i + j == 6 else None,
                ]
                for i, j, owner in LINES
            ),
        ],
        "Medidores": [
            REGISTER[:4],
            *(
                [name, node, "demanda" if name in LOADS else "generacion", AGENTS[name]]
                for name, node in (LOADS | UNITS).items()
            ),
        ],
    } | parameters(
        Despacho="medido",
        Peso_generacion=0.3,
        Nudo_referencia=1,
        Comparar="ninguno",
        Detalle="ninguno",
        **rules,
    )


def random_readings(random, hours, level=1.0):
    """{(meter, hour): MW}."""
    demand = random.uniform(5, 40, (len(hours), len(LOADS))) * level
    share = random.uniform(0.2, 0.8, (len(hours), 1))
    every = np.hstack(
        [demand, 1.02 * demand.sum(axis=1, keepdims=True) * np.hstack([share, 1 - share])]
    ).round(3)
    return {
        (meter, when): value
        for when, row in zip(hours, every.tolist(), strict=True)
        for meter, value in zip([*LOADS, *UNITS], row, strict=True)
    }


def assert_rounds(year, settled, months):
    """What stands of each month is the year's payments in it, rounded."""
    paid = year.tables["Resp_Pagos"].records()
    for month, period in zip(months, MONTHS, strict=False):
        exact = Counter(
            {(row["Agente"], row["Propietario"]): row["Importe"] for row in paid if row["Periodo"] == period}
        )
        billed = Counter(standing(settled, month))
        assert all(abs(billed[pair] - exact[pair]) < 0.01 for pair in {*billed, *exact})
        assert billed.total() == approx(exact.total(), abs=0.00501)


def as_rows(readings):
    return [[meter, when, value] for (meter, when), value in readings.items()]


@pytest.mark.parametrize("seed", range(4))
def test_no_order_of_rows_moves_a_cent(tmp_path, seed):
    """Twin consumers and twin lines leave the rounding nothing but ties."""
    random, found = np.random.default_rng(seed), []
    register = [[f"M{each}", 2, "demanda", f"A{each}"] for each in range(7)] + [["G", 1, "generacion", "G"]]
    lines = [[f"L{each}", 1, 2, 0.1, 1000 + seed, f"T{each}"] for each in range(3)]
    rows = [[meter, when, 7 if meter == "G" else 1] for when in hours_of("2025-02") for meter, *_ in register]
    for turn in range(3):
        for each in (register, lines, rows):
            random.shuffle(each)
        sheets = {
            "Nudos": [["Nudo"], [1], [2]],
            "Tramos": [["Tramo", "i", "j", "X", "Anualidad", "Propietario"], *lines],
            "Medidores": [REGISTER[:4], *register],
        }
        found.append(standing(Office(tmp_path / str(turn), sheets).settle(rows, month="2025-02")))
    assert found[0] == found[1] == found[2]
    assert sum(found[0].values()) == approx(3 * (1000 + seed) / 12, abs=1e-9)


@pytest.mark.parametrize("seed", range(12))
def test_corrections_add_up_to_a_fresh_settlement_and_the_months_to_their_year(tmp_path, seed):
    random, months = np.random.default_rng(seed), ["2025-01", "2025-02", "2025-03"]
    method = "sello_correos" if seed == 0 else MONTHLY_METHODS[seed % len(MONTHLY_METHODS)]
    rules = {
        "Metodo": method,
        "Base_sello": "punta_anual",
        "Excedente": "arrastrar",
        "Remuneracion_anual": 2.4e6,
    }
    incomes = [
        [month, income]
        for month, income in zip(("Ene", "Feb", "Mar"), random.permutation([2.6e5, 0, 9e4]), strict=True)
    ]
    sheets = grid(random, **rules) | {"Ingresos_tarifarios": [["Periodo", "Ingreso"], *incomes]}
    office, final = Office(tmp_path / "corregido", sheets), {}
    for month in [*random.permutation(months).tolist(), *random.choice(months, 4).tolist()]:
        hours = hours_of(month)
        if ("D1", hours[0]) in final:
            chosen = sorted(random.choice(len(hours), random.integers(1, 30), replace=False))
            hours = [hours[each] for each in chosen]
        readings = random_readings(random, hours, random.uniform(0.8, 1.5))
        final |= readings
        office.settle(as_rows(readings), month=month)
    for month in random.permutation(months).tolist():
        report = office.settle(month=month)
    assert "ya no daría" not in warnings(report)

    fresh = Office(tmp_path / "nuevo", sheets)
    fresh.settle(as_rows(final), month=months)
    afresh = fresh.settle(month=months)
    for month in months:
        assert standing(report, month) == standing(afresh, month)

    hours = [when for month in months for when in hours_of(month)]
    year = sheets | {"Escenarios": [["Fecha"], *([when] for when in hours)]}
    for name, users in (("Demandas", LOADS), ("Generaciones", UNITS)):
        year[name] = [["Fecha", *users], *([when, *(final[user, when] for user in users)] for when in hours)]
    assert_rounds(peajes.calculate(year), report, months)
    assert peajes.verify(office.book) == ()


@pytest.mark.parametrize("seed", [*range(8), 16, 19, 37])
def test_under_any_rules_a_month_alone_is_that_month_of_its_year(tmp_path, seed):
    """The last four seeds draw icrp and ingresos_extendidos."""
    sheets, rules = drawn(seed)
    office, months = Office(tmp_path, sheets), [f"2025-{month:02}" for month in range(1, 13)]
    for _ in range(2):
        report = office.settle(month=months, parameters=rules)
    assert_rounds(peajes.calculate(sheets, parameters=rules | {"Comparar": "ninguno"}), report, months)


@pytest.mark.slow
def test_the_island_s_twelve_months_are_its_year(tmp_path):
    peajes.new_workbook(book := tmp_path / "isla.xlsx", "isla")
    months, rules = [f"2007-{month:02}" for month in range(1, 13)], {"Año": 2007, "Metodo": "sello_correos"}
    for _ in range(2):
        report = peajes.settle(book, month=months, parameters=rules)
    exact = Counter()
    for row in peajes.calculate(book, parameters=rules).tables["Resp_Pagos"].records():
        exact[row["Agente"], row["Propietario"]] += row["Importe"]
    assert standing(report) == approx(dict(exact), abs=0.12)
