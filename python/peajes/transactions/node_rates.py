"""What a system's users pay per MWh at each node, which a transaction pays where it enters and leaves."""

from dataclasses import dataclass

from peajes.case import Side
from peajes.notices import InputError, Place
from peajes.text import figure
from peajes.tolls.billing import Allocation, Billing


@dataclass(frozen=True)
class NodeRates:
    billing: Billing
    allocation: Allocation

    def price(self, entry: str, exit: str, megawatts: float, place: Place) -> float:
        """For constant MW between two nodes, given by name."""
        return self._at(entry, Side.GENERATION, megawatts, place) + self._at(
            exit, Side.DEMAND, megawatts, place
        )

    def _at(self, name: str, side: Side, megawatts: float, place: Place) -> float:
        case, charges = self.billing.case, self.allocation[side].charges
        if not charges.any():
            return 0.0
        here = case.users.node == case.nodes.ids.index(name)
        mean_megawatts = float(self.billing.energy[side][:, here].sum() / case.scenarios.hours.sum())
        verb = "se inyectan" if side is Side.GENERATION else "se retiran"
        if not mean_megawatts:
            raise InputError.at(
                place,
                f"en el nudo {name} no {verb} MW, así que no tiene tarifa. "
                "Incluya la transacción en la generación y la demanda del caso.",
            )
        if megawatts > mean_megawatts * (1 + 1e-9):
            self.billing.notices.warn(
                place,
                f"en el nudo {name} {verb} {figure(mean_megawatts)} MW de media, menos que los de la "
                "transacción: su tarifa se extrapola.",
            )
        return float(charges[:, here].sum()) * megawatts / mean_megawatts
