"""The value of a formula, or of a part of one. Every value is a grid, since our functions take ranges."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from peajes.workbook.cells.grid import Grid
from peajes.workbook.formulas.arithmetic import NeedsExcel, TokenReader
from peajes.workbook.formulas.syntax import Formula, Name, Reference, Token
from peajes.workbook.freezing.operators import OF_CELLS, OF_RANGES, Cells, applied, is_array, stretched

_PRECEDENCE = (("=", "<>", "<", ">", "<=", ">="), ("&",), ("+", "-"), ("*", "/"), ("^",))


class Surroundings(NamedTuple):
    """What a formula takes from its workbook. Each function may raise NeedsExcel."""

    cells: Callable[[Reference | Name], Grid]
    spill: Callable[[Reference | Name], Grid]  # of the dynamic array that starts in a cell
    ours: Callable[[Token, list[Grid]], Grid | None]  # None for any other function
    is_array_formula: bool


def function_name(token: Token) -> str:
    return token.value.upper().removeprefix("_XLFN.").removesuffix("(") if token.type == "FUNC" else ""


class Calculator(TokenReader):
    def __init__(self, formula: Formula, around: Surroundings, run: range | None = None) -> None:
        super().__init__(formula.tokens[run.start : run.stop] if run else formula.tokens)
        self._formula, self._around = formula, around

    def value(self) -> Grid:
        try:
            found = self._operation()
        except (ArithmeticError, ValueError, TypeError, IndexError, RecursionError):
            raise NeedsExcel from None
        if self._tokens:
            raise NeedsExcel
        return found

    def _operation(self, level: int = 0) -> Grid:
        if level == len(_PRECEDENCE):
            return self._signed()
        left = self._operation(level + 1)
        while token := self._takes("OPERATOR-INFIX", *_PRECEDENCE[level]):
            left = self._by_cell(token.value, [left, self._operation(level + 1)])
        return left

    def _signed(self) -> Grid:
        if token := self._takes("OPERATOR-PREFIX"):
            return self._by_cell("-", [[[0.0]], self._signed()]) if token.value == "-" else self._signed()
        value = self._operand()
        while self._takes("OPERATOR-POSTFIX"):
            value = self._by_cell("/", [value, [[100.0]]])
        return value

    def _operand(self) -> Grid:
        token = self._tokens.pop()
        if token.type == "OPERAND":
            operand = self._formula.operand([token])
            return self._around.cells(operand) if isinstance(operand, Reference | Name) else [[operand]]
        if token.subtype != "OPEN":
            raise NeedsExcel
        if (name := function_name(token)) == "ANCHORARRAY":
            anchor = self._formula.operand([self._tokens.pop()])
            if not isinstance(anchor, Reference | Name) or not self._takes("FUNC", ")"):
                raise NeedsExcel
            return self._around.spill(anchor)
        rows = self._arguments()
        if token.type == "ARRAY":
            return [[cell for ((cell,),) in row] for row in rows]
        (arguments,) = rows
        if token.type == "PAREN":
            (inner,) = arguments
            return inner
        if (ours := self._around.ours(token, arguments)) is not None:
            return ours
        if name == "SINGLE" and not self._has_ranges(arguments):  # the @ of Excel 365
            return [arguments[0][0][:1]]
        if name in OF_RANGES:
            return Cells([[applied(OF_RANGES[name], *arguments)]])
        return self._by_cell(name, arguments)

    def _arguments(self) -> list[list[Grid]]:
        """Up to the closing bracket. Only a constant array has several rows."""
        rows: list[list[Grid]] = [[]]
        while True:
            is_left_out = self._tokens[-1].type == "SEP" or self._tokens[-1].subtype == "CLOSE"
            rows[-1].append([[None]] if is_left_out else self._operation())
            if (after := self._tokens.pop()).subtype == "CLOSE":
                return rows
            if after.type != "SEP":
                raise NeedsExcel
            if after.subtype == "ROW":
                rows.append([])

    def _by_cell(self, name: str, operands: Sequence[Grid]) -> Grid:
        # Outside an array formula, a spreadsheet would take just the range's cell in the formula's own row.
        if name not in OF_CELLS or (not self._around.is_array_formula and self._has_ranges(operands)):
            raise NeedsExcel
        height, width = max(map(len, operands)), max(len(each[0]) for each in operands)
        return [
            [applied(OF_CELLS[name], *cells) for cells in zip(*rows, strict=True)]
            for rows in zip(*(stretched(each, height, width) for each in operands), strict=True)
        ]

    @staticmethod
    def _has_ranges(operands: Sequence[Grid]) -> bool:
        return any(isinstance(each, Cells) and is_array(each) for each in operands)
