"""The benchmarks' inputs. Hourly profiles and costs are synthetic."""

import math
from datetime import datetime, timedelta
from random import Random

import numpy as np

from peajes.engine.dispatch.market import Market
from peajes.engine.dispatch.optimal import dispatch
from peajes.engine.workers import Workers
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
    sheets, random = pglib.sheets(name, linear=False), Random(2)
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


def _hourly_table(sheets, values):
    """A column for each name in `values`, whose function gives its figure at the start of each hour."""
    starts = [start for start, _ in sheets["Escenarios"][1:]]
    rows = ([start, *(round(value(start), 2) for value in values.values())] for start in starts)
    return [["Escenario", *values], *rows]


def with_renewables(sheets, every, growth):
    """Some units grow and cost nothing, and each follows a wind or a sun of its own."""
    random, units = Random(6), [list(unit) for unit in sheets["Grupos"][1:]]
    free = [unit for unit in units if unit[3] > 0][::every]

    def weather(number, size):
        level = random.random()

        def available(start):
            nonlocal level
            level = min(max(level + random.gauss(0, 0.1), 0), 1)
            sun = max(math.sin((start.hour - 6) * math.tau / 24), 0) * (0.6 + 0.4 * level)
            return size * (level if number % 2 else sun)

        return available

    for unit in free:
        unit[2], unit[3] = 0, unit[3] * growth
    table = _hourly_table(sheets, {unit[0]: weather(number, unit[3]) for number, unit in enumerate(free)})
    return sheets | {"Grupos": [sheets["Grupos"][0], *units], "Disponibilidad": table}


def curtailed_grid(hours):
    """PGLib's 73-node system, without its quadratic costs. Half of its units cost nothing."""
    sheets = pglib_grid("case73_ieee_rts", hourly_scenarios(hours))
    return with_renewables(with_resistances(sheets, "case73_ieee_rts"), 2, 4)


def with_tight_limits(sheets, share):
    """Some meshed lines can carry only nine tenths of what they would at the least demand."""
    least = min(sheets["Escenarios"][1:], key=lambda hour: hour[1])
    case = read_case(
        Inputs(MemorySource(sheets | {"Escenarios": [sheets["Escenarios"][0], least]}), Notices())
    )
    flows, lines = (
        abs(dispatch(case, Workers(), Notices()).flows[0]),
        [list(line) for line in sheets["Tramos"]],
    )
    meshed = case.network.lines[case.network.outage_factors(np.arange(len(case.network.lines)))[0]]
    for line in Random(8).sample(
        [line for line in meshed.tolist() if flows[line] > 5], int(share * len(flows))
    ):
        lines[1 + line][3] = round(0.9 * flows[line], 1)
    return sheets | {"Tramos": lines}


def with_own_demands(sheets):
    """Each node's demand strays from the hour's factor by up to a tenth."""
    random, factors = Random(7), dict(sheets["Escenarios"][1:])

    def demand(base):
        return lambda start: base * factors[start] * random.uniform(0.9, 1.1)

    nodes = {node[0]: demand(node[1]) for node in sheets["Nudos"][1:] if node[1]}
    return sheets | {"Demandas": _hourly_table(sheets, nodes)}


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


def save_arrays(path, sheets, scenarios=slice(None)):
    """The same case as plain arrays, so that baselines neither read a workbook nor import the product."""
    case = read_case(Inputs(MemorySource(sheets), Notices()))
    network, market = case.network, Market.of(case, scenarios)
    names = ("start", "end", "reactance", "limit", "references", "base_power")
    np.savez(
        path,
        **{name: getattr(network, name) for name in names},
        **{name: getattr(market, name) for name in ("node", "demand", "lower", "upper", "cost")},
    )
    return path
