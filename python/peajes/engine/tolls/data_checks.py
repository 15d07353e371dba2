"""Checks for the optional data that some methods and options need."""

import numpy as np

from peajes.model.arrays import Floats, Mask, mask_of
from peajes.model.case import Case
from peajes.model.notices import Notices, Subject
from peajes.model.text import listing


def need_reactances(case: Case, _: Mask, who: str, notices: Notices) -> None:
    """Shift factors need the X of every line, costed or not, and a DC link has none."""
    need_line_reactances(case, who, notices)
    refuse_links(
        case,
        f"{who} mide el uso con las reactancias, y el flujo de un enlace dc no depende de ellas",
        notices,
    )


def need_line_reactances(case: Case, who: str, notices: Notices) -> None:
    lines = case.lines
    need_column(
        "Tramos", case.lines.ids, np.isnan(lines.reactance) & lines.active & ~lines.is_link, "X", who, notices
    )


def refuse_links(case: Case, reason: str, notices: Notices) -> None:
    for link in np.flatnonzero(case.lines.is_link & case.lines.active)[:1].tolist():
        notices.error(
            case.lines.subject(link, "Tipo_tramo"),
            f"{reason}. Use participaciones_medias, un sello o beneficiarios, que sí lo admiten.",
        )


def need_dispatch(case: Case, reason: str, notices: Notices) -> None:
    if case.given:
        notices.error(
            Subject("Flujos", None, "Flujo"),
            f"{reason}, y con flujos dados no hay despacho. "
            "Vacíe Flujos y escriba CVa y GMAX en Grupos, y X en Tramos.",
        )
    elif not case.is_dispatched:
        notices.error(
            Subject.parameter("Despacho"),
            f"{reason}, y el medido no se puede repetir. Ponga «optimo», o elija otro método.",
        )


def need_limits(case: Case, lines: Mask, who: str, notices: Notices) -> None:
    need_column("Tramos", case.lines.ids, np.isinf(case.lines.limit) & lines, "FMAX", who, notices)


def need_lengths(case: Case, lines: Mask, who: str, notices: Notices) -> None:
    need_column("Tramos", case.lines.ids, np.isnan(case.lines.km) & lines, "km", who, notices)


def need_voltages(case: Case, nodes: Mask, who: str, notices: Notices) -> None:
    need_column("Nudos", case.nodes.ids, np.isnan(case.nodes.kv) & nodes, "kV", who, notices)


def need_capacities(case: Case, capacity: Floats, who: str, notices: Notices) -> None:
    need_column("Grupos", case.units.ids, np.isnan(capacity), "GMAX", who, notices)


def need_elasticities(case: Case, users: Mask, who: str, notices: Notices) -> None:
    """A row of Cargas is asked for its own, and any other user for its node's."""
    count, position = len(users), np.arange(len(users))
    first = len(case.units.ids) + case.loads.own_count
    is_row = (first <= position) & (position < count - case.loads.exchange_count)
    need_column("Cargas", case.users.ids, users & is_row, "Elasticidad", who, notices)
    nodes = mask_of(case.users.node[users & ~is_row], len(case.nodes.ids))
    need_column("Nudos", case.nodes.ids, nodes, "Elasticidad", who, notices)


def need_column(
    table: str,
    ids: tuple[str, ...],
    missing: Mask,
    column: str,
    who: str,
    notices: Notices,
    remedy: str = " allí",
) -> None:
    if missing.any():
        first = Subject(table, ids[missing.argmax()], column, missing=True)
        names = listing([ids[item] for item in np.flatnonzero(missing)], 8)
        notices.error(
            first, f"{who} necesita la columna {column} de {table}, y falta para {names}. Escríbala{remedy}."
        )
