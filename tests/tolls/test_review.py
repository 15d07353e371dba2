"""The checks of the bills themselves."""

import numpy as np
import pytest
from pytest import approx

import peajes
from peajes.examples import example_names
from tests.support.books import solve, write_book
from tests.support.cases import triangle
from tests.support.tariffs import MONTH_HOURS, MONTHS, by_months, costed, shortage, trickle


def test_much_of_the_charge_socialised():
    sheets = costed([(1, 2, None, 600), (2, 3, None, 400)], [("U", 1, 10)], {2: 50})
    outcome = solve(sheets)
    assert "el 40 % del cargo, 400 de 1000" in outcome.warnings and "el tramo 2-3" in outcome.warnings
    assert outcome.column("Resp_Revision", "Concepto", "Valor")["Parte del cargo que se socializa"] == approx(
        0.4
    )


def test_one_node_with_most_of_the_demand():
    lines = [(1, node, None, 100) for node in (2, 3, 4, 5)]
    warnings = solve(costed(lines, [("U", 1, 10)], {2: 10, 3: 20, 4: 20, 5: 450})).warnings
    assert (
        warnings.startswith("Nudos!A6: el nudo 5 tiene el 90 % de la demanda, 450 MW de 500")
        and "Externa" in warnings
    )


@pytest.mark.parametrize("example", example_names())
@pytest.mark.slow
def test_the_examples_raise_none(tmp_path, example):
    peajes.new_workbook(tmp_path / "x.xlsx", example)
    report = peajes.calculate(tmp_path / "x.xlsx", parameters={"Detalle": "ninguno"})
    checks = report.tables["Resp_Revision"].records() if "Resp_Peajes" in report.tables else []
    assert [check for check in checks if check["Resultado"] == "vea los avisos"] == []


@pytest.mark.parametrize("weighting", ["horas", "energia"])
def test_a_trickle_whose_line_is_busy_in_one_month_alone(weighting):
    """The line takes 0.2 MW to the village for 8,322 h, and 70 MW to the city for 438 h of July."""
    peak = [438 * (month == "Jul") for month in MONTHS]
    sheets = trickle() | {
        "Escenarios": by_months(Llano=np.subtract(MONTH_HOURS, peak).tolist(), Pico=peak),
        "Demandas": [["Nudo", "Pico"], ["Ciudad", 390]],
    }
    outcome = solve(sheets, Ponderacion=weighting)
    by_energy = 1e6 * 0.2 * 8322 * (1 / (0.2 * 8322 + 70 * 438) + 1 / (300.2 * 8322 + 320 * 438))
    assert outcome.bills()["Aldea"] > 1e6 * 11 / 12
    assert outcome.warnings.startswith("Tramos!A3: «Aldea» paga")
    assert f"pagaría {by_energy:,.0f}".replace(",", "\u00a0") in outcome.warnings
    assert "Pagador" in outcome.warnings and "Ponderacion" not in outcome.warnings


def test_a_cap_does_not_hide_the_rent_of_a_shortage():
    """For 10 h, 100.5 MW go from a price of 50 to the cap. The lines cost 12,000,000."""
    for cap, verdict in ((19_999, "vea los avisos"), (500, "bien")):
        outcome = solve(shortage(), Precio_maximo=cap)
        check = outcome["Resp_Revision"][2]
        assert (check["Valor"], check["Resultado"]) == (approx(1005 * (cap - 50) / 12e6), verdict)
        assert ("baje Precio_maximo" in outcome.warnings) == (verdict != "bien")


def test_a_check_that_cannot_be_made_is_not_passed(tmp_path):
    sheets = shortage() | {
        "Ingresos_tarifarios": [["Periodo", "Ingreso"], *([month, 5e5] for month in MONTHS)]
    }
    report = peajes.run(write_book(tmp_path / "x.xlsx", sheets), parameters={"Metodo": "sello_correos"})
    checks = report.tables["Resp_Revision"].records()
    assert [(check["Valor"], check["Resultado"]) for check in checks[::2]] == [(None, "no se evalúa")] * 2
    assert peajes.verify(report.path) == ()


SETTLED = {"Ingresos_tarifarios": [["Periodo", "Ingreso"], ["Anual", 1e6]]}
PRICES = {"Precios_nudo": [["Nudo", "Base"], [1, 10], [2, 30], [3, 50]]}
METERS = {"Generaciones": [["Grupo", "Base"], ["A", 90], ["B", 60]]}


@pytest.mark.parametrize(
    ("more", "parameters", "said"),
    [
        (SETTLED, {"Precio_maximo": 20}, "no dependen de Precio_maximo"),
        (SETTLED | PRICES, {}, "no dependen de Precios_nudo"),
        (SETTLED, {"Descontar_ingreso": "no"}, "no dependen de Ingresos_tarifarios"),
        (PRICES, {"Descontar_ingreso": "no"}, "no dependen de Precios_nudo"),
        ({}, {"Descontar_ingreso": "no", "Reparto_ingreso": "tramo"}, "no dependen de Reparto_ingreso"),
        ({}, {"Descontar_ingreso": "no", "Excedente": "arrastrar"}, "no dependen de Excedente"),
        (METERS, {"Despacho": "medido", "Precio_maximo": 20}, "no tiene efecto"),
        (METERS, {"Despacho": "medido", "Reparto_ingreso": "tramo"}, "no tiene efecto"),
    ],
)
def test_an_option_that_another_makes_idle_is_warned_of(more, parameters, said):
    assert said in solve(triangle(30e6) | more, **parameters).warnings
