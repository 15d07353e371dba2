"""The input sheets of the main calculation."""

from peajes.model.fields import Field, Kind
from peajes.workbook.schema.parameter_groups import HEADINGS
from peajes.workbook.schema.sheets.operation import (
    AVAILABILITY,
    BLOCKS,
    CAPACITIES,
    COSTS,
    DEMANDS,
    FLOWS,
    GENERATION,
    HOLIDAYS,
    SCENARIOS,
    SEASONS,
    SETTLED_PRICES,
)
from peajes.workbook.schema.sheets.system import INTERFACES, LINES, LOADS, NODES, UNITS
from peajes.workbook.schema.sheets.tariff import CO_OWNERS, SETTLED_INCOME, SUBSTATIONS, UNIT_COSTS, ZONES
from peajes.workbook.schema.spec import SheetSpec

PARAMETERS = SheetSpec(
    "Parametros",
    "Opcional. Las reglas del cálculo; un valor en blanco toma el predeterminado.",
    (
        Field("Parametro", Kind.TEXT, "Nombre del parámetro.", required=True, aliases=("Parameter",)),
        Field("Valor", Kind.TEXT, "Su valor.", required=True, aliases=("Value",)),
    ),
    aliases=("Parameters",),
    headings=HEADINGS,
)

# Where nodes are named outside Nudos.
NODE_REFERENCES = ((LINES, ("i", "j")), (UNITS, ("Nudo",)), (LOADS, ("Nudo",)), (FLOWS, ("i", "j")))

SHEETS = (
    *(NODES, UNITS, LINES, LOADS, PARAMETERS, SCENARIOS, DEMANDS, AVAILABILITY, COSTS, GENERATION, FLOWS),
    *(HOLIDAYS, BLOCKS, SEASONS, SUBSTATIONS, ZONES, CAPACITIES, INTERFACES),
    *(UNIT_COSTS, CO_OWNERS, SETTLED_PRICES, SETTLED_INCOME),
)
