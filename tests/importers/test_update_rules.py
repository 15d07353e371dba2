"""The rules of the merge, on random edits, against what two plain imports and the edits themselves say."""

import copy
import random
import re
from collections import defaultdict

import pytest

import peajes
from tests.importers.updates import Grid, cell, changes, editing, imported_grid, inputs, table, updated

EDITABLE = {"Cargas": ("Demanda", "Agente", "Nota"), "Tramos": ("X", "km", "VNR", "Propietario", "Nota")}


def revision(grid, draw):
    """No two loads have the same MW, so none seems renamed."""
    grid = copy.deepcopy(grid)
    for key, (power, owner) in list(grid.loads.items()):
        grid.loads[key] = power + draw.choice([0, 0, 1.5]), draw.choice([owner, owner, 3])
    for key, (reactance, length) in list(grid.lines.items()):
        grid.lines[key] = round(reactance * draw.choice([1, 1, 1.1]), 6), length + draw.choice([0, 0, 7])
    if draw.random() < 0.6:
        del grid.loads[draw.choice(sorted(grid.loads))]
    if draw.random() < 0.6:
        del grid.lines[draw.choice(sorted(grid.lines))]
    for _ in range(draw.randrange(3)):
        grid.loads[draw.randint(2, 5), draw.choice("AB")] = round(draw.uniform(1, 9), 3), 2
        grid.lines[1, draw.randint(3, 4), draw.choice("AB")] = 0.2, 50
    return grid


def edit_at_random(path, draw, files):
    """The user sometimes types just what the files will bring."""
    with editing(path) as book:
        for name, columns in EDITABLE.items():
            sheet = book[name]
            for key in [each.value for each in sheet["A"][1:] if each.value]:
                for column in (column for column in columns if draw.random() < 0.25):
                    own = (
                        draw.choice(["YO", "TÚ"])
                        if column in ("Agente", "Propietario", "Nota")
                        else draw.randint(1, 9) / 8
                    )
                    cell(sheet, key, column).value = draw.choice(
                        [own, own, None, files[name].get(key, {}).get(column, own)]
                    )
            if draw.random() < 0.4:
                sheet.delete_rows(draw.randint(2, sheet.max_row))
            if draw.random() < 0.5:
                sheet.append([f"mía {draw.random()}", 2, 3])
        if draw.random() < 0.5:  # which keeps the rows from moving
            book.create_sheet()["A1"] = "=Tramos!J3+Cargas!C2"


def by_the_rules(base, mine, theirs):
    """The rows, and the names of those in conflict."""
    rows, conflicts = {}, set()
    for key in {*mine, *theirs}:
        old, own, new = (side.get(key) for side in (base, mine, theirs))
        if old is None and None in (own, new):
            rows[key] = own or new
        elif own is None:
            conflicts |= {key} if new != old else set()
        elif new is not None:
            rows[key], old = {}, old or {}
            for column in {*old, *own, *new}:
                before, typed, after = (side.get(column) for side in (old, own, new))
                rows[key][column] = after if typed == before else typed
                conflicts |= {key} if len({before, typed, after}) == 3 else set()
            rows[key] = {column: value for column, value in rows[key].items() if value is not None}
    return rows, conflicts


def listed_among(said, names):
    """By heading, the element that each entry is about."""
    found = defaultdict(set)
    for heading, text in said:
        found[heading].update([word for word in re.findall(r"[\w-]+", text) if word in names][:1])
    return found


def plain_import(folder, grid):
    folder.mkdir()
    path = imported_grid(folder, grid)
    return {sheet: table(path, sheet) for sheet in EDITABLE}


@pytest.mark.parametrize("seed", range(12))
def test_two_updates_in_a_row_follow_the_rules(tmp_path, seed):
    draw, grid, book = random.Random(seed), Grid(), imported_grid(tmp_path)
    base = plain_import(tmp_path / "0", grid)
    for step in "12":
        grid = revision(grid, draw)
        theirs = plain_import(tmp_path / step, grid)
        edit_at_random(book, draw, theirs)
        mine, book = {sheet: table(book, sheet) for sheet in EDITABLE}, updated(book, grid, f"{step}.xlsx")
        for sheet in EDITABLE:
            rows, conflicts = by_the_rules(base[sheet], mine[sheet], theirs[sheet])
            assert table(book, sheet) == rows
            listed = listed_among(changes(book), {*base[sheet], *theirs[sheet]})
            assert listed["conflicto"] == conflicts
            assert listed["nuevo"] == theirs[sheet].keys() - base[sheet].keys() - mine[sheet].keys()
            assert listed["retirado"] == (base[sheet].keys() & mine[sheet].keys()) - theirs[sheet].keys()
            assert listed["cambiado"] == {
                key for key in rows.keys() & mine[sheet].keys() if rows[key] != mine[sheet][key]
            }
        base = theirs
    again = updated(book, grid, "igual.xlsx")
    assert inputs(again) == inputs(book) and changes(again) == []


@pytest.mark.parametrize("seed", range(6))
def test_with_no_edits_an_update_is_a_plain_import(tmp_path, seed):
    grid = revision(Grid(), random.Random(seed))
    (tmp_path / "aparte").mkdir()
    paths = updated(imported_grid(tmp_path), grid), imported_grid(tmp_path / "aparte", grid)
    for sheet in ("Nudos", "Grupos", "Tramos", "Cargas", "Parametros", "Costes_unitarios"):
        assert table(paths[0], sheet) == table(paths[1], sheet)
    ours, plain = (peajes.calculate(path).tables["Resp_Peajes"].records() for path in paths)
    assert {(row["Agente"], row["Metodo"]): row["Cargo"] for row in ours} == pytest.approx(
        {(row["Agente"], row["Metodo"]): row["Cargo"] for row in plain}
    )
