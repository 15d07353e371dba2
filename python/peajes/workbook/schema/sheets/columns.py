"""Columns and synonyms that several sheets share."""

from peajes.model.fields import Field, Kind
from peajes.model.options import LineKind

NODE_ALIASES = ("Nodo", "Barra", "Bus", "Node", "Bus_i", "Bus_id", "Id_nudo", "Id_nodo", "Id_barra")
UNIT_ALIASES = ("Generador", "Generator", "Gen", "Central", "Planta", "Unidad", "Unit")
LINE_ALIASES = ("Línea", "Rama", "Line", "Branch")
DEMAND_ALIASES = ("Demandas", "Demand", "Pd", "Consumo")
SCENARIO_ALIASES = ("Scenario", "Snapshot")


def _end_aliases(alone: tuple[str, str, str], after_node: tuple[str, ...], short: str) -> tuple[str, ...]:
    """«Desde», «Barra_origen», «From_bus» and the like."""
    nodes = ("Nudo", "Nodo", "Barra", "Bus")
    compound = (f"{node}_{word}" for node in nodes for word in (*alone, *after_node))
    return (*alone, *compound, f"{alone[-1]}_bus", f"{alone[-1]}_node", short)


NODE = Field(
    "Nudo", Kind.ID, "Nudo al que se conecta, tal como figura en Nudos.", required=True, aliases=NODE_ALIASES
)
AGENT = Field(
    "Agente",
    Kind.ID,
    "Empresa que paga. En blanco, el usuario es su propio agente.",
    aliases=("Agent",),
    guarded=True,
)
ELASTICITY = Field(
    "Elasticidad",
    Kind.NUMBER,
    "Elasticidad de la demanda al precio; negativa, como -0.25. Solo se usa con el método ramsey.",
    aliases=("Elasticity",),
    common=False,
    on_demand=True,
)
IN_SERVICE = Field(
    "En_servicio",
    Kind.FLAG,
    "«no» lo deja fuera de servicio.",
    default=True,
    aliases=("In_service",),
    guarded=True,
)
SERVICE_DATES = (
    Field(
        "En_servicio_desde",
        Kind.MONTH_OR_DATE,
        "Mes, como «Jul», o fecha en que entra en servicio.",
        common=False,
    ),
    Field("En_servicio_hasta", Kind.MONTH_OR_DATE, "Último mes o último día en servicio.", common=False),
)
FINANCED = Field(
    "Financiado",
    Kind.FLAG,
    "«si» cuando su Pagador lo construyó: solo paga la operación y el mantenimiento. Necesita el VNR.",
    default=False,
    common=False,
    on_demand=True,
)
OFF_PEAK = Field(
    "Demanda_fuera_punta",
    Kind.NUMBER,
    "Estudio TUST. Potencia contratada fuera de punta; Demanda es la de punta. En blanco, la misma.",
    unit="MW",
    aliases=("Demanda_fuera_de_punta",),
    common=False,
    guarded=True,
    on_demand=True,
)
PREVIOUS_TARIFF = Field(
    "TUST_anterior",
    Kind.NUMBER,
    "Estudio TUST. Tarifa de la generación en el ciclo anterior, por kW-mes. En blanco, no hay envolvente.",
    minimum=0,
    common=False,
    guarded=True,
    on_demand=True,
)
PAYS_TUST = Field(
    "Paga_TUST",
    Kind.FLAG,
    "Estudio TUST. Con «no», el grupo se despacha, pero no paga.",
    default=True,
    common=False,
    guarded=True,
    on_demand=True,
)
LINE_KIND = Field(
    "Tipo_tramo",
    Kind.CHOICE,
    "Un tramo «dc» es un enlace de flujo controlable: necesita FMAX, y no X.",
    default=LineKind.LINE,
    choices=tuple(LineKind),
    common=False,
)
FROM = Field(
    "i",
    Kind.ID,
    "Nudo de origen.",
    required=True,
    aliases=_end_aliases(("Desde", "Origen", "From"), ("i", "Inicial", "Inicio"), "fbus"),
)
TO = Field(
    "j",
    Kind.ID,
    "Nudo de destino.",
    required=True,
    aliases=_end_aliases(("Hasta", "Destino", "To"), ("j", "Final", "Fin"), "tbus"),
)
ANNUITY = Field(
    "Anualidad",
    Kind.NUMBER,
    "Coste anual reconocido. Si se indica, no se calcula con el VNR.",
    minimum=0,
    unit="$/año",
    aliases=("Annuity", "Costo_anual", "Coste_anual"),
    guarded=True,
)
REPLACEMENT = Field(
    "VNR", Kind.NUMBER, "Valor nuevo de reemplazo, del que se calcula la anualidad.", unit="$", minimum=0
)
OWNER = Field("Propietario", Kind.ID, "Empresa que cobra la anualidad.", aliases=("Owner",))
AGE = Field(
    "Antiguedad",
    Kind.NUMBER,
    "Años en servicio. Pasada la vida útil solo se remunera la operación y el mantenimiento.",
    unit="años",
    minimum=0,
    common=False,
)
