"""A small grid with zones and owners, whose bills are worked by hand."""

from tests.support.cases import grid, with_column


def star():
    """Node 1 feeds each other node by a line of its own, which costs 876,000, or 100 an hour.

    So the demand's tariff is 1 at node 2, in Norte, and 2 at node 3 and 10,000 at node 4, both in Sur.
    """
    lines = [(1, 2, 0.1, 876_000, "Alta"), (1, 3, 0.1, 876_000, "Alta"), (1, 4, 0.1, 876_000, "Baja")]
    headers = ("i", "j", "X", "Anualidad", "Propietario")
    sheets = grid(lines, [("G", 1, 10, 999)], {2: 100, 3: 50, 4: 0.01}, headers)
    sheets["Nudos"] = with_column(sheets["Nudos"], "Zona", ["Norte", "Norte", "Sur", "Sur"])
    return sheets
