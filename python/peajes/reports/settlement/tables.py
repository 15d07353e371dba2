"""Resp_Facturas, Resp_Acumulado and Resp_Medidas."""

from collections.abc import Iterable, Sequence

import numpy as np

from peajes.ledger.history import History
from peajes.ledger.revision import UNITS, Revision
from peajes.model.text import typed_identifier
from peajes.results import names
from peajes.results.tables import Column, Format, Labels, Table, Value

HEADERS = {
    names.INVOICES: ("Documento", "Mes", "Version", "Tipo", "Agente", "Propietario", "Importe"),
    names.STANDING: ("Agente", "Propietario", "Mes", "Importe"),
    names.METERS: ("Medidor", "Mes", "Lecturas", "Huecos", "Repetidas", "MWh", "MWh_estimados"),
}
_BY_DECIMALS = (Format.WHOLE, Format.MONEY, Format.MONEY, Format.POWER, Format.RATE)


def money_format(revisions: Iterable[Revision]) -> Format:
    return _BY_DECIMALS[max((each.decimals for each in revisions), default=2)]


def in_currency(title: str, revisions: Sequence[Revision]) -> str:
    currencies = {each.currency for each in revisions}
    return (
        f"{title}. Importes en {currency}"
        if len(currencies) == 1 and (currency := currencies.pop())
        else title
    )


def documents_table(name: str, title: str, revisions: Sequence[Revision]) -> Table:
    rows = [row for each in revisions for row in each.rows]
    revision = np.repeat(np.arange(len(revisions)), [len(each.rows) for each in revisions]).astype(np.intp)
    values: Sequence[Labels | Sequence[Value]] = (
        [row.document for row in rows],
        Labels([str(each.month) for each in revisions], revision),
        Labels([each.version for each in revisions], revision),
        [row.kind for row in rows],
        _names(row.agent for row in rows),
        _names(row.owner for row in rows),
    )
    amount = Column("Importe", np.array([row.amount / UNITS for row in rows]), money_format(revisions))
    issued = Column("Emitido", Labels([each.issued[:10] for each in revisions], revision))
    return Table(
        name, in_currency(title, revisions), (*map(Column, HEADERS[names.INVOICES], values), amount, issued)
    )


def year_tables(history: History, latest: Sequence[Revision]) -> list[Table]:
    """`latest` has the last revision of each month to show."""
    revisions = [each for last in latest for each in history.of_month(last.month)]
    title = "Las facturas y las notas del año tarifario. Son documentos de liquidación, no facturas fiscales"
    return [documents_table(names.INVOICES, title, revisions), _standing(history, latest), _meters(latest)]


def _standing(history: History, latest: Sequence[Revision]) -> Table:
    rows = sorted(
        (*pair, str(each.month), amount)
        for each in latest
        for pair, amount in history.standing(each.month).items()
    )
    values: Sequence[Labels | Sequence[Value]] = (
        _names(row[0] for row in rows),
        _names(row[1] for row in rows),
        [row[2] for row in rows],
    )
    amount = Column("Importe", np.array([row[3] / UNITS for row in rows]), money_format(latest))
    title = in_currency("Lo que queda facturado, con todas las notas", latest)
    return Table(names.STANDING, title, (*map(Column, HEADERS[names.STANDING], values), amount))


def _meters(latest: Sequence[Revision]) -> Table:
    formats = (*[Format.GENERAL] * 2, *[Format.WHOLE] * 3, *[Format.POWER] * 2)
    return Table.of_rows(
        names.METERS,
        "Las lecturas de cada medidor, antes de su Factor. Los MWh incluyen los estimados",
        dict(zip(HEADERS[names.METERS], formats, strict=True)),
        [
            (typed_identifier(meter), str(each.month), *totals)
            for each in latest
            for meter, totals in each.meters.items()
        ],
    )


def _names(names: Iterable[str]) -> Labels:
    index: dict[str, int] = {}
    codes = np.array([index.setdefault(name, len(index)) for name in names], dtype=np.intp)
    return Labels.of_ids(list(index), codes)
