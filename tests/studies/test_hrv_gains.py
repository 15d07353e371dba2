"""Who gains from the mechanism, and what each side pays against the stamp."""

import pytest
from pytest import approx

from tests.studies.helpers import example, study
from tests.studies.test_hrv import HOURS, path, two_nodes


def one_step(**parameters):
    """Each hour: from 100 MW at a gap of 90 to 180 MW at 50, with a fee of 4,000 and 800 of new capacity.

    Demand's surplus goes from 2,500 to 8,100. The generator sells at its cost, and has none.
    """
    return study("hrv", two_nodes(), HRV_vision="miope", HRV_periodos=1, **parameters)


def hourly(amounts):
    return approx({name: amount * HOURS for name, amount in amounts.items()}, rel=1e-4, abs=0.1 * HOURS)


def warnings(found):
    return [notice.message for notice in found.notices if notice.level == "aviso"]


def test_what_each_party_keeps_and_gains_by_hand():
    found = one_step()
    assert path(found, "Excedente_neto_demanda") / HOURS == approx([2_500, 5_300], abs=0.1)
    assert path(found, "Excedente_neto_generacion") / HOURS == approx([0, -1_200], abs=0.1)
    assert found.by("Resp_HRV_Ganancias", "Parte", "Ganancia", Periodo=1) == hourly(
        {"generacion": -1_200, "demanda": 2_800, "empresa": 3_200}
    )
    assert found.shown("Quién gana en el periodo 1", "Demanda") == hourly(
        {
            "Antes del cargo fijo": 5_600,
            "Por el cargo fijo": -2_800,
            "Ganancia anual": 2_800,
            "Ganancia acumulada": 2_800,
        }
    )
    (sentence,) = [line for line in found.summary.splitlines() if line.startswith("El bienestar anual sube")]
    assert sentence.index("la empresa gana") < sentence.index("la demanda gana")
    assert "la generación pierde" in sentence and "el 33.33 % de la mejora" in sentence


def test_when_nothing_is_built_nobody_gains_and_nobody_is_warned():
    sheets = two_nodes()
    sheets["Tramos"][1][3] = 500
    found = study("hrv", sheets, HRV_periodos=2)
    assert "Nadie gana ni pierde" in found.summary
    assert not list(found.notices)


@pytest.mark.parametrize(
    ("parameters", "sides"),
    [
        ({}, ["generación"]),
        ({"HRV_peso_generacion": 0}, []),
        # Demand pays 4,000 and 8,000 out of 2,500 and 8,100.
        ({"HRV_peso_generacion": 0, "HRV_cargo_fijo": 4_000 * HOURS}, ["demanda"]),
        ({"HRV_cargo_fijo": 9_000 * HOURS}, ["generación", "demanda"]),
        ({"HRV_cargo_fijo": -5_000 * HOURS}, []),
    ],
)
def test_a_side_whose_fee_exceeds_its_surplus_is_named(parameters, sides):
    told = warnings(one_step(**parameters))
    assert [line.split(" supera")[0] for line in told] == [f"el cargo fijo de la {side}" for side in sides]


def test_the_warning_names_the_periods():
    (told,) = warnings(one_step(HRV_peso_generacion=0, HRV_cargo_fijo=4_000 * HOURS))
    assert "en el periodo 0. En el 0 paga 35\u00a0040\u00a0000" in told


def test_payments_and_savings_against_the_stamp_by_hand():
    found = one_step(HRV_sello_demanda=70, HRV_sello_indice=0.1)
    # The tariff is 13,000. On 180 MWh, the stamps are 77 and 1.1 × 27.
    expected = {
        "MWh": 180,
        "Pago_generacion": 3_900,
        "Pago_demanda": 9_100,
        "Pago_sello_generacion": 5_346,
        "Pago_sello_demanda": 13_860,
        "Ahorro_generacion": 1_446,
        "Ahorro_demanda": 4_760,
    }
    assert {name: found["Resp_HRV_Tarifas"][1][name] for name in expected} == hourly(expected)
    assert found.shown("Pagos acumulados con HRV y con el sello", "Total") == hourly(
        {"Con HRV": 13_000, "Con el sello": 19_206, "Ahorro": 6_206}
    )
    assert "el sello de la demanda es de 70.00 por MWh y su tarifa HRV, de 63.00" in found.summary
    assert "el sello de la generación" not in found.summary


def test_the_fee_is_charted_against_the_rent():
    page = one_step().sheets["Resp_HRV_Resumen"]
    (area,) = [chart.source for chart in page.charts if chart.title == "Renta de congestión y cargo fijo"]
    series = {
        page.value(area.top, column): page.value(area.bottom, column) for column in range(1, area.right + 1)
    }
    assert series == hourly(
        {"Renta": 9_000, "Cargo fijo": 4_000, "Ingreso total": 13_000, "Coste de ampliar": 800}
    )


def test_money_is_conserved_as_demand_grows():
    found = study("hrv", example("hrv"), HRV_periodos=4, HRV_crecimiento=0.04, HRV_cargo_fijo=1e7, HRV_X=0.05)

    def total(column):
        return found.values("Resp_HRV_Ganancias", column).reshape(5, 3).sum(axis=1)

    unexpanded = found.values("Resp_HRV", "Bienestar", Caso="Sin ampliar")
    assert total("Cargo_fijo") == approx([0] * 5, abs=1e-4)
    assert total("Excedente_neto") == approx(path(found, "Bienestar"))
    assert total("Ganancia") == approx(path(found, "Bienestar") - unexpanded)
    paid = sum(found.values("Resp_HRV_Tarifas", f"Pago_{side}") for side in ("generacion", "demanda"))
    assert paid == approx(path(found, "Renta") + path(found, "Cargo_fijo"))
