"""A validated study case: frozen arrays, with no trace of spreadsheets but where each row came from."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from peajes.arrays import Floats, Indices, Mask, batches
from peajes.cells import address
from peajes.notices import Place
from peajes.schema.settings import Settings

if TYPE_CHECKING:
    from peajes.network import Network

ANNUAL = "Anual"


class Side(StrEnum):
    GENERATION = "generacion"
    DEMAND = "demanda"


@dataclass(frozen=True)
class Origin:
    """Where a table lies in its sheet, so that later stages can name a cell."""

    sheet: str
    header_row: int = 0
    rows: tuple[int, ...] = ()
    columns: Mapping[str, int] = field(default_factory=dict)

    def place(self, index: int | None = None, column: str = "") -> Place:
        """The cell of an item, or of the header. A column that the sheet lacks gives the first one."""
        if not self.columns:
            return Place(self.sheet)
        row = self.header_row if index is None or index >= len(self.rows) else self.rows[index]
        return Place(self.sheet, address(row, self.columns.get(column, min(self.columns.values()))))


@dataclass(frozen=True)
class Profile:
    """A value for each scenario and item, held as a base and its exceptions to spare memory."""

    base: Floats  # [item]
    factor: Floats  # [scenario], applied to the base only
    overridden: Indices  # items that have a per-scenario table
    overrides: Floats  # [scenario, overridden item]; NaN keeps the base

    def at(self, scenarios: slice | Indices) -> Floats:
        values = self.factor[scenarios, None] * self.base
        typed = self.overrides[scenarios]
        values[:, self.overridden] = np.where(np.isnan(typed), values[:, self.overridden], typed)
        return values


@dataclass(frozen=True)
class Nodes:
    ids: tuple[str, ...]
    names: tuple[str, ...]
    zone: Indices  # all 0 when the case has no zones
    kv: Floats  # NaN where not given
    origin: Origin


@dataclass(frozen=True)
class Zone:
    name: str
    method: str | None = None
    reference: int | None = None
    recognised: float = 1.0
    upkeep_only: bool = False


@dataclass(frozen=True)
class Assets:
    """What lines or substations cost. NaN is "not given"."""

    annuity: Floats
    replacement_value: Floats
    age: Floats
    owners: tuple[str, ...]
    origin: Origin


@dataclass(frozen=True)
class Lines:
    ids: tuple[str, ...]
    start: Indices
    end: Indices
    reactance: Floats  # NaN is possible only with given flows
    limit: Floats  # inf where unlimited
    shift: Floats  # radians
    active: Mask  # in service, and built
    planned: Mask
    km: Floats
    availability: Floats
    assets: Assets
    origin: Origin


@dataclass(frozen=True)
class Units:
    """Generating units. With given flows, each node with generation of its own is one more unit."""

    ids: tuple[str, ...]
    node: Indices
    agents: tuple[str, ...]
    cost: Profile
    maximum: Profile  # 0 when out of service
    minimum: Floats
    firm: Floats
    metered: Profile  # from Generaciones and Nudos.Generacion
    unused_nodal_output: bool  # nodes have generation of their own, but there are no given flows
    origin: Origin


@dataclass(frozen=True)
class Loads:
    """The nodes that have demand of their own, then the rows of Cargas."""

    ids: tuple[str, ...]
    node: Indices
    agents: tuple[str, ...]
    demand: Profile
    own_count: int  # how many come from Nudos

    @cached_property
    def total_demand(self) -> Floats:
        """[scenario], net of negative demands."""
        parts = batches(len(self.demand.factor), 512)
        return np.concatenate([self.demand.at(part).sum(axis=1) for part in parts])


@dataclass(frozen=True)
class Scenarios:
    ids: tuple[str, ...]
    periods: tuple[str, ...]  # the months that have hours, or ANNUAL alone
    hours: Floats  # [scenario, period]
    starts: tuple[datetime, ...]  # empty unless the scenarios are dated
    origin: Origin

    @cached_property
    def total_hours(self) -> Floats:
        return self.hours.sum(axis=1)

    @property
    def period_share(self) -> float:
        """The part of a year's annuity that each period owes."""
        return 1.0 if self.periods == (ANNUAL,) else 1 / 12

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
    origin: Origin  # with a row for each line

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
    origin: Origin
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
    origin: Origin


@dataclass(frozen=True)
class Users:
    """Units, then loads. Any of them is on the generation side while it injects, else on the demand side."""

    ids: tuple[str, ...]
    node: Indices
    agent: Indices
    agents: tuple[str, ...]


@dataclass(frozen=True)
class Case:
    nodes: Nodes
    zones: tuple[Zone, ...]  # empty when no node has a zone
    lines: Lines
    units: Units
    loads: Loads
    substations: Assets
    scenarios: Scenarios
    given: GivenFlows | None
    settings: Settings
    parameter_places: Mapping[str, Place]
    transactions: tuple[Transaction, ...] = ()

    def parameter_place(self, name: str) -> Place:
        return self.parameter_places.get(name, Place("Parametros"))

    @cached_property
    def network(self) -> "Network":
        """Kept, so that the dispatch and every method share one factorisation."""
        from peajes.network import Network

        return Network.of(self)

    @cached_property
    def line_zone(self) -> Indices:
        """Each line's zone; the number of zones for a tie line."""
        start, end = self.nodes.zone[self.lines.start], self.nodes.zone[self.lines.end]
        return np.where(start == end, start, len(self.zones))

    @cached_property
    def users(self) -> Users:
        names = self.units.agents + self.loads.agents
        agents = {name: index for index, name in enumerate(dict.fromkeys(names))}
        return Users(
            ids=self.units.ids + self.loads.ids,
            node=np.concatenate([self.units.node, self.loads.node]),
            agent=np.array([agents[name] for name in names], dtype=np.intp),
            agents=tuple(agents),
        )
