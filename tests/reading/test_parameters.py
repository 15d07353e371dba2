"""Parametros, and values set for one run."""

import pytest

from peajes.model.notices import Notices
from peajes.workbook.cells.grid import Percent
from peajes.workbook.cells.sources import MemorySource
from peajes.workbook.reading.parameters import Parameters
from tests.reading.support import places, read, refused
from tests.support.cases import triangle


def with_parameters(*rows):
    return triangle() | {"Parametros": [["Parametro", "Valor"], *rows]}


def test_defaults():
    settings = read(with_parameters(["CENS", None]))[0].settings
    assert (settings.unserved_cost, settings.rate, settings.method) == (20000, 0.12, "participaciones_medias")


def test_names_and_values_as_people_type_them():
    rows = [
        ["Reglas de 2007"],
        [None, "Valor", "Parámetro"],
        [None, "10,5 %", "TASA"],
        [None, "US$ 1.500,5", "cens"],
        [None, "25 años", "Vida útil"],
        [None, "Sello Correos", "Método"],
        [None, "Sí", "neteo"],
        [None, 30, "Peso generación"],
        [None, "Energía", "Ponderación"],
        [None, "Participaciones medias", "Comparar"],
    ]
    case, warnings = read(triangle() | {"PARÁMETROS": rows})
    settings = case.settings
    assert (settings.rate, settings.unserved_cost, settings.useful_life) == (0.105, 1500.5, 25)
    assert (settings.method, settings.netting, settings.generation_share) == ("sello_correos", True, 0.3)
    assert (settings.weighting, warnings) == ("energia", [])


def test_units_after_the_name_or_in_a_column():
    rows = [
        ["Parametro", "Valor", "Unidad"],
        ["CENS", 2.5, "USD/kWh"],
        ["Tasa (%)", 10],
        ["SBASE [kVA]", 50_000],
    ]
    settings = read(triangle() | {"Parametros": rows})[0].settings
    assert (settings.unserved_cost, settings.rate, settings.base_power) == (2500, 0.1, 50)


def test_an_unknown_unit_in_its_column_is_refused():
    rows = [["Parametro", "Valor", "Unidad"], ["Vida_util", 360, "meses"], ["Neteo", "no", "si/no"]]
    assert list(refused(triangle() | {"Parametros": rows})) == ["Parametros!B2"]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        (["CENS", "20.000"], "ambiguo"),
        (["OyM [%]", 0.5], "puede ser 0.5 % o 50 %"),
        (["Tasa", Percent(1.5)], "vale 150 %"),
        (["Vida_util [meses]", 360], "no se entiende «meses»"),
        (["Año", 2007.5], "entero"),
        (["Formato", 99], "versión posterior"),
        (["Nudo_referencia", 9], "no está en la hoja Nudos"),
    ],
)
def test_bad_values(row, cause):
    assert cause in refused(with_parameters(["IPC", "1,5 %"], row))["Parametros!B3"]


def test_repeats_are_refused():
    assert list(refused(with_parameters(["Tasa", 0.1], ["tasa", 0.2]))) == ["Parametros!A3"]


def test_headings_and_notes_are_only_warnings():
    case, warnings = read(
        with_parameters(["Económicos"], ["Tasa", 0.1], [], ["CENS"], ["Fuente: resolución"])
    )
    assert (case.settings.rate, sorted(places(warnings))) == (0.1, ["Parametros!A2", "Parametros!A6"])


def test_set_outranks_the_sheet_even_a_bad_cell():
    settings = read(with_parameters(["Tasa", "mal"], ["CENS", 5]), tasa="8,5%", CENS="")[0].settings
    assert (settings.rate, settings.unserved_cost) == (0.085, 20000)


def test_set_errors_name_the_option():
    found = refused(triangle(), CENS="1,234", Tassa="")
    assert "ambiguo" in found["--set CENS"]
    assert "¿Quiso decir «Tasa»?" in found["--set Tassa"]


def test_a_share_above_one_survives_being_copied_to_a_new_workbook():
    copied = Parameters(MemorySource({}), {"Desbalance_maximo": 150}, Notices()).as_cells()
    assert read(triangle(), **copied)[0].settings.mismatch_limit == 1.5
