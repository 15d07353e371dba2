"""The names of nodes, beside their numbers."""

from collections.abc import Mapping

from peajes.model.arrays import Indices
from peajes.model.parts import Nodes
from peajes.results.tables import Column, Labels


def name_column(nodes: Nodes, rows: Indices, header: str = "Nombre") -> Column:
    return Column(header, Labels([name or None for name in nodes.names], rows))


def name_columns(nodes: Nodes, rows: Mapping[str, Indices]) -> list[Column]:
    """One for each header, or none if no node has a name."""
    return [name_column(nodes, each, header) for header, each in rows.items() if any(nodes.names)]
