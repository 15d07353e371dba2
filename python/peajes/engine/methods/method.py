"""An allocation method: what it needs, and how it shares."""

from collections.abc import Callable
from dataclasses import dataclass

from peajes.engine.tolls.billing import Allocation, Billing
from peajes.model.arrays import Mask
from peajes.model.case import Case
from peajes.model.notices import Notices

# Reports the optional data that the case lacks. It is given the costed lines, and the method's name.
Need = Callable[[Case, Mask, str, Notices], None]


@dataclass(frozen=True)
class Method:
    title: str
    allocate: Callable[[Billing], Allocation]
    needs: tuple[Need, ...] = ()  # checked before anything is dispatched
    # What it would have to do, in a case that may take it minutes; otherwise an empty text.
    long_work: Callable[[Case], str] = lambda _: ""
    weighs_scenarios: bool = False  # whether Ponderacion bears on it
    takes_generation_share: bool = True  # whether Peso_generacion sets what each side pays
    is_sparse: bool = False  # whether each line has few payers, so that all of them fit in memory
    needs_whole_network: bool = False  # whether it cannot price a zone by itself
    reads_elasticities: bool = False
    # For the statement: why a line that carries flow is socialised, if the method has a reason of its own,
    # and who pays that.
    unused_because: str = ""
    charges_only_used_capacity: bool = False
    socialised_basis: str = "Se reparte entre todos los agentes de cada lado, según su potencia."
