"""The result sheets of IDEA."""

import numpy as np

from peajes.model.arrays import Floats
from peajes.model.notices import Notices
from peajes.model.text import figure, listing
from peajes.results.tables import Column, Format, Labels, Table
from peajes.studies.idea.envelopment import TOLERANCE, Scores
from peajes.studies.idea.incentive import Incentive
from peajes.studies.idea.inputs import Units
from peajes.studies.idea.reach import Reach
from peajes.studies.pages import assumptions, figures, largest, new_printed_page, summary_page
from peajes.workbook.layout.page import Area, Page, Sheet, column_width
from peajes.workbook.schema.studies.idea import IdeaSettings

RESULTS = SUMMARY, CHARGES, CURRENTS = "Resp_IDEA_Resumen", "Resp_IDEA", "Resp_IDEA_Corrientes"


def idea_sheets(
    units: Units, scores: Scores, incentive: Incentive, settings: IdeaSettings, notices: Notices
) -> list[Sheet]:
    sheets: list[Sheet] = [
        _summary(units, scores, incentive, settings, notices),
        _charges(units, scores, incentive),
    ]
    return [*sheets, _currents(units.reach)] if units.reach else sheets


def _charges(units: Units, scores: Scores, incentive: Incentive) -> Table:
    peers = [
        "; ".join(f"{units.ids[peer]} × {figure(weight, 4)}" for peer, weight in found.items()) or None
        for found in scores.peers
    ]
    columns = [
        Column("Grupo", Labels.of_ids(units.ids)),
        Column("Eficiencia", scores.efficiency, Format.RATE),
        Column("Factor", incentive.factor, Format.RATE),
        Column("Cargo", units.charges, Format.MONEY),
        Column("Cargo_IDEA", incentive.charges, Format.MONEY),
        Column("Diferencia", incentive.charges - units.charges, Format.MONEY_CHANGE),
        Column("Eficiencia_aplicada", incentive.applied, Format.RATE),
        Column("Referentes", peers),
    ]
    if units.reach:
        columns += [
            Column("km", units.reach.km, Format.MONEY),
            Column("Nudos_servidos", units.reach.loads, Format.WHOLE),
            Column("Factor_suministro", units.reach.supply_factor, Format.MONEY),
        ]
    if scores.slacks is not None:
        columns += [
            Column(f"Holgura_{name}", slack, Format.RATE)
            for name, slack in zip(units.measures, scores.slacks.T, strict=True)
        ]
    if units.capacity is not None:
        columns += [
            Column("MW", units.capacity, Format.POWER),
            Column("Cargo_MW_año", units.charges / units.capacity, Format.MONEY),
            Column("Cargo_IDEA_MW_año", incentive.charges / units.capacity, Format.MONEY),
        ]
    return Table(CHARGES, "Eficiencia y cargo de cada grupo: Cargo_IDEA = Factor × Cargo", tuple(columns))


def _currents(reach: Reach) -> Table:
    case, currents = reach.case, reach.currents
    components = currents.components().tocoo()
    line, node = components.coords
    return Table(
        CURRENTS,
        "Corriente que cada nudo generador aporta a cada tramo, por unidad, en el extremo que envía",
        (
            Column("Tramo", Labels.of_ids(case.lines.ids, line)),
            Column("Extremo", Labels.of_ids(case.nodes.ids, currents.sender[line])),
            Column("Nudo_generador", Labels.of_ids(case.nodes.ids, node)),
            Column("Real", components.data.real, Format.RATE),
            Column("Imaginaria", components.data.imag, Format.RATE),
            Column("Modulo", np.abs(components.data), Format.RATE),
            Column("Cuota", currents.line_shares[line, node] if len(line) else np.zeros(0), Format.SHARE),
        ),
    )


def _summary(
    units: Units, scores: Scores, incentive: Incentive, settings: IdeaSettings, notices: Notices
) -> Page:
    names, split = Column("Grupo", Labels.of_ids(units.ids)), units.inputs.shape[1]
    page = summary_page(
        SUMMARY,
        "Incentivos IDEA",
        "El cargo de cada grupo se divide por su eficiencia, y todos se reescalan para conservar el total. "
        f"Entradas: {listing(units.measures[:split])}. Salidas: {listing(units.measures[split:])}.",
        [max(column_width(names), 18), 18, 18, 18, 13, 13],
        notices,
    )
    change, efficient = incentive.charges - units.charges, scores.efficiency > 1 - TOLERANCE
    before, after = float(units.charges.sum()), float(incentive.charges.sum())
    counts = {"Grupos": len(units.ids), "Grupos con eficiencia 1": int(efficient.sum())}
    if scores.slacks is not None:
        counts["Grupos con eficiencia 1 y sin holguras"] = int((efficient & ~scores.slacks.any(axis=1)).sum())
    counts["Grupos a los que se aplica el piso"] = int((scores.efficiency < settings.floor).sum())
    page.section("Resultado")
    figures(
        page,
        [
            ("Cargo total sin IDEA", before, Format.MONEY),
            ("Cargo total con IDEA", after, Format.MONEY),
            ("Importe que pasa de unos grupos a otros", float(change[change > 0].sum()), Format.MONEY),
            *((label, count, Format.WHOLE) for label, count in counts.items()),
        ],
    )
    assumptions(page, settings)
    shown, omitted = largest(np.abs(change))
    if len(shown) > 10:
        new_printed_page(page)
    page.section(
        "Cargo por grupo", f"{omitted}Una diferencia negativa es un ahorro. El detalle está en {CHARGES}."
    )
    area = page.table(
        [
            Column("Grupo", Labels.of_ids(units.ids, shown)),
            Column("Cargo", units.charges[shown], Format.MONEY),
            Column("Cargo con IDEA", incentive.charges[shown], Format.MONEY),
            Column("Diferencia", change[shown], Format.MONEY_CHANGE),
            Column("Eficiencia", scores.efficiency[shown], Format.RATE),
            Column("Factor", incentive.factor[shown], Format.RATE),
        ],
        () if omitted else ("Total", before, after, round(after - before, 4), None, None),
    )
    page.chart("column", "Cargo anual sin IDEA y con IDEA", Area(area.top, 0, area.bottom, 2))
    if units.capacity is not None:
        _per_megawatt(page, units, units.capacity, incentive)
    return page


def _per_megawatt(page: Page, units: Units, capacity: Floats, incentive: Incentive) -> None:
    before, after = units.charges / capacity, incentive.charges / capacity
    total = float(capacity.sum())
    means = [float(charges.sum()) / total for charges in (units.charges, incentive.charges)]
    shown, omitted = largest(np.abs(after - before))
    new_printed_page(page)
    page.section(
        "Cargo por MW-año",
        f"{omitted}El cargo anual de cada grupo, dividido por su potencia. "
        "El del conjunto no cambia, porque IDEA conserva el total.",
    )
    area = page.table(
        [
            Column("Grupo", Labels.of_ids(units.ids, shown)),
            Column("Sin IDEA", before[shown], Format.MONEY),
            Column("Con IDEA", after[shown], Format.MONEY),
            Column("Diferencia", (after - before)[shown], Format.MONEY_CHANGE),
            Column("MW", capacity[shown], Format.POWER),
        ],
        ("Todos los grupos", *means, round(means[1] - means[0], 4), total),
    )
    page.chart("column", "Cargo por MW-año sin IDEA y con IDEA", Area(area.top, 0, area.bottom, 2))
