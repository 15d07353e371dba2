"""Converting other programs' cases, from their files or from their objects in memory."""

import os
from collections.abc import Iterable
from typing import Any

from peajes.api.arguments import FilePath, as_path
from peajes.importers import write_import
from peajes.importers.options import Options
from peajes.importers.parsing.libraries import library
from peajes.model.notices import ArgumentError, Notice, Place

Areas = int | str | Iterable[int | str]


def import_case(
    source: FilePath | Iterable[FilePath],
    output: FilePath,
    *,
    dc: str | None = None,
    solved: bool = False,
    external: Areas = (),
    length: str | None = None,
    update: FilePath | None = None,
) -> tuple[Notice, ...]:
    """Write `output`, never over a file, and return the report. Raises InputError.

    `source` is a file, a pattern such as "PAE*.raw", or several of them. `solved` takes the file's own
    solution as given flows; several files imply it, and become scenarios. `external` gives the areas of
    neighbours, by number or by name. `length` is the unit of a PSS/E case's lengths, "km" or "mi". `dc`
    is "matpower" unless it is given.

    `update` is a workbook that was imported earlier, and is left as it is. `output` is then that workbook
    with what the files have changed, and the options that are not given are those of its import.
    """
    sources = [as_path("source", each) for each in _one_or_several(source)]
    if not sources:
        raise ValueError("source must name at least one file")
    options = Options(dc, solved, _area_names(external), length)
    earlier = None if update is None else as_path("update", update)
    return write_import(sources, as_path("output", output), options, earlier).notices


def from_pypsa(network: Any, *, external: Areas = ()) -> dict[str, Any]:
    """A `pypsa.Network` as data frames by sheet name. A solved one brings its flows and prices.

    Raises InputError. What was left out or assumed is in the table Importacion; its warnings are also issued.
    """
    from peajes.importers.formats.pypsa.to_system import pypsa_case
    from peajes.importers.in_memory import network_tables

    if not isinstance(network, library("pypsa", Place("PyPSA")).Network):
        raise ArgumentError.of("network", "a pypsa.Network", network)
    return network_tables(pypsa_case, network, "PyPSA", Options(external=_area_names(external)))


def from_pandapower(net: Any, *, external: Areas = ()) -> dict[str, Any]:
    """A pandapower network as data frames by sheet name, with its results or else at its DC power flow.

    Raises InputError. What was left out or assumed is in the table Importacion; its warnings are also issued.
    """
    from peajes.importers.formats.pandapower.to_system import pandapower_system
    from peajes.importers.in_memory import network_tables

    if not isinstance(net, library("pandapower", Place("pandapower")).pandapowerNet):
        raise ArgumentError.of("net", "a pandapower network", net)
    return network_tables(pandapower_system, net, "pandapower", Options(external=_area_names(external)))


def _area_names(external: Areas) -> tuple[str, ...]:
    return tuple(map(str, _one_or_several(external)))


def _one_or_several(given: object) -> Iterable[object]:
    return given if isinstance(given, Iterable) and not isinstance(given, str | os.PathLike) else [given]
