"""The worked cases of the tariff review, and a DC power flow that shares no code with the product."""

from dataclasses import replace
from datetime import datetime

import numpy as np

import peajes
from peajes.engine.dispatch import optimal
from tests.support import cases


def chain():
    """Chain 1-2-3 with no X, where 100 MW are given to flow from 1 to 3 and generators pay for both lines."""
    sheets = cases.given([(1, 2, 100), (2, 3, 100)], {1: 100}, {3: 100}, 1e6)
    return sheets | {"Parametros": [["Parametro", "Valor"], ["Peso_generacion", "100 %"]]}


def two_consumers(years=3):
    """A and B take 100 MW behind a line each, and A gets a parallel one in the second year."""
    return {
        "Nudos": [["Nudo"], [1], [2], [3]],
        "Grupos": [["Grupo", "Nudo", "CVa", "GMAX"], ["G", 1, 10, 900]],
        "Cargas": [["Carga", "Nudo", "Demanda"], ["A", 2, 100], ["B", 3, 100]],
        "Tramos": [
            ["Tramo", "i", "j", "X", "Anualidad", "En_servicio_desde"],
            ["A1", 1, 2, 0.1, 1e6, None],
            ["B1", 1, 3, 0.1, 1e6, None],
            ["A2", 1, 2, 0.1, 6e5, datetime(2028, 1, 1)],
        ],
        "Años": [["Año"], *([2027 + year] for year in range(years))],
    }


def operated_as(operation, sheets):
    """`two_consumers` with its 200 MW metered, or with its flows given."""
    if operation != "dispatch":
        sheets["Generaciones"] = [["Grupo", "Base"], ["G", 200]]
    if operation == "given":
        sheets["Flujos"] = [["Tramo", "i", "j", "Flujo"], ["A1", 1, 2, 100], ["B1", 1, 3, 100]]
    if operation == "meters":
        sheets["Parametros"] = [["Parametro", "Valor"], ["Despacho", "medido"]]
    return sheets


def by(report, table, key, value, **where):
    rows = [row for row in report.tables[table].records() if where.items() <= row.items()]
    return {
        tuple(row[name] for name in key) if isinstance(key, tuple) else row[key]: row[value] for row in rows
    }


def paying(charges):
    return {key: charge for key, charge in charges.items() if abs(charge) > 0.01}


def bills(sheets, **parameters):
    """{(agent, side): charge} of an ordinary run."""
    totals = {}
    report = peajes.calculate(sheets, parameters=parameters | {"Comparar": "ninguno", "Detalle": "ninguno"})
    for row in report.tables["Resp_Peajes"].records():
        totals[row["Agente"], row["Lado"]] = totals.get((row["Agente"], row["Lado"]), 0) + row["Cargo"]
    return totals


def told(report, level="aviso"):
    return "\n".join(
        str(replace(notice, row=None, column=None)) for notice in report.notices if notice.level == level
    )


def dc_flows(lines, injections):
    """Flows of (i, j, X) lines for balanced {node: MW}, by a dense least-squares solve."""
    nodes = {node: index for index, node in enumerate({end for line in lines for end in line[:2]})}
    incidence = np.zeros((len(lines), len(nodes)))
    for row, (i, j, _) in enumerate(lines):
        incidence[row, nodes[i]], incidence[row, nodes[j]] = 1, -1
    weighted = incidence / np.array([[x] for *_, x in lines])
    known = np.array([injections.get(node, 0) for node in nodes])
    return weighted @ np.linalg.lstsq(incidence.T @ weighted, known, rcond=1e-13)[0]


def count_dispatches(monkeypatch):
    """A list that gains an item for each dispatch."""
    calls, real = [], optimal.dispatch
    monkeypatch.setattr(optimal, "dispatch", lambda *given: calls.append(1) or real(*given))
    return calls
