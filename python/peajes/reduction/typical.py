"""Metered hours to typical scenarios: one for each season, type of day and block."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import product

import numpy as np

from peajes.engine.calculation import Stage, calculate
from peajes.engine.workers import Workers
from peajes.model.arrays import Floats, Indices, ratio
from peajes.model.case import Case
from peajes.model.notices import InputError, Notices, Place, Subject
from peajes.model.profile import Profile
from peajes.model.text import listing, typed_identifier
from peajes.model.typical_year import DAY_TYPES, Calendar
from peajes.reduction.fidelity import income_sheet, with_comparison, without_new_shortage
from peajes.results.tables import plain_value
from peajes.workbook.cells.grid import Cell, Grid
from peajes.workbook.reading.case_reader import read_case
from peajes.workbook.reading.inputs import Inputs
from peajes.workbook.reading.sheets.calendar import read_calendar, read_seasons
from peajes.workbook.reading.tables.locate import find_sheet
from peajes.workbook.schema import sheets
from peajes.workbook.schema.catalogue import ALL_SHEETS
from peajes.workbook.template.content import Content

_Key = tuple[str, ...]  # a season, a type of day, a block and perhaps a topology
_REWRITTEN = (
    sheets.SCENARIOS,
    sheets.DEMANDS,
    sheets.AVAILABILITY,
    sheets.COSTS,
    sheets.GENERATION,
    sheets.PARAMETERS,
    sheets.CAPACITIES,
    sheets.SETTLED_PRICES,
    sheets.SETTLED_INCOME,
)


def typical_scenarios(inputs: Inputs, workers: Workers | None = None) -> Content:
    """A new workbook's content: the same network, the hourly tables averaged, and the hours' nodal income."""
    workers = workers or Workers()
    case, source, notices = read_case(inputs), inputs.source, inputs.notices
    if not case.scenarios.starts:
        raise InputError.at(
            case.scenarios.subject(None, "Fecha"),
            "no hay horas medidas que reducir. Escriba en Escenarios una fila por hora, con su Fecha.",
        )
    if case.given:
        raise InputError.at(
            Subject("Flujos", None, "Flujo"),
            "los flujos dados no se promedian, porque los de sentido opuesto se anularían. "
            "Vacíe Flujos, o calcule con todas las horas.",
        )
    calendar, seasons = read_calendar(inputs), read_seasons(inputs)
    notices.raise_errors()
    members = _members(case, calendar, seasons)
    if empty := [
        " ".join(key) for key, hours in members.items() if not case.scenarios.total_hours[hours].any()
    ]:
        notices.warn(
            Place("Escenarios"), f"no hay horas medidas para {listing(empty)}; esos escenarios no se crean."
        )
    members = {key: hours for key, hours in members.items() if case.scenarios.total_hours[hours].any()}
    members = _by_topology(case, members)
    names = [" ".join(key) for key in members]
    tables = _averaged_tables(case, names, list(members.values()), notices)
    hourly = calculate(_unmetered(case).for_bills_alone(case.settings.method), Stage.TOLLS, workers, notices)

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
    content = Content(
        sheets=kept | {"Escenarios": _scenario_rows(case, members)} | tables | income_sheet(hourly),
        parameters=_parameters(inputs, case),
        description=f"Escenarios típicos: {len(names)}, promediados de {len(case.scenarios.ids)} medidas.",
    )
    return with_comparison(without_new_shortage(content, hourly, members, notices), hourly, notices)


def _unmetered(case: Case) -> Case:
    """A dispatch would warn that it does not use the metered generation, which here has another use."""
    nothing = Profile.constant(0 * case.units.minimum, len(case.scenarios.ids))
    return replace(case, units=replace(case.units, metered=nothing)) if case.is_dispatched else case


def _parameters(inputs: Inputs, case: Case) -> dict[str, Cell]:
    """The dates go, so the tariff year is stated. The income is carried as settled, with its cap applied."""
    first, last = min(case.scenarios.counted_starts), max(case.scenarios.counted_starts)
    parameters = {**inputs.parameters.as_cells(), "Año": first.year, "Precio_maximo": None}
    return parameters | {"Mes_inicial": first.month if last.year > first.year else 1}


def _by_topology(case: Case, members: Mapping[_Key, Indices]) -> dict[_Key, Indices]:
    """Hours with different lines in outage are not averaged together."""
    capacity, presence = case.lines.capacity, case.lines.presence
    exists = presence.at(slice(None))[:, capacity.overridden] > 0
    is_out = (capacity.overrides == 0) & exists
    if not case.is_dispatched:  # meters must balance on either side of a user's service date
        is_out = np.hstack([is_out, *(users.presence.overrides == 0 for users in (case.units, case.loads))])
    pattern = np.unique(is_out, axis=0, return_inverse=True)[1].ravel()
    split = {}
    for key, hours in members.items():
        found = np.unique(pattern[hours[case.scenarios.total_hours[hours] > 0]])
        for number, each in enumerate(found, 1):
            split[(*key, f"red {number}") if len(found) > 1 else key] = hours[pattern[hours] == each]
    return split


def _members(case: Case, calendar: Calendar, seasons: Mapping[str, tuple[int, ...]]) -> dict[_Key, Indices]:
    season_of = {month + 1: name for name, months in seasons.items() for month in months}
    found: dict[_Key, list[int]] = {key: [] for key in product(seasons, DAY_TYPES, calendar.blocks)}
    for index, start in enumerate(case.scenarios.starts):
        found[season_of[start.month], calendar.day_type(start.date()), calendar.block(start)].append(index)
    return {key: np.array(hours, dtype=np.intp) for key, hours in found.items()}


def _scenario_rows(case: Case, members: Mapping[_Key, Indices]) -> Grid:
    """The hours are those counted, so that a gap in the meters stays visible."""
    rows: list[list[Cell]] = [["Escenario", "Tipo_dia", "Bloque", *case.scenarios.period_names]]
    for key, hours in members.items():
        rows.append([" ".join(key), *key[1:3], *case.scenarios.hours[hours].sum(axis=0).tolist()])
    return rows


def _averaged_tables(
    case: Case, names: list[str], members: list[Indices], notices: Notices
) -> dict[str, Grid]:
    units, loads, lines = case.units, case.loads, case.lines

    def means(profile: Profile, presence: Profile | None = None) -> Floats:
        """Over the hours in which each item exists."""
        rows = []
        for hours in members:
            weights = case.scenarios.total_hours[hours, None] * (presence.at(hours) if presence else 1)
            rows.append(
                ratio(
                    (np.where(weights > 0, profile.at(hours), 0) * weights).sum(axis=0), weights.sum(axis=0)
                )
            )
        return np.array(rows)

    def table(lead: str, ids: tuple[str, ...], values: Floats, items: Iterable[int]) -> Grid:
        return [
            [lead, *names],
            *([typed_identifier(ids[item]), *map(plain_value, values[:, item].tolist())] for item in items),
        ]

    demand = means(loads.demand, loads.presence)
    if loads.own_count in (0, len(loads.ids)):
        demands = table("Nudo" if loads.own_count else "Carga", loads.ids, demand, range(len(loads.ids)))
    else:
        # Only the transposed form can hold nodes and consumers together.
        demands = [
            ["Escenario", *map(typed_identifier, loads.ids)],
            *([name, *row] for name, row in zip(names, demand.tolist(), strict=True)),
        ]
    tables = {"Demandas": demands}
    if limited := [line for line in lines.capacity.overridden.tolist() if lines.active[line]]:
        limits = means(lines.capacity, lines.presence)
        # A blank keeps FMAX, as for a line with no limit, or one that does not exist in those hours.
        is_kept = (
            np.isinf(limits) | (means(lines.presence) == 0) | np.isclose(limits, lines.limit, rtol=1e-12)
        )
        if typed := [line for line in limited if not is_kept[:, line].all()]:
            tables["Capacidad_tramos"] = table("Tramo", lines.ids, np.where(is_kept, np.nan, limits), typed)
    metered, output = units.metered.overridden, means(units.metered, units.presence)
    if not case.is_dispatched:
        lead = "Nudo" if units.own_count and (metered >= len(units.ids) - units.own_count).all() else "Grupo"
        if lead == "Grupo" and (metered >= len(units.ids) - units.own_count).any():
            columns = [typed_identifier(units.ids[unit]) for unit in metered]
            rows = ([name, *row] for name, row in zip(names, output[:, metered].tolist(), strict=True))
            return tables | {"Generaciones": [["Escenario", *columns], *rows]}
        return tables | {"Generaciones": table(lead, units.ids, output, metered.tolist())}
    ceiling = means(units.maximum)
    ceiling[:, metered] = np.clip(output[:, metered], 0, None)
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
    if (np.isnan(units.metered.overrides) & (units.presence.at(slice(None))[:, metered] > 0)).any():
        notices.warn(
            Place("Generaciones"), "hay horas sin generación medida, que cuentan como 0 en la media."
        )
    return tables | {
        "Disponibilidad": table(
            "Grupo", units.ids, ceiling, sorted({*metered.tolist(), *units.maximum.overridden.tolist()})
        ),
        "Costes": table("Grupo", units.ids, means(units.cost), units.cost.overridden.tolist()),
    }
