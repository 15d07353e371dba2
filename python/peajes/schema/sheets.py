"""The input sheets of the main calculation."""

from dataclasses import replace

from peajes.methods import METHODS
from peajes.schema.fields import Field, Kind, SheetSpec
from peajes.text import MONTH_NAMES, MONTHS

DAY_TYPES = ("Laborable", "Sábado", "Domingo")
_OTHER_MONTH_HEADERS = {
    "Ene": ("Jan",),
    "Abr": ("Apr",),
    "Ago": ("Aug",),
    "Sep": ("Set", "Sept", "Setiembre"),
    "Dic": ("Dec",),
}
_NODE_ALIASES = ("Nodo", "Barra", "Bus", "Node", "Bus_i", "Bus_id", "Id_nudo", "Id_nodo", "Id_barra")
_UNIT_ALIASES = ("Generador", "Generator", "Gen", "Central", "Planta", "Unidad", "Unit")
_LINE_ALIASES = ("Línea", "Rama", "Line", "Branch")
_DEMAND_ALIASES = ("Demandas", "Demand", "Pd", "Consumo")
_SCENARIO_ALIASES = ("Scenario", "Snapshot")


def _end_aliases(alone: tuple[str, str, str], after_node: tuple[str, ...], short: str) -> tuple[str, ...]:
    """«Desde», «Barra_origen», «From_bus» and the like."""
    nodes = ("Nudo", "Nodo", "Barra", "Bus")
    compound = (f"{node}_{word}" for node in nodes for word in (*alone, *after_node))
    return (*alone, *compound, f"{alone[-1]}_bus", f"{alone[-1]}_node", short)


_NODE = Field(
    "Nudo", Kind.ID, "Nudo al que se conecta, tal como figura en Nudos.", required=True, aliases=_NODE_ALIASES
)
_AGENT = Field(
    "Agente",
    Kind.ID,
    "Empresa que paga. En blanco, el usuario es su propio agente.",
    aliases=("Agent",),
    guarded=True,
)
_IN_SERVICE = Field(
    "En_servicio",
    Kind.FLAG,
    "«no» lo deja fuera de servicio.",
    default=True,
    aliases=("In_service",),
    guarded=True,
)
_FROM = Field(
    "i",
    Kind.ID,
    "Nudo de origen.",
    required=True,
    aliases=_end_aliases(("Desde", "Origen", "From"), ("i", "Inicial", "Inicio"), "fbus"),
)
_TO = Field(
    "j",
    Kind.ID,
    "Nudo de destino.",
    required=True,
    aliases=_end_aliases(("Hasta", "Destino", "To"), ("j", "Final", "Fin"), "tbus"),
)
_ANNUITY = Field(
    "Anualidad",
    Kind.NUMBER,
    "Coste anual reconocido. Si se indica, no se calcula con el VNR.",
    minimum=0,
    unit="$/año",
    aliases=("Annuity", "Costo_anual", "Coste_anual"),
    guarded=True,
)
_REPLACEMENT = Field(
    "VNR", Kind.NUMBER, "Valor nuevo de reemplazo, del que se calcula la anualidad.", unit="$", minimum=0
)
_OWNER = Field("Propietario", Kind.ID, "Empresa que cobra la anualidad.", aliases=("Owner",))
_AGE = Field(
    "Antiguedad",
    Kind.NUMBER,
    "Años en servicio. Pasada la vida útil solo se remunera la operación y el mantenimiento.",
    unit="años",
    minimum=0,
    common=False,
)

NODES = SheetSpec(
    "Nudos",
    "Los nudos (barras) de la red y su demanda.",
    (
        Field("Nudo", Kind.ID, "Número o nombre, sin repetir.", required=True, aliases=_NODE_ALIASES),
        Field(
            "Demanda",
            Kind.NUMBER,
            "Demanda del nudo. Si es negativa, inyecta.",
            default=0.0,
            unit="MW",
            aliases=(*_DEMAND_ALIASES, "Carga", "Load"),
            guarded=True,
        ),
        _AGENT,
        Field("Nombre", Kind.TEXT, "Descripción libre.", aliases=("Name",)),
        Field("Zona", Kind.ID, "Zona o país, para los pagos entre zonas.", aliases=("Zone",)),
        Field("kV", Kind.NUMBER, "Tensión nominal.", unit="kV", minimum=0, aliases=("Tensión", "BaseKV")),
        Field(
            "Generacion",
            Kind.NUMBER,
            "Generación del nudo. Solo se usa con la hoja Flujos.",
            default=0.0,
            unit="MW",
            aliases=("Generation", "Pg"),
        ),
        Field(
            "V_pu",
            Kind.NUMBER,
            "Módulo de la tensión, para el seguimiento eléctrico.",
            unit="pu",
            positive=True,
            aliases=("Vm",),
            common=False,
        ),
        Field(
            "Angulo",
            Kind.NUMBER,
            "Ángulo de la tensión, para el seguimiento eléctrico.",
            unit="grados",
            aliases=("Va",),
            common=False,
        ),
        Field(
            "Q_generacion",
            Kind.NUMBER,
            "Potencia reactiva generada, para el seguimiento eléctrico.",
            unit="Mvar",
            aliases=("Qg",),
            common=False,
        ),
    ),
    aliases=("Nodos", "Barras", "Buses", "Nodes"),
)

