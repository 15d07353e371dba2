"""Everything that the page shows, as data. The page itself calculates no flow, share or charge."""

import zlib
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from peajes.engine.calculation import Results
from peajes.engine.methods.registry import method_named
from peajes.engine.workers import Workers
from peajes.model.arrays import Floats
from peajes.model.case import Case
from peajes.reports.map.bills import bills, line_charges
from peajes.reports.map.coordinates import Points
from peajes.reports.map.line_accounts import Grouping, ledgers
from peajes.reports.map.owners import owners
from peajes.reports.map.packing import POWER, RATE, Json, Numbers, packed
from peajes.reports.map.placement import Placement, place_nodes
from peajes.reports.map.remarks import missing_payments, remarks
from peajes.reports.map.scenarios import chosen_scenarios
from peajes.reports.map.snapshots import mean_snapshot, scenario_snapshots
from peajes.reports.map.zone_means import zone_means

# The room for all the snapshots and for a ledger, which keeps the file under 25 MB. The zones' takes half.
_SNAPSHOT_BYTES, _LEDGER_BYTES = 17_000_000, 2_300_000
_MOST_SCENARIOS, _FEWEST_SCENARIOS = 60, 4
# Enough for a line's figures and about ten of its users. Rather than less, fewer scenarios are offered.
_BYTES_PER_LINE = 55


class NodeLayer(NamedTuple):
    """Figures from outside the main calculation, by which the nodes can be coloured."""

    heading: str
    unit: str
    sheet: str  # that lists them
    figures: Mapping[str, Floats]  # [node], by title
    weights: Mapping[str, Floats]  # [node] in a zone's mean, by title
    weighting: str  # what those weights are, to follow «ponderada por»
    explanation: str
    notes: Mapping[int, str]  # by node
    has_its_flows: bool = False  # whether the map draws its state, and not the main calculation's
    marks_its_nodes: bool = False  # whether those with a figure stand out, however few MW they have
    changes: Sequence[str] | None = None  # its changed parameters, if it reads the workbook by itself


def map_content(results: Results, given: Points, workers: Workers, layer: NodeLayer | None) -> Json:
    """`given` are the nodes' coordinates."""
    case, tolls, users = results.case, results.tolls, results.billed_case.users
    workers.tell("Disposición de los nudos")
    placement = place_nodes(case.nodes, case.lines.start, case.lines.end, given)
    room = _SNAPSHOT_BYTES // (_BYTES_PER_LINE * max(len(case.lines.ids), 1)) - 1
    chosen = chosen_scenarios(results, min(max(room, _FEWEST_SCENARIOS), _MOST_SCENARIOS))
    scenarios = _scenarios(results, chosen, workers)
    groupings = {
        "agent": Grouping(users.agent, len(users.agents)),
        "node": Grouping(users.node, len(case.nodes.ids)),
    }
    if case.zones:
        groupings["zone"] = Grouping(case.nodes.zone[users.node], len(case.zones))
    payers = {
        kind: {
            "ledger": ledger.packed(_LEDGER_BYTES // 2 if kind == "zone" else _LEDGER_BYTES),
            "bills": bills(results, tolls, grouping) if tolls else None,
            "whyNotPaid": "" if ledger.is_money else missing_payments(results),
        }
        for (kind, grouping), ledger in zip(
            groupings.items(), ledgers(results, list(groupings.values()), workers), strict=True
        )
    }
    return {
        "method": method_named(tolls.chosen).title if tolls else None,
        "periods": case.scenarios.period_names,
        "span": case.scenarios.span,
        "currency": case.settings.in_currency(""),
        "scenarioCount": len(case.scenarios.ids),
        "isToScale": placement.is_to_scale,
        "zones": [zone.name for zone in case.zones],
        "nodes": _nodes(case, placement),
        "lines": _lines(case),
        "agents": _agents(results.billed_case),
        "owners": owners(case, tolls),
        "charges": line_charges(tolls) if tolls else None,
        "payers": payers,
        "layer": _layer(case, layer) if layer else None,
        "scenarios": scenarios,
        "remarks": remarks(results, placement, scenarios, payers),
    }


def _scenarios(results: Results, chosen: dict[int, str], workers: Workers) -> list[Json]:
    """The year's mean goes first, unless there is just one scenario."""
    scenarios, has_mean = results.case.scenarios, len(results.states) > 1
    most_bytes = _SNAPSHOT_BYTES // (len(chosen) + has_mean)
    snapshots = scenario_snapshots(results, list(chosen), most_bytes, workers)
    found = [
        {"name": scenarios.ids[index], "reason": reason, "hours": scenarios.total_hours[index], **snapshot}
        for (index, reason), snapshot in zip(chosen.items(), snapshots, strict=True)
    ]
    if has_mean:
        mean = mean_snapshot(results, most_bytes, workers)
        found.insert(
            0,
            {
                "name": f"Media del {scenarios.span}",
                "isMean": True,
                "hours": scenarios.total_hours.sum(),
                **mean,
            },
        )
    return found


def _layer(case: Case, layer: NodeLayer) -> Json:
    arrays = {}
    for title, figures in layer.figures.items():
        arrays[title] = Numbers(figures, RATE)
        arrays[f"{title}.byZone"] = Numbers(zone_means(case, figures, layer.weights[title]), RATE)
    return {
        "heading": layer.heading,
        "unit": layer.unit,
        "sheet": layer.sheet,
        "titles": list(layer.figures),
        "weighting": layer.weighting,
        "explanation": layer.explanation,
        "notes": dict(layer.notes),
        "marksItsNodes": layer.marks_its_nodes,
        "hasItsFlows": layer.has_its_flows,
        **packed(arrays),
    }


def _nodes(case: Case, placement: Placement) -> Json:
    arrays = {
        "east": Numbers(placement.places.real, 5),
        "north": Numbers(placement.places.imag, 5),
        "hasCoordinates": Numbers(placement.is_given),
        "zone": Numbers(case.nodes.zone),
        "kv": Numbers(case.nodes.kv, 2),
        "isExternal": Numbers(case.is_external),
    }
    # By this an address knows whether its viewport is one of this drawing.
    drawing = zlib.crc32(packed({name: arrays[name] for name in ("east", "north")})["data"].encode("ascii"))
    return {"ids": case.nodes.ids, "names": case.nodes.names, "drawing": f"{drawing:08x}", **packed(arrays)}


def _lines(case: Case) -> Json:
    lines = case.lines
    arrays = {
        "start": Numbers(lines.start),
        "end": Numbers(lines.end),
        "km": Numbers(lines.km, POWER),
        "isActive": Numbers(lines.active),
        "isPlanned": Numbers(lines.planned),
        "isLink": Numbers(lines.is_link),
        "isExternal": Numbers(case.is_line_external),
    }
    return {"ids": lines.ids, "payers": lines.payers, **packed(arrays)}


def _agents(billed: Case) -> Json:
    """Their names, and each node at which one has a unit or a load."""
    users = billed.users
    is_unit = np.arange(len(users.ids)) < len(billed.units.ids)
    agent, node, has_unit = np.unique(np.array([users.agent, users.node, is_unit]), axis=1)
    arrays = {"siteAgent": Numbers(agent), "siteNode": Numbers(node), "siteHasUnit": Numbers(has_unit)}
    return {"names": users.agents, **packed(arrays)}
