"""Small grids whose answers are worked by hand. Each call gives fresh lists, free to edit."""


def triangle(annuity=None, nodes=(1, 2, 3)):
    """A (cost 10) and B (cost 30) serve 150 MW at the third node; the line from A to it takes only 80."""
    one, two, three = nodes
    return {
        "Nudos": [["Nudo", "Demanda"], [one, None], [two, None], [three, 150]],
        "Grupos": [["Grupo", "Nudo", "CVa", "GMAX"], ["A", one, 10, 200], ["B", two, 30, 200]],
        "Tramos": [
            ["i", "j", "X", "FMAX", "Anualidad"],
            [one, two, 0.1, None, annuity],
            [one, three, 0.1, 80, annuity],
            [two, three, 0.1, None, annuity],
        ],
    }


def given(flows, generation, demand, annuity=None):
    """Flows as (i, j, MW); generation and demand by node."""
    nodes = sorted({*generation, *demand, *(node for i, j, _ in flows for node in (i, j))})
    sheets = {
        "Nudos": [
            ["Nudo", "Demanda", "Generacion"],
            *([node, demand.get(node), generation.get(node)] for node in nodes),
        ],
        "Flujos": [["i", "j", "Flujo"], *map(list, flows)],
    }
    if annuity is not None:
        sheets["Tramos"] = [["i", "j", "Anualidad"], *([i, j, annuity] for i, j, _ in flows)]
    return sheets


def mixing(annuity=None, more_flows=()):
    """30 MW from node 1 and 70 from node 2 meet at 3, and leave as 10 to node 4 and 90 to node 5."""
    flows = [(1, 3, 30), (2, 3, 70), (3, 4, 10), (3, 5, 90), *more_flows]
    return given(flows, {1: 30, 2: 70}, {4: 10, 5: 90}, annuity)


def grid(lines, units, demand, line_headers=("i", "j", "X"), unit_headers=("Grupo", "Nudo", "CVa", "GMAX")):
    nodes = sorted({*demand, *(node for line in lines for node in line[:2]), *(unit[1] for unit in units)})
    return {
        "Nudos": [["Nudo", "Demanda"], *([node, demand.get(node)] for node in nodes)],
        "Grupos": [list(unit_headers), *map(list, units)],
        "Tramos": [list(line_headers), *map(list, lines)],
    }


def with_column(rows, header, values):
    """A sheet with one more column."""
    width = len(rows[0])
    return [
        [*row, *[None] * (width - len(row)), value]
        for row, value in zip(rows, [header, *values], strict=True)
    ]
