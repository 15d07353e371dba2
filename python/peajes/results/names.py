"""The result tables of the main calculation. It touches no other sheet, Resp_* or not."""

GENERATORS = "Resp_Generadores"
LOADS = "Resp_Cargas"
FLOWS = "Resp_Flujos"
DISPATCH = "Resp_Despacho"
NODES = "Resp_Nudos"
SCENARIOS = "Resp_Escenarios"
TOLLS = "Resp_Peajes"
STATEMENT = "Resp_Peajes_Tramos"
OUTLIERS = "Resp_Atipicos"
TARIFFS = "Resp_Tarifas"
PAYMENTS = "Resp_Pagos"
SUPPLY = "Resp_Suministro"
LINE_COSTS = "Resp_Anualidades"
OWNERS = "Resp_Propietarios"
ZONES = "Resp_Zonas"
LOSSES = "Resp_Perdidas"
OPERATOR = "Resp_Operador"
TRANSACTIONS = "Resp_Transacciones"
PANCAKING = "Resp_Pancaking"
TRANSACTION_NODES = "Resp_Transacciones_Nudos"
RIGHTS = "Resp_Derechos"
RIGHTS_COVERAGE = "Resp_Derechos_Cobertura"
RIGHTS_NETWORK = "Resp_Derechos_Red"
EXTENDED_PRICES = "Resp_Precios_Extendidos"
GAMES = "Resp_Juegos"
COMPARISON = "Resp_Comparacion"
SUMMARY = "Resp_Resumen"
NOTICES = "Resp_Avisos"

# Tables with no sheet of their own: a page shows their figures. Those of SUMMARY, COMPARISON and ZONES
# go by the page's name.
RECONCILIATION = "Resp_Conciliacion"
LOADING = "Resp_Uso_Tramos"
COMPARISON_BY_PERIOD = "Resp_Comparacion_Periodos"
TRANSFERS = "Resp_Zonas_Transferencias"
REVIEW = "Resp_Revision"
WITHOUT_SHEET = (REVIEW, RECONCILIATION, LOADING, COMPARISON_BY_PERIOD, TRANSFERS)

# The page of questions that a run writes beside the results, and the hidden table that it draws on.
LOOKUP, LOOKUP_DATA = "Consulta", "Resp_Consulta"
LOOKUP_TITLE = "Consulta de peajes por agente y por tramo"  # which tells it from a user's sheet of that name

