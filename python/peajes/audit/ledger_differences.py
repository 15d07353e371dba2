"""Calculating every version in a ledger again, from what it stored."""

from collections.abc import Iterator

from peajes.engine.workers import Workers
from peajes.ledger.revision import UNITS, Revision
from peajes.ledger.store import Ledger
from peajes.model.notices import InputError, Level, Notice, Notices, Place
from peajes.model.text import figure, quoted
from peajes.settlement.month_bills import MonthCase, Payments
from peajes.version import __version__

_MOST_A_VERSION = 10


def ledger_differences(ledger: Ledger, workers: Workers) -> Iterator[Notice]:
    """Errors, and a note on what was verified. Raises InputError if the ledger is damaged."""
    ledger.check_contents()
    revisions, place = ledger.history.revisions, Place(ledger.path.name)
    for revision in revisions:
        workers.tell(f"Verificación de {revision.month}")
        found = _differences(revision, ledger, workers)
        if len(found) > _MOST_A_VERSION:
            found[_MOST_A_VERSION:] = [f"difieren {len(found) - _MOST_A_VERSION} importes más."]
        release = f" Se emitió con peajes {revision.release}." * (revision.release != __version__)
        for message in found:
            yield Notice.at(
                Level.ERROR, place, f"en {revision.month}, versión {revision.version}, {message}{release}"
            )
    versions = len({(each.month, each.version) for each in revisions})
    what = (
        "se ha calculado de nuevo su única versión"
        if versions == 1
        else f"se han calculado de nuevo sus {versions} versiones"
    )
    yield Notice.at(Level.NOTE, place, f"{what}, con los datos y las lecturas que guarda.")


def _differences(revision: Revision, ledger: Ledger, workers: Workers) -> list[str]:
    earlier = ledger.history.before(revision)
    try:
        with Notices().locating() as notices:
            found = MonthCase.stored(revision, ledger.contents, notices)
            billed = found.billed(earlier.rest_of_year(revision.month, revision.first_month), workers)
    except InputError as problem:
        return [f"ya no se puede calcular: {line}" for line in str(problem).splitlines()]
    standing = (earlier + revision).standing(revision.month)
    return [
        f"se facturó {figure(standing.get((agent, owner), 0) / UNITS, 4)} de {quoted(agent)} a "
        f"{quoted(owner)}, y el cálculo da {figure(exact, 4)}."
        for (agent, owner), exact in Payments.of(billed).beyond_rounding(standing, revision.decimals).items()
    ]
