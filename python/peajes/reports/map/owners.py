"""Each owner's lines, and what it earns by them."""

import numpy as np

from peajes.engine.bills.tolls import Tolls
from peajes.engine.tolls.ownership import NO_OWNER, Ownership
from peajes.model.arrays import Floats, Indices, sum_by
from peajes.model.case import Case
from peajes.reports.map.packing import MONEY, SHARE, Json, Numbers, packed
from peajes.results.revenue import owners_table

# The header in Resp_Propietarios of each figure, and its decimals, by the page's name for it.
_FIGURES = {
    "owed": ("Remuneracion", MONEY),
    "income": ("De_ingreso_tarifario", MONEY),
    "charge": ("De_peajes", MONEY),
    "share": ("Cuota", SHARE),
}


def owners(case: Case, tolls: Tolls | None) -> Json:
    """A holding is an owner's part of a line. An owner that Resp_Propietarios lacks has blank figures."""
    assets, table = case.lines.assets, owners_table(case, tolls) if tolls else None
    ownership = Ownership.of(case, tolls.annuities) if tolls and table else None
    positions = {name: position for position, name in enumerate(ownership.names if ownership else ())}
    holdings = [
        (line, positions.setdefault(name, len(positions)), part)
        for line, (only, several) in enumerate(zip(assets.owners, assets.co_owners, strict=True))
        for name, part in (several or {only or NO_OWNER: 1.0}).items()
        if name != NO_OWNER or (name in positions and not case.is_line_external[line])
    ]
    line, owner, part = np.array(holdings).reshape(-1, 3).T
    arrays = {"heldLine": Numbers(line), "heldBy": Numbers(owner), "heldPart": Numbers(part, SHARE)}
    if tolls and table and ownership:
        columns, unpaid = {each.header: each for each in table.columns}, len(positions) - len(ownership.names)
        for name, (header, decimals) in _FIGURES.items():
            arrays[name] = Numbers(np.append(columns[header].array(), [np.nan] * unpaid), decimals)
        earned = _earned(ownership, tolls, line.astype(np.intp), owner.astype(np.intp))
        arrays["heldCharge"] = Numbers(earned, MONEY)
        arrays["ownLinesCharge"] = Numbers(sum_by(earned, owner.astype(np.intp), len(positions)), MONEY)
    return {"names": list(positions), "nobody": positions.get(NO_OWNER), **packed(arrays)}


def _earned(ownership: Ownership, tolls: Tolls, line: Indices, owner: Indices) -> Floats:
    """[holding] its part of the line's charge, which also pays for substations that others may own."""
    earned, is_paid = np.zeros(len(line)), owner < len(ownership.names)
    for period, charges in enumerate(tolls.line_charges):
        earned[is_paid] += charges[line[is_paid]] * ownership.shares(period)[line[is_paid], owner[is_paid]]
    return earned
