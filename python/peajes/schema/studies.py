"""The input sheets and parameters of the regulatory studies."""

from dataclasses import dataclass
from functools import partial

from peajes.schema.fields import Field, Kind, SheetSpec, parameter

_optional = partial(parameter, common=False)
_LINE = Field(
    "Tramo", Kind.ID, "Tal como se llama en Tramos, sin repetir.", required=True, aliases=("Línea",)
)

IDEA = SheetSpec(
    "IDEA",
    "Estudio IDEA. Las entradas (E1, E2…) y las salidas (S1, S2…) de cada grupo.",
    (
        Field("Grupo", Kind.ID, "Número o nombre, sin repetir.", required=True, aliases=("Generador",)),
        Field("Cargo", Kind.NUMBER, "Peaje anual del grupo. En blanco, se calcula con la red.", minimum=0),
        Field("E1", Kind.NUMBER, "Entrada: algo de lo que conviene usar menos. Mayor que 0.", positive=True),
        Field("E2", Kind.NUMBER, "Otra entrada. Añada E3, E4… si necesita más.", positive=True),
        Field("S1", Kind.NUMBER, "Salida: algo de lo que conviene dar más. No negativa.", minimum=0),
        Field("S2", Kind.NUMBER, "Otra salida. Añada S3, S4… si necesita más.", minimum=0),
    ),
    common=False,
)

SECTIONS = SheetSpec(
    "MACSTED",
    "Estudio MACSTED. Los tramos del sistema secundario; los demás son el sistema principal.",
    (
        _LINE,
        Field("Conductor", Kind.ID, "El instalado, tal como figura en Conductores.", required=True),
        Field("Nuevo", Kind.FLAG, "«si» lo dimensiona con el horizonte de un tramo nuevo.", default=False),
        Field(
            "Contingencia",
            Kind.FLAG,
            "«si» para un tramo de respaldo, que pagan todos los usuarios de su malla.",
            default=False,
        ),
        Field(
            "MVA_respaldo",
            Kind.NUMBER,
            "Carga que debe soportar en una contingencia, si es mayor que la normal.",
            default=0.0,
            unit="MVA",
            minimum=0,
        ),
    ),
    common=False,
)

CONDUCTORS = SheetSpec(
    "Conductores",
    "Estudio MACSTED. El catálogo del que se elige el conductor ideal de cada tramo.",
    (
        Field("Conductor", Kind.ID, "Nombre, sin repetir.", required=True),
        Field("Amperios", Kind.NUMBER, "Corriente máxima.", required=True, unit="A", positive=True),
        Field(
            "R",
            Kind.NUMBER,
            "Resistencia de una fase.",
            required=True,
            unit="Ω/km",
            minimum=0,
            aliases=("Resistencia",),
        ),
        Field(
            "Coste_km",
            Kind.NUMBER,
            "Inversión por km de línea.",
            required=True,
            minimum=0,
            aliases=("Costo_km",),
        ),
        Field("kV", Kind.NUMBER, "Tensión a la que sirve. En blanco, cualquiera.", unit="kV", positive=True),
    ),
    common=False,
)

EXPANSIONS = SheetSpec(
    "HRV",
    "Estudio HRV. Los tramos que la empresa puede ampliar, y lo que le cuesta.",
    (
        _LINE,
        Field(
            "Coste_MW",
            Kind.NUMBER,
            "Coste anual de cada MW añadido: una anualidad, no la inversión.",
            required=True,
            unit="$/MW al año",
            positive=True,
            aliases=("Costo_MW",),
        ),
        Field(
            "Ampliacion_maxima",
            Kind.NUMBER,
            "Lo más que puede añadirse en todo el horizonte. En blanco, sin límite.",
            unit="MW",
            minimum=0,
        ),
    ),
    common=False,
)

DEMAND_CURVES = SheetSpec(
    "HRV_Demanda",
    "Estudio HRV, opcional. La curva de demanda de los nudos que no siguen la de Parametros.",
    (
        Field("Nudo", Kind.ID, "Tal como figura en Nudos, sin repetir.", required=True, aliases=("Nodo",)),
        Field(
            "Precio",
            Kind.NUMBER,
            "Precio al que el nudo consume su Demanda. En blanco, HRV_precio.",
            unit="$/MWh",
            positive=True,
        ),
        Field("Elasticidad", Kind.NUMBER, "Negativa, como -0.25. En blanco, HRV_elasticidad."),
    ),
    common=False,
)

SHEETS = (IDEA, SECTIONS, CONDUCTORS, EXPANSIONS, DEMAND_CURVES)


@dataclass(frozen=True)
class IdeaSettings:
    model: str = _optional(
        "IDEA_modelo",
        Kind.CHOICE,
        "ccr",
        "Rendimientos a escala constantes (ccr) o variables (bcc).",
        choices=("ccr", "bcc"),
    )
    form: str = _optional(
        "IDEA_forma",
        Kind.CHOICE,
        "debil",
        "«fuerte» calcula además las holguras; no cambia los cargos.",
        choices=("debil", "fuerte"),
    )
    floor: float = _optional(
        "IDEA_piso", Kind.SHARE, 0.1, "Eficiencia mínima que se aplica a un grupo.", positive=True, maximum=1
    )
    traced_outputs: tuple[str, ...] = _optional(
        "IDEA_salidas_red",
        Kind.CHOICES,
        (),
        "Salidas que se añaden desde el seguimiento eléctrico, separadas por comas.",
        choices=("km", "suministro"),
    )


