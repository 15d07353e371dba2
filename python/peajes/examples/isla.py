"""A synthetic island of the 2008 study's size: 494 nodes, 535 lines, 7 consumers and 27 scenarios.

A meshed 138 kV backbone feeds radial 69 kV networks. Thermal plant is in the south and the east, so the
north imports; one hydro valley has more water for most of the year than its line can take out.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations, product
from random import Random

from peajes.model.typical_year import DAY_TYPES, DEFAULT_BLOCKS, DEFAULT_SEASONS
from peajes.workbook.cells.grid import Cell
from peajes.workbook.template.content import Content

_NODES, _LINES, _SUBSTATIONS, _MESHES = 494, 535, 56, 34
_PEAK_MW = 1900
# Agent, the place near which it sits in km, and its MW.
_INDUSTRIES = (
    ("Minera", (150, 135), 70),
    ("Cementera", (70, 45), 45),
    ("Zona Franca", (300, 60), 38),
    ("Acería", (215, 40), 55),
)
# Name, place, and each unit's cost and MW. Twin units tie, as real ones do.
_THERMAL = (
    ("Carbón", (185, 25), [(38, 130)] * 2),
    ("Gas", (255, 30), [(62, 150), (62, 150), (66, 100)]),
    ("Ciclo", (310, 45), [(74, 100)] * 3),
    ("Motores Capital", (220, 55), [(88, 100), (92, 100), (97, 75), (104, 75)]),
    ("Vapor Oeste", (60, 40), [(58, 50), (118, 45)]),
    ("Motores Norte", (120, 175), [(99, 90), (99, 90), (108, 110)]),
    ("Turbina Norte", (200, 160), [(121, 100), (135, 100)]),
    ("Turbina Este", (350, 80), [(178, 100)] * 2),
)
# Name, place, each unit's MW, and the limit of the line out of the valley.
_HYDRO = (
    ("Río Alto", (110, 95), (60, 60, 38, 38), 220),
    ("Río Hondo", (160, 75), (62, 62, 40, 36), 220),
    ("Río Claro", (90, 130), (24, 24, 16, 11), 40),
)
_SEASON_DEMAND, _SEASON_WATER = (0.92, 1.0, 0.96), (0.55, 1.0, 0.8)
_DAY_DEMAND, _BLOCK_DEMAND, _BLOCK_WATER = (1.0, 0.93, 0.85), (0.68, 0.86, 1.0), (0.5, 0.85, 1.0)
_BACKBONE_MW, _CORRIDOR_MW = 450, 190
_HOUSEHOLD_ELASTICITY, _INDUSTRY_ELASTICITY = -0.2, -0.6


@dataclass
class _Node:
    number: int
    place: tuple[float, float]
    kv: int
    feeder: "_Node | None" = None
    demand: float = 0.0
    downstream: float = 0.0

    @property
    def zone(self) -> str:
        x, y = self.place
        return "Norte" if y > 110 else "Este" if x > 235 else "Sur"

    @property
    def coordinates(self) -> tuple[float, float]:
        """In open sea, so that nobody takes it for a real island."""
        x, y = self.place
        return round(14 + y / 111, 4), round(-76 + x / 107, 4)


def content() -> Content:
    # Only random() is used: its sequence, unlike the other methods', is the same in every Python.
    random = Random(2008).random
    nodes = _backbone_nodes(random)
    backbone = list(nodes)
    lines = [
        _line(one, other, _CORRIDOR_MW if (one.zone == "Norte") != (other.zone == "Norte") else _BACKBONE_MW)
        for one, other in _backbone_links(backbone)
    ]
    units: list[list[Cell]] = []
    for name, place, machines in _THERMAL:
        node = _nearest(backbone, place)
        units += [
            [f"{name} {number}", node.number, cost, size, name]
            for number, (cost, size) in enumerate(machines, 1)
        ]
    for name, place, sizes, limit in _HYDRO:
        dams = [_Node(len(nodes) + 1 + step, (place[0] + 6 * step, place[1]), 138) for step in range(2)]
        nodes += dams
        lines += [_line(_nearest(backbone, place), dams[0], limit), _line(dams[0], dams[1], 150)]
        units += [
            [f"{name} {number + 1}", dams[number % 2].number, 0, size, "Hidroeléctrica"]
            for number, size in enumerate(sizes)
        ]
    lines += _radial_networks(nodes, backbone, _LINES - len(lines), random)

    scenarios: list[list[Cell]] = []
    water = []
    for (season, name), (day, day_type), (block, block_name) in product(
        *map(enumerate, (DEFAULT_SEASONS, DAY_TYPES, DEFAULT_BLOCKS))
    ):
        factor = round(_SEASON_DEMAND[season] * _DAY_DEMAND[day] * _BLOCK_DEMAND[block], 4)
        scenarios.append([f"{name} {day_type} {block_name}", factor, name, day_type, block_name])
        water.append(_SEASON_WATER[season] * _BLOCK_WATER[block])
    hydro = [
        (f"{name} {number}", size) for name, _, sizes, _ in _HYDRO for number, size in enumerate(sizes, 1)
    ]
    names = [scenario[0] for scenario in scenarios]
    # Industry runs flatter than households, so its demand is typed scenario by scenario.
    flat = [(0.9, 1.0, 0.9)[block] - 0.15 * (day == 2) for _, day, block in product(range(3), repeat=3)]
    return Content(
        description=(
            "Ejemplo sintético: una isla ficticia del tamaño del estudio de 2008, con 494 nudos, 535 "
            "tramos, 7 consumidores y "
            "27 escenarios. Ningún dato corresponde a una red ni a una empresa real."
        ),
        sheets={
            "Nudos": [
                ("Nudo", "Demanda", "Agente", "Zona", "kV", "Latitud", "Longitud", "Elasticidad"),
                *(
                    (
                        node.number,
                        node.demand,
                        f"Distribuidora {node.zone}" if node.demand else None,
                        node.zone,
                        node.kv,
                        *node.coordinates,
                        _HOUSEHOLD_ELASTICITY if node.demand else None,
                    )
                    for node in nodes
                ),
            ],
            "Grupos": [("Grupo", "Nudo", "CVa", "GMAX", "Agente"), *units],
            "Tramos": [("i", "j", "X", "FMAX", "km", "Coste_km", "VNR", "Propietario"), *lines],
            "Cargas": [
                ("Carga", "Nudo", "Demanda", "Agente", "Elasticidad"),
                *(
                    (name, _nearest(backbone, place).number, size, name, _INDUSTRY_ELASTICITY)
                    for name, place, size in _INDUSTRIES
                ),
            ],
            "Escenarios": [("Escenario", "Factor_demanda", "Meses", "Tipo_dia", "Bloque"), *scenarios],
            "Demandas": [
                ("Carga", *names),
                *(_scaled(name, size, flat) for name, _, size in _INDUSTRIES),
            ],
            "Disponibilidad": [
                ("Grupo", *names),
                *(_scaled(name, size, water) for name, size in hydro),
            ],
        },
        parameters={"Año": 2007, "OyM": 0.03, "Base_sello": "punta_anual"},
    )


def _backbone_nodes(random: Callable[[], float]) -> list[_Node]:
    nodes: list[_Node] = []
    while len(nodes) < _SUBSTATIONS:
        place = 380 * random(), 200 * random()
        on_land = ((place[0] - 190) / 190) ** 2 + ((place[1] - 100) / 100) ** 2 < 1
        if on_land and all(math.dist(place, node.place) > 22 for node in nodes):
            nodes.append(_Node(len(nodes) + 1, place, 138))
    return nodes


def _backbone_links(nodes: list[_Node]) -> list[tuple[_Node, _Node]]:
    """The shortest tree, and the shortest other links within a zone to mesh it."""
    component = {node.number: node.number for node in nodes}
    tree, meshes = [], []
    for one, other in sorted(
        combinations(nodes, 2), key=lambda pair: math.dist(pair[0].place, pair[1].place)
    ):
        joined, joining = component[one.number], component[other.number]
        if joined != joining:
            component = {number: joined if label == joining else label for number, label in component.items()}
            tree.append((one, other))
        elif (one.zone == "Norte") == (other.zone == "Norte"):
            meshes.append((one, other))
    return tree + meshes[:_MESHES]


def _radial_networks(
    nodes: list[_Node], backbone: list[_Node], line_count: int, random: Callable[[], float]
) -> list[list[Cell]]:
    """Adds the 69 kV nodes with their demand, and returns their lines, sized for what they feed."""
    radial = [_Node(len(nodes) + number, node.place, 69, node) for number, node in enumerate(backbone, 1)]
    while len(nodes) + len(radial) < _NODES:
        x, y = radial[int(random() * len(radial))].place
        place = x + 30 * (random() - 0.5), y + 30 * (random() - 0.5)
        # Demand gathers around the capital and the northern city.
        city = min(math.dist(place, (225, 40)), 1.3 * math.dist(place, (140, 150)))
        weight = (0.3 + random()) * (1 + 5 / (1 + (city / 35) ** 2))
        radial.append(_Node(len(nodes) + len(radial) + 1, place, 69, _nearest(radial, place), weight))
    scale = (_PEAK_MW - sum(size for _, _, size in _INDUSTRIES)) / math.fsum(node.demand for node in radial)
    for node in reversed(radial):
        node.demand = round(node.demand * scale, 2)
        node.downstream += node.demand
        if node.feeder:
            node.feeder.downstream += node.downstream
    nodes += radial
    feeders = sorted(
        (node for node in radial if node.feeder and node.feeder.kv == 69), key=lambda node: -node.downstream
    )
    doubled = feeders[: line_count - len(radial)]
    return [
        _line(node.feeder, node, 20 * math.ceil(1.25 * node.downstream / 20 + 0.01))
        for node in radial + doubled
        if node.feeder
    ]


def _line(one: _Node, other: _Node, limit: int) -> list[Cell]:
    if one.kv != other.kv:
        return [
            one.number,
            other.number,
            round(10 / limit, 4),
            limit,
            None,
            None,
            600_000 + 22_000 * limit,
            "Transmisora",
        ]
    km = round(max(1.15 * math.dist(one.place, other.place), 1), 1)
    ohms_per_km, cost_per_km = (0.4, 210_000) if one.kv == 138 else (0.45, 95_000)
    reactance = round(ohms_per_km * km * 100 / one.kv**2, 5)
    return [
        one.number,
        other.number,
        reactance,
        limit,
        km,
        cost_per_km,
        None,
        "Transmisora" if one.kv == 138 else f"Redes {one.zone}",
    ]


def _scaled(name: str, size: float, levels: list[float]) -> list[Cell]:
    return [name, *(round(size * level, 1) for level in levels)]


def _nearest(nodes: list[_Node], place: tuple[float, float]) -> _Node:
    return min(nodes, key=lambda node: math.dist(node.place, place))
