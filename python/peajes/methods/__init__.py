"""The allocation methods. Each is a module with `allocate(billing) -> Allocation`, and a line here."""

from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from peajes.tolls.billing import Allocation, Billing


class Method(NamedTuple):
    module: str
    title: str


METHODS = {
    "participaciones_medias": Method("average_participations", "Participaciones medias"),
    "sello_correos": Method("postage_stamp", "Sello de correos"),
}


def allocate(name: str, billing: "Billing") -> "Allocation":
    # Imported on use: the schema lists the methods, and must load without SciPy.
    allocation: Allocation = import_module(f"{__name__}.{METHODS[name].module}").allocate(billing)
    return allocation
