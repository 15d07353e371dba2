"""The parameters of the TUST study. Its columns are in the ordinary sheets."""

from dataclasses import dataclass

from peajes.model.fields import Kind
from peajes.workbook.schema.studies.common import study_parameter

# Each cycle's resolution fixes these, and none of the official program's files holds them.
OF_THE_CYCLE = ("TUST_regional", "TUST_factor_demanda", "TUST_descuento", "TUST_traspaso", "TUST_banda")


@dataclass(frozen=True)
class TustSettings:
    regional_weight: float = study_parameter(
        "TUST_regional",
        Kind.SHARE,
        0.9,
        "Peso del despacho regional en la tarifa. El resto es del nacional.",
        minimum=0,
        maximum=1,
    )
    demand_factor: float = study_parameter(
        "TUST_factor_demanda", Kind.NUMBER, 1.0, "Multiplica la demanda del despacho nacional.", positive=True
    )
    floor: float = study_parameter(
        "TUST_piso", Kind.SHARE, 0.5, "Tarifa mínima, como parte de la tarifa plana.", minimum=0, maximum=1
    )
    discount: float = study_parameter(
        "TUST_descuento",
        Kind.NUMBER,
        0.0,
        "Importe que se resta de la mitad que pagan los generadores.",
        unit="$/año",
        minimum=0,
    )
    transfer: float = study_parameter(
        "TUST_traspaso",
        Kind.NUMBER,
        0.0,
        "Importe que se suma a la mitad que pagan los consumidores.",
        unit="$/año",
    )
    previous_weight: float = study_parameter(
        "TUST_peso_anterior",
        Kind.SHARE,
        0.8,
        "Peso de la tarifa del ciclo anterior en el centro de la envolvente.",
        minimum=0,
        maximum=1,
    )
    band: float = study_parameter(
        "TUST_banda",
        Kind.SHARE,
        0.05,
        "Lo que la tarifa de un generador puede apartarse de ese centro: el riesgo más la inflación.",
        minimum=0,
        maximum=1,
    )
    explained_node: str | None = study_parameter(
        "TUST_nudo",
        Kind.ID,
        None,
        "Nudo cuya tarifa se explica paso a paso. En blanco, aquel cuyas centrales pagan más.",
    )
