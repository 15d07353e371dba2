"""What Autoprueba checks, on a three-node example of its own whose figures are worked by hand."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import openpyxl

import peajes
from peajes.addin.doctor import faults_in_excel
from peajes.addin.session import Session
from peajes.model.notices import InputError
from peajes.results import names
from peajes.workbook.cells.grid import BrokenCell, Cell, address, cell_at, position
from peajes.workbook.layout.tabs import EMPTY_ROWS
from peajes.workbook.live.cells import LiveSource

Press = Callable[[str], Callable[[Session], str]]

_SHEET = "Pruebas"
_SHARE, _MISSING, _TOLL, _FORBIDDEN = "A1", "A2", "A3", "A4"
# The flows on 1-2, 1-3 and 2-3, with 80 MW allowed on 1-3, and with 85.
_FLOWS, _RELIEVED_FLOWS = (10, 80, 70), (20, 85, 65)
_LARGEST_TOLL = 3 * 7_992_000  # the only consumer pays half of each line
# Mac gives an error as the text on show, in Excel's language.
_NOT_AVAILABLE, _UNKNOWN_NAME = ("#N/A", "#N/D"), ("#NAME?", "#¿NOMBRE?", "#NOME?")


class Mismatch(Exception):
    """What was found instead of what was expected, for the user."""


class Checklist:
    def __init__(self, session: Session, press: Press, path: Path) -> None:
        self._session = replace(session, answers={"book": path.name, "output": str(path)})
        self._press, self._path = press, path

    def steps(self) -> list[tuple[str, Callable[[], None], bool]]:
        """Each with its title, and whether the later ones need it."""
        return [
            ("Diagnóstico no encuentra fallos", self._diagnosis, False),
            ("El ejemplo se crea y se abre en una carpeta con acentos", self._example, True),
            ("Ejecutar todo escribe los resultados correctos, con sus gráficos", self._results, False),
            ("Consulta da el mayor peaje, y no queda a la vista ninguna hoja vacía", self._lookup, False),
            ("Las funciones tienen su ayuda", self._help, False),
            ("PARTICIPACION da 1/7", self._share, False),
            ("PEAJE da el cargo de A, y un nudo que no existe da #N/D", self._toll, False),
            ("Las fórmulas siguen a un cambio en los datos", self._change, False),
            ("Una fórmula funciona junto a los datos de Tramos", self._beside_inputs, False),
            (
                "Un dato erróneo se enlaza en Resp_Avisos, y los resultados se conservan",
                self._bad_input,
                False,
            ),
            ("Una celda no puede llamar a RunPython", self._no_run_python, False),
            ("El libro guardado se calcula sin Excel y vuelve a abrirse", self._round_trip, False),
        ]

    def close(self) -> None:
        for book in [book for book in self._session.app.books if book.name == self._path.name]:
            book.close()

    def _diagnosis(self) -> None:
        if found := faults_in_excel(self._session):
            raise Mismatch("\n".join(found))

    def _example(self) -> None:
        self._click("ejemplo_triangulo")
        sheet = self._book.sheets.add(_SHEET, after=self._book.sheets[-1])
        sheet.range(_SHARE).column_width = 20  # in a narrow column, Mac would give an error as ####

    def _results(self) -> None:
        self._click("todo")
        self._expect_flows(_FLOWS)
        if (shown := self._book.sheets.active.name) != names.SUMMARY:
            raise Mismatch(f"se muestra {shown}, y debería mostrarse {names.SUMMARY}.")
        if not len(self._book.sheets[names.COMPARISON].charts):
            raise Mismatch(f"{names.COMPARISON} no tiene gráficos.")
        self._book.save()
        if differences := peajes.verify(self._path):
            raise Mismatch("\n".join(map(str, differences)))

    def _lookup(self) -> None:
        cells = [cell for row in self._cells(names.LOOKUP) for cell in row]
        if errors := [cell.error for cell in cells if isinstance(cell, BrokenCell)]:
            raise Mismatch(f"{names.LOOKUP} muestra el error {errors[0]}.")
        if not any(isinstance(cell, float) and math.isclose(cell, _LARGEST_TOLL) for cell in cells):
            raise Mismatch(f"{names.LOOKUP} no muestra el peaje de {_shown(_LARGEST_TOLL)}.")
        in_sight = [sheet.name for sheet in self._book.sheets if sheet.name in names.ALL and sheet.visible]
        if empty := [name for name in in_sight if len(self._cells(name)) <= EMPTY_ROWS]:
            raise Mismatch(f"{empty[0]} está vacía, y debería estar oculta.")

    def _help(self) -> None:
        if not self._session.request("described"):
            raise Mismatch("Excel no ha aceptado las descripciones de «Insertar función».")

    def _share(self) -> None:
        self._enter(_SHEET, _SHARE, '=PARTICIPACION(2,3,1,"generacion")')
        self._expect(_SHEET, _SHARE, 1 / 7)

    def _toll(self) -> None:
        self._enter(_SHEET, _MISSING, "=FLUJO(1,9)")
        self._enter(_SHEET, _TOLL, '=PEAJE("A")')
        self._expect(_SHEET, _TOLL, 7_992_000 * (1 + 1 + 1 / 7))
        self._expect(_SHEET, _MISSING, _NOT_AVAILABLE)

    def _change(self) -> None:
        limit = self._under("Tramos", "FMAX", 2)
        self._enter("Tramos", limit, "85")
        try:
            if not self._session.request("mac"):  # where they show the last run
                self._expect(_SHEET, _SHARE, 20 / 65)
        finally:
            self._click("todo")
        self._expect(_SHEET, _SHARE, 20 / 65)

    def _beside_inputs(self) -> None:
        one, other = (self._under("Tramos", end, 2) for end in "ij")
        beside = address(position(one)[0], len(self._cells("Tramos")[0]) + 1)
        self._enter("Tramos", beside, f"=FLUJO({one},{other})")
        try:
            self._expect("Tramos", beside, _RELIEVED_FLOWS[1])
        finally:
            self._enter("Tramos", beside, "")

    def _bad_input(self) -> None:
        demand = self._under("Nudos", "Demanda", 3)
        self._enter("Nudos", demand, "x")
        try:
            self._click("todo")
        except InputError:
            self._book.save()
        else:
            raise Mismatch("Ejecutar todo ha aceptado «x» como demanda.")
        finally:
            self._enter("Nudos", demand, "150")
        self._expect_flows(_RELIEVED_FLOWS)
        # From the file, since xlwings does not give the target of a link within a workbook.
        listed = openpyxl.load_workbook(self._path)[names.NOTICES]
        links = [cell.hyperlink for row in listed for cell in row if cell.hyperlink]
        targets = [str(link.location or link.target).replace("'", "").lstrip("#") for link in links]
        if f"Nudos!{demand}" not in targets:
            raise Mismatch(f"{names.NOTICES} no enlaza con Nudos!{demand}; sus enlaces son {targets}.")

    def _no_run_python(self) -> None:
        self._enter(_SHEET, _FORBIDDEN, '=RunPython("pass")')
        try:
            self._expect(_SHEET, _FORBIDDEN, _UNKNOWN_NAME)
        finally:
            self._enter(_SHEET, _FORBIDDEN, "")

    def _round_trip(self) -> None:
        self._click("todo")
        self._book.save()
        self.close()
        peajes.run(self._path)
        self._session.app.books.open(self._path)
        self._expect_flows(_RELIEVED_FLOWS)
        self._expect(_SHEET, _SHARE, 20 / 65)

    @property
    def _book(self) -> Any:
        return self._session.app.books[self._path.name]

    def _click(self, tag: str) -> None:
        self._press(tag)(self._session)
        self._recalculate()

    def _enter(self, sheet: str, cell: str, typed: str) -> None:
        self._book.sheets[sheet].range(cell).formula = typed
        self._recalculate()

    def _recalculate(self) -> None:
        if self._session.app.calculation == "manual":
            self._session.app.calculate()

    def _cells(self, sheet: str) -> Sequence[Sequence[Cell]]:
        return LiveSource(self._book, self._session.run_macro).cells(sheet)

    def _under(self, sheet: str, header: str, row: int) -> str:
        return address(row, self._cells(sheet)[0].index(header))

    def _expect_flows(self, flows: Sequence[float]) -> None:
        for row, flow in enumerate(flows, 3):
            self._expect(names.FLOWS, f"D{row}", flow)

    def _expect(self, sheet: str, cell: str, expected: float | tuple[str, ...]) -> None:
        """`expected` is a number, or the spellings of an error."""
        rows, (row, column) = self._cells(sheet), position(cell)
        value = cell_at(rows[row], column) if row < len(rows) else None
        found = value.error if isinstance(value, BrokenCell) else value
        if isinstance(expected, tuple):
            agrees, wanted = found in expected, expected[1]
        else:
            agrees = isinstance(found, float) and math.isclose(found, expected, rel_tol=1e-7)
            wanted = _shown(expected)
        if not agrees:
            raise Mismatch(f"{sheet}!{cell} muestra {_shown(found)}, y debería mostrar {wanted}.")


def _shown(value: object) -> str:
    if isinstance(value, float | int):
        return f"{value:.10g}".replace(".", ",")
    return "una celda vacía" if value is None else f"«{value}»"
