"""The view is in the page's address, so it can be reloaded, gone back to and sent."""

from functools import partial

from pytest import approx

from tests.map.cases import star
from tests.map.test_page import NAMES
from tests.support.cases import with_column

PEAK = "May-Oct Laborable Punta"


def view_of(opened):
    place = [*opened.on_map("node", 9), *opened.on_map("node", 22)]
    return [opened.title, opened.chosen("scenario"), opened.chosen("colouring"), *place]


def test_a_reload_keeps_the_selection_the_scenario_the_colours_and_the_place(on_screen, island_map):
    opened = on_screen(island_map)
    opened.choose("scenario", PEAK)
    opened.choose("colouring", "Tarifa de la generación")
    opened.search("9-22", "Tramo")
    opened.page.focus("#stage")
    opened.press("+", "ArrowLeft", "ArrowUp")
    address, place, text = opened.in_address(), opened.on_map("node", 9), opened.text()
    assert address.items() >= {"tramo": "9-22", "escenario": PEAK, "color": "Tarifa de la generación"}.items()
    opened.travel(opened.page.reload)
    assert (opened.chosen("scenario"), opened.chosen("colouring")) == (PEAK, "Tarifa de la generación")
    assert opened.on_map("node", 9) == approx(place, abs=0.1)
    assert opened.text() == text and opened.sees("#panel h2")


def test_back_and_forward_take_one_choice_at_a_time(on_screen, island_map):
    opened = on_screen(island_map)
    views = [view_of(opened)]
    for choose in (
        lambda: opened.click("line", "45-48"),
        lambda: (opened.search("Este", "Zona"), opened.press("+", "+")),
        lambda: opened.choose("scenario", PEAK),
        lambda: opened.choose("colouring", "Tarifa de la demanda"),
        lambda: opened.search("Transmisora", "Propietario"),
        lambda: opened.press("Escape"),
    ):
        choose()
        views.append(view_of(opened))
    for move, expected in ((opened.page.go_back, views[-2::-1]), (opened.page.go_forward, views[1:])):
        for view in expected:
            opened.travel(move)
            assert view_of(opened) == approx(view, abs=0.1)


def test_an_address_typed_by_hand_goes_to_its_item(on_screen, island_map):
    opened = on_screen(island_map, fragment="#tramo=9-22")
    assert opened.title == "9-22" and opened.on_map("line", "9-22") == approx([0, 0], abs=1)
    opened.travel(lambda: opened.page.goto(f"{opened.address}#agente=Acería"))
    assert opened.title == "Acería" and opened.sees("#panel h2")


def test_any_name_survives_the_address(on_screen, write_map):
    sheets, names = star(), ["a&b=c #1 + 50%", NAMES[0], NAMES[3]]
    sheets["Tramos"] = with_column(sheets["Tramos"], "Tramo", names)
    opened = on_screen(write_map(sheets))
    for name in names:
        opened.search(name, "Tramo")
        opened.travel(opened.page.reload)
        assert opened.title == opened.in_address()["tramo"] == name


def test_a_place_in_another_drawing_is_not_used(on_screen, write_map):
    opened, sheets = on_screen(write_map(star())), star()
    opened.search("1-3", "Tramo")
    opened.page.focus("#stage")
    opened.press("ArrowLeft")
    sheets["Tramos"].append([2, 3, 0.1, 1, "Alta"])
    later = on_screen(write_map(sheets), fragment=f"#tramo=1-3&vista={opened.in_address()['vista']}")
    assert later.title == "1-3" and later.on_map("line", "1-3") == approx([0, 0], abs=1)


def test_a_broken_address_shows_the_whole_map_and_says_what_it_lacks(on_screen, write_map):
    opened = on_screen(write_map(star()), fragment="#tramo=%&vista=x")
    home = opened.on_map("node", 2)
    opened.press("+")
    drawing = opened.in_address()["vista"].rpartition("_")[2]
    places = ("NaN_1_1", "0_0_0", "0_0_-1", "1e308_1e308_1", "Infinity_0_1", "__")
    for fragment, lacks in {
        "tramo=9-9": "el tramo",
        "zona=__proto__&color=constructor&escenario=7": "la zona ni el color ni el escenario",
        "nudo=<img src=x onerror=alert(1)>": "el nudo",
        "agente=%E0%A4%A": "el agente",
        "%%%&&==": None,
        **{f"vista={place}_{drawing}": None for place in places},
    }.items():
        opened.travel(partial(opened.page.goto, f"{opened.address}#{fragment}"))
        assert opened.title == "Resumen" and opened.on_map("node", 2) == approx(home)
        assert (f"Este mapa no tiene {lacks} que pide" if lacks else "Resumen") in opened.text("#panel > *")
    opened.click("line", "1-2")
    assert opened.in_address() == {"tramo": "1-2", "vista": "todo"}
