"""A text file of any age: its lines, their places, and the numbers that programs write in them."""

import codecs
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from peajes.importers.parsing.paths import readable
from peajes.model.notices import InputError, Notices, Place
from peajes.workbook.storage.safe_io import file_error, read_file

LARGEST_BYTES = 100_000_000
# Far above any power, cost or impedance, and low enough for their products to stay finite.
LARGEST_NUMBER = 1e30
_NUMBER = re.compile(r"[-+]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eEdD][-+]?[0-9]+)?")
_NOT_TEXT = re.compile("[\x00-\x08\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True)
class TextFile:
    name: str
    lines: list[str]

    @classmethod
    def read(cls, path: Path, notices: Notices) -> Self:
        content = read_file(path, LARGEST_BYTES)
        name = readable(path.name)
        text = _decoded(content, Place(name), notices).rstrip("\x1a\r\n")  # DOS ends files with Ctrl-Z
        if not is_text(text):
            raise file_error(path, "no es un archivo de texto, o está dañado. Expórtelo de nuevo.")
        return cls(name, re.split(r"\r\n|\r|\n", text))

    def place(self, line: int) -> Place:
        """Lines count from 1."""
        return Place(f"{self.name}, línea {line}")

    def error(self, line: int, message: str) -> InputError:
        return InputError.at(self.place(line), message)


def is_text(text: str) -> bool:
    return not _NOT_TEXT.search(text)


def written_number(word: str) -> float | None:
    """None unless `word` is a finite number with a decimal point, as in 12, -.5 or 1.0D-3."""
    if not _NUMBER.fullmatch(word):
        return None
    value = float(word.replace("d", "e").replace("D", "e"))
    return value if abs(value) <= LARGEST_NUMBER else None


def _decoded(content: bytes, place: Place, notices: Notices) -> str:
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return content.decode("utf-16" if wide else "utf-8-sig")
    except UnicodeDecodeError:
        # The old code page that gives the most Spanish or Portuguese letters; numbers read alike in both.
        readings = {name: content.decode(name, errors="replace") for name in ("cp1252", "cp850")}
        best = max(readings, key=lambda name: sum(map(readings[name].count, "áéíóúñçãõÁÉÍÓÚÑÇÃÕ")))
        notices.note(place, f"el texto no es UTF-8 y se lee como {best}. Revise las tildes de los nombres.")
        return readings[best]
