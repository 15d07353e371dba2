"""The first lines of a RAW file: its version, and where its titles end."""

import re
from typing import NamedTuple

from peajes.importers.findings import Findings
from peajes.importers.formats.psse.layout import FIELDS, VERSIONS
from peajes.importers.formats.psse.lines import Line, data_lines, holds_data, split_line
from peajes.importers.formats.psse.records import Record
from peajes.importers.parsing.record import WHOLE
from peajes.importers.parsing.text_file import TextFile

_EXPORT_AGAIN = f"Expórtelo desde PSS/E en una versión de la {VERSIONS[0]} a la {VERSIONS[-1]}."
_VERSION_IN_COMMENT = re.compile(r"(?:PSS.{0,5}E|RAWD?|VERSION|REV)[-\s.]{0,3}V?([23][0-9])\b", re.IGNORECASE)
_BUS_RECORD = re.compile(r"""\s*[0-9]+[\s,]*(['"]).{0,40}\1[\s,]*[0-9.]+[\s,]+[1-4]([\s,]|$)""")
_TITLES = 2


class Heading(NamedTuple):
    case: Record
    version: int
    next_line: int


def read_heading(file: TextFile, findings: Findings) -> Heading:
    first = next((number for number, text in enumerate(file.lines, 1) if holds_data(text)), 1)
    line = split_line(file, first)
    case = Record(dict(zip(FIELDS[VERSIONS[0]]["case"], line.words, strict=False)), file.place(first))
    case.whole("IC", 0)
    start = _after_titles(file, first, findings)
    if not (version := case.whole("REV", 0)):
        version = _unstated_version(file, line, start, findings)
    if version not in VERSIONS:
        raise file.error(first, f"el archivo es de la versión {version}. {_EXPORT_AGAIN}")
    return Heading(case, version, start)


def _after_titles(file: TextFile, first: int, findings: Findings) -> int:
    """Two lines of free text follow the first one. An editor may have removed those that were blank."""
    for number, text in enumerate(file.lines[first : first + _TITLES], first + 1):
        if _BUS_RECORD.match(text):
            findings.warn(
                file.place(number),
                "falta una línea de título: tras la primera línea van dos, aunque estén en blanco. Esta se "
                "lee como un nudo, pero PSS/E la tomaría por un título y lo perdería.",
            )
            return number
    return first + _TITLES + 1


def _unstated_version(file: TextFile, first: Line, start: int, findings: Findings) -> int:
    """Before version 31, REV is optional, and most writers give it in a comment or not at all."""
    bus = next(data_lines(file, start), None)
    if bus is None:
        raise file.error(first.number, f"no se indica la versión (REV), ni hay nudos. {_EXPORT_AGAIN}")
    candidates = _versions_of(bus)
    stated = _VERSION_IN_COMMENT.search(first.comment)
    if stated and (int(stated[1]) in candidates or int(stated[1]) < VERSIONS[0]):
        return int(stated[1])
    if not candidates:
        raise file.error(
            bus.number, f"los nudos están escritos como en las versiones anteriores a la 27. {_EXPORT_AGAIN}"
        )
    findings.warn(
        file.place(first.number),
        f"no se indica la versión (REV). Por la forma de sus datos, se lee como la {candidates[0]}; si es "
        "otra, escríbala tras SBASE.",
    )
    return candidates[0]


def _versions_of(bus: Line) -> tuple[int, ...]:
    """The versions whose data can start with this line, the likeliest first."""
    words = bus.words
    if bus.ends_section or words[0][:1].isalpha():
        return 35, 34, 36
    if len(words) > 9 and WHOLE.fullmatch(words[1]) and words[9].startswith(("'", '"')):
        return ()
    has_decimals = [bool(word) and not WHOLE.fullmatch(word) for word in words]
    if any(has_decimals[4:6]) or (len(words) in (10, 11) and not has_decimals[7]):
        return 30, 29
    return 33, 32, 31, 34, 35, 36
