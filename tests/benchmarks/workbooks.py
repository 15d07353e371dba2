"""The benchmarks' inputs. Hourly profiles and costs are synthetic."""

import math
from datetime import datetime, timedelta
from random import Random

import numpy as np

from peajes.dispatch.market import Market
from peajes.examples import example_content
from peajes.hosts import MemorySource
from peajes.notices import Notices
from peajes.reading.case import read_case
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
    case = read_case(MemorySource(sheets), Notices())
    network, market = case.network, Market.of(case, slice(None))
    names = ("start", "end", "reactance", "limit", "references", "base_power")
    np.savez(path, **{name: getattr(network, name) for name in names}, **vars(market))
    return path
