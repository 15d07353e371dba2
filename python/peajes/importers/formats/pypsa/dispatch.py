"""A PyPSA network that is not solved, as a dispatch to calculate, and what that dispatch cannot hold."""

import math
from collections.abc import Sequence

import numpy as np

from peajes.importers.formats.pypsa.components import Components, varies
from peajes.importers.formats.pypsa.grid import Grid, describe_assets
from peajes.importers.formats.pypsa.shedding import price_unserved, shedding_rows
from peajes.importers.grid.elements import Curve, Link, Load, Terminal, Unit
from peajes.importers.grid.links import add_links
from peajes.importers.to_dc.cost_segments import price_units
from peajes.model.arrays import Floats
from peajes.model.notices import InputError, Place
from peajes.model.text import figure, listing

_SOLVE_FIRST = "Para que cuenten, resuelva antes la red en PyPSA: se importarán sus flujos y sus precios."
# By component, the attributes that the dispatch leaves out, each with the value at which it changes nothing.
_COMMITMENT = {"committable": 0, "maintainable": 0, "ramp_limit_up": math.nan, "ramp_limit_down": math.nan}
_ANGLES = {"v_ang_min": -360.0, "v_ang_max": 360.0}
_UNAPPLIED: dict[str, dict[str, float]] = {
    "generators": {**_COMMITMENT, "e_sum_min": -math.inf, "e_sum_max": math.inf},
    "links": {**_COMMITMENT, "efficiency": 1, "marginal_cost": 0, "marginal_cost_quadratic": 0, "delay": 0},
    "lines": _ANGLES,
    "transformers": {**_ANGLES, "phase_shift_min": 0, "phase_shift_max": 0},
}
_OMITTED = {
    "storage_units": ("almacenamientos, que se omiten", "p_nom", "MW"),
    "stores": ("almacenamientos, que se omiten", "e_nom", "MWh"),
    "processes": ("procesos, que se omiten", "p_nom", "MW"),
    "global_constraints": ("restricciones globales, que no se aplican", "constant", ""),
}


def add_dispatch(grid: Grid, link_names: Sequence[str]) -> None:
    """Raises InputError for a network that means nothing until PyPSA has solved it."""
    _require_fixed_grid(grid)
    _add_generators(grid)
    _add_links(grid, link_names)
    price_units(grid.system)
    _report_unapplied(grid)


def _require_fixed_grid(grid: Grid) -> None:
    findings, advice = grid.system.findings, "Resuelva la red en PyPSA e impórtela resuelta."
    links = grid.of("links")
    if branching := [item.name for item, bus in zip(links.items, links.texts("bus2"), strict=True) if bus]:
        findings.error(links.place, f"hay enlaces de más de dos nudos: {listing(branching, 6)}. {advice}")
    if grid.other_buses:
        findings.error(
            grid.system.place,
            f"hay nudos que no son eléctricos: {listing(sorted(grid.other_buses), 6)}. {advice}",
        )
    for parts in map(grid.of, _UNAPPLIED):
        flags = parts.numbers("p_nom_extendable", 0) + parts.numbers("s_nom_extendable", 0)
        if names := [parts.items[row].name for row in np.flatnonzero((flags != 0) & parts.active)]:
            findings.error(parts.place, f"la capacidad de {listing(names, 6)} está por optimizar. {advice}")
    if not grid.of("generators").nominal(False).any():
        findings.error(
            grid.system.place, f"ningún generador tiene p_nom, así que no hay qué despachar. {advice}"
        )
    findings.raise_errors()


def _ranges(parts: Components) -> tuple[Floats, Floats]:
    """[snapshot, item] least and most MW. A p_set fixes both."""
    nominal, fixed = parts.nominal(False), parts.series("p_set")
    with np.errstate(invalid="ignore"):  # none of an infinite capacity is 0
        least, most = (
            np.where(share == 0, 0, share * nominal) for share in map(parts.series, ("p_min_pu", "p_max_pu"))
        )
    for row in np.flatnonzero((np.isnan(least) | np.isnan(most)).any(axis=0))[:1].tolist():
        name, place = parts.items[row]
        raise InputError.at(
            place, f"a «{name}» le falta algún valor de p_nom, p_min_pu o p_max_pu. Complételo."
        )
    return np.where(np.isnan(fixed), least, fixed), np.where(np.isnan(fixed), most, fixed)


def _add_generators(grid: Grid) -> None:
    parts, system, operation = grid.of("generators"), grid.system, grid.operation
    sign, nominal, active = parts.numbers("sign", 1), parts.nominal(False), parts.active
    if not sign.all():
        raise InputError.at(parts.place, "el atributo sign no puede ser 0. Corríjalo.")
    least, most = np.sort(sign * np.stack(_ranges(parts)), axis=0)
    costs, squares = parts.finite("marginal_cost") / sign, parts.finite("marginal_cost_quadratic") / sign**2
    carriers, fictitious = parts.texts("carrier"), shedding_rows(parts)
    price_unserved(grid, fictitious)
    for row, bus in grid.at_buses(parts):
        if row in fictitious:
            continue
        item, low, high, cost = parts.items[row], least[:, row], most[:, row], costs[:, row]
        if active[row] and varies(high) and (low == high).all():
            load = Load(f"{item.name} (generators)", item.place, bus, -float(high.min()))
            load.more["Agente"], operation.demands[load.name] = item.name, 0.0 - high
            system.loads.append(load)
            system.findings.note_of(
                item, "generadores de potencia fijada, que pasan a Cargas como demanda negativa"
            )
            continue
        unit = Unit(*item, bus, float(cost.max()), float(low.min()), float(high.max()), bool(active[row]))
        unit.more["Tecnología"] = carriers[row]
        system.units.append(unit)
        if not unit.in_service:
            continue
        if varies(high):
            unit.maximum = max(unit.maximum, float(sign[row] * nominal[row]))
            operation.available[unit.name] = high
        if varies(low):
            system.findings.warn_of(
                unit,
                "mínimos que varían en el tiempo, y quedan en el menor",
                _SOLVE_FIRST,
                size=f"hasta {figure(low.max())} MW",
            )
        if squares[:, row].any():
            if varies(cost) or varies(squares[:, row]):
                raise InputError.at(
                    item.place,
                    f"el coste de «{item.name}» es cuadrático y varía en el tiempo. Importe la red resuelta.",
                )
            unit.curve = Curve((float(squares[0, row]), unit.cost, 0.0))
        elif varies(cost):
            operation.costs[unit.name] = cost


