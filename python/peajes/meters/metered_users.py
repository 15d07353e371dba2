"""A case with the register's users in place of the workbook's own."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from peajes.meters.register import Register
from peajes.meters.usage import Usage
from peajes.model.agents import unused_name
from peajes.model.arrays import Floats, Indices, Mask
from peajes.model.case import Case
from peajes.model.fields import column_attributes
from peajes.model.holdings import Holding
from peajes.model.missing_readings import blanks
from peajes.model.notices import Notices, Subject
from peajes.model.parts import Loads, Side, Units
from peajes.model.profile import Profile
from peajes.model.text import listing, quoted
from peajes.workbook.reading.tables.input_table import Catalogue

_NO_ROW = -1
_EVERY = slice(None)


@dataclass(frozen=True)
class _Held:
    """A user, for the days on which one agent has it."""

    name: str
    holding: Holding
    node: int
    agent: str
    row: int  # the workbook's unit or load of that name, which gives its capacity and its elasticity
    megawatts: Floats
    existence: float


class _Merged:
    """One side's users: the metered ones, and the workbook's that stay. The nodes' own keep their end."""

    def __init__(self, items: Units | Loads, held: Sequence[_Held], kept: Indices) -> None:
        self._items, is_first = items, isinstance(items, Units)
        self._rows = np.array([each.row for each in held], dtype=np.intp)
        self._held, self._kept = held, kept
        self._order = np.roll(np.arange(len(held) + len(kept)), 0 if is_first else len(kept))

    def joined(self, metered: Sequence[Any], own: Sequence[Any]) -> list[Any]:
        every = [*metered, *(own[item] for item in self._kept)]
        return [every[index] for index in self._order]

    def taken(self, values: Any, default: float) -> Floats:
        """From the workbook's rows, along the last axis."""
        padded = np.concatenate([values, np.full((*np.shape(values)[:-1], 1), default)], axis=-1)
        return np.asarray(padded[..., np.concatenate([self._rows, self._kept])[self._order]])

    def profile(self, own: Profile, default: float = np.nan) -> Profile:
        typed = self.taken(_typed(own), np.nan)
        overridden = np.flatnonzero(~np.isnan(typed).all(axis=0))
        return Profile(self.taken(own.base, default), own.factor, overridden, typed[:, overridden])

    def readings(self, own: Profile) -> Profile:
        values = self.profile(own, 0)
        typed = _typed(values)
        for column, each in zip(np.argsort(self._order), self._held, strict=False):
            typed[:, column] = each.megawatts
        return replace(values, overridden=np.arange(len(values.base)), overrides=typed)

    def common(self) -> dict[str, Any]:
        items, held = self._items, self._held
        existence = self.joined([each.existence for each in held], items.existence[:, 0].tolist())
        return {
            "ids": tuple(self.joined([each.name for each in held], items.ids)),
            "node": np.array(self.joined([each.node for each in held], items.node.tolist()), dtype=np.intp),
            "agents": tuple(self.joined([each.agent for each in held], items.agents)),
            "presence": self.profile(items.presence, 1),
            "existence": np.minimum(existence, self.taken(items.existence[:, 0], 1))[:, None],
            **column_attributes(
                type(items),
                lambda name, field: self.joined(
                    [field.default if row == _NO_ROW else getattr(items, name)[row] for row in self._rows],
                    getattr(items, name),
                ),
            ),
        }


def _typed(profile: Profile) -> Floats:
    """[scenario, item], with NaN wherever it keeps its base."""
    typed = np.full((len(profile.factor), len(profile.base)), np.nan)
    typed[:, profile.overridden] = profile.overrides
    return typed


