"""The section on the tariff path, and its annex."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from peajes.model.arrays import HALF_CENT
from peajes.results.accounts import account_titles
from peajes.results.tables import Column, Format
from peajes.review.report.listings import clipped
from peajes.review.report.word import Word
from peajes.studies.senda import tables
from peajes.studies.senda.path import TariffPath
from peajes.studies.senda.summary import rule_in_words

_MOST_YEARS, _LONGEST_CHANGES = 8, 150


def path_section(word: Word, path: TariffPath) -> None:
    settings = path.cases[0].settings
    word.paragraph(
        "Cada año se calcula con los tramos y los usuarios que entonces están en servicio. La demanda y las "
        f"anualidades del libro se multiplican por los factores de ese año. {rule_in_words(path)}",
        leads_in=True,
    )
    *figures, changes = tables.assumed_columns(path)
    short = replace(
        changes, values=[clipped(str(text), _LONGEST_CHANGES) for text in changes.cells(slice(None))]
    )
    _by_year(word, path, [*figures, short], slice(_MOST_YEARS))
    later = "los demás años y " * (len(path.years) > _MOST_YEARS)
    word.remark(f"El anexo F tiene {later}el cargo de cada agente.")
    if len(path.years) == 1:
        return
    for title, columns in (
        ("Tarifa media por MWh", tables.mean_tariff_columns(path)),
        ("Tarifa por MWh de quienes más pagan", tables.agent_columns(path)[1]),
    ):
        if len(columns) > 1:
            named = [replace(column, header=clipped(column.header, 28)) for column in columns]
            word.chart("line", settings.in_currency(title), named, 6.5, Format.MONEY)


def path_annex(word: Word, path: TariffPath) -> None:
    assumed = tables.assumed_columns(path)
    if len(path.years) > _MOST_YEARS or any(
        len(str(text)) > _LONGEST_CHANGES for text in assumed[-1].cells(slice(None))
    ):
        _by_year(word, path, assumed, slice(None))
        word.remark()
    plain, billed = path.plain, path.billed
    pays = (np.maximum(np.abs(plain.charges), np.abs(billed.charges)) >= HALF_CENT).any(axis=0)
    paying = sorted(np.flatnonzero(pays).tolist(), key=lambda each: -round(billed.charges[:, each].sum(), 2))
    titles = account_titles([plain.accounts[each] for each in paying])
    row, year = np.nonzero(plain.is_present.T[paying])
    at = year, np.array(paying, dtype=np.intp)[row]
    columns = [
        Column("Agente", [titles[each] for each in row]),
        Column("Año", [path.numbers[each] for each in year]),
        *[Column("Cargo sin tope", plain.charges[at], Format.MONEY)] * (path.cap is not None),
        Column("Cargo", billed.charges[at], Format.MONEY),
        Column("Por MWh", billed.tariffs[at], Format.RATE),
        Column("Subida", path.rises[at], Format.SHARE_CHANGE),
    ]
    word.table(columns, (30, 8, *[20] * (len(columns) - 4), 12, 12))


def _by_year(word: Word, path: TariffPath, assumed: Sequence[Column], rows: slice) -> None:
    def part(columns: Sequence[Column]) -> list[Column]:
        return [replace(column, values=column.values[rows]) for column in columns]

    word.table(part(assumed), (7, 13, 10, 70))
    word.remark()
    reconciled = tables.reconciled_columns(path)
    word.table(part(reconciled), (7, *[18] * (len(reconciled) - 2), 12))
    if path.cap is not None:
        word.remark()
        word.table(part(tables.cap_columns(path)), (7, 25, 34, 34))
