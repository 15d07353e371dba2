"""The reference node of the marginal methods, where the data leave it to chance."""

import numpy as np

from peajes.engine.methods.method import Reference
from peajes.model.case import Case
from peajes.model.notices import Notices, Subject
from peajes.model.text import listing, named

_MOST_NAMED = 3


def report_references(name: str, reference: Reference, case: Case, notices: Notices) -> None:
    """A warning for the chosen method, and a note for one that is only compared."""
    if reference is Reference.NEVER:
        return
    chosen, nodes = case.settings.reference_node, case.nodes
    unchosen: dict[int, list[str]] = {}
    for network, scenarios, _ in case.topologies:
        islands = np.unique(network.island[case.users.node])
        if case.scenarios.total_hours[scenarios].any() and (
            reference is Reference.ALWAYS or len(islands) > 1
        ):
            for island in islands[np.bincount(network.island)[islands] > 1].tolist():
                if nodes.ids[node := int(network.references[island])] != chosen:
                    unchosen[node] = [nodes.ids[each] for each in np.flatnonzero(network.island == island)]
    if not unchosen:
        return
    tell = notices.warn if name == case.settings.method else notices.note
    if chosen:
        pieces = [
            f"{nodes.label(node)} para la parte {named('del nudo', 'de los nudos', members, 5)}"
            for node, members in unchosen.items()
        ]
        finding = (
            f"la red queda partida, y el método {name} necesita una referencia en cada parte. Además de "
            f"{chosen}, se toma {listing(pieces, _MOST_NAMED)}. Los cargos dependen de esa elección."
        )
    else:
        taken = named("el nudo", "los nudos", list(map(nodes.label, unchosen)), _MOST_NAMED)
        finding = (
            f"Nudo_referencia está en blanco, así que {name} toma {taken}, por el orden de las filas de "
            "Nudos. Con otro orden cambiarían los peajes. Escriba el nudo de referencia."
        )
    tell(Subject.parameter("Nudo_referencia"), finding)