def with_metered_users(
    case: Case, usage: Sequence[Usage], register: Register, nodes: Catalogue, notices: Notices
) -> Case:
    """Raises InputError. With no meter of generation, the units stay as they are."""
    held = {side: _holdings(case, side, usage, register, nodes) for side in Side}
    notices.raise_errors()
    units, loads = case.units, case.loads
    if held[Side.GENERATION]:
        kept = _kept(case, units, units.metered, held[Side.GENERATION], notices)
        merged = _Merged(units, held[Side.GENERATION], kept)
        units = replace(
            units,
            cost=merged.profile(units.cost),
            maximum=merged.profile(units.maximum),
            minimum=merged.taken(units.minimum, np.nan),
            firm=merged.taken(units.firm, np.nan),
            metered=merged.readings(units.metered),
            own_count=int((kept >= len(units.ids) - units.own_count).sum()),
            **merged.common(),
        )
    kept = _kept(case, loads, loads.demand, held[Side.DEMAND], notices)
    merged = _Merged(loads, held[Side.DEMAND], kept)
    loads = replace(
        loads,
        demand=merged.readings(loads.demand),
        elasticity=merged.taken(loads.elasticity, np.nan),
        own_count=int((kept < loads.own_count).sum()),
        **merged.common(),
    )
    holdings = {
        (side, each.name): each.holding
        for side in Side
        for each in held[side]
        if each.name != each.holding.user
    }
    return replace(case, units=units, loads=loads, holdings=holdings)


def _holdings(
    case: Case, side: Side, usage: Sequence[Usage], register: Register, nodes: Catalogue
) -> list[_Held]:
    items, table = case.units if side is Side.GENERATION else case.loads, register.table
    rows = {key: row for row, key in enumerate(zip(items.ids, items.node.tolist(), strict=True))}
    by_user = defaultdict[str, list[Usage]](list)
    for each in usage:
        if each.entry.side is side:
            by_user[each.entry.user].append(each)
    taken, found = {*by_user, *items.ids}, []
    for user, own in sorted(by_user.items()):
        first = own[0].entry
        node = nodes.find(first.node, table.place(first.row, "Nudo"), table.notices)
        for other in (each.entry for each in own if each.entry.node != first.node):
            table.error(
                other.row,
                "Nudo",
                f"el usuario {quoted(user)} está en otro nudo según {register.cell(first, 'Nudo')}. Corrija "
                "el nudo, o dé a esta fila otro Usuario.",
            )
        row, days = rows.get((user, node), _NO_ROW), _days(own)
        agents = sorted({each.entry.agent for each in own})
        for agent in agents:
            its = [each for each in own if each.entry.agent == agent]
            name = user if len(agents) == 1 else unused_name(f"{user} ({agent})", taken)
            megawatts = np.sum([each.megawatts for each in its], axis=0)
            holding = Holding(user, float(_days(its).sum() / days.sum()))
            found.append(_Held(name, holding, node, agent, row, megawatts, float(days.mean())))
            if row in items.presence.overridden and megawatts[items.presence.at(_EVERY)[:, row] == 0].any():
                table.notices.error(
                    items.subject(row, "En_servicio_desde"),
                    f"{quoted(user)} tiene lecturas cuando no está en servicio. Corrija sus fechas.",
                )
    return found


def _days(usage: Sequence[Usage]) -> Mask:
    return np.asarray(np.any([each.days for each in usage], axis=0))


def _kept(
    case: Case, items: Units | Loads, figures: Profile, held: Sequence[_Held], notices: Notices
) -> Indices:
    """The workbook's users with dated figures of their own. A base figure is a forecast, and bills nobody."""
    is_matched = np.isin(np.arange(len(items.ids)), [each.row for each in held])
    # A meter under another name stands for the users of its node.
    is_covered = is_matched | np.isin(items.node, [each.node for each in held if each.row == _NO_ROW])
    is_present = items.presence.at(_EVERY) > 0
    is_read = (~blanks(figures, items.presence) & is_present).any(axis=0)
    size = np.nan_to_num(items.maximum.base, nan=1) if isinstance(items, Units) else figures.base
    is_lost = ~is_covered & ~is_read & (size != 0) & is_present.any(axis=0) & ~case.is_external[items.node]
    what = "generación" if isinstance(items, Units) else "demanda"
    for chosen, tell, finding in (
        (is_lost, notices.warn, f"el libro tiene {what} sin medidor, que no entra en la liquidación"),
        (is_covered & is_read, notices.warn, f"los medidores sustituyen a la {what} fechada del libro"),
        (
            ~is_covered & is_read,
            notices.note,
            f"se liquida con las cifras fechadas del libro la {what} sin medidor",
        ),
    ):
        if names := [items.ids[item] for item in np.flatnonzero(chosen)]:
            tell(Subject("Medidores"), f"{finding}: {listing(names)}.")
    return np.flatnonzero(is_read & ~is_covered)
