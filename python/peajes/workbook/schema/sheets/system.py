"""The sheets that describe the system: its network and its users."""

from dataclasses import replace

from peajes.model.fields import Field, Kind
from peajes.model.options import LineState
from peajes.model.parts import Lines, Loads, Nodes, Units
from peajes.workbook.schema.sheets.columns import (
    AGE,
    AGENT,
    ANNUITY,
    DEMAND_ALIASES,
    ELASTICITY,
    FINANCED,
    FROM,
    IN_SERVICE,
    LINE_ALIASES,
    LINE_KIND,
    NODE,
    NODE_ALIASES,
    OFF_PEAK,
    OWNER,
    PAYS_TUST,
    PREVIOUS_TARIFF,
    REPLACEMENT,
    SERVICE_DATES,
    TO,
    UNIT_ALIASES,
)
from peajes.workbook.schema.spec import SheetSpec, columns_of

NODES = SheetSpec(
    "Nudos",
    "Los nudos (barras) de la red y su demanda.",
    columns_of(
        Nodes,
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
        "Nombre",
        Field("Zona", Kind.ID, "Zona o país, para los pagos entre zonas.", aliases=("Zone",)),
        "kV",
        Field(
            "Generacion",
            Kind.NUMBER,
            "Generación del nudo. Solo se usa con la hoja Flujos o con Despacho = medido.",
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
        *(
            Field(
                name,
                Kind.NUMBER,
                f"Para el mapa, en grados con decimales. Al {negative} es negativa.",
                unit="grados",
                minimum=-most,
                maximum=most,
                aliases=aliases,
                common=False,
                on_demand=True,
            )
            for name, negative, most, aliases in (
                ("Latitud", "sur", 90, ("Lat", "Latitude")),
                ("Longitud", "oeste", 180, ("Lon", "Longitude")),
            )
        ),
        ELASTICITY,
        OFF_PEAK,
        PREVIOUS_TARIFF,
    ),
    aliases=("Nodos", "Barras", "Buses", "Nodes"),
)

UNITS = SheetSpec(
    "Grupos",
    "Los grupos de generación, con su coste variable y su potencia.",
    columns_of(
        Units,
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
            is_ceiling=True,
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
        *SERVICE_DATES,
        Field(
            "Segmento_de",
            Kind.ID,
            "Generador del que esta fila es un segmento de coste. Disponibilidad y Generaciones admiten ese "
            "nombre, y llenan sus segmentos del más barato al más caro.",
            common=False,
        ),
        PAYS_TUST,
    ),
    aliases=("Generadores", "Generators", "Units"),
)

LINES = SheetSpec(
    "Tramos",
    "Las líneas y los transformadores, con su reactancia, su límite y su coste.",
    columns_of(
        Lines,
        Field(
            "Tramo",
            Kind.ID,
            "Nombre, sin repetir. En blanco se llama «i-j», y los paralelos «i-j#2».",
            aliases=LINE_ALIASES,
        ),
        FROM,
        TO,
        "X",
        Field(
            "FMAX",
            Kind.NUMBER,
            "Flujo máximo. En blanco, sin límite; 0 no se admite.",
            unit="MW",
            minimum=0,
            aliases=("Capacidad", "Límite", "Capacity", "Limit", "Rating", "RateA", "Pmax", "Flujo_máximo"),
            is_ceiling=True,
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
        "km",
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
            default=LineState.EXISTING,
            choices=tuple(LineState),
        ),
        AGE,
        "Disponibilidad",
        "R",
        LINE_KIND,
        *SERVICE_DATES,
        "Pagador",
        "Penalizacion",
        FINANCED,
    ),
    aliases=("Líneas", "Ramas", "Lines", "Branches"),
)

LOADS = SheetSpec(
    "Cargas",
    "Opcional. Varios consumidores en un mismo nudo; se suman a la demanda de Nudos.",
    columns_of(
        Loads,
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
        replace(ELASTICITY, help=f"{ELASTICITY.help} En blanco, la de su nudo."),
        *SERVICE_DATES,
        OFF_PEAK,
    ),
    aliases=("Loads",),
)

INTERFACES = SheetSpec(
    "Cortes_red",
    "Opcional. Límites a la suma de los flujos de varios tramos.",
    (
        Field("Corte", Kind.ID, "Nombre, sin repetir.", required=True),
        Field(
            "Tramos",
            Kind.TEXT,
            "Sus nombres, separados por «;». Un «-» delante cuenta el flujo de j a i.",
            required=True,
        ),
        Field(
            "FMAX",
            Kind.NUMBER,
            "Máximo de esa suma, con su signo.",
            required=True,
            unit="MW",
            is_ceiling=True,
        ),
        Field(
            "FMIN",
            Kind.NUMBER,
            "Mínimo de la suma. Para limitarla en ambos sentidos, escriba −FMAX.",
            unit="MW",
        ),
    ),
    common=False,
)
