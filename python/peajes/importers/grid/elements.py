"""The parts of a power system, with the AC data that their source gives.

Powers are in MW and Mvar, angles in degrees, and impedances per unit on the system's base.
"""

import math
from dataclasses import KW_ONLY, dataclass, field
from enum import IntEnum
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from peajes.model.notices import Place
from peajes.model.options import LineKind
from peajes.workbook.cells.grid import Cell

Point = tuple[float, float]
UNBOUNDED = (-math.inf, math.inf)


class BusKind(IntEnum):
    """Numbered as in PSS/E and MATPOWER."""

    LOAD = 1
    GENERATOR = 2
    SWING = 3
    ISOLATED = 4


class Owner(NamedTuple):
    name: str
    share: float  # an element's shares add up to 1


@dataclass(frozen=True)
class Curve:
    """A cost per hour: a polynomial, highest power first, or points joined and extended by lines."""

    coefficients: tuple[float, ...] = ()
    points: tuple[Point, ...] = ()

    def __call__(self, power: float) -> float:
        if not self.points:
            return float(np.polyval(self.coefficients, power))
        spans = list(pairwise(self.points))
        start, end = next((span for span in spans if power <= span[1][0]), spans[-1])
        return start[1] + slope(start, end) * (power - start[0])


def slope(start: Point, end: Point) -> float:
    return (end[1] - start[1]) / (end[0] - start[0])


@dataclass
class Element:
    name: str
    place: Place
    _: KW_ONLY
    owners: tuple[Owner, ...] = ()
    more: dict[str, Cell] = field(default_factory=dict)  # further cells of its row, by header


@dataclass
class Bus(Element):
    demand: float = 0.0
    _: KW_ONLY
    reactive: float = 0.0  # consumed
    shunt: complex = 0j  # G + jB, as the MW consumed and the Mvar injected at 1 pu
    kind: BusKind = BusKind.LOAD
    label: str = ""
    area: int | None = None
    kilovolts: float | None = None
    magnitude: float = 1.0
    angle: float = 0.0
    is_star: bool = False  # added as the centre of a three-winding transformer
    # It has a device whose reactive power the source does not state, such as a STATCOM.
    has_unstated_reactive: bool = False
    price: float | None = None  # where the source is a solved optimum


@dataclass
class Load(Element):
    """Its powers are those at the bus's voltage."""

    bus: str
    demand: float
    reactive: float = 0.0


@dataclass
class Unit(Element):
    bus: str
    cost: float
    minimum: float
    maximum: float
    in_service: bool = True
    _: KW_ONLY
    output: float = 0.0
    reactive: float = 0.0
    curve: Curve | None = None  # replaces `cost`


@dataclass
class Branch(Element):
    """A π section, with an ideal transformer of `ratio` and `shift` between it and the start bus."""

    start: str
    end: str
    reactance: float
    limit: float | None
    shift: float = 0.0  # the start bus leads by it
    in_service: bool = True
    _: KW_ONLY
    resistance: float = 0.0
    charging: float = 0.0  # half of it is at each end of the π
    ratio: float = 1.0
    start_shunt: complex = 0j  # admittances at the buses, which are switched with the branch
    end_shunt: complex = 0j
    is_transformer: bool = False
    is_link: bool = False  # it stands for a `Link`, and has no impedance
    length: float | None = None  # in the source's own unit, which PSS/E does not state
    angle_range: tuple[float, float] = UNBOUNDED  # of the start bus's angle less the end's
    # The MW from start to end that its angles or its controls allow, where `limit` cannot say it.
    flow_range: tuple[float, float] = UNBOUNDED
    entering: tuple[complex, complex] = (
        0j,
        0j,
    )  # at its start and at its end, once the case's flows are taken

    @property
    def kind(self) -> LineKind:
        """Its Tipo_tramo."""
        return (
            LineKind.DC_LINK
            if self.is_link
            else LineKind.TRANSFORMER
            if self.is_transformer
            else LineKind.LINE
        )

    def replace_limit(self, limit: float) -> None:
        self.more.setdefault("FMAX_original", self.limit or "sin límite")
        self.limit = limit


class Terminal(NamedTuple):
    bus: str
    withdrawn: float  # at the link's set-point; negative where the link injects
    losses: float = 0.0  # of the link, drawn here besides


@dataclass
class Link(Element):
    """A DC link or a series device, whose power follows its controls and not the angles.

    Most have two terminals, and their set-point is what the first one withdraws.
    """

    terminals: list[Terminal]
    in_service: bool = True
    _: KW_ONLY
    flow_range: tuple[float, float] = UNBOUNDED  # of what the first terminal withdraws
    is_dispatched: bool = False  # the source's optimum chooses its flow
    # What that optimum counts and a workbook cannot: the part of each further MW that is lost, and a cost.
    loss_share: float = 0.0
    curve: Curve | None = None
