"""Telling which hours of a dated workbook lack a user's reading."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from peajes.model.arrays import Mask, runs_of
from peajes.model.case import Case
from peajes.model.notices import Notices, Subject
from peajes.model.parts import Scenarios
from peajes.model.profile import Profile
from peajes.model.text import figure, listing, named

_MOST_WARNINGS, _MOST_NAMES = 20, 200


def warn_of_missing_demands(case: Case, notices: Notices) -> None:
    """Among typical scenarios, a blank is the usual way to keep the base demand. Among hours, it is a gap."""
    loads, scenarios = case.loads, case.scenarios
    if not scenarios.starts or not len(loads.demand.overridden):
        return
    lacking, is_present = blanks(loads.demand, loads.presence), loads.presence.at(slice(None)) > 0
    if (lacking == is_present).all():
        return  # there are no readings at all
    factor = " por su Factor_demanda" * bool((loads.demand.factor != 1).any())
    for users, when in missing_hours(lacking, scenarios):
        taken = [f"«{loads.ids[user]}» ({figure(loads.demand.base[user])} MW)" for user in users]
        notices.warn(
            Subject("Demandas"),
            f"falta la demanda de {listing(taken, _MOST_NAMES)} {when}, y se toma esa cifra, que es la de "
            f"Nudos o Cargas{factor}. Complete las medidas.",
        )


def warn_of_missing_generation(case: Case, notices: Notices) -> None:
    units, scenarios = case.units, case.scenarios
    is_row = np.arange(len(units.ids)) < len(units.ids) - units.own_count
    # A node's own generation has a base, which only among hours stands for a gap.
    counts = np.where(
        is_row, units.maximum.base != 0, bool(scenarios.starts and len(units.metered.overridden))
    )
    lacking = blanks(units.metered, units.presence) & counts
    groups = (
        missing_hours(lacking, scenarios)
        if scenarios.starts
        else [(np.flatnonzero(lacking.any(axis=0)).tolist(), "")]
    )
    for users, when in groups:
        if users:
            taken = "su Generacion de Nudos, o 0" if units.metered.base[users].any() else "0"
            who = named("del grupo", "de los grupos", [units.ids[unit] for unit in users], _MOST_NAMES)
            notices.warn(
                Subject("Generaciones"),
                f"falta alguna medida {who}{f' {when}'.rstrip()}, y se toma como {taken}.",
            )


def blanks(values: Profile, presence: Profile) -> Mask:
    """[scenario, item] whether it is in service and has no value of its own."""
    is_blank = np.ones((len(values.factor), len(values.base)), dtype=bool)
    is_blank[:, values.overridden] = np.isnan(values.overrides)
    is_blank[:, presence.overridden] &= presence.overrides != 0
    return is_blank


def missing_hours(lacking: Mask, scenarios: Scenarios) -> list[tuple[Sequence[int], str]]:
    """The items that lack the same hours, and those hours in words."""
    order = np.array(sorted(scenarios.with_hours.tolist(), key=scenarios.starts.__getitem__))
    lacking, groups = lacking[order], defaultdict[bytes, list[int]](list)
    for item in np.flatnonzero(lacking.any(axis=0)).tolist():
        groups[lacking[:, item].tobytes()].append(item)
    hours, found = scenarios.total_hours[order], list[tuple[Sequence[int], str]]()
    ranked = sorted(groups.values(), key=lambda items: -hours @ lacking[:, items[0]])
    for items in ranked[:_MOST_WARNINGS]:
        own = lacking[:, items[0]]
        edges = runs_of(own) - (0, 1)
        spans = [" a ".join(dict.fromkeys(scenarios.ids[each] for each in order[ends])) for ends in edges]
        found.append((items, f"en {figure(hours @ own)} h ({listing(spans, 3)})"))
    if rest := [item for items in ranked[_MOST_WARNINGS:] for item in items]:
        found.append((rest, f"en otras horas, {figure((hours @ lacking[:, rest]).max())} como mucho"))
    return found
