"""What an import gave, kept in a hidden sheet so that an update can tell it from what the user typed.

A sheet survives any program that saves the workbook, which a part of its own in the file would not.
"""

import base64
import json
import zlib
from dataclasses import asdict, dataclass, replace
from typing import Self

from peajes.importers.options import Options
from peajes.model.notices import InputError, Place
from peajes.workbook.cells.grid import Cell, Grid
from peajes.workbook.cells.limits import FILE_BYTES
from peajes.workbook.schema.catalogue import is_input_sheet
from peajes.workbook.template.content import Content

RECORD = "Importacion_registro"
_FORMAT = 1
_TITLE = "Copia comprimida de lo que se importó, que sirve para actualizar el libro. No la cambie."
_CHARACTERS_A_CELL = 30_000


@dataclass(frozen=True)
class ImportRecord:
    files: list[str]
    options: Options
    sheets: dict[str, Grid]
    parameters: dict[str, Cell]

    @classmethod
    def of(cls, files: list[str], options: Options, content: Content) -> Self:
        sheets = {name: grid for name, grid in content.sheets.items() if is_input_sheet(name)}
        options = replace(options, solved=options.solved or len(files) > 1)
        return cls(files, options, sheets, dict(content.parameters))

    def as_grid(self) -> Grid:
        held = {"format": _FORMAT, **vars(self), "options": asdict(self.options)}
        text = json.dumps(held, separators=(",", ":"), default=lambda moment: moment.isoformat(" "))
        packed = base64.b64encode(zlib.compress(text.encode())).decode()
        starts = range(0, len(packed), _CHARACTERS_A_CELL)
        return [[_TITLE], *([packed[start : start + _CHARACTERS_A_CELL]] for start in starts)]

    @classmethod
    def from_grid(cls, grid: Grid) -> Self:
        """Raises InputError."""
        try:
            packed = base64.b64decode("".join(str(row[0]) for row in grid[1:] if row and row[0]))
            unpacker = zlib.decompressobj()
            held = json.loads(unpacker.decompress(packed, FILE_BYTES))
            if not unpacker.eof:  # the checksum comes last
                raise ValueError("cut short")
            if held.pop("format") > _FORMAT:
                raise InputError.at(
                    Place(RECORD), "es de una versión posterior de peajes. Actualice el programa."
                )
            options = held.pop("options")
            return cls(options=Options(**options | {"external": tuple(options["external"])}), **held)
        except (ValueError, LookupError, TypeError, AttributeError, zlib.error):
            raise InputError.at(
                Place(RECORD),
                "esta hoja oculta guarda lo que se importó, y está dañada. Parta de una copia anterior del "
                "libro, o borre la hoja: entonces cuentan como suyos los agentes, los propietarios, los "
                "costes, las horas y los parámetros.",
            ) from None
