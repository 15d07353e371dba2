"""Why a month comes out differently this time, in sentences for its page."""

from collections.abc import Iterator, Mapping

import numpy as np

from peajes.ledger.contents import Contents
from peajes.ledger.history import History
from peajes.ledger.revision import Revision
from peajes.meters.readings import MonthReadings
from peajes.meters.series import Series
from peajes.model.clock import HOUR
from peajes.model.notices import InputError, Notices
from peajes.model.rest_of_year import Peak
from peajes.model.text import figure, listing, named, quoted
from peajes.reports.case_comparison.changed_inputs import Change, input_changes
from peajes.results.case_comparison import PRESENCE
from peajes.settlement.month_bills import MonthCase
from peajes.settlement.year import peak_has_moved, surplus_has_moved, year_peak
from peajes.workbook.schema.catalogue import ALL_SHEETS
from peajes.workbook.schema.meters import REGISTER
from peajes.workbook.schema.sheets import FLOWS, SCENARIOS

_MOST_OF_A_KIND = 10
_OF_THE_HOURS = {spec.name for spec in ALL_SHEETS if spec.open_ended or spec in (SCENARIOS, FLOWS, REGISTER)}


def reasons(
    old: Revision,
    new: Revision,
    now: MonthCase,
    earlier: MonthReadings | None,
    history: History,
    contents: Contents,
) -> Iterator[str]:
    """`history` is the ledger's without the new revision."""
    if now.readings and not earlier:
        yield "Se liquida con medidas, y antes se hizo con los escenarios del libro."
    elif now.readings and earlier and old.readings != new.readings:
        yield from _readings(earlier.under(now.readings.span), now.readings)
    if (old.sheets, old.overrides) != (new.sheets, new.overrides):
        yield from _inputs(old, now, contents)
    then = history.before(old)
    before, after = year_peak(old, then), year_peak(new, history)
    if new.sides_by_peak and (before.moments != after.moments or peak_has_moved(old, then, history)):
        yield f"La punta del año pasa de {_peak(before)} a {_peak(after)}."
    if surplus_has_moved(old, history):
        amounts = [now.case.settings.money(each.balance.carried, cents=True) for each in (old, new)]
        yield f"El excedente de meses anteriores que se descuenta pasa de {amounts[0]} a {amounts[1]}."
    if old.release != new.release:
        yield f"Se calcula con peajes {new.release}, y antes con peajes {old.release}."


def _peak(peak: Peak) -> str:
    return f"{figure(peak.demand)} MW ({peak.moments[0]})"


def _readings(old: MonthReadings, new: MonthReadings) -> Iterator[str]:
    changes = sorted(_changed(old.meters, new.meters), key=lambda change: -abs(round(change[2], 6)))
    for meter, count, energy in changes[:_MOST_OF_A_KIND]:
        what = "Cambia una lectura" if count == 1 else f"Cambian {figure(count)} lecturas"
        way = "baja" if energy < 0 else "sube"
        yield f"{what} del medidor {quoted(meter)}, y su energía {way} {figure(abs(energy))} MWh."
    if rest := changes[_MOST_OF_A_KIND:]:
        yield f"Cambian también lecturas de {listing([quoted(meter) for meter, _, _ in rest], 6)}."
    if nodes := [node for node, _, _ in _changed(old.prices, new.prices)]:
        yield f"Cambian precios {named('del nudo', 'de los nudos', nodes, 6)}."


def _changed(old: Mapping[str, Series], new: Mapping[str, Series]) -> Iterator[tuple[str, int, float]]:
    """Each series that has other readings, how many, and by how many MWh."""
    for name, series in new.items():
        if name not in old:
            yield name, int(series.begins.sum()), float(np.nansum(series.values)) * series.step / HOUR
        elif series is not old[name] and (count := int(series.new_since(old[name]).begins.sum())):
            after, before = (float(np.nansum(each.values)) * each.step / HOUR for each in (series, old[name]))
            yield name, count, after - before


def _inputs(old: Revision, now: MonthCase, contents: Contents) -> Iterator[str]:
    try:
        then = MonthCase.stored(old, contents, Notices())
    except InputError:  # a later release may refuse what an earlier one took
        yield "Cambian los datos del libro."
        return
    changes = input_changes([then.inputs, now.inputs], [then.case, now.case])
    if bool(then.readings) != bool(now.readings):
        changes = [change for change in changes if change.sheet not in _OF_THE_HOURS]
    yield from map(_sentence, changes[:_MOST_OF_A_KIND])
    if rest := changes[_MOST_OF_A_KIND:]:
        sheets = list(dict.fromkeys(change.sheet for change in rest))
        yield f"Hay más cambios ({figure(len(rest))}) en {listing(sheets)}."


def _sentence(change: Change) -> str:
    if change.kind in PRESENCE[:2]:
        verb = "se quita" if change.kind == PRESENCE[0] else "se añade"
        return (
            f"En {change.sheet} {verb} {quoted(change.item)}"
            + f" ({change.remark})" * bool(change.remark)
            + "."
        )
    before, after = (
        "estar en blanco"
        if value is None or value != value
        else figure(value, 6)
        if isinstance(value, int | float)
        else quoted(value)
        for value in (change.before, change.after)
    )
    what = change.item if change.field == "Valor" else f"{change.field} de {quoted(change.item)}"
    return f"En {change.sheet}, {what} pasa de {before} a {after}. {change.remark or ''}".strip()
