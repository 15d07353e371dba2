"""Checks for the optional data that some methods and options need."""

import numpy as np

from peajes.arrays import Floats, Mask
from peajes.case import Case, Origin
from peajes.notices import Notices
from peajes.text import listing


def need_reactances(case: Case, who: str, notices: Notices) -> None:
    _need_of_lines(case, np.isnan(case.lines.reactance) & case.lines.active, "X", who, notices)


def need_limits(case: Case, lines: Mask, who: str, notices: Notices) -> None:
    _need_of_lines(case, np.isinf(case.lines.limit) & lines, "FMAX", who, notices)


def need_lengths(case: Case, lines: Mask, who: str, notices: Notices) -> None:
    _need_of_lines(case, np.isnan(case.lines.km) & lines, "km", who, notices)


def need_voltages(case: Case, nodes: Mask, who: str, notices: Notices) -> None:
    _need(case.nodes.origin, "Nudos", case.nodes.ids, np.isnan(case.nodes.kv) & nodes, "kV", who, notices)


def need_capacities(case: Case, capacity: Floats, who: str, notices: Notices) -> None:
    _need(case.units.origin, "Grupos", case.units.ids, np.isnan(capacity), "GMAX", who, notices)


def _need_of_lines(case: Case, missing: Mask, column: str, who: str, notices: Notices) -> None:
    _need(case.lines.assets.origin, "Tramos", case.lines.ids, missing, column, who, notices)


def _need(
    origin: Origin, sheet: str, ids: tuple[str, ...], missing: Mask, column: str, who: str, notices: Notices
) -> None:
    if missing.any():
        place = origin.place(int(missing.argmax()) if column in origin.columns else None, column)
        names = listing([ids[item] for item in np.flatnonzero(missing)], 8)
        notices.error(
            place, f"{who} necesita la columna {column} de {sheet}, y falta para {names}. Escríbala allí."
        )
