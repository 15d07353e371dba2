"""A RAW file as records with named fields, section by section."""

import math
import re
from collections.abc import Iterator

from peajes.importers.findings import Findings
from peajes.importers.formats.psse.alignment import Words, aligned, branch_records
from peajes.importers.formats.psse.heading import read_heading
from peajes.importers.formats.psse.layout import FIELDS, OPTIONAL_SECTIONS, SECTIONS, sections_of
from peajes.importers.formats.psse.lines import Line, data_lines
from peajes.importers.formats.psse.records import Raw, Record, Sections
from peajes.importers.parsing.record import WHOLE
from peajes.importers.parsing.text_file import TextFile, written_number
from peajes.model.notices import InputError

_HEADING_NAMES = {
    **dict.fromkeys(("ST", "STATUS"), "STAT"),
    **dict.fromkeys(("SWDRATNAM", "RATINGSETNAME"), "RSETNAM"),
    "BP": "BYPASS",
}


def read_raw(file: TextFile, findings: Findings) -> Raw:
    heading = read_heading(file, findings)
    reader = _Reader(file, heading.next_line, heading.version)
    return Raw(heading.case, reader.sections(findings), reader.rates_switches_in_amperes)


class _Reader:
    def __init__(self, file: TextFile, start: int, version: int) -> None:
        self._file, self._version = file, version
        self._lines: Iterator[Line] = data_lines(file, start)
        self._fields = dict(FIELDS[version])
        self._found: Sections = {name: [] for name in SECTIONS}
        self._pending = sections_of(version)
        self._ended: set[str] = set()
        self._branches: list[Words] = []  # of version 36, whose layout they settle together
        self.rates_switches_in_amperes = False

    def sections(self, findings: Findings) -> Sections:
        line = self._first_bus()
        while not line.ends_file:
            if line.ends_section:
                self._start_next_section(line)
                following = next(self._lines, None)
                if following is None and set(self._pending) <= set(OPTIONAL_SECTIONS):
                    break
                line = following or self._next()
            else:
                self._add(line)
                line = self._next()
        if self._branches:
            self._found["branch"] = branch_records(self._fields["branch"], self._branches, findings)
        return self._found

    def _first_bus(self) -> Line:
        """From version 34, solver options may come first."""
        line = self._next()
        if self._version > 33 and (line.ends_section or line.words[0][:1].isalpha()):
            while not line.ends_section:
                if WHOLE.fullmatch(line.words[0]):
                    raise self._file.error(
                        line.number, "falta el 0 que cierra las opciones generales. Añádalo antes."
                    )
                if [word.upper() for word in line.words[:2]] == ["SWDRATNAM", "1"]:
                    self.rates_switches_in_amperes = line.words[3:4] == ["1"]
                line = self._next()
            line = self._next()
        return line

    def _start_next_section(self, end: Line) -> None:
        """Sections go by position, but a comment shows those that the writer left out or moved."""
        self._ended.update(self._pending[:1])
        self._pending = self._pending[1:]
        said = " ".join([*end.words, *end.comment.split()]).upper()
        name = next(
            (name for name, (_, words) in SECTIONS.items() if re.search(f"BEGIN (?:{words})", said)), ""
        )
        if name in self._ended:
            raise self._misplaced(end)
        if name in self._pending and not (name == "switched shunt" and "correction" in self._pending):
            self._pending = self._pending[self._pending.index(name) :]
        elif name:
            self._pending = [name, *(other for other in self._pending if other != name)]

    def _add(self, line: Line) -> None:
        if not self._pending:
            raise self._file.error(
                line.number, "hay datos tras la última sección. Compruebe la versión del archivo."
            )
        kind = self._pending[0]
        records = self._found[kind]
        if SECTIONS[kind][0] > self._version and kind not in OPTIONAL_SECTIONS:
            raise self._misplaced(line)
        if self._version >= 36 and kind in ("branch", "switch"):
            self._follow_heading(kind, line)
        if self._version >= 36 and kind == "branch":
            self._branches.append((line.words, self._file.place(line.number)))
        elif kind == "correction":
            self._add_points(line, records)
        else:
            records.append(self._long_record(kind, line))

    def _follow_heading(self, kind: str, line: Line) -> None:
        """The releases of version 36 differ in these records, and each names its fields in a comment."""
        heading = self._file.lines[line.number - 2].strip()
        if not heading.startswith("@!"):
            return
        names = [re.sub(r"[\s']", "", name).upper() for name in heading.removeprefix("@!").split(",")]
        names = [_HEADING_NAMES.get(name, name) for name in names]
        if {"I", "J", "X", "STAT"} <= set(names):
            usual = FIELDS[self._version][kind]
            self._fields[kind] = names + (usual[usual.index(names[-1]) + 1 :] if names[-1] in usual else [])

    def _add_points(self, line: Line, tables: list[Record]) -> None:
        """From version 34, a table's factors are complex and may continue on lines without its number."""
        names = ("T", "RE", "IM") if self._version > 33 else ("T", "RE")
        words, place = list(line.words), self._file.place(line.number)
        while words and not words[-1]:
            words.pop()
        closes = all(written_number(word) == 0 for word in words)
        if not (tables and (closes or (self._version > 33 and _continues(tables[-1], words)))):
            tables.append(Record({"I": line.words[0]}, place))
            words = words[1:]
        for at in range(0, len(words), len(names)):
            tables[-1].parts.append(Record(dict(zip(names, words[at : at + 3], strict=False)), place))

    def _long_record(self, kind: str, line: Line) -> Record:
        record = self._record(kind, line)
        further: list[tuple[str, int]] = []
        match kind:
            case "transformer":
                further = [("impedances", 1), ("winding", 3 if record.whole("K", 0) else 2)]
            case "two-terminal":
                further = [("converter", 2)]
            case "vsc":
                further = [("vsc converter", 2)]
            case "multi-terminal":
                further = [
                    ("terminal", record.whole("NCONV")),
                    ("", record.whole("NDCBS") + record.whole("NDCLN")),
                ]
            case "gne":
                further = [("", _gne_lines(line))]
            case "substation":
                self._read_substation(record)
        for part, count in further:
            for _ in range(count):
                following = self._next()
                if following.ends_file or (following.ends_section and kind != "gne"):
                    raise self._file.error(line.number, "a este registro le faltan líneas. Complételo.")
                if part:
                    record.parts.append(self._record(part, following))
        return record

    def _read_substation(self, substation: Record) -> None:
        """Its nodes, breakers and terminals are three lists, each closed by a 0. The breakers are kept."""
        for part in ("", "breaker", ""):
            while not (line := self._next()).ends_section:
                if line.ends_file:
                    raise InputError.at(substation.place, "a esta subestación le faltan líneas. Complétela.")
                if part:
                    substation.parts.append(self._record(part, line))

    def _record(self, kind: str, line: Line) -> Record:
        names = self._fields.get(kind) or FIELDS[35].get(kind, [])
        if (
            kind == "switch"
            and written_number(dict(zip(names, line.words, strict=False)).get("RSETNAM", "")) is not None
        ):
            names = FIELDS[35][kind]  # it has its own ratings, as before version 36
        return aligned(kind, self._version, names, line.words, self._file.place(line.number))

    def _next(self) -> Line:
        if (line := next(self._lines, None)) is None:
            raise self._file.error(
                len(self._file.lines),
                "el archivo se corta antes de la «Q» final. Consiga una copia completa o, si sabe que no le "
                "falta nada, añada una línea con una Q.",
            )
        return line

    def _misplaced(self, line: Line) -> InputError:
        return self._file.error(
            line.number,
            f"la sección que empieza aquí no corresponde a este lugar en la versión {self._version}. "
            "Compruebe la versión de la primera línea, o exporte el caso de nuevo.",
        )


def _continues(table: Record, words: list[str]) -> bool:
    """Whether a line has more points of this table. Its last point, or the 0 after it, may be cut short."""
    is_open = all(point.number("RE", 0) or point.number("IM", 0) for point in table.parts)
    return not WHOLE.fullmatch(words[0]) or (is_open and len(words) % 3 == 0)


def _gne_lines(line: Line) -> int:
    """A line of status follows, and then its reals, integers and texts, ten to a line."""
    terminals = "".join(line.words[2:3]) or "1"
    counts = line.words[3 + int(terminals) :][:3] if WHOLE.fullmatch(terminals) else ["?"]
    if not all(WHOLE.fullmatch(count or "0") for count in counts):
        return 0
    return 1 + sum(math.ceil(int(count or "0") / 10) for count in counts)
