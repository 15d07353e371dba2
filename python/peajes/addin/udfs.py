"""The xlwings functions behind the formulas on Windows. Their VBA side is PeajesFormulas and PeajesCalls."""

import inspect
from collections.abc import Callable
from functools import cache, lru_cache
from typing import Any

from peajes.addin.excel import calling_addin, load_xlwings
from peajes.addin.session import Session
from peajes.workbook.cells.grid import BrokenCell, Grid
from peajes.workbook.formulas.functions import FormulaLookups, evaluate_ranges
from peajes.workbook.formulas.patience import MOST_CELLS, TooLarge
from peajes.workbook.formulas.recalculation import LiveLookups
from peajes.workbook.live.calculating import CalculatingSource
from peajes.workbook.live.cells import ERROR_NUMBERS, from_excel
from peajes.workbook.schema.catalogue import is_input_sheet

xw = load_xlwings()
_WORKBOOKS_KEPT = 8


def _formula(volatile: bool = True) -> Callable[[Any], Any]:
    """Arguments arrive unconverted, so that an error in one is not mistaken for a blank."""

    def declare(function: Any) -> Any:
        context, *arguments = inspect.signature(function).parameters
        function = xw.arg(context, "raw", vba="context")(function)
        for argument in arguments:
            function = xw.arg(argument, "raw")(function)
        return xw.func(volatile=volatile)(xw.ret("raw")(function))

    return declare


@_formula()
def PARTICIPACION(
    context: Any, i: Any, j: Any, nudo: Any, lado: Any = None, escenario: Any = None, unidad: Any = None
) -> Any:
    return _answer("PARTICIPACION", context, i, j, nudo, lado, escenario, unidad)


@_formula()
def FLUJO(context: Any, i: Any, j: Any, escenario: Any = None) -> Any:
    return _answer("FLUJO", context, i, j, escenario)


@_formula()
def PRECIO_NUDO(context: Any, nudo: Any, escenario: Any = None) -> Any:
    return _answer("PRECIO_NUDO", context, nudo, escenario)


@_formula()
def PEAJE(context: Any, agente: Any, periodo: Any = None, metodo: Any = None, lado: Any = None) -> Any:
    return _answer("PEAJE", context, agente, periodo, metodo, lado)


@_formula(volatile=False)
def ANUALIDAD(context: Any, vnr: Any, tasa: Any, vida: Any, oym: Any = None) -> Any:
    return _answer("ANUALIDAD", context, vnr, tasa, vida, oym)


@_formula(volatile=False)
def inputs_changed(book: Any, has_last_run: Any = False) -> Any:
    return [[_lookups_of(book, has_last_run).is_outdated(_source(book, has_last_run))]]


def _answer(name: str, context: tuple[Any, ...], *arguments: Any) -> list[list[float | str]]:
    """One row: the result's height and width, then its values. VBA turns a text into that error.

    No rows tell it to show the last run. An earlier add-in cannot, and its context is one item shorter.
    """
    book, cell, recalculation, *rest = context
    has_last_run = bool(rest)
    grids = [_grid(argument) for argument in arguments]

    @cache
    def lookups() -> FormulaLookups | None:
        question = (cell, name, repr(grids))
        return _lookups_of(book, has_last_run).lookups(
            lambda: _source(book, has_last_run), recalculation, question
        )

    try:
        rows = evaluate_ranges(name, grids, lookups)
    except TooLarge:
        return [[0, 0]]
    values = (
        str(ERROR_NUMBERS.get(value.error, ERROR_NUMBERS["#VALUE!"]))
        if isinstance(value, BrokenCell)
        else value
        for row in rows
        for value in row
    )
    return [[len(rows), len(rows[0]), *values]]


@lru_cache(_WORKBOOKS_KEPT)
def _lookups_of(book: str, only_quick: bool) -> LiveLookups:
    return LiveLookups(only_quick)


def _source(book: str, only_quick: bool) -> CalculatingSource:
    # The caller that xlwings knows is the add-in, and the active workbook may not be the one calculating.
    addin = calling_addin()
    app = addin.app
    run_macro = Session(app, addin.name).run_macro
    return CalculatingSource(app.books[book], run_macro, is_input_sheet, MOST_CELLS if only_quick else None)


def _grid(argument: Any) -> Grid:
    row_or_rows = argument if isinstance(argument, tuple | list) else [argument]
    rows = row_or_rows if isinstance(row_or_rows[0], tuple | list) else [row_or_rows]
    return [[from_excel(cell) for cell in row] for row in rows]
