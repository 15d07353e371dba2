"""The path's tables, and the short ones that its summary and the report both show."""

import numpy as np

from peajes.engine.bills import causes
from peajes.model.arrays import HALF_CENT, Floats, ratio
from peajes.model.case import Case
from peajes.model.parts import Side
from peajes.model.text import listing
from peajes.results.accounts import SIDE_TITLES, account_columns
from peajes.results.charges import per_megawatt_hour
from peajes.results.names import STUDY_SHEETS
from peajes.results.tables import Column, Format, Table
from peajes.studies.senda.path import ADJUSTMENTS, TariffPath

SUMMARY, PATH, RECONCILIATION = STUDY_SHEETS["Senda"]
_MOST_AGENTS, _MOST_NAMES = 6, 6


def path_table(path: TariffPath) -> Table:
    rows = year, account = np.nonzero(path.plain.is_present)
    return Table(
        PATH,
        "El cargo de cada agente en cada año. Cargo = Cargo_sin_tope + Recuperado + Trasladado + Diferido",
        (
            Column("Año", [path.numbers[each] for each in year]),
            *account_columns([path.plain.accounts[each] for each in account.tolist()]),
            Column("Cargo_sin_tope", path.plain.charges[rows], Format.MONEY),
            Column("Cargo", path.billed.charges[rows], Format.MONEY),
            Column("Cargo_MWh", path.billed.tariffs[rows], Format.RATE),
            Column("MWh", path.plain.energy[rows], Format.WHOLE),
            Column("Subida", path.rises[rows], Format.SHARE),
            Column("Tope_MWh", path.ceilings[rows], Format.RATE),
            *(Column(cause.heading, path.adjustments[cause][rows], Format.MONEY) for cause in ADJUSTMENTS),
        ),
    )


def reconciliation_table(path: TariffPath) -> Table:
    charges = path.billed.charges.sum(axis=1)
    due = path.owed + path.brought_forward + path.interest
    amounts = {
        "Anualidades": path.owed,
        "Diferido_anterior": path.brought_forward,
        "Intereses": path.interest,
        "Ingreso_tarifario": path.income,
        "Cargos": charges,
        "Diferido": path.deferred,
        "Diferencia": (path.income + charges + path.deferred - due).round(2),
        "Excedente": path.surplus,
    }
    return Table(
        RECONCILIATION,
        "Cada año, Anualidades + Diferido_anterior + Intereses = Ingreso_tarifario + Cargos + Diferido",
        (
            Column("Año", path.numbers),
            *(Column(header, each, Format.MONEY) for header, each in amounts.items()),
        ),
    )


def assumed_columns(path: TariffPath) -> list[Column]:
    """What changes in each year."""
    return [
        _years(path),
        Column("Factor de demanda", np.array([year.demand_factor for year in path.years]), Format.RATE),
        Column(
            "Índice",
            np.array([np.nan if year.regulated_total else year.index for year in path.years]),
            Format.RATE,
        ),
        Column("Altas y bajas", _comings_and_goings(path), wrapped_width=60),
    ]


def reconciled_columns(path: TariffPath) -> list[Column]:
    """Without a cap nothing is deferred, and those columns are left out."""
    found = {column.header: column.array() for column in reconciliation_table(path).columns}
    amounts = {
        "Anualidades": found["Anualidades"],
        "Más lo diferido antes, con intereses": found["Diferido_anterior"] + found["Intereses"],
        "Menos el ingreso tarifario": found["Ingreso_tarifario"],
        "Menos lo que queda diferido": found["Diferido"],
        "Cargos a los agentes": found["Cargos"],
        "Diferencia": found["Diferencia"],
    }
    shown = (header for header in amounts if path.cap is not None or "diferido" not in header)
    return [_years(path), *(Column(header, amounts[header], Format.MONEY) for header in shown)]


def cap_columns(path: TariffPath) -> list[Column]:
    """What the cap did in each year."""
    moved, deferred = (path.adjustments[cause] for cause in (causes.CAPPED, causes.DEFERRED))
    is_full = (path.billed.charges > path.ceilings * path.billed.energy - HALF_CENT) & (path.ceilings != 0)
    return [
        _years(path),
        Column("Agentes en su tope", is_full.sum(axis=1) * 1.0, Format.WHOLE),
        Column("Pasa de unos agentes a otros", np.maximum(moved, 0).sum(axis=1), Format.MONEY),
        Column("Pasa al año siguiente", -deferred.sum(axis=1), Format.MONEY),
    ]


def mean_tariff_columns(path: TariffPath) -> list[Column]:
    """Per MWh, for each side that pays. Only a deferral makes the cap change a side's mean."""
    columns = [_years(path)]
    for side in Side:
        on_side, title = path.plain.on(side), SIDE_TITLES[side]
        billed, plain = (each.charges @ on_side for each in (path.billed, path.plain))
        if (np.abs(billed - plain) >= HALF_CENT).any():
            totals = {f"{title}, con tope": billed, f"{title}, sin tope": plain}
        else:
            totals = {title: billed} if (np.abs(billed) >= HALF_CENT).any() else {}
        energy = path.plain.energy @ on_side
        columns += [Column(header, ratio(each, energy), Format.RATE) for header, each in totals.items()]
    return columns


def agent_columns(path: TariffPath) -> tuple[list[Column], list[Column]]:
    """The charges of those who pay most, and the same per MWh."""
    titles, charges, energy = path.billed.largest(_MOST_AGENTS)

    def columns(figures: Floats, format: Format) -> list[Column]:
        return [
            _years(path),
            *(Column(str(title), each, format) for title, each in zip(titles, figures.T, strict=True)),
        ]

    # The last of several may gather agents of both sides, whose MWh are the same ones.
    rated = len(titles) - (len(titles) == _MOST_AGENTS)
    tariffs = columns(per_megawatt_hour(charges, energy), Format.RATE)
    return columns(charges, Format.WHOLE), tariffs[: 1 + rated]


def _years(path: TariffPath) -> Column:
    return Column("Año", path.numbers)


def _comings_and_goings(path: TariffPath) -> list[str]:
    """An item enters in the first year in which it has any time in service, and leaves in its last."""
    case = path.cases[0]
    names = (*case.lines.ids, *case.substations.ids, *case.users.ids)
    parts = [_existence(each) for each in path.cases]
    some = np.array([part.any(axis=0) for part in parts])
    # Before the path and after it, an item counts as there if it is in the nearest period.
    entering = some & ~np.vstack([parts[0][0] > 0, some[:-1]])
    leaving = some & ~np.vstack([some[1:], parts[-1][-1] > 0])
    told = []
    for enters, leaves in zip(entering, leaving, strict=True):
        sentences = [
            f"{verb}{'n' * (len(items) > 1)} {listing(items, _MOST_NAMES)}."
            for verb, chosen in (("Entra", enters), ("Sale", leaves))
            if (items := [names[item] for item in np.flatnonzero(chosen)])
        ]
        told.append(" ".join(sentences) or "Ninguna.")
    return told


def _existence(case: Case) -> Floats:
    """[period in its order, item] of the lines, the substations and the users."""
    lines = case.lines.existence.T * (case.lines.active | case.lines.planned)
    return np.hstack([lines, case.substations.existence.T, case.user_existence])[case.scenarios.period_order]
