"""The signs by which an import, and every later run, finds what an operator's files leave in doubt."""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from typing import TypeVar

IMPORT_REPORT = "Importacion"
ASSUMED_HOURS = "Horas supuestas, a partes iguales"
# A company with this part of the lines is a carrier, and with this part of the demand, a notable consumer.
_CARRIER_SHARE, _NOTABLE_DEMAND = 0.2, 0.01
# An equivalent both generates and consumes this part of the case's power, and this many times more of it
# at each node than the other areas.
_EQUIVALENT_SHARE, _EQUIVALENT_DENSITY = 0.2, 20
_Area = TypeVar("_Area", bound=Hashable)


def carriers_with_loads(line_owners: Iterable[str], demand: Mapping[str, float], total: float) -> list[str]:
    """Planners often leave a load with the owner of its substation, who would then be billed for it."""
    lines = Counter(line_owners)
    carriers = [
        name
        for name, count in lines.most_common()
        if count >= _CARRIER_SHARE * lines.total() and demand.get(name, 0) > _NOTABLE_DEMAND * total
    ]
    return carriers if len(lines) > len(carriers) else []


def equivalents(
    sizes: Counter[_Area], generation: Mapping[_Area, float], demand: Mapping[_Area, float]
) -> list[_Area]:
    """The areas that look like the equivalent of a larger system. `sizes` counts their nodes."""
    total, node_count = sum(demand.values()), sizes.total()

    def is_equivalent(area: _Area) -> bool:
        own, other_nodes = min(generation[area], demand[area]), node_count - sizes[area]
        elsewhere = (total - demand[area]) / max(other_nodes, 1)
        return own >= _EQUIVALENT_SHARE * total and own / sizes[area] >= _EQUIVALENT_DENSITY * elsewhere > 0

    return [area for area in sizes if is_equivalent(area)]
