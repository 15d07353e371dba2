"""The map colours the nodes by a quote. The charges are those worked by hand on the chain."""

from pytest import approx

import peajes
from tests.map.browser import OpenMap, number
from tests.map.test_tust import DARKEST, LIGHTEST
from tests.review.support import chain
from tests.support.cases import with_column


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
