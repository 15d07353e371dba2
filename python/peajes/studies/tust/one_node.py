"""How one node's tariffs arise, step by step, and the lines that weigh most in them."""

import numpy as np

from peajes.model.arrays import Floats, mask_of
from peajes.model.text import percent
from peajes.results.tables import Column, Format
from peajes.studies.tust.states import DISPATCHES
from peajes.studies.tust.system import GENERATION, TARIFF_NAMES, System
from peajes.studies.tust.tables import LINES
from peajes.studies.tust.tariffs import Tariffs
from peajes.workbook.layout.page import Page

_MOST_LINES = 12


def explain_node(page: Page, tariffs: Tariffs) -> None:
    system, nodes = tariffs.system, tariffs.system.case.nodes
    if chosen := system.settings.explained_node:
        node, why = nodes.ids.index(chosen), "Es el nudo de TUST_nudo."
    else:
        # Rounded, and by name, so that neither the machine nor the order of the rows breaks a tie.
        paid = np.nan_to_num(system.billed * tariffs.paid)[GENERATION].round(6)
        node = min(
            np.flatnonzero((paid == paid.max()) & system.is_connected).tolist(), key=nodes.ids.__getitem__
        )
        why = "Es aquel cuyas centrales pagan más. Para ver otro, escríbalo en el parámetro TUST_nudo."
    steps = _steps(tariffs, node)
    page.make_room(len(steps) + _MOST_LINES + 14)
    page.section(
        f"Cómo se forman las tarifas del nudo {nodes.label(node)}",
        f"{why} La señal es lo que cuesta a la red inyectar aquí. La demanda la toma con el signo contrario, "
        "y según la parte de sus MW que contrata en punta o fuera de ella. Cada ajuste es el mismo en todos "
        "los nudos, y hace que cada columna recaude lo que le toca.",
    )
    values = np.array(list(steps.values())).T
    page.table(
        [
            Column("Paso", list(steps), wrapped_width=int(page.widths[0])),
            *(Column(name, own, Format.RATE) for name, own in zip(TARIFF_NAMES, values, strict=True)),
        ],
        ("Tarifa que se paga", *tariffs.paid[:, node].tolist()),
    )
    _heaviest_lines(page, tariffs, node)


def _steps(tariffs: Tariffs, node: int) -> dict[str, Floats]:
    system, blended, weight = tariffs.system, tariffs.blended, tariffs.system.settings.regional_weight
    steps = {"Factor de la señal": system.signal_factors}
    for name, levelled, signals in zip(
        DISPATCHES, tariffs.by_dispatch, np.split(tariffs.signals[:, node], 2), strict=True
    ):
        steps |= {
            f"Señal {name}": signals[[0, 0, 1]],
            f"Señal {name} × factor": levelled.before[:, node],
            f"+ Ajuste {name}": levelled.constants,
            f"= Tarifa {name}, o 0 si es negativa": levelled.after[:, node],
        }
    steps |= {
        f"Mezcla: {percent(weight)} regional y {percent(1 - weight)} nacional": blended.before[:, node],
        "+ Ajuste por el piso y el traspaso": blended.constants,
        "Piso": blended.floors,
        "= Tarifa nueva, o el piso si es menor": tariffs.free[:, node],
    }
    if not np.isnan(system.previous[node]):
        least, centre, most = tariffs.envelope[:, node]
        kept, band = system.settings.previous_weight, percent(system.settings.band)
        of_plants = {
            "Tarifa del ciclo anterior": system.previous[node],
            f"Centro: {percent(kept)} anterior y {percent(1 - kept)} nueva": centre,
            f"Mínimo de la envolvente: centro − {band}": least,
            f"Máximo de la envolvente: centro + {band}": most,
        }
        steps |= {name: np.array([value, np.nan, np.nan]) for name, value in of_plants.items()}
    return steps


def _heaviest_lines(page: Page, tariffs: Tariffs, node: int) -> None:
    system, case, network = tariffs.system, tariffs.system.case, tariffs.system.case.network
    injection = mask_of([node], network.node_count) - system.withdrawal
    (factors,) = network.on_lines(network.flow_changes(injection[None]))
    parts, weight = tariffs.weights * factors, system.settings.regional_weight
    sizes = (np.repeat([weight, 1 - weight], 2) @ np.abs(parts)).round(9)
    counted = sorted(np.flatnonzero(sizes).tolist(), key=lambda line: (-sizes[line], case.lines.ids[line]))
    shown = counted[:_MOST_LINES]
    page.section(
        "Los tramos que más pesan en su señal",
        "β es la parte de un MW que pasa por el tramo, de i a j, cuando entra en este nudo y lo toma toda la "
        "demanda en punta, a prorrata. Cada tramo aporta β × su coste por kW-mes × su uso, que es el flujo "
        f"sobre FMAX, con su signo y hasta el 100 %. Los flujos están en {LINES}.",
    )
    rest = [f"Los demás ({len(counted) - len(shown)})"] * (len(counted) > len(shown))
    blank, others = [np.nan] * len(rest), np.delete(parts, shown, axis=1).sum(axis=1)
    page.table(
        [
            Column(
                "Tramo", [*(_route(system, line) for line in shown), *rest], wrapped_width=int(page.widths[0])
            ),
            Column("β", np.array([*factors[shown], *blank]), Format.RATE),
            Column("Coste por kW-mes", np.array([*system.capacity_prices[shown], *blank]), Format.RATE),
            *(
                Column(f"Aporte {state.name}", np.array([*own[shown], *[other] * len(rest)]), Format.RATE)
                for state, own, other in zip(tariffs.states, parts, others, strict=True)
            ),
        ],
        ("Señal", None, None, *tariffs.signals[:, node].tolist()),
    )


def _route(system: System, line: int) -> str:
    lines, names = system.case.lines, system.case.nodes.names
    start, end = names[lines.start[line]], names[lines.end[line]]
    return f"{lines.ids[line]} ({start} a {end})" if start and end else lines.ids[line]
