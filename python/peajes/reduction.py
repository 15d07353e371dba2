"""Metered hours to typical scenarios: one for each season, type of day and block."""

from collections.abc import Iterable, Mapping
from itertools import product

import numpy as np

from peajes.arrays import Floats, Indices
from peajes.case import Case, Profile
from peajes.cells import Cell, Grid, identifier_cell
from peajes.hosts import Source
from peajes.notices import InputError, Notices, Place
from peajes.reading.calendar import read_calendar, read_seasons
from peajes.reading.case import read_case
from peajes.reading.locate import find_sheet
from peajes.reading.parameters import Overrides, Parameters
from peajes.schema import sheets
from peajes.schema.catalogue import ALL_SHEETS
from peajes.template.content import Content
from peajes.text import listing
from peajes.typical_year import Calendar

_REWRITTEN = (
    sheets.SCENARIOS,
    sheets.DEMANDS,
    sheets.AVAILABILITY,
    sheets.COSTS,
    sheets.GENERATION,
    sheets.PARAMETERS,
)


def typical_scenarios(source: Source, notices: Notices, overrides: Overrides | None = None) -> Content:
    """A new workbook's content: the same network, with the hourly tables averaged."""
    case = read_case(source, notices, overrides)
    if not case.scenarios.starts:
        raise InputError.at(
            case.scenarios.origin.place(None, "Fecha"),
            "no hay horas medidas que reducir. Escriba en Escenarios una fila por hora, con su Fecha.",
        )
    if case.given:
        raise InputError.at(
            case.given.origin.place(),
            "los flujos dados no se promedian, porque los de sentido opuesto se anularían. "
            "Vacíe Flujos, o calcule con todas las horas.",
        )
    calendar, seasons = read_calendar(source, notices), read_seasons(source, notices)
    notices.raise_errors()
    members = _members(case, calendar, seasons)
    if empty := [
        " ".join(key) for key, hours in members.items() if not case.scenarios.total_hours[hours].any()
    ]:
        notices.warn(
            Place("Escenarios"), f"no hay horas medidas para {listing(empty)}; esos escenarios no se crean."
        )
    members = {key: hours for key, hours in members.items() if case.scenarios.total_hours[hours].any()}
    names = [" ".join(key) for key in members]

    kept = {
        spec.name: source.cells(name)
        for spec in ALL_SHEETS
        if spec not in _REWRITTEN and (name := find_sheet(source, spec, notices))
    }
    notices.note(
        Place(),
        "el libro nuevo lleva los valores de las hojas de datos; "
        "sus fórmulas y sus demás hojas siguen solo en el original.",
    )
    return Content(
        sheets=kept
        | {"Escenarios": _scenario_rows(case, members)}
        | _averaged_tables(case, names, list(members.values()), notices),
        parameters=Parameters(source, overrides or {}, notices).as_cells(),
        description=f"Escenarios típicos: {len(names)}, promediados de {len(case.scenarios.ids)} medidas.",
    )


def _members(
    case: Case, calendar: Calendar, seasons: Mapping[str, tuple[int, ...]]
) -> dict[tuple[str, str, str], Indices]:
    season_of = {month + 1: name for name, months in seasons.items() for month in months}
    found: dict[tuple[str, str, str], list[int]] = {
        key: [] for key in product(seasons, sheets.DAY_TYPES, calendar.blocks)
    }
    for index, start in enumerate(case.scenarios.starts):
        found[season_of[start.month], calendar.day_type(start.date()), calendar.block(start)].append(index)
    return {key: np.array(hours, dtype=np.intp) for key, hours in found.items()}


def _scenario_rows(case: Case, members: Mapping[tuple[str, str, str], Indices]) -> Grid:
    """The hours are those counted, so that a gap in the meters stays visible."""
    rows: list[list[Cell]] = [["Escenario", "Tipo_dia", "Bloque", *case.scenarios.periods]]
    for key, hours in members.items():
        rows.append([" ".join(key), *key[1:], *case.scenarios.hours[hours].sum(axis=0).tolist()])
    return rows


def _averaged_tables(
    case: Case, names: list[str], members: list[Indices], notices: Notices
) -> dict[str, Grid]:
    units, loads = case.units, case.loads

    def means(profile: Profile) -> Floats:
        weights = case.scenarios.total_hours
        return np.array([np.average(profile.at(hours), axis=0, weights=weights[hours]) for hours in members])

    def table(lead: str, ids: tuple[str, ...], values: Floats, items: Iterable[int]) -> Grid:
        return [[lead, *names], *([identifier_cell(ids[item]), *values[:, item].tolist()] for item in items)]

    demand = means(loads.demand)
    if loads.own_count in (0, len(loads.ids)):
        demands = table("Nudo" if loads.own_count else "Carga", loads.ids, demand, range(len(loads.ids)))
    else:
        # Only the transposed form can hold nodes and consumers together.
        demands = [
            ["Escenario", *map(identifier_cell, loads.ids)],
            *([name, *row] for name, row in zip(names, demand.tolist(), strict=True)),
        ]
    metered = units.metered.overridden
    ceiling = means(units.maximum)
    ceiling[:, metered] = np.maximum(means(units.metered)[:, metered], 0)
    if units.unused_nodal_output:
        raise InputError.at(
            Place("Generaciones"),
            "para reducir, la generación medida debe ir por Grupo, no por Nudo. "
            "Cambie el encabezado y los nombres.",
        )
    if unmetered := [name for unit, name in enumerate(units.ids) if unit not in metered]:
        notices.warn(
            Place("Generaciones"),
            f"no hay generación medida de {listing(unmetered)}: su GMAX será su disponibilidad media.",
        )
    if np.isnan(units.metered.overrides).any():
        notices.warn(
            Place("Generaciones"), "hay horas sin generación medida, que cuentan como 0 en la media."
        )
    return {
        "Demandas": demands,
        "Disponibilidad": table(
            "Grupo", units.ids, ceiling, sorted({*metered.tolist(), *units.maximum.overridden.tolist()})
        ),
        "Costes": table("Grupo", units.ids, means(units.cost), units.cost.overridden.tolist()),
    }
