"""The files that a command is given."""

import glob
import os
import re
from collections.abc import Iterable
from pathlib import Path

from peajes.workbook.storage.safe_io import file_error


def expand(sources: Iterable[Path]) -> list[Path]:
    """Each pattern becomes the files that it matches, since the shell of Windows leaves that to us."""
    paths = [path for source in sources for path in _matches(source)]
    seen = set()
    for path in paths:
        if (real := os.path.realpath(path)) in seen:
            raise file_error(path, "este archivo se indica dos veces. Déjelo una sola.")
        seen.add(real)
    return paths


def _matches(source: Path) -> list[Path]:
    if os.path.lexists(source) or not re.search(r"[*?]", str(source)):
        return [source]
    # As on Windows, only * and ? are wild: a folder may well be named "Casos [2026]".
    pattern = str(source).replace("[", "[[]")
    if found := sorted(glob.glob(pattern), key=natural_order):  # noqa: PTH207
        return list(map(Path, found))
    raise file_error(source, "ningún archivo coincide con este patrón. Revise el nombre y la carpeta.")


def natural_order(name: str) -> list[str]:
    """So that caso2 comes before caso10."""
    return [part.zfill(20) if part.isdecimal() else part for part in re.split(r"([0-9]+)", name)]
