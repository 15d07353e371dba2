"""The map as one HTML file, which holds its own style, code and data."""

import base64
import hashlib
import json
from importlib.resources import files
from pathlib import Path
from string import Template

from peajes.engine.calculation import Results
from peajes.engine.workers import Workers
from peajes.model.notices import Level
from peajes.reports.map.changes import changed_parameters, with_those_of_a_study
from peajes.reports.map.content import NodeLayer, map_content
from peajes.reports.map.coordinates import read_places
from peajes.version import __version__
from peajes.workbook.reading.inputs import Inputs
from peajes.workbook.storage.safe_io import file_error, replacing, require_writable
from peajes.workbook.storage.seal import UNSEALED, has_seal, is_intact, sealed

# They are joined into one script, so each may use at once what those before it declare.
SCRIPTS = (
    *("lists", "unpack", "format", "dom", "model", "palette", "viewport", "colourings"),
    *("scene", "selection", "drawing", "labels", "picking", "legend", "legend-page"),
    *("saving", "picture", "tables", "panel-parts", "ranking"),
    *("overview", "line-panel", "payer-panel", "owner-panel"),
    *("search", "gestures", "address", "view", "app"),
)
_SIGNATURE = b'<meta name="generator" content="peajes map'


def map_page(
    inputs: Inputs, results: Results, workers: Workers, title: str = "", layer: NodeLayer | None = None
) -> str:
    """The page's text. `title` names the case. Raises InputError if a coordinate is wrong."""
    content = map_content(results, read_places(inputs), workers, layer)
    warnings = [str(notice) for notice in inputs.notices if notice.level is Level.WARNING]
    changes = changed_parameters(inputs)
    if layer and layer.changes is not None:
        changes = with_those_of_a_study(changes, layer.changes, layer.heading)
    about = {"title": title, "changes": changes, "warnings": warnings}
    data = json.dumps(about | content, allow_nan=False, separators=(",", ":"))
    style, script = (
        _source("style.css"),
        '"use strict";\n' + "\n".join(_source(f"{name}.js") for name in SCRIPTS),
    )
    return Template(_source("page.html")).substitute(
        version=__version__,
        seal=UNSEALED,
        style=style,
        style_hash=_digest(style),
        script=script,
        script_hash=_digest(script),
        # With no "<" in it, no name can close the element that holds the data.
        data=data.replace("<", "\\u003c"),
    )


def write_map(
    path: Path,
    inputs: Inputs,
    results: Results,
    workers: Workers,
    title: str = "",
    layer: NodeLayer | None = None,
) -> None:
    """Write the page whole or not at all. The only file that it replaces is an earlier, unchanged map."""
    require_map_path(path)
    page = map_page(inputs, results, workers, title, layer)
    require_map_path(path)  # a large case takes long enough for the name to be taken meanwhile
    with replacing(path) as file:
        file.write(sealed(page.encode("utf-8")))


def require_map_path(path: Path) -> None:
    """Raises InputError if a map may not be written there."""
    if path.suffix.lower() not in (".html", ".htm"):
        raise file_error(path, "el mapa es una página web. Dele un nombre que termine en .html.")
    try:
        is_free = not path.exists() or (path.is_file() and _is_map(path))
    except OSError:
        raise file_error(
            path, "no se puede comprobar si ya existe y es un mapa. Elija otro destino."
        ) from None
    if not is_free:
        raise file_error(
            path,
            "ya existe y no es un mapa de peajes, o se ha modificado, así que no se sobrescribe. Elija otro "
            "nombre.",
        )
    require_writable(path)


def _is_map(path: Path) -> bool:
    """Those of release 0.2.0 have no seal."""
    with path.open("rb") as file:
        head = file.read(512)
        return _SIGNATURE in head and (not has_seal(head) or is_intact(head + file.read()))


def _source(name: str) -> str:
    return (files("peajes.reports.map") / "web" / name).read_text(encoding="utf-8")


def _digest(text: str) -> str:
    """By this the content security policy knows our own style and script."""
    return "sha256-" + base64.b64encode(hashlib.sha256(text.encode("utf-8")).digest()).decode("ascii")
