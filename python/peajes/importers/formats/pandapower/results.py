"""Whether the results that a pandapower network holds are those of the network as it stands."""

import math
from collections.abc import Iterator

from peajes.importers.formats.pandapower.rows import Row, Tables
from peajes.importers.formats.pandapower.users import CONSUMERS, SOURCES

_BRANCHES = ("line", "trafo", "trafo3w", "impedance", "dcline")


def has_results(tables: Tables) -> bool:
    """pandapower's own examples say that they converged, and hold no results."""
    net = tables.net
    return bool(net.get("converged") or net.get("OPF_converged")) and not net.res_bus.empty


def is_alternating(tables: Tables) -> bool:
    """Whether the results are of an AC calculation. A DC one gives no branch any reactive power."""
    return any(
        row.power(side).imag
        for table in _BRANCHES[:-1]
        for row in tables.rows(table)
        for side in ("from", "hv")
    )


def changed_rows(tables: Tables) -> Iterator[Row]:
    """The elements that were added, switched off or given another power after solving."""
    is_optimum = bool(tables.net.get("OPF_converged"))
    dead = {str(row.index) for row in tables.rows("bus") if math.isnan(row.result("va_degree", math.nan))}
    for table in ("bus", *_BRANCHES, *SOURCES, *CONSUMERS):
        for row in tables.rows(table):
            carries = any(abs(row.power(side).real) > 1e-6 for side in ("", "from", "hv"))
            if not row.results or (carries and not row.in_service):
                yield row
            elif row.in_service and _holds_its_power(row, is_optimum) and row.bus() not in dead:
                stated = row.number("p_mw") * row.number("scaling", 1)
                if not math.isclose(stated, row.power().real, rel_tol=1e-4, abs_tol=1e-6):
                    yield row


def _holds_its_power(row: Row, is_optimum: bool) -> bool:
    if row.table not in ("load", "sgen", "storage", "gen"):
        return False
    follows_voltage = any(row.number(column) for column in row.data if str(column).startswith("const_"))
    is_chosen = is_optimum and row.number("controllable", row.table == "gen")
    return not (follows_voltage or is_chosen or row.number("slack") or row.number("slack_weight"))
