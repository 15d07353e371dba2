"""What the TUST study takes from an ordinary workbook, and what it refuses."""

import pytest
from pytest import approx

import peajes
from tests.studies.helpers import example, places, refusal, study
from tests.support.books import edit, reverse_rows, solve
from tests.support.cases import triangle, with_column

COLUMNS = ("Generacion", "Generacion_controlada", "Punta", "Fuera_punta")


def tariffs(found):
    return [row[column] for row in found["Resp_TUST"][:5] for column in COLUMNS]


def told(found):
    return "\n".join(map(str, found.notices))


@pytest.fixture
def sheets():
    return example("tust")


@pytest.fixture
def usual():
    return approx(tariffs(study("tust", example("tust"))))


def test_the_revenue_must_be_typed():
    assert "Escriba el parámetro Remuneracion_anual" in refusal("tust", triangle(1e6))[0]


def test_a_parameter_of_the_cycle_that_is_left_blank_is_warned_of(sheets):
    sheets["Parametros"][3][1] = None
    assert "Parametros!B4: falta el valor de TUST_factor_demanda" in told(study("tust", sheets))


def test_consumers_may_be_rows_of_cargas_and_variable_costs_are_not_needed(sheets, usual):
    sheets["Nudos"][3][3:5] = None, None
    sheets["Cargas"] = [
        ["Carga", "Nudo", "Demanda", "Demanda fuera de punta [kW]", "Agente"],
        ["Día", "C", 300, 100_000, "Luz"],
        ["=Noche", "C", 0, 400_000, "Luz"],
    ]
    sheets["Grupos"] = [row[:-1] for row in sheets["Grupos"]]
    found = study("tust", sheets)
    assert tariffs(found) == usual
    assert found.by("Resp_TUST_Cargos", "Usuario", "Cargo", Agente="Luz") == approx(
        {"Día": 12_000 * (300 * 4.684 + 100 * 5.07), "=Noche": 12_000 * 400 * 5.07}
    )


def test_a_new_plant_needs_only_its_name_its_node_and_its_megawatts(sheets, usual):
    sheets["Grupos"][1][2] = 350
    sheets["Grupos"].append(["Nueva", "A", 250])
    assert tariffs(study("tust", sheets)) == usual


def test_a_node_that_contracts_only_off_peak_pays(sheets):
    sheets["Nudos"][5][4] = 50
    sheets["Nudos"] = with_column(sheets["Nudos"], "Agente", [None] * 4 + ["Bombeo"])
    found = study("tust", sheets, TUST_piso=1, TUST_descuento=0, TUST_traspaso=0)
    (row,) = [row for row in found["Resp_TUST_Cargos"] if row["Nudo"] == "E"]
    assert (row["Agente"], row["Tarifa"]) == ("Bombeo", None)
    assert row["Cargo"] == approx(54e6 * 50 / 1050)  # all pay the flat tariff


def test_a_blank_off_peak_is_the_peak_with_a_warning(sheets, usual):
    sheets["Nudos"][2][4] = None
    found = study("tust", sheets)
    assert tariffs(found) == usual and "Nudos!E3: falta Demanda_fuera_punta del consumidor B" in told(found)


def test_a_node_with_no_line_has_no_tariff(sheets, usual):
    sheets["Nudos"].append(["F", None, "Sur", None, None, 3])
    found = study("tust", sheets)
    assert tariffs(found) == usual and [found["Resp_TUST"][5][column] for column in COLUMNS] == [None] * 4
    assert "Nudos!A7: no hay tarifa en el nudo F" in told(found)
    assert "no tiene tarifa" in refusal("tust", sheets, TUST_nudo="F")[0]


def test_an_external_zone_neither_flows_nor_pays(sheets, usual):
    sheets["Nudos"].append(["X", None, "Vecino", 9000, 9000, None])
    sheets["Grupos"].append(["Equivalente", "X", 9000, "si", 0])
    sheets["Tramos"].append(["X-C", "X", "C", 0.1, None, 0])
    found = study("tust", sheets | {"Zonas": [["Zona", "Externa"], ["Vecino", "si"]]})
    assert tariffs(found) == usual and "zonas externas (2) no se despachan ni pagan" in told(found)


def test_a_negative_demand_displaces_the_plants_and_pays_nothing(sheets):
    """E gives 150 MW: 100 for B, and 50 that the south's plants no longer make."""
    sheets["Nudos"][5][3:5] = -150, 0
    found = study("tust", sheets)
    assert found.values("Resp_TUST_Tramos", "Flujo_regional_punta") == approx([0, 50, 125, -150])
    assert found.values("Resp_TUST_Cargos", "Cargo", Usuario="E") == [0]
    assert "Nudos!D6: la demanda negativa de E se inyecta" in told(found)


