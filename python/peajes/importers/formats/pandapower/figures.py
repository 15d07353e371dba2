"""The figures without which pandapower's power flow gives no result at all, and does not say why."""

import math

from peajes.importers.findings import Findings
from peajes.importers.formats.pandapower.rows import Tables

_SIDES = ("hv", "mv", "lv")
_OF_THE_GRID = {
    "bus": ("vn_kv",),
    "line": ("length_km", "r_ohm_per_km", "x_ohm_per_km"),
    "trafo": ("sn_mva", "vn_hv_kv", "vn_lv_kv", "vk_percent", "vkr_percent", "shift_degree"),
    "trafo3w": (
        *(
            name.format(side)
            for name in ("sn_{}_mva", "vn_{}_kv", "vk_{}_percent", "vkr_{}_percent")
            for side in _SIDES
        ),
        *("shift_mv_degree", "shift_lv_degree"),
    ),
    "impedance": ("sn_mva", "rft_pu", "xft_pu"),
}
_OF_THE_FLOW = {
    **dict.fromkeys(("load", "sgen", "gen", "storage"), ("p_mw", "scaling")),
    **dict.fromkeys(("ward", "xward"), ("ps_mw", "pz_mw")),
    "ext_grid": ("va_degree",),
    "shunt": ("p_mw",),
    "dcline": ("p_mw", "loss_percent", "loss_mw"),
}
_MEANINGS = {"shift": "el desfase", "length": "la longitud", "p": "la potencia", "va": "el ángulo"}


def require_figures(tables: Tables, is_solved: bool, findings: Findings) -> None:
    """Raises InputError. The results of a solved network stand for its set-points."""
    for table, columns in (_OF_THE_GRID if is_solved else _OF_THE_GRID | _OF_THE_FLOW).items():
        for row in tables.rows(table):
            for column in columns:
                if row.in_service and column in row.data and not math.isfinite(row.number(column, math.nan)):
                    meaning = _MEANINGS.get(column.partition("_")[0], "el valor")
                    called = f" («{row.text('name')}»)" if row.text("name") else ""
                    findings.error(
                        row.place,
                        f"falta {meaning} de {row.name}{called}: su {column} está vacío, o no es un número "
                        "finito. Complételo.",
                    )
    findings.raise_errors()
