"""Situations that analysts meet every year, with their bills worked by hand."""

from datetime import datetime

import pytest
from pytest import approx

import peajes
from tests.support.books import command, errors, read_sheet, solve, write_book
from tests.support.cases import given, triangle, with_column
from tests.support.tariffs import (
    MONTH_HOURS,
    by_months,
    costed,
    metered_january,
    shortage,
    trickle,
    two_zones,
)

CASE_3 = {"A": 17_125_714.29, "B": 6_850_285.71, 3: 23_976_000}


def cents(expected):
    return approx(expected, abs=0.005)


def test_the_stamp_on_the_year_s_peak():
    summer = [hours * (4 <= month <= 9) for month, hours in enumerate(MONTH_HOURS)]
    sheets = costed([("G", "A", None, 6e5), ("G", "B", None, 6e5)], [("U", "G", 10)], {"A": 60, "B": 90}) | {
        "Escenarios": by_months(
            Verano=summer, Resto=[all - some for all, some in zip(MONTH_HOURS, summer, strict=True)]
        ),
        "Demandas": [["Nudo", "Verano"], ["A", 180], ["B", 20]],
    }
    assert solve(sheets, Base_sello="punta_anual").bills("sello_correos") == cents(
        {"A": 1_080_000, "B": 120_000}
    )
    assert solve(sheets).bills("sello_correos") == cents({"A": 780_000, "B": 420_000})


@pytest.mark.parametrize("example", [None, "isla"])
def test_new_templates_use_the_year_s_peak(tmp_path, example):
    peajes.new_workbook(tmp_path / "x.xlsx", example)
    assert {row[0]: row[1] for row in read_sheet(tmp_path / "x.xlsx", "Parametros")}[
        "Base_sello"
    ] == "punta_anual"


def test_the_incentive_needs_the_target():
    sheets = costed(
        [(1, 2, None, 1e6, 0.99), (2, 3, None, 1e6, 0.5)], [("U", 1, 10)], {3: 9}, ["Disponibilidad"]
    )
    outcome = solve(sheets, K_disponibilidad=0.05, Disponibilidad_objetivo=0.98)
    assert [row["Anualidad"] for row in outcome["Resp_Anualidades"]] == cents([1_050_510.20, 1_000_000])


def test_a_planned_line_is_charged_whole():
    lines = [("G", "N", None, 8e5, None), ("G", "S", 50, 2e5, None), ("N", "S", None, 1e6, "planificado")]
    sheets = costed(lines, [("UG", "G", 10), ("US", "S", 11)], {"N": 100, "S": 100}, ["Estado"])
    assert solve(sheets).bills() == cents({"N": 949_600, "S": 612_400})


@pytest.mark.parametrize("share", [0, 0.5])
def test_only_who_gains_pays(share):
    sheets = costed(
        [("E", "I", None, 1e6)], [("UE", "E", 10, 300), ("UI", "I", 50, 2000)], {"E": 100, "I": 1000}
    )
    assert solve(sheets, Metodo="beneficiarios", Peso_generacion=share).bills() == cents({"UE": 1e6})


def test_a_trickle_is_warned_of_and_has_two_remedies():
    sheets = trickle()
    outcome = solve(sheets)
    assert outcome.bills()["Aldea"] == approx(950_633, abs=0.5)
    for part in ("Tramos!A3: «Aldea» paga 950\u00a0633", "52\u00a0121", "Ponderacion", "Pagador"):
        assert part in outcome.warnings
    assert "vea los avisos" in {cell for row in outcome.page("Resp_Resumen") for cell in row}
    by_energy = solve(sheets, Ponderacion="energia")
    assert by_energy.bills()["Aldea"] == approx(52_121, abs=0.5)
    assert "aunque seguiría en la lista" in outcome.warnings
    assert by_energy.warnings.startswith("Tramos!A3: «Aldea» paga 52\u00a0121")
    sheets["Tramos"] = with_column(sheets["Tramos"], "Pagador", [None, "Punta"])
    paid = solve(sheets)
    assert (paid.bills()["Punta"], paid.bills("sello_correos")["Punta"], paid.warnings) == (1e6, 1e6, "")
    assert paid.column("Resp_Peajes_Tramos", "Tramo", "Cargo", Agente="Punta") == {"Aldea-Ciudad": 1e6}


