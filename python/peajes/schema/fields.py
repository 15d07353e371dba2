"""The vocabulary in which columns and parameters are declared."""

import dataclasses
from dataclasses import dataclass
from enum import Enum
from functools import cached_property
from typing import Any

from peajes.cells import Cell
from peajes.text import fold


class Kind(Enum):
    ID = "identifier"
    TEXT = "text"
    NUMBER = "number"
    INTEGER = "whole number"
    SHARE = "share"
    FLAG = "yes or no"
    CHOICE = "choice"
    CHOICES = "list of choices"
    DATE = "date"
    MONTHS = "months"


@dataclass(frozen=True)
class Field:
    """A column or a parameter. `help` is shown to users, so it is in Spanish."""

    name: str
    kind: Kind
    help: str
    required: bool = False
    default: Any = None
    unit: str = ""
    minimum: float | None = None
    maximum: float | None = None
    positive: bool = False
    choices: tuple[str, ...] = ()
    aliases: tuple[str, ...] = ()
    # Whether the blank template shows the column; the others are listed in its help.
    common: bool = True
    # Whether a header that only resembles this one is an error, because its absence changes the charges.
    guarded: bool = False
    # Whether a time of day stands for the hour that starts then, so that 00:00 is hour 1.
    takes_clock_time: bool = False

    @property
    def is_numeric(self) -> bool:
        return self.kind in (Kind.NUMBER, Kind.INTEGER, Kind.SHARE)

    @property
    def spellings(self) -> set[str]:
        return {fold(name) for name in (self.name, *self.aliases)}


@dataclass(frozen=True)
class SheetSpec:
    name: str
    help: str
    columns: tuple[Field, ...]
    aliases: tuple[str, ...] = ()
    # Whether the blank template has the sheet.
    common: bool = True
    # Headers beyond `columns` are data (scenarios, or nodes), not the user's own notes.
    open_ended: bool = False

    @property
    def spellings(self) -> set[str]:
        return {fold(name) for name in (self.name, *self.aliases)}

    def __getitem__(self, name: str) -> Field:
        return self._by_name[name]

    @cached_property
    def _by_name(self) -> dict[str, Field]:
        return {column.name: column for column in self.columns}


def parameter(name: str, kind: Kind, default: Any, help: str, **details: Any) -> Any:
    """Declare an attribute of a settings dataclass as a row of the Parametros sheet."""
    declared = Field(name, kind, help, default=default, **details)
    return dataclasses.field(default=default, metadata={"parameter": declared})


def as_cell(field: Field, value: Any) -> Cell:
    """A parameter's value as a user would type it."""
    if field.kind is Kind.FLAG:
        return "si" if value else "no"
    if field.kind is Kind.CHOICES:
        return ", ".join(value) or "ninguno"
    # A bare number above 1 would be read back as a percentage.
    return f"{100 * value:.4f} %" if field.kind is Kind.SHARE and value and abs(value) > 1 else value


def parameters_of(settings: type) -> dict[str, Field]:
    """The declared parameters of a settings dataclass, by attribute."""
    return {attribute.name: attribute.metadata["parameter"] for attribute in dataclasses.fields(settings)}
