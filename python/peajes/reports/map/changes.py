"""The parameters with which a map was calculated, where they are not the workbook's."""

from collections.abc import Sequence

from peajes.model.fields import Field, Kind
from peajes.model.notices import Notices, errors_among
from peajes.model.settings import CHANGING_NO_FIGURE
from peajes.model.text import figure
from peajes.workbook.cells.grid import Cell
from peajes.workbook.reading.inputs import Inputs
from peajes.workbook.reading.parameters import parameter_named
from peajes.workbook.schema.spec import as_cell


def changed_parameters(inputs: Inputs) -> list[str]:
    """Each one's value, with the workbook's. To give a parameter the value that it has is no change."""
    problems = Notices()
    workbook = Inputs(inputs.source, problems).parameters
    typed, refused = workbook.as_cells(), [error.where for error in errors_among(list(problems))]
    found = []
    for name, cell in inputs.parameters.overrides().items():
        field = parameter_named(name)
        assert field
        used, own = _written(field, cell), _written(field, typed.get(name))
        if workbook.places.get(name) in refused:
            own = "un valor no válido"
        if used != own and name not in CHANGING_NO_FIGURE:
            found.append(f"{name} = {used} (en el libro, {own})")
    return found


def with_those_of_a_study(main: Sequence[str], study: Sequence[str], heading: str) -> list[str]:
    """A study follows its own stored results, so its parameters may differ from the main calculation's."""
    return [
        *(change + f", salvo en la {heading}" * (change not in study) for change in main),
        *(f"{change}, solo en la {heading}" for change in study if change not in main),
    ]


def _written(field: Field, cell: Cell) -> str:
    if cell is None and field.default is not None:
        cell = as_cell(field, field.default)
    if cell is None or cell == "":
        return "en blanco"
    if field.kind is Kind.SHARE:
        per_cent = float(cell.removesuffix("%")) if isinstance(cell, str) else 100 * float(str(cell))
        return f"{figure(per_cent, 10)}\u00a0%"
    if field.kind is Kind.NUMBER:
        return figure(float(str(cell)), 10)
    return str(cell)
