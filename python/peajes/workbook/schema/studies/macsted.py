"""The input sheets and parameters of MACSTED."""

from dataclasses import dataclass

from peajes.model.fields import Field, Kind
from peajes.model.parts import Side
from peajes.workbook.schema.spec import SheetSpec
from peajes.workbook.schema.studies.common import LINE, study_parameter

SECTIONS = SheetSpec(
    "MACSTED",
    "Estudio MACSTED. Los tramos del sistema secundario; los demás son el sistema principal.",
    (
        LINE,
        Field("Conductor", Kind.ID, "El instalado, tal como figura en el catálogo.", required=True),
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
    "Estudio MACSTED, opcional. Los conductores entre los que se elige; sin ella, seis de 69 kV.",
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

USER_FACTORS = SheetSpec(
    "MACSTED_Usuarios",
    "Estudio MACSTED, opcional. Los factores de los usuarios que no siguen los de Parametros.",
    (
        Field(
            "Usuario",
            Kind.ID,
            "Una carga, un grupo o un nudo con demanda o generación propia.",
            required=True,
        ),
        Field(
            "Factor_potencia",
            Kind.SHARE,
            "Sus MW sobre sus MVA. En blanco, MACSTED_factor_potencia.",
            minimum=0.1,  # or a mistyped 1.05 would pass, as 1.05 %
            maximum=1,
            aliases=("Factor_de_potencia",),
            guarded=True,
        ),
        Field(
            "Factor_perdidas",
            Kind.SHARE,
            "Sus pérdidas medias del año sobre las de su punta. En blanco, MACSTED_factor_perdidas.",
            minimum=0,
            maximum=1,
            aliases=("Factor_de_perdidas",),
            guarded=True,
        ),
        Field(
            "Lado",
            Kind.CHOICE,
            "Limita la fila a lo que el usuario entrega o a lo que toma. En blanco, vale para ambos.",
            choices=tuple(Side),
        ),
    ),
    common=False,
)


@dataclass(frozen=True)
class MacstedSettings:
    energy_price: float | None = study_parameter(
        "MACSTED_precio", Kind.NUMBER, None, "Precio de la energía perdida, por MWh. Obligatorio.", minimum=0
    )
    loss_factor: float = study_parameter(
        "MACSTED_factor_perdidas",
        Kind.SHARE,
        0.4,
        "Pérdidas medias del año sobre las de la punta, si el usuario no tiene factor propio.",
        minimum=0,
        maximum=1,
    )
    power_factor: float = study_parameter(
        "MACSTED_factor_potencia",
        Kind.SHARE,
        1.0,
        "Convierte los MW en MVA, si el usuario no tiene factor propio.",
        positive=True,
        maximum=1,
    )
    growth: float = study_parameter(
        "MACSTED_crecimiento", Kind.SHARE, 0.0, "Crecimiento anual de la carga.", minimum=-0.5, maximum=1
    )
    inflation: float = study_parameter(
        "MACSTED_inflacion",
        Kind.SHARE,
        0.0,
        "Subida anual del precio de la energía.",
        minimum=-0.5,
        maximum=1,
    )
    discount: float = study_parameter(
        "MACSTED_descuento",
        Kind.SHARE,
        0.0,
        "Tasa con que se descuentan las pérdidas futuras al elegir el conductor.",
        minimum=0,
        maximum=1,
    )
    new_years: int = study_parameter(
        "MACSTED_años_nuevo", Kind.INTEGER, 30, "Horizonte de un tramo nuevo.", minimum=1, maximum=100
    )
    existing_years: int = study_parameter(
        "MACSTED_años_existente", Kind.INTEGER, 5, "Horizonte de un tramo existente.", minimum=1, maximum=100
    )
