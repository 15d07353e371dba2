"""Errors, warnings and notes for the user, each tied to a cell where there is one."""

import warnings
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import NamedTuple, Self


class Level(StrEnum):
    ERROR = "error"
    WARNING = "aviso"
    NOTE = "nota"


class Place(NamedTuple):
    sheet: str = ""
    cell: str = ""


NOWHERE = Place()
PARAMETER_TABLE = "Parametros"


@dataclass(frozen=True)
class Subject:
    """The input that a notice is about, by name. The workbook layer turns it into a cell.

    Without an item it is the whole field, and without either, the whole table.
    """

    table: str
    item: str | None = None
    field: str = ""
    # The value is missing, so the table may lack the field altogether.
    missing: bool = False

    @classmethod
    def parameter(cls, name: str) -> Self:
        return cls(PARAMETER_TABLE, name, "Valor")


Where = Place | Subject


@dataclass(frozen=True)
class Notice:
    level: Level
    sheet: str
    cell: str
    message: str
    # For a table given in memory: the row's label, and the column's name.
    row: Hashable = None
    column: Hashable = None
    subject: Subject | None = field(default=None, repr=False)  # until its cell is found
    # Whether a note can be left to the sheet that lists them all.
    is_routine: bool = field(default=True, repr=False, compare=False)

    @classmethod
    def at(cls, level: Level, where: Where, message: str) -> Self:
        if isinstance(where, Subject):
            return cls(level, where.table, "", message, subject=where)
        return cls(level, *where, message)

    @property
    def where(self) -> Where:
        return self.subject or Place(self.sheet, self.cell)

    def __str__(self) -> str:
        place = f"{self.sheet}!{self.cell}" if self.cell else self.sheet
        named = {"fila": self.row, "columna": self.column}
        if labels := [f"{noun} {label}" for noun, label in named.items() if label is not None]:
            place += f" ({', '.join(labels)})"
        return f"{place}: {self.message}" if place else self.message


class InputError(Exception):
    """The input cannot be calculated, or the output cannot be written. `notices` holds every problem."""

    def __init__(self, notices: Iterable[Notice]) -> None:
        self.notices = tuple(notices)
        super().__init__(self.notices)

    def __str__(self) -> str:
        return "\n".join(map(str, errors_among(self.notices)))

    @classmethod
    def at(cls, where: Where, message: str) -> Self:
        return cls([Notice.at(Level.ERROR, where, message)])


class ArgumentError(TypeError, ValueError):
    """A caller's argument is of the wrong kind. Programs catch it as either of its bases."""

    @classmethod
    def of(cls, name: str, expected: str, given: object) -> Self:
        return cls(f"{name} must be {expected}, not {type(given).__name__}")


class WorkerError(RuntimeError):
    """A worker died or the cluster cannot be used. The message is for the user."""


class Notices:
    """Collects notices without repeats, so that all problems are reported at once.

    Those with money at stake come first, from the largest amount. The rest keep the order in which they came.
    """

    def __init__(self) -> None:
        self._found: dict[Notice, None] = {}
        self._stakes: dict[Notice, float] = {}
        # Whoever reads the inputs replaces this, to give each subject its cell.
        self.locate: Callable[[Notice], Notice] = lambda notice: notice

    def __iter__(self) -> Iterator[Notice]:
        if not self._stakes:
            return iter(self._found)
        return iter(sorted(self._found, key=lambda notice: -self._stakes.get(notice, 0)))

    def extend(self, notices: Iterable[Notice]) -> None:
        self._found.update(dict.fromkeys(map(self.locate, notices)))

    def error(self, where: Where, message: str) -> None:
        self.extend([Notice.at(Level.ERROR, where, message)])

    def warn(self, where: Where, message: str, stake: float = 0.0) -> None:
        notice = self.locate(Notice.at(Level.WARNING, where, message))
        self._found[notice] = None
        if stake:
            self._stakes[notice] = round(stake, 2)

    def note(self, where: Where, message: str, is_routine: bool = True) -> None:
        self.extend([replace(Notice.at(Level.NOTE, where, message), is_routine=is_routine)])

    @contextmanager
    def locating(self) -> Iterator[Self]:
        """Give their cells to the errors that are raised inside, as well as to those collected."""
        try:
            yield self
        except InputError as problem:
            raise InputError(map(self.locate, problem.notices)).with_traceback(
                problem.__traceback__
            ) from None

    @property
    def has_errors(self) -> bool:
        return any(notice.level is Level.ERROR for notice in self)

    def raise_errors(self) -> None:
        if self.has_errors:
            raise InputError(notice for notice in self if notice.level is not Level.NOTE)


def errors_among(notices: Iterable[Notice]) -> tuple[Notice, ...]:
    return tuple(notice for notice in notices if notice.level is Level.ERROR)


def issue_warnings(notices: Iterable[Notice], depth: int = 0) -> None:
    """Show the warnings as Python's own, at the call of the public function `depth` frames further up."""
    for notice in notices:
        if notice.level is Level.WARNING:
            warnings.warn(str(notice), stacklevel=3 + depth)
