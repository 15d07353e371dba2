"""A few lines on who pays what, for the console and for a message box."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from peajes.engine.methods.registry import method_named
from peajes.model.arrays import HALF_CENT
from peajes.model.text import amount
from peajes.results import names
from peajes.results.case_comparison import AGENTS
from peajes.results.tables import Table

_MOST_AGENTS, _LONGEST_NAME = 6, 40


def bills_digest(tables: Mapping[str, Table]) -> list[str]:
    """Empty when there are no tolls."""
    if names.TOLLS not in tables or not len(tables[names.TOLLS]):
        return []
    agents, methods, charges = _columns(tables[names.TOLLS], "Agente", "Metodo", "Cargo")
    chosen = methods == methods[0]
    bills = _by_agent(agents[chosen], charges[chosen])
    total, title = sum(bills.values()), method_named(methods[0]).title
    if abs(total) < HALF_CENT:
        return [f"{title}: no queda nada que cobrar a los agentes."]
    rows = _largest(bills, lambda value: [amount(value), f"{100 * value / total:.1f} %"])
    return [f"{title}: los agentes pagan {amount(total)}.", *rows]


def changes_digest(tables: Mapping[str, Table]) -> list[str]:
    agents, before, after, change = _columns(tables[AGENTS], "Agente", "Cargo_A", "Cargo_B", "Diferencia")
    rows = _largest(_by_agent(agents, change), lambda value: ["+" * (value > 0) + amount(value)])
    heading = f"Los agentes pagan {amount(before.sum())} en A y {amount(after.sum())} en B."
    return [f"{heading} {'Cambios' if rows else 'Ningún peaje cambia'}{':' if rows else '.'}", *rows]


def quotes_digest(tables: Mapping[str, Table]) -> list[str]:
    """The first nodes of the ranking."""
    quotes, rows = tables[names.QUOTE].records(), []
    for quote in quotes[: _MOST_AGENTS + 1]:
        charge = quote["Cargo"]
        label = _printable(f"{quote['Nudo']} {quote['Nombre'] or ''}".strip())
        verdict = str(quote["Observacion"]).partition(".")[0].lower()
        flag = "raciona" if quote["Observacion"] else "sobrecarga" if quote["Tramos_sobrecargados"] else ""
        rows.append([label, amount(charge), flag] if isinstance(charge, float) else [label, "", verdict])
    rest = [f"  y {len(quotes) - len(rows)} más."] * (len(quotes) > len(rows))
    return ["Peaje en cada nudo, del más barato:", *map(str.rstrip, _aligned(rows, labels=1)), *rest]


def documents_digest(tables: Mapping[str, Table], is_trial: bool, most: int | None) -> list[str]:
    """What a settlement issued, or would. `most` documents of each month are listed."""
    issued, lines = tables[names.ISSUED], []
    decimals = len(issued.columns[issued.headers.index("Importe")].format.partition(".")[2])
    versions = defaultdict[tuple[str, int], dict[tuple[str, str], float]](lambda: defaultdict(float))
    for month, version, document, agent, value in zip(
        *_columns(issued, "Mes", "Version", "Documento", "Agente", "Importe"), strict=True
    ):
        versions[month, version][document, _printable(str(agent))] += value
    for (month, version), documents in versions.items():
        one, several = ("una factura", "facturas") if version == 1 else ("una nota", "notas")
        verb = ("se emitiría" if is_trial else "se emite") + "n" * (len(documents) > 1)
        count = one if len(documents) == 1 else f"{len(documents)} {several}"
        lines.append(
            f"{month}, versión {version}: {verb} {count}, por {amount(sum(documents.values()), decimals)} en "
            "total."
        )
        ranked = sorted(documents.items(), key=lambda item: -abs(item[1]))
        lines += _aligned([[*labels, amount(value, decimals)] for labels, value in ranked[:most]], labels=2)
        lines += [f"  y {len(ranked) - most} más."] if most and len(ranked) > most else []
    lines = lines or ["No hay nada que emitir: lo facturado coincide con el cálculo."]
    return lines + ["Es una simulación: no se ha emitido ni escrito nada."] * is_trial


def _columns(table: Table, *headers: str) -> list[Any]:
    return [table.columns[table.headers.index(header)].array() for header in headers]


def _by_agent(agents: Sequence[str | int], amounts: Sequence[float]) -> dict[str, float]:
    totals: dict[str, float] = defaultdict(float)
    for agent, value in zip(agents, amounts, strict=True):
        totals[str(agent)] += float(value)
    return totals


def _largest(amounts: Mapping[str, float], figures: Callable[[float], list[str]]) -> list[str]:
    """Aligned lines, with the smallest agents gathered in the last."""
    ranked = sorted(
        (item for item in amounts.items() if abs(item[1]) >= HALF_CENT),
        key=lambda item: -abs(round(item[1], 2)),
    )
    if len(ranked) > _MOST_AGENTS + 1:
        rest = ranked[_MOST_AGENTS:]
        ranked[_MOST_AGENTS:] = [(f"Otros {len(rest)}", sum(value for _, value in rest))]
    return _aligned([[_printable(name), *figures(value)] for name, value in ranked], labels=1)


def _aligned(rows: Sequence[Sequence[str]], labels: int) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "  "
        + "  ".join([*map(str.ljust, row[:labels], widths), *map(str.rjust, row[labels:], widths[labels:])])
        for row in rows
    ]


def _printable(name: str) -> str:
    """A user's name must not steer the terminal."""
    shown = "".join(letter if letter.isprintable() else "?" for letter in name[: _LONGEST_NAME + 1])
    return shown if len(shown) <= _LONGEST_NAME else f"{shown[: _LONGEST_NAME - 3]}..."
