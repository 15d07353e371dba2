"""Adding the new user at each node in turn, and calculating the bills again."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Self

import numpy as np

from peajes.engine.calculation import Results, require_tolls
from peajes.engine.variants.changes import NewUser, with_user
from peajes.engine.variants.giving_way import ready_to_vary, rebalanced
from peajes.engine.variants.recalculation import Recalculation
from peajes.engine.workers import Workers
from peajes.model.arrays import HALF_CENT, Floats, mask_of
from peajes.model.case import Case
from peajes.model.notices import InputError, Notices, Place, Subject, errors_among
from peajes.model.parts import Side
from peajes.model.text import figure, named
from peajes.results.accounts import Account, Bill, bills_by_account
from peajes.results.notices import sentence
from peajes.review.quote.strains import Strain, strains

INFEASIBLE, UNPRICED = "No es viable", "No se puede cotizar"
_NOTICEABLE_MWH = 0.01


@dataclass(frozen=True)
class Quote:
    node: int
    charge: float = np.nan  # NaN where there is an obstacle
    energy: float = np.nan
    unserved: float = 0.0  # MWh that the system sheds because of it, its own included
    changes: Mapping[Account, float] = field(default_factory=dict)  # in the others' bills
    strains: Sequence[Strain] = ()
    obstacle: str = ""  # INFEASIBLE or UNPRICED, and why
    in_the_way: Sequence[str] = ()  # the lines that are to blame for that

    @property
    def is_rationed(self) -> bool:
        return self.unserved > _NOTICEABLE_MWH


@dataclass(frozen=True)
class Quotes:
    user: NewUser
    today: Results
    bills: Mapping[Account, Bill]  # without the user
    ranked: Sequence[Quote]  # from the cheapest, then those with rationing, then those that do not fit

    @classmethod
    def of(cls, case: Case, user: NewUser, nodes: Sequence[int], workers: Workers, notices: Notices) -> Self:
        """Raises InputError if the case cannot be billed as it is."""
        case = case.for_bills_alone(case.settings.method)
        ready = ready_to_vary(case)
        require_tolls(case, notices)
        today, tolls = Recalculation(workers).bills(case, notices)
        bills = bills_by_account(tolls.bills)
        task = partial(_quote, _Today(ready, today.states.flows, _shed(today), bills), user)
        found = Recalculation(workers).each("Cotización", task, nodes, [case])
        ranked = sorted(
            found, key=lambda quote: (bool(quote.obstacle), quote.is_rationed, _cents(quote), quote.node)
        )
        quotes = cls(user, today, bills, ranked)
        quotes._warn(notices)
        return quotes

    @property
    def case(self) -> Case:
        return self.today.case

    @property
    def feasible(self) -> list[Quote]:
        return [quote for quote in self.ranked if not quote.obstacle]

    @property
    def noun(self) -> str:
        return "la central" if self.user.side is Side.GENERATION else "el consumidor"

    def _warn(self, notices: Notices) -> None:
        case, settings = self.case, self.case.settings
        for verdict, words in ((INFEASIBLE, f"{self.noun} no es viable"), (UNPRICED, "no se puede cotizar")):
            if found := [quote for quote in self.ranked if quote.obstacle.startswith(verdict)]:
                where = named("el nudo", "los nudos", [case.nodes.ids[quote.node] for quote in found])
                why = (
                    found[0].obstacle.removeprefix(verdict)
                    if len(found) == 1
                    else ". La columna Observacion dice por qué."
                )
                notices.warn(Place(), f"{words} en {where}{why}")
        if self.feasible and all(abs(quote.charge) < HALF_CENT for quote in self.feasible):
            share = (
                settings.generation_share
                if self.user.side is Side.GENERATION
                else 1 - settings.generation_share
            )
            if not share:
                notices.warn(
                    Subject.parameter("Peso_generacion"),
                    f"con Peso_generacion = {figure(100 * settings.generation_share)} %, {self.noun} no paga "
                    "nada en ningún nudo. Para que su lado pague, cambie ese parámetro.",
                )
        if case.settled_income or case.settled_prices:
            sheet = "Ingresos_tarifarios" if case.settled_income else "Precios_nudo"
            notices.note(Subject(sheet), "se toma tal cual, aunque un usuario nuevo cambiaría los precios.")


@dataclass(frozen=True)
class _Today:
    case: Case
    flows: Floats
    shed: float
    bills: Mapping[Account, Bill]


def _quote(today: _Today, user: NewUser, recalculation: Recalculation, node: int) -> Quote:
    before = today.case
    name, case = user.name_in(before), with_user(before, user, node)
    is_new = mask_of(
        [case.units.ids.index(name)] if user.side is Side.GENERATION else [], len(case.units.ids)
    )
    try:
        case = rebalanced(before, case, is_new)
        recalculation.states(case, Notices(), briefly=True)
    except InputError as problem:
        return _infeasible(node, problem)
    try:
        results, tolls = recalculation.bills(case, Notices(), reviewed=False)
    except InputError as problem:
        return Quote(node, obstacle=f"{UNPRICED}. {sentence(errors_among(problem.notices)[0])}")
    bills = bills_by_account(tolls.bills)
    # A method may also charge it on the side where it has no energy.
    own = [bills.pop((side, name), Bill()) for side in Side]
    if not own[user.side.axis].energy:
        return Quote(node, obstacle=f"{INFEASIBLE}. No se le puede servir en ningún escenario con horas.")
    changes = {
        account: bills.get(account, Bill()).charge - today.bills.get(account, Bill()).charge
        for account in {**today.bills, **bills}
    }
    unmet = user.megawatts * float(before.scenarios.hours.sum()) - own[user.side.axis].energy
    return Quote(
        node,
        sum(bill.charge for bill in own),
        own[user.side.axis].energy,
        max(_shed(results) - today.shed, unmet),
        {account: change for account, change in changes.items() if abs(change) >= HALF_CENT},
        strains(before, today.flows, results.states.flows),
    )


def _infeasible(node: int, problem: InputError) -> Quote:
    """An error's remedy is for whoever typed the data, so only its cause is kept."""
    errors = errors_among(problem.notices)
    lines = [
        error.subject.item
        for error in errors
        if error.subject
        and error.subject.item
        and (error.subject.table, error.subject.field) == ("Tramos", "FMAX")
    ]
    return Quote(node, obstacle=f"{INFEASIBLE}. {_first_sentence(sentence(errors[0]))}", in_the_way=lines)


def _first_sentence(text: str) -> str:
    found = re.match(r"(?:«[^»]*»|.)*?\.(?= [A-Z]|$)", text)
    return found[0] if found else text


def _shed(results: Results) -> float:
    return float(results.states.unserved @ results.case.scenarios.total_hours)


def _cents(quote: Quote) -> float:
    return round(float(np.nan_to_num(quote.charge)), 2)
