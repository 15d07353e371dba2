"""The sheets that only a settlement reads: the register of meters, and their readings."""

from peajes.model.fields import Field, Kind
from peajes.model.parts import Side
from peajes.workbook.schema.sheets.columns import NODE
from peajes.workbook.schema.spec import SheetSpec

METER = Field(
    "Medidor",
    Kind.ID,
    "Nombre, como figura en sus lecturas.",
    required=True,
    aliases=("Meter", "Id_medidor", "Meter_id"),
)
DATE = Field(
    "Fecha",
    Kind.DATE,
    "Fecha y hora de la lectura.",
    required=True,
    aliases=("Fecha_hora", "Fecha_y_hora", "Date", "Datetime", "Timestamp"),
)

REGISTER = SheetSpec(
    "Medidores",
    "Para liquidar. De quién es cada medidor; el que cambia de agente ocupa una fila con cada uno.",
    (
        METER,
        NODE,
        Field("Lado", Kind.CHOICE, "Lo que mide.", required=True, choices=(Side.DEMAND, Side.GENERATION)),
        Field("Agente", Kind.ID, "Empresa a la que se factura.", required=True, aliases=("Agent",)),
        Field("Usuario", Kind.ID, "Los medidores de un usuario se suman. En blanco, el propio medidor."),
        Field(
            "Factor",
            Kind.NUMBER,
            "Multiplica sus lecturas: -1 las resta, 1.02 añade pérdidas y 0 las deja fuera.",
            default=1.0,
            guarded=True,
        ),
        Field("Desde", Kind.DATE, "Primer día de esta fila. En blanco, desde siempre.", guarded=True),
        Field("Hasta", Kind.DATE, "Último día de esta fila, incluido. En blanco, sigue.", guarded=True),
    ),
    common=False,
    on_demand=True,
)
READINGS = SheetSpec(
    "Medidas",
    "Para liquidar sin archivos. Una lectura por fila, en kWh, MWh, kW o MW, según diga su encabezado.",
    (METER, DATE, Field("kWh", Kind.NUMBER, "La lectura. La columna puede llamarse también MWh, kW o MW.")),
    common=False,
    on_demand=True,
)
