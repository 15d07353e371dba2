"""The invoices or the notes that take a month from what stands to what is now due."""

from collections import Counter

from peajes.ledger.revision import Amounts, DocumentKind, DocumentRow
from peajes.model.periods import Month

_PREFIXES = {DocumentKind.INVOICE: "F", DocumentKind.DEBIT: "ND", DocumentKind.CREDIT: "NC"}


def documents(month: Month, version: int, standing: Amounts, due: Amounts) -> list[DocumentRow]:
    """An agent that owes more to one owner and less to another gets a note of each kind."""
    rows, numbers, counts = [], dict[tuple[str, DocumentKind], int](), Counter[DocumentKind]()
    for agent, owner in sorted(standing.keys() | due.keys()):
        if amount := due.get((agent, owner), 0) - standing.get((agent, owner), 0):
            kind = (
                DocumentKind.INVOICE
                if version == 1
                else DocumentKind.DEBIT
                if amount > 0
                else DocumentKind.CREDIT
            )
            if (agent, kind) not in numbers:
                counts[kind] += 1
                numbers[agent, kind] = counts[kind]
            document = f"{_PREFIXES[kind]}-{month}-v{version}-{numbers[agent, kind]:04}"
            rows.append(DocumentRow(document, kind.value, agent, owner, amount))
    return sorted(rows, key=lambda row: (row.agent, row.document))
