"""The assignments of a MATLAB file. Other code is refused: skipping it could misread the case."""

import re
from collections.abc import Iterator
from itertools import chain

from peajes.importers.findings import Findings
from peajes.importers.formats.matpower.arithmetic import NotArithmetic, Workspace
from peajes.importers.formats.matpower.columns import INDEX_FUNCTIONS
from peajes.importers.formats.matpower.matrices import Assignment, Row, is_quoted
from peajes.importers.parsing.text_file import TextFile, written_number
from peajes.model.notices import InputError
from peajes.model.text import quoted

_TOKEN = re.compile(r"""[%#].*|\.\.\..*|'(?:[^']|'')*'|"[^"]*"|[][{};='"]|(?:[^][{};='"%#.]+|\.(?!\.\.))+""")
_TARGET = re.compile(r"(?:([A-Za-z]\w*)\.)?([A-Za-z][\w.]*)")
_CLOSERS = {"[": "]", "{": "}"}
_ENDS = (";", "\n")
_BLOCK_WORD = re.compile(r"\b(?:if|for|parfor|while|switch|try|do|else|elseif|function|end\w*)\b")
# Version 1 of the format has no structure, so these names are its fields.
_BARE_FIELDS = ("baseMVA", "version")


def assignments(file: TextFile, findings: Findings) -> dict[str, Assignment]:
    """By field name, for both `mpc.bus = …` and version 1's `bus = …`."""
    return _Reader(file, findings).read()


class _Reader:
    def __init__(self, file: TextFile, findings: Findings) -> None:
        self._file, self._findings, self._tokens = file, findings, _tokens(file)
        self._workspace = Workspace()
        self._found: dict[str, Assignment] = {}
        self._structures: set[str] = set()
        self._line = 0  # of the last token taken

    def read(self) -> dict[str, Assignment]:
        for token in iter(self._take, ""):
            if token == "return":
                break
            if token in (*_ENDS, "end", "endfunction"):
                continue
            line = self._line
            try:
                self._statement(token)
            except NotArithmetic:
                raise self._code_error(line) from None
        return self._found

    def _statement(self, token: str) -> None:
        if token.split()[0] == "function" and not self._found:
            self._text_until(token, "\n")
        elif token == "define_constants":
            for columns in INDEX_FUNCTIONS.values():
                self._workspace.scalars |= columns
        elif re.match(r"if\b", token):
            self._skip_dead_block(token)
        elif token == "[":
            self._name_columns()
        elif "(" in token:
            line = self._line
            self._workspace.assign_columns(self._text_until(token, "="), self._text_until("", *_ENDS))
            self._findings.note(
                self._file.place(line), f"se aplica {quoted(self._file.lines[line - 1], 90)}."
            )
        elif (target := _TARGET.fullmatch(token)) and self._next() == "=":
            self._assign(target)
        else:
            raise NotArithmetic

    def _name_columns(self) -> None:
        """As in `[PQ, PV, …] = idx_bus`, where it is the order that gives each name its number."""
        names = self._text_until("", "]").replace(",", " ").split()
        function = self._text_until("", *_ENDS).removeprefix("=").removesuffix("()").strip()
        columns = INDEX_FUNCTIONS.get(function, {})
        if not 0 < len(names) <= len(columns) or self._workspace.fields.keys() & set(names):
            raise NotArithmetic
        self._workspace.scalars |= dict(zip(names, columns.values(), strict=False))

    def _skip_dead_block(self, token: str) -> None:
        """A plain `if` whose condition is the constant 0 is an option that the file leaves off."""
        line = self._line
        if self._workspace.scalar(self._text_until(token, *_ENDS).removeprefix("if")) != 0:
            raise NotArithmetic
        while (token := self._next()) not in ("end", "endif"):
            if not is_quoted(token) and _BLOCK_WORD.search(token):
                raise NotArithmetic
        self._findings.note(self._file.place(line), "se omite este bloque «if», cuya condición vale 0.")

    def _assign(self, target: re.Match[str]) -> None:
        structure, name, place = target[1], target[2], self._file.place(self._line)
        if target[0] in self._structures:
            raise NotArithmetic
        token = self._next()
        if token in _CLOSERS or is_quoted(token):
            rows = self._rows(_CLOSERS[token]) if token in _CLOSERS else [Row([token], place)]
            ending = self._next()
            if token == "{" and ending == "'":  # a list of names reads alike down and across
                ending = self._next()
            if ending not in _ENDS:
                raise self._code_error(self._line)
        else:
            value = self._workspace.scalar(self._text_until(token, *_ENDS))
            if not structure and name not in (*_BARE_FIELDS, *self._workspace.fields):
                self._workspace.scalars[name] = value
                return
            rows = [Row([value], place)]
        self._structures |= {structure} if structure else set()
        if name in self._found or len(self._structures) > 1:
            raise NotArithmetic
        self._workspace.scalars.pop(target[0], None)
        self._found[name] = self._workspace.fields[target[0]] = Assignment(name, place, rows)

    def _rows(self, closer: str) -> list[Row]:
        rows: list[Row] = []
        is_new, opened = True, self._line
        for token in iter(self._take, ""):
            if token == closer:
                return rows
            if token == "=":
                break
            if token in _ENDS:
                is_new = True
            elif words := [token] if is_quoted(token) else token.replace(",", " ").split():
                if is_new:
                    rows.append(Row([], self._file.place(self._line)))
                rows[-1].values.extend(map(self._cell, words))
                is_new = False
        raise self._file.error(
            opened, f"falta el «{closer}» que cierra esta tabla. Compruebe que el archivo está completo."
        )

    def _cell(self, word: str) -> float | str:
        if (value := written_number(word)) is not None:
            return value
        try:
            return word if is_quoted(word) else self._workspace.scalar(word)
        except NotArithmetic:
            return word

    def _take(self) -> str:
        """Empty at the end of the file."""
        token, self._line = next(self._tokens, ("", self._line))
        return token

    def _next(self) -> str:
        if not (token := self._take()):
            raise NotArithmetic
        return token

    def _text_until(self, first: str, *stops: str) -> str:
        """From `first`, which is already taken, to a stop within the same statement."""
        pieces = []
        for token in chain([first], iter(self._next, None)):
            if token in stops:
                break
            if token == "\n":
                raise NotArithmetic
            pieces.append(token)
        return " ".join(pieces).strip()

    def _code_error(self, line: int) -> InputError:
        return self._file.error(
            line,
            f"{quoted(self._file.lines[line - 1].strip())} es código de MATLAB, que puede cambiar los datos "
            "y aquí no se ejecuta. Guarde el caso ya calculado, con savecase('nuevo.m', loadcase('caso.m')), "
            "e importe ese.",
        )


def _tokens(file: TextFile) -> Iterator[tuple[str, int]]:
    """Always ends with a line break."""
    open_comments = 0
    for number, line in enumerate(file.lines, 1):
        if line.strip() == "%{":
            open_comments += 1
        elif open_comments:
            open_comments -= line.strip() == "%}"
        else:
            tokens = [token for match in _TOKEN.findall(line) if (token := match.strip())]
            yield from ((token, number) for token in tokens if not token.startswith(("%", "#", "...")))
            if not (tokens and tokens[-1].startswith("...")):
                yield "\n", number
    yield "\n", len(file.lines)
