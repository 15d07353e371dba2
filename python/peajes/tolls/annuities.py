"""What each line and substation earns in a year."""

from dataclasses import dataclass

import numpy as np

from peajes.arrays import Floats, Mask, ratio
from peajes.case import Assets, Case
from peajes.notices import Notices, Place
from peajes.schema.settings import Settings
from peajes.text import named
from peajes.tolls.finance import capital_recovery_factor

# Metodo and Comparar as they are in a workbook that is only after its participations.
_NO_PREFERENCE = ((Settings.method, Settings.compared), (Settings.method, ()))


@dataclass(frozen=True)
class Annuities:
    lines: Floats  # recognised, with their availability incentive
    substations: Floats

    def costed(self, case: Case) -> Mask:
        """The lines in service that have something to pay for."""
        return case.lines.active & (self.lines > 0)

    @property
    def spread(self) -> Floats:
        """By line, with the substations spread over the lines pro rata."""
        return self.lines + self.substations.sum() * ratio(self.lines, float(self.lines.sum()))


def annuities(case: Case, notices: Notices) -> Annuities | None:
    """None when no line has a cost."""
    lines, settings = case.lines, case.settings
    upkeep_only = np.array([*(zone.upkeep_only for zone in case.zones), False])[case.line_zone]
    recognised = np.array([*(zone.recognised for zone in case.zones), 1.0])[case.line_zone]
    yearly = _yearly_cost(lines.assets, settings, upkeep_only, notices)
    substations = _yearly_cost(
        case.substations, settings, np.zeros(len(case.substations.age), dtype=bool), notices
    )
    unpriced = np.isnan(yearly)
    if unpriced.any() and not unpriced.all():
        names = [lines.ids[line] for line in np.flatnonzero(unpriced)]
        notices.warn(
            lines.origin.place(
                int(unpriced.argmax()), "Anualidad" if "Anualidad" in lines.origin.columns else "VNR"
            ),
            f"falta el coste {named('del tramo', 'de los tramos', names, 200)}, y se toma como 0. "
            "Escriba Anualidad, VNR, o km y Coste_km.",
        )
    yearly = np.nan_to_num(yearly) * recognised
    if settings.availability_incentive:
        yearly += yearly * settings.availability_incentive * _performance(case, notices)
    if substations.any() and not yearly.any():
        notices.error(
            case.substations.origin.place(0, "Anualidad"),
            "las subestaciones se reparten según la anualidad de los tramos, y ningún tramo tiene coste. "
            "Escriba esos costes en Tramos.",
        )
    asks_for_tolls = case.transactions or (settings.method, settings.compared) not in _NO_PREFERENCE
    if unpriced.all() and asks_for_tolls:
        notices.error(
            lines.assets.origin.place(None, "Anualidad"),
            "los métodos elegidos y las transacciones necesitan el coste de los tramos. "
            "Escriba en Tramos la columna Anualidad, o VNR, o km y Coste_km.",
        )
    notices.raise_errors()
    if unpriced.all():
        notices.note(
            Place("Tramos"),
            "no hay costes, así que no se calculan los peajes. "
            "Para obtenerlos, escriba en Tramos la Anualidad de cada tramo, su VNR, o km y Coste_km.",
        )
        return None
    return Annuities(yearly, substations)


def _yearly_cost(assets: Assets, settings: Settings, upkeep_only: Mask, notices: Notices) -> Floats:
    """NaN where no cost is given."""
    typed, upkeep_only = ~np.isnan(assets.annuity), upkeep_only | (assets.age > settings.useful_life)
    for item in np.flatnonzero(typed & upkeep_only).tolist():
        notices.error(
            assets.origin.place(item, "Anualidad"),
            "por su antigüedad o su zona solo se remunera la operación y el mantenimiento, que no pueden "
            "separarse de una Anualidad escrita. "
            "Bórrela y escriba el VNR, o quite esa regla.",
        )
    capital = np.where(upkeep_only, 0.0, capital_recovery_factor(settings.rate, settings.useful_life))
    upkeep = settings.upkeep * max(1 + settings.inflation - settings.efficiency, 0) ** settings.indexed_years
    return np.where(typed, assets.annuity, assets.replacement_value * (capital + upkeep))


def _performance(case: Case, notices: Notices) -> Floats:
    """Actual over target availability; 0 where none is given."""
    lines = case.lines
    missing = np.isnan(lines.availability) & ~lines.planned
    if missing.any():
        names = [lines.ids[line] for line in np.flatnonzero(missing)]
        notices.warn(
            lines.origin.place(int(missing.argmax()), "Disponibilidad"),
            f"falta la Disponibilidad {named('del tramo', 'de los tramos', names)}; "
            "sin ella no hay incentivo.",
        )
    return np.nan_to_num(lines.availability) / case.settings.availability_target
