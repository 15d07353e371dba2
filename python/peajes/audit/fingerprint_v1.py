"""The fingerprint that release 0.1.0 stored, kept only to verify its workbooks.

Its labels were that release's attribute names. They are part of a stored format, and must not change.
"""

from collections.abc import Iterator
from datetime import datetime

import numpy as np

from peajes.model.case import Case
from peajes.model.fields import declared_in
from peajes.model.parts import Assets, GivenFlows, Transaction, Zone
from peajes.model.profile import Profile
from peajes.model.settings import Settings
from peajes.workbook.provenance.fingerprint import digest_of

_PARAMETERS = {
    "CENS": "unserved_cost",
    "SBASE": "base_power",
    "Nudo_referencia": "reference_node",
    "Metodo": "method",
    "Comparar": "compared",
    "Peso_generacion": "generation_share",
    "Tasa": "rate",
    "Vida_util": "useful_life",
    "OyM": "upkeep",
    "Descontar_ingreso": "deduct_income",
    "Ponderacion": "weighting",
    "Flujos_circulares": "circular_flows",
    "Neteo": "netting",
    "Detalle": "detail",
    "Base_sello": "stamp_basis",
    "Coste_asignado": "charged_cost",
    "Umbral_uso": "loading_threshold",
    "Tension_minima": "voltage_threshold",
    "Contraflujos": "counterflows",
    "Seguridad_N1": "n_minus_one",
    "Base_transacciones": "transaction_basis",
    "Año": "year",
    "Desbalance_maximo": "mismatch_limit",
    "IPC": "inflation",
    "Factor_X": "efficiency",
    "Años_indexacion": "indexed_years",
    "K_disponibilidad": "availability_incentive",
    "Disponibilidad_objetivo": "availability_target",
}
_Tree = dict[str, object]


def fingerprint_v1(case: Case) -> str:
    nodes, lines, units, loads, scenarios = case.nodes, case.lines, case.units, case.loads, case.scenarios
    changed = {
        field.name: value
        for attribute, field in declared_in(Settings).items()
        if (value := getattr(case.settings, attribute)) != field.default
    }

    def typed(agents: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(case.renamed_agents.get(agent, agent) for agent in agents)

    tree: _Tree = {
        "nodes": {"ids": nodes.ids, "zone": nodes.zone, "kv": nodes.kv, "origin": ()},
        "zones": tuple(map(_zone, case.zones)),
        "lines": {
            "ids": lines.ids,
            "start": lines.start,
            "end": lines.end,
            "reactance": lines.reactance,
            "limit": lines.limit,
            "shift": lines.shift,
            "active": lines.active,
            "planned": lines.planned,
            "km": lines.km,
            "availability": lines.availability,
            "assets": _assets(lines.assets),
            "origin": (),
        },
        "units": {
            "ids": units.ids,
            "node": units.node,
            "agents": typed(units.agents),
            "cost": _profile(units.cost),
            "maximum": _profile(units.maximum),
            "minimum": units.minimum,
            "firm": units.firm,
            "metered": _profile(units.metered),
            "unused_nodal_output": units.unused_nodal_output,
            "origin": (),
        },
        "loads": {
            "ids": loads.ids,
            "node": loads.node,
            "agents": typed(loads.agents),
            "demand": _profile(loads.demand),
            "own_count": loads.own_count,
        },
        "substations": _assets(case.substations),
        "scenarios": {
            "ids": scenarios.ids,
            "periods": scenarios.period_names,
            "hours": scenarios.hours,
            "starts": scenarios.starts,
            "origin": (),
        },
        "given": case.given and _given(case.given),
        "settings": {label: changed[name] for name, label in _PARAMETERS.items() if name in changed},
    }
    if case.transactions:
        tree["transactions"] = tuple(map(_transaction, case.transactions))
    return digest_of(_pieces(tree))


def _zone(zone: Zone) -> _Tree:
    rules = (
        ("method", zone.method, None),
        ("reference", zone.reference, None),
        ("recognised", zone.recognised, 1),
        ("upkeep_only", zone.upkeep_only, False),
    )
    return {"name": zone.name} | {label: value for label, value, default in rules if value != default}


def _assets(assets: Assets) -> _Tree:
    return {
        "annuity": assets.annuity,
        "replacement_value": assets.replacement_value,
        "age": assets.age,
        "owners": assets.owners,
        "origin": (),
    }


def _profile(profile: Profile) -> _Tree:
    return {
        "base": profile.base,
        "factor": profile.factor,
        "overridden": profile.overridden,
        "overrides": profile.overrides,
    }


def _given(given: GivenFlows) -> _Tree:
    tree: _Tree = {"flows": given.flows, "losses": given.losses, "origin": ()}
    if ac := given.ac:
        tree["ac"] = {
            "voltage": ac.voltage,
            "angle": ac.angle,
            "reactive_generation": ac.reactive_generation,
            "active": ac.active,
            "reactive": ac.reactive,
            "turned": ac.turned,
            "origin": (),
        }
    return tree


def _transaction(deal: Transaction) -> _Tree:
    return {
        "name": deal.name,
        "start": deal.start,
        "end": deal.end,
        "megawatts": deal.megawatts,
        "km": deal.km,
        "route": deal.route,
        "ties": deal.ties,
        "origin": (),
    }


def _pieces(value: object) -> Iterator[str]:
    if isinstance(value, dict):
        for label, item in value.items():
            yield label
            yield from _pieces(item)
    elif isinstance(value, np.ndarray):
        distinct, position = np.unique(value + 0.0, return_inverse=True)
        written = np.array([f"{number:.10g}" for number in distinct.tolist()], dtype=object)
        yield ",".join(written[position.ravel()].tolist())
    elif isinstance(value, tuple) and value and isinstance(value[0], str | datetime):
        yield "\0".join(map(str, value))
    elif isinstance(value, tuple):
        for item in value:
            yield from _pieces(item)
    else:
        yield f"{value:.10g}" if isinstance(value, float) else str(value)
