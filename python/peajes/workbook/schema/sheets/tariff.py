"""The sheets that describe the tariff: costs, owners, zones and settled income."""

from dataclasses import replace

from peajes.model.fields import Field, Kind
from peajes.workbook.schema.sheets.columns import AGE, ANNUITY, LINE_KIND, OWNER, REPLACEMENT, SERVICE_DATES
from peajes.workbook.schema.spec import SheetSpec

SUBSTATIONS = SheetSpec(
    "Subestaciones",
    "Opcional. Costes que se reparten entre los tramos en proporción a su anualidad.",
    (
        Field("Subestacion", Kind.ID, "Nombre, sin repetir.", required=True),
        ANNUITY,
        REPLACEMENT,
        OWNER,
        AGE,
        Field("Nudo", Kind.ID, "Su coste va a los tramos que llegan a este nudo. En blanco, a todos."),
        *SERVICE_DATES,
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
            names_methods=True,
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
        Field(
            "Externa",
            Kind.FLAG,
            "«si» para un país vecino o un equivalente: cuenta en los flujos, y paga solo por lo que "
            "intercambia.",
            default=False,
        ),
        Field(
            "Peso_generacion",
            Kind.SHARE,
            "Parte de la generación en lo que la zona cobra por pancaking. En blanco, la de Parametros.",
            minimum=0,
            maximum=1,
        ),
    ),
    common=False,
)

UNIT_COSTS = SheetSpec(
    "Costes_unitarios",
    "Opcional. El VNR de los tramos que no tienen coste propio: km × Coste_km + FMAX × Coste_MVA.",
    (
        replace(LINE_KIND, help="Tipo de los tramos a los que se aplica.", common=True),
        Field(
            "kV", Kind.NUMBER, "La mayor tensión de sus dos extremos.", required=True, unit="kV", minimum=0
        ),
        Field("Coste_km", Kind.NUMBER, "VNR por km.", unit="$/km", minimum=0, aliases=("Costo_km",)),
        Field(
            "Coste_MVA",
            Kind.NUMBER,
            "VNR por MVA de capacidad.",
            unit="$/MVA",
            minimum=0,
            aliases=("Costo_MVA",),
        ),
    ),
    aliases=("Costos_unitarios",),
    common=False,
)

CO_OWNERS = SheetSpec(
    "Copropietarios",
    "Opcional. Los tramos que tienen varios propietarios, con una fila para cada uno.",
    (
        Field("Tramo", Kind.ID, "Tal como se llama en Tramos.", required=True),
        replace(OWNER, required=True),
        Field(
            "Cuota",
            Kind.SHARE,
            "Su parte del tramo. Las de un tramo suman 100 %.",
            required=True,
            minimum=0,
            maximum=1,
        ),
    ),
    common=False,
)

SETTLED_INCOME = SheetSpec(
    "Ingresos_tarifarios",
    "Opcional. El ingreso tarifario ya liquidado, que sustituye al calculado. Las filas de un periodo se "
    "suman.",
    (
        Field("Periodo", Kind.MONTHS, "Un mes, como «Ene», o «Anual».", required=True, aliases=("Mes",)),
        Field("Ingreso", Kind.NUMBER, "Importe del periodo.", required=True, unit="$"),
        Field(
            "Tramo",
            Kind.ID,
            "El tramo que lo genera. Solo hace falta con Reparto_ingreso = tramo o con Pagador.",
        ),
    ),
    common=False,
)
