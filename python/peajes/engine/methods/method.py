"""An allocation method: what it needs, and how it shares."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto

from peajes.engine.tolls.billing import Allocation, Billing
from peajes.engine.tolls.line_use import Measure
from peajes.model.arrays import Mask
from peajes.model.case import Case
from peajes.model.notices import Notices
from peajes.model.parts import Side

# Reports the optional data that the case lacks. It is given the costed lines, and the method's name.
Need = Callable[[Case, Mask, str, Notices], None]
USE_OPTIONS = ("Ponderacion", "Coste_asignado", "Tension_minima")


class Reference(Enum):
    """When the choice of reference node moves a method's bills."""

    NEVER = auto()
    BETWEEN_ISLANDS = auto()  # within one, its uniform adder makes up for the choice
    ALWAYS = auto()


@dataclass(frozen=True)
class Method:
    title: str
    allocate: Callable[[Billing], Allocation]
    needs: tuple[Need, ...] = ()  # checked before anything is dispatched
    # What it would have to do, in a case that may take it minutes; otherwise an empty text.
    long_work: Callable[[Case], str] = lambda _: ""
    # Its use of each line in each scenario on one side, if it shares by that. A statement shows it.
    measure: Callable[[Billing, Side], Measure] | None = None
    options: tuple[str, ...] = ()  # those that bear on it, of the parameters that only some methods follow
    reference: Reference = Reference.NEVER
    takes_generation_share: bool = True  # whether Peso_generacion sets what each side pays
    is_sparse: bool = False  # whether each line has few payers, so that all of them fit in memory
    needs_whole_network: bool = False  # whether it cannot price a zone by itself
    spans_the_year: bool = False  # whether each month's bills depend on the hours of all the others
    reads_elasticities: bool = False
    needs_ac_solution: bool = False  # which a case that has been varied no longer has
    # For the statement: why a line that carries flow is socialised, if the method has a reason of its own,
    # and who pays that.
    unused_because: str = ""
    charges_only_used_capacity: bool = False
    socialised_basis: str = "Se reparte entre todos los agentes de cada lado, según su potencia."
