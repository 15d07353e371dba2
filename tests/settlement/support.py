"""Small synthetic grids, their meter files, and what a settlement issued for them."""

import csv
from collections import Counter
from datetime import datetime, timedelta

import pytest

import peajes
from tests.support.books import write_book

HOUR = timedelta(hours=1)
REGISTER = ["Medidor", "Nudo", "Lado", "Agente", "Usuario", "Factor", "Desde", "Hasta"]


def parameters(**values):
    return {"Parametros": [["Parametro", "Valor"], *map(list, values.items())]}


def two_lines(**values):
    """G feeds A through T's line and B through U's. Each costs 1,200,000, shared by energy."""
    return {
        "Nudos": [["Nudo"], ["G"], ["A"], ["B"]],
        "Tramos": [
            ["i", "j", "X", "Anualidad", "Propietario"],
            ["G", "A", 0.1, 1.2e6, "T"],
            ["G", "B", 0.1, 1.2e6, "U"],
        ],
        "Medidores": [
            REGISTER,
            ["MG", "G", "generacion", "Gen"],
            ["MA", "A", "demanda", "A"],
            ["MB", "B", "demanda", "B"],
        ],
    } | parameters(**{"Metodo": "sello_correos", "Base_sello": "energia"} | values)


def hours_of(month, step=HOUR):
    year, number = map(int, month.split("-"))
    start, end = datetime(year, number, 1), datetime(year + number // 12, number % 12 + 1, 1)
    return [start + index * step for index in range((end - start) // step)]


def steady(month="2025-01", step=HOUR, **megawatts):
    """Rows of meter, stamp and MW. A value may be a function of the stamp. MG supplies the others."""
    megawatts = megawatts or {"MA": 30, "MB": 10}
    rows = []
    for when in hours_of(month, step):
        now = {meter: value(when) if callable(value) else value for meter, value in megawatts.items()}
        rows += [[meter, when, value] for meter, value in ({"MG": sum(now.values())} | now).items()]
    return rows


def write_csv(path, rows, header=("Medidor", "Fecha", "MW"), encoding="utf-8", **dialect):
    with path.open("w", newline="", encoding=encoding) as file:
        csv.writer(file, **dialect).writerows([header, *rows] if header else rows)
    return path


class Office:
    """A folder with one workbook, in which months are settled."""

    def __init__(self, folder, sheets):
        folder.mkdir(exist_ok=True)
        self.folder, self.book = folder, write_book(folder / "libro.xlsx", sheets)
        self.ledger, self._files = folder / "libro.liquidaciones.sqlite", 0

    def file(self, rows, **options):
        self._files += 1
        return write_csv(self.folder / f"medidas{self._files}.csv", rows, **options)

    def settle(self, *tables, month="2025-01", **options):
        """Each table is a file, or the rows of one."""
        files = [self.file(each) if isinstance(each, list) else each for each in tables]
        return peajes.settle(self.book, files, month=month, **options)

    def refusal(self, *tables, **options):
        """Its errors. Nothing must have been written."""
        before = self.state()
        with pytest.raises(peajes.InputError) as refused:
            self.settle(*tables, **options)
        assert self.state() == before
        return str(refused.value)

    def state(self):
        return [path.read_bytes() if path.exists() else None for path in (self.book, self.ledger)]


def issued(report):
    """{(agent, owner): amount} of one settlement's documents."""
    return {
        (row["Agente"], row["Propietario"]): row["Importe"] for row in report.tables["Resp_Emitido"].records()
    }


def standing(report, month=None):
    """{(agent, owner): amount} of a month or of the year, added up from the documents."""
    cents = Counter()
    for row in report.tables["Resp_Facturas"].records():
        if month in (None, row["Mes"]):
            cents[row["Agente"], row["Propietario"]] += round(10_000 * row["Importe"])
    return {pair: amount / 10_000 for pair, amount in cents.items() if amount}


def by_agent(amounts):
    totals = Counter()
    for (agent, _), amount in amounts.items():
        totals[agent] = round(totals[agent] + amount, 4)
    return dict(totals)


def meters(report):
    return {row["Medidor"]: row for row in report.tables["Resp_Medidas"].records()}


def warnings(report):
    return "\n".join(str(notice) for notice in report.notices if notice.level == "aviso")


def notes(report):
    return "\n".join(str(notice) for notice in report.notices if notice.level == "nota")
