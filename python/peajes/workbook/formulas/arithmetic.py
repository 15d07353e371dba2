"""The formulas that can be calculated without a spreadsheet: arithmetic, a few functions, and ours."""

import math
import operator
from collections.abc import Callable, Mapping, Sequence
from decimal import ROUND_HALF_UP, Decimal

from peajes.workbook.cells.grid import Cell
from peajes.workbook.formulas.syntax import Formula, Name, Reference, Token, our_function


def rounded(value: float, digits: float) -> float:
    """Halves go away from 0, as in a spreadsheet."""
    shifted = Decimal(f"{value:.15g}").scaleb(int(digits)).to_integral_value(ROUND_HALF_UP)
    return float(shifted.scaleb(-int(digits)))


_PRECEDENCE = (("+", "-"), ("*", "/"), ("^",))
OPERATIONS: Mapping[str, Callable[[float, float], float]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": math.pow,
}
_FUNCTIONS: Mapping[str, Callable[..., float]] = {
    "SUM(": lambda *values: math.fsum(values),
    "MIN(": lambda *values: min(values),
    "MAX(": lambda *values: max(values),
    "ABS(": abs,
    "ROUND(": rounded,
}


class NeedsExcel(Exception):
    """The value depends on something that only a spreadsheet can calculate."""


class TokenReader:
    def __init__(self, tokens: Sequence[Token]) -> None:
        self._tokens = list(reversed(tokens))

    def _takes(self, kind: str, *values: str) -> Token | None:
        if (
            self._tokens
            and self._tokens[-1].type == kind
            and (not values or self._tokens[-1].value in values)
        ):
            return self._tokens.pop()
        return None


class Arithmetic(TokenReader):
    """One formula. `cells` gives what a reference holds, and `ours` the value of one of our functions."""

    def __init__(
        self,
        formula: Formula,
        cells: Callable[[Reference | Name], list[Cell]],
        ours: Callable[[str, list[Cell]], Cell],
    ) -> None:
        self._formula, self._cells, self._ours = formula, cells, ours
        super().__init__(formula.tokens)

    def value(self) -> float:
        try:
            found = _number(self._operation(0))
        except (ArithmeticError, ValueError, TypeError, IndexError):
            raise NeedsExcel from None
        if self._tokens or not math.isfinite(found):
            raise NeedsExcel
        return found

    def _operation(self, level: int) -> list[Cell]:
        if level == len(_PRECEDENCE):
            return self._signed()
        left = self._operation(level + 1)
        while token := self._takes("OPERATOR-INFIX", *_PRECEDENCE[level]):
            left = [OPERATIONS[token.value](_number(left), _number(self._operation(level + 1)))]
        return left

    def _signed(self) -> list[Cell]:
        """In a spreadsheet a sign binds tighter than a power: -2^2 is 4."""
        if token := self._takes("OPERATOR-PREFIX"):
            return [_number(self._signed()) * (-1 if token.value == "-" else 1)]
        value = self._operand()
        while self._takes("OPERATOR-POSTFIX"):
            value = [_number(value) / 100]
        return value

    def _operand(self) -> list[Cell]:
        token = self._tokens.pop()
        if token.type == "OPERAND":
            operand = self._formula.operand([token])
            return self._cells(operand) if isinstance(operand, Reference | Name) else [operand]
        if token.subtype != "OPEN":
            raise NeedsExcel
        arguments = [self._operation(0)]
        while self._takes("SEP"):
            arguments.append(self._operation(0))
        if not self._takes(token.type, ")"):
            raise NeedsExcel
        if token.type == "PAREN":
            (inner,) = arguments
            return inner
        if name := our_function(token):
            return [self._ours(name, [only for (only,) in arguments])]
        if token.value.upper() not in _FUNCTIONS:
            raise NeedsExcel
        numbers = (
            _number([cell])
            for cells in arguments
            for cell in cells
            if len(cells) == 1 or not isinstance(cell, str | bool | None)
        )
        return [_FUNCTIONS[token.value.upper()](*numbers)]


def _number(cells: list[Cell]) -> float:
    (cell,) = cells
    if not isinstance(cell, int | float | None):
        raise NeedsExcel
    return float(cell or 0)
