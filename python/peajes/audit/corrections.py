"""The corrections that change what an earlier release calculated. docs/upgrading.md explains each."""

from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

import numpy as np

from peajes.engine.bills.tolls import Tolls
from peajes.engine.calculation import Results
from peajes.engine.transactions.crossings import finds_parallel_ties
from peajes.engine.transactions.zone_system import zone_system
from peajes.model.case import Case
from peajes.model.options import IncomeSharing
from peajes.model.states import without_noise
from peajes.results import names
from peajes.workbook.cells.grid import Cell
from peajes.workbook.provenance.run_record import Release


class Correction(NamedTuple):
    release: Release  # the first that has it
    applies: Callable[[Results], object]
    sheets: Collection[str]
    change: str
    methods: Collection[str] = ()  # the only ones that it changes, if it leaves the others alone

    def explains(self, sheet: str, row: Sequence[Cell]) -> bool:
        is_filtered = self.methods and sheet in (names.TOLLS, names.TARIFFS)
        return sheet in self.sheets and (not is_filtered or any(method in row for method in self.methods))


_OF_EVERY_METHOD = (names.COMPARISON, names.TOLLS, names.TARIFFS, names.GAMES, names.EXTENDED_PRICES)
_MONEY = (
    *_OF_EVERY_METHOD,
    *(names.SUMMARY, names.STATEMENT, names.LINE_COSTS, names.OWNERS, names.ZONES, names.PAYMENTS),
)
_TRANSACTIONS = (names.TRANSACTIONS, names.PANCAKING, names.TRANSACTION_NODES)
_BY_PEAK = ("sello_correos", "icrp", "nodal_uruguay")
_BY_CAPACITY = ("mw_km", "icrp", "nodal_brasil", "shapley", "nucleolo")
_MARGINAL = ("areas_influencia", "icrp", "nodal_brasil", "nodal_uruguay")


def _on_tolls(applies: Callable[[Case, Tolls], object]) -> Callable[[Results], object]:
    return lambda results: results.tolls and applies(results.case, results.tolls)


def _has_unchosen_reference(case: Case, _: Tolls) -> bool:
    """Whether some island's first node is no longer its reference."""
    networks = (topology.network for topology in case.topologies)
    return any(
        case.nodes.ids[node] != case.settings.reference_node and np.argmax(each.island == island) != node
        for each in networks
        for island, node in enumerate(each.references.tolist())
    )


def _has_unchosen_zone_reference(case: Case, tolls: Tolls) -> bool:
    zones = (
        number for number, zone in enumerate(case.zones) if case.transactions and zone.reference is not None
    )
    return any(
        _has_unchosen_reference(zone_system(tolls.case, tolls.billing.states, zone)[0], tolls)
        for zone in zones
    )


def _has_uncounted_scenario(results: Results) -> bool:
    return not results.case.scenarios.total_hours.all()


def _pumps(case: Case, tolls: Tolls) -> bool:
    return bool((tolls.billing.states.power[:, : len(tolls.case.units.ids)] < 0).any())


def _has_open_lines(results: Results) -> bool:
    given = results.case.given
    return bool(given and (without_noise(given.flows) != results.states.flows).any())


def _buys_losses_unevenly(results: Results) -> bool:
    states = results.states
    if not results.case.settled_prices or states.losses is None or states.start_share is None:
        return False
    return bool((states.losses * (states.start_share - 0.5)).any())


def _leaves_a_limit(results: Results) -> bool:
    """Whether a dispatch with losses may have carried a limit's value from one scenario to the next."""
    case, flows = results.case, results.states.flows
    if not case.is_dispatched or results.states.losses is None:
        return False
    return bool(case.interfaces) or bool((case.peak_loading(flows) > 1 - 1e-6).any())


def _gains_by_losses(results: Results) -> bool:
    states = results.states
    if states.prices is None or states.losses is None:
        return False
    is_negative = any(states.prices[part].min() < 0 for part in states.batches())
    return is_negative or bool((results.case.lines.resistance < 0).any())