def _add_links(grid: Grid, names: Sequence[str]) -> None:
    parts, system = grid.of("links"), grid.system
    (least, most), active = _ranges(parts), parts.active
    for row, (item, start, end) in enumerate(
        zip(parts.items, parts.texts("bus0"), parts.texts("bus1"), strict=True)
    ):
        if system.find_bus(start, item.place) is system.find_bus(end, item.place):
            raise InputError.at(item.place, f"«{item.name}» empieza y termina en el mismo nudo. Corríjalo.")
        low, high = least[:, row], most[:, row]
        widest, limits = (float(low.min()), float(high.max())), np.maximum(np.abs(low), np.abs(high))
        terminals = [Terminal(start, 0.0), Terminal(end, 0.0)]
        link = Link(
            names[row], item.place, terminals, bool(active[row]), flow_range=widest, is_dispatched=True
        )
        system.links.append(link)
        if link.in_service and varies(limits) and widest[0] <= 0 <= widest[1]:
            grid.operation.capacities[link.name] = limits
        else:
            limits = np.full_like(limits, math.inf)
        is_exact = (np.maximum(widest[0], -limits) == low) & (np.minimum(widest[1], limits) == high)
        if link.in_service and not is_exact.all():
            system.findings.warn_of(
                link,
                "enlaces cuya consigna o cuyos límites varían de un modo que no se aplica entero",
                _SOLVE_FIRST,
                size=f"queda entre {figure(widest[0])} y {figure(widest[1])} MW",
            )
    first = len(system.branches)
    add_links(system, {})
    describe_assets(grid, parts, dict(enumerate(system.branches[first:])))


def _report_unapplied(grid: Grid) -> None:
    findings = grid.system.findings
    for kind, neutral in _UNAPPLIED.items():
        parts = grid.of(kind)
        for attribute, default in neutral.items():
            values = parts.series(attribute, default)
            if attribute in _ANGLES:
                values = np.clip(values, -360, 360)
            is_set = ~np.isclose(values, default, equal_nan=True).all(axis=0)
            for row in np.flatnonzero(is_set & parts.active).tolist():
                findings.warn_of(
                    parts.items[row],
                    f"valores de {attribute}, que no se aplican",
                    _SOLVE_FIRST,
                    size=_unapplied_size(parts, row, attribute, values[:, row]),
                )
        curves = getattr(grid.network.c[kind], "piecewise", {})
        if names := [name for name, curve in curves.items() if not curve.empty]:
            findings.warn(parts.place, f"no se aplican las curvas de {listing(names)}. {_SOLVE_FIRST}")
    for kind, (subject, attribute, unit) in _OMITTED.items():
        parts = grid.of(kind)
        for item, size in zip(parts.items, parts.numbers(attribute).tolist(), strict=True):
            findings.warn_of(
                item, subject, _SOLVE_FIRST, size=f"{figure(size)} {unit}".strip() if unit != "MW" else size
            )
    for item in grid.of("shunt_impedances").items:
        findings.note_of(item, "elementos en derivación, que se omiten, como en la optimización de PyPSA")
    if (parts := grid.of("transformers")).has_series("phase_shift"):
        moved = np.abs(parts.series("phase_shift") - parts.numbers("phase_shift", 0)).max()
        findings.warn(
            Place("Tramos"),
            f"no se aplican los desfases que varían en el tiempo, hasta en {figure(moved)}°. {_SOLVE_FIRST}",
        )
    for kind in ("lines", "transformers"):
        # A transformer of a standard type takes its rating from the type.
        parts, nominal = grid.of(kind), Components(grid.with_impedances, kind, "").nominal(False)
        is_closed = (parts.series("s_max_pu") == 0) | (nominal == 0)
        for row in np.flatnonzero(is_closed.any(axis=0) & parts.active).tolist():
            effect = (
                "se toman sin límite" if is_closed[:, row].all() else "salen de servicio mientras lo tienen"
            )
            findings.warn_of(parts.items[row], f"tramos con límite 0, que {effect}")


def _unapplied_size(parts: Components, row: int, attribute: str, values: Floats) -> str:
    nominal, least, most = parts.nominal(False)[row], np.nanmin(values), np.nanmax(values)
    if attribute in ("committable", "maintainable"):
        return f"{figure(nominal)} MW"
    stated = figure(most, 6) if least == most else f"de {figure(least, 6)} a {figure(most, 6)}"
    if attribute == "efficiency":
        return f"{stated}: perdería hasta {figure((1 - least) * nominal)} MW"
    return stated
