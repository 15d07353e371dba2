"""The study's summary page."""

import numpy as np

from peajes.model.arrays import Floats
from peajes.model.fields import declared_in
from peajes.model.notices import Notices
from peajes.model.settings import Settings
from peajes.model.text import figure
from peajes.results.tables import Column, Format, Labels
from peajes.studies.pages import assumptions, figures, largest, summary_page
from peajes.studies.tust.one_node import explain_node
from peajes.studies.tust.system import GENERATION, KILOWATT_MONTHS, TARIFF_NAMES, System
from peajes.studies.tust.tables import CHARGES, SUMMARY, TARIFFS
from peajes.studies.tust.tariffs import Tariffs
from peajes.workbook.layout.page import REMARK, Page

_WIDTHS = (44, 17, 17, 20, 17, 17, 17)
_SAME_TARIFF = 1e-9


def summary(tariffs: Tariffs, notices: Notices) -> Page:
    system = tariffs.system
    page = summary_page(
        SUMMARY,
        "Tarifas de uso de la red: TUST",
        f"Las tarifas de la Red Básica de Brasil, por kW-mes. Las de cada nudo están en {TARIFFS}, y el "
        f"cargo de cada usuario, en {CHARGES}. No se calculan los cargos por transformadores de frontera, "
        "los de los generadores en distribución ni las tarifas congeladas de algunas centrales.",
        _WIDTHS,
        notices,
    )
    _sides(page, tariffs)
    _reconciliation(page, tariffs)
    _envelope(page, tariffs)
    assumptions(page, system.settings, [(declared_in(Settings)["regulated_total"], system.revenue)])
    _submarkets(page, tariffs)
    _states(page, tariffs)
    explain_node(page, tariffs)
    return page


def _sides(page: Page, tariffs: Tariffs) -> None:
    system, contracts = tariffs.system, tariffs.system.contracts
    revenue, megawatts = tariffs.charges(tariffs.paid).sum(axis=1), system.billed.sum(axis=1)
    is_floored = tariffs.blended.unfloored < tariffs.blended.floors[:, None] - _SAME_TARIFF
    page.section(
        "Lo que paga cada lado",
        "La tarifa plana es la mitad de Remuneracion_anual, repartida por igual entre los MW de un lado. El "
        "piso es una parte de ella, y se aplica antes que la envolvente.",
    )
    page.table(
        [
            Column("Lado", TARIFF_NAMES),
            Column("MW que pagan", megawatts, Format.POWER),
            Column("Tarifa media", revenue / megawatts / KILOWATT_MONTHS, Format.RATE),
            Column("Recaudación", revenue, Format.MONEY),
            Column("Tarifa plana", system.flat_tariffs, Format.RATE),
            Column("Piso", tariffs.blended.floors, Format.RATE),
            Column("MW en el piso", (system.billed * is_floored).sum(axis=1), Format.POWER),
        ],
        ("Total", None, None, float(revenue.sum()), None, None, None),
    )
    if exempt := contracts.megawatts[GENERATION] @ ~contracts.pays:
        page.line(
            f"Otros {figure(exempt)} MW de generación se despachan, y no pagan: Paga_TUST = no.", REMARK
        )


def _reconciliation(page: Page, tariffs: Tariffs) -> None:
    system, settings = tariffs.system, tariffs.system.settings
    paid = float(tariffs.charges(tariffs.paid).sum())
    uncollected = float(tariffs.charges(tariffs.free - tariffs.paid).sum())
    page.section(
        "Conciliación",
        "TUST_descuento y TUST_traspaso son datos: el estudio no los calcula. En un ciclo oficial, el "
        "primero lo pagan los generadores en distribución, y el segundo repone lo que dejan de pagar las "
        "centrales por la envolvente y por sus tarifas congeladas. Como aquí no hay tarifas congeladas, el "
        "total puede superar la remuneración.",
    )
    figures(
        page,
        [
            ("Remuneración anual", system.revenue, Format.MONEY),
            ("− Descuento a la generación (TUST_descuento)", settings.discount, Format.MONEY),
            ("+ Traspaso a la demanda (TUST_traspaso)", settings.transfer, Format.MONEY),
            ("− Lo que la envolvente deja sin cobrar", uncollected, Format.MONEY),
            ("= Lo que pagan los usuarios", paid, Format.MONEY),
        ],
    )


