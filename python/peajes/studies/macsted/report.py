"""The result sheets of MACSTED."""

import numpy as np

from peajes.case import Side
from peajes.notices import Notices
from peajes.report.layout import Area, Column, Format, Labels, Page, Sheet, Table
from peajes.schema.fields import parameters_of
from peajes.schema.settings import Settings
from peajes.schema.studies import MacstedSettings
from peajes.studies.macsted.inputs import System
from peajes.studies.macsted.sharing import Sharing
from peajes.studies.macsted.sizing import Sizing
from peajes.studies.pages import assumptions, figures, largest, new_printed_page, summary_page

RESULTS = SUMMARY, USERS, SECTIONS, STATEMENT, OPTIONS = (
    "Resp_MACSTED_Resumen",
    "Resp_MACSTED",
    "Resp_MACSTED_Tramos",
    "Resp_MACSTED_Reparto",
    "Resp_MACSTED_Conductores",
)


def macsted_sheets(
    system: System, sizing: Sizing, sharing: Sharing, settings: MacstedSettings, notices: Notices
) -> list[Sheet]:
    return [
        _summary(system, sizing, sharing, settings, notices),
        _users(system, sharing),
        _sections(system, sizing),
        _statement(system, sizing, sharing),
        _options(system, sizing),
    ]


def _sides(sharing: Sharing) -> Labels:
    return Labels([Side.DEMAND.value, Side.GENERATION.value], sharing.injects.astype(np.intp))


def _users(system: System, sharing: Sharing) -> Table:
    case, users = system.case, system.case.users
    return Table(
        USERS,
        "Peaje anual de cada usuario, con MACSTED y con la NCC 9",
        (
            Column("Usuario", Labels.of_ids(users.ids, sharing.user)),
            Column("Agente", Labels.of_ids(users.agents, users.agent[sharing.user])),
            Column("Nudo", Labels.of_ids(case.nodes.ids, users.node[sharing.user])),
            Column("Lado", _sides(sharing)),
            Column("MVA", sharing.peak, Format.POWER),
            Column("km", sharing.distance, Format.POWER),
            Column("Peaje_MACSTED", sharing.macsted, Format.MONEY),
            Column("Peaje_NCC9", sharing.ncc9, Format.MONEY),
            Column("Diferencia", sharing.macsted - sharing.ncc9, Format.MONEY_CHANGE),
        ),
    )


def _sections(system: System, sizing: Sizing) -> Table:
    return Table(
        SECTIONS,
        "Conductor ideal y peaje anual de cada tramo; las pérdidas son MWh del primer año",
        (
            Column("Tramo", Labels.of_ids(system.ids)),
            Column("km", system.km, Format.POWER),
            Column("MVA", sizing.load, Format.POWER),
            Column("Conductor", Labels.of_ids(system.conductors.ids, system.installed)),
            Column("Conductor_ideal", Labels.of_ids(system.conductors.ids, sizing.ideal)),
            Column("Perdidas_reales", sizing.real_losses, Format.POWER),
            Column("Perdidas_ideales", sizing.ideal_losses, Format.POWER),
            Column("Anualidad_real", sizing.real_annuity, Format.MONEY),
            Column("Anualidad_ideal", sizing.ideal_annuity, Format.MONEY),
            Column("Ajuste_perdidas", sizing.adjustment, Format.MONEY_CHANGE),
            Column("Peaje", sizing.toll, Format.MONEY),
        ),
    )


def _statement(system: System, sizing: Sizing, sharing: Sharing) -> Table:
    section, payer = np.nonzero(sharing.shares)
    sides, shares = _sides(sharing), sharing.shares[section, payer]
    return Table(
        STATEMENT,
        "Parte de cada usuario en el peaje de cada tramo",
        (
            Column("Tramo", Labels.of_ids(system.ids, section)),
            Column("Usuario", Labels.of_ids(system.case.users.ids, sharing.user[payer])),
            Column("Lado", Labels(sides.names, sides.codes[payer])),
            Column("MVA", sharing.peak[payer], Format.POWER),
            Column("Cuota", shares, Format.SHARE),
            Column("Peaje", shares * sizing.toll[section], Format.MONEY),
            Column(
                "Regla",
                Labels(["sentido del flujo", "toda la malla"], sharing.by_mesh[section].astype(np.intp)),
            ),
        ),
    )


