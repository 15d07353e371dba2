"""The input sheets of the main calculation."""

from peajes.schema.fields import Field, Kind, SheetSpec
from peajes.schema.sheets.operation import (
    AVAILABILITY,
    BLOCKS,
    COSTS,
    DAY_TYPES,
    DEMANDS,
    FLOWS,
    GENERATION,
    HOLIDAYS,
    SCENARIOS,
    SEASONS,
)
from peajes.schema.sheets.system import LINES, LOADS, NODES, SUBSTATIONS, UNITS, ZONES

__all__ = [
    "AVAILABILITY",
    "BLOCKS",
    "COSTS",
    "DAY_TYPES",
    "DEMANDS",
    "FLOWS",
    "GENERATION",
    "HOLIDAYS",
    "LINES",
    "LOADS",
    "NODES",
    "NODE_REFERENCES",
    "PARAMETERS",
    "SCENARIOS",
    "SEASONS",
    "SHEETS",
    "SUBSTATIONS",
    "UNITS",
    "ZONES",
]

PARAMETERS = SheetSpec(
    "Parametros",
    "Opcional. Las reglas del cálculo; un valor en blanco toma el predeterminado.",
    (
        Field("Parametro", Kind.TEXT, "Nombre del parámetro.", required=True, aliases=("Parameter",)),
        Field("Valor", Kind.TEXT, "Su valor.", required=True, aliases=("Value",)),
    ),
    aliases=("Parameters",),
)

# Where nodes are named outside Nudos.
NODE_REFERENCES = ((LINES, ("i", "j")), (UNITS, ("Nudo",)), (LOADS, ("Nudo",)), (FLOWS, ("i", "j")))

SHEETS = (
    *(NODES, UNITS, LINES, LOADS, PARAMETERS, SCENARIOS, DEMANDS, AVAILABILITY, COSTS, GENERATION, FLOWS),
    *(HOLIDAYS, BLOCKS, SEASONS, SUBSTATIONS, ZONES),
)