def _envelope(page: Page, tariffs: Tariffs) -> None:
    system = tariffs.system
    if np.isnan(system.previous).all():
        page.section("Envolvente", "Ningún nudo tiene TUST_anterior, así que no limita ninguna tarifa.")
        return
    cut = np.nan_to_num(tariffs.free - tariffs.paid)[GENERATION]
    is_new, lowered, raised = np.isnan(system.previous), cut > _SAME_TARIFF, cut < -_SAME_TARIFF
    kinds = {
        "La envolvente baja su tarifa": lowered,
        "La envolvente sube su tarifa": raised,
        "Quedan dentro de la envolvente": ~(is_new | lowered | raised),
        "No tienen tarifa anterior": is_new,
    }
    plants = np.array(list(kinds.values())) * system.billed[GENERATION]
    counts, megawatts = (plants > 0).sum(axis=1), plants.sum(axis=1)
    uncollected = KILOWATT_MONTHS * plants @ cut
    page.section(
        "Envolvente",
        "Mantiene la tarifa de las centrales cerca de la del ciclo anterior. Donde la sube, lo que queda sin "
        "cobrar es negativo.",
    )
    page.table(
        [
            Column("Nudos con centrales que pagan", list(kinds)),
            Column("Nudos", counts.astype(np.float64), Format.WHOLE),
            Column("MW", megawatts, Format.POWER),
            Column("Sin cobrar", uncollected, Format.MONEY),
        ],
        ("Total", int(counts.sum()), float(megawatts.sum()), float(uncollected.sum())),
    )


def _listed(system: System) -> tuple[list[int], str]:
    """The submarkets that there is room for, by name, and what to say if some are left out."""
    shown, omitted = largest(system.by_submarket(system.dispatched).sum(axis=0))
    return sorted(shown.tolist(), key=system.submarkets.__getitem__), omitted


def _quotient(numerator: Floats, denominator: Floats) -> Floats:
    return numerator / np.where(denominator > 0, denominator, np.nan)


def _submarkets(page: Page, tariffs: Tariffs) -> None:
    system = tariffs.system
    megawatts = system.by_submarket(system.billed)
    means = _quotient(system.by_submarket(system.billed * np.nan_to_num(tariffs.paid)), megawatts)
    shown, omitted = _listed(system)
    page.make_room(len(shown) + 22)
    page.section("Tarifa media de cada submercado", f"{omitted}Ponderada por los MW que pagan.")
    area = page.table(
        [
            Column("Submercado", [system.submarkets[at] for at in shown]),
            *(Column(name, mean[shown], Format.RATE) for name, mean in zip(TARIFF_NAMES, means, strict=True)),
        ]
    )
    page.chart("column", "Tarifa media por kW-mes", area, Format.MONEY)


def _states(page: Page, tariffs: Tariffs) -> None:
    system, states = tariffs.system, tariffs.states
    capacity = system.by_submarket(system.dispatched[GENERATION])
    shown, omitted = _listed(system)
    page.make_room(len(states) * len(shown) + 5)
    page.section(
        "Los cuatro estados",
        f"{omitted}En el despacho regional, las centrales de cada submercado cubren su demanda y sus "
        "pérdidas. En el nacional, todas dan la misma parte de su potencia, y la demanda se multiplica por "
        "TUST_factor_demanda.",
    )
    demand, losses, output = (
        np.concatenate([getattr(state, name)[shown] for state in states])
        for name in ("demand", "losses", "output")
    )
    plants = np.tile(capacity[shown], len(states))
    page.table(
        [
            Column("Despacho", [state.name.capitalize() for state in states for _ in shown]),
            Column("Submercado", Labels.of_ids(system.submarkets, np.tile(shown, len(states)))),
            Column("Demanda [MW]", demand, Format.POWER),
            Column("Pérdidas [MW]", losses, Format.POWER),
            Column("Generación [MW]", output, Format.POWER),
            Column("Centrales [MW]", plants, Format.POWER),
            Column("Parte que dan", _quotient(output, plants), Format.SHARE),
        ]
    )
