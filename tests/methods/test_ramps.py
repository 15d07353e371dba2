"""The two ramps of nodal_brasil, on one line that carries 50 of its 100 MW and costs 1,000."""

import datetime

import pytest
from pytest import approx

import peajes
from tests.support.books import errors, solve, write_book
from tests.support.cases import grid


def one_line():
    """Against node 2, a MW at node 1 costs 10 × the weight. Each node has 50 MW of demand."""
    units = [("G", 1, 10, 100), ("H", 2, 90, 100)]
    return grid([(1, 2, 0.1, 100, 1000)], units, {1: 50, 2: 50}, ("i", "j", "X", "FMAX", "Anualidad"))


def bills(**parameters):
    return solve(one_line(), Metodo="nodal_brasil", **parameters).bills()


def expected(generation, demand):
    """Two equal users share 500, and differ by their MW × 10 × the weight."""
    shares = {"G": 250 + 500 * generation, "H": 250 - 500 * generation}
    return approx(shares | {1: 250 - 250 * demand, 2: 250 + 250 * demand})


def test_the_defaults():
    assert bills() == expected(2 / 3, 1 / 4)


@pytest.mark.parametrize("typed", ["0.1-0.9", "0,1 - 0,9", "10-90 %", "10% a 90%", ".1–.9", "0.1;0.9"])
def test_each_side_follows_its_own(typed):
    assert bills(Rampa_demanda=typed) == expected(2 / 3, 1 / 2)
    assert bills(Rampa_generacion="0.2-1", Rampa_demanda=typed) == expected(3 / 8, 1 / 2)


@pytest.mark.parametrize(
    "typed", ["0.6-0.3", "0.5-0.5", "30-60", "0.5-1.2", 0.3, "alta", datetime.date(2026, 1, 1)]
)
def test_what_is_no_ramp_is_refused(typed):
    (line,) = errors(one_line() | {"Parametros": [["Parametro", "Valor"], ["Rampa_demanda", typed]]})
    assert line.startswith("Parametros!B2: ") and "como «0.4-0.8»" in line


def test_another_method_says_that_it_does_not_follow_them():
    assert "Rampa_demanda no tiene efecto" in solve(one_line(), Rampa_demanda="0-1").warnings


def test_a_run_records_its_ramp_and_is_verified(tmp_path):
    book = write_book(tmp_path / "libro.xlsx", one_line())
    peajes.run(book, parameters={"Metodo": "nodal_brasil", "Rampa_generacion": "12.5-100 %"})
    assert peajes.verify(book) == ()
    assert peajes.verify(book, parameters={"Rampa_generacion": "0.3-0.6"})
