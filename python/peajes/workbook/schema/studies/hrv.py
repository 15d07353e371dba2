"""The input sheets and parameters of HRV."""

from dataclasses import dataclass
from enum import StrEnum

from peajes.model.fields import Field, Kind
from peajes.workbook.schema.spec import SheetSpec
from peajes.workbook.schema.studies.common import LINE, study_option, study_parameter

_FASTEST_GROWTH = 0.25

EXPANSIONS = SheetSpec(
    "HRV",
    "Estudio HRV. Los tramos que la empresa puede ampliar, y lo que le cuesta.",
    (
        LINE,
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
        Field(
            "Crecimiento_nudo",
            Kind.SHARE,
            "Crecimiento anual de su Demanda. En blanco, HRV_crecimiento.",
            minimum=-_FASTEST_GROWTH,
            maximum=_FASTEST_GROWTH,
        ),
    ),
    common=False,
)


class Foresight(StrEnum):
    HORIZON = "horizonte"
    MYOPIC = "miope"


class Reactance(StrEnum):
    FIXED = "fija"
    VARIABLE = "variable"


@dataclass(frozen=True)
class HrvSettings:
    price: float | None = study_parameter(
        "HRV_precio", Kind.NUMBER, None, "Precio por MWh al que cada nudo consume su Demanda.", positive=True
    )
    elasticity: float | None = study_parameter(
        "HRV_elasticidad", Kind.NUMBER, None, "Elasticidad de la demanda a ese precio; negativa, como -0.25."
    )
    demand_growth: float = study_parameter(
        "HRV_crecimiento",
        Kind.SHARE,
        0.0,
        "Crecimiento anual de la demanda, a cualquier precio.",
        minimum=-_FASTEST_GROWTH,
        maximum=_FASTEST_GROWTH,
    )
    periods: int = study_parameter(
        "HRV_periodos", Kind.INTEGER, 10, "Años que siguen al inicial, el 0.", minimum=1, maximum=50
    )
    foresight: Foresight = study_option(
        "HRV_vision",
        Foresight.HORIZON,
        "La empresa planifica todo el horizonte, o cada periodo por separado (miope).",
    )
    reactance: Reactance = study_option(
        "HRV_reactancia",
        Reactance.FIXED,
        "«variable» reduce la reactancia en proporción inversa a la capacidad.",
    )
    inflation: float = study_parameter(
        "HRV_RPI", Kind.SHARE, 0.0, "Inflación anual del tope de precios.", minimum=-0.4, maximum=1
    )
    efficiency: float = study_parameter(
        "HRV_X", Kind.SHARE, 0.0, "Factor de eficiencia, que se resta de HRV_RPI.", minimum=-0.5, maximum=0.5
    )
    discount: float = study_parameter(
        "HRV_descuento",
        Kind.SHARE,
        0.0,
        "Tasa con que la empresa descuenta su beneficio.",
        minimum=0,
        maximum=1,
    )
    first_fee: float = study_parameter("HRV_cargo_fijo", Kind.NUMBER, 0.0, "Cargo fijo total del periodo 0.")
    generation_share: float = study_parameter(
        "HRV_peso_generacion",
        Kind.SHARE,
        0.3,
        "Parte de la tarifa que paga la generación.",
        minimum=0,
        maximum=1,
    )
    generation_stamp: float | None = study_parameter(
        "HRV_sello_generacion",
        Kind.NUMBER,
        None,
        "Sello por MWh de la generación en el periodo 0. En blanco, su tarifa de ese periodo.",
        minimum=0,
    )
    demand_stamp: float | None = study_parameter(
        "HRV_sello_demanda",
        Kind.NUMBER,
        None,
        "Sello por MWh de la demanda en el periodo 0. En blanco, su tarifa de ese periodo.",
        minimum=0,
    )
    stamp_growth: float | None = study_parameter(
        "HRV_sello_indice",
        Kind.SHARE,
        None,
        "Subida anual del sello. En blanco, HRV_RPI.",
        minimum=-1,
        maximum=1,
    )
    rounds: int = study_parameter(
        "HRV_rondas", Kind.INTEGER, 60, "Rondas de búsqueda tras las que se da por no convergida.", minimum=1
    )

    @property
    def side_shares(self) -> tuple[float, float]:
        """The parts of the tariff that generation and demand pay."""
        return self.generation_share, 1 - self.generation_share

    @property
    def cap_growth(self) -> float:
        return 1 + self.inflation - self.efficiency
