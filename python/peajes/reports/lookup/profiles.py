"""Resp_Consulta: the lists that Consulta offers, and each line's flow and users over all the scenarios."""

from collections.abc import Iterator, Mapping, Sequence
from typing import cast

import numpy as np
from scipy import sparse

from peajes.engine.calculation import Results
from peajes.model.arrays import Floats
from peajes.model.case import Case
from peajes.model.text import typed_identifier
from peajes.results import names
from peajes.results.tables import Column, Format, Labels, Table, Value

MOST_USERS = 5
TITLE = "Datos de la hoja Consulta. Cada ejecución completa los reescribe"
_EXTERNAL = "Está en una zona externa: ni se traza ni se cobra."
# The tables of participations, by the word that heads their columns here.
USERS = {"Generacion": names.GENERATORS, "Demanda": names.LOADS}


def profiles_table(results: Results, tables: Mapping[str, Table]) -> Table:
    """A row for each line. The agents are a list of their own, beside them."""
    case = results.case
    nodes = [
        f"{node} · {name}" if name and name != node else typed_identifier(node)
        for node, name in zip(case.nodes.ids, case.nodes.names, strict=True)
    ]
    billed = tables.get(names.TOLLS)
    agents = list(dict.fromkeys(billed.columns[0].cells(slice(None)))) if billed else []
    columns = [
        Column("Agente", sorted(agents, key=_alphabetical)),
        Column("Tramo", Labels.of_ids(case.lines.ids)),
        Column("i", Labels(nodes, case.lines.start)),
        Column("j", Labels(nodes, case.lines.end)),
        *_flows(results, tables[names.LOADING]),
    ]
    if case.is_line_external.any():
        columns.append(Column("Nota", Labels((None, _EXTERNAL), case.is_line_external.astype(np.intp))))
    for word, name in USERS.items():
        if name in tables:
            columns += _users(word, _mean_megawatts(case, tables[name]), nodes)
    rows = max(len(agents), len(case.lines.ids))
    return Table(names.LOOKUP_DATA, TITLE, tuple(_padded(column, rows) for column in columns))


def _alphabetical(name: Value) -> tuple[bool, Value]:
    return isinstance(name, str), name.casefold() if isinstance(name, str) else name


def _flows(results: Results, loading: Table) -> Iterator[Column]:
    case, states = results.case, results.states
    mean, carried, forward, backward = np.zeros((4, len(case.lines.ids)))
    for part in states.batches():
        flows, weights = states.flows[part], case.scenarios.weights[part]
        mean += weights @ flows
        carried += weights @ np.abs(flows)
        forward, backward = np.maximum(forward, flows.max(axis=0)), np.maximum(backward, -flows.min(axis=0))
    yield Column("Flujo_medio", mean, Format.POWER)
    yield Column("Flujo_absoluto", carried, Format.POWER)
    yield Column("Maximo_ij", forward, Format.POWER)
    yield Column("Maximo_ji", backward, Format.POWER)
    by_header = dict(zip(loading.headers, loading.columns, strict=True))
    order = np.argsort(cast(Labels, by_header["Tramo"].values).codes)
    yield Column("FMAX", by_header["FMAX"].array()[order], Format.POWER)
    # The summary's loading is that of the billed system, in which an external line carries nothing.
    highest = np.where(case.is_line_external, np.nan, by_header["Uso_maximo"].array()[order])
    yield Column("Uso_maximo", highest, Format.SHARE)


def _mean_megawatts(case: Case, participations: Table) -> sparse.csr_array:
    """[line, node], weighted by hours."""
    _, _, node, megawatts, _, line, scenario = participations.columns
    node_of, line_of, scenario_of = (cast(Labels, each.values).codes for each in (node, line, scenario))
    # A table of means has -1 for its scenario.
    weights = np.append(case.scenarios.weights, 1.0)[scenario_of]
    shape = len(case.lines.ids), len(case.nodes.ids)
    return sparse.csr_array((weights * cast(Floats, megawatts.values), (line_of, node_of)), shape=shape)


def _users(word: str, megawatts: sparse.csr_array, nodes: Sequence[str | int]) -> Iterator[Column]:
    """The MW of all of a line's users on one side, and then the largest of them."""
    count = megawatts.shape[0]
    line = np.repeat(np.arange(count), np.diff(megawatts.indptr))
    # Rounded, so that the last digits do not rank nodes that are equal.
    order = np.lexsort((megawatts.indices, -megawatts.data.round(6), line))
    rank = np.arange(len(line)) - megawatts.indptr[line]
    yield Column(f"{word}_MW", megawatts.sum(axis=1), Format.POWER)
    for place in range(MOST_USERS):
        chosen = order[rank == place]
        node, power = np.full(count, -1), np.full(count, np.nan)
        node[line[chosen]], power[line[chosen]] = megawatts.indices[chosen], megawatts.data[chosen]
        yield Column(f"{word}_{place + 1}", Labels([*nodes, None], node))
        yield Column(f"{word}_{place + 1}_MW", power, Format.POWER)


def _padded(column: Column, rows: int) -> Column:
    if not (missing := rows - len(column.values)):
        return column
    return Column(column.header, [*column.cells(slice(None)), *[None] * missing], column.format)