def _dispatches_links(results: Results) -> bool:
    return results.case.is_dispatched and len(results.case.network.links.lines) > 0


_PEAK = "la punta del sistema cuenta el bombeo"
_REFERENCE = "el orden de las filas no elige la referencia de las otras islas"
_NO_HOURS = "un escenario sin horas no cambia ningún peaje"
CORRECTIONS = (
    Correction(
        (0, 2, 0),
        _on_tolls(
            lambda case, _: (
                case.settings.availability_incentive
                and (case.lines.availability < case.settings.availability_target).any()
            )
        ),
        (*_MONEY, *_TRANSACTIONS),
        "el incentivo por disponibilidad solo se paga al alcanzar el objetivo",
    ),
    Correction(
        (0, 2, 0),
        _on_tolls(lambda case, tolls: case.lines.planned.any() and tolls.income.total.any()),
        _MONEY,
        "el ingreso tarifario ya no rebaja los tramos planificados",
    ),
    Correction(
        (0, 2, 0),
        lambda results: results.tolls,
        _MONEY,
        "beneficiarios reparte por la ganancia de ambos lados a la vez",
        ["beneficiarios"],
    ),
    Correction(
        (0, 2, 0),
        _on_tolls(lambda case, _: case.renamed_agents),
        (names.SUMMARY, names.COMPARISON, names.TOLLS, names.STATEMENT, names.LOSSES),
        "los usuarios que solo comparten un nombre son agentes distintos",
    ),
    Correction(
        (0, 2, 0),
        _on_tolls(lambda _, tolls: not tolls.line_charges.any(axis=1).all()),
        [names.COMPARISON],
        "las cuotas de un periodo sin cargo son 0, y no el cociente de un error de redondeo",
    ),
    Correction(
        (0, 2, 0),
        _on_tolls(lambda case, _: any(finds_parallel_ties(case, each) for each in case.transactions)),
        _TRANSACTIONS,
        "el pancaking reparte los MW entre las interconexiones paralelas, y ya no queda en blanco",
    ),
    Correction(
        (0, 3, 0),
        _on_tolls(lambda _, tolls: tolls.deficit.any()),
        _MONEY,
        "un ingreso tarifario calculado que es negativo no se cobra, salvo con Ingreso_negativo = cobrar",
    ),
    Correction(
        (0, 3, 0),
        _on_tolls(lambda case, tolls: (tolls.income.by_line[:, case.lines.has_payer] < 0).any()),
        _MONEY,
        "un Pagador no paga más de lo que se adeuda a su tramo",
    ),
    Correction(
        (0, 3, 0),
        _on_tolls(
            lambda case, tolls: (
                case.settings.income_sharing is IncomeSharing.BY_LINE and tolls.income.by_line.any()
            )
        ),
        _MONEY,
        "con Reparto_ingreso = tramo, la capacidad se valora por la anualidad menos el ingreso del tramo",
        _BY_CAPACITY,
    ),
    Correction((0, 3, 0), _has_open_lines, names.ALL, "un tramo que no entrega nada está ocioso"),
    Correction((0, 3, 0), _on_tolls(_pumps), _MONEY, _PEAK, _BY_PEAK),
    Correction((0, 3, 0), _on_tolls(_pumps), _TRANSACTIONS, _PEAK),
    Correction(
        (0, 3, 0),
        _on_tolls(lambda case, _: case.lines.penalty[case.lines.year_part < 1].any()),
        (*_MONEY, *_TRANSACTIONS),
        "la penalización se resta entera en el tiempo que el tramo está en servicio",
    ),
    Correction(
        (0, 3, 0),
        _on_tolls(
            lambda case, _: (
                case.settings.regulated_total
                and not np.allclose(case.lines.year_part, case.lines.existence.mean(axis=1))
            )
        ),
        (*_MONEY, *_TRANSACTIONS),
        "Remuneracion_anual se ajusta sobre todo el año tarifario, y no sobre los meses del libro",
    ),
    Correction((0, 3, 0), _has_uncounted_scenario, _MONEY, _NO_HOURS, ["icrp"]),
    Correction((0, 3, 0), _has_uncounted_scenario, _TRANSACTIONS, _NO_HOURS),
    Correction(
        (0, 3, 0),
        lambda results: (
            (starts := results.case.scenarios.starts)
            and (min(starts), max(starts).year)
            != (min(counted := results.case.scenarios.counted_starts), max(counted).year)
        ),
        names.ALL,
        "la fecha de un escenario sin horas no fija el año tarifario",
    ),
    Correction(
        (0, 3, 0),
        lambda results: any(
            results.case.zones[zone].name != name for zone, name in results.case.external_agents.items()
        ),
        names.ALL,
        "una zona externa y un agente que se llaman igual son dos agentes",
    ),
    Correction((0, 3, 0), _on_tolls(_has_unchosen_reference), _MONEY, _REFERENCE, _MARGINAL),
    Correction(
        (0, 3, 0),
        _on_tolls(_has_unchosen_zone_reference),
        _TRANSACTIONS,
        _REFERENCE,
    ),
    Correction(
        (0, 3, 0),
        lambda results: (
            len(results.case.loads.presence.overridden) or (results.case.substations.year_part < 1).any()
        ),
        names.ALL,
        "se aplican las fechas de servicio de Cargas y de Subestaciones",
    ),
    Correction(
        (0, 3, 0),
        _on_tolls(lambda case, _: case.lines.financed.any()),
        (*_MONEY, *_TRANSACTIONS),
        "de un tramo con Financiado = si solo se paga la operación y el mantenimiento",
    ),
    Correction(
        (0, 3, 0),
        _on_tolls(
            lambda case, _: (typed := case.settled_income) and typed.by_line.any() and typed.rest.any()
        ),
        _MONEY,
        "la fila de un mes de Ingresos_tarifarios no se toma por un total",
    ),
    Correction(
        (0, 3, 0),
        lambda results: results.case.scenarios.starts and (results.case.scenarios.total_hours % 1).any(),
        names.ALL,
        "una medida sin Horas dura hasta la siguiente, y no una hora entera",
    ),
    Correction(
        (0, 3, 0),
        lambda results: results.case.scenarios.stamps_end,
        names.ALL,
        "las fechas que marcan el final de cada hora no llegan al mes siguiente",
    ),
    Correction(
        (0, 3, 0),
        lambda results: (
            results.case.scenarios.starts
            and results.case.settings.first_month > 1
            and (results.case.lines.year_part < 1).any()
        ),
        names.ALL,
        "el año tarifario de unos meses fechados empieza en Mes_inicial",
    ),
    Correction(
        (0, 3, 0),
        _leaves_a_limit,
        names.ALL,
        "con pérdidas, un límite que no se alcanza no mueve los precios",
    ),
    Correction(
        (0, 3, 0),
        _dispatches_links,
        names.ALL,
        "las reglas de desempate valen también con enlaces de continua",
    ),
    Correction((0, 3, 0), _gains_by_losses, names.ALL, "un óptimo local no depende del orden de las filas"),
    Correction(
        (0, 3, 0),
        _buys_losses_unevenly,
        names.ALL,
        "con flujos dados, el ingreso de un tramo es el de lo que entrega menos el de lo que toma",
    ),
)


def corrections_since(release: Release, results: Results) -> list[Correction]:
    """Those that bear on this case. One of a method that is only compared leaves the chosen bills alone."""
    found, settings = [], results.case.settings
    for each in CORRECTIONS:
        is_used = not each.methods or any(method in each.methods for method in settings.methods)
        if each.release > release and is_used and each.applies(results):
            is_compared = each.methods and settings.method not in each.methods
            found.append(each._replace(sheets=_OF_EVERY_METHOD) if is_compared else each)
    return found
