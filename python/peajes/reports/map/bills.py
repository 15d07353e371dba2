"""The year's money under the chosen method: each line's charge, and each agent's or node's bill."""

import numpy as np

from peajes.engine.calculation import Results
from peajes.engine.settlement import Tolls
from peajes.engine.tolls.billing import socialised_by_line
from peajes.model.arrays import sum_by
from peajes.model.parts import Side
from peajes.reports.map.line_accounts import Grouping
from peajes.reports.map.packing import MONEY, POWER, RATE, Json, Numbers, packed
from peajes.results.charges import per_megawatt_hour
from peajes.results.tariffs import Sizes


def line_charges(tolls: Tolls) -> Json:
    """The figures of Resp_Anualidades."""
    owed, charge = tolls.owed.sum(axis=0), tolls.line_charges.sum(axis=0)
    socialised = socialised_by_line(tolls.allocations[tolls.chosen], len(charge))
    amounts = {"owed": owed, "income": owed - charge, "charge": charge, "socialised": socialised}
    totals = {name: round(float(values.sum()), MONEY) + 0.0 for name, values in amounts.items()}
    return {**packed({name: Numbers(values, MONEY) for name, values in amounts.items()}), "totals": totals}


def bills(results: Results, tolls: Tolls, grouping: Grouping) -> Json:
    """The figures of Resp_Peajes and Resp_Tarifas, by account."""
    sizes = Sizes.of(results.billed_case, results.billed_states, tolls, *grouping)
    # Each is [side, period, group].
    charges, socialised, planned = (
        sum_by(np.array(by_user), *grouping)
        for by_user in (
            [tolls.charges(tolls.chosen, side) for side in Side],
            [tolls.socialised(tolls.chosen, side) for side in Side],
            [tolls.planned * (side is Side.DEMAND) for side in Side],
        )
    )
    yearly = charges.sum(axis=1)
    return packed(
        {
            "charge": Numbers(yearly, MONEY),
            "byPeriod": Numbers(charges.transpose(0, 2, 1), MONEY),
            "socialised": Numbers(socialised.sum(axis=1), MONEY),
            "planned": Numbers(planned.sum(axis=1), MONEY),
            "energy": Numbers(sizes.energy),
            "peak": Numbers(sizes.peak, POWER),
            "perMegawattHour": Numbers(per_megawatt_hour(yearly, sizes.energy), RATE),
            "perKilowattMonth": Numbers(sizes.per_kilowatt_month(yearly), RATE),
        }
    )
