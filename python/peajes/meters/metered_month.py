"""A month of readings, as the reader of a case takes it."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from peajes.meters.intervals import Intervals
from peajes.meters.metered_users import with_metered_users
from peajes.meters.readings import MonthReadings
from peajes.meters.register import Register
from peajes.meters.usage import MonthUsage
from peajes.model.case import Case
from peajes.model.clock import HOUR, MINUTE
from peajes.model.notices import InputError, Place, Subject
from peajes.model.parts import Side
from peajes.model.settings import Settings
from peajes.model.settlement_rules import SettlementRules
from peajes.model.text import named
from peajes.workbook.reading.inputs import Inputs
from peajes.workbook.reading.sheets.profiles import profile
from peajes.workbook.reading.sheets.scenario_names import ScenarioAxis
from peajes.workbook.reading.tables.input_table import Catalogue
from peajes.workbook.reading.tables.origin import Origin
from peajes.workbook.schema.sheets import (
    AVAILABILITY,
    CAPACITIES,
    COSTS,
    GENERATION,
    SCENARIOS,
    SETTLED_PRICES,
)


class MeteredMonth:
    """Raises InputError. `places` says where the files had each meter."""

    def __init__(self, inputs: Inputs, readings: MonthReadings, places: Mapping[str, Place]) -> None:
        self._inputs, self._readings = inputs, readings
        rules = inputs.parameters.settings(SettlementRules)
        mark = inputs.parameters.settings(Settings).stamp_mark
        if HOUR % (step := rules.minutes * MINUTE):
            raise InputError.at(
                Subject.parameter("Intervalo_calculo"), "debe dividir la hora, como 15, 30 o 60."
            )
        self._register = Register.of(inputs)
        self._intervals = Intervals(readings.span, step, mark, inputs.notices)
        self.usage = MonthUsage(readings, self._register, rules.gaps, step, places, inputs.notices)
        self.scenarios = self._intervals.scenarios
        self.axis: ScenarioAxis = self._intervals
        self.meters_generation = any(each.entry.side is Side.GENERATION for each in self.usage.entries)
        inputs.readings.scenarios = self.scenarios.ids

    def applied(self, case: Case, nodes: Catalogue) -> Case:
        inputs, notices = self._inputs, self._inputs.notices
        # What is wrong with the hours or with the generation is now mended among the meters.
        for spec in (SCENARIOS, GENERATION):
            inputs.name_rows(spec.name, Origin(self._register.table.origin.sheet), ())
        if not self.meters_generation:
            outcome = "los grupos se despachan" if case.is_dispatched else "se toma la generación del libro"
            notices.note(
                Subject.parameter("Despacho"), f"ningún medidor es de generación, así que {outcome}."
            )
        self._report_unused(case)
        case = with_metered_users(case, self.usage.entries, self._register, nodes, notices)
        return self._with_prices(case, nodes) if self._readings.prices else case

    def _report_unused(self, case: Case) -> None:
        notices, month = self._inputs.notices, self._readings.span.month
        for spec, place in self._intervals.unused.items():
            if spec == SETTLED_PRICES and not self._readings.prices and case.settings.deduct_income:
                notices.warn(
                    place, f"aquí no hay precios con fechas de {month}, así que esta hoja no se usa."
                )
            elif spec == CAPACITIES or (case.is_dispatched and spec in (AVAILABILITY, COSTS)):
                notices.warn(
                    place, "esta hoja va por escenarios, y con medidas no se usa. Para usarla, ponga fechas."
                )

    def _with_prices(self, case: Case, nodes: Catalogue) -> Case:
        prices, typed = self._readings.prices, case.settled_prices
        if unknown := [node for node in prices if node not in nodes.index]:
            raise InputError.at(
                Place("Nudos"),
                f"el mes se liquidó con precios {named('del nudo', 'de los nudos', unknown)}, que esta hoja "
                "ya no tiene. Complétela.",
            )
        series = dict(zip(typed.overridden.tolist(), typed.overrides.T, strict=True)) if typed else {}
        for node, own in prices.items():
            means = self._intervals.means(own)
            series[nodes.index[node]] = np.where(np.isnan(means), series.get(nodes.index[node], means), means)
        return replace(
            case, settled_prices=profile(np.full(len(nodes.ids), np.nan), np.ones(self.axis.count), series)
        )
