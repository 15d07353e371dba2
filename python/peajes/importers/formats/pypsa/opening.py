"""Opening a saved PyPSA network, with no use of the Internet and no object taken from a pickle."""

import pickle
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from peajes.importers.findings import Findings
from peajes.importers.formats.pypsa.csv_files import require_whole_files
from peajes.importers.formats.pypsa.to_system import pypsa_case
from peajes.importers.grid.operation import Operated
from peajes.importers.parsing.libraries import calling, library
from peajes.importers.parsing.paths import readable
from peajes.importers.parsing.text_file import LARGEST_BYTES
from peajes.model.notices import Place
from peajes.workbook.storage.safe_io import file_error, read_file

PYPSA_SUFFIXES = (".nc", ".h5", ".hdf5")
_refused: ContextVar[list[str] | None] = ContextVar("refused", default=None)


def read_pypsa(path: Path, findings: Findings) -> Operated:
    """`path` is a netCDF or HDF5 file, or a folder of CSV files."""
    place = Place(readable(path.absolute().name))
    _check_size(path)
    pypsa = library("pypsa", place)
    # PyPSA would otherwise ask for its latest version when it reads an older one's file.
    with (
        calling("PyPSA", place, "leer esta red"),
        pypsa.option_context("general.allow_network_requests", False),
    ):
        network = pypsa.Network()
        if path.is_dir():
            require_whole_files(path, findings)
            network.import_from_csv_folder(path.absolute())
        elif path.suffix.lower() == ".nc":
            network.import_from_netcdf(path.absolute())
        else:
            _import_hdf5(network, path, library("tables", place))
    return pypsa_case(network, place, findings)


def _import_hdf5(network: Any, path: Path, tables: Any) -> None:
    """From a copy without the two texts that PyPSA saves as pickled arrays, which are not needed."""
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder, _without_objects(path):
        copy = shutil.copyfile(path, Path(folder) / "red.h5")
        with tables.open_file(copy, "a") as file:
            for node in ("/meta", "/crs"):
                if node in file:
                    file.remove_node(node, recursive=True)
        network.import_from_hdf5(copy)


def _check_size(path: Path) -> None:
    if not path.is_dir():
        read_file(path, LARGEST_BYTES)
    elif sum(part.stat().st_size for part in path.glob("*.csv") if part.is_file()) > LARGEST_BYTES:
        raise file_error(
            path, f"sus archivos ocupan más de {LARGEST_BYTES // 1_000_000} MB, que es el límite."
        )


@contextmanager
def _without_objects(path: Path) -> Iterator[None]:
    """pandas keeps an HDF5 table's column names as a pickled list, and PyTables loads any pickle it finds.

    A pickle can only run code by naming a class or a function, so that is stopped before it is looked up.
    """
    _watch_pickles()
    names: list[str] = []
    token = _refused.set(names)
    try:
        yield
    finally:
        _refused.reset(token)
        if names:  # PyTables swallows the error, and goes on without the value
            raise file_error(
                path,
                f"guarda objetos de Python ({names[0][:60]}), que no se cargan porque podrían ejecutar "
                "código. Guarde la red con export_to_netcdf.",
            )


@cache
def _watch_pickles() -> None:
    def refuse(event: str, arguments: tuple[Any, ...]) -> None:
        if event == "pickle.find_class" and (names := _refused.get()) is not None:
            names.append(".".join(arguments))
            raise pickle.UnpicklingError(names[-1])

    sys.addaudithook(refuse)