UNITS = SheetSpec(
    "Grupos",
    "Los grupos de generación, con su coste variable y su potencia.",
    (
        Field("Grupo", Kind.ID, "Número o nombre, sin repetir.", required=True, aliases=_UNIT_ALIASES),
        _NODE,
        Field(
            "CVa",
            Kind.NUMBER,
            "Coste variable por MWh.",
            required=True,
            unit="$/MWh",
            aliases=("Costo", "Coste", "Costo_variable", "Coste_variable", "CV", "Cost", "Variable_cost"),
        ),
        Field(
            "GMAX",
            Kind.NUMBER,
            "Potencia máxima.",
            required=True,
            unit="MW",
            aliases=("Pmax", "Potencia_máxima", "Capacidad", "Capacity"),
        ),
        Field(
            "GMIN",
            Kind.NUMBER,
            "Potencia mínima, que siempre se despacha. Si es negativa, el grupo puede consumir.",
            default=0.0,
            unit="MW",
            aliases=("Pmin", "Potencia_mínima", "Mínimo_técnico"),
            guarded=True,
        ),
        _AGENT,
        _IN_SERVICE,
        Field(
            "Potencia_firme",
            Kind.NUMBER,
            "Para el sello de correos por potencia firme. En blanco, GMAX.",
            unit="MW",
            minimum=0,
            common=False,
        ),
    ),
    aliases=("Generadores", "Generators", "Units"),
)

LINES = SheetSpec(
    "Tramos",
    "Las líneas y los transformadores, con su reactancia, su límite y su coste.",
    (
        Field(
            "Tramo",
            Kind.ID,
            "Nombre, sin repetir. En blanco se llama «i-j», y los paralelos «i-j#2».",
            aliases=_LINE_ALIASES,
        ),
        _FROM,
        _TO,
        Field(
            "X",
            Kind.NUMBER,
            "Reactancia por unidad, en la base SBASE. 0 es un acoplamiento de barras.",
            required=True,
            unit="pu",
            aliases=("Reactancia", "Reactance"),
        ),
        Field(
            "FMAX",
            Kind.NUMBER,
            "Flujo máximo. En blanco, sin límite; 0 no se admite.",
            unit="MW",
            minimum=0,
            aliases=("Capacidad", "Límite", "Capacity", "Limit", "Rating", "RateA", "Pmax", "Flujo_máximo"),
            guarded=True,
        ),
        Field(
            "Desfase",
            Kind.NUMBER,
            "Ángulo del transformador desfasador.",
            default=0.0,
            unit="grados",
            aliases=("Shift",),
            guarded=True,
        ),
        _IN_SERVICE,
        _ANNUITY,
        _REPLACEMENT,
        Field("km", Kind.NUMBER, "Longitud.", unit="km", minimum=0, aliases=("Longitud", "Length")),
        Field(
            "Coste_km",
            Kind.NUMBER,
            "VNR por km, si no se indica el VNR.",
            unit="$/km",
            minimum=0,
            aliases=("Costo_km", "Coste_por_km", "Costo_por_km"),
        ),
        _OWNER,
        Field(
            "Estado",
            Kind.CHOICE,
            "Un tramo planificado no lleva flujo y lo paga la demanda según su energía.",
            default="existente",
            choices=("existente", "planificado"),
        ),
        _AGE,
        Field(
            "Disponibilidad",
            Kind.SHARE,
            "Disponibilidad real del año, para el incentivo.",
            minimum=0,
            maximum=1,
            common=False,
        ),
    ),
    aliases=("Líneas", "Ramas", "Lines", "Branches"),
)

LOADS = SheetSpec(
    "Cargas",
    "Opcional. Varios consumidores en un mismo nudo; se suman a la demanda de Nudos.",
    (
        Field(
            "Carga", Kind.ID, "Número o nombre, sin repetir.", required=True, aliases=("Load", "Consumidor")
        ),
        _NODE,
        Field(
            "Demanda",
            Kind.NUMBER,
            "Demanda del consumidor.",
            required=True,
            default=0.0,
            unit="MW",
            aliases=_DEMAND_ALIASES,
        ),
        _AGENT,
    ),
    aliases=("Loads",),
)

