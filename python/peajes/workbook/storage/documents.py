"""Workbooks that hold only results, such as a statement or a comparison."""

import os
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

from peajes.workbook.layout.page import Sheet
from peajes.workbook.storage.safe_io import file_error, replacing, require_writable
from peajes.workbook.storage.xlsx.new_output import add_theme, empty_workbook, is_untouched_output
from peajes.workbook.storage.xlsx.package import Package
from peajes.workbook.storage.xlsx.results import replace_sheets
from peajes.workbook.storage.xlsx.workbook import Workbook
from peajes.workbook.storage.xlsx.worksheet import COPY_MARK

_TAKEN = "ya existe, y es otro libro o se ha modificado, así que no se sobrescribe. Elija otro nombre."


def is_earlier_document(path: Path, first_sheet: str) -> bool:
    """Whether we wrote the file, as this kind of document, and nobody has saved it since."""
    if not is_untouched_output(path):
        return False
    return Workbook(Package(path.read_bytes())).all_sheet_names()[:1] == [first_sheet]


def require_replaceable(path: Path, first_sheet: str) -> None:
    if path.suffix.lower() != ".xlsx":
        raise file_error(path, "el nombre de un libro nuevo debe terminar en .xlsx.")
    if os.path.lexists(path) and not is_earlier_document(path, first_sheet):
        raise file_error(path, _TAKEN)
    require_writable(path)


def require_replaceable_copy(path: Path, page: str) -> None:
    """Raises InputError unless the path is free, or holds an unchanged copy whose `page` marks it as one."""
    if not os.path.lexists(path):
        return
    with suppress(Exception):  # whatever it is, it is not ours
        workbook = Workbook(Package(path.read_bytes()))
        if COPY_MARK.encode() in workbook.package.read(workbook.sheet_parts()[page], 1024):
            return
    raise file_error(path, _TAKEN)


def write_document(path: Path, sheets: Sequence[Sheet]) -> None:
    require_replaceable(path, sheets[0].name)
    with replacing(path) as file:
        save_document(file, sheets)


def save_document(file: BinaryIO, sheets: Sequence[Sheet]) -> None:
    workbook = empty_workbook()
    add_theme(workbook)
    replace_sheets(workbook, sheets)
    workbook.package.save(file)
