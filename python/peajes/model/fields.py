"""The vocabulary in which columns and parameters are declared."""

import dataclasses
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Enum, StrEnum
from typing import Any

import numpy as np

from peajes.model.text import fold


class Kind(Enum):
    ID = "identifier"
    TEXT = "text"
    NUMBER = "number"
    INTEGER = "whole number"
    SHARE = "share"
    RAMP = "two shares, as 0.3-0.6"
    FLAG = "yes or no"
    CHOICE = "choice"
    CHOICES = "list of choices"
    DATE = "date"
    ZONE = "time zone"
    MONTHS = "months"
    MONTH_OR_DATE = "month or date"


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
    # Whether its choices are the allocation methods, which a program or a package may add to.
    names_methods: bool = False
    aliases: tuple[str, ...] = ()
    # Whether the blank template shows the column; the others are listed in its help.
    common: bool = True
    # Whether a header that only resembles this one is an error, because its absence changes the charges.
    guarded: bool = False
    # Whether it is read only when an option needs it, since a user's own column may bear its short name.
    on_demand: bool = False
    # Whether a huge figure is a way to say "no limit".
    is_ceiling: bool = False

    @property
    def largest(self) -> float:
        """Beyond this, a figure leaves no precision for the others, or the solver takes it as infinite."""
        if self.is_ceiling:
            return sys.float_info.max
        return 1e12 if self.unit == "MW" else 1e19

    @property
    def is_numeric(self) -> bool:
        return self.kind in (Kind.NUMBER, Kind.INTEGER, Kind.SHARE)

    @property
    def spellings(self) -> set[str]:
        return {fold(name) for name in (self.name, *self.aliases)}


def parameter(name: str, kind: Kind, default: Any, help: str, **details: Any) -> Any:
    """Declare an attribute of a settings dataclass as a row of the Parametros sheet."""
    declared = Field(name, kind, help, default=default, **details)
    return dataclasses.field(default=default, metadata={"declared": declared})


def option(name: str, default: StrEnum, help: str, **details: Any) -> Any:
    """Declare a parameter that takes any member of its default's enum."""
    return parameter(name, Kind.CHOICE, default, help, choices=tuple(type(default)), **details)


def column(name: str, kind: Kind, help: str, **details: Any) -> Any:
    """Declare an attribute of a part of the case as a column of its sheet, which is read as it is typed."""
    return dataclasses.field(metadata={"declared": Field(name, kind, help, **details)})


def declared_in(owner: type) -> dict[str, Field]:
    """The parameters or columns that a dataclass declares, by attribute."""
    return {each.name: each.metadata["declared"] for each in dataclasses.fields(owner) if each.metadata}


def column_attributes(
    part: type, values: Callable[[str, Field], Sequence[Any]], before: int = 0, after: int = 0
) -> dict[str, Any]:
    """The attributes that hold a part's declared columns, each built from `values(attribute, field)`.

    `before` and `after` count the items that have no row in the sheet, and so take the default.
    """
    attributes: dict[str, Any] = {}
    for name, field in declared_in(part).items():
        every = [*[field.default] * before, *values(name, field), *[field.default] * after]
        if field.is_numeric or field.kind is Kind.FLAG:
            attributes[name] = np.array(every, dtype=np.float64 if field.is_numeric else bool)
        else:
            attributes[name] = tuple(value or "" for value in every)
    return attributes
