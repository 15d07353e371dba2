"""The parameters that only a settlement follows."""

from dataclasses import dataclass

from peajes.model.fields import Kind, option, parameter
from peajes.model.options import Gaps

MOST_DECIMALS = 4


@dataclass(frozen=True)
class SettlementRules:
    decimals: int = parameter(
        "Decimales",
        Kind.INTEGER,
        2,
        "Decimales de las facturas.",
        minimum=0,
        maximum=MOST_DECIMALS,
        common=False,
    )
    gaps: Gaps = option(
        "Huecos",
        Gaps.REFUSE,
        "Si a un medidor le faltan lecturas, la liquidación se detiene, las cuenta como 0 o las estima.",
        common=False,
    )
    minutes: int = parameter(
        "Intervalo_calculo",
        Kind.INTEGER,
        60,
        "Minutos en que una liquidación agrupa las lecturas: 60, o un divisor de 60.",
        minimum=1,
        maximum=60,
        common=False,
    )
