"""The files that an import is given, and the scenarios that are named after them."""

import glob
import os
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from peajes.model.text import fold, plain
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


def scenario_names(paths: Sequence[Path]) -> list[str]:
    """Each file's name, with as much of its path as tells it from the others."""
    spellings = (
        [path.stem for path in paths],
        [f"{path.absolute().parent.name} {path.stem}" for path in paths],
        [path.name for path in paths],
        [f"{path.stem} ({number})" for number, path in enumerate(paths, 1)],
    )
    names = next(names for names in spellings if len(set(map(fold, names))) == len(paths))
    return [plain(readable(name)) for name in names]


def readable(name: str) -> str:
    """A file's name may hold bytes that are no text."""
    return name.encode(errors="replace").decode()


def _matches(source: Path) -> list[Path]:
    if os.path.lexists(source) or not re.search(r"[*?]", str(source)):
        return [source]
    # As on Windows, only * and ? are wild: a folder may well be named "Casos [2026]".
    pattern = str(source).replace("[", "[[]")
    if found := sorted(glob.glob(pattern), key=_natural_order):  # noqa: PTH207
        return list(map(Path, found))
    raise file_error(source, "ningún archivo coincide con este patrón. Revise el nombre y la carpeta.")


def _natural_order(name: str) -> list[str]:
    """So that caso2 comes before caso10."""
    return [part.zfill(20) if part.isdecimal() else part for part in re.split(r"([0-9]+)", name)]
