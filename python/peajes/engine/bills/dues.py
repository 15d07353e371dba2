"""What the lines are owed, and what is left to charge once nodal prices have paid their part."""

from dataclasses import dataclass

from scipy import sparse

from peajes.engine.tolls.annuities import Annuities
from peajes.engine.tolls.billing import Billing
from peajes.engine.tolls.deduction import Deduction
from peajes.engine.tolls.income import Income
from peajes.model.arrays import Floats
from peajes.model.case import Case
from peajes.model.parts import stack_sides


@dataclass(frozen=True)
class Dues:
    """They are the same under every method. In each period, owed = income − surplus + carried + charges."""

    annuities: Annuities
    owed_for_lines: Floats  # [period, line]
    owed_for_substations: Floats  # [period, line that carries them]
    income: Income  # as deducted: all 0 under Descontar_ingreso = no
    deficit: Floats  # [period]: the negative income that was left out of it
    deduction: Deduction
    billing: Billing  # what a method is given: the charges of the shared lines
    payer_shares: list[sparse.csr_array]  # for each side, [line, user] of the lines that have a payer

    @property
    def case(self) -> Case:
        return self.billing.case

    @property
    def owed(self) -> Floats:
        """[period, line]."""
        return self.owed_for_lines + self.owed_for_substations

    @property
    def line_charges(self) -> Floats:
        """[period, line] complementary charge."""
        return self.deduction.charges

    @property
    def energy(self) -> Floats:
        """[side, period, user] MWh."""
        return stack_sides(self.billing.energy)
