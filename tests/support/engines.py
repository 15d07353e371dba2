"""Choosing a dispatch engine, and holding two calculations to the tolerances of `verify`."""

import re
from contextlib import contextmanager
from unittest.mock import patch

from peajes.audit.tolerance import bill_tolerance

_COMPARED = {
    "Resp_Despacho": (("Grupo", "Escenario"), ("Generacion",)),
    "Resp_Flujos": (("Tramo", "Escenario"), ("Flujo", "Perdidas", "Ingreso_tarifario")),
    "Resp_Nudos": (("Nudo", "Escenario"), ("Precio", "ENS")),
    "Resp_Escenarios": (("Escenario",), ("Coste", "Ingreso_tarifario")),
    "Resp_Peajes": (("Metodo", "Agente", "Lado", "Periodo"), ("Cargo",)),
}


@contextmanager
def general_engine_only():
    """In this process."""
    with patch("peajes.engine.dispatch.solver.fast_engine", lambda _: None):
        yield


def by_general_engine(outcome):
    """How many scenarios it solved, by the run's note."""
    found = re.search(
        r"el método general, que es más lento, resolvió (\d+)", "\n".join(map(str, outcome.notices))
    )
    return int(found[1]) if found else 0


def differences(one, other):
    """The outputs, flows, prices and bills that `verify` would tell apart, in any order of rows."""
    tolerance, found = bill_tolerance(one.results), []
    for table, (key, headers) in _COMPARED.items():
        formats = {column.header: column.format for column in one.output.tables[table].columns}
        for header in headers:
            ours, theirs = (each.column(table, key, header) for each in (one, other))
            found += [
                (table, header, row, ours.get(row), theirs.get(row))
                for row in ours | theirs
                if not tolerance.agree(ours.get(row, 0), theirs.get(row, 0), formats[header])
            ]
    return found
