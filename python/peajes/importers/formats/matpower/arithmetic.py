"""Arithmetic on constants and on columns of a case's tables. It is parsed here; nothing is run."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from peajes.importers.formats.matpower.matrices import Assignment
from peajes.model.arrays import Floats

_WORD = re.compile(
    r"(?:[0-9]+(?:\.(?![*/^])[0-9]*)?|\.[0-9]+)(?:[eEdD][-+]?[0-9]+)?|[A-Za-z]\w*(?:\.[A-Za-z]\w*)*|\.[*/^]|\S",
    re.ASCII,
)
_CONSTANTS = {"pi": math.pi, "Inf": math.inf, "inf": math.inf, "NaN": math.nan, "nan": math.nan}
_FUNCTIONS: dict[str, Callable[[Floats], Floats]] = {
    **{name: getattr(np, name) for name in ("sqrt", "abs", "exp", "log", "log10", "sin", "cos", "tan")},
    **{"asin": np.arcsin, "acos": np.arccos, "atan": np.arctan},
}
# Bounds on the work that a file can ask for.
_LONGEST_EXPRESSION, _MOST_CELLS = 300, 50_000_000


class NotArithmetic(Exception):
    """The text is something other than the arithmetic that is understood."""


@dataclass
class Workspace:
    """What the file has assigned so far."""

    scalars: dict[str, float] = field(default_factory=dict)
    fields: dict[str, Assignment] = field(default_factory=dict)  # by their full names, as `mpc.bus`
    cells_read: int = 0

    def scalar(self, text: str) -> float:
        return _scalar(self._evaluate(text))

    def assign_columns(self, target: str, text: str) -> None:
        """Carry out `table(:, columns) = text`."""
        table, columns = _Parser(target, self).whole_columns()
        value = self._evaluate(text)
        if value.size > 1 and value.shape != (len(table.rows), len(columns)):
            raise NotArithmetic
        values = np.broadcast_to(value, (len(table.rows), len(columns))).tolist()
        for row, new in zip(table.rows, values, strict=True):
            for column, number in zip(columns, new, strict=True):
                row.values[column] = number

    def table(self, name: str) -> Assignment:
        if name not in self.fields or not (rows := self.fields[name].rows):
            raise NotArithmetic
        self.cells_read += len(rows) * len(rows[0].values)
        if self.cells_read > _MOST_CELLS:
            raise NotArithmetic
        self.fields[name].matrix()
        return self.fields[name]

    def _evaluate(self, text: str) -> Floats:
        """An operation with no real result, such as sqrt(-1) or 1/0, is not taken as a number."""
        try:
            with np.errstate(all="raise", under="ignore"):
                return _Parser(text, self).expression()
        except (FloatingPointError, RecursionError):
            raise NotArithmetic from None


class _Parser:
    """MATLAB's precedence: powers from left to right, then signs, products and sums. Values are 2-D."""

    def __init__(self, text: str, workspace: Workspace) -> None:
        if len(text) > _LONGEST_EXPRESSION:
            raise NotArithmetic
        self._text, self._workspace = text, workspace
        self._words = list(_WORD.finditer(text))
        self._at = 0

    def expression(self) -> Floats:
        value = self._sum()
        self._expect("")
        return value

    def whole_columns(self) -> tuple[Assignment, list[int]]:
        table = self._workspace.table(self._next())
        for sign in "(:,":
            self._expect(sign)
        columns = self._positions(len(table.rows[0].values))
        self._expect(")")
        self._expect("")
        return table, columns

    def _sum(self) -> Floats:
        value = self._product()
        while sign := self._take("+", "-"):
            value, other = _matching(value, self._product())
            value = value + other if sign == "+" else value - other
        return value

    def _product(self) -> Floats:
        value = self._signed(self._power)
        while sign := self._take("*", "/", ".*", "./"):
            value, other = _matching(value, self._signed(self._power))
            # Without the dot, these would be operations between matrices.
            if other.size > 1 and (sign == "/" or (sign == "*" and value.size > 1)):
                raise NotArithmetic
            value = value * other if "*" in sign else value / other
        return value

    def _signed(self, operand: Callable[[], Floats]) -> Floats:
        if sign := self._take("+", "-"):
            return self._signed(operand) * (-1 if sign == "-" else 1)
        return operand()

    def _power(self) -> Floats:
        value = self._operand()
        while sign := self._take("^", ".^"):
            value, exponent = _matching(value, self._signed(self._operand))
            if sign == "^" and max(value.size, exponent.size) > 1:
                raise NotArithmetic
            value = value**exponent
        return value

    def _operand(self) -> Floats:
        word, workspace = self._next(), self._workspace
        if word in workspace.scalars:
            return np.array([[workspace.scalars[word]]])
        if word in workspace.fields:
            return self._cells(workspace.table(word))
        if word in _CONSTANTS:
            return np.array([[_CONSTANTS[word]]])
        if word in _FUNCTIONS or word == "(":
            if word != "(":
                self._expect("(")
            value = self._sum()
            self._expect(")")
            return _FUNCTIONS[word](value) if word in _FUNCTIONS else value
        if not re.match(r"\.?[0-9]", word):
            raise NotArithmetic
        return np.array([[float(re.sub("[dD]", "e", word))]])

    def _cells(self, table: Assignment) -> Floats:
        rows, columns = table.rows, list(range(len(table.rows[0].values)))
        if self._take("("):
            if not self._take(":"):
                rows = [rows[row] for row in self._positions(len(rows))]
            self._expect(",")
            columns = self._positions(len(columns))
            self._expect(")")
        return np.array([[row.values[column] for column in columns] for row in rows], dtype=float)

    def _positions(self, count: int) -> list[int]:
        """From 0, out of an index, a range such as 3:4, or a list in brackets."""
        if self._take("["):
            start = self._words[self._at - 1].end()
            while self._next() != "]":
                pass
            items = self._text[start : self._words[self._at - 1].start()].replace(",", " ").split()
            numbers = [self._workspace.scalar(item) for item in items]
        else:
            numbers = [_scalar(self._sum())]
            if self._take(":"):
                numbers.append(_scalar(self._sum()))
                if all(number in range(1, count + 1) for number in numbers):
                    numbers = list(range(int(numbers[0]), int(numbers[1]) + 1))
        if not numbers or not all(1 <= number <= count and number == int(number) for number in numbers):
            raise NotArithmetic
        return [int(number) - 1 for number in numbers]

    def _take(self, *signs: str) -> str:
        word = self._words[self._at][0] if self._at < len(self._words) else ""
        self._at += word in signs and bool(word)
        return word if word in signs else ""

    def _next(self) -> str:
        if self._at == len(self._words):
            raise NotArithmetic
        self._at += 1
        return self._words[self._at - 1][0]

    def _expect(self, sign: str) -> None:
        """The empty sign is the end of the text."""
        if not (self._take(sign) if sign else self._at == len(self._words)):
            raise NotArithmetic


def _scalar(value: Floats) -> float:
    if value.size != 1:
        raise NotArithmetic
    return float(value[0, 0])


def _matching(one: Floats, other: Floats) -> tuple[Floats, Floats]:
    if one.shape != other.shape and min(one.size, other.size) > 1:
        raise NotArithmetic
    return one, other
