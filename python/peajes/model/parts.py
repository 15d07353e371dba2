"""The parts of a case: its nodes, lines, users, scenarios and contracts, as frozen arrays.

An attribute declared with `column` is read from its sheet as it is typed. A blank with no default is NaN.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum
from functools import cached_property

import numpy as np

from peajes.model.arrays import Floats, Indices, Mask, scenario_batches
from peajes.model.clock import dated_name
from peajes.model.fields import Kind, column
from peajes.model.notices import Subject
from peajes.model.periods import Period
from peajes.model.profile import Profile
from peajes.model.text import named


class Side(StrEnum):
    GENERATION = "generacion"
    DEMAND = "demanda"

    @property
    def axis(self) -> int:
        """Its position in an array by side."""
        return int(self is Side.DEMAND)


def stack_sides(by_side: Mapping[Side, Floats]) -> Floats:
    """One array whose first axis is the side, generation first."""
    return np.array([by_side[side] for side in Side])


class _Rows:
    """Items with names, which notices can refer to."""

    table: str
    ids: tuple[str, ...]

    def subject(self, index: int | None = None, field: str = "", missing: bool = False) -> Subject:
        return Subject(self.table, None if index is None else self.ids[index], field, missing)


@dataclass(frozen=True)
class Nodes(_Rows):
    table = "Nudos"
    ids: tuple[str, ...]
    zone: Indices  # all 0 when the case has no zones
    elasticity: Floats  # NaN where not given
    names: tuple[str, ...] = column("Nombre", Kind.TEXT, "Descripción libre.", aliases=("Name",))
    kv: Floats = column(
        "kV", Kind.NUMBER, "Tensión nominal.", unit="kV", minimum=0, aliases=("Tensión", "BaseKV")
    )

    def label(self, node: int) -> str:
        """Its number, and its name if it has one."""
        return f"{self.ids[node]} ({self.names[node]})" if self.names[node] else self.ids[node]


@dataclass(frozen=True)
class Zone:
    name: str
    method: str | None = None
    reference: int | None = None
    recognised: float = 1.0
    upkeep_only: bool = False
    external: bool = False
    generation_share: float | None = None


@dataclass(frozen=True)
class Assets(_Rows):
    """What lines or substations cost. NaN is "not given"."""

    table: str
    ids: tuple[str, ...]
    annuity: Floats
    replacement_value: Floats
    age: Floats
    owners: tuple[str, ...]
    co_owners: tuple[Mapping[str, float], ...]  # each owner's share; empty where there is just one
    # [item, per km or per MVA] that gave its replacement value; NaN where that was typed.
    rates: Floats | None = field(default=None, kw_only=True)


@dataclass(frozen=True)
class Substations(Assets):
    node: Indices  # -1 where not given
    existence: Floats  # [substation, period]: the part of the period between its service dates
    year_part: Floats  # the same for the whole tariff year, whichever months the case holds


@dataclass(frozen=True)
class Lines(_Rows):
    table = "Tramos"
    ids: tuple[str, ...]
    start: Indices
    end: Indices
    limit: Floats  # inf where unlimited
    shift: Floats  # radians
    active: Mask  # in service, and built
    planned: Mask
    assets: Assets
    is_link: Mask  # a DC link, whose flow is chosen and obeys no flow law
    capacity: Profile  # the limit in each scenario; 0 while out of service
    presence: Profile  # 1 between its service dates, else 0
    existence: Floats  # [line, period]: the part of the period between those dates
    year_part: Floats  # the same for the whole tariff year, whichever months the case holds
    financed: Mask  # by its payer, who then pays only its upkeep
    reactance: Floats = column(
        "X",
        Kind.NUMBER,
        "Reactancia por unidad, en la base SBASE. 0 es un acoplamiento de barras.",
        required=True,
        unit="pu",
        aliases=("Reactancia", "Reactance"),
    )
    km: Floats = column("km", Kind.NUMBER, "Longitud.", unit="km", minimum=0, aliases=("Longitud", "Length"))
    availability: Floats = column(
        "Disponibilidad",
        Kind.SHARE,
        "Disponibilidad real del año, para el incentivo.",
        minimum=0,
        maximum=1,
        common=False,
    )
    resistance: Floats = column(
        "R",
        Kind.NUMBER,
        "Resistencia por unidad, en la base SBASE. Solo se usa con Con_perdidas, con Despacho = medido "
        "y en el estudio TUST.",
        default=0.0,
        unit="pu",
        aliases=("Resistencia", "Resistance"),
        common=False,
        on_demand=True,
    )
    payers: tuple[str, ...] = column(
        "Pagador",
        Kind.ID,
        "Agente que paga él solo este tramo, que queda fuera de todos los métodos.",
        common=False,
    )
    penalty: Floats = column(
        "Penalizacion",
        Kind.NUMBER,
        "Importe que se resta de su remuneración del año, repartido en el tiempo que está en servicio.",
        default=0.0,
        unit="$/año",
        minimum=0,
        common=False,
    )

    @cached_property
    def has_payer(self) -> Mask:
        return np.array([bool(payer) for payer in self.payers], dtype=bool)

    @property
    def is_shared(self) -> Mask:
        """Whether an allocation method shares out its charge."""
        return ~self.planned & ~self.has_payer


@dataclass(frozen=True)
class Units(_Rows):
    """Generating units. With no dispatch to calculate, each node with generation is one more unit."""

    table = "Grupos"
    ids: tuple[str, ...]
    node: Indices
    agents: tuple[str, ...]
    cost: Profile
    maximum: Profile  # 0 when out of service
    minimum: Floats
    firm: Floats
    metered: Profile  # from Generaciones and Nudos.Generacion
    unused_nodal_output: bool  # nodes have generation of their own, but the dispatch is calculated
    presence: Profile  # 1 between its service dates, else 0
    existence: Floats  # [unit, period]: the part of the period between those dates
    own_count: int  # how many are nodes

    @property
    def has_costs(self) -> bool:
        return bool((self.cost.ever(1) | self.cost.ever(-1)).any())


@dataclass(frozen=True)
class Loads(_Rows):
    """The nodes that have demand of their own, then the rows of Cargas."""

    table = "Cargas"
    ids: tuple[str, ...]
    node: Indices
    agents: tuple[str, ...]
    demand: Profile
    presence: Profile  # 1 between its service dates, else 0
    existence: Floats  # [load, period]: the part of the period between those dates
    own_count: int  # how many come from Nudos
    elasticity: Floats  # NaN where it is the node's
    exchange_count: int  # how many, at the end, stand for what crosses a boundary

    @cached_property
    def total_demand(self) -> Floats:
        """[scenario] MW of demand, net of negative demands."""
        parts = scenario_batches(len(self.demand.factor), len(self.ids))
        return np.concatenate([self.demand.at(part).sum(axis=1) for part in parts])


@dataclass(frozen=True)
class Scenarios(_Rows):
    table = "Escenarios"
    ids: tuple[str, ...]
    periods: tuple[Period, ...]  # the months that have hours, from January on, or the whole year alone
    hours: Floats  # [scenario, period]
    starts: tuple[datetime, ...]  # empty unless the scenarios are dated
    first_period: int = 0  # the one in which the tariff year starts
    hours_are_assumed: bool = False  # by an import, and nobody has typed others
    stamps_end: bool = False  # whether the dates were typed at the end of each scenario

    @cached_property
    def total_hours(self) -> Floats:
        return self.hours.sum(axis=1)

    @cached_property
    def with_hours(self) -> Indices:
        """The scenarios that count. Any other is only calculated and shown."""
        return np.flatnonzero(self.total_hours)

    @property
    def counted_starts(self) -> list[datetime]:
        """The dates of the scenarios that count, which alone set the tariff year."""
        return [self.starts[scenario] for scenario in self.with_hours] if self.starts else []

    @cached_property
    def period_names(self) -> tuple[str, ...]:
        return tuple(period.name for period in self.periods)

    @property
    def is_annual(self) -> bool:
        """Whether the year is one period, with no months."""
        return self.periods[0].month is None

    @property
    def is_whole_year(self) -> bool:
        return self.month_count == 12

    @property
    def span(self) -> str:
        """What users call the time that the bills cover."""
        return "año" if self.is_whole_year else "mes" if self.month_count == 1 else "periodo"

    @property
    def of_span(self) -> str:
        """The adjective for an amount of that time."""
        return "anual" if self.is_whole_year else f"del {self.span}"

    @property
    def period_order(self) -> Indices:
        """The periods from the start of the tariff year."""
        return np.roll(np.arange(len(self.periods)), -self.first_period)

    def moment(self, scenario: int) -> str:
        """Its name, and its date if the name is another."""
        name, start = self.ids[scenario], dated_name(self.starts[scenario]) if self.starts else ""
        return name if start in name else f"{name} ({start})"

    def named(self, chosen: Mask) -> str:
        """«el escenario A» or «los escenarios A y B», for a notice."""
        return named(
            "el escenario", "los escenarios", [self.ids[index] for index in np.flatnonzero(chosen)], 6
        )

    @property
    def month_count(self) -> int:
        """How many months the periods cover."""
        return round(12 * self.period_share * len(self.periods))

    @property
    def period_share(self) -> float:
        """The part of a year's annuity that each period owes."""
        return self.periods[0].share

    @cached_property
    def weights(self) -> Floats:
        """Each scenario's part of all the hours."""
        return self.total_hours / self.total_hours.sum()


