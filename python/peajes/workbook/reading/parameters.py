"""The Parametros sheet, and the values that override it for one run."""

from collections.abc import Mapping
from numbers import Number
from typing import Any, NamedTuple, TypeVar

from peajes.model.fields import Field, declared_in
from peajes.model.notices import ArgumentError, Notices, Place
from peajes.model.settings import FORMAT_VERSION
from peajes.model.text import fold, quoted, suggestion
from peajes.workbook.cells.grid import Cell, is_blank
from peajes.workbook.cells.sources import Source
from peajes.workbook.reading.frames import plain_cell
from peajes.workbook.reading.tables.input_table import InputTable
from peajes.workbook.reading.tables.locate import read_table
from peajes.workbook.reading.values import units
from peajes.workbook.reading.values.bad_value import BadValue
from peajes.workbook.reading.values.parsing import SAY_PER_CENT, Notation, bare_share, how_read, parse
from peajes.workbook.schema.catalogue import ALL_PARAMETERS
from peajes.workbook.schema.sheets import PARAMETERS
from peajes.workbook.schema.spec import as_cell

Overrides = Mapping[str, Any]
_Settings = TypeVar("_Settings")
_BY_SPELLING = {spelling: field for field in ALL_PARAMETERS for spelling in field.spellings}


class _Typed(NamedTuple):
    cell: Cell
    unit: str
    place: Place


class Parameters:
    """The parameters that were given, validated and with their cells."""

    def __init__(self, source: Source, overrides: Overrides, notices: Notices) -> None:
        self._notices = notices
        self._values: dict[str, Any] = {}
        self.places: dict[str, Place] = {}
        self.used: dict[Field, Any] = {}  # the parameters of every settings class that was asked for
        self._overridden: list[Field] = []
        typed: dict[Field, _Typed] = {}
        table = read_table(source, PARAMETERS, notices, in_use=lambda name: _lookup(name)[0] is not None)
        beside = _units_beside(table)
        for index, (name, cell) in enumerate(
            zip(table.texts("Parametro"), table.cells("Valor"), strict=True)
        ):
            field, unit = _lookup(name)
            if name and not field:
                _report_unknown(name, not is_blank(cell), table.place(index, "Parametro"), notices)
            if field is None or (field in typed and is_blank(cell)):
                continue
            # The template lists some parameters with no value, and a user may add them again below.
            if field in typed and not is_blank(typed[field].cell):
                table.error(index, "Parametro", f"el parámetro {name} está repetido. Deje una sola fila.")
            else:
                typed[field] = _Typed(cell, unit or beside[index], table.place(index, "Valor"))
        for name, value in overrides.items():
            place = Place(f"--set {name}")
            field, unit = _lookup(name)
            if field:
                # Only None asks for the default: a NaN is a calculation gone wrong.
                is_nan = isinstance(value, Number) and value != value
                typed[field] = _Typed("NaN" if is_nan else plain_cell(value), unit, place)
                self._overridden.append(field)
            else:
                _report_unknown(name, True, place, notices)
        for field, given in typed.items():
            self._keep(field, given)
        if self._values.get("Formato", FORMAT_VERSION) > FORMAT_VERSION:
            notices.error(
                self.places["Formato"],
                "el libro es de una versión posterior de peajes. Actualice el programa.",
            )

    def settings(self, declaration: type[_Settings]) -> _Settings:
        """An instance of a settings dataclass, with its defaults for what was not given."""
        fields = declared_in(declaration)
        self.used |= {field: self._values.get(field.name, field.default) for field in fields.values()}
        return declaration(**{attribute: self.used[field] for attribute, field in fields.items()})

    def is_left_blank(self, name: str) -> bool:
        """Whether the parameter is listed, and has no value."""
        return name in self.places and name not in self._values

    def lists_any(self, prefix: str) -> bool:
        """Whether some parameter of a study is listed, with or without a value."""
        return any(name.startswith(prefix) for name in self.places)

    def override(self, name: str, value: Any) -> None:
        """Change a parameter for this run, to a value that needs no parsing."""
        field = _BY_SPELLING[fold(name)]
        self._values[field.name] = self.used[field] = value
        self._overridden.append(field)

    def overrides(self) -> dict[str, Cell]:
        """What this run changed, in the form that gives the same values when read again."""
        return {
            field.name: as_cell(field, self._values[field.name]) if field.name in self._values else None
            for field in self._overridden
        }

    def as_cells(self) -> dict[str, Cell]:
        """The given values, as a new workbook would hold them."""
        return {
            field.name: as_cell(field, self._values[field.name])
            for field in ALL_PARAMETERS
            if field.name in self._values
        }

    def _keep(self, field: Field, typed: _Typed) -> None:
        self.places[field.name] = typed.place
        if is_blank(typed.cell):
            return
        try:
            # Each parameter is a quantity of its own, so no other row settles its notation.
            notation = Notation(factor=units.factor(typed.unit if field.is_numeric else "", field))
            self._values[field.name] = parse(typed.cell, field, notation)
        except BadValue as problem:
            self._notices.error(typed.place, str(problem))
            return
        bare = None if typed.unit else bare_share(typed.cell, field, notation)
        if bare and abs(bare) >= 1 and self._values[field.name] != field.default:
            self._notices.note(
                typed.place, f"en {field.name}, {how_read(bare)}. {SAY_PER_CENT}", is_routine=False
            )


def checked_overrides(given: Overrides | None) -> dict[str, Any]:
    if given and not (hasattr(given, "items") and all(isinstance(name, str) for name in given)):
        raise ArgumentError("parameters must be a dictionary of values by name")
    return dict(given or {})


def parameter_named(name: str) -> Field | None:
    return _lookup(name)[0]


def _lookup(name: str) -> tuple[Field | None, str]:
    """The parameter, and the unit typed after its name."""
    bare, unit = (name, "") if fold(name) in _BY_SPELLING else units.split_unit(name)
    return _BY_SPELLING.get(fold(bare)), unit


def _units_beside(table: InputTable) -> list[str]:
    """Each row's unit, from a column Unidad or an unnamed one beside the values."""
    found = [""] * len(table)
    for column, header, _ in table.other_headers():
        is_titled = units.is_unit_header(header)
        for index, cell in enumerate(table.reader.cells(column) if is_titled or is_blank(header) else ()):
            if isinstance(cell, str) and not is_blank(cell) and (is_titled or units.unit_of(cell)):
                found[index] = cell
    return found


def _report_unknown(name: str, has_value: bool, place: Place, notices: Notices) -> None:
    """Report an unknown parameter. With no value it is often a heading, and gets only a warning."""
    nearest = suggestion(name, (known.name for known in ALL_PARAMETERS))
    report = notices.error if has_value else notices.warn
    report(place, f"no existe el parámetro {quoted(name)}. Corrija el nombre o quítelo.{nearest}")
