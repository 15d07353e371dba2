"""Sweeps, against each value's own run."""

import pytest
from pytest import approx

import peajes
from peajes.model.fields import declared_in
from peajes.model.settings import Settings
from tests.review.support import bills, by, chain, count_dispatches, paying, told
from tests.support import cases
from tests.support.cases import with_column
from tests.support.operations import operated
from tests.support.options import OPTIONS

SWEEP = "Resp_Barrido"
VALUES = OPTIONS | {
    "SBASE": [100, 50],
    "Nudo_referencia": [1, 4],
    "Metodo": ["mw_km", "sello_correos", "beneficiarios"],
    "Comparar": ["ninguno", "icrp"],
    "Tasa": [0.08, "14 %"],
    "Vida_util": [20, 40],
    "OyM": [0, 0.03],
    "Detalle": ["anual", "ninguno"],
    "Umbral_uso": [0.2, 0.9],
    "Base_transacciones": ["red", "transacciones"],
    "Año": [2027, 2028, 2029],
    "Desbalance_maximo": [0.1, 0.5],
    "IPC": ["-2%", 0.05],
    "Factor_X": [0, 0.02],
    "Años_indexacion": [0, 3],
    "K_disponibilidad": [0, 0.1],
    "Disponibilidad_objetivo": [0.9, 0.99],
    "Despacho": ["optimo", "medido"],
    "Con_perdidas": ["no", "si"],
    "Moneda": ["GTQ", "USD"],
    "Supuestos_aceptados": ["horas", "vecinos"],
    "Mes_inicial": [1, 7],
    "Zona_horaria": ["America/Lima", None],
    "Marca_de_hora": ["inicio", "fin"],
    "Rampa_generacion": ["0.1-0.2", "0.3-0.6"],
    "Rampa_demanda": ["0.1-0.2", "0.4-0.8"],
    "Formato": [1],
}
DISPATCH_AGAIN = {"CENS": 2, "SBASE": 2, "Con_perdidas": 2, "Año": 3, "Mes_inicial": 2}
METHODS = {"Nudo_referencia": "areas_influencia", "Base_sello": "sello_correos", "Contraflujos": "mw_km"}
METHODS |= {"Seguridad_N1": "icrp", "Rampa_generacion": "nodal_brasil", "Rampa_demanda": "nodal_brasil"}


def grid_that_feels_everything():
    sheets, _ = operated("meters", 3, nodes=6, scenarios=3)
    del sheets["Precios_nudo"]
    count = len(sheets["Tramos"]) - 1
    sheets["Tramos"][0][-1] = "VNR"
    for header, values in {
        "R": [0.004] * count,
        "Disponibilidad": [0.95] * count,
        "En_servicio_desde": [*[None] * (count - 1), "2028-03-01"],
    }.items():
        sheets["Tramos"] = with_column(sheets["Tramos"], header, values)
    for line in sheets["Tramos"][1:]:
        line[4] = 45
    return sheets


def test_every_parameter_is_swept_below():
    assert set(VALUES) == {field.name for field in declared_in(Settings).values()}


@pytest.mark.parametrize("name", VALUES)
def test_each_value_is_its_own_run_and_is_dispatched_only_if_that_matters(name, monkeypatch):
    sheets, calls = grid_that_feels_everything(), count_dispatches(monkeypatch)
    common = {"Año": 2028, "Peso_generacion": 0.3, "OyM": 0.02, "K_disponibilidad": 0.05, "CENS": 500}
    common |= {"Coste_asignado": "umbral", "Disponibilidad_objetivo": 0.9, "Metodo": METHODS.get(name)}
    common.pop(name, None)
    rows = peajes.sweep(sheets, name, VALUES[name], parameters=common).tables[SWEEP].records()
    assert len(calls) == DISPATCH_AGAIN.get(name, 1)
    size = len(rows) // len(VALUES[name])
    for number, value in enumerate(VALUES[name]):
        swept = {
            (row["Agente"], row["Lado"]): row["Cargo"] for row in rows[number * size : (number + 1) * size]
        }
        assert paying(swept) == approx(paying(bills(sheets, **common, **{name: value})), rel=1e-9, abs=0.01)


def test_the_generators_share_by_hand():
    report = peajes.sweep(chain(), "peso generación", [0, "25 %", "0,5", 2, 1, "100%"])
    assert report.tables[SWEEP].headers[:4] == ["Valor", "Agente", "Lado", "Cargo"]
    assert by(report, SWEEP, "Valor", "Cargo", Lado="generacion") == approx(
        {0: 0, 0.25: 5e5, 0.5: 1e6, 0.02: 4e4, 1: 2e6}
    )
    assert "«2» se lee como 2 %" in told(report, "nota") and "«1» se lee como 100 %" in told(report, "nota")
    assert told(report) == "VALOR 100%: vale lo mismo que «1», y se calcula una sola vez."


def test_it_says_when_nothing_changes_and_which_values_a_warning_is_for():
    assert "ningún peaje cambia con estos valores de Tasa" in told(peajes.sweep(chain(), "Tasa", [0.1, 0.2]))
    # The triangle's nodal income is 42 million.
    report = peajes.sweep(cases.triangle(1e6), "Remuneracion_anual", [1e6, 2e6, 1e8])
    [surplus] = [line for line in told(report).splitlines() if "excedente" in line]
    assert "con Remuneracion_anual = 1\u00a0000\u00a0000, el ingreso tarifario supera" in surplus
    assert surplus.endswith("Hay un aviso parecido con Remuneracion_anual = 2\u00a0000\u00a0000.")


@pytest.mark.parametrize(
    ("name", "values", "message"),
    [
        ("Peso_generacio", [0], "no existe el parámetro «Peso_generacio».* ¿Quiso decir «Peso_generacion»"),
        ("Tope_subida", [0.1], "es de un estudio o de la liquidación"),
        ("Peso_generacion", [], "faltan los valores"),
        ("Peso_generacion", [0, "mitad", 150], "VALOR mitad: .*\nVALOR 150: .*no puede ser mayor que 100 %"),
        ("Peso_generacion", [0, " "], "está en blanco"),
        ("Metodo", ["sello_correos", "otro"], "«otro» no es una opción de Metodo"),
        (
            "Metodo",
            ["sello_correos", "sello_tension"],
            "con Metodo = sello_tension, .*necesita la columna kV",
        ),
        ("Nudo_referencia", [1, 8], "con Nudo_referencia = 8, el nudo «8» no está"),
        ("Con_perdidas", ["no", "si"], "con Con_perdidas = sí, Con_perdidas necesita la resistencia"),
    ],
)
def test_refusals_come_before_any_dispatch(name, values, message, monkeypatch):
    calls = count_dispatches(monkeypatch)
    with pytest.raises(peajes.InputError, match=message):
        peajes.sweep(cases.triangle(1e8), name, values)
    assert not calls
