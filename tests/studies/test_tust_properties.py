"""The TUST on seeded meshed grids, against a dense version of the rule that shares no code with ours."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

from peajes.studies.pages import figures_table
from tests.studies.helpers import study

NODES, REVENUE = 12, 5e8
COLUMNS = ("Generacion", "Generacion_controlada", "Punta", "Fuera_punta")


def random_case(seed):
    random = np.random.default_rng(seed)

    def some(low, high, share, otherwise=0):
        return float(random.uniform(low, high)) if random.random() < share else otherwise

    ends = [(node, int(random.integers(node))) for node in range(1, NODES)]
    ends += [random.choice(NODES, 2, replace=False).tolist() for _ in range(6)]
    sheets = {
        "Nudos": [
            ["Nudo", "Zona", "Demanda", "Demanda_fuera_punta", "TUST_anterior"],
            *(
                [node, node % 3, some(20, 99, 0.7), some(20, 99, 0.7), some(2, 30, 0.6, None)]
                for node in range(NODES)
            ),
        ],
        "Grupos": [
            ["Grupo", "Nudo", "GMAX", "Paga_TUST"],
            *([f"G{unit}", int(random.integers(NODES)), some(180, 400, 1), unit < 5] for unit in range(7)),
        ],
        "Tramos": [
            ["Tramo", "i", "j", "X", "R", "Desfase", "FMAX", "Anualidad"],
            *(
                [
                    f"T{at}",
                    *pair,
                    some(0.02, 0.2, 1),
                    some(0, 0.01, 0.8),
                    some(-5, 5, 0.2),
                    some(40, 300, 1),
                    some(1, 9, 0.8),
                ]
                for at, pair in enumerate(ends)
            ),
        ],
    }
    parameters = {
        "Remuneracion_anual": REVENUE,
        "TUST_regional": some(0, 1, 1),
        "TUST_factor_demanda": some(0.5, 1.1, 1),
        "TUST_piso": some(0, 0.9, 1),
        "TUST_descuento": some(0, 1e7, 1),
        "TUST_traspaso": some(-1e7, 3e7, 1),
        "TUST_peso_anterior": some(0, 1, 1),
        "TUST_banda": some(0, 0.2, 1),
    }
    return sheets, parameters


def dense_tariffs(sheets, given):
    _, zone, peak, off_peak, previous = np.array(sheets["Nudos"][1:], dtype=float).T
    start, end, x, r, degrees, limit, cost = np.array([row[1:] for row in sheets["Tramos"][1:]]).T
    plants, billed = np.zeros((2, NODES))
    for _, node, megawatts, pays in sheets["Grupos"][1:]:
        plants[node] += megawatts
        billed[node] += megawatts * pays
    incidence = np.eye(NODES)[start.astype(int)] - np.eye(NODES)[end.astype(int)]
    by_angles = (incidence / x[:, None]) @ np.linalg.pinv(incidence.T @ (incidence / x[:, None]))
    pushed = 100 * np.radians(degrees) / x

    def signal(load, pools):
        lost = np.zeros(NODES)
        for _ in range(100):
            have, need = (
                np.array([values[pool].sum() for pool in pools]) for values in (plants, load + lost)
            )
            spare = np.maximum(have - need, 0)
            output = np.minimum(need, have) + np.maximum(need - have, 0).sum() * spare / spare.sum()
            fraction = sum(
                pool * made / most for pool, made, most in zip(pools, output, have, strict=True) if most
            )
            opened = by_angles @ (plants * fraction - load - lost + incidence.T @ pushed)
            lost = np.abs(incidence).T @ (r * opened**2 / 100) / 2
        flow, price = opened - pushed, cost * REVENUE / cost.sum() / limit
        return (np.sign(flow) * np.minimum(np.abs(flow) / limit, 1) * price) @ by_angles / 12_000

    def level(values, megawatts, total, floor=0):
        k = brentq(
            lambda k: 12_000 * megawatts @ np.maximum(values + k, floor) - total, -1e4, 1e4, xtol=1e-13
        )
        return np.maximum(values + k, floor)

    half, f = REVENUE / 2, peak.sum() / (peak + off_peak).sum()
    of_plants, of_loads, blend = half - given["TUST_descuento"], half + given["TUST_traspaso"], 0
    for weight, factor, pools in (
        (given["TUST_regional"], 1, [zone == each for each in range(3)]),
        (1 - given["TUST_regional"], given["TUST_factor_demanda"], [zone >= 0]),
    ):
        high, low = signal(factor * peak, pools), signal(factor * off_peak, pools)
        blend += weight * np.array(
            [
                level(high, billed, of_plants),
                level(-f * high, peak, f * half),
                level((f - 1) * low, off_peak, (1 - f) * half),
            ]
        )
    floors = given["TUST_piso"] * half / 12_000 / np.array([billed.sum(), (peak + off_peak).sum()])
    new = level(blend[0], billed, of_plants, floors[0])
    centre = given["TUST_peso_anterior"] * previous + (1 - given["TUST_peso_anterior"]) * new
    held = np.clip(new, centre * (1 - given["TUST_banda"]), centre * (1 + given["TUST_banda"]))
    return (
        new,
        np.where(np.isnan(previous), new, held),
        level(blend[1], peak, f * of_loads, floors[1]),
        level(blend[2], off_peak, (1 - f) * of_loads, floors[1]),
    )


@pytest.mark.parametrize("seed", range(30))
def test_the_tariffs_are_those_of_the_dense_rule_and_collect_the_revenue(seed):
    sheets, parameters = random_case(seed)
    found = study("tust", sheets, **parameters)
    for column, expected in zip(COLUMNS, dense_tariffs(sheets, parameters), strict=True):
        assert found.values("Resp_TUST", column) == approx(expected, abs=1e-6)
    owed = REVENUE - parameters["TUST_descuento"] + parameters["TUST_traspaso"]
    assert found.values("Resp_TUST_Cargos", "Cargo_sin_envolvente").sum() == approx(owed, abs=0.005)
    uncollected = found.shown("Conciliación", "− Lo que la envolvente deja sin cobrar")[None]
    assert found.values("Resp_TUST_Cargos", "Cargo").sum() + uncollected == approx(owed, abs=0.005)


@pytest.mark.parametrize("seed", range(8))
def test_the_summary_depends_on_neither_the_rows_order_nor_the_reference(seed):
    sheets, parameters = random_case(seed)
    turned = {name: [rows[0], *rows[:0:-1]] for name, rows in sheets.items()}
    one, other = (
        figures_table(study("tust", each, **parameters, Nudo_referencia=node).sheets["Resp_TUST_Resumen"])
        for each, node in ((sheets, None), (turned, 5))
    )
    assert [row[:3] for row in one.rows()] == [row[:3] for row in other.rows()]
    assert [row[3] for row in one.rows()] == approx([row[3] for row in other.rows()], rel=1e-8, abs=1e-4)
