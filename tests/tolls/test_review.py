"""The checks of the bills themselves."""

from datetime import datetime

import numpy as np
import pytest
from pytest import approx

import peajes
from peajes.examples import example_names
from tests.support import faults
from tests.support.books import read_records, read_sheet, solve, write_book
from tests.support.cases import triangle, with_column
from tests.support.tariffs import MONTH_HOURS, MONTHS, by_months, costed, hours_from, shortage, trickle


def test_much_of_the_charge_socialised():
    sheets = costed([(1, 2, None, 600), (2, 3, None, 400)], [("U", 1, 10)], {2: 50})
    outcome = solve(sheets)
    assert "el 40 % del cargo, 400 de 1\u00a0000" in outcome.warnings and "el tramo 2-3" in outcome.warnings
    assert outcome.column("Resp_Revision", "Concepto", "Valor")["Parte del cargo que se socializa"] == approx(
        0.4
    )


def test_one_node_with_most_of_the_demand():
    lines = [(1, node, None, 100) for node in (2, 3, 4, 5)]
    sheets = costed(lines, [("U", 1, 10)], {2: 10, 3: 20, 4: 20, 5: 450})
    outliers, warning = solve(sheets).warnings.splitlines()
    assert outliers.startswith("Tramos!A2: «2» paga 100, 12.5 veces la media")
    assert warning.startswith("Nudos!A6: el nudo 5 tiene el 90 % de la demanda, 450 MW de 500")
    assert "Externa" in warning


@pytest.mark.parametrize("example", example_names())
@pytest.mark.slow
def test_the_examples_raise_only_what_they_are_meant_to_show(tmp_path, example):
    peajes.new_workbook(tmp_path / "x.xlsx", example)
    report = peajes.calculate(tmp_path / "x.xlsx", parameters={"Detalle": "ninguno"})
    checks = report.tables["Resp_Revision"].records() if "Resp_Peajes" in report.tables else []
    # The thesis' own case is an eleventh of the demand that pays ten elevenths of the lines.
    outliers = [approx(5 / 11)] * (example == "macsted_tesis")
    assert [check["Valor"] for check in checks if check["Resultado"] == "vea los avisos"] == outliers


@pytest.mark.parametrize("weighting", ["horas", "energia"])
def test_a_trickle_whose_line_is_busy_in_one_month_alone(weighting):
    """The line takes 0.2 MW to the village for 8,322 h, and 70 MW to the city for 438 h of July."""
    peak = [438 * (month == "Jul") for month in MONTHS]
    sheets = trickle() | {
        "Escenarios": by_months(Llano=np.subtract(MONTH_HOURS, peak).tolist(), Pico=peak),
        "Demandas": [["Nudo", "Pico"], ["Ciudad", 390]],
    }
    outcome = solve(sheets, Ponderacion=weighting)
    by_stamp = sum(
        2e6 / 12 * 0.2 * hours / (300.2 * hours + 90 * busy)
        for hours, busy in zip(MONTH_HOURS, peak, strict=True)
    )
    assert outcome.bills()["Aldea"] > 1e6 * 11 / 12
    assert outcome.warnings.startswith("Tramos!A3: «Aldea» paga")
    assert f"pagaría {by_stamp:,.0f}".replace(",", "\u00a0") in outcome.warnings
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
    assert (checks[0]["Valor"], checks[0]["Resultado"]) == (0, "bien")
    assert (checks[2]["Valor"], checks[2]["Resultado"]) == (None, "no se evalúa")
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


def test_a_tiny_load_alone_on_a_line_is_named_with_that_line():
    """It pays line s and its part of the others. The mean is 4,000,000 for 150.001 MW."""
    outcome, bill, mean = solve(faults.tiny_load()), 1e6 + 3e6 * 0.001 / 150.001, 4e6 / 150.001
    (row,) = outcome["Resp_Atipicos"]
    assert list(row.values())[:9] == approx(
        ["aux", "aux", "demanda", bill, bill / 8.76, bill / 0.001 / mean, "s", 1e6, bill - 5 * 0.001 * mean]
    )
    assert list(row)[:7] == ["Usuario", "Agente", "Lado", "Cargo", "Cargo_MWh", "Veces_la_media", "Tramo"]
    assert outcome.warnings.startswith("Tramos!A5: «aux», en el nudo 4, paga 1\u00a0000\u00a0020")
    assert "el tramo «s» le cuesta 1\u00a0000\u00a0000" in outcome.warnings


