"""A synthetic year of quarter-hourly meters, on a meshed grid of Guatemala's size."""

from datetime import datetime, timedelta

import numpy as np

NODES, LINES, OWNERS, AGENTS = 870, 1100, 12, 60


def metered_grid(meters):
    """A tenth of the meters are of generation."""
    random = np.random.default_rng(1)
    ends = [(int(random.integers(max(node - 20, 0), node)), node) for node in range(1, NODES)]
    ends += [
        (start, start + int(random.integers(2, 40)))
        for start in random.integers(0, NODES - 40, LINES - len(ends)).tolist()
    ]
    return {
        "Nudos": [["Nudo"], *([node] for node in range(NODES))],
        "Tramos": [
            ["Tramo", "i", "j", "X", "R", "Anualidad", "Propietario"],
            *(
                [
                    f"L{line}",
                    *pair,
                    random.uniform(0.02, 0.2),
                    0.002,
                    random.uniform(1e4, 1e6),
                    f"T{line % OWNERS}",
                ]
                for line, pair in enumerate(ends)
            ),
        ],
        "Medidores": [
            ["Medidor", "Nudo", "Lado", "Agente"],
            *(
                [
                    f"M{meter:05}",
                    int(random.integers(NODES)),
                    "demanda" if meter % 10 else "generacion",
                    f"A{meter // 10 % AGENTS}",
                ]
                for meter in range(meters)
            ),
        ],
        "Parametros": [
            ["Parametro", "Valor"],
            ["Peso_generacion", 0.5],
            ["Zona_horaria", "America/Guatemala"],
        ],
    }


def write_month(path, meters, month):
    """Some 2,000 MW in all, whatever the number of meters."""
    random, start = np.random.default_rng(month), datetime(2025, month, 1)
    count = (datetime(2025 + month // 12, month % 12 + 1, 1) - start) // timedelta(minutes=15)
    stamps = [f"{start + step * timedelta(minutes=15):%Y-%m-%d %H:%M}" for step in range(count)]
    energy, is_load = random.uniform(0.5, 1.5, (meters, count)) * 5e5 / meters, np.arange(meters) % 10 > 0
    energy[~is_load] *= 1.02 * energy[is_load].sum(axis=0) / energy[~is_load].sum(axis=0)
    with path.open("w", encoding="utf-8") as file:
        file.write("Medidor,Fecha,kWh\n")
        for meter, values in enumerate(energy):
            file.writelines(
                f"M{meter:05},{stamp},{value:.3f}\n"
                for stamp, value in zip(stamps, values.tolist(), strict=True)
            )
    return path
