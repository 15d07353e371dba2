"""Every table of a calculation."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Self

from peajes.engine.calculation import Results, Stage
from peajes.engine.workers import Workers
from peajes.model.notices import Notices
from peajes.model.options import Detail
from peajes.results.charges import losses_table, operator_table, statement_table, tolls_table
from peajes.results.detail import detail
from peajes.results.exchanges import payments_table, supply_table
from peajes.results.method_comparison import MethodComparison
from peajes.results.operation import scenarios_table
from peajes.results.outliers import outliers_table
from peajes.results.revenue import annuities_table, owners_table
from peajes.results.rights import rights_tables
from peajes.results.summary import Summary
from peajes.results.tables import Table
from peajes.results.tariffs import tariffs_table
from peajes.results.transactions import transaction_tables
from peajes.results.workings import workings_tables
from peajes.results.zones import ZonePayments


@dataclass(frozen=True)
class ResultTables:
    """`listed` are shown as they are; the other three hold the figures of a page each."""

    listed: list[Table]
    summary: Summary | None
    comparison: MethodComparison | None
    zones: ZonePayments | None
    # The by-scenario tables that were too long to list, piece by piece.
    unabridged: Mapping[str, Callable[[], Iterator[Table]]]

    @classmethod
    def of(cls, results: Results, most_rows: int, workers: Workers, notices: Notices) -> Self:
        """Detail that would pass `most_rows` is listed as the year's mean."""
        case, tolls = results.billed_case, results.tolls
        detailed = detail(results, most_rows, workers, notices)
        listed: list[Table | None] = [*detailed.tables, scenarios_table(results)]
        if tolls:
            listed.insert(0, tolls_table(case, tolls))
            listed += [statement_table(case, tolls), annuities_table(case, tolls), owners_table(case, tolls)]
            listed += [tariffs_table(case, results.billed_states, tolls), payments_table(case, tolls)]
            listed += workings_tables(case, tolls)
        if results.review.outliers:
            listed.append(outliers_table(case, results.review.outliers))
        if results.stage >= Stage.TRACING and case.settings.detail is not Detail.NONE:
            listed.append(supply_table(case, results.billed_states, workers))
        if results.transactions:
            listed += transaction_tables(case, results.transactions)
        if results.rights:
            listed += rights_tables(results.case, results.rights)
        if results.losses:
            listed.append(losses_table(case, results.losses))
        if results.operator:
            listed.append(operator_table(case, results.operator))
        return cls(
            [table.in_currency(case.settings.currency) for table in listed if table is not None],
            Summary.of(results) if results.stage is Stage.TOLLS else None,
            MethodComparison.of(case, tolls) if tolls else None,
            ZonePayments.of(case, tolls) if tolls and case.zones else None,
            detailed.unabridged,
        )

    def by_name(self) -> dict[str, Table]:
        paged = (
            table for page in (self.summary, self.comparison, self.zones) if page for table in page.tables()
        )
        return {table.name: table for table in (*self.listed, *paged)}
