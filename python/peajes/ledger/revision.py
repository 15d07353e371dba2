"""One settlement of one month, as the ledger keeps it."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from enum import StrEnum
from typing import Any, NamedTuple, Self

from peajes.meters.usage import MeterTotals
from peajes.model.periods import Month
from peajes.model.rest_of_year import Peak
from peajes.model.settlement_rules import MOST_DECIMALS
from peajes.workbook.cells.grid import Cell

# Amounts are whole numbers of this part of the currency, so that a change of Decimales keeps them comparable.
UNITS = 10**MOST_DECIMALS
Amounts = Mapping[tuple[str, str], int]  # by agent and owner


class DocumentKind(StrEnum):
    INVOICE = "factura"
    DEBIT = "nota_debito"
    CREDIT = "nota_credito"


class DocumentRow(NamedTuple):
    document: str
    kind: str
    agent: str
    owner: str
    amount: int


class Balance(NamedTuple):
    owed: float
    income: float
    due: float  # what the shared lines had left to charge, before any earlier surplus; negative for a surplus
    carried: float


@dataclass(frozen=True)
class Revision:
    """One that moves no amount has no documents, and keeps the version of the one before it."""

    month: Month
    version: int
    rows: Sequence[DocumentRow]
    issued: str  # the local date and time, with its offset
    release: str
    workbook: str  # its name
    reasons: Sequence[str]  # why it differs from the one before
    # What it was calculated from. The texts are digests of the ledger's contents.
    sheets: Mapping[str, str]
    overrides: Mapping[str, Cell]
    readings: str | None
    nodes: str
    # What its sheets show.
    method: str
    currency: str | None
    decimals: int
    balance: Balance
    meters: Mapping[str, MeterTotals]
    # What the other months of its year take from it, and what it took from them.
    first_month: int
    peak: Peak
    sides_by_peak: Sequence[int]
    carries: bool

    @classmethod
    def of_record(cls, month: str, version: int, record: str, rows: Sequence[DocumentRow]) -> Self:
        values: dict[str, Any] = json.loads(record)
        values["balance"], values["peak"] = Balance(*values["balance"]), Peak(**values["peak"])
        values["meters"] = {name: MeterTotals(*totals) for name, totals in values["meters"].items()}
        return cls(Month(*map(int, month.split("-"))), version, rows, **values)

    @property
    def record(self) -> str:
        """All but the month, the version and the rows, which have columns of their own."""
        values = {field.name: getattr(self, field.name) for field in fields(self)[3:]}
        return json.dumps(values | {"peak": vars(self.peak)}, separators=(",", ":"))


def seal_of(previous: str, month: str, version: int, record: str, rows: Sequence[DocumentRow]) -> str:
    """Each seal covers the one before it, so the last stands for the whole ledger."""
    return hashlib.sha256(json.dumps([previous, month, version, record, rows]).encode()).hexdigest()
