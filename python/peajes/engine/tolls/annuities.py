"""What each line and substation earns in a year."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from peajes.engine.tolls.finance import capital_recovery_factor
from peajes.engine.tolls.substations import Hosting, require_hosts
from peajes.model.arrays import Floats, Mask, ratio
from peajes.model.case import Case
from peajes.model.notices import Notices, Subject
from peajes.model.parts import Assets
from peajes.model.settings import Settings
from peajes.model.text import named

# Metodo and Comparar as they are in a workbook that is only after its participations.
_NO_PREFERENCE = ((Settings.method, Settings.compared), (Settings.method, ()))


@dataclass(frozen=True)
class Annuities:
    """Amounts for a whole year in service, and how those of the lines arise."""

    costs: Floats  # [line]: as typed, or VNR × (capital + upkeep)
    upkeep_only: Mask
    recognised: Floats  # the part of that cost
    scale: float  # by which Remuneracion_anual multiplied every cost
    incentives: Floats
    penalties: Floats  # at the yearly rate that takes off the whole Penalizacion while it is in service
    substations: Floats

    @cached_property
    def lines(self) -> Floats:
        return np.maximum(self.costs * self.recognised * self.scale + self.incentives - self.penalties, 0)

    def costed(self, case: Case) -> Mask:
        """The lines in service that have something for a method to share."""
        return case.lines.active & case.lines.is_shared & (self.lines > 0)

    def by_period(self, case: Case) -> Floats:
        """[period, line] annuity with its part of the substations that are then in service."""
        hosting = self.hosting(case, np.ones(len(self.lines)))
        present = case.substations.existence.T > 0
        return self.lines + np.array([hosting.spread(self.substations * each) for each in present])

    def spread(self, case: Case) -> Floats:
        """[line] the mean of those, over the time in which it is in service."""
        return np.average(self.by_period(case), axis=0, weights=case.lines.existence.T + 1e-30)

    def hosting(self, case: Case, existence: Floats) -> Hosting:
        return Hosting.of(case, self.lines + self.penalties, existence)

    def owed(self, case: Case) -> tuple[Floats, Floats]:
        """[period, line] owed for the line itself, and for its part of the substations."""
        existence, share = case.lines.existence.T, case.scenarios.period_share
        hosted = [
            self.hosting(case, lines).spread(self.substations * substations)
            for lines, substations in zip(existence, case.substations.existence.T, strict=True)
        ]
        return share * self.lines * existence, share * np.array(hosted)


def annuities(case: Case, notices: Notices) -> Annuities | None:
    """The recognised annuities, or None when no line has a cost."""
    lines, settings = case.lines, case.settings
    upkeep_only = np.array([*(zone.upkeep_only for zone in case.zones), False])[case.line_zone]
    recognised = np.array([*(zone.recognised for zone in case.zones), 1.0])[case.line_zone]
    _require_financed_value(case, notices)
    upkeep_only |= lines.financed | (lines.assets.age > settings.useful_life)
    yearly = _yearly_cost(lines.assets, settings, upkeep_only, notices)
    substations = _yearly_cost(
        case.substations, settings, case.substations.age > settings.useful_life, notices
    )
    outside = case.is_line_external
    _warn_of_external_costs(case, outside & (yearly > 0), notices)
    yearly = np.where(outside, 0, yearly)
    unpriced, has_no_costs = np.isnan(yearly), bool(np.isnan(yearly[~outside]).all())
    if unpriced.any() and not has_no_costs:
        names = [lines.ids[line] for line in np.flatnonzero(unpriced)]
        notices.warn(
            lines.subject(int(unpriced.argmax()), "Anualidad"),
            f"falta el coste {named('del tramo', 'de los tramos', names, 200)}, y se toma como 0. "
            "Escriba Anualidad, VNR, o km y Coste_km; con Costes_unitarios, su km o su FMAX.",
        )
    costs = np.nan_to_num(yearly)
    yearly = costs * recognised
    scale = 1.0 if has_no_costs else _scale(case, yearly, substations, notices)
    yearly, substations = scale * yearly, scale * substations
    incentives = np.zeros(len(yearly))
    if settings.availability_incentive:
        incentives = yearly * settings.availability_incentive * _performance(case, notices)
    yearly = yearly + incentives
    _check_penalties(case, yearly * lines.year_part, notices)
    require_hosts(case, yearly, substations, notices)
    if has_no_costs and settings.regulated_total:
        notices.error(
            Subject.parameter("Remuneracion_anual"),
            "este total se reparte según el coste de los tramos, y no lo tienen. Escríbalo en Tramos o en "
            "Costes_unitarios.",
        )
    asks_for_tolls = case.transactions or (settings.method, settings.compared) not in _NO_PREFERENCE
    if has_no_costs and asks_for_tolls:
        notices.error(
            lines.assets.subject(None, "Anualidad"),
            "los métodos elegidos y las transacciones necesitan el coste de los tramos. "
            "Escriba en Tramos la columna Anualidad, o VNR, o km y Coste_km.",
        )
    notices.raise_errors()
    if has_no_costs:
        notices.note(
            Subject("Tramos"),
            "no hay costes, así que no se calculan los peajes. "
            "Para obtenerlos, escriba en Tramos la Anualidad de cada tramo, su VNR, o km y Coste_km.",
        )
        return None
    penalties = ratio(lines.penalty, lines.year_part)
    return Annuities(costs, upkeep_only, recognised, scale, incentives, penalties, substations)


def upkeep_rate(settings: Settings) -> float:
    """The year's O&M as a part of the VNR, indexed."""
    return settings.upkeep * max(1 + settings.inflation - settings.efficiency, 0) ** settings.indexed_years


