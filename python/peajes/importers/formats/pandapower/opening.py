"""Opening a saved pandapower network, once it is known to name nothing but data."""

import json
import re
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from typing import Any

from peajes.importers.findings import Findings
from peajes.importers.formats.pandapower.to_system import pandapower_system
from peajes.importers.grid.system import System
from peajes.importers.parsing.libraries import calling, library
from peajes.importers.parsing.paths import readable
from peajes.importers.parsing.text_file import TextFile
from peajes.model.notices import InputError, Place
from peajes.model.text import quoted
from peajes.workbook.cells.sources import Source

# pandapower imports whatever module a file names. These are the ones that its own files need for their data.
_DATA = re.compile(
    r"pandas(\.core\.(frame|series))?:(DataFrame|Series)|pandapower\.auxiliary:pandapowerNet"
    r"|numpy:(array|bool_?|u?int[0-9]*|float[0-9]*)|builtins:(complex|tuple|set|frozenset)"
    r"|pandas(\.core\.indexes\.[a-z]+)?:(Range|Int64)?Index|geopandas\.geodataframe:GeoDataFrame|shapely:\w+"
)
_OWN_OBJECTS = re.compile(r"pandapower\.(control|timeseries|protection)(\.\w+)*")


def is_pandapower_book(book: Source) -> bool:
    return {"bus", "parameters", "dtypes"} <= set(book.sheet_names())


def read_json(file: TextFile, findings: Findings) -> System:
    place, text = Place(file.name), "\n".join(file.lines)
    try:
        document = json.loads(text)
    except json.JSONDecodeError as failure:
        raise file.error(
            failure.lineno, "el JSON está incompleto o dañado. Guarde la red de nuevo."
        ) from None
    except (RecursionError, ValueError):
        raise file.error(1, "el JSON no es el de una red. Guárdela de nuevo con to_json.") from None
    pandapower = library("pandapower", place)
    with calling("pandapower", place, "leer esta red"):
        _require_data(document, place)
        net = pandapower.from_json_string(text, convert=True)
    return pandapower_system(net, place, findings)


def read_excel(book: Source, path: Path, findings: Findings) -> System:
    place = Place(readable(path.name))
    pandapower = library("pandapower", place)
    with calling("pandapower", place, "leer esta red"):
        _require_data([list(row) for sheet in book.sheet_names() for row in book.cells(sheet)], place)
        net = pandapower.from_excel(str(path.absolute()))
    return pandapower_system(net, place, findings)


def _require_data(document: Any, place: Place) -> None:
    for entry in _objects(document):
        module, name, content = str(entry["_module"]), str(entry.get("_class")), entry.get("_object")
        # pandapower would take a table that is no JSON for the path of another file.
        is_path = name == "DataFrame" and isinstance(content, str) and _nested(content) is None
        if is_path or not (_DATA.fullmatch(f"{module}:{name}") or _is_controller(module, name)):
            raise InputError.at(
                place,
                f"la red guarda un objeto {quoted(f'{module}.{name}')}, que no se carga porque podría "
                "ejecutar código. Quítelo, o abra la red en Python y use peajes.from_pandapower.",
            )


def _is_controller(module: str, name: str) -> bool:
    """Or another of pandapower's own objects, which it rebuilds from their attributes."""
    if not _OWN_OBJECTS.fullmatch(module):
        return False
    found = getattr(import_module(module), name, None)
    return isinstance(found, type) and issubclass(
        found, import_module("pandapower.io_utils").JSONSerializableClass
    )


def _objects(value: Any) -> Iterator[dict[str, Any]]:
    """Every mapping that names a module, even in JSON that is written inside a text."""
    if isinstance(value, str):
        value = _nested(value)
    if isinstance(value, dict):
        if "_module" in value:
            yield value
        value = list(value.values())
    if isinstance(value, list):
        for part in value:
            if isinstance(part, str | list | dict):
                yield from _objects(part)


def _nested(text: str) -> Any:
    try:
        return json.loads(text) if text.lstrip()[:1] in ("{", "[") else None
    except ValueError:
        return None