def test_a_payer_deducts_its_own_line_s_income_and_any_excess_lowers_the_others():
    sheets = two_zones()
    sheets["Tramos"] = with_column(sheets["Tramos"], "Pagador", ["GA1", None])
    assert solve(sheets).bills() == cents({"GA1": 211_600, "B2": 1e6})
    sheets["Tramos"][1][4] = 700_000
    assert solve(sheets).bills() == cents({"B2": 911_600})


def test_another_zone_s_rent():
    assert solve(two_zones(), Reparto_ingreso="tramo").bills() == cents({"A2": 211_600, "B2": 1e6})
    outcome = solve(two_zones())
    assert outcome.bills() == cents({"A2": 605_800, "B2": 605_800})
    assert ["A", 0, cents(394_200), cents(394_200)] in outcome.page("Resp_Zonas")
    assert outcome.column("Resp_Zonas_Transferencias", ("Paga", "Recibe"), "Por_ingreso")["B", "A"] == cents(
        -394_200
    )


def test_a_substation_stays_with_its_node():
    sheets = two_zones() | {"Subestaciones": [["Subestacion", "Anualidad", "Nudo"], ["S", 5e5, "A1"]]}
    assert solve(sheets, Descontar_ingreso="no").bills() == cents({"A2": 1.5e6, "B2": 1e6})
    sheets["Subestaciones"][1][2] = None
    moved = solve(sheets).column("Resp_Zonas_Transferencias", ("Paga", "Recibe"), "Por_subestaciones")
    assert moved["B", "Sin ubicar"] == cents(250_000)


def by_period(outcome):
    return outcome.column("Resp_Conciliacion", "Periodo", "Importe", Concepto="Cargos a los agentes")


def test_the_rent_of_a_shortage():
    outcome = solve(shortage())
    assert outcome.column("Resp_Conciliacion", "Periodo", "Importe", Concepto="Ingreso tarifario")[
        "Jul"
    ] == cents(20_049_750)
    assert "el 100 % del total" in outcome.warnings and "Precio_maximo" in outcome.warnings
    carried = solve(shortage(), Excedente="arrastrar")
    assert list(by_period(carried).values()) == cents([1e6] * 6 + [0] * 6)
    assert carried.column("Resp_Resumen", "Concepto", "Valor")["Excedente que queda"] == cents(14_049_750)
    capped = solve(shortage(), Precio_maximo=500)
    assert by_period(capped)["Jul"] == cents(547_750)
    assert "inflado" not in capped.warnings


