"""The map colours the nodes by a quote. The charges are those worked by hand on the chain."""

from pytest import approx

import peajes
from tests.map.browser import OpenMap, number
from tests.map.sheets import shown
from tests.map.test_tust import DARKEST, LIGHTEST
from tests.review.support import chain
from tests.support.cases import grid, with_column


def test_the_colours_a_node_s_figure_and_its_overloads(browser, tmp_path):
    sheets = chain()
    sheets["Tramos"] = with_column(sheets["Tramos"], "FMAX", [None, 120])
    peajes.quote(sheets, mw=50, side="demanda", map=tmp_path / "m.html", parameters={"Peso_generacion": 0})
    opened = OpenMap(browser, tmp_path / "m.html")
    assert "Cotización por MWh" in opened.text("#legend") and "un consumidor de 50 MW" in opened.text()
    assert [opened.colour("node", node) for node in "13"] == [LIGHTEST, DARKEST]
    opened.click("node", "3")
    assert number(opened.account("Cotización")["Cotización"]) == approx(2e6 / 3 / (50 * 8760), abs=1e-4)
    assert "Sobrecarga 2-3." in opened.text()
    opened.close()


def test_the_ranking_and_the_zones(on_screen, tmp_path):
    """The new user takes a third of each line that leads to it."""
    sheets, by_line = chain(), 1e6 / 3 / (50 * 8760)
    sheets["Nudos"] = with_column(sheets["Nudos"], "Zona", ["Norte", "Sur", "Sur"])
    peajes.quote(sheets, mw=50, side="demanda", map=tmp_path / "m.html", parameters={"Peso_generacion": 0})
    opened = on_screen(tmp_path / "m.html")
    assert list(opened.table("Por nudo").items()) == [
        (str(1 + n), [shown(n * by_line, 4)]) for n in (2, 1, 0)
    ]
    assert opened.table("Por zona")["Sur"] == [shown(lines * by_line, 4) for lines in (1, 1.5, 2)]
    assert "Peso_generacion = 0 % (en el libro, 100 %)" in opened.text("#changes")
    assert "un consumidor de 50 MW" in opened.saved_picture()[1]
    opened.push("#legend button:has-text('Máximo')")
    opened.travel(opened.page.reload)
    assert opened.title == "3" and opened.sees("section[aria-label=Cotización] dl")


def test_with_no_node_quoted_other_colours_are_not_passed_off_as_the_quote(on_screen, tmp_path):
    """A plant that must give 500 MW does not fit in a system that takes 50."""
    sheets = grid([(1, 2, 0.1, 1e6)], [("A", 1, 10, 99)], {2: 50}, ("i", "j", "X", "Anualidad"))
    peajes.quote(sheets, mw=500, map=tmp_path / "m.html")
    opened = on_screen(tmp_path / "m.html")
    assert "Cotización" not in opened.options("colouring") and "lo que pagaría" not in opened.text()
    assert "Ningún nudo tiene cotización para una central de 500 MW." in opened.text()
    opened.click("node", 2)
    assert "No es viable" in opened.text()
