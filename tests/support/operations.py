"""A random grid under each way of operating it, and each way of settling its income."""

from random import Random

from tests.support.books import solve
from tests.support.cases import with_column
from tests.support.options import METHODS
from tests.support.random_grids import MONTHS, random_grid

OPERATIONS = ("outages", "link", "losses", "meters", "given", "prices", "income")
_BY_SHIFT_FACTORS = (
    *("areas_influencia", "factores_generalizados", "mw_km", "icrp", "nodal_brasil", "nodal_uruguay"),
    *("shapley", "nucleolo"),
)
_BY_DISPATCH = ("beneficiarios", "ingresos_extendidos")


def operated(operation, seed, **size):
    """The sheets, and parameters that compare every method that takes them. No outage makes an island."""
    random, sheets = Random(seed), random_grid(seed, awkward=False, monthly=True, **size)
    parameters, methods = {"Peso_generacion": 0.3, "Nudo_referencia": 1, "CENS": 500}, METHODS
    lines, scenarios = sheets["Tramos"][1:], [row[0] for row in sheets["Escenarios"][1:]]
    rest, nodes = [None] * (len(lines) - 1), [row[0] for row in sheets["Nudos"][1:]]
    if operation == "outages":
        sheets["Tramos"] = with_column(sheets["Tramos"], "En_servicio_desde", [*rest, "Jul"])
        sheets["Capacidad_tramos"] = [["Tramo", "E0", "E1"], [lines[-2][0], 0, 20]]
        sheets["Cortes_red"] = [["Corte", "Tramos", "FMAX"], ["K", "L0; L1", 25]]
    if operation == "losses":
        sheets["Tramos"] = with_column(sheets["Tramos"], "R", [0.01] * len(lines))
        parameters["Con_perdidas"] = "si"
    if operation == "link":
        sheets["Tramos"] = with_column(sheets["Tramos"], "Tipo_tramo", [*rest, "dc"])
        methods = [method for method in METHODS if method not in _BY_SHIFT_FACTORS]
    if operation in ("meters", "given"):
        for line in lines:
            line[4] = 4000
        for unit in sheets["Grupos"][1:]:
            unit[3] *= 10
        dispatched = solve(sheets)
        sheets["Generaciones"] = _by_scenario(dispatched, "Resp_Despacho", "Grupo", "Generacion", scenarios)
        methods = [method for method in METHODS if method not in _BY_DISPATCH]
    if operation == "meters":
        parameters["Despacho"] = "medido"
    if operation == "given":
        columns = ["Escenario", "Tramo", "i", "j", "Flujo"]
        sheets["Flujos"] = [columns, *([row[name] for name in columns] for row in dispatched["Resp_Flujos"])]
    if operation in ("meters", "given", "prices"):
        sheets["Precios_nudo"] = [
            ["Nudo", *scenarios],
            *([node, *(random.uniform(-50, 900) for _ in scenarios)] for node in nodes),
        ]
    if operation == "income":
        sheets["Ingresos_tarifarios"] = [
            ["Periodo", "Ingreso"],
            *([month, random.uniform(-1e7, 1e8)] for month in MONTHS),
        ]
    return sheets, parameters | {"Comparar": ", ".join(methods)}


def _by_scenario(outcome, table, key, value, scenarios):
    found = outcome.column(table, (key, "Escenario"), value)
    names = dict.fromkeys(name for name, _ in found)
    return [[key, *scenarios], *([name, *(found[name, each] for each in scenarios)] for name in names)]
