"""The sheets that describe the system: its network, its users, its assets and its zones."""

from peajes.methods import METHODS
from peajes.schema.fields import Field, Kind, SheetSpec
from peajes.schema.sheets.columns import (
    AGE,
    AGENT,
    ANNUITY,
    DEMAND_ALIASES,
    FROM,
    IN_SERVICE,
    LINE_ALIASES,
    NODE,
    NODE_ALIASES,
    OWNER,
    REPLACEMENT,
    TO,
    UNIT_ALIASES,
)

NODES = SheetSpec(
    "Nudos",
    "Los nudos (barras) de la red y su demanda.",
    (
        Field("Nudo", Kind.ID, "Número o nombre, sin repetir.", required=True, aliases=NODE_ALIASES),
        Field(
            "Demanda",
            Kind.NUMBER,
            "Demanda del nudo. Si es negativa, inyecta.",
            default=0.0,
            unit="MW",
            aliases=(*DEMAND_ALIASES, "Carga", "Load"),
            guarded=True,
        ),
        AGENT,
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
        Field("Grupo", Kind.ID, "Número o nombre, sin repetir.", required=True, aliases=UNIT_ALIASES),
        NODE,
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
        AGENT,
        IN_SERVICE,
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
            aliases=LINE_ALIASES,
        ),
        FROM,
        TO,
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
        IN_SERVICE,
        ANNUITY,
        REPLACEMENT,
        Field("km", Kind.NUMBER, "Longitud.", unit="km", minimum=0, aliases=("Longitud", "Length")),
        Field(
            "Coste_km",
            Kind.NUMBER,
            "VNR por km, si no se indica el VNR.",
            unit="$/km",
            minimum=0,
            aliases=("Costo_km", "Coste_por_km", "Costo_por_km"),
        ),
        OWNER,
        Field(
            "Estado",
            Kind.CHOICE,
            "Un tramo planificado no lleva flujo y lo paga la demanda según su energía.",
            default="existente",
            choices=("existente", "planificado"),
        ),
        AGE,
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
        NODE,
        Field(
            "Demanda",
            Kind.NUMBER,
            "Demanda del consumidor.",
            required=True,
            default=0.0,
            unit="MW",
            aliases=DEMAND_ALIASES,
        ),
        AGENT,
    ),
    aliases=("Loads",),
)

SUBSTATIONS = SheetSpec(
    "Subestaciones",
    "Opcional. Costes que se reparten entre los tramos en proporción a su anualidad.",
    (
        Field("Subestacion", Kind.ID, "Nombre, sin repetir.", required=True),
        ANNUITY,
        REPLACEMENT,
        OWNER,
        AGE,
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