PARAMETERS = SheetSpec(
    "Parametros",
    "Opcional. Las reglas del cálculo; un valor en blanco toma el predeterminado.",
    (
        Field("Parametro", Kind.TEXT, "Nombre del parámetro.", required=True, aliases=("Parameter",)),
        Field("Valor", Kind.TEXT, "Su valor.", required=True, aliases=("Value",)),
    ),
    aliases=("Parameters",),
)

SCENARIOS = SheetSpec(
    "Escenarios",
    "Opcional. Los estados de la red y sus horas. Sin filas hay un solo escenario, Base, de 8760 horas.",
    (
        Field(
            "Escenario",
            Kind.ID,
            "Nombre, sin repetir. Con Fecha puede quedar en blanco.",
            aliases=_SCENARIO_ALIASES,
        ),
        Field(
            "Factor_demanda",
            Kind.NUMBER,
            "Multiplica las demandas de Nudos y Cargas, no las escritas en Demandas.",
            default=1.0,
            minimum=0,
            aliases=("Factor_de_demanda", "Demand_factor"),
            guarded=True,
        ),
        Field(
            "Horas",
            Kind.NUMBER,
            "Horas al año. Con Fecha, la duración de la medida (1 si está en blanco).",
            unit="h",
            minimum=0,
            aliases=("Hours",),
        ),
        Field(
            "Meses",
            Kind.MONTHS,
            "Meses que representa, como «Ene-Abr». Las horas salen del calendario del Año.",
            aliases=("Months",),
        ),
        Field(
            "Tipo_dia",
            Kind.CHOICE,
            "Días que representa; los feriados cuentan como Domingo. En blanco, todos.",
            choices=DAY_TYPES,
            aliases=("Tipo_de_día",),
        ),
        Field("Bloque", Kind.TEXT, "Valle, Llano, Punta o uno de la hoja Bloques. En blanco, todo el día."),
        Field("Fecha", Kind.DATE, "Fecha y hora en que empieza una hora medida.", aliases=("Date",)),
        Field(
            "Hora",
            Kind.INTEGER,
            "Hora del día, de 1 (00:00-01:00) a 24, si Fecha no la lleva.",
            minimum=1,
            maximum=24,
            common=False,
            takes_clock_time=True,
        ),
        *(
            Field(
                month,
                Kind.NUMBER,
                f"Horas en {name.lower()}.",
                unit="h",
                minimum=0,
                aliases=(name, *_OTHER_MONTH_HEADERS.get(month, ())),
                common=False,
            )
            for month, name in zip(MONTHS, MONTH_NAMES, strict=True)
        ),
    ),
    aliases=("Scenarios",),
)

_BY_SCENARIO = Field(
    "Escenario",
    Kind.ID,
    "Como primer encabezado, traspone la tabla: una fila por escenario.",
    aliases=(*_SCENARIO_ALIASES, "Fecha", "Date"),
    common=False,
)
_BY_NODE = Field(
    "Nudo", Kind.ID, "Un nudo por fila; a la derecha, una columna por escenario.", aliases=_NODE_ALIASES
)
_BY_UNIT = Field(
    "Grupo", Kind.ID, "Un grupo por fila; a la derecha, una columna por escenario.", aliases=_UNIT_ALIASES
)
_BY_LOAD = Field("Carga", Kind.ID, "En lugar de Nudo, un consumidor de Cargas por fila.", common=False)

DEMANDS = SheetSpec(
    "Demandas",
    "Opcional. Demanda en MW por escenario. Una celda en blanco conserva el valor base.",
    (_BY_NODE, _BY_LOAD, _BY_SCENARIO),
    open_ended=True,
)
AVAILABILITY = SheetSpec(
    "Disponibilidad",
    "Opcional. GMAX en MW por escenario. Una celda en blanco conserva el valor base.",
    (_BY_UNIT, _BY_SCENARIO),
    open_ended=True,
)
COSTS = SheetSpec(
    "Costes",
    "Opcional. CVa por escenario. Una celda en blanco conserva el valor base.",
    (_BY_UNIT, _BY_SCENARIO),
    aliases=("Costos",),
    open_ended=True,
)
GENERATION = SheetSpec(
    "Generaciones",
    "Opcional. Generación medida en MW por escenario, para usar con Flujos o reducir a escenarios típicos.",
    (_BY_UNIT, replace(_BY_NODE, common=False), _BY_SCENARIO),
    open_ended=True,
)

