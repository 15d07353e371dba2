"""The benchmarks' inputs. Hourly profiles and costs are synthetic."""

import math
from datetime import datetime, timedelta
from random import Random

import numpy as np

from peajes.engine.dispatch.market import Market
from peajes.examples import example_content
from peajes.model.notices import Notices
from peajes.workbook.cells.sources import MemorySource
from peajes.workbook.reading.case_reader import read_case
from peajes.workbook.reading.inputs import Inputs
from tests.support import pglib
from tests.support.cases import with_column


def hourly_scenarios(count):
    """Demand with a daily, a weekly and a yearly cycle, and 3 % of noise."""
    random, rows = Random(1), [["Fecha", "Factor_demanda"]]
    for hour in range(count):
        start = datetime(2007, 1, 1) + timedelta(hours=hour)
        daily, yearly = math.sin((start.hour - 13) * math.tau / 24), math.sin((hour - 2400) * math.tau / 8760)
        rows.append(
            [
                start,
                (0.8 + 0.13 * daily + 0.04 * yearly - 0.05 * (start.weekday() > 4))
                * random.uniform(0.97, 1.03),
            ]
        )
    return rows


def typical_scenarios(lowest):
    factors = np.linspace(lowest, 1, 27).reshape(3, 9).T.ravel().tolist()
    return [
        ["Escenario", "Factor_demanda", "Horas"],
        *([f"E{number}", factor, 8760 / 27] for number, factor in enumerate(factors)),
    ]


def pglib_grid(name, scenarios):
    """Positive GMIN is set to 0, and every line has a cost, of which generators pay 30 %."""
    sheets, random = pglib.sheets(name), Random(2)
    for unit in sheets["Grupos"][1:]:
        unit[4] = min(unit[4], 0)
    sheets["Tramos"] = with_column(
        sheets["Tramos"], "Anualidad", [random.randint(10, 50) * 1e5 for _ in sheets["Tramos"][1:]]
    )
    sheets["Parametros"].append(["Peso_generacion", 0.3])
    return sheets | {"Escenarios": scenarios}


def with_resistances(sheets, name):
    resistances = pglib.matrices(name)["branch"][:, 2].tolist()
    return sheets | {"Tramos": with_column(sheets["Tramos"], "R", resistances)}


def with_outages(sheets, count):
    """Lines whose loss makes no island, each out for its own stretch of the year."""
    network = read_case(Inputs(MemorySource(sheets), Notices())).network
    meshed = network.outage_factors(np.arange(len(network.lines)))[0]
    chosen = Random(4).sample(network.lines[meshed].tolist(), count)
    names, starts = [f"T{line}" for line in range(len(sheets["Tramos"]) - 1)], sheets["Escenarios"][1:]
    table = [["Escenario", *(names[line] for line in chosen)]]
    for hour, (start, _) in enumerate(starts):
        table.append(
            [start, *(0 if hour * count // len(starts) == column else None for column in range(count))]
        )
    return sheets | {"Tramos": with_column(sheets["Tramos"], "Tramo", names), "Capacidad_tramos": table}


def spurs(margin):
    """500 meshed nodes, and 1,500 plants each behind a line that is `margin` times its size."""
    random, meshed = Random(5), range(1, 501)
    ends = [(random.randint(max(1, node - 15), node - 1), node) for node in meshed[1:]]
    ends += [tuple(random.sample(meshed, 2)) for _ in range(250)]
    plants = [(500 + number, random.choice(meshed), random.randint(10, 60)) for number in range(1, 1501)]
    return {
        "Nudos": [
            ["Nudo", "Demanda"],
            *([node, random.randint(40, 110)] for node in meshed),
            *([plant[0], 0] for plant in plants),
        ],
        "Grupos": [
            ["Grupo", "Nudo", "CVa", "GMAX"],
            *([f"G{node}", node, round(random.uniform(5, 120), 2), size] for node, _, size in plants),
        ],
        "Tramos": [
            ["i", "j", "X", "FMAX", "Anualidad"],
            *(
                [i, j, round(random.uniform(0.02, 0.2), 3), random.choice([150, 250, 400]), 3e6]
                for i, j in ends
            ),
            *([node, at, 0.05, size * margin, 5e5] for node, at, size in plants),
        ],
        "Escenarios": typical_scenarios(0.6),
    }


def island():
    content = example_content("isla")
    return {**content.sheets, "Parametros": [["Parametro", "Valor"], *map(list, content.parameters.items())]}


def hourly_island():
    """The example at 8,760 hours, with water that varies by the hour and by the season."""
    sheets, random = island(), Random(3)
    sheets["Escenarios"] = hourly_scenarios(8760)
    hydro = [unit for unit in sheets["Grupos"][1:] if unit[2] == 0]
    sheets["Disponibilidad"] = [["Escenario", *(unit[0] for unit in hydro)]] + [
        [
            start,
            *(
                round(unit[3] * (1 if 5 <= start.month <= 10 else 0.75) * random.uniform(0.7, 1), 2)
                for unit in hydro
            ),
        ]
        for start, _ in sheets["Escenarios"][1:]
    ]
    del sheets["Demandas"]
    sheets["Parametros"].append(["Peso_generacion", 0.3])
    return sheets


def save_arrays(path, sheets):
    """The same case as plain arrays, so that baselines neither read a workbook nor import the product."""
    case = read_case(Inputs(MemorySource(sheets), Notices()))
    network, market = case.network, Market.of(case, slice(None))
    names = ("start", "end", "reactance", "limit", "references", "base_power")
    np.savez(
        path,
        **{name: getattr(network, name) for name in names},
        **{name: getattr(market, name) for name in ("node", "demand", "lower", "upper", "cost")},
    )
    return path
