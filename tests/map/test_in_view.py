"""Whatever is chosen comes into view, on the page and on the map."""

import numpy as np
import pytest
from pytest import approx

from tests.map.browser import SCREENS
from tests.map.cases import star
from tests.support.cases import grid, with_column


def sees_the_answer(opened):
    return opened.sees("#panel h2") and opened.sees("#panel .tiles")


def test_the_answer_to_each_kind_of_choice_is_seen(on_screen, island_map):
    opened = on_screen(island_map)
    for kind, name in (("line", "45-48"), ("node", "45")):
        opened.click(kind, name)
        assert opened.title.startswith(name) and sees_the_answer(opened)
    for kind, name in (
        *(("Tramo", "9-22"), ("Nudo", "375"), ("Agente", "Minera")),
        *(("Zona", "Norte"), ("Propietario", "Transmisora")),
    ):
        opened.search(name, kind)
        assert opened.title == name and sees_the_answer(opened)
        assert (
            opened.page.evaluate("document.documentElement.scrollWidth") == opened.page.viewport_size["width"]
        )
    opened.push("table[aria-label='Tramos del propietario'] tbody tr:nth-child(10) button")
    assert opened.text("#panel .kind").startswith("Tramo") and sees_the_answer(opened)
    opened.choose("scenario", "May-Oct Laborable Punta")
    assert "En el escenario May-Oct Laborable Punta" in opened.text() and sees_the_answer(opened)


def test_the_end_of_a_long_answer_can_be_reached(on_screen, island_map):
    opened = on_screen(island_map)
    opened.search("9-22", "Tramo")
    last = "#panel > :last-child"
    assert not opened.sees(last)
    x = opened.page.viewport_size["width"] - 100
    if opened.has_touch:
        for _ in range(5):
            opened.touch([(x, y) for y in range(600, 100, -50)])
    else:
        opened.page.mouse.move(x, 500)
        opened.page.mouse.wheel(0, 5000)
    opened.wait_until_seen(last)
    assert opened.title == "9-22"


def test_on_a_phone_one_finger_scrolls_the_page_and_two_move_the_map(open_file, island_map):
    opened = open_file(island_map, **SCREENS["phone"])
    home = np.array([opened.on_map("node", node) for node in (9, 22)])
    box = opened.page.locator("#stage").bounding_box()
    x, y = box["width"] / 2, box["y"] + box["height"] / 2
    opened.touch(*([(x + side * gap, y) for gap in range(40, 81, 5)] for side in (-1, 1)))
    zoomed = np.array([opened.on_map("node", node) for node in (9, 22)])
    assert zoomed == approx(2 * home, abs=2)
    raised = [zoomed[0, 0], zoomed[0, 1] - 60]
    opened.touch(*([(x + side * 40, y - rise) for rise in range(0, 61, 10)] for side in (-1, 1)))
    assert opened.on_map("node", 9) == approx(raised, abs=2)
    assert opened.page.evaluate("scrollY") == 0

    opened.touch([(x, y + 100 - rise) for rise in range(0, 301, 20)])
    assert opened.page.evaluate("scrollY") > 200
    assert opened.on_map("node", 9) == approx(raised, abs=2)
    assert opened.title == "Resumen"


def with_a_short_line():
    """Line 2-3 is 110 m long, in a corner of a network that is 300 km across."""
    sheets = grid([(1, 2, 0.1), (2, 3, 0.1), (1, 4, 0.1)], [("A", 1, 10, 99)], {3: 50, 4: 10})
    for header, values in (("Latitud", [10, 12, 12.001, 10]), ("Longitud", [10, 12, 12, 12])):
        sheets["Nudos"] = with_column(sheets["Nudos"], header, values)
    return sheets


def test_search_goes_to_a_short_line_and_zooming_keeps_it_in_the_centre(on_screen, write_map):
    opened = on_screen(write_map(with_a_short_line()))

    def length():
        return np.linalg.norm(np.subtract(opened.where("node", 2), opened.where("node", 3)))

    assert length() < 1
    opened.search("2-3", "Tramo")
    assert (found := length()) > 80 and opened.on_map("line", "2-3") == approx([0, 0], abs=1)
    for _ in range(2):
        opened.push("#zoom-in")
    assert length() == approx(2.25 * found) and opened.on_map("line", "2-3") == approx([0, 0], abs=1)


@pytest.mark.parametrize(("kind", "title", "name"), [("line", "Tramo", "9-22"), ("node", "Nudo", "375")])
def test_zooming_keeps_what_was_found_on_the_island(on_screen, island_map, kind, title, name):
    opened = on_screen(island_map)
    opened.search(name, title)
    opened.press(*"++++")
    assert opened.on_map(kind, name) == approx([0, 0], abs=1)


def test_zooming_does_not_lose_a_line_that_was_clicked(on_screen, island_map):
    opened = on_screen(island_map)
    opened.click("line", "45-48")
    before = opened.on_map("line", "45-48")
    for _ in range(4):
        opened.push("#zoom-in")
    assert opened.on_map("line", "45-48") == approx(before, abs=1)


def test_a_line_is_found_by_its_ends_in_either_order(on_screen, island_map):
    opened = on_screen(island_map)
    for typed in ("22-9", "22 – 9", "9-22"):
        opened.page.fill("#search", typed)
        opened.press("Enter")
        assert opened.title == "9-22" and opened.on_map("line", "9-22") == approx([0, 0], abs=1)
        opened.press("Escape", "0")


def test_a_line_with_a_circuit_or_a_name_of_its_own_is_found_backwards(on_screen, write_map):
    sheets = star()
    sheets["Tramos"] = with_column(sheets["Tramos"], "Tramo", ["1-2-A", "Troncal", "L4"])
    sheets["Nudos"] = with_column(sheets["Nudos"], "Nombre", ["Presa", "Mina", "Capital", "Peñón"])
    opened = on_screen(write_map(sheets))
    for typed, line in (("2-1-a", "1-2-A"), ("3-1", "Troncal"), ("penon - presa", "L4")):
        opened.search(typed, "Tramo")
        assert opened.title == line
