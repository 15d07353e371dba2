"""Keeping a reduced workbook true to its hours: their income, no new shortage, and both bills."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, cast

import numpy as np

from peajes.engine.calculation import Results, Stage, calculate, operating_states
from peajes.engine.tolls.income import deductible_income
from peajes.engine.workers import Workers
from peajes.model.arrays import HALF_CENT, Floats, Indices, ratio
from peajes.model.case import Case
from peajes.model.notices import Notices, Place, Subject
from peajes.model.options import IncomeSharing
from peajes.model.profile import Profile
from peajes.model.text import figure, listing, percent, typed_identifier
from peajes.results.charges import tolls_table
from peajes.workbook.cells.grid import Cell, Grid, Percent
from peajes.workbook.cells.sources import MemorySource
from peajes.workbook.reading.case_reader import read_case
from peajes.workbook.reading.inputs import Inputs
from peajes.workbook.template.content import Content

COMPARISON = "Reduccion"
_NOTICEABLE_CHANGE, _NOTICEABLE_BILL = 0.05, 0.0001
_NOTICEABLE_MW = 1e-7


def income_sheet(hourly: Results) -> dict[str, Grid]:
    """Averages smooth congestion away, and its income with it, so the hours' own is carried as settled."""
    case, income = hourly.case, hourly.income
    if case.settings.deduct_income:  # a deficit that is typed would be charged
        income = deductible_income(hourly.billed_case, income)
    if np.isnan(income.hourly).all() and not case.settled_income:
        return {}
    by_itself = case.lines.has_payer | (case.settings.income_sharing is IncomeSharing.BY_LINE)
    rows: list[list[Cell]] = [["Periodo", "Ingreso", "Tramo"]]
    for period, total, by_line in zip(
        case.scenarios.period_names, income.total, income.by_line * by_itself, strict=True
    ):
        rest = float(total - by_line.sum())
        if case.settings.income_sharing is IncomeSharing.BY_LINE:
            # No row may lack a line, so what the lines do not explain is spread over them.
            sizes = np.abs(by_line) if by_line.any() else case.lines.is_shared.astype(np.float64)
            by_line, rest = by_line + rest * ratio(sizes, float(sizes.sum())), 0.0
        rows.append([period, rest, None])
        rows += [
            [period, float(by_line[line]), typed_identifier(case.lines.ids[line])]
            for line in np.flatnonzero(by_line)
        ]
    return {"Ingresos_tarifarios": rows}


def without_new_shortage(
    content: Content, hourly: Results, members: Mapping[Any, Indices], notices: Notices
) -> Content:
    """Mean outputs serve as ceilings, and meters never fit the network exactly. The least room is added."""
    if not hourly.case.is_dispatched:
        return content
    with Notices().locating() as own:
        case = _read(content, own)
        names = [" ".join(key) for key in members]
        weights, every = hourly.case.scenarios.total_hours, slice(None)
        available = np.array(
            [
                np.average(hourly.case.units.maximum.at(hours), axis=0, weights=weights[hours])
                for hours in members.values()
            ]
        )
        # A service date may have split a scenario, whose parts keep its name at the start of theirs.
        origin = [
            max(
                (row for row, name in enumerate(names) if part.startswith(name)),
                key=lambda row: len(names[row]),
            )
            for part in case.scenarios.ids
        ]
        room = np.maximum(available[origin] - case.units.maximum.at(every), 0)
        states = operating_states(_with_spare_units(case, room), Workers(), own)
    count = len(case.units.ids)
    added = np.zeros_like(available)
    np.maximum.at(added, origin, states.power[:, count : 2 * count])
    if not (added > _NOTICEABLE_MW).any():
        return content
    header, *rows = content.sheets["Disponibilidad"]
    unit_of = {typed_identifier(name): unit for unit, name in enumerate(case.units.ids)}
    raised: list[Sequence[Cell]] = [
        [name, *(np.array(values) + added[:, unit_of[cast(Any, name)]]).tolist()] for name, *values in rows
    ]
    notices.note(
        Subject("Generaciones"),
        "con la generación media medida quedaría demanda sin servir, así que la GMAX de "
        f"{listing([case.units.ids[unit] for unit in np.flatnonzero((added > _NOTICEABLE_MW).any(axis=0))])} "
        f"sube hasta {figure(added.max())} MW.",
    )
    return replace(content, sheets={**content.sheets, "Disponibilidad": [header, *raised]})


def _with_spare_units(case: Case, room: Floats) -> Case:
    """Each unit is free up to its ceiling, and has a twin that costs something and holds the rest."""
    units, count, scenarios = case.units, len(case.units.ids), len(room)
    every = np.arange(2 * count)

    def by_scenario(values: Floats) -> Profile:
        return Profile(np.zeros(2 * count), np.ones(scenarios), every, values)

    doubled = replace(
        units,
        ids=units.ids * 2,
        node=np.tile(units.node, 2),
        agents=units.agents * 2,
        cost=Profile.constant(np.repeat([1.0, 100.0], count), scenarios),
        maximum=by_scenario(np.hstack([units.maximum.at(slice(None)), room])),
        minimum=np.concatenate([units.minimum, np.zeros(count)]),
        presence=by_scenario(np.tile(units.presence.at(slice(None)), 2)),
    )
    return replace(case, units=doubled, settings=replace(case.settings, unserved_cost=1e6))


def with_comparison(content: Content, hourly: Results, notices: Notices) -> Content:
    if hourly.tolls is None:
        return content
    with Notices().locating() as own:
        case = _read(content, own)
        reduced = calculate(
            case.for_bills_alone(case.settings.method), Stage.TOLLS, Workers(), own, reviewed=False
        )
    before, after = _bills(hourly), _bills(reduced)
    rows: list[list[Cell]] = [
        ["Agente", "Lado", "Cargo_horario", "Cargo_reducido", "Diferencia", "Variacion"]
    ]
    moved, total = [], sum(before.values())
    for key in before | after:
        old, new = before.get(key, 0.0), after.get(key, 0.0)
        rows.append([*key, old, new, new - old, Percent(new / old - 1) if abs(old) > HALF_CENT else None])
        if abs(new - old) > max(_NOTICEABLE_CHANGE * abs(old), _NOTICEABLE_BILL * total, HALF_CENT):
            moved.append(
                (abs(new - old), f"{key[0]} ({figure(old, 0)} por horas y {figure(new, 0)} reducido)")
            )
    if moved:
        notices.warn(
            Place(COMPARISON),
            f"al reducir, cambia más de un {percent(_NOTICEABLE_CHANGE)} el peaje de "
            f"{listing([text for _, text in sorted(moved, reverse=True)], 5)}. "
            "Si importa, use más Temporadas o Bloques, o calcule con todas las horas.",
        )
    else:
        notices.note(
            Place(COMPARISON),
            "esta hoja del libro nuevo compara el peaje de cada agente con el que dan todas las horas.",
        )
    summary = "El peaje anual de cada agente con todas las horas y con los escenarios típicos, al reducir."
    return replace(content, sheets={**content.sheets, COMPARISON: rows}, summaries={COMPARISON: summary})


def _read(content: Content, notices: Notices) -> Case:
    return read_case(Inputs(MemorySource(content.sheets), notices, content.parameters))


def _bills(results: Results) -> dict[tuple[Cell, Cell], float]:
    assert results.tolls
    bills: dict[tuple[Cell, Cell], float] = defaultdict(float)
    for agent, side, _, _, charge, *_ in tolls_table(results.billed_case, results.tolls).rows():
        bills[agent, side] += cast(float, charge)
    return {key: bill for key, bill in bills.items() if bill}
