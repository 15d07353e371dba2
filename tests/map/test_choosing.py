"""A choice survives an unsteady hand and other colours, and what is shown of it is fresh and whole."""

import pytest
from pytest import approx

from tests.map.browser import number
from tests.map.cases import star
from tests.map.test_mean import uneven
from tests.map.test_tust import DARKEST
from tests.support.cases import with_column


@pytest.mark.parametrize("has_chosen", [False, True])
def test_the_tooltip_follows_the_scenario(on_screen, write_map, has_chosen):
    """A choice leaves the focus in the panel, where Page Down would otherwise scroll."""
    opened = on_screen(write_map(uneven()))
    if has_chosen:
        opened.search("2-3", "Tramo")
    opened.page.locator("#stage").scroll_into_view_if_needed()
    opened.page.mouse.move(*opened.where("line", "2-3"))
    assert opened.text("#tooltip") == "Tramo 2-3Flujo neto medio: 50.00 MW"
    for key, flow in (("PageDown", 10), ("PageDown", 90), ("PageUp", 10)):
        opened.press(key)
        assert (
            opened.page.is_visible("#tooltip") and opened.text("#tooltip") == f"Tramo 2-3Flujo: {flow}.00 MW"
        )


def test_a_click_that_shakes_selects_and_does_not_move_the_map(on_screen, write_map):
    opened = on_screen(write_map(star()))
    home, (x, y) = opened.on_map("node", 2), opened.where("line", "1-3")
    path = [(x, y), *[(x + 3, y), (x, y + 3), (x - 3, y)] * 2]
    if opened.has_touch:
        opened.touch(path)
    else:
        opened.page.mouse.move(x, y)
        opened.page.mouse.down()
        for point in path:
            opened.page.mouse.move(*point)
        opened.page.mouse.up()
        opened.settle()
    assert opened.title == "1-3" and opened.on_map("node", 2) == approx(home)


def test_the_selection_stays_and_takes_the_new_colours(on_screen, write_map):
    opened = on_screen(write_map(star()))
    for kind, name in (("Nudo", "4"), ("Tramo", "1-4"), ("Zona", "Sur"), ("Propietario", "Baja")):
        opened.search(name, kind)
        opened.choose("colouring", "Generación o demanda")
        assert opened.title == name and opened.colour("node", 4) != DARKEST
        opened.choose("colouring", "Tarifa de la demanda")
        assert opened.title == name and opened.colour("node", 4) == DARKEST


def test_whoever_pays_on_both_sides_has_a_grand_total(on_screen, write_map):
    """G pays a quarter of all three lines as a generator, and three quarters of one as the load at node 2."""
    sheets = star()
    sheets["Nudos"] = with_column(sheets["Nudos"], "Agente", [None, "G", None, None])
    opened = on_screen(write_map(sheets, Peso_generacion=0.25))
    for kind, name in (("Agente", "G"), ("Zona", "Norte")):
        opened.search(name, kind)
        assert {label: number(text) for label, text in opened.account("Total").items()} == {
            "Peaje total": 1_314_000,
            "Como generación": 657_000,
            "Como demanda": 657_000,
        }
        assert opened.sees("section[aria-label=Total] .tiles")
    opened.search("3", "Agente")
    assert opened.account("Total") == {}