def _options(system: System, sizing: Sizing) -> Table:
    section, conductor = option = np.nonzero(system.suits_voltage)
    verdict = sizing.carries[option].astype(np.intp) + (sizing.ideal[section] == conductor)
    return Table(
        OPTIONS,
        "Por qué se elige cada conductor: inversión más coste de las pérdidas del horizonte",
        (
            Column("Tramo", Labels.of_ids(system.ids, section)),
            Column("Conductor", Labels.of_ids(system.conductors.ids, conductor)),
            Column("Años", sizing.years[section].tolist(), Format.WHOLE),
            Column("Corriente", sizing.amperes[section], Format.WHOLE),
            Column("Amperios", system.conductors.amperes[conductor], Format.WHOLE),
            Column("Inversion", sizing.investment[option], Format.MONEY),
            Column("Coste_perdidas", sizing.horizon_losses[option], Format.MONEY),
            Column("Coste_total", (sizing.investment + sizing.horizon_losses)[option], Format.MONEY),
            Column("Resultado", Labels(["no soporta la carga", "válido", "ideal"], verdict)),
        ),
    )


def _summary(
    system: System, sizing: Sizing, sharing: Sharing, settings: MacstedSettings, notices: Notices
) -> Page:
    users, names = system.case.users, system.conductors.ids
    first = Column("", Labels.of_ids([*system.ids, *(users.ids[user] for user in sharing.user)]))
    page = summary_page(
        SUMMARY,
        "MACSTED: peaje del sistema económicamente dimensionado",
        "Cada tramo cobra la anualidad de su conductor ideal, más la mitad de la diferencia entre "
        "el coste de "
        "sus pérdidas y el de las reales. La NCC 9 reparte las anualidades reales por MVA × km.",
        [max(first.width, 16), 16, 16, 16, 16, 16],
        notices,
    )
    macsted, ncc9 = float(sharing.macsted.sum()), float(sharing.ncc9.sum())
    totals = [float(amounts.sum()) for amounts in (sizing.ideal_annuity, sizing.adjustment, sizing.toll)]
    page.section("Resultado anual")
    figures(
        page,
        [
            ("Anualidades de los conductores ideales", totals[0], Format.MONEY),
            ("Ajuste por pérdidas", totals[1], Format.MONEY_CHANGE),
            ("Pagan los usuarios con MACSTED", macsted, Format.MONEY),
            ("Pagan con la NCC 9 (anualidades reales)", ncc9, Format.MONEY),
        ],
    )
    shown, omitted = largest(np.abs(sizing.toll))
    page.section("Peaje por tramo", f"{omitted}El detalle está en {SECTIONS} y {OPTIONS}.")
    page.table(
        [
            Column("Tramo", Labels.of_ids(system.ids, shown)),
            Column("Instalado", Labels.of_ids(names, system.installed[shown])),
            Column("Ideal", Labels.of_ids(names, sizing.ideal[shown])),
            Column("Anualidad ideal", sizing.ideal_annuity[shown], Format.MONEY),
            Column("Ajuste", sizing.adjustment[shown], Format.MONEY_CHANGE),
            Column("Peaje", sizing.toll[shown], Format.MONEY),
        ],
        () if omitted else ("Total", None, None, *totals),
    )
    common = parameters_of(Settings)
    assumptions(
        page,
        settings,
        [(common[name], getattr(system.case.settings, name)) for name in ("rate", "useful_life", "upkeep")],
    )
    new_printed_page(page)
    shown, omitted = largest(np.maximum(sharing.macsted, sharing.ncc9))
    page.section(
        "Peaje por usuario",
        f"{omitted}Una diferencia negativa es un ahorro. El detalle está en {USERS} y {STATEMENT}.",
    )
    area = page.table(
        [
            Column("Usuario", Labels.of_ids(users.ids, sharing.user[shown])),
            Column("MACSTED", sharing.macsted[shown], Format.MONEY),
            Column("NCC 9", sharing.ncc9[shown], Format.MONEY),
            Column("Diferencia", (sharing.macsted - sharing.ncc9)[shown], Format.MONEY_CHANGE),
            Column("MVA de punta", sharing.peak[shown], Format.POWER),
            Column("km", sharing.distance[shown], Format.POWER),
        ],
        () if omitted else ("Total", macsted, ncc9, round(macsted - ncc9, 4), None, None),
    )
    page.chart("column", "Peaje anual por usuario", Area(area.top, 0, area.bottom, 2))
    return page
