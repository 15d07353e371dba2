"""The periods that are billed: months, or a whole tariff year."""

from dataclasses import dataclass

from peajes.model.text import MONTHS

ANNUAL = "Anual"


@dataclass(frozen=True)
class Period:
    """`year` is None where the workbook gives neither dates nor Año.

    A whole tariff year takes the year in which it starts. So does a month that is billed in two pieces, as
    July is in a year that runs from 15 July.
    """

    year: int | None
    month: int | None = None  # from 1; None for a whole tariff year

    @property
    def name(self) -> str:
        """What sheets and formulas call it."""
        return ANNUAL if self.month is None else MONTHS[self.month - 1]

    @property
    def share(self) -> float:
        """The part of a year's annuity that it owes."""
        return 1.0 if self.month is None else 1 / 12


def tariff_months(year: int | None, first_month: int) -> tuple[Period, ...]:
    """The months of the tariff year that starts in `first_month` of `year`, from January to December."""
    return tuple(Period(year and year + (month < first_month), month) for month in range(1, 13))
