"""The sheets Costes_unitarios and Copropietarios, which complete the costs and the owners in Tramos."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from peajes.engine.tolls.data_checks import need_voltages
from peajes.model.arrays import Floats, mask_of
from peajes.model.case import Case
from peajes.model.options import LineKind
from peajes.model.parts import Assets
from peajes.model.text import figure, listing, named, percent
from peajes.workbook.reading.inputs import Inputs
from peajes.workbook.reading.tables.input_table import UNKNOWN, Catalogue, InputTable
from peajes.workbook.schema.sheets.tariff import CO_OWNERS, UNIT_COSTS

_KINDS = {LineKind.LINE: "líneas", LineKind.TRANSFORMER: "transformadores", LineKind.DC_LINK: "enlaces dc"}


def with_unit_costs(inputs: Inputs, case: Case, kinds: Sequence[LineKind]) -> Assets:
    """The lines' assets, with a VNR for those that have no cost of their own and lie in no external zone."""
    table, lines = inputs.table(UNIT_COSTS), case.lines
    assets = lines.assets
    wanting = np.flatnonzero(
        np.isnan(assets.annuity) & np.isnan(assets.replacement_value) & ~case.is_line_external
    )
    if not len(table) or not len(wanting):
        return assets
    levels = list(zip(table.values("Tipo_tramo"), table.numbers("kV").round(3).tolist(), strict=True))
    table.refuse_repeats(list(map(_level_name, levels)), "kV")
    row_of = {level: row for row, level in enumerate(levels)}
    per_km, per_mva = table.numbers("Coste_km"), table.numbers("Coste_MVA")
    is_left_blank = np.isnan(per_km) & np.isnan(per_mva)
    kv = np.fmax(case.nodes.kv[lines.start], case.nodes.kv[lines.end]).round(3)
    kv[np.isnan(kv) & np.array([(kind, 0) in row_of for kind in kinds])] = 0
    members: dict[tuple[LineKind, float], list[int]] = defaultdict(list)
    for line in wanting[~np.isnan(kv[wanting])].tolist():
        members[kinds[line], float(kv[line])].append(line)
    has_own_costs = (np.fmax(assets.annuity, assets.replacement_value) > 0)[~case.is_line_external].any()
    if is_left_blank.all() and not has_own_costs:
        inputs.notices.warn(
            table.place(0, "Coste_km"),
            f"para calcular los peajes faltan los costes de {listing(list(map(_level_name, members)), 40)}.",
        )
        # The zeros of couplers and windings are no reason to bill a network that has no costs yet.
        nothing = np.full(len(kv), np.nan)
        return replace(assets, annuity=nothing, replacement_value=nothing)
    unknown = wanting[np.isnan(kv[wanting])]
    ends = mask_of(np.concatenate([lines.start[unknown], lines.end[unknown]]), len(case.nodes.ids))
    need_voltages(case, ends, UNIT_COSTS.name, inputs.notices)
    _note_single_voltages(
        inputs, case, [line for line in wanting.tolist() if kinds[line] is not LineKind.LINE]
    )

    rates = np.full((2, len(kv)), np.nan)
    for level, chosen in members.items():
        row = row_of.get(level)
        if row is None or is_left_blank[row]:
            table.error(
                row,
                "Coste_km" if level[0] is LineKind.LINE else "Coste_MVA",
                f"falta el coste de {_level_name(level)}, como "
                f"{listing([lines.ids[line] for line in chosen], 3)}. "
                f"{'Añada su fila' if row is None else 'Escríbalo'}, con 0 si no se remuneran.",
            )
            continue
        rates[:, chosen] = np.nan_to_num([[per_km[row]], [per_mva[row]]])
    value = _priced(inputs, case, kinds, rates)
    for level, chosen in members.items():
        if np.isnan(value[chosen]).all():
            _report_unpriced(table, row_of[level], level)
    return replace(
        assets,
        replacement_value=np.where(np.isnan(rates[0]), assets.replacement_value, value),
        rates=rates.T if assets.rates is None else np.where(np.isnan(rates.T), assets.rates, rates.T),
    )


