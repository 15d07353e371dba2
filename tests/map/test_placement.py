"""Where the nodes are drawn."""

from itertools import combinations

import numpy as np
import pytest
from pytest import approx
from scipy.spatial import KDTree

from peajes.model.notices import InputError, Notices
from peajes.reports.map.coordinates import read_places
from peajes.reports.map.placement import place_nodes
from peajes.workbook.cells.sources import MemorySource
from peajes.workbook.provenance.fingerprint import fingerprint
from peajes.workbook.reading.case_reader import read_case
from peajes.workbook.reading.inputs import Inputs
from tests.benchmarks.workbooks import island
from tests.support.cases import grid, triangle, with_column
from tests.support.random_grids import shuffled


def placed(sheets, notices=None):
    """{node: place}."""
    inputs = Inputs(MemorySource(sheets), Notices() if notices is None else notices)
    case = read_case(inputs)
    places = place_nodes(case.nodes, case.lines.start, case.lines.end, read_places(inputs)).places
    assert np.isfinite(places).all()
    return dict(zip(case.nodes.ids, places.tolist(), strict=True))


def at(*coordinates):
    latitudes, longitudes = zip(*coordinates, strict=True)
    sheets = triangle()
    sheets["Nudos"] = with_column(with_column(sheets["Nudos"], "Latitud", latitudes), "Longitud", longitudes)
    return sheets


def island_with_coordinates_of(count):
    sheets = island()
    headers, *nodes = sheets["Nudos"]
    return sheets | {
        "Nudos": [headers, *nodes[:count], *(node[: headers.index("Latitud")] for node in nodes[count:])]
    }


def network(ends):
    return grid([(i, j, 0.1) for i, j in ends], [("G", ends[0][0], 1, 9)], {ends[0][1]: 1})


def gaps(places):
    """Each node's distance to the nearest other."""
    plane = [(place.real, place.imag) for place in places.values()]
    return KDTree(plane).query(plane, 2)[0][:, 1]


def crossings(places, ends):
    def turn(one, other, third):
        return ((other - one).conjugate() * (third - one)).imag

    segments = [(places[str(i)], places[str(j)]) for i, j in ends]
    return sum(
        turn(a, b, c) * turn(a, b, d) < -1e-9 and turn(c, d, a) * turn(c, d, b) < -1e-9
        for (a, b), (c, d) in combinations(segments, 2)
    )


@pytest.mark.parametrize("with_coordinates", [0, 1, 30, 494])
@pytest.mark.slow
def test_the_order_of_the_rows_does_not_matter(with_coordinates):
    sheets = island_with_coordinates_of(with_coordinates)
    mixed = sheets | shuffled({name: sheets[name] for name in ("Nudos", "Tramos")}, 1)
    mixed["Tramos"] = [mixed["Tramos"][0], *([j, i, *rest] for i, j, *rest in mixed["Tramos"][1:])]
    assert placed(mixed) == placed(sheets)


def test_a_mesh_is_drawn_without_crossings():
    ends = [(node, node + 1) for node in range(256) if node % 16 < 15] + [
        (node, node + 16) for node in range(240)
    ]
    assert crossings(placed(network(ends)), ends) == 0


def test_the_island_is_drawn_with_fewer_crossings_than_on_the_ground():
    ends = [line[:2] for line in island()["Tramos"][1:]]
    drawn = placed(island_with_coordinates_of(0))
    assert crossings(drawn, ends) < crossings(placed(island()), ends) / 2
    assert gaps(drawn).min() > 0.2 * np.median(gaps(drawn))


@pytest.mark.parametrize(
    "ends",
    [
        [(0, leaf) for leaf in range(1, 400)],
        [(node, node + 1) for node in range(300)],
        [(node, (node + 1) % 12) for node in range(12)],
        list(combinations(range(7), 2)),
    ],
    ids=["star", "chain", "ring", "complete"],
)
def test_no_two_nodes_of_a_symmetric_grid_fall_together(ends):
    found = gaps(placed(network(ends)))
    assert found.min() > 0.1 * np.median(found) > 0


def test_islands_do_not_overlap():
    islands = [
        range(100 * number, 100 * number + size) for number, size in enumerate((40, 12, 5, 5, 3, 2, 2))
    ]
    sheets = network(
        [(nodes[0] + (node - nodes[0] - 1) // 2, node) for nodes in islands for node in nodes[1:]]
    )
    sheets["Nudos"] += [[1000, 0], [1001, 0]]
    places = placed(sheets)
    drawn = [np.array([places[str(node)] for node in nodes]) for nodes in (*islands, [1000], [1001])]
    for one, other in combinations(drawn, 2):
        assert any(
            part(one).max() < part(other).min() or part(other).max() < part(one).min()
            for part in (np.real, np.imag)
        )


def test_nodes_without_coordinates_go_beside_their_neighbours():
    whole, partly = placed(island()), placed(island_with_coordinates_of(56))
    for node in map(str, range(2, 57)):
        assert partly[node] - partly["1"] == approx(whole[node] - whole["1"], abs=0.5)
    # The island is 380 km long.
    assert max(abs(partly[str(i)] - partly[str(j)]) for i, j, *_ in island()["Tramos"][1:]) < 80


def test_of_coincident_nodes_the_highest_voltage_keeps_its_place():
    sheets = at((0, 10), (0, 10), (1, 10))
    places = placed(sheets | {"Nudos": with_column(sheets["Nudos"], "kV", [69, 230, 230])})
    assert places["3"] - places["2"] == approx(111.2j, abs=0.01)
    assert 0 < abs(places["1"] - places["2"]) < 111.2 / 2


def test_all_nodes_on_one_spot_are_set_apart():
    assert gaps(placed(at((5, 5), (5, 5), (5, 5)))).min() > 0


def test_a_grid_across_the_180th_meridian():
    places = placed(at((0, 179.5), (0, -179.5), (0, 178.5)))
    assert [places[node] - places["1"] for node in "23"] == approx([111.2, -111.2], abs=0.01)


def test_zero_and_zero_is_no_place():
    notices = Notices()
    places = placed(at((14, -90), (0, 0), (15, -90)), notices)
    assert abs(places["2"] - places["1"]) < 300
    assert [notice.cell for notice in notices if "falta de coordenadas en el nudo 2" in notice.message] == [
        "C3"
    ]


@pytest.mark.parametrize(
    ("second", "place", "words"),
    [
        ((91, 10), "Nudos!C3", "90"),
        ((10, -181), "Nudos!D3", "180"),
        (("norte", 10), "Nudos!C3", "«norte»"),
        ((10, None), "Nudos!D3", "tiene Latitud, pero no Longitud"),
        ((None, 10), "Nudos!C3", "tiene Longitud, pero no Latitud"),
    ],
)
def test_a_bad_coordinate_names_its_cell(second, place, words):
    with pytest.raises(InputError) as refusal:
        placed(at((10, 10), second, (11, 11)))
    (line,) = str(refusal.value).splitlines()
    assert line.startswith(f"{place}: ") and words in line


def test_reading_the_coordinates_leaves_the_fingerprint_alone():
    inputs = Inputs(MemorySource(at((10, 10), (10, 11), (11, 11))), Notices())
    read_case(inputs)
    before = fingerprint(inputs)
    read_places(inputs)
    assert fingerprint(inputs) == before
