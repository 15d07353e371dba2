"""The options of the parameters and columns, each under the word that users type for it."""

from enum import StrEnum
from typing import NamedTuple


class Weighting(StrEnum):
    HOURS = "horas"
    ENERGY = "energia"


class CircularFlows(StrEnum):
    TRACE = "trazar"
    PRO_RATA = "prorrata"
    DEMAND = "demanda"


class Detail(StrEnum):
    AUTO = "auto"
    BY_SCENARIO = "escenario"
    YEARLY = "anual"
    NONE = "ninguno"


class StampBasis(StrEnum):
    SYSTEM_PEAK = "punta_sistema"
    ANNUAL_PEAK = "punta_anual"
    OWN_PEAK = "punta_propia"
    ENERGY = "energia"
    FIRM_POWER = "potencia_firme"


class ChargedCost(StrEnum):
    WHOLE = "completo"
    USED = "usado"
    THRESHOLD = "umbral"


class Counterflows(StrEnum):
    IGNORE = "ignorar"
    ABSOLUTE = "absoluto"
    CREDIT = "abonar"


class TransactionBasis(StrEnum):
    NETWORK = "red"
    TRANSACTIONS = "transacciones"


class Dispatch(StrEnum):
    OPTIMAL = "optimo"
    METERED = "medido"


class IncomeSharing(StrEnum):
    PRO_RATA = "prorrata"
    BY_LINE = "tramo"


class Surplus(StrEnum):
    REPORT = "informar"
    CARRY = "arrastrar"


class NegativeIncome(StrEnum):
    REPORT = "informar"
    CHARGE = "cobrar"


class StampMark(StrEnum):
    START = "inicio"
    END = "fin"


class Gaps(StrEnum):
    REFUSE = "rechazar"
    ZERO = "cero"
    ESTIMATE = "estimar"


class Assumption(StrEnum):
    HOURS = "horas"
    OWNERS = "propietarios"
    OVERLOADS = "sobrecargas"
    NEIGHBOURS = "vecinos"


class LineKind(StrEnum):
    LINE = "linea"
    TRANSFORMER = "transformador"
    DC_LINK = "dc"


class LineState(StrEnum):
    EXISTING = "existente"
    PLANNED = "planificado"


class Ramp(NamedTuple):
    """The loadings between which a line's weight rises from 0 to 1."""

    low: float
    high: float

    def __str__(self) -> str:
        return "-".join(f"{end:.15f}".rstrip("0").rstrip(".") for end in self)
