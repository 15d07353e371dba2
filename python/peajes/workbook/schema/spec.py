"""How a sheet is declared, and how a declared value is typed in a cell."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property
from typing import Any, Self

from peajes.engine.methods.registry import OUR_METHODS
from peajes.model.fields import Field, Kind, declared_in
from peajes.model.text import fold
from peajes.workbook.cells.grid import Cell


@dataclass(frozen=True, eq=False)
class SheetSpec:
    """An input sheet and its columns. It is compared by name, so dropping optional columns keeps it equal."""

    name: str
    help: str
    columns: tuple[Field, ...]
    aliases: tuple[str, ...] = ()
    # Whether the blank template has the sheet.
    common: bool = True
    # What a per-scenario table holds. Its headers beyond `columns` are data, not the user's own notes.
    value: Field | None = None
    # Whether it is read only by the command that needs it, since a user's own sheet may bear its name.
    on_demand: bool = False
    # The texts that head a group of its rows, and are not data when alone in theirs.
    headings: tuple[str, ...] = ()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, SheetSpec) and other.name == self.name

    def __hash__(self) -> int:
        return hash(self.name)

    @property
    def open_ended(self) -> bool:
        return self.value is not None

    @property
    def spellings(self) -> set[str]:
        return {fold(name) for name in (self.name, *self.aliases)}

    def with_only(self, wanted: Collection[str]) -> Self:
        """Without the columns that are read on demand, but for those wanted."""
        kept = tuple(column for column in self.columns if not column.on_demand or column.name in wanted)
        return self if len(kept) == len(self.columns) else replace(self, columns=kept)

    def __getitem__(self, name: str) -> Field:
        return self._by_name[name]

    @cached_property
    def _by_name(self) -> dict[str, Field]:
        return {column.name: column for column in self.columns}


def columns_of(part: type, *listed: Field | str) -> tuple[Field, ...]:
    """The listed columns, then those that the part declares. Listing the name of one of those moves it."""
    own = {field.name: field for field in declared_in(part).values()}
    placed = [own.pop(each) if isinstance(each, str) else each for each in listed]
    return (*placed, *own.values())


def tip(field: Field) -> tuple[str, str]:
    """The title and the text that a header shows when it is selected, as long as Excel takes them."""
    return (f"{field.name} [{field.unit}]" if field.unit else field.name)[:32], field.help[:255]


def is_typed_as_text(field: Field) -> bool:
    """Whether its column is formatted as text, or Excel would turn the line 1-2 into a date."""
    return field.name == "Tramo"


def drop_down(field: Field) -> str:
    """The formula of its list of choices, if it has one. It is only a hint: other spellings are valid too."""
    choices = ("si", "no") if field.kind is Kind.FLAG else listed_choices(field)
    return f'"{",".join(choices)}"' if choices else ""


def listed_choices(field: Field) -> tuple[str, ...]:
    """What the template and the reference offer. They are the same whichever packages are installed."""
    return tuple(OUR_METHODS) if field.names_methods else field.choices


def as_cell(field: Field, value: Any) -> Cell:
    """A parameter's value as a user would type it."""
    if field.kind is Kind.FLAG:
        return "si" if value else "no"
    if isinstance(value, StrEnum):
        return value.value
    if field.kind is Kind.RAMP:
        return str(value)
    if field.kind is Kind.CHOICES:
        return ", ".join(value) or "ninguno"
    # A bare number above 1 would be read back as a percentage.
    return f"{100 * value:.12f} %" if field.kind is Kind.SHARE and value and abs(value) > 1 else value
