"""The sheets that describe how the system runs: scenarios, their values, flows and the calendar."""

from dataclasses import replace

from peajes.model.fields import Field, Kind
from peajes.model.text import MONTH_NAMES, MONTHS
from peajes.model.typical_year import DAY_TYPES
from peajes.workbook.schema.sheets.columns import (
    FROM,
    LINE_ALIASES,
    NODE_ALIASES,
    SCENARIO_ALIASES,
    TO,
    UNIT_ALIASES,
)
from peajes.workbook.schema.spec import SheetSpec

_OTHER_MONTH_HEADERS = {
    "Ene": ("Jan",),
    "Abr": ("Apr",),
    "Ago": ("Aug",),
    "Sep": ("Set", "Sept", "Setiembre"),
    "Dic": ("Dec",),
}

SCENARIOS = SheetSpec(
    "Escenarios",
    "Opcional. Los estados de la red y sus horas. Sin filas hay un solo escenario, Base, de 8760 horas.",
    (
        Field(
            "Escenario",
            Kind.ID,
            "Nombre, sin repetir. Con Fecha puede quedar en blanco.",
            aliases=SCENARIO_ALIASES,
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
            "Horas al año. Con Fecha, lo que dura la medida; en blanco, hasta la siguiente, y 1 como mucho.",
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
        Field("Fecha", Kind.DATE, "Fecha y hora de una medida.", aliases=("Date",)),
        Field(
            "Hora",
            Kind.INTEGER,
            "Si Fecha no la lleva: de 1 (00:00-01:00) a 24, o 25 si se atrasa el reloj; o una como 18:15.",
            minimum=1,
            maximum=25,
            common=False,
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
    aliases=(*SCENARIO_ALIASES, "Fecha", "Date"),
    common=False,
)
_BY_NODE = Field(
    "Nudo", Kind.ID, "Un nudo por fila; a la derecha, una columna por escenario.", aliases=NODE_ALIASES
)
_BY_UNIT = Field(
    "Grupo", Kind.ID, "Un grupo por fila; a la derecha, una columna por escenario.", aliases=UNIT_ALIASES
)
_BY_LOAD = Field("Carga", Kind.ID, "En lugar de Nudo, un consumidor de Cargas por fila.", common=False)

DEMANDS = SheetSpec(
    "Demandas",
    "Opcional. Demanda en MW por escenario. Una celda en blanco conserva el valor base.",
    (_BY_NODE, _BY_LOAD, _BY_SCENARIO),
    value=Field("Demanda", Kind.NUMBER, "", unit="MW"),
)
AVAILABILITY = SheetSpec(
    "Disponibilidad",
    "Opcional. GMAX en MW por escenario. Una celda en blanco conserva el valor base.",
    (_BY_UNIT, _BY_SCENARIO),
    value=Field("GMAX", Kind.NUMBER, "", unit="MW", minimum=0, is_ceiling=True),
)
COSTS = SheetSpec(
    "Costes",
    "Opcional. CVa por escenario. Una celda en blanco conserva el valor base.",
    (_BY_UNIT, _BY_SCENARIO),
    aliases=("Costos",),
    value=Field("CVa", Kind.NUMBER, "", unit="$/MWh"),
)
GENERATION = SheetSpec(
    "Generaciones",
    "Opcional. Generación medida en MW por escenario, para Despacho = medido, para Flujos o para reducir.",
    (_BY_UNIT, replace(_BY_NODE, common=False), _BY_SCENARIO),
    value=Field("Generacion", Kind.NUMBER, "", unit="MW"),
)

CAPACITIES = SheetSpec(
    "Capacidad_tramos",
    "Opcional. FMAX en MW por escenario. Un 0 saca el tramo de servicio, y un blanco conserva el valor base.",
    (
        Field(
            "Tramo",
            Kind.ID,
            "Un tramo por fila; a la derecha, una columna por escenario.",
            aliases=LINE_ALIASES,
        ),
        _BY_SCENARIO,
    ),
    common=False,
    value=Field("FMAX", Kind.NUMBER, "", unit="MW", minimum=0, is_ceiling=True),
)
SETTLED_PRICES = SheetSpec(
    "Precios_nudo",
    "Opcional. Precios liquidados por escenario, con los que se calcula el ingreso tarifario.",
    (_BY_NODE, _BY_SCENARIO),
    common=False,
    value=Field("Precio", Kind.NUMBER, "", unit="$/MWh"),
)

FLOWS = SheetSpec(
    "Flujos",
    "Opcional. Flujos de otro programa. Si tiene filas, no se calcula el despacho.",
    (
        Field(
            "Escenario",
            Kind.ID,
            "En blanco, la fila vale para todos los escenarios.",
            aliases=SCENARIO_ALIASES,
        ),
        Field("Tramo", Kind.ID, "Nombre del tramo; distingue los paralelos.", aliases=LINE_ALIASES),
        FROM,
        TO,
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
