"""Whether a case has the data that a method needs."""

from collections.abc import Iterable

from peajes.arrays import Mask
from peajes.case import Case
from peajes.methods import METHODS, implementation
from peajes.notices import Notices, Place
from peajes.text import figure
from peajes.tolls.annuities import annuities

# More re-solves than this take minutes, which nobody expects of a button.
_MOST_RESOLVES = 50_000


def require_data(methods: Iterable[str], case: Case, costed: Mask, notices: Notices) -> None:
    for method in methods:
        if require := getattr(implementation(method), "require", None):
            require(case, costed, notices)


def usable_methods(case: Case, notices: Notices) -> tuple[str, ...]:
    """The methods to compare when the user asks for all: those of Comparar first, and a note on the rest."""
    yearly = annuities(case, Notices())
    if yearly is None:
        return tuple(METHODS)
    usable = list(case.settings.compared)
    resolves = len(case.scenarios.ids) * int(case.lines.active.sum())
    for method in METHODS:
        if method in usable:
            continue
        lacking = Notices()
        require_data([method], case, yearly.costed(case), lacking)
        if lacking.has_errors:
            for notice in lacking:
                notices.note(Place(notice.sheet, notice.cell), f"no se compara {method}: {notice.message}")
        elif method == "beneficiarios" and resolves > _MOST_RESOLVES:
            notices.note(
                case.parameter_place("Comparar"),
                f"no se compara beneficiarios, que necesita {figure(resolves)} despachos. "
                "Para incluirlo, escríbalo en Comparar.",
            )
        else:
            usable.append(method)
    return tuple(usable)