def test_what_only_a_run_follows_is_named(sheets, usual):
    sheets["Escenarios"] = [["Escenario", "Horas", "Factor_demanda"], ["Alta", 760, 1], ["Baja", 8000, 0.5]]
    sheets["Demandas"] = [["Nudo", "Alta", "Baja"], ["B", 7, 7]]
    sheets["Tramos"] = with_column(sheets["Tramos"], "Pagador", [None, None, "Gas", None])
    found = study("tust", sheets)
    assert tariffs(found) == usual
    assert "deja fuera la hoja Demandas, los escenarios y la columna Pagador" in told(found)


@pytest.mark.parametrize(
    ("sheet", "row", "column", "value", "place", "words"),
    [
        ("Nudos", 2, 4, "mucha", "Nudos!E3", "no es un número"),
        ("Nudos", 1, 5, -4, "Nudos!F2", "no puede ser menor"),
        ("Nudos", 3, 3, 2000, "Grupos!C1", "los grupos suman 1\u00a0000 MW, y no cubren 2\u00a0100 MW"),
        ("Grupos", 1, 3, "quizá", "Grupos!D2", "no se entiende"),
        ("Grupos", 1, 2, 1e30, "Grupos!C2", "la potencia contratada"),
        ("Tramos", 2, 4, None, "Tramos!E3", "necesita la columna FMAX"),
    ],
)
def test_a_bad_cell(sheets, sheet, row, column, value, place, words):
    sheets[sheet][row][column] = value
    (line,) = refusal("tust", sheets)
    assert line.startswith(f"{place}: ") and words in line


@pytest.mark.parametrize(
    ("parameter", "value", "words"),
    [
        ("TUST_descuento", 28e6, "solo con el piso ya paga 27\u00a0000\u00a0000"),
        ("TUST_traspaso", -28e6, "la demanda debe pagar 26\u00a0000\u00a0000"),
        ("TUST_factor_demanda", 72.47, "Revise este factor"),
        ("TUST_nudo", "Z", "no está en la hoja Nudos"),
    ],
)
def test_a_bad_parameter(sheets, parameter, value, words):
    (line,) = refusal("tust", sheets, **{parameter: value})
    assert line.startswith(f"--set {parameter}: ") and words in line


def test_a_user_cut_off_from_the_network(sheets):
    sheets["Tramos"] = with_column(sheets["Tramos"], "En_servicio", [None, None, "no", None])
    (line,) = refusal("tust", sheets)
    assert line.startswith("Nudos!A5: ") and "Gas (100 MW) y Cogeneración (100 MW)" in line


def test_resistances_in_ohms(sheets):
    sheets["Tramos"] = with_column(sheets["Tramos"], "R", [5] * 4)
    assert "R está por unidad" in refusal("tust", sheets)[0]


def test_with_nobody_to_pay_on_one_side(sheets):
    for row in sheets["Grupos"][1:]:
        row[3] = "no"
    assert places(refusal("tust", sheets)) == ["Grupos"]


def test_service_dates_are_refused(sheets):
    sheets["Escenarios"] = [["Escenario", "Ene", "Feb"], ["Uno", 744, 0], ["Dos", 0, 672]]
    sheets["Grupos"] = with_column(sheets["Grupos"], "En_servicio_desde", [None, "Feb", None, None])
    assert "Grupos!F3: el estudio TUST no admite fechas de servicio" in refusal("tust", sheets)[0]


def test_a_run_leaves_alone_a_users_own_columns_of_these_names():
    sheets = triangle(30e6)
    sheets["Nudos"] = with_column(sheets["Nudos"], "Demanda_fuera_punta", ["baja", "alta", "?"])
    sheets["Grupos"] = with_column(sheets["Grupos"], "Paga_TUST", ["a veces"] * (len(sheets["Grupos"]) - 1))
    assert solve(sheets).bills() == solve(triangle(30e6)).bills()


def test_a_run_with_no_variable_costs_says_that_it_is_not_the_study(sheets):
    assert "no son la TUST" not in solve(sheets).warnings
    for row in sheets["Grupos"][1:]:
        row[4] = 0
    assert "Grupos!E1: todos los CVa son 0" in solve(sheets).warnings
    assert "CVa" not in told(study("tust", sheets))


@pytest.mark.parametrize(
    ("sheet", "cell", "value"), [("Nudos", "F2", 9), ("Grupos", "D2", "si"), ("Resp_TUST", "E3", 3.251)]
)
def test_verify_takes_sorted_rows_and_finds_a_changed_cell(tmp_path, sheet, cell, value):
    peajes.new_workbook(book := tmp_path / "libro.xlsx", "tust")
    peajes.study("tust", book)
    for name in ("Nudos", "Grupos", "Tramos"):
        reverse_rows(book, name, 2)
    assert peajes.verify(book) == ()
    edit(book, sheet, cell, value)
    assert peajes.verify(book)
