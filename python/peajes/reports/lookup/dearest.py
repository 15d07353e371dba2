"""The dearest rows of Resp_Peajes_Tramos for an agent or for a line, however that sheet is sorted."""

from collections.abc import Sequence

import numpy as np

from peajes.model.parts import Side
from peajes.reports.lookup.cells import FIRST_ROW, Found, Panel, Source, difference, quotient, total
from peajes.results.accounts import SIDE_TITLES
from peajes.results.tables import Format

DEAREST = 10


def list_dearest(
    panel: Panel, statement: Source, mine: Found, named: str, charge: Found, whole: Found
) -> None:
    """Of the rows that are `mine`, the column `named`, the side, the charge and its part of `whole`.

    A last row gathers the others, up to the `charge` of them all.
    """
    count = panel.work(Found(f"SUMPRODUCT(--{mine.formula})", int(mine.value.sum())))

    def show_charge(amount: Found, when: Found) -> Found:
        shown = panel.show(2, amount, Format.MONEY, when)
        panel.show(3, quotient(shown, whole), Format.SHARE, when)
        panel.row += 1
        return shown

    listed = []
    for row in _ranked_rows(panel, statement, mine, count):
        panel.show(0, statement.at(named, row), Format.GENERAL, row)
        panel.show(1, _side_title(statement.at("Lado", row)), Format.GENERAL, row)
        if named == "Tramo":
            panel.show(4, statement.at("Cuota_del_tramo", row), Format.SHARE, row)
        listed.append(show_charge(statement.at("Cargo", row), row))
    others = panel.work(Found(f"MAX(0,{count.formula}-{DEAREST})", max(0, count.value - DEAREST)))
    title = Found(f'"Los demás ("&{others.formula}&")"', f"Los demás ({others.value})")
    panel.show(0, title, Format.GENERAL, others)
    show_charge(difference(charge, total(listed)), others)


def _ranked_rows(panel: Panel, statement: Source, mine: Found, count: Found) -> list[Found]:
    """Rows of the sheet, from the dearest. They are 0 where there are no more."""
    cells, charges = statement.cells("Cargo"), statement.values("Cargo").round(2)
    # With this added, even a credit of the chosen name ranks above the 0 of the other rows.
    lift = panel.work(Found(f"1-MIN(0,ROUND(MIN({cells}),2))", 1 - min(0.0, charges.min())))
    keys = f"{mine.formula}*(ROUND({cells},2)+{lift.formula})"
    rows = np.flatnonzero(mine.value)
    rows = rows[np.argsort(-charges[rows], kind="stable")][:DEAREST]

    def nth(place: int, formula: str, values: Sequence[float]) -> Found:
        value = values[place] if place < len(values) else 0
        return panel.work(Found(f"IF({count.formula}<={place},0,{formula})", value))

    largest = [
        nth(place, f"SUMPRODUCT(LARGE({keys},{place + 1}))", (charges[rows] + lift.value).tolist())
        for place in range(DEAREST)
    ]
    found = []
    for place, key in enumerate(largest):
        # Equal charges go in the sheet's order: the largest inverse is that of the first row.
        tie = f"SUMPRODUCT(--({largest[0].formula}:{key.formula}={key.formula}))"
        row = f"ROUND(1/SUMPRODUCT(LARGE(({keys}={key.formula})/ROW({cells}),{tie})),0)"
        found.append(nth(place, row, (rows + FIRST_ROW).tolist()))
    return found


def _side_title(side: Found) -> Found:
    demand, generation = SIDE_TITLES[Side.DEMAND], SIDE_TITLES[Side.GENERATION]
    return Found(
        f'IF({side.formula}="{Side.DEMAND.value}","{demand}","{generation}")',
        demand if side.value == Side.DEMAND.value else generation,
    )
