"""The dearest nodes, the table by zone, and the panels of a zone and of an owner."""

import pytest
from pytest import approx

import peajes
from peajes.workbook.reading.frames import FrameSource
from tests.benchmarks.workbooks import island
from tests.map.browser import number
from tests.map.cases import star
from tests.map.sheets import SIDES, rows, shown
from tests.support.books import shared_data, solve
from tests.support.cases import triangle, with_column


def tariffs(outcome, side):
    """The rows of Resp_Tarifas that have a tariff, from the dearest."""
    found = rows(outcome, "Resp_Tarifas", Lado=side, Metodo=outcome.results.tolls.chosen)
    return sorted((row for row in found if row["Cargo_MWh"] is not None), key=lambda row: -row["Cargo_MWh"])


def extremes(opened):
    return [number(opened.text(f"#legend button:has-text('{end}')")[7:]) for end in ("Mínimo", "Máximo")]


def check_ranking(opened, expected):
    assert extremes(opened) == [shown(expected[end]["Cargo_MWh"], 4) for end in (-1, 0)]
    listed = {label.split()[0]: figures for label, figures in opened.table("Por nudo").items()}
    rates = [rate for _, _, rate in listed.values() if rate is not None]
    assert rates == [shown(row["Cargo_MWh"], 4) for row in expected]
    for row in expected:
        assert listed[str(row["Nudo"])][::2] == [shown(row["Cargo"]), shown(row["Cargo_MWh"], 4)]
    opened.push("#legend button:has-text('Máximo')")
    assert opened.title.split(" · ")[0] == str(expected[0]["Nudo"])


def test_the_nodes_and_the_zones_by_hand(on_screen, write_map):
    opened = on_screen(write_map(star()))
    opened.choose("colouring", "Tarifa de la demanda")
    assert extremes(opened) == [1, 10_000] and opened.sees("#legend button:has-text('Máximo')")
    assert opened.sees("table[aria-label='Por nudo'] tbody tr")
    assert list(opened.table("Por nudo").items()) == [
        ("4 dem.", [876_000, 87.6, 10_000]),
        ("3 dem.", [876_000, 438_000, 2]),
        ("2 dem.", [876_000, 876_000, 1]),
    ]
    # The plain mean of Sur's two tariffs would be 5,001.
    assert list(opened.table("Por zona").items()) == [
        ("Sur dem.", [1_752_000, 438_088, shown(200 / 50.01, 4)]),
        ("Norte dem.", [876_000, 876_000, 1]),
        ("Total dem.", [2_628_000, 1_314_088, shown(300 / 150.01, 4)]),
    ]
    opened.push("button:text-is('Invertir el orden')")
    assert list(opened.table("Por nudo")) == ["2 dem.", "3 dem.", "4 dem."]


@pytest.mark.parametrize("side", SIDES)
def test_the_island_against_its_tariffs(on_screen, island_map, island_sheets, side):
    opened, expected = on_screen(island_map), tariffs(island_sheets, side)
    opened.choose("colouring", f"Tarifa de la {SIDES[side][0].lower()}")
    header, *nodes = island()["Nudos"]
    zone_of = {str(node[0]): node[header.index("Zona")] for node in nodes}
    by_zone = opened.table("Por zona")
    for zone in {zone_of[str(row["Nudo"])] for row in expected}:
        own = [row for row in expected if zone_of[str(row["Nudo"])] == zone]
        mean = sum(row["Cargo_MWh"] * row["MWh"] for row in own) / sum(row["MWh"] for row in own)
        assert by_zone[f"{zone} {SIDES[side][1]}"][2] == shown(mean, 4)
    check_ranking(opened, expected)


@pytest.fixture(scope="module")
def guatemala(tmp_path_factory):
    """Its map and its sheets. The operator's case has no costs, so these are synthetic."""
    folder = tmp_path_factory.mktemp("guatemala")
    peajes.import_case(shared_data("guatemala/PAESEPMAX26.raw"), folder / "gt.xlsx", external=[8])
    tables = peajes.read(folder / "gt.xlsx")
    tables["Tramos"]["Anualidad"] = 1e5
    peajes.map_network(tables, folder / "gt.html")
    source = FrameSource(tables)
    return folder / "gt.html", solve({name: source.cells(name) for name in source.sheet_names()})


