"""The ideal conductor of each section, and the toll that follows from it."""

from dataclasses import dataclass

import numpy as np

from peajes.arrays import Floats, Indices, Mask
from peajes.notices import Notices
from peajes.schema.studies import MacstedSettings
from peajes.states import States
from peajes.studies.macsted.inputs import System
from peajes.text import figure
from peajes.tolls.finance import annuity

_HOURS_A_YEAR = 8760


@dataclass(frozen=True)
class Sizing:
    """By section; the options are [section, conductor]."""

    flow: Floats  # MW, signed, in the scenario that loads the section most
    load: Floats  # MVA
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


def size(system: System, states: States, settings: MacstedSettings, notices: Notices) -> Sizing:
    conductors, km, price = system.conductors, system.km, settings.energy_price or 0.0
    sections, flows = np.arange(len(system.line)), states.flows[:, system.line]
    flow = flows[np.abs(flows).argmax(axis=0), sections]
    load = np.abs(flow) / settings.power_factor
    years = np.where(system.new, settings.new_years, settings.existing_years)

    first_amperes = 1000 * np.maximum(load, system.standby_load) / (np.sqrt(3) * system.kv)
    amperes = first_amperes * max(1 + settings.growth, 1) ** (years - 1)
    carries = system.suits_voltage & (conductors.amperes >= amperes[:, None])
    _check_loads(system, first_amperes, amperes, carries, notices)

    losses = np.outer(
        (load / system.kv) ** 2 * km * _HOURS_A_YEAR * settings.loss_factor, conductors.resistance
    )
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
        flow=flow,
        load=load,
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
            f"el peaje de este tramo es negativo ({figure(sizing.toll[row], 2)}): "
            "el descuento por las pérdidas "
            "del conductor instalado supera la anualidad del ideal. Revise R y MACSTED_precio.",
        )
    return sizing


def _check_loads(system: System, first: Floats, most: Floats, carries: Mask, notices: Notices) -> None:
    ratings, suits = system.conductors.amperes, system.suits_voltage
    for row, name in enumerate(system.ids):
        if not carries[row].any():
            when = " al final de su horizonte" if most[row] > first[row] else ""
            notices.error(
                system.origin.place(row, "Tramo"),
                f"ningún conductor soporta los {figure(most[row], 0)} A del tramo «{name}»{when}; el mayor "
                f"admite {figure(ratings[suits[row]].max(), 0)} A. "
                "Añada uno mayor a Conductores o revise la carga.",
            )
        elif first[row] > ratings[system.installed[row]]:
            notices.warn(
                system.origin.place(row, "Conductor"),
                f"el conductor instalado en «{name}» admite "
                f"{figure(ratings[system.installed[row]], 0)} A, y ya "
                f"debe llevar {figure(first[row], 0)} A.",
            )
    notices.raise_errors()
