"""How the ribbon is laid out."""

import re

import openpyxl

from peajes.workbook.schema.catalogue import ALL_SHEETS
from tests.support.books import ROOT
from tests.support.desk import ribbon

TASKS = ["Estudiar un año", "Liquidar un mes", "Revisar la tarifa", "Explicar un peaje"]
# In pixels at 100 %. Segoe UI at 9 points averages under 6 a letter in Spanish.
LETTER, SMALL_ICON, LARGE_ICON, ARROW, MARGINS = 6, 22, 32, 12, 8


def menu_named(label):
    [menu] = (each for each in ribbon().iter("{*}menu") if each.get("label") == label)
    return menu


def width_of_small(control):
    has_arrow = not control.tag.endswith("}button")
    label = control.get("label") or control[0].get("label")
    return SMALL_ICON + LETTER * len(label) + ARROW * has_arrow + MARGINS


def width_of_large(control):
    """Its label takes two lines."""
    words = control.get("label").split()
    halves = ((" ".join(words[:cut]), " ".join(words[cut:])) for cut in range(len(words)))
    return max(LARGE_ICON, LETTER * min(max(map(len, half)) for half in halves)) + MARGINS


def width_of(group):
    """Small controls stack three to a column."""
    columns, stacked = [], 3
    for control in group:
        if control.get("size") == "large":
            columns, stacked = [*columns, width_of_large(control)], 3
        elif stacked == 3:
            columns, stacked = [*columns, width_of_small(control)], 1
        else:
            columns[-1], stacked = max(columns[-1], width_of_small(control)), stacked + 1
    return max(sum(columns), LETTER * len(group.get("label"))) + MARGINS


def test_it_fits_a_laptop():
    assert sum(map(width_of, ribbon().iter("{*}group"))) <= 1366


def test_it_follows_the_menu_sheet_and_has_every_button_that_the_sheet_names():
    menu = openpyxl.load_workbook(ROOT / "templates/plantilla.xlsx")["Menu"]
    texts = [cell.value for cell in menu["A"] if cell.value]
    assert [text for text in texts if text in TASKS] == TASKS
    assert [group.get("label") for group in ribbon().iter("{*}group")] == ["Libro", *TASKS, "Ayuda"]
    named = set(re.findall(r"^«(.*)»$", "\n".join(texts), re.M))
    assert {"Ejecutar todo", "Copia para enviar", "Otras hojas"} <= named
    assert named <= {control.get("label") for control in ribbon().iter("{*}button", "{*}menu")}
    assert [button.get("label") for button in menu_named("Estudios")] == ["IDEA", "MACSTED", "HRV", "TUST"]


def test_otras_hojas_has_every_sheet_but_the_four_that_are_always_in_sight():
    optional = {spec.name for spec in ALL_SHEETS} - {"Nudos", "Grupos", "Tramos", "Parametros"}
    assert sorted(button.get("tag") for button in menu_named("Otras hojas")) == sorted(optional)


def test_no_two_controls_share_an_id():
    """Excel would not show the tab at all."""
    ids = ribbon().xpath("//@id")
    assert len(ids) == len(set(ids))


def test_no_icon_is_the_table_that_excel_for_mac_lacks():
    assert set(ribbon().xpath("//@imageMso")) & {"TableInsert", "TableInsertExcel"} == {"TableInsertExcel"}