FLOWS = SheetSpec(
    "Flujos",
    "Opcional. Flujos de otro programa. Si tiene filas, no se calcula el despacho.",
    (
        Field(
            "Escenario",
            Kind.ID,
            "En blanco, la fila vale para todos los escenarios.",
            aliases=_SCENARIO_ALIASES,
        ),
        Field("Tramo", Kind.ID, "Nombre del tramo; distingue los paralelos.", aliases=_LINE_ALIASES),
        _FROM,
        _TO,
        Field("Flujo", Kind.NUMBER, "Positivo de i a j.", required=True, unit="MW", aliases=("Flow",)),
        Field(
            "Perdidas",
            Kind.NUMBER,
            "Pérdidas del tramo, que se reparten como su flujo.",
            default=0.0,
            unit="MW",
            aliases=("Losses",),
            guarded=True,
        ),
        Field(
            "Q_i",
            Kind.NUMBER,
            "Potencia reactiva que entra al tramo por i, para el seguimiento eléctrico.",
            unit="Mvar",
            common=False,
        ),
        Field(
            "P_j",
            Kind.NUMBER,
            "Potencia activa que entra al tramo por j; negativa si sale.",
            unit="MW",
            common=False,
        ),
        Field("Q_j", Kind.NUMBER, "Potencia reactiva que entra al tramo por j.", unit="Mvar", common=False),
    ),
    aliases=("Flows",),
)

HOLIDAYS = SheetSpec(
    "Feriados",
    "Opcional. Los días que el calendario cuenta como domingos.",
    (Field("Fecha", Kind.DATE, "Un feriado por fila.", required=True, aliases=("Date",)),),
    aliases=("Festivos", "Holidays"),
)

BLOCKS = SheetSpec(
    "Bloques",
    "Opcional. Los bloques horarios. Sin filas: Valle de 3 a 8, Llano de 9 a 18 y Punta de 19 a 2.",
    (
        Field("Bloque", Kind.TEXT, "Nombre; puede ocupar varias filas.", required=True),
        Field(
            "Desde",
            Kind.INTEGER,
            "Primera hora; la hora 1 va de 00:00 a 01:00.",
            required=True,
            minimum=1,
            maximum=24,
        ),
        Field("Hasta", Kind.INTEGER, "Última hora, incluida.", required=True, minimum=1, maximum=24),
    ),
)

SEASONS = SheetSpec(
    "Temporadas",
    "Opcional. Los grupos de meses de los escenarios típicos. Sin filas: Ene-Abr, May-Oct y Nov-Dic.",
    (
        Field("Temporada", Kind.ID, "Nombre, sin repetir.", required=True),
        Field("Meses", Kind.MONTHS, "Sus meses, como «Ene-Abr» o «Nov, Dic».", required=True),
    ),
)

SUBSTATIONS = SheetSpec(
    "Subestaciones",
    "Opcional. Costes que se reparten entre los tramos en proporción a su anualidad.",
    (
        Field("Subestacion", Kind.ID, "Nombre, sin repetir.", required=True),
        _ANNUITY,
        _REPLACEMENT,
        _OWNER,
        _AGE,
    ),
    common=False,
)

ZONES = SheetSpec(
    "Zonas",
    "Opcional. Las reglas propias de cada zona de la hoja Nudos.",
    (
        Field("Zona", Kind.ID, "Tal como figura en Nudos, sin repetir.", required=True, aliases=("Zone",)),
        Field(
            "Metodo",
            Kind.CHOICE,
            "Método con que la zona cobra las transacciones. En blanco, el de Parametros.",
            choices=tuple(METHODS),
        ),
        Field(
            "Nudo_referencia", Kind.ID, "Nudo de referencia de ese método. En blanco, el primero de la zona."
        ),
        Field(
            "Reconocido",
            Kind.SHARE,
            "Parte del coste de sus tramos internos que la zona reconoce.",
            default=1.0,
            minimum=0,
            maximum=1,
        ),
        Field("Solo_OyM", Kind.FLAG, "«si» reconoce solo la operación y el mantenimiento.", default=False),
    ),
    common=False,
)

# Where nodes are named outside Nudos.
NODE_REFERENCES = ((LINES, ("i", "j")), (UNITS, ("Nudo",)), (LOADS, ("Nudo",)), (FLOWS, ("i", "j")))

SHEETS = (
    *(NODES, UNITS, LINES, LOADS, PARAMETERS, SCENARIOS, DEMANDS, AVAILABILITY, COSTS, GENERATION, FLOWS),
    *(HOLIDAYS, BLOCKS, SEASONS, SUBSTATIONS, ZONES),
)
