"""Errors, warnings and notes for the user, each tied to a cell where there is one."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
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


@dataclass(frozen=True)
class Notice:
    level: Level
    sheet: str
    cell: str
    message: str

    def __str__(self) -> str:
        place = f"{self.sheet}!{self.cell}" if self.cell else self.sheet
        return f"{place}: {self.message}" if place else self.message


class InputError(Exception):
    """The input cannot be calculated, or the output cannot be written. `notices` holds every problem."""

    def __init__(self, notices: Iterable[Notice]) -> None:
        self.notices = tuple(notices)
        super().__init__(self.notices)

    def __str__(self) -> str:
        return "\n".join(str(notice) for notice in self.notices if notice.level is Level.ERROR)

    @classmethod
    def at(cls, place: Place, message: str) -> Self:
        return cls([Notice(Level.ERROR, *place, message)])


class WorkerError(RuntimeError):
    """A worker died or the cluster cannot be used. The message is for the user."""


class Notices:
    """Collects notices in order and without repeats, so that all problems are reported at once."""

    def __init__(self) -> None:
        self._found: dict[Notice, None] = {}

    def __iter__(self) -> Iterator[Notice]:
        return iter(self._found)

    def extend(self, notices: Iterable[Notice]) -> None:
        self._found.update(dict.fromkeys(notices))

    def error(self, place: Place, message: str) -> None:
        self.extend([Notice(Level.ERROR, *place, message)])

    def warn(self, place: Place, message: str) -> None:
        self.extend([Notice(Level.WARNING, *place, message)])

    def note(self, place: Place, message: str) -> None:
        self.extend([Notice(Level.NOTE, *place, message)])

    @property
    def has_errors(self) -> bool:
        return any(notice.level is Level.ERROR for notice in self)

    def raise_errors(self) -> None:
        if self.has_errors:
            raise InputError(notice for notice in self if notice.level is not Level.NOTE)