def months_from(year, month, count):
    starts = [
        datetime(year + (month - 1 + step) // 12, (month - 1 + step) % 12 + 1, 1) for step in range(count)
    ]
    return [["Fecha", "Horas"], *([start, MONTH_HOURS[start.month - 1]] for start in starts)]


def test_two_years_never_come_off_one_annuity():
    (message,) = errors(triangle(30e6) | {"Escenarios": months_from(2025, 1, 24)})
    assert message.startswith("Escenarios!A14: ") and "un libro para cada año" in message
    assert errors(triangle(30e6) | {"Escenarios": [["Fecha", "Horas"], [datetime(2025, 1, 1), 17_520]]})
    assert solve(triangle(30e6) | {"Escenarios": months_from(2025, 7, 12)}).bills() == cents({3: 47_952_000})


def test_a_surplus_is_carried_in_the_order_of_the_dates():
    income = [["Periodo", "Ingreso"], *([month, 20e6 * (month == 12)] for month in range(1, 13))]
    sheets = triangle(30e6) | {"Escenarios": months_from(2025, 7, 12), "Ingresos_tarifarios": income}
    charges = by_period(solve(sheets, Excedente="arrastrar"))
    assert [charges[month] for month in ("Nov", "Dic", "Ene", "Feb", "Mar")] == cents(
        [7.5e6, 0, 0, 2.5e6, 7.5e6]
    )


def test_users_who_share_a_number_are_told_apart():
    sheets = costed([(1, 2, None, 1100), (2, 3, None, 1000)], [(2, 1, 10)], {2: 40})
    sheets["Cargas"] = [["Carga", "Nudo", "Demanda"], [2, 3, 70]]
    assert solve(sheets, Peso_generacion=0.5).bills() == cents({2: 200, "Carga 2": 850, "Grupo 2": 1050})
    sheets["Cargas"] = [["Carga", "Nudo", "Demanda", "Agente"], ["C", 3, 70, 2]]
    assert solve(sheets).bills() == cents({"Nudo 2": 400, 2: 1700})


@pytest.mark.parametrize("cheap", [100, 100.1])
@pytest.mark.slow
def test_a_reduction_keeps_the_income_and_creates_no_shortage(tmp_path, cheap):
    hourly, reduced = write_book(tmp_path / "horas.xlsx", metered_january(cheap)), tmp_path / "tipicos.xlsx"
    assert command("reduce", hourly, "-o", reduced).returncode == 0
    for book in (hourly, reduced):
        tables = peajes.calculate(book, parameters={"Comparar": "ninguno"}).tables
        assert sum(row["Cargo"] for row in tables["Resp_Peajes"].records()) == cents(536_000)
        assert not any(row["ENS"] for row in tables["Resp_Escenarios"].records())
    assert read_sheet(reduced, "Reduccion")[1][:4] == ["N", "demanda", cents(536_000), cents(536_000)]


@pytest.mark.parametrize(
    "parameters", [{"Reparto_ingreso": "tramo"}, {"Precio_maximo": 10.5}, {"Despacho": "medido"}]
)
@pytest.mark.slow
def test_a_reduction_keeps_the_bills_under_the_other_rules(tmp_path, parameters):
    starts = [datetime(2025, 1, 6, hour) for hour in range(24)]
    sheets = two_zones() | {
        "Escenarios": [["Fecha", "Horas"], *([start, 31] for start in starts)],
        "Generaciones": [["Escenario", "GA1", "GA2", "GB"], *([start, 90, 10, 100] for start in starts)],
        "Parametros": [["Parametro", "Valor"], *map(list, parameters.items())],
    }
    assert (
        command("reduce", write_book(tmp_path / "h.xlsx", sheets), "-o", tmp_path / "t.xlsx").returncode == 0
    )
    earned = 90 * 744 * {"Reparto_ingreso": 1, "Precio_maximo": 0.5, "Despacho": 0}[next(iter(parameters))]
    own = earned if "Reparto_ingreso" in parameters else earned / 2
    rows = read_sheet(tmp_path / "t.xlsx", "Reduccion")[1:]
    assert [row[2:4] for row in rows] == [cents([1e6 / 12 - own] * 2), cents([1e6 / 12 - earned + own] * 2)]


def flows_of_case_3():
    sheets = given([(1, 2, 10), (1, 3, 80), (2, 3, 70)], {}, {3: 150}, 30e6)
    return sheets | {
        "Grupos": [["Grupo", "Nudo"], ["A", 1], ["B", 2]],
        "Generaciones": [["Grupo", "Base"], ["A", 90], ["B", 60]],
    }


@pytest.mark.parametrize(
    "settled",
    [
        {"Precios_nudo": [["Nudo", "Base"], [1, 10], [2, 30], [3, 50]]},
        {"Ingresos_tarifarios": [["Periodo", "Ingreso"], ["Anual", 42_048_000]]},
        {"Ingresos_tarifarios": [["Periodo", "Ingreso"], ["Ene", 42e6], ["Julio", 48_000]]},
    ],
)
def test_settled_prices_or_income(settled):
    assert solve(flows_of_case_3() | settled, Peso_generacion=0.5).bills() == cents(CASE_3)


def test_the_operator_is_paid_beside_the_tolls():
    outcome = solve(triangle(30e6), Peso_generacion=0.5, Coste_operador=1.2e6)
    assert outcome.column("Resp_Operador", "Agente", "Cargo") == cents(
        {"A": 360_000, "B": 240_000, 3: 600_000}
    )
    assert outcome.bills() == cents(CASE_3)


def test_a_penalty_comes_off_the_regulator_s_total():
    sheets = costed(
        [(1, 2, None, 300, 50), (2, 3, None, 100, None)], [("U", 1, 10)], {3: 9}, ["Penalizacion"]
    )
    outcome = solve(sheets, Remuneracion_anual=1000)
    assert [row["Adeudado"] for row in outcome["Resp_Anualidades"]] == cents([700, 250])
    terms = outcome.column("Resp_Resumen", "Concepto", "Valor")
    assert (terms["ajuste a Remuneracion_anual"], terms["menos penalizaciones"]) == cents((600, -50))


@pytest.mark.parametrize("at_start", [0, 0.5, 1])
def test_declared_losses_are_not_an_imbalance(at_start):
    sheets = given([], {1: 100}, {2: 80})
    sheets["Flujos"] = [["i", "j", "Flujo", "Perdidas"], [1, 2, 100 - 20 * at_start, 20]]
    assert solve(sheets).warnings == ""
    sheets["Flujos"][1][3] = 0
    assert "no cuadran" in errors(sheets)[0]


def test_an_availability_that_contradicts_the_unit_is_warned_of():
    sheets = triangle() | {"Disponibilidad": [["Grupo", "Base"], ["A", 250], ["B", 10]]}
    sheets["Grupos"] = with_column(sheets["Grupos"], "En_servicio", ["si", "no"])
    warnings = solve(sheets).warnings
    assert (
        "A (250 frente a 200 MW)" in warnings
        and "fuera de servicio con disponibilidad, que no se usa: B" in warnings
    )


def changed(sheet, header, values):
    sheets = triangle(30e6)
    return sheets | {sheet: with_column(sheets[sheet], header, values)}


ANNUAL = ["Periodo", "Ingreso"], ["Anual", 5]
JANUARY = {"Escenarios": [["Escenario", "Ene", "Feb"], ["E", 744, 672]]}


@pytest.mark.parametrize(
    ("sheets", "parameters", "expected"),
    [
        (
            triangle(9) | {"Ingresos_tarifarios": [*ANNUAL]},
            {"Reparto_ingreso": "tramo"},
            "Ingresos_tarifarios!B2: con Reparto",
        ),
        (
            triangle(9) | {"Ingresos_tarifarios": [*ANNUAL, ["Mar", 1]]},
            {},
            "Ingresos_tarifarios!A3: este periodo ya",
        ),
        (triangle(9) | JANUARY | {"Ingresos_tarifarios": [*ANNUAL]}, {}, "Ingresos_tarifarios!A2: cada mes"),
        (
            triangle(9) | JANUARY | {"Ingresos_tarifarios": [ANNUAL[0], ["Ene", 1]]},
            {},
            "Ingresos_tarifarios!A1: falta el ingreso de Feb",
        ),
        (
            flows_of_case_3() | {"Precios_nudo": [["Nudo", "Base"], [1, 10], [3, 50]]},
            {},
            "Precios_nudo!A1: falta algún precio del nudo 2",
        ),
        (changed("Tramos", "Pagador", [None, "Z", None]), {}, "Tramos!F3: «Z» no es el agente"),
        (changed("Tramos", "Penalizacion", [None, 31e6, None]), {}, "Tramos!F3: la penalización supera"),
        (triangle(), {"Remuneracion_anual": 5}, "--set Remuneracion_anual: este total"),
        (flows_of_case_3(), {"Despacho": "medido"}, "--set Despacho: «medido» calcula"),
        (flows_of_case_3(), {"Con_perdidas": "si"}, "--set Con_perdidas: con flujos dados"),
        (triangle(), {"Con_perdidas": "si"}, "Tramos!A1: Con_perdidas necesita"),
        (
            costed([(1, 2, None, 1, "planificado", "U")], [("U", 1, 1)], {1: 1}, ["Estado", "Pagador"]),
            {},
            "Tramos!G2: un tramo planificado",
        ),
    ],
)
def test_contradictions_are_refused_by_cell(sheets, parameters, expected):
    assert errors(sheets, **parameters)[0].startswith(expected)
