"""The allocation methods. Each is a module and a line here.

A module has `allocate(billing) -> Allocation` and, if it needs optional data,
`require(case, costed_lines, notices)`, which reports what is missing before anything is dispatched.
"""

from importlib import import_module
from types import ModuleType
from typing import NamedTuple


class Method(NamedTuple):
    module: str
    title: str


METHODS = {
    "participaciones_medias": Method("average_participations", "Participaciones medias"),
    "sello_correos": Method("postage_stamp", "Sello de correos"),
    "areas_influencia": Method("areas_of_influence", "Áreas de influencia"),
    "factores_generalizados": Method("generalised_factors", "Factores generalizados"),
    "mw_km": Method("megawatt_kilometre", "MW-km"),
    "icrp": Method("investment_cost", "ICRP"),
    "beneficiarios": Method("beneficiaries", "Beneficiarios"),
    "nodal_brasil": Method("brazilian_nodal", "Nodal de Brasil"),
    "nodal_uruguay": Method("uruguayan_nodal", "Nodal de Uruguay"),
    "sello_tension": Method("voltage_stamp", "Sello por tensión"),
    "seguimiento_electrico": Method("electrical_tracing", "Seguimiento eléctrico"),
}


def implementation(name: str) -> ModuleType:
    # Imported on use: the schema lists the methods, and must load without SciPy.
    return import_module(f"{__name__}.{METHODS[name].module}")
