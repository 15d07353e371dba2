"""The Flujos sheet: flows from another program, matched to the lines of Tramos or defining their own."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from peajes.model.arrays import Indices
from peajes.model.case import Case
from peajes.model.parts import GivenFlows, Lines
from peajes.model.text import listing
from peajes.workbook.cells.grid import is_blank
from peajes.workbook.reading.inputs import Inputs
from peajes.workbook.reading.sheets.ac_solution import NO_ROW, read_ac_solution
from peajes.workbook.reading.sheets.lines import bare_lines, line_names, read_ends, with_capacities
from peajes.workbook.reading.sheets.scenario_names import ScenarioNames
from peajes.workbook.reading.tables.input_table import UNKNOWN, Catalogue, InputTable

_EVERY_SCENARIO = -2


class _Matcher:
    """Gives each row its line: by name, else the first between its nodes that is free in its scenario."""

    def __init__(self, table: InputTable, lines: Lines) -> None:
        self._table = table
        self._declared = Catalogue("el tramo", "Tramos", lines.ids) if lines.ids else None
        self._active = lines.active.tolist()
        self._by_name = {name: line for line, name in enumerate(lines.ids)}
        self._between: dict[frozenset[int], list[int]] = defaultdict(list)
        self._taken: dict[tuple[int, int], int] = {}
        self.ends = list(zip(lines.start.tolist(), lines.end.tolist(), strict=True))
        self.first_rows: list[int] = []
        for line, ends in enumerate(self.ends):
            self._between[frozenset(ends)].append(line)

    def match(self, row: int, scenario: int, name: str, ends: tuple[int, int]) -> int:
        line = self._named(row, name, ends) if name else self._unnamed(row, scenario, ends)
        if line != UNKNOWN and self._taken.setdefault((scenario, line), row) != row:
            earlier = self._table.place(self._taken[scenario, line], "Flujo").cell
            self._table.error(
                row,
                "Tramo",
                f"este tramo ya tiene un flujo en {earlier} para el mismo escenario. Deje una sola fila.",
            )
        return line

    def _named(self, row: int, name: str, ends: tuple[int, int]) -> int:
        if name not in self._by_name:
            if self._declared:
                return self._declared.find(name, self._table.place(row, "Tramo"), self._table.notices)
            self._by_name[name] = self._add(row, ends)
        line = self._by_name[name]
        if set(self.ends[line]) != set(ends):
            self._table.error(row, "Tramo", f"el tramo «{name}» une otros nudos. Corrija su nombre, i o j.")
        return line

    def _unnamed(self, row: int, scenario: int, ends: tuple[int, int]) -> int:
        free = [line for line in self._between[frozenset(ends)] if (scenario, line) not in self._taken]
        if free:
            return min(free, key=lambda line: (not self._active[line], self.ends[line] != ends))
        if not self._declared:
            return self._add(row, ends)
        self._table.error(
            row,
            "i",
            "en Tramos no queda ningún tramo entre estos nudos para este flujo. "
            "Añádalo allí o borre la fila.",
        )
        return UNKNOWN

    def _add(self, row: int, ends: tuple[int, int]) -> int:
        self._between[frozenset(ends)].append(len(self.ends))
        self.ends.append(ends)
        self._active.append(True)
        self.first_rows.append(row)
        return len(self.ends) - 1


def read_flows(
    inputs: Inputs,
    table: InputTable,
    node_table: InputTable,
    lines: Lines,
    nodes: Catalogue,
    scenarios: ScenarioNames,
) -> tuple[Lines, GivenFlows]:
    start, end = read_ends(table, nodes)
    names = table.texts("Tramo")
    cells, scenario = table.cells("Escenario"), np.full(len(table), _EVERY_SCENARIO)
    named = [row for row, cell in enumerate(cells) if not is_blank(cell)]
    scenario[named] = scenarios.find_all(
        [(cells[row], table.place(row, "Escenario")) for row in named],
        [(names[row], start[row], end[row]) for row in named],
    )
    matcher = _Matcher(table, lines)
    line = np.full(len(table), UNKNOWN)
    usable = np.flatnonzero((start != UNKNOWN) & (end != UNKNOWN) & (scenario != UNKNOWN)).tolist()
    # Named rows go first, so that an unnamed parallel never takes their line.
    for row in sorted(usable, key=lambda row: not names[row]):
        line[row] = matcher.match(row, int(scenario[row]), names[row], (int(start[row]), int(end[row])))
    if not lines.ids:
        lines = _lines_of(table, matcher.first_rows, start, end, scenarios)

    typed_flows, typed_losses = table.numbers("Flujo"), table.numbers("Perdidas")
    flows = np.full((scenarios.count, len(lines.ids)), np.nan)
    losses, turned = np.zeros_like(flows), np.zeros(flows.shape, dtype=bool)
    is_row_turned = np.zeros(len(table), dtype=bool)
    for chosen in (scenario == _EVERY_SCENARIO, scenario >= 0):
        rows = np.flatnonzero(chosen & (line != UNKNOWN))
        where = (scenario[rows] if (scenario[rows] >= 0).all() else slice(None)), line[rows]
        turned[where] = is_row_turned[rows] = lines.start[line[rows]] != start[rows]
        flows[where] = typed_flows[rows] * np.where(is_row_turned[rows], -1, 1)
        losses[where] = typed_losses[rows]
    for row in np.flatnonzero((line != UNKNOWN) & (np.abs(typed_flows) > 0)).tolist():
        if not lines.active[line[row]]:
            table.error(
                row,
                "Flujo",
                f"el tramo «{lines.ids[line[row]]}» está fuera de servicio o planificado, pero lleva "
                "flujo. Corrija una de las dos hojas.",
            )
    lines = with_capacities(inputs, lines, scenarios)
    first_row = np.full(len(lines.ids), NO_ROW)
    for wanted in (_EVERY_SCENARIO, 0):
        rows = np.flatnonzero((scenario == wanted) & (line != UNKNOWN))
        first_row[line[rows]] = rows
    rows_of_lines = tuple(table.origin.rows[row] for row in first_row.tolist())
    inputs.name_rows(table.spec.name, replace(table.origin, rows=rows_of_lines), lines.ids)
    # Rows are matched to parallel lines by their order, so the match is part of what was read.
    for column, ids, found in (("Escenario", scenarios.ids, scenario), ("Tramo", lines.ids, line)):
        table.readings[table.spec[column]] = [ids[item] if item >= 0 else None for item in found.tolist()]
    ac = read_ac_solution(table, node_table, first_row, is_row_turned)
    return lines, GivenFlows(np.nan_to_num(flows), losses, turned, np.isnan(flows), ac)


def warn_of_lacking_flows(case: Case, table: InputTable) -> None:
    """A line needs no row while it is out of service, which its dates may decide."""
    if not case.given:
        return
    lacking = (case.given.lacking & (case.lines.capacity.at(slice(None)) > 0)).any(axis=0)
    if names := [case.lines.ids[line] for line in np.flatnonzero(lacking & case.lines.active)]:
        table.notices.warn(
            table.place(None, "Flujo"),
            f"hay tramos sin fila en algún escenario, y allí su flujo se toma como 0: {listing(names)}.",
        )


def _lines_of(
    table: InputTable, rows: list[int], start: Indices, end: Indices, scenarios: ScenarioNames
) -> Lines:
    names, starts, ends = ([texts[row] for row in rows] for texts in map(table.texts, ("Tramo", "i", "j")))
    return bare_lines(line_names(names, starts, ends), start[rows], end[rows], scenarios)
