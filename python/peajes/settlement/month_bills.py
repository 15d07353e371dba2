"""One month's bills, from a workbook or from what the ledger kept of it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from peajes.engine.bills.rounding import whole_cents
from peajes.engine.workers import Workers
from peajes.ledger.contents import Contents
from peajes.ledger.revision import UNITS, Amounts, Revision
from peajes.meters.metered_month import MeteredMonth
from peajes.meters.readings import MonthReadings
from peajes.meters.usage import MonthUsage
from peajes.model.arrays import Floats
from peajes.model.case import Case
from peajes.model.notices import InputError, Notices, Place, Subject
from peajes.model.periods import Month
from peajes.model.rest_of_year import RestOfYear
from peajes.model.settlement_rules import SettlementRules
from peajes.model.text import figure
from peajes.reports.workbook_bills import WorkbookBills
from peajes.workbook.cells.sources import MemorySource
from peajes.workbook.reading.case_reader import read_case
from peajes.workbook.reading.inputs import Inputs

_LARGEST = 1e13


@dataclass(frozen=True)
class MonthCase:
    inputs: Inputs
    case: Case
    rules: SettlementRules
    readings: MonthReadings | None
    usage: MonthUsage | None

    @classmethod
    def read(
        cls,
        inputs: Inputs,
        month: Month,
        readings: MonthReadings | None,
        places: Mapping[str, Place],
    ) -> Self:
        """With no readings, from the workbook's own scenarios."""
        rules = inputs.parameters.settings(SettlementRules)
        metering = MeteredMonth(inputs, readings, places) if readings else None
        return cls(
            inputs, read_case(inputs, month, metering), rules, readings, metering.usage if metering else None
        )

    @classmethod
    def stored(cls, revision: Revision, contents: Contents, notices: Notices) -> Self:
        source = MemorySource({name: contents.sheet(digest) for name, digest in revision.sheets.items()})
        readings = contents.readings(revision.readings, revision.month) if revision.readings else None
        return cls.read(Inputs(source, notices, revision.overrides), revision.month, readings, {})

    def billed(self, rest_of_year: RestOfYear, workers: Workers, by_line: bool = False) -> WorkbookBills:
        return WorkbookBills.of(self.inputs, replace(self.case, rest_of_year=rest_of_year), workers, by_line)


class Payments(NamedTuple):
    """Agents and owners are in the order of their names, which no sorting of rows changes."""

    agents: list[str]
    owners: list[str]
    exact: Floats  # [agent, owner]

    @classmethod
    def of(cls, billed: WorkbookBills) -> Self:
        agents, parts, owners = billed.tolls.case.users.agents, [], tuple[str, ...]()
        order = np.array(sorted(range(len(agents)), key=agents.__getitem__), dtype=np.intp)
        for bills, _, accounts in billed.tolls.bills.for_agents(order, by_line=False):
            assert bills.payees
            parts.append(bills.by_owner()[0, accounts])
            owners = bills.payees.names
        columns = sorted(range(len(owners)), key=owners.__getitem__)
        return cls(sorted(agents), sorted(owners), np.vstack(parts)[:, columns])

    def rounded(self, decimals: int) -> Amounts:
        if np.abs(self.exact).sum() >= _LARGEST:
            raise InputError.at(
                Subject("Tramos"),
                f"el mes pasa de {figure(_LARGEST)}, y con tantas cifras no se puede facturar al céntimo. "
                "Escriba los costes en miles.",
            )
        cents, unit = whole_cents(self.exact * 10**decimals), UNITS // 10**decimals
        return {
            (self.agents[agent], self.owners[owner]): int(cents[agent, owner]) * unit
            for agent, owner in np.argwhere(cents).tolist()
        }

    def beyond_rounding(self, amounts: Amounts, decimals: int) -> dict[tuple[str, str], float]:
        """The exact value of each of those amounts that is not a rounding of it."""
        exact = {
            (self.agents[agent], self.owners[owner]): float(self.exact[agent, owner])
            for agent, owner in np.argwhere(self.exact).tolist()
        }
        every = {pair: exact.get(pair, 0.0) for pair in sorted(exact.keys() | amounts.keys())}
        return {
            pair: value
            for pair, value in every.items()
            if abs(value - amounts.get(pair, 0) / UNITS) >= 0.999999 * 10.0**-decimals + 1e-13 * abs(value)
        }
