"""Two cases' bills side by side, and how much of each change comes from the total and from the share."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Generic, Self, TypeVar

import numpy as np

from peajes.engine.bills.tolls import Tolls
from peajes.model.arrays import HALF_CENT, Floats, Mask, ratio
from peajes.model.parts import Side
from peajes.results.accounts import Accounts
from peajes.results.charges import per_megawatt_hour
from peajes.results.tables import Column, Format, Labels, Table

AGENTS, LINES = "Resp_Diferencias", "Resp_Diferencias_Tramos"
PRESENCE = ("solo en A", "solo en B", "en ambos")
_Key = TypeVar("_Key", bound=Hashable)


@dataclass(frozen=True)
class Joined(Generic[_Key]):
    """The items of either case. An item's figures are 0 in a case that lacks it."""

    keys: list[_Key]
    present: Mask  # [case, item]
    figures: Floats  # [figure, case, item]

    @classmethod
    def of(cls, cases: Sequence[Mapping[_Key, Sequence[float]]], count: int) -> Self:
        """From the largest change in the first figure."""
        keys, nothing = list(dict.fromkeys(key for case in cases for key in case)), [0.0] * count
        figures = np.array([[case.get(key, nothing) for key in keys] for case in cases], dtype=np.float64)
        figures = figures.reshape(len(cases), len(keys), count).transpose(2, 0, 1)
        order = np.argsort(-np.abs(figures[0, 1] - figures[0, 0]).round(2), kind="stable")
        keys = [keys[index] for index in order]
        present = np.array([[key in case for key in keys] for case in cases], dtype=bool)
        return cls(keys, present, figures[:, :, order])

    def presence(self) -> Labels:
        return Labels(PRESENCE, self.present[0] + 2 * self.present[1].astype(np.intp) - 1)

    def only_in(self, case: int) -> list[_Key]:
        return [self.keys[index] for index in np.flatnonzero(~self.present[1 - case])]


@dataclass(frozen=True)
class Differences:
    agents: Joined[tuple[str, Side]]  # charge and MWh
    lines: Joined[str]  # charge, what is owed, and mean MW
    owed: Floats  # [case]

    @classmethod
    def of(cls, *cases: Tolls) -> Self:
        return cls(
            Joined.of([_accounts(tolls) for tolls in cases], 2),
            Joined.of([_lines(tolls) for tolls in cases], 3),
            np.array([tolls.owed.sum() for tolls in cases]),
        )

    @property
    def charges(self) -> Floats:
        """[case, account]."""
        return np.asarray(self.agents.figures[0])

    @property
    def totals(self) -> Floats:
        return self.charges.sum(axis=1)

    @property
    def change(self) -> Floats:
        return np.subtract(self.charges[1], self.charges[0])

    @property
    def by_total(self) -> Floats:
        """The change in the total, at the shares of A. If A charges nothing, at those of B."""
        base = int(abs(self.totals[0]) < HALF_CENT)
        total = float(self.totals[base]) if abs(self.totals[base]) >= HALF_CENT else 0.0
        return ratio(self.charges[base], total) * float(self.totals[1] - self.totals[0])

    @property
    def by_use(self) -> Floats:
        return self.change - self.by_total

    def tables(self) -> list[Table]:
        agents, lines = self.agents, self.lines
        (charges, energy), (line_charges, owed, flow) = agents.figures, lines.figures
        return [
            Table(
                AGENTS,
                "Peaje de cada agente en A y en B. Diferencia = Por_monto + Por_uso",
                (
                    Column("Agente", Labels.of_ids([agent for agent, _ in agents.keys])),
                    Column("Lado", [side.value for _, side in agents.keys]),
                    *_pair("Cargo", charges, Format.MONEY),
                    Column("Diferencia", clean(self.change), Format.MONEY_CHANGE),
                    Column("Por_monto", clean(self.by_total), Format.MONEY_CHANGE),
                    Column("Por_uso", clean(self.by_use), Format.MONEY_CHANGE),
                    Column("Presencia", agents.presence()),
                    *_pair("MWh", energy, Format.WHOLE),
                    *_pair("Cargo_MWh", per_megawatt_hour(charges, energy), Format.RATE),
                ),
            ),
            Table(
                LINES,
                "Cargo de cada tramo en A y en B, su anualidad y su flujo medio en MW",
                (
                    Column("Tramo", Labels.of_ids(lines.keys)),
                    Column("Presencia", lines.presence()),
                    *_pair("Cargo", line_charges, Format.MONEY),
                    Column("Diferencia", clean(line_charges[1] - line_charges[0]), Format.MONEY_CHANGE),
                    *_pair("Anualidad", owed, Format.MONEY),
                    *_pair("Flujo_medio", flow, Format.POWER),
                ),
            ),
        ]


def clean(changes: Floats) -> Floats:
    """Without the rounding errors, which would show with a sign and a colour."""
    return np.where(np.abs(changes) < 1e-6, 0.0, changes)


def _pair(header: str, figures: Floats, format: Format) -> list[Column]:
    return [Column(f"{header}_{case}", values, format) for case, values in zip("AB", figures, strict=True)]


def _accounts(tolls: Tolls) -> dict[tuple[str, Side], Sequence[float]]:
    """An agent that neither pays nor has energy is still in its case, on its users' own side."""
    case, amounts = tolls.case, (tolls.bills.charges, tolls.energy)
    accounts, users, sides = Accounts.with_any(case, *amounts), case.users, list(Side)
    figures = np.array([accounts.gather(amount).sum(axis=0) for amount in amounts]).T.tolist()
    found: dict[tuple[str, Side], Sequence[float]] = {
        (users.agents[agent], sides[side]): row
        for agent, side, row in zip(accounts.agent, accounts.side, figures, strict=True)
    }
    for user in np.flatnonzero(~np.isin(users.agent, accounts.agent)).tolist():
        found[users.agents[users.agent[user]], sides[user >= len(case.units.ids)]] = (0.0, 0.0)
    return found


def _lines(tolls: Tolls) -> dict[str, Sequence[float]]:
    billing = tolls.billing
    flow = billing.carried_energy.sum(axis=0) / billing.case.scenarios.total_hours.sum()
    figures = np.column_stack([tolls.line_charges.sum(axis=0), tolls.owed.sum(axis=0), flow])
    return dict(zip(billing.case.lines.ids, figures.tolist(), strict=True))