def test_the_remedy_is_one_that_the_case_has_the_data_for_and_that_works():
    sheets = faults.tiny_load()
    assert "Con Coste_asignado = usado, «aux» pagaría" in solve(sheets).warnings
    assert solve(sheets, Coste_asignado="usado")["Resp_Atipicos"] == []
    sheets["Tramos"][1][4] = None
    assert "Con Metodo = sello_correos y Base_sello = energia, «aux» pagaría 26.67" in solve(sheets).warnings


def spurs(*costs):
    """The tiny load's grid, with one of 1 kW at the end of a line of each cost. All are one agent's."""
    sheets = faults.ring(
        [(f"s{node}", 3, node, 400) for node in range(4, 4 + len(costs))],
        more_loads=[(f"aux{node}", node, 0.001) for node in range(4, 4 + len(costs))],
    )
    for line, cost in zip(sheets["Tramos"][4:], costs, strict=True):
        line[5] = cost
    sheets["Cargas"] = with_column(sheets["Cargas"], "Agente", ["Una"] * (1 + len(costs)))
    return sheets


@pytest.mark.parametrize("method", ["participaciones_medias", "areas_influencia", "beneficiarios"])
def test_outliers_go_by_money_and_one_warning_names_three(method):
    """The charges are 3,143,000, so the line of 3,000 is under their thousandth."""
    sheets = spurs(2e4, 3e3, 5e4, 4e4, 3e4)
    outcome = solve(sheets, Metodo=method, Nudo_referencia=1, Detalle="ninguno")
    listed = [(row["Usuario"], row["Tramo"]) for row in outcome["Resp_Atipicos"]]
    assert listed == [("aux6", "s6"), ("aux7", "s7"), ("aux8", "s8"), ("aux4", "s4")]
    (warning,) = [line for line in outcome.warnings.splitlines() if "aux" in line]
    assert "«aux8», de «Una»" in warning and "aux4" not in warning and "Hay 1 más" in warning


def test_whoever_pays_a_line_by_agreement_is_listed_and_not_warned_of():
    sheets = faults.tiny_load()
    sheets["Tramos"] = with_column(sheets["Tramos"], "Pagador", [None, None, None, "aux"])
    outcome = solve(sheets)
    assert [(row["Tramo"], row["Por_ser_pagador"]) for row in outcome["Resp_Atipicos"]] == [("s", "si")]
    assert outcome.warnings == ""


def test_a_unit_that_pays_and_never_runs_is_an_outlier_of_no_line():
    outcome = solve(faults.ring(Metodo="sello_correos", Base_sello="potencia_firme", Peso_generacion=1))
    (row,) = outcome["Resp_Atipicos"]
    assert (row["Usuario"], row["Cargo"], row["Cargo_MWh"], row["Tramo"]) == ("B", approx(1.5e6), None, None)
    assert "sin tener energía. Con Base_sello = energia, «B» pagaría 0.00" in outcome.warnings


@pytest.mark.parametrize(("idle", "first"), [(5e6, "se socializa"), (1e6, "«aux»")])
def test_warnings_go_by_what_is_at_stake(idle, first):
    sheets = faults.ring([("s", 3, 4, 400), ("ocioso", 3, 5, 400)], more_loads=[("aux", 4, 0.001)])
    sheets["Tramos"][4][5], sheets["Tramos"][5][5] = 1.5e6, idle * 1.2
    sheets["Escenarios"] = [["Escenario", "Horas"], ["corto", 8000]]
    warnings = solve(sheets).warnings.splitlines()
    assert len(warnings) == 3 and first in warnings[0] and "las horas suman" in warnings[2]


