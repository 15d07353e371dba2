"""Transactions on a network with outages, service dates, links, interfaces, losses and meters."""

import pytest
from pytest import approx

from tests.support.books import errors, solve
from tests.support.cases import grid, with_column


def ring(route=None):
    """150 MW go from 1 to 3, by a line of 100 km or by two of 10. Each costs 1,000."""
    lines = [(1, 2, 0.1, 500, 1000, 10), (1, 3, 0.1, 500, 1000, 100), (2, 3, 0.1, 500, 1000, 10)]
    sheets = grid(lines, [("A", 1, 10, 500)], {3: 150}, ("i", "j", "X", "FMAX", "Anualidad", "km"))
    return sheets | {
        "Escenarios": [["Escenario", "Horas"], ["Sana", 6570], ["Rota", 2190]],
        "Transacciones": [["Transaccion", "Desde", "Hasta", "MW", "Ruta"], ["T", 1, 3, 15, route]],
    }


def out(*lines, scenarios=("Rota",)):
    return {"Capacidad_tramos": [["Tramo", *scenarios], *([line, *[0] * len(scenarios)] for line in lines)]}


def prices(outcome):
    return outcome.column("Resp_Transacciones", "Metodo", "Cargo")


def with_dates(sheets):
    del sheets["Escenarios"]
    return sheets | {"Tramos": with_column(sheets["Tramos"], "En_servicio_desde", ["Jul", None, None])}


def test_the_path_and_the_flows_are_averaged_over_the_hours():
    """The peak flows are 50, 150 and 50 MW. With 1-2 out, all takes the long line."""
    found = prices(solve(ring() | out("1-2")))
    assert found["distancia"] == approx(3000 * 15 * (0.75 * 20 + 0.25 * 100) / 16_000)
    assert found["mw_km"] == approx(3000 * (0.75 * 20 + 0.25 * 15) / 250)


def test_a_line_counts_from_its_service_date():
    """It is owed half of its annuity. January to June have 4,344 hours."""
    found = prices(solve(with_dates(ring())))
    assert found["distancia"] == approx(2500 * 15 * (4416 * 20 + 4344 * 100) / 8760 / 16_000)


def test_a_line_that_is_always_out_equals_the_line_deleted():
    sheets = ring("1-3")
    sheets["Tramos"][1][4] = 0
    deleted = sheets | {"Tramos": sheets["Tramos"][:1] + sheets["Tramos"][2:]}
    assert prices(solve(sheets | out("1-2", scenarios=("Sana", "Rota")))) == approx(prices(solve(deleted)))


def test_a_tie_that_is_always_out_is_no_way_between_zones():
    sheets = ring() | out("1-2", scenarios=("Sana", "Rota"))
    sheets["Nudos"] = with_column(sheets["Nudos"], "Zona", "XYZ")
    assert prices(solve(sheets))["pancaking"] == approx(1000 * 15 / 500)


def test_hours_with_no_way_are_left_out_and_told():
    outcome = solve(ring() | out("1-2", "1-3"))
    assert (
        "Transacciones!C2: ningún camino en servicio une Desde con Hasta durante 2\u00a0190 h"
        in outcome.warnings
    )
    assert prices(outcome)["distancia"] == approx(3000 * 15 * 20 / 11_000)
    assert prices(outcome)["mw_km"] == approx(3000 * 20 / 200)


def test_a_route_that_is_cut_for_a_time_is_told():
    warnings = solve(ring("1-2; 2-3") | out("1-2")).warnings
    assert "Transacciones!E2: el tramo «1-2» no está en servicio durante 2\u00a0190 h" in warnings


@pytest.mark.parametrize(
    ("route", "lines", "cell"), [(None, ("1-2", "1-3"), "C2"), ("1-2; 2-3", ["1-2"], "E2")]
)
def test_no_way_in_any_hour_is_refused(route, lines, cell):
    sheets = ring(route) | out(*lines, scenarios=("Sana", "Rota"))
    sheets["Grupos"].append(["B", 3, 20, 500])
    assert f"Transacciones!{cell}" in str(errors(sheets))


@pytest.mark.parametrize(
    ("more", "parameters"),
    [
        ({"Generaciones": [["Grupo", "Sana", "Rota"], ["A", 150, 150]]}, {"Despacho": "medido"}),
        ({"Cortes_red": [["Corte", "Tramos", "FMAX"], ["K", "1-2; 1-3", 200]]}, {}),
        ({}, {"Con_perdidas": "si"}),
    ],
)
def test_meters_an_interface_and_slight_losses(more, parameters):
    sheets = ring() | more
    sheets["Tramos"] = with_column(sheets["Tramos"], "R", [1e-6] * 3)
    found = prices(solve(sheets, **parameters))
    assert (found["distancia"], found["mw_km"]) == approx((3000 * 15 * 20 / 11_000, 300), rel=1e-4)


def test_a_link_leaves_blank_the_price_by_shift_factors():
    sheets = ring()
    sheets["Tramos"] = with_column(sheets["Tramos"], "Tipo_tramo", [None, "dc", None])
    outcome = solve(sheets)
    assert (prices(outcome)["mw_km"], prices(outcome)["distancia"]) == (None, approx(300))
    assert "Tramos!G3: queda en blanco el precio «mw_km»" in outcome.warnings
