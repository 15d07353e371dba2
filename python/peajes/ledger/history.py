"""What a sequence of revisions adds up to."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from peajes.ledger.revision import Amounts, Revision
from peajes.model.periods import Month
from peajes.model.rest_of_year import RestOfYear


@dataclass(frozen=True)
class History:
    revisions: Sequence[Revision] = ()  # in the order in which they were made

    def __add__(self, revision: Revision) -> "History":
        return History((*self.revisions, revision))

    def before(self, revision: Revision) -> "History":
        return History(self.revisions[: [each is revision for each in self.revisions].index(True)])

    def of_month(self, month: Month) -> list[Revision]:
        return [revision for revision in self.revisions if revision.month == month]

    def latest(self, month: Month) -> Revision | None:
        return next(reversed(self.of_month(month)), None)

    def of_year(self, month: Month, first_month: int) -> list[Revision]:
        """The latest of each month that is settled in this one's tariff year, from its start."""
        opening = month.opening(first_month)
        latest = {each.month: each for each in self.revisions if each.month.opening(first_month) == opening}
        return [latest[each] for each in sorted(latest)]

    def standing(self, month: Month) -> Amounts:
        """The invoices with all their notes."""
        amounts = Counter[tuple[str, str]]()
        for revision in self.of_month(month):
            for row in revision.rows:
                amounts[row.agent, row.owner] += row.amount
        return {pair: amount for pair, amount in amounts.items() if amount}

    def rest_of_year(self, month: Month, first_month: int) -> RestOfYear:
        """The surplus is carried afresh through the earlier months, whichever was settled first."""
        others, surplus = [each for each in self.of_year(month, first_month) if each.month != month], 0.0
        for each in others:
            if each.month < month:
                surplus = max(surplus - each.balance.due, 0)
        return RestOfYear([each.peak for each in others], surplus)
