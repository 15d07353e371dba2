"""A digest of everything that a case's results depend on, and of nothing about how its sheets look."""

import hashlib
from collections.abc import Iterator
from dataclasses import MISSING, fields, is_dataclass
from datetime import datetime

import numpy as np

from peajes.case import Case, Origin

_LAYOUT_ONLY = {"parameter_places", "names"}
# Spreadsheets keep 15 digits when they save, and km × Coste_km and the like spend some more.
_DIGITS = "{:.10g}"


def fingerprint(case: Case) -> str:
    digest = hashlib.sha256()
    for piece in _pieces(case):
        digest.update(piece.encode("utf-8", "replace") + b"\0")
    return " ".join(digest.hexdigest()[start : start + 8] for start in range(0, 32, 8))


def _pieces(value: object) -> Iterator[str]:
    if isinstance(value, Origin):
        return
    if is_dataclass(value):
        for field in fields(value):
            item = getattr(value, field.name)
            # Leaving defaults out keeps old fingerprints valid when a release adds a parameter.
            is_default = field.default is not MISSING and item == field.default
            if field.name not in _LAYOUT_ONLY and not is_default:
                yield field.name
                yield from _pieces(item)
    elif isinstance(value, np.ndarray):
        distinct, position = np.unique(value + 0.0, return_inverse=True)
        written = np.array(list(map(_DIGITS.format, distinct.tolist())), dtype=object)
        yield ",".join(written[position.ravel()].tolist())
    elif isinstance(value, tuple) and value and isinstance(value[0], str | datetime):
        yield "\0".join(map(str, value))
    elif isinstance(value, tuple):
        for item in value:
            yield from _pieces(item)
    else:
        yield _DIGITS.format(value) if isinstance(value, float) else str(value)