def _require_financed_value(case: Case, notices: Notices) -> None:
    lines, assets = case.lines, case.lines.assets
    for line in np.flatnonzero(lines.financed & np.isnan(assets.replacement_value)).tolist():
        notices.error(
            lines.subject(line, "Financiado"),
            "de un tramo financiado se paga la operación y el mantenimiento, que son una parte de su VNR, y "
            "no lo tiene. Escríbalo, y deje Anualidad en blanco.",
        )
    if lines.financed.any() and not case.settings.upkeep:
        notices.warn(
            Subject.parameter("OyM"), "OyM es 0, así que por los tramos financiados no se paga nada."
        )


def _check_penalties(case: Case, owed: Floats, notices: Notices) -> None:
    """`owed` is for the whole tariff year."""
    lines = case.lines
    for line in np.flatnonzero(lines.penalty > owed * (1 + 1e-12)).tolist():
        subject, most = lines.subject(line, "Penalizacion"), case.settings.money(owed[line], cents=True)
        if not lines.year_part[line]:
            notices.warn(
                subject, "el tramo no está en servicio este año, y no hay de qué restar su penalización."
            )
        else:
            when = " por el tiempo que está en servicio" * bool(lines.year_part[line] < 1)
            notices.error(
                subject, f"la penalización supera la anualidad del tramo{when}, que es {most}. Redúzcala."
            )


def _scale(case: Case, lines: Floats, substations: Floats, notices: Notices) -> float:
    """What makes the year's remuneration add up to the regulator's total, before incentives and penalties."""
    total = case.settings.regulated_total
    if total is None:
        return 1.0
    costs = float(lines @ case.lines.year_part + substations @ case.substations.year_part)
    if not costs:
        notices.error(
            Subject.parameter("Remuneracion_anual"),
            "este total se reparte según el coste de los tramos, y todos cuestan 0. Escriba sus costes.",
        )
    return total / costs if costs else 1.0


def _warn_of_external_costs(case: Case, costed: Mask, notices: Notices) -> None:
    if names := [case.lines.ids[line] for line in np.flatnonzero(costed)]:
        notices.warn(
            case.lines.subject(int(costed.argmax()), "Anualidad"),
            f"no se cobra el coste {named('del tramo', 'de los tramos', names)}, por quedar dentro de una "
            "zona externa.",
        )


def _yearly_cost(assets: Assets, settings: Settings, upkeep_only: Mask, notices: Notices) -> Floats:
    """Each asset's yearly cost; NaN where none is given."""
    typed = ~np.isnan(assets.annuity)
    for item in np.flatnonzero(typed & upkeep_only).tolist():
        notices.error(
            assets.subject(item, "Anualidad"),
            "por su antigüedad, su zona o su financiación solo se remunera la operación y el mantenimiento, "
            "que no pueden separarse de una Anualidad escrita. Bórrela y escriba el VNR, o quite esa regla.",
        )
    capital = np.where(upkeep_only, 0.0, capital_recovery_factor(settings.rate, settings.useful_life))
    return np.where(typed, assets.annuity, assets.replacement_value * (capital + upkeep_rate(settings)))


def _performance(case: Case, notices: Notices) -> Floats:
    """Actual over target availability where the target is reached; else 0."""
    lines = case.lines
    missing = np.isnan(lines.availability) & ~lines.planned & ~case.is_line_external
    if missing.any():
        names = [lines.ids[line] for line in np.flatnonzero(missing)]
        notices.warn(
            lines.subject(int(missing.argmax()), "Disponibilidad"),
            f"falta la Disponibilidad {named('del tramo', 'de los tramos', names)}; "
            "sin ella no hay incentivo.",
        )
    performance = np.nan_to_num(lines.availability) / case.settings.availability_target
    return np.where(performance >= 1 - 1e-12, performance, 0)
