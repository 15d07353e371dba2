"""The ideal conductor of each section, and the toll that follows from it."""

from dataclasses import dataclass

import numpy as np

from peajes.engine.tolls.finance import annuity
from peajes.model.arrays import Floats, Indices, Mask
from peajes.model.notices import Notices
from peajes.model.text import amount, figure
from peajes.model.typical_year import HOURS_A_YEAR
from peajes.studies.macsted.catalogue import OWN_CATALOGUE
from peajes.studies.macsted.inputs import System
from peajes.workbook.schema.studies.macsted import MacstedSettings


@dataclass(frozen=True)
class Sizing:
    """By section; the options are [section, conductor]."""

    years: Indices
    amperes: Floats  # the most that it must carry over its horizon
    carries: Mask
    investment: Floats
    horizon_losses: Floats  # their cost
    ideal: Indices
    ideal_losses: Floats  # MWh in the first year
    real_losses: Floats
    ideal_annuity: Floats
    real_annuity: Floats
    adjustment: Floats

    @property
    def toll(self) -> Floats:
        return self.ideal_annuity + self.adjustment


def size(
    system: System, load: Floats, loss_factor: Floats, settings: MacstedSettings, notices: Notices
) -> Sizing:
    """`load` is each section's peak MVA."""
    conductors, km, price = system.conductors, system.km, settings.energy_price or 0.0
    sections = np.arange(len(system.line))
    years = np.where(system.new, settings.new_years, settings.existing_years)

    first_amperes = 1000 * np.maximum(load, system.standby_load) / (np.sqrt(3) * system.kv)
    amperes = first_amperes * max(1 + settings.growth, 1) ** (years - 1)
    carries = system.suits_voltage & (conductors.amperes >= amperes[:, None])
    _check_loads(system, first_amperes, amperes, carries, notices)

    losses = np.outer((load / system.kv) ** 2 * km * HOURS_A_YEAR * loss_factor, conductors.resistance)
    yearly_rise = (1 + settings.growth) ** 2 * (1 + settings.inflation) / (1 + settings.discount)
    horizon_losses = losses * price * np.cumsum(yearly_rise ** np.arange(years.max()))[years - 1, None]
    investment = np.outer(km, conductors.cost)
    # Ties go to the smaller investment, then to the smaller losses, not to the earlier row.
    ideal = np.lexsort((losses, investment, np.where(carries, investment + horizon_losses, np.inf)))[:, 0]

    common, assets = system.case.settings, system.case.lines.assets
    recovery = annuity(1.0, common.rate, common.useful_life, common.upkeep)
    typed_annuity, typed_value = assets.annuity[system.line], assets.replacement_value[system.line]
    real_value = np.where(np.isnan(typed_value), investment[sections, system.installed], typed_value)
    ideal_losses, real_losses = losses[sections, ideal], losses[sections, system.installed]
    sizing = Sizing(
        years=years,
        amperes=amperes,
        carries=carries,
        investment=investment,
        horizon_losses=horizon_losses,
        ideal=ideal,
        ideal_losses=ideal_losses,
        real_losses=real_losses,
        ideal_annuity=investment[sections, ideal] * recovery,
        real_annuity=np.where(np.isnan(typed_annuity), real_value * recovery, typed_annuity),
        adjustment=(ideal_losses - real_losses) * price / 2,
    )
    for row in np.flatnonzero(sizing.toll < 0).tolist():
        notices.warn(
            system.origin.place(row, "Conductor"),
            f"el peaje de este tramo es negativo ({amount(sizing.toll[row])}): "
            "el descuento por las pérdidas "
            "del conductor instalado supera la anualidad del ideal. Revise R y MACSTED_precio.",
        )
    return sizing


def _check_loads(system: System, first: Floats, most: Floats, carries: Mask, notices: Notices) -> None:
    ratings, suits = system.conductors.amperes, system.suits_voltage
    catalogue = OWN_CATALOGUE if system.conductors.is_default else "Conductores"
    for row, name in enumerate(system.ids):
        if not carries[row].any():
            when = " al final de su horizonte" if most[row] > first[row] else ""
            notices.error(
                system.origin.place(row, "Tramo"),
                f"ningún conductor soporta los {figure(most[row], 0)} A del tramo «{name}»{when}; el mayor "
                f"admite {figure(ratings[suits[row]].max(), 0)} A. "
                f"Revise la carga, o añada uno mayor a {catalogue}.",
            )
        elif first[row] > ratings[system.installed[row]]:
            notices.warn(
                system.origin.place(row, "Conductor"),
                f"el conductor instalado en «{name}» admite "
                f"{figure(ratings[system.installed[row]], 0)} A, y ya "
                f"debe llevar {figure(first[row], 0)} A.",
            )
    notices.raise_errors()
