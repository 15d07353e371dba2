"""Seeded random grids, with the round numbers that make ties, full lines and degenerate prices common."""

from random import Random

MONTHS = ("Ene", "Feb", "Mar", "Abr", "May", "Jun", "Jul", "Ago", "Sep", "Oct", "Nov", "Dic")


def random_grid(seed, nodes=9, scenarios=4, awkward=True, monthly=False):
    """`awkward` adds couplers, islands, pumping, negative demand and lines out of service."""
    random = Random(seed)
    odd = (lambda chance: random.random() < chance) if awkward else (lambda chance: False)
    ends = [(random.randint(1, node - 1), node) for node in range(2, nodes + 1)]
    ends += [tuple(random.sample(range(1, nodes + 1), 2)) for _ in range(nodes // 2)]
    lines = [
        [
            f"L{number}",
            i,
            j,
            0 if odd(0.1) else random.choice([0.1, 0.1, 0.2, 0.05]),
            random.choice([30, 50, 100, 400]),
            not odd(0.08),
            random.randint(1, 9) * 1e8,
        ]
        for number, (i, j) in enumerate(ends)
    ]
    units = [
        [
            f"G{number}",
            random.randint(1, nodes),
            random.choice([0, 0, 0, 20, 20, 50]),
            random.choice([50, 100, 150]),
            -20 if odd(0.15) else 0,
            f"Gen{number % 3}",
        ]
        for number in range(max(nodes * 2 // 3, 2))
    ]
    loads = [
        [f"C{number}", random.randint(1, nodes), random.choice([10, 20, 30, 50]), f"Dem{number % 4}"]
        for number in range(nodes)
    ]
    if odd(0.4):
        loads.append(["Solar", loads[0][1], -5, "Dem0"])
    factors = [1, *(random.choice([0.5, 0.8, 1, 1.2, 2]) for _ in range(scenarios - 1))]
    if monthly:
        hours = [
            [random.choice([0, 100, 200]) if number else 50 for _ in MONTHS] for number in range(scenarios)
        ]
    else:
        hours = [[random.choice([0, 1000, 2000]) if number else 2000] for number in range(scenarios)]
    return {
        "Nudos": [
            ["Nudo", "Zona", "kV", "Elasticidad"],
            *(
                [node, "ABC"[node % 3], random.choice([69, 138, 230]), -(1 + node % 4) / 10]
                for node in range(1, nodes + 1)
            ),
        ],
        "Grupos": [["Grupo", "Nudo", "CVa", "GMAX", "GMIN", "Agente"], *units],
        "Cargas": [["Carga", "Nudo", "Demanda", "Agente"], *loads],
        "Tramos": [["Tramo", "i", "j", "X", "FMAX", "En_servicio", "Anualidad"], *lines],
        "Escenarios": [
            ["Escenario", "Factor_demanda", *(MONTHS if monthly else ["Horas"])],
            *(
                [f"E{number}", factor, *row]
                for number, (factor, row) in enumerate(zip(factors, hours, strict=True))
            ),
        ],
    }


def shuffled(sheets, seed):
    random = Random(seed)
    return {name: [rows[0], *random.sample(rows[1:], len(rows) - 1)] for name, rows in sheets.items()}


def tied_grid(seed, nodes=400, units=300, scenarios=12):
    """A meshed grid whose units nearly all cost the same, so that the tie rule decides the dispatch."""
    random = Random(seed)
    ends = [(random.randint(max(1, node - 12), node - 1), node) for node in range(2, nodes + 1)]
    ends += [tuple(random.sample(range(1, nodes + 1), 2)) for _ in range(nodes // 2)]
    return {
        "Nudos": [
            ["Nudo", "Demanda"],
            *([node, round(random.uniform(0, 40), 2)] for node in range(1, nodes + 1)),
        ],
        "Grupos": [
            ["Grupo", "Nudo", "CVa", "GMAX"],
            *(
                [f"G{unit}", random.randint(1, nodes), 0, round(random.uniform(10, 90), 1)]
                for unit in range(units)
            ),
            *([f"T{node}", node, 80, 60] for node in range(1, nodes + 1, 8)),
        ],
        "Tramos": [
            ["i", "j", "X", "FMAX", "Anualidad"],
            *(
                [
                    i,
                    j,
                    round(random.uniform(0.01, 0.3), 3),
                    random.choice([30, 45, 60, 200]),
                    random.randint(5, 50) * 1e5,
                ]
                for i, j in ends
            ),
        ],
        "Escenarios": [
            ["Escenario", "Factor_demanda", "Horas"],
            *(
                [f"E{number}", round(random.uniform(0.5, 1.1), 3), 8760 / scenarios]
                for number in range(scenarios)
            ),
        ],
        "Parametros": [["Parametro", "Valor"], ["Peso_generacion", 0.5], ["Descontar_ingreso", "no"]],
    }


def lossy_grid(seed, nodes=14, scenarios=4, costs=(48, 54)):
    """Close costs and tight limits, so that losses decide who runs and some lines are full."""
    random = Random(seed)
    ends = [(random.randint(max(1, node - 4), node - 1), node) for node in range(2, nodes + 1)]
    ends += [tuple(random.sample(range(1, nodes + 1), 2)) for _ in range(nodes // 2)]
    return {
        "Nudos": [["Nudo", "Demanda"], *([node, random.uniform(5, 60)] for node in range(1, nodes + 1))],
        "Grupos": [
            ["Grupo", "Nudo", "CVa", "GMAX"],
            *(
                [f"G{unit}", random.randint(1, nodes), random.uniform(*costs), random.uniform(40, 200)]
                for unit in range(nodes * 2 // 3)
            ),
        ],
        "Tramos": [
            ["Tramo", "i", "j", "X", "FMAX", "R", "Anualidad"],
            *(
                [
                    f"L{line}",
                    i,
                    j,
                    random.uniform(0.03, 0.2),
                    random.choice([35, 60, 100, 200]),
                    random.uniform(0.003, 0.05),
                    1e8,
                ]
                for line, (i, j) in enumerate(ends)
            ),
        ],
        "Escenarios": [
            ["Escenario", "Factor_demanda", "Horas"],
            *([f"E{row}", random.uniform(0.5, 1.2), 8760 / scenarios] for row in range(scenarios)),
        ],
    }


def featured_grid(seed, lossy=False, scenarios=10):
    """Every feature of the dispatch at once. Odd seeds have round figures, and so degenerate optima."""
    random = Random(seed)
    sheets = random_grid(seed, nodes=5 + seed % 11, scenarios=scenarios)
    lines, units, loads, cases = (sheets[name][1:] for name in ("Tramos", "Grupos", "Cargas", "Escenarios"))
    blur = (lambda value: value) if seed % 2 else (lambda value: value * random.uniform(0.8, 1.2))
    sheets["Tramos"][0] += ["Tipo_tramo", "Desfase", "R"]
    for line in lines:
        line[3], line[4] = blur(line[3]), blur(line[4])
        is_link, shifts = random.random() < 0.1, line[3] > 0 and random.random() < 0.08
        resistance = blur(random.choice([0, 0.01, 0.01, 0.02])) if lossy and line[3] else 0
        line += ["dc" if is_link else None, 1 if shifts and not is_link else None, resistance]
    for unit in units:
        unit[2], unit[3] = random.choice([unit[2], unit[2], blur(35)]), blur(unit[3])
    for case in cases:
        case[1] = blur(case[1])

    def by_scenario(key, rows, count, value):
        chosen = random.sample(rows, min(count, len(rows)))
        return [
            [key, *(case[0] for case in cases)],
            *([row[0], *(value(row) for _ in cases)] for row in chosen),
        ]

    tables = {
        "Disponibilidad": by_scenario("Grupo", units, 3, lambda unit: blur(random.choice([0, 20, 50, 100]))),
        "Demandas": by_scenario("Carga", loads, 3, lambda load: blur(random.choice([0, 10, 30]))),
        "Costes": by_scenario("Grupo", units, 2, lambda unit: blur(random.choice([20, 20, 50]))),
        "Capacidad_tramos": by_scenario("Tramo", lines, 2, lambda line: random.choice([None, None, 0, 20])),
        "Cortes_red": [
            ["Corte", "Tramos", "FMAX", "FMIN"],
            ["K", "L0; -L2", blur(30), random.choice([None, -40])],
        ],
    }
    # A shifter's flow has losses even in an island that takes nothing.
    sheets["Grupos"] += [[f"F{line[0]}", line[1], 60, 5, 0, "Gen0"] for line in lines if line[8]]
    return sheets | {name: rows for name, rows in tables.items() if random.random() < 0.5}
