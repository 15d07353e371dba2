"""The scenarios that are named after an import's files."""

from collections.abc import Sequence
from pathlib import Path

from peajes.model.text import fold, plain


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
