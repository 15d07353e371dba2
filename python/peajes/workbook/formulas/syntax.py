"""Reading a formula as a file stores it: is it one call of ours, and which cells does it refer to?"""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from peajes.workbook.cells.grid import BrokenCell, Cell
from peajes.workbook.formulas.functions import FUNCTIONS
from peajes.workbook.layout.page import Area

# Excel saves an add-in's function as [1]!NAME, 'C:\…\peajes.xlam'!NAME or, without the add-in, _xludf.NAME.
_OURS = re.compile(rf"(?:.*!|@)?(?:_xludf\.|_xll\.)?({'|'.join(FUNCTIONS)})\(", re.IGNORECASE | re.DOTALL)
_CELL, _COLUMN, _ROW = r"\$?[A-Z]{1,3}\$?[0-9]+", r"\$?[A-Z]{1,3}", r"\$?[0-9]+"
_CALLED = re.compile(r"(?:(?:'[^']*'|\[[0-9]+\]|[\w.]+)!)?[\w.]+\(")
_AREA = re.compile(rf"{_CELL}(:{_CELL})?|{_COLUMN}:{_COLUMN}|{_ROW}:{_ROW}", re.IGNORECASE)


class Reference(NamedTuple):
    sheet: str  # casefolded
    area: Area


@dataclass(frozen=True)
class Name:
    """A defined name, or anything else that stands for cells without giving their address."""

    text: str


@dataclass(frozen=True)
class Call:
    function: str
    arguments: tuple[Cell | Reference | Name, ...]


class Token(NamedTuple):
    value: str
    type: str
    subtype: str = ""


class Formula:
    def __init__(self, text: str, sheet: str) -> None:
        self.text, self._sheet = text, sheet
        self.tokens = _tokens(text)

    @property
    def uses_ours(self) -> bool:
        return any(map(our_function, self.tokens))

    def calls(self, is_wanted: Callable[[Token], object]) -> Iterator[range]:
        """The tokens of each call of the wanted functions, without those that lie inside another."""
        first, depth = None, 0
        for at, token in enumerate(self.tokens):
            if first is None and token.subtype == "OPEN" and is_wanted(token):
                first = at
            if first is not None:
                depth += (token.subtype == "OPEN") - (token.subtype == "CLOSE")
                if not depth:
                    yield range(first, at + 1)
                    first = None

    def replaced(self, texts: Mapping[range, str]) -> str:
        """The formula with other texts in place of these runs of tokens, and all else as it was typed."""
        spans, end = [], 0
        for token in self.tokens:
            start = self.text.index(token.value, end)
            spans.append((start, end := start + len(token.value)))
        text = self.text
        for run in sorted(texts, key=lambda run: -run.start):
            text = text[: spans[run[0]][0]] + texts[run] + text[spans[run[-1]][1] :]
        return text

    def references(self) -> Iterator[Reference | Name]:
        return (self._reference(token.value) for token in self.tokens if token.subtype == "RANGE")

    def call(self) -> Call | None:
        """The call, if the formula is just one of ours with constants and references for arguments."""
        tokens = self.tokens[1:] if self.tokens and self.tokens[0].value == "+" else self.tokens
        if len(tokens) < 2 or tokens[0].type != "FUNC" or tokens[-1].value != ")":
            return None
        function = _OURS.fullmatch(tokens[0].value)
        groups: list[list[Token]] = [[]]
        for token in tokens[1:-1]:
            if token.type == "SEP":
                groups.append([])
            else:
                groups[-1].append(token)
        try:
            return Call(function[1].upper(), tuple(map(self.operand, groups))) if function else None
        except ValueError:
            return None

    def operand(self, tokens: list[Token]) -> Cell | Reference | Name:
        if not tokens:
            return None
        text = "".join(token.value for token in tokens)
        if number := re.fullmatch(r"([-+]?[0-9.]+(?:[Ee][-+]?[0-9]+)?)(%?)", text):
            return float(number[1]) / (100 if number[2] else 1)
        if len(tokens) > 1 or tokens[0].type != "OPERAND":
            raise ValueError("an expression")
        match tokens[0].subtype:
            case "TEXT":
                return text[1:-1].replace('""', '"')
            case "LOGICAL":
                return text == "TRUE"
            case "ERROR":
                return BrokenCell(text)
        return self._reference(text)

    def _reference(self, text: str) -> Reference | Name:
        sheet, _, cells = text.rpartition("!")
        if not _AREA.fullmatch(cells):
            return Name(text)
        if sheet.startswith("'"):
            sheet = sheet[1:-1].replace("''", "'")
        return Reference((sheet or self._sheet).casefold(), Area.parse(cells))


def our_function(token: Token) -> str | None:
    found = _OURS.fullmatch(token.value) if token.type == "FUNC" else None
    return found[1].upper() if found else None


def _tokens(text: str) -> list[Token]:
    # Imported here because it is slow to load, and most runs meet no formula of ours.
    from openpyxl.formula.tokenizer import Tokenizer, TokenizerError

    try:
        tokens = Tokenizer(f"={text}").items
    except (TokenizerError, IndexError):
        # Syntax that the tokeniser does not know: keep the calls, so that ours are still warned of.
        return [Token(name, "FUNC") for name in _CALLED.findall(re.sub(r'"[^"]*"', "", text))]
    return [Token(token.value, token.type, token.subtype) for token in tokens if token.type != "WHITE-SPACE"]