@dataclass(frozen=True)
class AcSolution:
    """The first scenario as an AC power flow solved it. NaN is "not given"."""

    voltage: Floats  # [node], per unit
    angle: Floats  # radians
    reactive_generation: Floats
    active: Floats  # [start or end, line]: the MW that enter the line there
    reactive: Floats
    turned: Mask  # [line]: its row in Flujos goes from its end to its start

    @property
    def blank(self) -> dict[str, Mask]:
        """The lines that lack each column of Flujos."""
        active, reactive = (
            np.isnan(np.where(self.turned, ends[::-1], ends)) for ends in (self.active, self.reactive)
        )
        return {"Q_i": reactive[0], "P_j": active[1], "Q_j": reactive[1]}


@dataclass(frozen=True)
class GivenFlows:
    flows: Floats  # [scenario, line], positive from the line's start to its end
    losses: Floats
    turned: Mask  # [scenario, line]: its row goes from the line's end to its start
    lacking: Mask  # [scenario, line]: it has no row, and its flow is taken as 0
    ac: AcSolution | None = None


@dataclass(frozen=True)
class Transaction:
    name: str
    start: int
    end: int
    megawatts: float
    km: float  # NaN where not given
    route: tuple[int, ...]  # lines, in order
    ties: tuple[int, ...]

    def subject(self, field: str = "") -> Subject:
        return Subject("Transacciones", self.name, field)


@dataclass(frozen=True)
class Right:
    """A financial transmission right."""

    name: str
    start: int
    end: int
    megawatts: float

    def subject(self, field: str = "") -> Subject:
        return Subject("Derechos_transporte", self.name, field)


@dataclass(frozen=True)
class Users:
    """Units, then loads. Any of them is on the generation side while it injects, else on the demand side."""

    ids: tuple[str, ...]
    node: Indices
    agent: Indices
    agents: tuple[str, ...]


@dataclass(frozen=True)
class Interface:
    """Limits on a signed sum of flows."""

    name: str
    lines: tuple[int, ...]
    signs: tuple[int, ...]
    minimum: float
    maximum: float


@dataclass(frozen=True)
class SettledIncome:
    """Nodal income as it was settled, in place of any computed one."""

    by_line: Floats  # [period, line]
    rest: Floats  # [period]: what is not put down to any line