def _report_unpriced(table: InputTable, row: int, level: tuple[LineKind, float]) -> None:
    """A level whose rates ask for sizes that none of its branches has."""
    if level[0] is LineKind.TRANSFORMER and np.isnan(table.numbers("Coste_MVA")[row]):
        table.error(
            row,
            "Coste_MVA",
            f"falta el coste de {_level_name(level)}, que no tienen km. Escríbalo, con 0 si no se remuneran.",
        )
        return
    rate, size = ("Coste_km", "km") if table.numbers("Coste_km")[row] > 0 else ("Coste_MVA", "FMAX")
    table.notices.warn(
        table.place(row, rate),
        f"el nivel de {_level_name(level)} queda sin coste, porque ninguno de sus tramos tiene {size}. "
        "Escriba ese dato, o su VNR, en Tramos.",
    )


def _priced(inputs: Inputs, case: Case, kinds: Sequence[LineKind], rates: Floats) -> Floats:
    """[line] value at its [km or MVA, line] rates. NaN where it has none of the sizes that they ask for."""
    lines = case.lines
    sizes = np.stack([lines.km, np.where(np.isinf(lines.limit), np.nan, lines.limit)])
    is_asked = rates > 0
    is_missing, is_priced = is_asked & np.isnan(sizes), (is_asked & ~np.isnan(sizes)).any(axis=0)
    has_length = np.array([kind is not LineKind.TRANSFORMER for kind in kinds])
    for column, rate, partial in (
        ("km", "Coste_km", is_missing[0] & is_priced & has_length),
        ("FMAX", "Coste_MVA", is_missing[1] & is_priced),
    ):
        if names := [lines.ids[line] for line in np.flatnonzero(partial)]:
            inputs.notices.warn(
                lines.subject(int(partial.argmax()), column, missing=True),
                f"falta el valor de {column} {named('del tramo', 'de los tramos', names, 8)}, así que su VNR "
                f"no incluye {rate}. Escríbalo, o deje {rate} en blanco en Costes_unitarios.",
            )
    return np.where(is_missing.any(axis=0) & ~is_priced, np.nan, np.nansum(rates * sizes, axis=0))


def _note_single_voltages(inputs: Inputs, case: Case, chosen: list[int]) -> None:
    lines, is_unknown = case.lines, np.isnan(case.nodes.kv)
    if single := [line for line in chosen if is_unknown[lines.start[line]] != is_unknown[lines.end[line]]]:
        names = [lines.ids[line] for line in single]
        inputs.notices.note(
            lines.subject(single[0], "Tramo"),
            f"a un extremo {named('del tramo', 'de los tramos', names, 8)} le faltan los kV, y "
            "Costes_unitarios usa los del otro.",
        )


def with_co_owners(inputs: Inputs, assets: Assets) -> Assets:
    table = inputs.table(CO_OWNERS)
    lines = table.references("Tramo", Catalogue("el tramo", "Tramos", assets.ids)).tolist()
    shares: dict[int, dict[str, float]] = defaultdict(dict)
    for row, (line, owner, share) in enumerate(
        zip(lines, table.grouping("Propietario"), table.numbers("Cuota").tolist(), strict=True)
    ):
        if line != UNKNOWN and owner in shares[line]:
            table.error(row, "Propietario", "este propietario ya figura para este tramo. Deje una sola fila.")
        shares[line][owner] = share
    shares.pop(UNKNOWN, None)
    for line, owners in shares.items():
        total, row = sum(owners.values()), lines.index(line)
        # Three thirds are typed as 33.33 % each.
        if abs(total - 1) > 1e-3:
            table.error(
                row, "Cuota", f"las cuotas de este tramo suman {percent(total)}, y no 100 %. Corríjalas."
            )
        elif assets.owners[line] and assets.owners[line] not in owners:
            table.error(
                row,
                "Propietario",
                f"en Tramos, este tramo es de «{assets.owners[line]}», que no figura aquí. Corrija una de "
                "las dos hojas.",
            )
        else:
            shares[line] = {owner: share / total for owner, share in owners.items()}
    return replace(assets, co_owners=tuple(shares.get(line, {}) for line in range(len(assets.ids))))


def _level_name(level: tuple[LineKind, float]) -> str:
    return f"{_KINDS[level[0]]} de {figure(level[1])} kV"
