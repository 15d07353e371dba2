"""Repeating the runs that a workbook records, and reporting where its stored results differ."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress

import numpy as np

from peajes.audit.corrections import Correction, corrections_since
from peajes.audit.fingerprint_v1 import fingerprint_v1
from peajes.audit.ledger_differences import ledger_differences
from peajes.audit.page_differences import page_differences
from peajes.audit.record_v1 import differing_parameters, is_as_written
from peajes.audit.table_differences import table_differences
from peajes.audit.tolerance import Difference, Tolerance, bill_tolerance, mismatch, shown, study_tolerance
from peajes.engine.calculation import Stage, calculate
from peajes.engine.workers import Workers
from peajes.ledger.store import Ledger, workbook_name
from peajes.model.case import Case
from peajes.model.notices import InputError, Level, Notice, Notices, Place
from peajes.model.text import fold, listing, typed_identifier
from peajes.reports.output import Output
from peajes.reports.result_sheets import PARTIAL_RUN, main_output
from peajes.reports.settlement.output import settlement_output
from peajes.reports.settlement.page import Signature
from peajes.results import names
from peajes.results.notices import sentence
from peajes.results.tables import Format, Table
from peajes.settlement.pairing import require_pair
from peajes.workbook.cells.grid import Cell, Grid, position
from peajes.workbook.cells.sources import stored_sheet
from peajes.workbook.formulas.index import PlacedFormula
from peajes.workbook.formulas.stored import FormulaWorkbook
from peajes.workbook.layout.overflow import first_part
from peajes.workbook.provenance.fingerprint import fingerprint, fingerprints_before_0_3
from peajes.workbook.provenance.run_record import (
    FIRST_RELEASE,
    THIS_RELEASE,
    RunRecord,
    release_name,
    release_of,
)
from peajes.workbook.reading.case_reader import read_case
from peajes.workbook.reading.inputs import Inputs
from peajes.workbook.reading.parameters import Overrides, Parameters

_MOST_A_SHEET = 10
_NUMBER = re.compile(r"[-0-9][0-9.\u00a0]*")
_ROUNDED_IN_V1 = (
    " Esa versión redondeaba los parámetros al anotarlos: "
    "si usó --set, indíquelo aquí con todos sus decimales."
)
_HOURLY = (names.FLOWS, names.NODES, names.SCENARIOS)
_CORRECTED = "Lo cambia una corrección posterior a peajes"
Study = Callable[[Inputs, Workers], Output]


class Auditor:
    """Differences are errors. Notes say what was verified, and with which parameters."""

    def __init__(self, host: FormulaWorkbook, overrides: Overrides, workers: Workers) -> None:
        self._host, self._overrides, self._workers = host, overrides, workers
        self._names = {name.casefold(): name for name in host.sheet_names()}
        self._told = Notices()

    def everything(self, studies: Mapping[str, Study], ledger: Ledger) -> list[Notice]:
        """`studies` are given by the name of their summary page. Only those with results are verified."""
        records = {page: self._record(page) for page in (names.SUMMARY, *studies)}
        has_tables = any(len(self._stored(name)) > 2 for name in (names.SCENARIOS, names.TOLLS))
        signature = require_pair(self._host, workbook_name(self._host.path), ledger)
        if records[names.SUMMARY] or has_tables or not (any(records.values()) or ledger.seals):
            self._main(records[names.SUMMARY] or RunRecord(THIS_RELEASE, "", {}))
        for page, study in studies.items():
            if (record := records[page]) or len(self._stored(page)) > 1:
                self._study(page, record or RunRecord(THIS_RELEASE, "", {}), study)
        if ledger.seals:
            self._settlements(ledger, signature)
        return list(self._told)

    def _settlements(self, ledger: Ledger, signature: Signature | None) -> None:
        self._told.extend(ledger_differences(ledger, self._workers))
        if (
            signature
            and signature.is_of(ledger.seals[-1])
            and all(map(ledger.history.latest, signature.months))
        ):
            record = RunRecord(release_of(signature.release), "", {})
            self._compare(
                settlement_output(ledger.history, signature, (), Notices()), record, Tolerance(), ()
            )
        elif signature or len(self._stored(names.INVOICES)) > 1:
            self._told.error(
                Place(names.SETTLEMENT),
                "el libro no muestra la última liquidación. Repítala para escribir sus hojas.",
            )
        else:
            self._told.note(Place(), "el libro no tiene las hojas de la liquidación, así que no se comparan.")

    def _main(self, record: RunRecord) -> None:
        with Notices().locating() as notices:
            inputs = Inputs(self._host, notices, self._parameters(names.SUMMARY, record))
            case = self._in_stored_order(read_case(inputs))
            results = calculate(case, Stage.TOLLS, self._workers, notices)
            output = main_output(inputs, results, self._workers)
        digest = fingerprint_v1(case) if record.release == FIRST_RELEASE else _fingerprint(inputs, record)
        # With other data, no difference can be put down to a correction.
        corrected = (
            corrections_since(record.release, results)
            if self._same_data(names.SUMMARY, record, digest)
            else []
        )
        tolerance = bill_tolerance(results)
        self._compare(output, record, tolerance, corrected)
        if record.release == THIS_RELEASE:
            self._require_warnings(notices)
        for placed, value in self._host.current_values(results, output.sheets).items():
            if not tolerance.agree(value, placed.stored, _format_of(placed)):
                self._told.error(placed.place, mismatch(placed.stored, value, "la fórmula"))

    def _study(self, page: str, record: RunRecord, study: Study) -> None:
        with Notices().locating() as notices:
            inputs = Inputs(self._host, notices, self._parameters(page, record))
            output = study(inputs, self._workers)
        corrected = []
        # The first release's studies stored no fingerprint.
        if record.release != FIRST_RELEASE and self._same_data(page, record, _fingerprint(inputs, record)):
            corrected = [each._replace(sheets=output.family) for each in self._corrections(page, record)]
        self._compare(output, record, study_tolerance(output.tables.values(), output.precision), corrected)

    def _corrections(self, page: str, record: RunRecord) -> list[Correction]:
        """Those of the flows and the bills that a study starts from, if its workbook has a network."""
        if record.release != THIS_RELEASE:
            with suppress(InputError):
                case = read_case(Inputs(self._host, Notices(), self._parameters(page, record)))
                results = calculate(case, Stage.TOLLS, self._workers, Notices(), reviewed=False)
                return corrections_since(record.release, results)
        return []

    def _record(self, page: str) -> RunRecord | None:
        return RunRecord.stored_in(self._stored(page))

    def _stored(self, sheet: str) -> Grid:
        return stored_sheet(self._host, sheet)

    def _parameters(self, page: str, record: RunRecord) -> Overrides:
        """Those that the run changed, under those given to this verification."""
        recorded = self._listed_in_v1(page) if record.release == FIRST_RELEASE else record.overrides
        if record.release != THIS_RELEASE:
            self._told.note(
                Place(page),
                f"los resultados son de peajes {release_name(record.release)}: se comparan las tablas y las "
                "columnas que esa versión guardó.",
            )
        given = {fold(name) for name in self._overrides}
        recorded = {name: value for name, value in recorded.items() if fold(name) not in given}
        if recorded:
            self._told.note(
                Place(page), f"la ejecución no usó lo escrito en Parametros, sino {_assignments(recorded)}."
            )
        return {**recorded, **self._overrides}

    def _listed_in_v1(self, page: str) -> Mapping[str, Cell]:
        """A parameter that differs was changed for the run, unless Parametros can have been edited since."""
        differing = differing_parameters(
            self._stored(page), Parameters(self._host, self._overrides, Notices())
        )
        if is_as_written(self._host.workbook, self._names[page.casefold()]):
            return differing
        if doubtful := {name: value for name, value in differing.items() if name != "Comparar"}:
            self._told.error(
                Place(page),
                f"la ejecución usó {_assignments(doubtful)}, y Parametros dice otra cosa. Si fue con --set, "
                "indíquelo también aquí: esa versión no lo anotaba.",
            )
        return {name: value for name, value in differing.items() if name not in doubtful}

    def _in_stored_order(self, case: Case) -> Case:
        """Sorting the rows of Escenarios changes no result, but would change how notices list them."""
        index: dict[Cell, int] = {
            typed_identifier(name): scenario for scenario, name in enumerate(case.scenarios.ids)
        }
        stored = [index.get(row[0], -1) for row in self._stored(names.SCENARIOS)[2:] if row]
        return case.with_scenarios(np.array(stored)) if sorted(stored) == list(range(len(index))) else case

    def _same_data(self, page: str, record: RunRecord, digest: str) -> bool:
        if digest != record.fingerprint and self._record(page):
            self._told.error(
                Place(page, record.fingerprint_cell),
                "la huella no coincide: los datos o los parámetros no son los de la última ejecución."
                + _ROUNDED_IN_V1 * (record.release == FIRST_RELEASE),
            )
        return digest == record.fingerprint

    def _compare(
        self, output: Output, record: RunRecord, of_bills: Tolerance, corrected: Sequence[Correction]
    ) -> None:
        earlier = record.release != THIS_RELEASE
        for sheet in output.for_workbook(self._host.sheet_names(), Notices()):
            name = self._names.get(sheet.name.casefold())
            if sheet.name == names.NOTICES or (earlier and not name):
                continue
            if not name:
                self._told.error(Place(sheet.name), "falta esta hoja de resultados.")
                continue
            stored = self._host.cells(name)
            tolerance = Tolerance() if first_part(sheet.name) in _HOURLY else of_bills
            found = (
                table_differences(sheet, stored, tolerance, earlier)
                if isinstance(sheet, Table)
                else page_differences(sheet, stored, tolerance, earlier)
            )
            self._report(
                name,
                (
                    (cell, message + _cause(corrected, record, first_part(sheet.name), stored, cell))
                    for cell, message in found
                ),
            )

    def _report(self, sheet: str, found: Iterable[Difference]) -> None:
        """The first differences. Those that no correction explains go before those that one does."""
        counts: Counter[str] = Counter()
        first: dict[str, list[Difference]] = {"": []}
        for cell, message in found:
            cause = "".join(message.partition(f" {_CORRECTED}")[1:])
            counts[cause] += 1
            if counts[cause] <= _MOST_A_SHEET:
                first.setdefault(cause, []).append((cell, message))
        for cause, listed in first.items():
            for cell, message in listed:
                self._told.error(Place(sheet, cell), message)
            if counts[cause] > _MOST_A_SHEET:
                self._told.error(Place(sheet), f"difieren {counts[cause] - _MOST_A_SHEET} celdas más.{cause}")

    def _require_warnings(self, notices: Notices) -> None:
        """Hosts add notices of their own, so only a missing warning is a difference. Its figures may vary."""
        stored = [str(row[3]) for row in self._stored(names.NOTICES) if len(row) > 3]
        if any(message.endswith(PARTIAL_RUN) for message in stored):
            return
        kept = set(map(_wording, stored))
        for notice in notices:
            if notice.level is Level.WARNING and _wording(sentence(notice)) not in kept:
                self._told.error(Place(names.NOTICES), f"falta el aviso «{sentence(notice)}»")


def _fingerprint(inputs: Inputs, record: RunRecord) -> str:
    """As the record's release took it."""
    if record.release < (0, 3, 0) and record.fingerprint in fingerprints_before_0_3(inputs):
        return record.fingerprint
    return fingerprint(inputs)


def _cause(corrections: Sequence[Correction], record: RunRecord, sheet: str, stored: Grid, cell: str) -> str:
    if not corrections:
        return ""
    number = position(cell)[0] if cell else len(stored)
    changes = [
        each.change
        for each in corrections
        if each.explains(sheet, stored[number] if number < len(stored) else ())
    ]
    return (
        f" {_CORRECTED} {release_name(record.release)}: {'; '.join(dict.fromkeys(changes))}."
        if changes
        else ""
    )


def _format_of(placed: PlacedFormula) -> Format:
    call = placed.formula.call()
    return Format.MONEY if call and call.function == "PEAJE" else Format.POWER


def _wording(message: str) -> str:
    return " ".join(_NUMBER.sub("#", message).split())


def _assignments(parameters: Mapping[str, Cell]) -> str:
    return listing(
        [
            f"{name} = {'(predeterminado)' if value is None else shown(value)}"
            for name, value in parameters.items()
        ],
        50,
    )
