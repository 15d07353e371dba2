"""Twelve units on a seven-node grid with an AC solution, for IDEA and for electrical tracing."""

import numpy as np

from peajes.workbook.cells.grid import Cell
from peajes.workbook.template.content import Content

_BASE = 100
# Name, MW and Mvar of demand, Mvar generated. The first node balances the others.
_NODES = (
    ("Embalse", 0, 0, 0),
    ("Sierra", 20, 6, 5),
    ("Meseta", 30, 10, 0),
    ("Cruce", 60, 20, 8),
    ("Capital", 260, 40, 0),
    ("Puerto", 70, 25, 45),
    ("Playa", 40, 12, 0),
)
# i, j, km. The lines have reactance and charging but no resistance, so their MW balance exactly.
_LINES = ((1, 2, 60), (1, 4, 140), (2, 4, 110), (3, 4, 70), (4, 5, 80), (4, 6, 120), (6, 5, 50), (6, 7, 40))
_REACTANCE_A_KM, _CHARGING_A_KM = 0.0009, 0.0016
# Name, node, MW generated, total cost per MWh, kg of CO₂ per MWh over its life, MW installed.
_UNITS = (
    ("Hidro 1", 1, 90, 55, 24, 150),
    ("Hidro 2", 1, 60, 58, 24, 100),
    ("Hidro 3", 2, 40, 62, 20, 60),
    ("Minihidro", 2, 15, 75, 18, 20),
    ("Eólica 1", 3, 45, 48, 12, 100),
    ("Eólica 2", 3, 25, 52, 12, 60),
    ("Solar 1", 3, 20, 44, 45, 50),
    ("Solar 2", 2, 15, 46, 45, 40),
    ("Ciclo combinado", 6, 80, 78, 490, 120),
    ("Carbón", 6, 40, 85, 820, 60),
    ("Turbina de gas", 6, 30, 120, 650, 50),
    ("Diésel", 4, 20, 170, 760, 30),
)


def content() -> Content:
    nodes, flows = _ac_solution()
    return Content(
        description=(
            "Ejemplo sintético para «peajes study idea». Las entradas son el coste por MWh (E1) y los kg de "
            "CO₂ por MWh (E2). Las salidas, los km de red que usa cada grupo y su factor de suministro, "
            "salen del seguimiento eléctrico, igual que los cargos. Con sus propios cargos y salidas "
            "(S1, S2…) basta la hoja IDEA: borre entonces el parámetro IDEA_salidas_red."
        ),
        sheets={
            "Nudos": [("Nudo", "Nombre", "Demanda", "V_pu", "Angulo", "Q_generacion"), *nodes],
            "Grupos": [("Grupo", "Nudo"), *(unit[:2] for unit in _UNITS)],
            "Generaciones": [("Grupo", "Base"), *((name, output) for name, _, output, *_ in _UNITS)],
            "Tramos": [("i", "j", "km", "Coste_km"), *((*line, 180_000) for line in _LINES)],
            "Flujos": [("i", "j", "Flujo", "Q_i", "P_j", "Q_j"), *flows],
            "IDEA": [
                ("Grupo", "Cargo", "E1", "E2", "Potencia_IDEA"),
                *((unit[0], None, *unit[3:]) for unit in _UNITS),
            ],
        },
        parameters={
            "Metodo": "seguimiento_electrico",
            "Comparar": "participaciones_medias",
            "Peso_generacion": 0.5,
            "IDEA_modelo": "ccr",
            "IDEA_forma": "debil",
            "IDEA_piso": 0.1,
            "IDEA_salidas_red": "km, suministro",
        },
    )


def _ac_solution() -> tuple[list[tuple[Cell, ...]], list[tuple[Cell, ...]]]:
    """The rows of Nudos and of Flujos, by fixed-point iteration on the voltages."""
    injected = np.array([complex(-p, generated - q) for _, p, q, generated in _NODES])
    for _, node, output, *_ in _UNITS:
        injected[node - 1] += output
    admittance = np.zeros((len(_NODES), len(_NODES)), dtype=complex)
    branches = []
    for i, j, km in _LINES:
        series, ends = 1 / (1j * _REACTANCE_A_KM * km), [i - 1, j - 1]
        branch = series * np.array([[1, -1], [-1, 1]]) + 0.5j * _CHARGING_A_KM * km * np.eye(2)
        admittance[np.ix_(ends, ends)] += branch
        branches.append((ends, branch))
    voltage = np.full(len(_NODES), 1.02, dtype=complex)
    for _ in range(100):
        current = np.conj(injected / _BASE / voltage) - admittance[:, 0] * voltage[0]
        voltage[1:] = np.linalg.solve(admittance[1:, 1:], current[1:])
    reactive = [
        (voltage[0] * np.conj(admittance[0] @ voltage)).imag * _BASE,
        *(node[3] for node in _NODES[1:]),
    ]
    nodes: list[tuple[Cell, ...]] = [
        (number, name, demand, *_rounded(abs(phasor), np.angle(phasor, deg=True), generated))
        for number, ((name, demand, _, _), phasor, generated) in enumerate(
            zip(_NODES, voltage, reactive, strict=True), 1
        )
    ]
    flows: list[tuple[Cell, ...]] = []
    for ends, branch in branches:
        at_i, at_j = voltage[ends] * np.conj(branch @ voltage[ends]) * _BASE
        flows.append((ends[0] + 1, ends[1] + 1, *_rounded(at_i.real, at_i.imag, at_j.real, at_j.imag)))
    return nodes, flows


def _rounded(*values: float) -> list[float]:
    return [round(float(value), 4) + 0.0 for value in values]
