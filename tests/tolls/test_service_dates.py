"""Service dates beside the other rules: substations, penalties, the regulator's total and loads."""

from datetime import datetime

import pytest
from pytest import approx

from tests.support import faults
from tests.support.books import errors, solve


def revenue(outcome):
    return outcome.column("Resp_Propietarios", "Propietario", "Remuneracion")


def test_a_substation_that_no_line_reaches_is_warned_of():
    outcome = solve(faults.substation_before_its_line())
    assert outcome.bills() == approx({"D": 3.6e6, "N": 1.1e6})
    assert outcome.warnings.startswith(
        "Subestaciones!D2: a la subestación «S» no llega ningún tramo hasta julio, así que 600\u00a0000"
    )


def test_a_substation_earns_only_between_its_dates():
    outcome = solve(faults.substation_before_its_line("Jul"))
    assert outcome.bills() == approx({"D": 3e6, "N": 1.1e6})
    assert revenue(outcome)["SS"] == approx(600_000)
    assert "subestación" not in outcome.warnings
    paid = [row["Importe"] for row in outcome["Resp_Pagos"] if row["Propietario"] == "SS"]
    assert sum(paid) == approx(600_000)


def test_the_regulator_s_total_counts_a_substation_by_its_dates():
    """The year costs 3,000,000 + 500,000 + 600,000."""
    outcome = solve(faults.substation_before_its_line("Jul"), Remuneracion_anual=8.2e6)
    assert revenue(outcome) == approx({"T": 7e6, "SS": 1.2e6})


def test_a_penalty_is_taken_whole_over_the_time_in_service():
    outcome = solve(faults.line_from_july())
    assert revenue(outcome) == approx({"T": 1e6, "U": 400_000})
    assert outcome.column("Resp_Resumen", "Concepto", "Valor")["menos penalizaciones"] == approx(-100_000)


def test_one_month_takes_its_part_of_a_penalty():
    sheets = faults.line_from_july() | {"Escenarios": [["Fecha", "Horas"], [datetime(2025, 8, 1), 744]]}
    assert revenue(solve(sheets))["U"] == approx(400_000 / 6)


def test_a_penalty_may_not_pass_what_the_line_earns_in_that_time():
    (refusal,) = errors(faults.line_from_july(600_000))
    assert refusal.startswith("Tramos!I3: la penalización supera") and "500\u00a0000.00" in refusal


def test_the_regulator_s_total_counts_a_line_by_its_dates():
    """The year costs 1,000,000 + 500,000, which 1,200,000 scales by 0.8."""
    outcome = solve(faults.line_from_july(None, Remuneracion_anual=1.2e6))
    assert revenue(outcome) == approx({"T": 800_000, "U": 400_000})


def test_that_scale_is_the_whole_year_s_in_a_workbook_of_one_month():
    assert revenue(solve(faults.august_alone())) == approx({"T": 800_000 / 12, "U": 800_000 / 12})


@pytest.mark.parametrize("basis", [None, "punta_sistema", "punta_anual", "punta_propia", "energia"])
def test_a_load_pays_only_between_its_dates(basis):
    parameters = {"Metodo": "sello_correos", "Base_sello": basis} if basis else {}
    assert solve(faults.load_from_july(**parameters)).bills() == approx({"D": 750_000, "E": 250_000})


def test_a_reading_outside_a_load_s_dates_is_not_dropped_in_silence():
    sheets = faults.load_from_july(Despacho="medido") | {
        "Demandas": [["Carga", "Base"], ["E", 1]],
        "Generaciones": [["Grupo", "Base"], ["A", 101]],
    }
    assert "Cargas!D3: Demandas da 4\u00a0344 MWh a esta carga cuando no está" in solve(sheets).warnings


def test_a_wrong_date_of_a_load_names_its_cell():
    sheets = faults.load_from_july()
    sheets["Nudos"] = [["Nudo", "Demanda"], [1, 5], [2, None]]
    sheets["Cargas"][0].append("En_servicio_hasta")
    sheets["Cargas"][2].append("Mar")
    assert errors(sheets)[0].startswith("Cargas!E3: sale de servicio antes de entrar")


def test_a_dated_scenario_of_no_hours_does_not_start_the_tariff_year():
    rows = [["Fecha", "Horas"], [datetime(2025, 6, 1), 720], [datetime(2025, 7, 1), 744]]
    sheets = faults.line_from_july(None, Remuneracion_anual=1.2e6)
    outcome = solve(sheets | {"Escenarios": [*rows, [datetime(2024, 9, 1), 0]]})
    assert outcome.bills() == approx({"D": 3 * 800_000 / 12})
