"""The arguments that the public functions share, and their checks."""

import os
import re
from collections.abc import Mapping
from datetime import date
from pathlib import Path
from typing import TypedDict

from peajes.engine.workers import Progress, Workers
from peajes.model.notices import ArgumentError, InputError, Place
from peajes.model.periods import Month
from peajes.model.text import quoted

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


def as_month(given: object) -> Month:
    if isinstance(given, date):
        return Month(given.year, given.month)
    if not isinstance(given, str):
        raise ArgumentError.of("month", 'a text such as "2025-01"', given)
    if not (found := re.fullmatch(r"((?:19|2[01])[0-9]{2})-(0?[1-9]|1[0-2])", given.strip())):
        raise InputError.at(Place("--month"), f"{quoted(given)} no es un mes. Escríbalo como 2025-01.")
    return Month(int(found[1]), int(found[2]))


def ledger_path(workbook: object, ledger: object) -> Path:
    from peajes.ledger.store import ledger_beside  # most commands need no ledger

    return optional_path("ledger", ledger) or ledger_beside(as_path("workbook", workbook))
