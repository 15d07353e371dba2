"""A folder of CSV files, each one a sheet under its own name."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import chain, islice
from pathlib import Path
from typing import Any

from peajes.model.notices import Notices, Place
from peajes.model.text import figure, fold, plain
from peajes.workbook.cells import limits
from peajes.workbook.cells.grid import MAX_COLUMNS, MAX_ROWS, Cell, Grid, MarkedGrid
from peajes.workbook.reading.values.numerals import AMBIGUOUS, decimal_mark, numeral
from peajes.workbook.reading.values.units import split_unit
from peajes.workbook.schema.catalogue import ALL_SHEETS
from peajes.workbook.storage.formats.text_encoding import decode
from peajes.workbook.storage.safe_io import file_error, read_file

_SUFFIXES = (".csv", ".tsv", ".txt")
# On a tie the first wins: commas also part decimals and words.
_SEPARATORS = "\t;|,"
_ROWS_SAMPLED = 200
_COLUMN_NAMES = {name for spec in ALL_SHEETS for column in spec.columns for name in column.spellings}
# Those that read back as typed. «007» and «1.10» may be names, so they stay text.
_WHOLE = re.compile(r"0|-?[1-9][0-9]{0,14}")
_DECIMAL = {mark: re.compile(rf"-?(?:0|[1-9][0-9]{{0,14}})[{mark}][0-9]*[1-9]") for mark in ".,"}
_DECLARED = re.compile(r'"?sep=([^\r\n"])"?[\r\n]')


class CsvFolder:
    def __init__(self, folder: Path, notices: Notices) -> None:
        self._notices = notices
        self._files: dict[str, list[Path]] = {}
        try:
            paths = sorted(path for path in folder.iterdir() if path.is_file())
        except OSError:
            raise limits.Unreadable("no se puede leer la carpeta. Compruebe que tiene permiso.") from None
        for path in paths:
            if path.suffix.lower() in _SUFFIXES and not path.name.startswith((".", "~$")):
                self._files.setdefault(plain(path.stem), []).append(path)
        if not self._files:
            raise limits.Unreadable(
                "la carpeta no tiene archivos CSV. "
                "Indique un libro, o una carpeta con Nudos.csv y las demás hojas."
            )
        self._sheets: dict[str, MarkedGrid] = {}

    def sheet_names(self) -> Sequence[str]:
        return list(self._files)

    def cells(self, sheet: str) -> Grid:
        if sheet not in self._sheets:
            path, *others = self._files[sheet]
            if others:
                raise file_error(others[0], f"este archivo y «{path.name}» son la misma hoja. Deje solo uno.")
            try:
                self._sheets[sheet] = csv_cells(read_file(path, limits.FILE_BYTES), sheet, self._notices)
            except limits.Unreadable as problem:
                raise file_error(path, str(problem)) from None
        return self._sheets[sheet]


def csv_cells(content: bytes, sheet: str, notices: Notices) -> MarkedGrid:
    text, code_page = decode(content)
    if not content:
        notices.warn(
            Place(sheet), "el archivo está vacío, sin encabezado siquiera. Revise si falló su exportación."
        )
    note_code_page(code_page, Place(sheet), notices)
    separator = separator_of(text)
    rows = csv_rows(text, separator)
    texts = set(chain.from_iterable(rows))
    values = _values(texts, _file_mark(texts, separator, Place(sheet), notices))
    grid = MarkedGrid(list(map(values.get, row, row)) for row in rows)
    grid.separator = separator
    return grid


def note_code_page(code_page: str, place: Place, notices: Notices) -> None:
    if code_page:
        notices.note(
            place,
            f"el archivo no indica su codificación y se lee como {code_page}. "
            "Si las tildes salen mal, guárdelo como «CSV UTF-8».",
        )


def separator_of(text: str) -> str:
    if declared := _DECLARED.match(text):
        return declared[1]
    with _fields_of_any_length():
        return max(_SEPARATORS, key=lambda candidate: _fit(text, candidate))


def csv_rows(text: str, separator: str, first_line: int = 1) -> list[list[str]]:
    with _fields_of_any_length():
        rows = _rows(text, separator, first_line)
    if _DECLARED.match(text):
        rows[0] = []  # kept as a row, so that row numbers are line numbers
    return rows


@contextmanager
def _fields_of_any_length() -> Iterator[None]:
    """The csv module's limit belongs to the whole process, so the caller gets its own back."""
    usual = csv.field_size_limit(limits.FILE_BYTES)
    try:
        yield
    finally:
        csv.field_size_limit(usual)


def _reader(text: str, separator: str, strict: bool) -> Any:
    return csv.reader(
        io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=strict
    )


def _fit(text: str, separator: str) -> tuple[int, int]:
    """How many column names the separator uncovers in one row, and how many of the first rows it splits."""
    names = split = 0
    with suppress(csv.Error):
        for row in islice(_reader(text[: limits.MEGABYTE], separator, strict=False), _ROWS_SAMPLED):
            if len(row) > 1:
                words = (field for field in row if field[:1].isalpha())
                names = max(names, sum(fold(split_unit(word)[0]) in _COLUMN_NAMES for word in words))
                split += 1
    return names, split


def _rows(text: str, separator: str, first_line: int) -> list[list[str]]:
    rows: list[list[str]] = []
    reader, count, line = _reader(text, separator, strict=True), 0, first_line
    try:
        for row in reader:
            rows.append(row)
            count, line = count + len(row), reader.line_num + first_line
            if count > limits.SHEET_CELLS:
                raise limits.too_many_cells()
            if len(rows) > MAX_ROWS or len(row) > MAX_COLUMNS:
                raise limits.Unreadable(
                    f"no cabe en una hoja, que admite {figure(MAX_ROWS)} filas y {figure(MAX_COLUMNS)} "
                    "columnas. Reduzca el caso."
                )
    except csv.Error:
        raise limits.Unreadable(
            f"en la línea {line} hay unas comillas sin cerrar o con texto detrás. Corríjalas."
        ) from None
    return rows


def _file_mark(texts: set[str], separator: str, place: Place, notices: Notices) -> str:
    """One program wrote the whole file, so any of its columns settles 1.234."""
    marked = {mark: [text for text in texts if mark in text] for mark in ".,"}
    proved: set[str] = set()
    for holding in marked.values():
        for text in holding:
            if len(proved) == 2:
                break
            # Once a mark is proved, only what is not a plain number in it needs a closer look.
            if not (proved and _DECIMAL[min(proved)].fullmatch(text)):
                proved.update(decimal_mark([text]))
    if proved or separator != ",":
        return proved.pop() if len(proved) == 1 else ""
    if any(map(AMBIGUOUS.fullmatch, marked[","])):
        return ""
    if example := min(filter(AMBIGUOUS.fullmatch, marked["."]), default=""):
        notices.warn(place, f"como los campos van entre comas, el punto de {example} se lee como decimal.")
    return "."


def _values(texts: set[str], mark: str) -> dict[str, Cell]:
    """The texts that become numbers."""
    values: dict[str, Cell] = {"": None}
    for text in texts:
        if _WHOLE.fullmatch(text) or (mark and _DECIMAL[mark].fullmatch(text)):
            values[text] = float(text.replace(",", "."))
        elif mark and AMBIGUOUS.fullmatch(text.strip()) and (found := numeral(text)):
            values[text] = found.readings[mark]
    return values
