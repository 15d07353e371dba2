"""The result sheets of the main calculation. Any other sheet, Resp_* or not, is not touched by it."""

GENERATORS = "Resp_Generadores"
LOADS = "Resp_Cargas"
FLOWS = "Resp_Flujos"
DISPATCH = "Resp_Despacho"
NODES = "Resp_Nudos"
SCENARIOS = "Resp_Escenarios"
TOLLS = "Resp_Peajes"
STATEMENT = "Resp_Peajes_Tramos"
LINE_COSTS = "Resp_Anualidades"
OWNERS = "Resp_Propietarios"
ZONES = "Resp_Zonas"
LOSSES = "Resp_Perdidas"
TRANSACTIONS = "Resp_Transacciones"
PANCAKING = "Resp_Pancaking"
COMPARISON = "Resp_Comparacion"
SUMMARY = "Resp_Resumen"
NOTICES = "Resp_Avisos"

# The ones that a new workbook already has, and that its menu links to.
MAIN = {
    SUMMARY: "Una página con los totales, la conciliación y los avisos.",
    COMPARISON: "Lo que paga cada agente con cada método, por año y por mes.",
    TOLLS: "El cargo de cada agente por periodo y método.",
    GENERATORS: "La parte de cada nudo generador en el flujo de cada tramo.",
    LOADS: "La parte de cada nudo de demanda en el flujo de cada tramo.",
    FLOWS: "El flujo, el uso y el ingreso tarifario de cada tramo.",
    DISPATCH: "La generación de cada grupo.",
    NODES: "La demanda, la generación y el precio de cada nudo.",
    SCENARIOS: "Las horas, el coste y el ingreso tarifario de cada escenario.",
    NOTICES: "Los avisos de la última ejecución, con enlaces a sus celdas.",
}
ALL = (*MAIN, STATEMENT, LINE_COSTS, OWNERS, ZONES, LOSSES, TRANSACTIONS, PANCAKING)
