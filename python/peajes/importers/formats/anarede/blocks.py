"""A .pwf file as records with named fields, block by block."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from peajes.importers.findings import Findings, Named
from peajes.importers.formats.anarede.layout import ANAREDE, BANK, BLOCKS, Block, Dialect
from peajes.importers.parsing.record import WHOLE, TextRecord
from peajes.importers.parsing.text_file import TextFile
from peajes.model.notices import InputError, Place
from peajes.model.text import listing, quoted

_END, _OLD_END = "99999", "9999"
_CODE = re.compile(r"(FIM|[A-Z][A-Z0-9]{3})(\s.*)?", re.IGNORECASE)
_ADD, _REMOVE, _CHANGE = ("", "A", "0"), ("E", "1"), ("M", "2")
_Line = tuple[int, str]


@dataclass(frozen=True)
class Record(TextRecord):
    parts: list["Record"] = field(default_factory=list)  # the banks of a record of DBSH
    is_misaligned: bool = False  # whether blanks were dropped from inside a number
    advice = "Corríjalo, y compruebe que cada dato está en sus columnas."

    def text(self, name: str) -> str:
        return self.fields.get(name, "")

    def letter(self, name: str, allowed: str) -> str:
        """A blank is the first of the `allowed` letters."""
        if (letter := self.text(name).upper() or allowed[0]) not in list(allowed):
            raise self.refusal(name, " o ".join(allowed))
        return letter

    def is_on(self, name: str = "E") -> bool:
        return self.letter(name, "LD") == "L"

    @property
    def running_units(self) -> int:
        return self.whole("UOp", self.whole("U", 1)) if self.is_on() else 0


@dataclass
class Pwf:
    constants: Record
    blocks: dict[str, list[Record]] = field(default_factory=dict)


def read_pwf(file: TextFile, findings: Findings, dialect: Dialect = ANAREDE) -> Pwf:
    return _Reader(file, findings, dialect).read()


def is_data(text: str) -> bool:
    """Whether a line is neither blank nor a comment."""
    return bool(text.strip()) and not text.startswith("(")


def fixed_record(file: TextFile, line: _Line, block: Block, drops_blanks: bool) -> Record:
    number, text = line
    if "\t" in text and text.index("\t") < max(columns.last for columns in block.fields.values()):
        raise file.error(number, "hay tabuladores, que mueven las columnas. Use espacios.")
    fields, is_misaligned = {}, False
    for name, (first, last, decimals) in block.fields.items():
        if word := text[first - 1 : last].strip():
            if drops_blanks and " " in word and name != "Nome":
                word, is_misaligned = word.replace(" ", ""), True
            fields[name] = f"{word}E-{decimals}" if decimals and WHOLE.fullmatch(word) else word
    return Record(fields, file.place(number), is_misaligned=is_misaligned)


class _Reader:
    def __init__(self, file: TextFile, findings: Findings, dialect: Dialect) -> None:
        self._file, self._findings, self._dialect = file, findings, dialect
        self._read = 0  # lines so far
        self._constants = Record({}, Place(file.name))
        # Each block's records, with those that share a key together.
        self._records: dict[str, dict[tuple[str, ...], list[Record]]] = {code: {} for code in dialect.blocks}

    def read(self) -> Pwf:
        commands: list[str] = []
        while (code := self._code()) != "FIM":
            opening = Named(code, self._file.place(self._read))
            if code == "TITU":
                self._read += 1
            elif code == "DCTE":
                self._read_constants()
            elif code in self._records:
                self._read_block(code)
            elif code.startswith("D"):
                self._skip_block(opening)
            else:
                commands.append(code)
                self._skip_arguments()
        if commands:
            self._findings.warn(
                Place(self._file.name),
                f"no se ejecutan las órdenes del archivo ({listing(list(dict.fromkeys(commands)))}): "
                "se importan los datos tal como están escritos.",
            )
        if rest := self._peek():
            self._findings.warn(self._file.place(rest[0]), "lo que sigue a FIM no se lee, como en ANAREDE.")
        blocks = {
            code: [record for records in by_key.values() for record in records]
            for code, by_key in self._records.items()
        }
        return Pwf(self._constants, blocks)

    def _peek(self) -> _Line | None:
        """The next line that is neither blank nor a comment."""
        while self._read < len(self._file.lines):
            text = self._file.lines[self._read].rstrip()
            if is_data(text):
                return self._read + 1, text
            self._read += 1
        return None

    def _next(self) -> _Line:
        if not (line := self._peek()):
            raise self._file.error(
                len(self._file.lines),
                "el archivo se corta antes del «FIM» final. Consiga una copia completa.",
            )
        self._read += 1
        return line

    def _code(self) -> str:
        number, text = self._next()
        if not (found := _CODE.fullmatch(text.strip())):
            raise self._file.error(
                number,
                f"{quoted(text)} está fuera de todo bloque. Compruebe que antes no sobra un {_END}, ni falta "
                "un código como DBAR.",
            )
        return found[1].upper()

    def _opens_block(self, text: str) -> bool:
        found = _CODE.fullmatch(text.strip())
        return bool(found and found[1].upper() in (*BLOCKS, "DCTE", "FIM"))

    def _block_lines(self, code: str) -> Iterator[_Line]:
        while (line := self._next())[1].strip() != _END:
            number, text = line
            if text.strip() == _OLD_END and text.startswith(_OLD_END):
                raise self._file.error(
                    number,
                    f"el bloque termina en {_OLD_END}, como en el formato antiguo de cuatro cifras. Abra el "
                    "caso con una versión actual de ANAREDE y guárdelo de nuevo.",
                )
            if code != "DCMT" and self._opens_block(text):
                raise self._file.error(number, f"falta el {_END} que cierra el bloque {code}. Añádalo antes.")
            yield line

    def _skip_block(self, opening: Named) -> None:
        if not (count := sum(1 for _ in self._block_lines(opening.name))):
            return
        size = f"{count} {'registro' if count == 1 else 'registros'}"
        if opening.name in self._dialect.idle:
            self._findings.note_of(opening, "bloques de opciones, controles e informes, que no se importan")
        elif opening.name == "DCAR":
            self._findings.warn(
                opening.place, f"las cargas se toman como constantes, sin aplicar DCAR ({size})."
            )
        else:
            self._findings.warn_of(
                opening, "bloques que no se importan y pueden cambiar las potencias", size=size
            )

    def _skip_arguments(self) -> None:
        """A command may be followed by numbers or by the name of a file."""
        while (line := self._peek()) and not _CODE.fullmatch(line[1].strip()):
            if len(line[1].split()) > 3 and line[1].lstrip()[0].isdigit():
                return  # data, which are refused for being outside a block
            self._read += 1

    def _read_constants(self) -> None:
        for number, text in self._block_lines("DCTE"):
            if found := re.search(r"\bBASE {0,7}(\S*)", text.upper()):
                value = "" if found[1][:1].isalpha() else found[1]
                self._constants = Record({"BASE": value}, self._file.place(number))

    def _read_block(self, code: str) -> None:
        lines = self._block_lines(code)
        for line in lines:
            record = self._record(self._dialect.blocks[code], line)
            if code == "DBSH":
                for bank in lines:
                    if bank[1].strip().upper() == "FBAN":
                        break
                    record.parts.append(self._record(BANK, bank))
                else:
                    raise InputError.at(record.place, "falta el FBAN que cierra estos bancos. Añádalo.")
            self._apply(code, record)

    def _record(self, block: Block, line: _Line) -> Record:
        return fixed_record(self._file, line, block, self._dialect.drops_blanks)

    def _apply(self, code: str, record: Record) -> None:
        """A record adds an element, or changes or removes one that came before."""
        by_key, operation = self._records[code], record.text("O").upper()
        key = tuple(record.text(name).lstrip("0") for name in self._dialect.blocks[code].key)
        if operation in _ADD:
            by_key.setdefault(key, []).append(record)
        elif operation not in _REMOVE + _CHANGE:
            raise record.refusal("O", "A, E o M")
        elif not by_key.get(key):
            raise InputError.at(
                record.place,
                "esta línea cambia o elimina un elemento que el archivo no ha definido. Aplique los cambios "
                "en ANAREDE, y guarde el caso entero.",
            )
        elif operation in _REMOVE:
            by_key[key].pop()
        else:
            earlier = by_key[key][-1]
            by_key[key][-1] = Record(
                earlier.fields | record.fields, record.place, record.parts or earlier.parts
            )
