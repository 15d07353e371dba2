"""The input sheet and the parameter of a tariff path."""

from dataclasses import dataclass

from peajes.model.fields import Field, Kind
from peajes.workbook.schema.spec import SheetSpec
from peajes.workbook.schema.studies.common import study_parameter

YEARS = SheetSpec(
    "Años",
    "Senda tarifaria. Una fila por año, sin saltarse ninguno.",
    (
        Field(
            "Año",
            Kind.INTEGER,
            "Año en que empieza el año tarifario.",
            required=True,
            minimum=1900,
            maximum=2200,
            aliases=("Anio", "Year"),
        ),
        Field(
            "Factor_demanda",
            Kind.NUMBER,
            "Multiplica la demanda del libro, y no la del año anterior. 1.03 es un 3 % más.",
            default=1.0,
            positive=True,
        ),
        Field(
            "Indice",
            Kind.NUMBER,
            "Multiplica las anualidades del libro, y no las del año anterior. 1.04 es un 4 % más.",
            default=1.0,
            positive=True,
        ),
        Field(
            "Remuneracion_anual",
            Kind.NUMBER,
            "Total que fija el regulador para ese año, ya indexado. En blanco, el de Parametros, si lo hay.",
            unit="$/año",
            positive=True,
        ),
    ),
    aliases=("Anios",),
    common=False,
    on_demand=True,
)


@dataclass(frozen=True)
class PathSettings:
    cap: float | None = study_parameter(
        "Tope_subida",
        Kind.SHARE,
        None,
        "En una senda, lo más que puede subir en un año el cargo por MWh de un agente. En blanco, no hay "
        "tope.",
        minimum=0,
    )
