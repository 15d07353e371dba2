"""The methods by name: ours, those that a program registers, and those that installed packages offer."""

import re
import sys
from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache
from importlib import import_module
from importlib.metadata import EntryPoint, entry_points

import numpy as np

from peajes.engine.methods.method import Method
from peajes.engine.methods.references import report_references
from peajes.engine.methods.user_weights import Weigh, failure_of, method_of
from peajes.engine.tolls.billing import Allocation, Billing
from peajes.model.arrays import HALF_CENT, Mask
from peajes.model.case import Case
from peajes.model.notices import InputError, Notices, Subject
from peajes.model.parts import Side
from peajes.model.text import NONE_WORDS, fold, listing

# The module of each, which is loaded only for a case that asks for it.
OUR_METHODS = {
    "participaciones_medias": "average_participations",
    "sello_correos": "postage_stamp",
    "areas_influencia": "areas_of_influence",
    "factores_generalizados": "generalised_factors",
    "mw_km": "megawatt_kilometre",
    "icrp": "investment_cost",
    "beneficiarios": "beneficiaries",
    "nodal_brasil": "brazilian_nodal",
    "nodal_uruguay": "uruguayan_nodal",
    "sello_tension": "voltage_stamp",
    "seguimiento_electrico": "electrical_tracing",
    "ingresos_extendidos": "extended_income",
    "ramsey": "ramsey",
    "shapley": "shapley",
    "nucleolo": "nucleolus",
}
ENTRY_POINTS = "peajes.methods"
_NAME = re.compile(r"[^\W\d_][\w-]{0,39}")
_registered: dict[str, Weigh] = {}


def method_names() -> tuple[str, ...]:
    """Ours first. Of the names that a workbook cannot tell apart, only the first is listed."""
    names: dict[str, str] = {}
    for name in (*OUR_METHODS, *_registered, *(offer.name for offer in _offers())):
        names.setdefault(fold(name), name)
    return tuple(names.values())


def method_named(name: str) -> Method:
    """`name` is one of `method_names`. Raises InputError if its package cannot be loaded."""
    if name in OUR_METHODS:
        method: Method = import_module(f"{__package__}.{OUR_METHODS[name]}").METHOD
        return method
    return method_of(name, _registered[name] if name in _registered else _load(_offers_of(name)[0]))


def require_usable(name: str) -> None:
    """Raises InputError if an installed package claims a name that is taken, or offers a broken method."""
    offers = _offers_of(name)
    if len(offers) + (name in OUR_METHODS) > 1:
        owners = ["peajes"] * (name in OUR_METHODS) + [_package(offer) for offer in offers]
        raise _refusal(
            f"varios métodos se llaman «{name}»: los ofrecen {listing(owners)}. Desinstale el paquete que "
            "sobre, o cambie el nombre de su método."
        )
    if offers:
        _load(offers[0])


def register(name: str, weigh: Weigh, replacing: bool) -> None:
    """Raises ValueError if the name cannot be typed in a workbook, or is another method's."""
    if not _is_valid(name):
        raise ValueError(
            f"{name!r} cannot name a method: use up to 40 letters, digits, '_' or '-', starting with a letter"
        )
    taken = next((known for known in method_names() if fold(known) == fold(name)), None)
    if taken in _registered and (replacing or _registered[taken] is weigh):
        del _registered[taken]
    elif taken in _registered:
        raise ValueError(f"the method name {name!r} is taken by {taken!r}: pass replace=True to redefine it")
    elif taken in OUR_METHODS:
        raise ValueError(f"the method name {name!r} is taken by peajes' own {taken!r}")
    # A package may also register, when it is imported, the function that it offers.
    elif others := [offer for offer in _offers_of(name) if offer.module != getattr(weigh, "__module__", "")]:
        raise ValueError(f"the method name {name!r} is taken by the installed package {_package(others[0])}")
    _registered[name] = weigh


def allocate(billing: Billing, name: str) -> Allocation:
    """Run a method, and refuse its result unless it adds up."""
    if not billing.case.lines.ids:
        return {side: billing.no_charges(slice(None)) for side in Side}
    method = method_named(name)
    report_references(name, method.reference, billing.case, billing.notices)
    allocation = method.allocate(replace(billing, label=method.title))
    collected = sum(side.charges.sum(axis=1) for side in allocation.values())
    if not np.allclose(collected, billing.line_charges.sum(axis=1), rtol=1e-9, atol=HALF_CENT):
        raise InputError.at(
            Subject("Tramos"),
            f"el método {name} no logra repartir el cargo completo, por falta de precisión numérica. "
            "Busque flujos o costes de tamaño desproporcionado.",
        )
    return allocation


def require_data(names: Iterable[str], case: Case, costed: Mask, notices: Notices) -> None:
    """Report the optional data that these methods need and the case lacks."""
    for name in names:
        for need in method_named(name).needs:
            need(case, costed, name, notices)


def _offers() -> list[EntryPoint]:
    return _offers_on(tuple(sys.path))


@lru_cache(maxsize=1)
def _offers_on(path: tuple[str, ...]) -> list[EntryPoint]:
    """Looking through the installed packages is slow, so it is repeated only if the path changes."""
    return sorted(entry_points(group=ENTRY_POINTS), key=lambda offer: (offer.name, offer.value))


def _offers_of(name: str) -> list[EntryPoint]:
    return [offer for offer in _offers() if fold(offer.name) == fold(name)]


def _load(offer: EntryPoint) -> Weigh:
    who = f"el método «{offer.name}», del paquete {_package(offer)},"
    if not _is_valid(offer.name):
        raise _refusal(f"{who} necesita un nombre de hasta 40 letras, cifras, «_» o «-». Avise a su autor.")
    try:
        weigh: Weigh = offer.load()
    except (Exception, SystemExit) as problem:
        raise _refusal(f"{who} no se puede cargar: {failure_of(problem)}. Reinstálelo.") from problem
    if not callable(weigh):
        raise _refusal(f"{who} no es una función. Avise a su autor.")
    return weigh


def _is_valid(name: str) -> bool:
    return bool(_NAME.fullmatch(name)) and fold(name) not in NONE_WORDS


def _package(offer: EntryPoint) -> str:
    return offer.dist.name if offer.dist else offer.module


def _refusal(message: str) -> InputError:
    return InputError.at(Subject.parameter("Metodo"), message)
