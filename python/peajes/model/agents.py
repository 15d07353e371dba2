"""Telling apart the users who have no agent and happen to share a name."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import Literal, NamedTuple


class Holder(NamedTuple):
    """A row that is its own agent unless it names one. A node's demand and its generation are one row."""

    kind: Literal["Nudo", "Grupo", "Carga"]
    name: str
    agent: str  # as typed; empty if none


def agent_names(holders: Sequence[Holder]) -> list[str]:
    """Each holder's agent. Where a name would be shared, a node keeps it and the others add their kind.

    A typed Agente that is the name of a user joins that user, unless it is just a number.
    """
    typed = {holder.agent for holder in holders if holder.agent}
    kinds: dict[str, set[str]] = defaultdict(set)
    for holder in holders:
        if not holder.agent:
            kinds[holder.name].add(holder.kind)
    taken = typed | kinds.keys()

    def own_name(holder: Holder) -> str:
        is_coincidence = holder.name in typed and holder.name.isdecimal()
        if not is_coincidence and (holder.kind == "Nudo" or len(kinds[holder.name]) == 1):
            return holder.name
        return unused_name(f"{holder.kind} {holder.name}", taken)

    return [holder.agent or own_name(holder) for holder in holders]


def unused_name(name: str, taken: Collection[str]) -> str:
    while name in taken:
        name += "'"
    return name
