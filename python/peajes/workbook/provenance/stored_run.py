"""Keeping a statement, a comparison or a map in step with the results that the workbook holds."""

from contextlib import suppress

from peajes.model.case import Case
from peajes.model.notices import InputError, Notices, Place
from peajes.results import names
from peajes.workbook.cells.sources import Source, stored_sheet
from peajes.workbook.provenance.fingerprint import fingerprint
from peajes.workbook.provenance.run_record import THIS_RELEASE, RunRecord, release_name
from peajes.workbook.reading.case_reader import read_case
from peajes.workbook.reading.inputs import Inputs
from peajes.workbook.reading.parameters import Overrides


def read_as_stored(
    source: Source, notices: Notices, overrides: Overrides | None = None
) -> tuple[Inputs, Case]:
    """Read the case with the parameters of its stored run, and warn if its results would now differ.

    Given `overrides`, the caller expects other results, so the stored run is ignored.
    """
    record = None if overrides else _record(source)
    inputs = Inputs(source, notices, _still_in_force(record, source, notices) if record else overrides)
    case = read_case(inputs)
    if record:
        _warn_of_other_results(record, inputs)
    return inputs, case


def _still_in_force(record: RunRecord, source: Source, notices: Notices) -> Overrides:
    """What the stored run changed with --set, if the data are still those of that run."""
    if record.overrides:
        with suppress(InputError):
            inputs = Inputs(source, Notices(), record.overrides)
            read_case(inputs)
            if fingerprint(inputs) == record.fingerprint:
                changed = "; ".join(f"{name} = {value}" for name, value in record.overrides.items())
                tell = notices.note if record.overrides.keys() <= {"Comparar", "Detalle"} else notices.warn
                tell(Place(names.SUMMARY), f"se calcula como los resultados guardados, con {changed}.")
                return record.overrides
    return {}


def _warn_of_other_results(record: RunRecord, inputs: Inputs) -> None:
    if record.release == THIS_RELEASE and record.fingerprint == fingerprint(inputs):
        return
    origin = (
        "de otros datos o parámetros"
        if record.release == THIS_RELEASE
        else f"de peajes {release_name(record.release)}"
    )
    inputs.notices.warn(
        Place(names.SUMMARY),
        f"los resultados guardados son {origin}, y pueden no coincidir con este cálculo. "
        "Para ponerlos al día, ejecute el libro.",
    )


def _record(source: Source) -> RunRecord | None:
    return RunRecord.stored_in(stored_sheet(source, names.SUMMARY))