@dataclass(frozen=True)
class MacstedSettings:
    energy_price: float | None = _optional(
        "MACSTED_precio", Kind.NUMBER, None, "Precio de la energía perdida, por MWh. Obligatorio.", minimum=0
    )
    loss_factor: float = _optional(
        "MACSTED_factor_perdidas",
        Kind.SHARE,
        0.4,
        "Pérdidas medias del año sobre las de la punta.",
        minimum=0,
        maximum=1,
    )
    power_factor: float = _optional(
        "MACSTED_factor_potencia", Kind.SHARE, 1.0, "Convierte los MW en MVA.", positive=True, maximum=1
    )
    growth: float = _optional(
        "MACSTED_crecimiento", Kind.SHARE, 0.0, "Crecimiento anual de la carga.", minimum=-0.5, maximum=1
    )
    inflation: float = _optional(
        "MACSTED_inflacion",
        Kind.SHARE,
        0.0,
        "Subida anual del precio de la energía.",
        minimum=-0.5,
        maximum=1,
    )
    discount: float = _optional(
        "MACSTED_descuento",
        Kind.SHARE,
        0.0,
        "Tasa con que se descuentan las pérdidas futuras al elegir el conductor.",
        minimum=0,
        maximum=1,
    )
    new_years: int = _optional(
        "MACSTED_años_nuevo", Kind.INTEGER, 30, "Horizonte de un tramo nuevo.", minimum=1, maximum=100
    )
    existing_years: int = _optional(
        "MACSTED_años_existente", Kind.INTEGER, 5, "Horizonte de un tramo existente.", minimum=1, maximum=100
    )


@dataclass(frozen=True)
class HrvSettings:
    price: float | None = _optional(
        "HRV_precio", Kind.NUMBER, None, "Precio por MWh al que cada nudo consume su Demanda.", positive=True
    )
    elasticity: float | None = _optional(
        "HRV_elasticidad", Kind.NUMBER, None, "Elasticidad de la demanda a ese precio; negativa, como -0.25."
    )
    periods: int = _optional(
        "HRV_periodos", Kind.INTEGER, 10, "Años que siguen al inicial, el 0.", minimum=1, maximum=50
    )
    foresight: str = _optional(
        "HRV_vision",
        Kind.CHOICE,
        "horizonte",
        "La empresa planifica todo el horizonte, o cada periodo por separado (miope).",
        choices=("horizonte", "miope"),
    )
    reactance: str = _optional(
        "HRV_reactancia",
        Kind.CHOICE,
        "fija",
        "«variable» reduce la reactancia en proporción inversa a la capacidad.",
        choices=("fija", "variable"),
    )
    inflation: float = _optional(
        "HRV_RPI", Kind.SHARE, 0.0, "Inflación anual del tope de precios.", minimum=-0.4, maximum=1
    )
    efficiency: float = _optional(
        "HRV_X", Kind.SHARE, 0.0, "Factor de eficiencia, que se resta de HRV_RPI.", minimum=-0.5, maximum=0.5
    )
    discount: float = _optional(
        "HRV_descuento",
        Kind.SHARE,
        0.0,
        "Tasa con que la empresa descuenta su beneficio.",
        minimum=0,
        maximum=1,
    )
    first_fee: float = _optional("HRV_cargo_fijo", Kind.NUMBER, 0.0, "Cargo fijo total del periodo 0.")
    generation_share: float = _optional(
        "HRV_peso_generacion",
        Kind.SHARE,
        0.3,
        "Parte de la tarifa que paga la generación.",
        minimum=0,
        maximum=1,
    )
    generation_stamp: float | None = _optional(
        "HRV_sello_generacion",
        Kind.NUMBER,
        None,
        "Sello por MWh de la generación en el periodo 0. En blanco, su tarifa de ese periodo.",
        minimum=0,
    )
    demand_stamp: float | None = _optional(
        "HRV_sello_demanda",
        Kind.NUMBER,
        None,
        "Sello por MWh de la demanda en el periodo 0. En blanco, su tarifa de ese periodo.",
        minimum=0,
    )
    stamp_growth: float | None = _optional(
        "HRV_sello_indice",
        Kind.SHARE,
        None,
        "Subida anual del sello. En blanco, HRV_RPI.",
        minimum=-1,
        maximum=1,
    )
    rounds: int = _optional(
        "HRV_rondas", Kind.INTEGER, 60, "Rondas de búsqueda tras las que se da por no convergida.", minimum=1
    )

    @property
    def cap_growth(self) -> float:
        return 1 + self.inflation - self.efficiency


SETTINGS = (IdeaSettings, MacstedSettings, HrvSettings)
