"""The year's money under the chosen method: each line's charge, and each agent's, node's or zone's bill."""

from peajes.engine.bills.tolls import Tolls
from peajes.engine.calculation import Results
from peajes.model.arrays import sum_by
from peajes.reports.map.line_accounts import Grouping
from peajes.reports.map.packing import MONEY, POWER, RATE, Json, Numbers, packed
from peajes.results.charges import per_megawatt_hour
from peajes.results.tariffs import Sizes


def line_charges(tolls: Tolls) -> Json:
    """The figures of Resp_Anualidades."""
    owed, charge = tolls.owed.sum(axis=0), tolls.line_charges.sum(axis=0)
    socialised = tolls.bills.socialised_by_line
    amounts = {"owed": owed, "income": owed - charge, "charge": charge, "socialised": socialised}
    totals = {name: round(float(values.sum()), MONEY) + 0.0 for name, values in amounts.items()}
    return {**packed({name: Numbers(values, MONEY) for name, values in amounts.items()}), "totals": totals}


def bills(results: Results, tolls: Tolls, grouping: Grouping) -> Json:
    """The figures of Resp_Peajes and Resp_Tarifas, by account, and each side's totals."""
    sizes = Sizes.of(results.billed_case, results.billed_states, tolls, *grouping)
    charges, off_line = sum_by(tolls.bills.charges, *grouping), tolls.bills.off_line()
    yearly = charges.sum(axis=1)
    figures = {
        "charge": Numbers(yearly, MONEY),
        "bothSides": Numbers(yearly.sum(axis=0), MONEY),
        "byPeriod": Numbers(charges.transpose(0, 2, 1), MONEY),
        "offLine": Numbers([sum_by(amounts.sum(axis=1), *grouping) for _, amounts in off_line], MONEY),
        "energy": Numbers(sizes.energy, POWER),
        "peak": Numbers(sizes.peak, POWER),
        "perMegawattHour": Numbers(per_megawatt_hour(yearly, sizes.energy), RATE),
        "perKilowattMonth": Numbers(sizes.per_kilowatt_month(yearly), RATE),
    }
    charge, energy = yearly.sum(axis=1), sizes.energy.sum(axis=1)
    by_side = {
        "sideCharge": Numbers(charge, MONEY),
        "sideEnergy": Numbers(energy, POWER),
        "sidePerMegawattHour": Numbers(per_megawatt_hour(charge, energy), RATE),
    }
    return {**packed(figures | by_side), "causes": [cause.heading for cause, _ in off_line]}
