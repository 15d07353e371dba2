"""Signs that a file in PyPSA's folder was cut short, which pandas would fill with blanks."""

import re
from pathlib import Path

from peajes.importers.parsing.paths import readable
from peajes.importers.parsing.text_file import LARGEST_BYTES
from peajes.model.notices import InputError, Notices, Place
from peajes.workbook.storage.safe_io import read_file

_QUOTED = re.compile(r'"[^"]*+"')
_RECORD = re.compile(r'(?!\Z)(?:[^"\n]++|"[^"]*+"?)*+\n?')
_SERIES = re.compile(r"(buses|generators|lines|links|loads|storage_units|stores|transformers)-\w+")
_REMEDY = "Copie el archivo entero, o exporte la red de nuevo."


def require_whole_files(folder: Path, notices: Notices) -> None:
    """Raises InputError. A series must have a row for each snapshot."""
    counts = {path: _row_count(path, notices) for path in sorted(folder.glob("*.csv")) if path.is_file()}
    snapshots = counts.get(folder / "snapshots.csv")
    for path, count in counts.items():
        if _SERIES.fullmatch(path.stem) and snapshots is not None and count != snapshots:
            raise InputError.at(
                _place(path, count + 1),
                f"tiene {count} filas de datos, y snapshots.csv {snapshots}. {_REMEDY}",
            )


def _row_count(path: Path, notices: Notices) -> int:
    text = read_file(path, LARGEST_BYTES).decode(errors="replace")
    # Not the csv module, which refuses a field as long as a country's polygon.
    width = count = line = 0
    for record in _RECORD.findall(text):
        line += record.rstrip("\n").count("\n") + 1
        if record.strip():
            fields = _QUOTED.sub("", record).count(",") + 1
            width, count = width or fields, count + 1
            if fields != width:
                raise InputError.at(
                    _place(path, line), f"tiene {fields} campos, y el encabezado {width}. {_REMEDY}"
                )
    if count and not text.endswith("\n"):
        notices.warn(
            _place(path, line),
            "a la última línea le falta el salto con que PyPSA la termina. Si no ha editado el archivo a "
            "mano, puede estar cortado: revise su último valor.",
        )
    return max(count - 1, 0)


def _place(path: Path, line: int) -> Place:
    return Place(f"{readable(path.name)}, línea {line}")
