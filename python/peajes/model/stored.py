"""Arrays by scenario that are too large to keep in memory, in a temporary file.

Such an array is read a few rows at a time, so memory does not grow with the scenarios. It is still an
ordinary array, mapped from its file, for whatever needs it whole.
"""

import mmap
import os
import shutil
import sys
import tempfile
import threading
import weakref
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, BinaryIO

import numpy as np

from peajes.model.arrays import Floats, Indices, scenario_batches
from peajes.model.notices import InputError, Subject

_MOST_IN_MEMORY = 8_000_000  # values
# A file has one position, and what goes to a worker is read in a thread of its own.
_SEEKING = threading.Lock()


class Stored(np.ndarray[Any, np.dtype[np.float64]]):
    """A [scenario, item] array. Taking rows or columns reads them into a plain one."""

    file: BinaryIO | None = None
    mark = b""  # at the end of the file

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
    mark: bytes

    @classmethod
    def of(cls, array: Floats) -> "SharedFile | None":
        """None unless it is stored, on a system that lets others open a file that is already deleted."""
        if not isinstance(array, Stored) or (file := array.file) is None:
            return None
        path = file.name if sys.platform == "win32" else f"/proc/{os.getpid()}/fd/{file.fileno()}"
        shared = cls(path, array.shape[1], array.mark)
        with suppress(OSError), shared._opened():
            return shared
        return None

    def read(self, rows: Indices) -> Floats:
        with self._opened() as file:
            return _read(file, self.width, rows)

    def write(self, rows: Indices, values: Floats) -> None:
        with self._opened() as file:
            _write(file, rows, values)

    @contextmanager
    def _opened(self) -> Iterator[BinaryIO]:
        # Windows shares a temporary file only with those who would delete it too.
        temporary = getattr(os, "O_TEMPORARY", 0)
        with open(self.path, "r+b", 0, opener=lambda path, flags: os.open(path, flags | temporary)) as file:
            # A task can outlive an interrupted run, and the path may then lead to another file.
            file.seek(-len(self.mark), os.SEEK_END)
            if file.read() != self.mark:
                raise FileNotFoundError(self.path)
            yield file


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
    """Zeros, to be filled by `put_rows`. It is in memory if it is small, or if the disk has little room."""
    size = 8 * count * width
    with suppress(OSError):
        if count * width > _MOST_IN_MEMORY and shutil.disk_usage(tempfile.gettempdir()).free > 8 * size:
            file: Any = tempfile.TemporaryFile(prefix="peajes-", buffering=0)  # noqa: SIM115
            file.seek(size)
            file.write(mark := os.urandom(16))
            mapped = mmap.mmap(file.fileno(), size, access=mmap.ACCESS_READ)
            weakref.finalize(mapped, file.close)
            stored = np.frombuffer(mapped).reshape(count, width).view(Stored)
            stored.file, stored.mark = file, mark
            return stored
    return np.zeros((count, width))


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


def _transfer(file: Any, move: Callable[[memoryview], int], rows: Indices, values: Floats) -> None:
    """Each run of consecutive rows at once."""
    starts = np.flatnonzero(np.diff(rows, prepend=-2) != 1).tolist()
    with _SEEKING:
        for start, end in pairwise([*starts, len(rows)]):
            file.seek(8 * values.shape[1] * int(rows[start]))
            left = values[start:end].data.cast("B")
            while left:
                left = left[move(left) :]


def _read(file: Any, width: int, rows: Indices) -> Floats:
    values = np.empty((len(rows), width))
    _transfer(file, file.readinto, rows, values)
    return values


def _write(file: Any, rows: Indices, values: Floats) -> None:
    try:
        _transfer(file, file.write, rows, np.ascontiguousarray(values, dtype=np.float64))
    except OSError as failure:
        raise InputError.at(
            Subject("Escenarios"),
            "no se pueden guardar los flujos de tantos escenarios en la carpeta temporal, "
            f"{tempfile.gettempdir()}. Libere espacio en ese disco, o indique otra carpeta en la variable "
            "TMPDIR.",
        ) from failure
