"""All that a settlement writes to its workbook."""

from collections.abc import Sequence

from peajes.ledger.history import History
from peajes.ledger.revision import Revision
from peajes.model.notices import Notices
from peajes.reports.output import Output
from peajes.reports.settlement.page import Signature, settlement_page
from peajes.reports.settlement.tables import documents_table, year_tables
from peajes.results import names
from peajes.workbook.layout.overflow import paginated


def settlement_output(
    history: History, signature: Signature, issued: Sequence[Revision], notices: Notices
) -> Output:
    """The tables cover the tariff years of the signature's months. `issued` are this settlement's own."""
    shown = filter(None, map(history.latest, signature.months))
    latest = {each.month: each for last in shown for each in history.of_year(last.month, last.first_month)}
    tables = year_tables(history, [latest[month] for month in sorted(latest)])
    sheets = paginated(tables, notices)
    tables.append(documents_table(names.ISSUED, "Los documentos de esta liquidación", issued))
    return Output(
        {table.name: table for table in tables},
        [settlement_page(history, signature, notices), *sheets],
        names.SETTLEMENT_SHEETS,
        (*names.SETTLEMENT_SHEETS, names.ISSUED),
    )
