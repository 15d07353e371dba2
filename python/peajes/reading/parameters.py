"""The Parametros sheet, and the values that override it for one run."""

from collections.abc import Mapping
from typing import Any, TypeVar

from peajes.cells import Cell, is_blank
from peajes.hosts import Source
from peajes.notices import Notices, Place
from peajes.reading.locate import read_table
from peajes.reading.values import BadValue, parse
from peajes.schema.catalogue import ALL_PARAMETERS
from peajes.schema.fields import Field, as_cell, parameters_of
from peajes.schema.settings import FORMAT_VERSION
from peajes.schema.sheets import PARAMETERS
from peajes.text import fold, suggestion

Overrides = Mapping[str, Cell]
_Settings = TypeVar("_Settings")
_BY_SPELLING = {spelling: field for field in ALL_PARAMETERS for spelling in field.spellings}


class Parameters:
    """The parameters that were given, validated and with their cells."""

    def __init__(self, source: Source, overrides: Overrides, notices: Notices) -> None:
        self._notices = notices
        self._values: dict[str, Any] = {}
        self.places: dict[str, Place] = {}
        typed: dict[Field, tuple[Cell, Place]] = {}
        table = read_table(source, PARAMETERS, notices)
        for index, (name, cell) in enumerate(
            zip(table.texts("Parametro"), table.cells("Valor"), strict=True)
        ):
            field = self._declared(name, table.place(index, "Parametro")) if name else None
            if field in typed:
                table.error(index, "Parametro", f"el parámetro {name} está repetido. Deje una sola fila.")
            elif field:
                typed[field] = cell, table.place(index, "Valor")
        for name, cell in overrides.items():
            place = Place(f"--set {name}")
            if field := self._declared(name, place):
                typed[field] = cell, place
        for field, (cell, place) in typed.items():
            self._keep(field, cell, place)
        if self._values.get("Formato", FORMAT_VERSION) > FORMAT_VERSION:
            notices.error(
                self.places["Formato"],
                "el libro es de una versión posterior de peajes. Actualice el programa.",
            )

    def settings(self, declaration: type[_Settings]) -> _Settings:
        """An instance of a settings dataclass, with its defaults for what was not given."""
        fields = parameters_of(declaration)
        return declaration(
            **{attribute: self._values.get(field.name, field.default) for attribute, field in fields.items()}
        )

    def as_cells(self) -> dict[str, Cell]:
        """The given values, as a new workbook would hold them."""
        return {
            field.name: as_cell(field, self._values[field.name])
            for field in ALL_PARAMETERS
            if field.name in self._values
        }

    def _declared(self, name: str, place: Place) -> Field | None:
        field = _BY_SPELLING.get(fold(name))
        if field is None:
            nearest = suggestion(name, (known.name for known in ALL_PARAMETERS))
            self._notices.error(
                place, f"no existe el parámetro «{name}». Corrija el nombre o quítelo.{nearest}"
            )
        return field

    def _keep(self, field: Field, cell: Cell, place: Place) -> None:
        self.places[field.name] = place
        try:
            if not is_blank(cell):
                self._values[field.name] = parse(cell, field)
        except BadValue as problem:
            self._notices.error(place, str(problem))
