"""Keeping a statement, a comparison or a map in step with the results that the workbook holds."""

from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from peajes.model.case import Case
from peajes.model.notices import InputError, Notices, Place
from peajes.model.settings import CHANGING_NO_FIGURE
from peajes.results import names
from peajes.workbook.cells.sources import Source, stored_sheet
from peajes.workbook.provenance.fingerprint import fingerprint
from peajes.workbook.provenance.run_record import THIS_RELEASE, RunRecord, release_name
from peajes.workbook.reading.case_reader import read_case
from peajes.workbook.reading.inputs import Inputs
from peajes.workbook.reading.parameters import Overrides

_Read = TypeVar("_Read")


def read_as_stored(
    source: Source, notices: Notices, overrides: Overrides | None = None
) -> tuple[Inputs, Case]:
    """The case of the main calculation, with its inputs."""
    return read_like_page(source, notices, overrides, names.SUMMARY, read_case)


def read_like_page(
    source: Source, notices: Notices, overrides: Overrides | None, page: str, read: Callable[[Inputs], _Read]
) -> tuple[Inputs, _Read]:
    """Read with the parameters of the run that wrote a summary page, and warn if its results would differ.

    Given `overrides`, the caller expects other results, so the stored run is ignored.
    """
    record = None if overrides else stored_record(source, page)
    if record:
        overrides = _still_in_force(record, source, notices, page, read)
    inputs = Inputs(source, notices, overrides)
    found = read(inputs)
    if record:
        _warn_of_other_results(record, inputs, page)
    return inputs, found


def stored_record(source: Source, page: str) -> RunRecord | None:
    return RunRecord.stored_in(stored_sheet(source, page))


def _still_in_force(
    record: RunRecord, source: Source, notices: Notices, page: str, read: Callable[[Inputs], object]
) -> Overrides:
    """What the stored run changed with --set, if the data are still those of that run."""
    if record.overrides:
        with suppress(InputError):
            inputs = Inputs(source, Notices(), record.overrides)
            read(inputs)
            if fingerprint(inputs) == record.fingerprint:
                changed = "; ".join(f"{name} = {value}" for name, value in record.overrides.items())
                tell = notices.note if record.overrides.keys() <= CHANGING_NO_FIGURE else notices.warn
                tell(Place(page), f"se calcula como los resultados guardados, con {changed}.")
                return record.overrides
    return {}


def _warn_of_other_results(record: RunRecord, inputs: Inputs, page: str) -> None:
    if record.release == THIS_RELEASE and record.fingerprint == fingerprint(inputs):
        return
    origin = (
        "de otros datos o parámetros"
        if record.release == THIS_RELEASE
        else f"de peajes {release_name(record.release)}"
    )
    inputs.notices.warn(
        Place(page),
        f"los resultados guardados son {origin}, y pueden no coincidir con este cálculo. "
        f"Para ponerlos al día, {'ejecute el libro' if page == names.SUMMARY else 'repita el estudio'}.",
    )
