"""The methods that a case has the data and the time to compare."""

from itertools import islice

from peajes.engine.external import billed_case
from peajes.engine.methods.registry import (
    OUR_METHODS,
    method_named,
    method_names,
    require_data,
    require_usable,
)
from peajes.engine.tolls.annuities import annuities
from peajes.model.case import Case
from peajes.model.notices import InputError, Notices, Subject

_MOST_REASONS = 3


def usable_methods(case: Case, notices: Notices) -> tuple[str, ...]:
    """The methods to compare when the user asks for all: those of Comparar first, and a note on the rest."""
    yearly = annuities(case, Notices())
    if yearly is None:
        return tuple(OUR_METHODS)
    billed, usable = billed_case(case), list(case.settings.compared)
    for method in method_names():
        if method in usable:
            continue
        lacking = Notices()
        try:
            require_usable(method)
            require_data([method], billed, yearly.costed(billed), lacking)
        except InputError as problem:
            lacking.extend(problem.notices)
        if lacking.has_errors:
            for notice in islice(lacking, _MOST_REASONS):
                notices.note(notice.where, f"no se compara {method}: {notice.message}")
        elif method != case.settings.method and (work := method_named(method).long_work(billed)):
            notices.note(
                Subject.parameter("Comparar"),
                f"no se compara {method}, que {work} y puede tardar minutos. "
                "Para incluirlo, escríbalo en Comparar.",
            )
        else:
            usable.append(method)
    return tuple(usable)
