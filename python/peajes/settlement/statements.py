"""Each agent's statement of a settled month, from the ledger alone."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from peajes.engine.workers import Workers
from peajes.ledger.store import Ledger
from peajes.meters.usage import Usage
from peajes.model.notices import InputError, Notices, Place
from peajes.model.periods import Month
from peajes.model.text import listing
from peajes.reports.settlement.account import Account, Issued
from peajes.reports.statement.backing import Backing
from peajes.reports.statement.page import statement_page
from peajes.reports.statement.writing import Written, destinations, write_all
from peajes.results.statement.bill import statements
from peajes.results.tables import Table
from peajes.settlement.month_bills import MonthCase, Payments
from peajes.workbook.provenance.run_record import RunRecord


def write_month_statements(
    ledger: Ledger, month: Month, agent: str | None, output: Path, workers: Workers, notices: Notices
) -> Table:
    history = ledger.history
    if not (revision := history.latest(month)):
        settled = sorted({str(each.month) for each in history.revisions})
        known = (
            f"Los meses liquidados son {listing(settled[::-1])}." if settled else "Todavía no hay ninguno."
        )
        raise InputError.at(Place(ledger.path.name), f"{month} no está liquidado. {known}")
    issued = defaultdict[str, list[Issued]](list)
    for each in history.of_month(month):
        for row in each.rows:
            issued[row.agent].append(Issued(each, row))
    # Its warnings were given when it was settled, and refer to the workbook as it was then.
    with Notices().locating() as aside:
        found = MonthCase.stored(revision, ledger.contents, aside)
        billed = found.billed(
            history.before(revision).rest_of_year(month, revision.first_month), workers, by_line=True
        )
        present = billed.tolls.case.users.agents
        # An agent that a correction took out of the month still has its documents.
        agents = [*present, *sorted(issued.keys() - set(present))]
        paths = destinations(agents, agent, output)
        if Payments.of(billed).beyond_rounding(history.standing(month), revision.decimals):
            notices.warn(
                Place(ledger.path.name),
                f"{month} se liquidó con peajes {revision.release}, y este cálculo da otros importes. El "
                "estado muestra la diferencia; para emitir sus notas, liquide el mes de nuevo.",
            )
        usage = defaultdict[str, list[Usage]](list)
        for own in found.usage.entries if found.usage else ():
            usage[own.entry.agent].append(own)
        hours, record = found.case.scenarios.total_hours, RunRecord.of(found.inputs)
        chosen = np.array([index for index in paths if index < len(present)], dtype=np.intp)
        calculated = statements(billed.results, billed.tolls, chosen, False, aside)

        def documents() -> Iterator[Written]:
            for index in paths:
                account = Account(agents[index], revision, issued[agents[index]], usage[agents[index]], hours)
                if index >= len(present):
                    yield Written([account.bare_page(), *account.sheets()], account.total)
                    continue
                backing = Backing(statement := next(calculated))
                record.sign(page := statement_page(statement, backing, account))
                yield Written([page, *account.sheets(), *backing.sheets(with_payments=False)], account.total)

        return write_all(agents, paths, documents(), output if agent is None else None, workers, notices)
