"""Taking the workbook's case to another year."""

from dataclasses import dataclass, replace

import numpy as np

from peajes.engine.variants.changes import with_costs_scaled, with_demand_scaled
from peajes.engine.variants.giving_way import ready_to_vary, rebalanced
from peajes.model.arrays import Mask
from peajes.model.case import Case
from peajes.model.notices import Notices
from peajes.model.service_dates import first_moments, with_service_dates
from peajes.model.settings import Settings
from peajes.model.text import named
from peajes.studies.senda.baseline import as_measured, without_absent_units
from peajes.workbook.reading.inputs import Inputs
from peajes.workbook.reading.sheets.service_dates import ServiceDates, tariff_year

_EVERY = slice(None)


@dataclass(frozen=True)
class Year:
    number: int
    demand_factor: float
    index: float
    regulated_total: float | None
    first: int  # of the path

    def applied(self, case: Case, dates: ServiceDates, inputs: Inputs) -> Case:
        """`case` is as typed, with no date applied.

        Its meters and flows are those of the workbook's own year: that of its dates, or Año, or the first.
        """
        case = with_costs_scaled(case, self.index)
        if self.regulated_total:
            case = replace(case, settings=replace(case.settings, regulated_total=self.regulated_total))
        before = after = case
        if dates:
            own = tariff_year(case, inputs.parameters.settings(Settings).year or self.first)
            # Dated hours stay in their own year, so the service dates come to them.
            year = tariff_year(case, self.number)
            lifetimes = dates.lifetimes(case, year, own, self.number - year.spans[0][0].year)
            after, origin = with_service_dates(case, year, *lifetimes)
            if not case.is_dispatched:
                moments = first_moments(case.scenarios, own)
                before = as_measured(case, moments, *dates.lifetimes(case, own, own)[:3]).with_scenarios(
                    origin
                )
                after = without_absent_units(after)
        after = with_demand_scaled(after, self.demand_factor)
        if case.is_dispatched or _is_unchanged(before, after):
            return after
        is_new = before.units.presence.at(_EVERY) == 0
        _warn_of_idle_newcomers(after, is_new, inputs.notices)
        return rebalanced(ready_to_vary(before), after, is_new)


def _is_unchanged(before: Case, after: Case) -> bool:
    return all(
        np.array_equal(one.at(_EVERY), other.at(_EVERY))
        for one, other in (
            (before.lines.capacity, after.lines.capacity),
            (before.units.metered, after.units.metered),
            (before.loads.demand, after.loads.demand),
        )
    )


def _warn_of_idle_newcomers(case: Case, is_new: Mask, notices: Notices) -> None:
    units = case.units
    enters = (is_new & (units.presence.at(_EVERY) > 0)).any(axis=0)
    if len(idle := np.flatnonzero(enters & ~units.metered.ever(1) & ~units.metered.ever(-1))):
        notices.warn(
            units.subject(int(idle[0]), "En_servicio_desde"),
            f"no hay generación {named('del grupo', 'de los grupos', [units.ids[unit] for unit in idle])}, y "
            "sin despacho nada la decide. Escriba en Generaciones la que se espera tras su entrada.",
        )