def test_a_node_far_beyond_the_colours_is_not_hidden(on_screen, guatemala):
    opened, expected = on_screen(guatemala[0]), tariffs(guatemala[1], "demanda")
    opened.choose("colouring", "Tarifa de la demanda")
    assert expected[0]["Cargo_MWh"] > 10 * number(opened.text("#legend .ends span:last-child")[2:])
    check_ranking(opened, expected)


def test_a_zones_price_is_weighted_by_its_demand(on_screen, write_map):
    """The prices are 10, 30 and 50, and Sur takes 50 MW at the second and 150 at the third."""
    sheets = triangle(30e6)
    sheets["Nudos"][2][1] = 50
    sheets["Nudos"] = with_column(sheets["Nudos"], "Zona", ["Norte", "Sur", "Sur"])
    opened = on_screen(write_map(sheets))
    opened.choose("colouring", "Precio")
    assert list(opened.table("Por nudo").items()) == [("3", [50]), ("2", [30]), ("1", [10])]
    assert opened.table("Por zona") == {"Sur": [30, 45, 50], "Norte": [10, None, 10]}


def test_a_zone_is_found_with_its_bill_and_its_nodes(on_screen, write_map):
    opened = on_screen(write_map(star()))
    opened.search("sur", "Zona")
    facts = opened.account("Demanda")
    assert (opened.title, number(facts["Peaje"])) == ("Sur", 1_752_000)
    assert number(facts["Por MWh"]) == shown(200 / 50.01, 4)
    assert opened.table("Tramos que paga: Demanda") == {
        "1-3": [876_000, 1],
        "1-4": [876_000, 1],
        "Total": [1_752_000, None],
    }
    assert list(opened.table("Por nudo")) == ["4 dem.", "3 dem."]


def test_an_owner_is_found_with_its_part_of_each_line(on_screen, write_map):
    sheets = star()
    sheets["Tramos"][2][4] = None
    sheets["Copropietarios"] = [
        ["Tramo", "Propietario", "Cuota"],
        ["1-3", "Alta", 0.75],
        ["1-3", "Baja", 0.25],
    ]
    opened = on_screen(write_map(sheets))
    opened.search("baja", "Propietario")
    assert [number(opened.facts()[label]) for label in ("Remuneración", "Cuota")] == [
        1_095_000,
        approx(0.4167),
    ]
    assert opened.table("Tramos del propietario") == {
        "1-4": [1, 876_000],
        "1-3": [0.25, 219_000],
        "Total": [None, 1_095_000],
    }
    assert opened.colour("line", "1-4") == opened.colour("line", "1-3") != opened.colour("line", "1-2")
    opened.search("1-3", "Tramo")
    assert "Es de Alta, Baja." in opened.text()


def test_a_substation_on_anothers_lines_has_its_own_row(on_screen, write_map):
    substations = [["Subestacion", "Nudo", "Anualidad", "Propietario"], ["S", 2, 124_000, "Baja"]]
    opened = on_screen(write_map(star() | {"Subestaciones": substations}))
    opened.search("Baja", "Propietario")
    assert opened.table("Tramos del propietario") == {
        "1-4": [1, 876_000],
        "Sus subestaciones, en tramos ajenos": [None, 124_000],
        "Total": [None, 1_000_000],
    }


def test_the_islands_owners_against_their_sheet(on_screen, island_map, island_sheets):
    opened = on_screen(island_map)
    assert len(island_sheets["Resp_Propietarios"]) > 1
    for row in island_sheets["Resp_Propietarios"]:
        opened.search(row["Propietario"], "Propietario")
        assert [number(opened.facts()[label]) for label in ("Remuneración", "De ingreso tarifario")] == [
            shown(row["Remuneracion"]),
            shown(row["De_ingreso_tarifario"]),
        ]
        *lines, total = (amount for _, amount in opened.table("Tramos del propietario").values())
        assert total == shown(row["De_peajes"]) and sum(lines) == approx(total, abs=0.005 * (len(lines) + 1))


def test_without_costs_a_zone_and_an_owner_show_their_lines(on_screen, write_map):
    sheets = star()
    for line in sheets["Tramos"][1:]:
        line[3] = None
    opened = on_screen(write_map(sheets))
    opened.search("Sur", "Zona")
    assert opened.table("Tramos que usa: Demanda") == {"1-3": [50, 1], "1-4": [0.01, 1]}
    opened.search("Alta", "Propietario")
    assert opened.table("Tramos del propietario") == {"1-2": [1], "1-3": [1]}
    assert "Los tramos no tienen coste" in opened.text()
