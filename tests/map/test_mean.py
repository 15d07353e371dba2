"""In the mean, a share either agrees with the MW beside it or says that it is a mean of hourly shares."""

from pytest import approx

from tests.map.browser import number
from tests.map.sheets import check_users
from tests.support.cases import grid


def uneven():
    """For half the year line 2-3 carries 10 MW, all A's. For the other half it carries 90, and 80 are B's."""
    sheets = grid([(1, 2, 0.1), (2, 3, 0.1)], [("A", 1, 10, 10), ("B", 2, 20, 99)], {3: 100})
    halves = [["Escenario", "Horas", "Factor_demanda"], ["Valle", 4380, 0.1], ["Punta", 4380, 0.9]]
    return sheets | {"Escenarios": halves}


def test_a_lines_users_by_hand(on_screen, write_map):
    opened = on_screen(write_map(uneven()))
    opened.click("line", "2-3")
    assert opened.headers("Uso: Generación")[1:] == ["MW medios", "Parte horaria media"]
    assert "la media de las partes de cada hora, y no sus MW entre el total" in opened.text()
    assert "parte horaria media" in opened.text("#legend")
    assert opened.table("Uso: Generación") == {
        "2": [40, approx(4 / 9, abs=5e-5)],
        "1": [10, approx(5 / 9, abs=5e-5)],
        "Total": [50, 1],
    }
    assert "Parte horaria media" in opened.saved_table("Uso: Generación")[0]
    opened.choose("scenario", "Punta")
    assert opened.headers("Uso: Generación")[1:] == ["MW", "Parte"] and "horaria" not in opened.text()
    assert opened.table("Uso: Generación")["1"] == [10, approx(10 / 90, abs=5e-5)]


def test_an_agents_part_of_a_line_agrees_with_its_megawatts(on_screen, write_map):
    opened = on_screen(write_map(uneven()))
    opened.search("A", "Agente")
    assert opened.table("Tramos que usa: Generación") == {"1-2": [10, 1], "2-3": [10, 0.2]}
    assert "La parte son sus MW medios entre los que lleva el tramo" in opened.text()


def test_a_line_of_the_island_that_turns_round(on_screen, island_map, island_sheets):
    opened = on_screen(island_map)
    opened.search("21-51", "Tramo")
    check_users(opened, island_sheets, "21-51", "Anual")
    assert {opened.headers(f"Uso: {side}")[2] for side in ("Generación", "Demanda")} == {
        "Parte horaria media"
    }
    flow, loading, limit = (
        number(opened.facts()[label]) for label in ("Flujo neto medio", "Uso horario medio", "Límite")
    )
    assert loading > flow / limit + 0.005 and "no es el flujo neto entre el límite" in opened.text()