# A new workbook already has them all, in this order, hidden until a run fills them.
SHEETS = {
    SUMMARY: "Una página con los totales, la conciliación y los avisos.",
    NOTICES: "Los avisos de la última ejecución, con enlaces a sus celdas.",
    COMPARISON: "Lo que paga cada agente con cada método, por año y por mes.",
    TOLLS: "El cargo de cada agente por periodo y método.",
    STATEMENT: "De qué tramos se compone el peaje de cada agente, si el método reparte tramo por tramo.",
    OUTLIERS: "Los usuarios que pagan mucho más por MWh que los demás, y el tramo que más les cuesta.",
    TARIFFS: "La tarifa de cada nudo, por MWh y por kW-mes.",
    PAYMENTS: "Lo que cada agente paga a cada propietario.",
    OWNERS: "La remuneración de cada propietario, si los tramos lo indican.",
    LINE_COSTS: "La anualidad de cada tramo y cómo se cubre.",
    GENERATORS: "La parte de cada nudo generador en el flujo de cada tramo.",
    LOADS: "La parte de cada nudo de demanda en el flujo de cada tramo.",
    SUPPLY: "De qué agente viene la energía de cada consumidor.",
    FLOWS: "El flujo, el uso y el ingreso tarifario de cada tramo.",
    DISPATCH: "La generación de cada grupo.",
    NODES: "La demanda, la generación y el precio de cada nudo.",
    SCENARIOS: "Las horas, el coste y el ingreso tarifario de cada escenario.",
    ZONES: "Los pagos entre zonas, si los nudos tienen Zona.",
    LOSSES: "Las pérdidas de cada agente, si hay pérdidas.",
    OPERATOR: "Lo que cada agente paga al operador del sistema, si hay Coste_operador.",
    TRANSACTIONS: "El precio de cada transacción, si las hay.",
    PANCAKING: "Lo que cada transacción paga en cada zona que cruza, si cruza alguna.",
    TRANSACTION_NODES: "Lo que cada transacción paga en cada nudo por el que entra o sale.",
    RIGHTS: "Lo que cobra cada derecho de transporte, si los hay.",
    RIGHTS_COVERAGE: "Si el ingreso tarifario de cada periodo cubre los derechos.",
    RIGHTS_NETWORK: "Si los derechos caben juntos en la red.",
    EXTENDED_PRICES: "Los precios de la red adaptada, con el método ingresos_extendidos.",
    GAMES: "Lo que cada agente costaría por separado, con los métodos shapley y nucleolo.",
}
ALL = tuple(SHEETS)
# With their first headers, which tell them from a sheet that a user had already given that name.
NEWER_THAN_THE_FORMAT = {OUTLIERS: ("Usuario", "Agente", "Lado", "Cargo")}
SETTLEMENT = "Resp_Liquidacion"
INVOICES = "Resp_Facturas"
STANDING = "Resp_Acumulado"
METERS = "Resp_Medidas"
ISSUED = "Resp_Emitido"  # by one settlement; it has no sheet
# Those that a settlement writes, and the main calculation leaves alone.
SETTLEMENT_SHEETS = {
    SETTLEMENT: "Lo que cada agente debe a cada propietario en el mes liquidado, y qué cambió.",
    INVOICES: "Todas las facturas y las notas del año tarifario.",
    STANDING: "Lo que queda facturado en cada mes, con sus notas.",
    METERS: "Las lecturas, los huecos y la energía de cada medidor.",
}
# Those of the workbooks that a quote and a sweep write.
QUOTE_SUMMARY, QUOTE = "Resp_Cotizacion_Resumen", "Resp_Cotizacion"
QUOTE_AGENTS, QUOTE_LINES = "Resp_Cotizacion_Agentes", "Resp_Cotizacion_Tramos"
SWEEP_SUMMARY, SWEEP = "Resp_Barrido_Resumen", "Resp_Barrido"
# Those of each study, by its title. The summary comes first.
STUDY_SHEETS = {
    "IDEA": {
        "Resp_IDEA_Resumen": "El resumen del estudio IDEA.",
        "Resp_IDEA": "La eficiencia y el cargo de cada grupo.",
        "Resp_IDEA_Corrientes": "La corriente de cada generador en cada tramo, con IDEA_salidas_red.",
    },
    "MACSTED": {
        "Resp_MACSTED_Resumen": "El resumen del estudio MACSTED.",
        "Resp_MACSTED": "El peaje de cada usuario, con MACSTED y con la NCC 9.",
        "Resp_MACSTED_Tramos": "El conductor ideal y el peaje de cada tramo.",
        "Resp_MACSTED_Reparto": "La parte de cada usuario en el peaje de cada tramo.",
        "Resp_MACSTED_Conductores": "Por qué se elige cada conductor.",
        "Resp_MACSTED_Perdidas": "Las pérdidas, y lo que cuestan a cada parte.",
    },
    "HRV": {
        "Resp_HRV_Resumen": "El resumen del estudio HRV.",
        "Resp_HRV": "La renta, el cargo fijo y el bienestar de cada periodo.",
        "Resp_HRV_Tramos": "La capacidad de cada tramo ampliable.",
        "Resp_HRV_Precios": "El precio medio de cada nudo.",
        "Resp_HRV_Tarifas": "Las tarifas y el ahorro frente al sello.",
        "Resp_HRV_Ganancias": "Lo que gana cada parte al ampliar.",
    },
    "TUST": {
        "Resp_TUST_Resumen": "El resumen del estudio TUST, y cómo se forma la tarifa de un nudo.",
        "Resp_TUST": "Las tarifas de cada nudo, por kW-mes, tenga o no usuarios.",
        "Resp_TUST_Cargos": "El cargo anual de cada central y de cada consumidor.",
        "Resp_TUST_Tramos": "El coste de cada tramo, y su flujo en los cuatro estados.",
    },
    "Senda": {
        "Resp_Senda_Resumen": "El resumen de la senda tarifaria, con sus gráficos.",
        "Resp_Senda": "El cargo de cada agente en cada año, con tope y sin él.",
        "Resp_Senda_Conciliacion": "Cómo se cubre lo adeudado cada año, y lo que queda diferido.",
    },
}
EVERY_SHEET = (*ALL, *SETTLEMENT_SHEETS, *(name for sheets in STUDY_SHEETS.values() for name in sheets))
