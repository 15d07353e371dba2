"""The arguments that the public functions share, and their checks."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import TypedDict

from peajes.engine.workers import Progress, Workers
from peajes.model.notices import ArgumentError

FilePath = str | os.PathLike[str]


class WorkerOptions(TypedDict, total=False):
    jobs: int | None
    scheduler: str | None
    progress: Progress | None


def workers_for(options: WorkerOptions) -> Workers:
    if unknown := sorted(options.keys() - WorkerOptions.__optional_keys__):
        raise ArgumentError(f"unexpected keyword argument {unknown[0]!r}")
    return Workers(**options)


def as_path(name: str, given: object) -> Path:
    if isinstance(given, str | os.PathLike):
        return Path(given)
    if isinstance(given, Mapping):
        raise ArgumentError(f"{name} must be a path, not tables: peajes.write saves them as a workbook")
    raise ArgumentError.of(name, "a path", given)


def optional_path(name: str, given: object) -> Path | None:
    return as_path(name, given) if given else None
