"""Under the tariff rules and with losses, the ribbon, the formulas and verify agree with a run."""

import pytest
from pytest import approx

import peajes
from peajes.model.notices import Notices
from peajes.workbook.cells.sources import MemorySource
from peajes.workbook.formulas.functions import FormulaLookups, evaluate
from peajes.workbook.reading.case_reader import read_case
from peajes.workbook.reading.inputs import Inputs
from tests.support.books import read_records, write_book
from tests.support.cases import with_column
from tests.support.desk import differences, saved
from tests.support.operations import operated
from tests.support.random_grids import random_grid

RULES = {
    "Peso_generacion": 0.4,
    "Base_sello": "punta_anual",
    "Reparto_ingreso": "tramo",
    "Excedente": "arrastrar",
    "Precio_maximo": 45,
    "Remuneracion_anual": 5e9,
    "Coste_operador": 1e6,
    "Con_perdidas": "si",
    "CENS": 500,
}


@pytest.fixture(params=["rules", "link", "meters", "given", "income"])
def sheets(request):
    if request.param == "rules":
        return with_rules()
    sheets, parameters = operated(request.param, 5)
    parameters |= {"Comparar": "sello_correos", "Coste_operador": 1e6}
    return sheets | {"Parametros": [["Parametro", "Valor"], *map(list, parameters.items())]}


def with_rules():
    sheets = random_grid(5, awkward=False, monthly=True)
    rest = [None] * (len(sheets["Tramos"]) - 2)
    for header, values in (
        ("Pagador", ["Gen1", *rest]),
        ("Penalizacion", [*rest, 1e6]),
        ("En_servicio_desde", [*rest, "Jul"]),
        ("R", [0.01] * (len(rest) + 1)),
    ):
        sheets["Tramos"] = with_column(sheets["Tramos"], header, values)
    return sheets | {
        "Subestaciones": [["Subestacion", "Anualidad", "Nudo"], ["S", 7e7, 1]],
        "Capacidad_tramos": [["Tramo", "E1"], ["L3", 0]],
        "Cortes_red": [["Corte", "Tramos", "FMAX"], ["K", "L0; L1", 25]],
        "Zonas": [["Zona", "Externa"], ["A", "si"]],
        "Parametros": [["Parametro", "Valor"], *map(list, RULES.items())],
    }


def test_the_ribbon(desk, tmp_path, sheets):
    path = write_book(tmp_path / "caso.xlsx", sheets)
    headless = peajes.run(path, tmp_path / "sin excel.xlsx").path
    book = desk.open(path)
    assert desk.press("Ejecutar todo") == []
    live = saved(desk, book, tmp_path)
    for name in ("Resp_Peajes", "Resp_Operador", "Resp_Resumen", "Resp_Zonas", "Resp_Flujos"):
        assert differences(live, headless, name) == {}, name
    assert peajes.verify(live) == peajes.verify(headless, jobs=2) == ()


def test_the_formulas(tmp_path, sheets):
    report = peajes.run(write_book(tmp_path / "caso.xlsx", sheets))
    lookups = FormulaLookups(read_case(Inputs(MemorySource(sheets), Notices())))
    for row in read_records(report.path, "Resp_Peajes"):
        asked = [row[name] for name in ("Agente", "Periodo", "Metodo", "Lado")]
        assert evaluate("PEAJE", asked, lambda: lookups) == approx(row["Cargo"], abs=0.005)
    for row in read_records(report.path, "Resp_Nudos") if "Generaciones" not in sheets else ():
        assert evaluate("PRECIO_NUDO", [row["Nudo"], row["Escenario"]], lambda: lookups) == approx(
            row["Precio"], abs=1e-6
        )
    ends = [frozenset(line[1:3]) for line in sheets["Tramos"][1:]]
    for row in read_records(report.path, "Resp_Generadores"):
        if ends.count(frozenset((row["i"], row["j"]))) == 1:
            asked = [row["i"], row["j"], row["NUDO"], "generacion", row["Escenario"], "MW"]
            assert evaluate("PARTICIPACION", asked, lambda: lookups) == approx(
                row["PARTICIPACIÓN MEDIA [MW]"]
            )
    for row in read_records(report.path, "Resp_Flujos"):
        if ends.count(frozenset((row["i"], row["j"]))) == 1:
            asked = [row["i"], row["j"], row["Escenario"]]
            assert evaluate("FLUJO", asked, lambda: lookups) == approx(row["Flujo"], abs=1e-6)
