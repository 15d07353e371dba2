"""Arrays by scenario that are too large to keep in memory, in a temporary file.

Such an array is read a few rows at a time, so memory does not grow with the scenarios. It is still an
ordinary array, mapped from its file, for whatever needs it whole.
"""

import mmap
import os
import shutil
import sys
import tempfile
import weakref
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, BinaryIO

import numpy as np

from peajes.model.arrays import Floats, Indices, scenario_batches
from peajes.model.notices import InputError, Subject

_MOST_IN_MEMORY = 8_000_000  # values


class Stored(np.ndarray[Any, np.dtype[np.float64]]):
    """A [scenario, item] array. Taking rows or columns reads them into a plain one."""

    file: BinaryIO | None = None

    def __array_wrap__(self, result: Any, context: Any = None, return_scalar: bool = False) -> Any:
        return result[()] if return_scalar else result.view(np.ndarray)

    def __reduce_ex__(self, protocol: Any) -> Any:
        return self.view(np.ndarray).__reduce_ex__(protocol)

    def __getitem__(self, key: Any) -> Any:
        rows, *columns = key if isinstance(key, tuple) else (key,)
        is_simple = len(columns) <= 1 and all(np.ndim(each) <= 1 for each in (rows, *columns))
        is_paired = bool(columns) and np.ndim(rows) == np.ndim(columns[0]) == 1
        if (
            self.file is None
            or not is_simple
            or is_paired
            or any(each is None or each is ... for each in (rows, *columns))
        ):
            return self.view(np.ndarray)[key]
        chosen, width = np.arange(len(self))[rows], self.shape[1]
        if not chosen.ndim:
            return _read(self.file, width, chosen[None])[0][*columns]
        if not columns or (isinstance(columns[0], slice) and columns[0] == slice(None)):
            return (
                self if isinstance(rows, slice) and rows == slice(None) else _read(self.file, width, chosen)
            )
        parts = list(scenario_batches(len(chosen), width)) or [slice(0)]
        return np.concatenate([_read(self.file, width, chosen[part])[:, *columns].copy() for part in parts])


@dataclass(frozen=True)
class SharedFile:
    """A stored array's file, as another process of this machine opens it."""

    path: str
    width: int

    @classmethod
    def of(cls, array: Floats) -> "SharedFile | None":
        """None unless it is stored, on a system that lets others open a file that is already deleted."""
        file = array.file if isinstance(array, Stored) else None
        if file is None:
            return None
        path = file.name if sys.platform == "win32" else f"/proc/{os.getpid()}/fd/{file.fileno()}"
        shared = cls(path, array.shape[1])
        with suppress(OSError), shared._opened():
            return shared
        return None

    def read(self, rows: Indices) -> Floats:
        with self._opened() as file:
            return _read(file, self.width, rows)

    def write(self, rows: Indices, values: Floats) -> None:
        with self._opened() as file:
            _write(file, rows, values)

    def _opened(self) -> BinaryIO:
        # Windows shares a temporary file only with those who would delete it too.
        temporary = getattr(os, "O_TEMPORARY", 0)
        return open(self.path, "r+b", 0, opener=lambda path, flags: os.open(path, flags | temporary))


@dataclass(frozen=True)
class Deferred:
    """Some rows and columns of an array, which are read as they are indexed by row, here or in a worker."""

    source: Floats | SharedFile
    rows: Indices
    columns: slice

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def shape(self) -> tuple[int, int]:
        width = self.source.width if isinstance(self.source, SharedFile) else self.source.shape[1]
        return len(self.rows), len(range(width)[self.columns])

    def __getitem__(self, chosen: slice | Indices) -> Floats:
        source, rows = self.source, self.rows[chosen]
        return (
            source.read(rows)[:, self.columns]
            if isinstance(source, SharedFile)
            else source[rows, self.columns]
        )

    def __reduce__(self) -> tuple[Any, ...]:
        if isinstance(self.source, SharedFile):
            return Deferred, (self.source, self.rows, self.columns)
        return np.asarray, (self[:],)


def new_array(count: int, width: int) -> Floats:
    """To be filled by `put_rows`. It is in memory if it is small, or if the disk has little room."""
    size = 8 * count * width
    with suppress(OSError):
        if count * width > _MOST_IN_MEMORY and shutil.disk_usage(tempfile.gettempdir()).free > 8 * size:
            file: Any = tempfile.TemporaryFile(prefix="peajes-", buffering=0)  # noqa: SIM115
            file.truncate(size)
            mapped = mmap.mmap(file.fileno(), size, access=mmap.ACCESS_READ)
            weakref.finalize(mapped, file.close)
            stored = np.frombuffer(mapped).reshape(count, width).view(Stored)
            stored.file = file
            return stored
    return np.empty((count, width))


def put_rows(array: Floats | SharedFile, rows: Indices, values: Floats) -> None:
    if isinstance(array, SharedFile):
        array.write(rows, values)
    elif isinstance(array, Stored) and array.file:
        _write(array.file, rows, values)
    else:
        array[rows] = values


def by_batches(count: int, width: int, rows_of: Callable[[slice], Floats]) -> Floats:
    """A new array, made a few scenarios at a time."""
    array = new_array(count, width)
    for part in scenario_batches(count, width):
        put_rows(array, np.arange(count)[part], rows_of(part))
    return array


def _runs(rows: Indices) -> list[tuple[int, slice]]:
    """The first row of each run of consecutive ones, and their positions."""
    starts = np.flatnonzero(np.diff(rows, prepend=-2) != 1).tolist()
    return [
        (int(rows[start]), slice(start, end)) for start, end in zip(starts, [*starts[1:], None], strict=False)
    ]


def _read(file: Any, width: int, rows: Indices) -> Floats:
    values = np.empty((len(rows), width))
    for first, part in _runs(rows):
        file.seek(8 * width * first)
        left = values[part].data.cast("B")
        while left:
            left = left[file.readinto(left) :]
    return values


def _write(file: Any, rows: Indices, values: Floats) -> None:
    values = np.ascontiguousarray(values, dtype=np.float64)
    try:
        for first, part in _runs(rows):
            file.seek(8 * values.shape[1] * first)
            left = values[part].data.cast("B")
            while left:
                left = left[file.write(left) :]
    except OSError as failure:
        raise InputError.at(
            Subject("Escenarios"),
            "no se pueden guardar los flujos de tantos escenarios en la carpeta temporal, "
            f"{tempfile.gettempdir()}. Libere espacio en ese disco, o indique otra carpeta en la variable "
            "TMPDIR.",
        ) from failure