def test_no_check_warns_of_a_thousandth_of_the_charges():
    """The shortage's 20,049,750 is all the income, beside lines of 10¹¹."""
    sheets = shortage()
    for line in sheets["Tramos"][1:]:
        line[4] = 5e10
    outcome = solve(sheets)
    assert (outcome["Resp_Revision"][2]["Valor"], outcome["Resp_Revision"][2]["Resultado"]) == (
        1,
        "poco importe",
    )
    assert "inflado" not in outcome.warnings and "inflado" in str(list(outcome.notices))


def test_a_negative_bill_is_named():
    """Node 2's rate is 100,000 a MW above node 1's, and the adder is (1,000,000 − 5,000,000) / 100."""
    sheets = faults.case([("a", 1, 2, 50)], [("A", 1, 10, 500)], [("D", 2, 50), ("E", 1, 50)], Metodo="icrp")
    sheets["Tramos"][1][5] = 5e6
    sheets["Ingresos_tarifarios"] = [["Periodo", "Ingreso"], ["Anual", 4e6]]
    outcome = solve(sheets)
    assert outcome.bills() == approx({"D": 3e6, "E": -2e6})
    assert (
        "hay peajes negativos, que pagan los demás agentes: «E» recibe 2\u00a0000\u00a0000"
        in outcome.warnings
    )


def test_a_user_s_own_sheet_of_that_name_is_left_alone(tmp_path):
    own = [["Mis casos"], ["Cliente", "Motivo"], ["aux", "reclamó"]]
    book = write_book(tmp_path / "x.xlsx", faults.tiny_load() | {"Resp_Atipicos": own})
    report = peajes.run(book)
    assert read_sheet(book, "Resp_Atipicos")[2] == ["aux", "reclamó"]
    assert (
        "esta hoja no la escribió peajes" in str(report.notices) and len(report.tables["Resp_Atipicos"]) == 1
    )
    assert peajes.verify(book) == ()
    ours = peajes.run(peajes.run(write_book(tmp_path / "y.xlsx", faults.tiny_load())).path)
    assert read_records(ours.path, "Resp_Atipicos")[0]["Usuario"] == "aux" and "no la escribió" not in str(
        ours.notices
    )


def assumed(*hours):
    rows = ([f"E{number}", each, "Horas supuestas, a partes iguales"] for number, each in enumerate(hours))
    return faults.ring() | {"Escenarios": [["Escenario", "Horas", "Observaciones"], *rows]}


def test_assumed_hours_are_told_until_they_are_typed_or_accepted():
    assert solve(assumed(4380, 4380)).warnings.startswith(
        "Escenarios!B1: las horas de los escenarios son las"
    )
    assert solve(assumed(4000, 4760)).warnings == ""
    assert solve(assumed(4380, 4380), Supuestos_aceptados="vecinos, horas").warnings == ""


def test_a_year_with_no_detail_finds_the_line_in_a_sample_and_says_so():
    """The unit R runs one hour, and by energy it pays its whole line."""
    starts = hours_from(datetime(2025, 1, 1), 744 + 672)
    sheets = faults.ring([("r", 4, 3, 400)], [("R", 4, 5, 1)], Peso_generacion=1, Ponderacion="energia") | {
        "Escenarios": [["Fecha"], *([start] for start in starts)],
        "Disponibilidad": [["Escenario", "R"], *([start, int(start == starts[100])] for start in starts)],
    }
    for detail in ("ninguno", "anual"):
        outcome = solve(sheets, Detalle=detail)
        (row,) = outcome["Resp_Atipicos"]
        assert (row["Usuario"], row["Tramo"], row["Cargo_por_el_tramo"]) == (
            "R",
            "r",
            approx(1e6 / 12, rel=1e-4),
        )
        assert ("se estiman con una muestra" in outcome.warnings) == (detail == "ninguno")
        assert "Con Coste_asignado = usado, «R» pagaría" in outcome.warnings
