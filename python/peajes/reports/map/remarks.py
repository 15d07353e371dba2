"""What the page says about itself: what it leaves out, gathers or estimates."""

from collections.abc import Mapping, Sequence

from peajes.engine.calculation import Results, Stage
from peajes.engine.methods.registry import method_named
from peajes.model.text import figure, named
from peajes.reports.map.packing import Json
from peajes.reports.map.placement import Placement


def missing_payments(results: Results) -> str:
    """Why the page cannot say who pays for each line."""
    tolls = results.tolls
    if results.stage < Stage.TOLLS:
        return "Este cálculo no incluye los peajes."
    if not tolls:
        return "Los tramos no tienen coste, así que no hay peajes."
    method = f"método «{method_named(tolls.chosen).title}»"
    if not tolls.bills.shared.is_by_line:
        return f"El {method} no reparte el peaje tramo a tramo."
    return f"Con el {method} y una red de este tamaño, este desglose del peaje por tramo no se calcula."


def remarks(
    results: Results, placement: Placement, scenarios: Sequence[Json], payers: Mapping[str, Json]
) -> list[str]:
    found = [
        _of_scenarios(len(results.states), scenarios),
        *_of_placement(placement),
        _of_external_zones(results),
        _of_payments(results, payers),
        _of_small_users(max(scenario["smallest"] for scenario in scenarios)),
        _of_small_entries(max(payer["ledger"]["smallest"] for payer in payers.values())),
    ]
    return [remark for remark in found if remark]


def _of_scenarios(count: int, scenarios: Sequence[Json]) -> str:
    shown = sum("isMean" not in scenario for scenario in scenarios)
    if shown == count:
        return ""
    return (
        f"El mapa ofrece {shown} de los {figure(count)} escenarios y deja fuera los otros "
        f"{figure(count - shown)}. El selector dice por qué se eligió cada uno; los de «muestra» se reparten "
        "entre la menor y la mayor demanda. La media y los peajes sí los incluyen todos."
    )


def _of_placement(placement: Placement) -> list[str]:
    lacking, nudged = int((~placement.is_given).sum()), int(placement.is_nudged.sum())
    if not placement.is_given.any():
        return ["El dibujo es un esquema, no un mapa geográfico: los nudos no tienen Latitud ni Longitud."]
    return [
        f"Nudos sin coordenadas: {figure(lacking)}. Se dibujan junto a sus vecinos o, si toda su isla carece "
        "de ellas, al margen." * bool(lacking),
        f"Nudos con las mismas coordenadas que otro: {figure(nudged)}. Se dibujan un poco apartados, para "
        "poder distinguirlos." * bool(nudged),
    ]


def _of_external_zones(results: Results) -> str:
    if not (zones := [f"«{zone.name}»" for zone in results.case.zones if zone.external]):
        return ""
    return (
        f"De {named('la zona externa', 'las zonas externas', zones)} solo cuenta lo que pasa por las "
        "interconexiones. Sus nudos van en gris, y no entran en los totales ni en las escalas."
    )


def _of_payments(results: Results, payers: Mapping[str, Json]) -> str:
    if payers["node"]["ledger"]["isMoney"]:
        return ""
    nouns = {"agent": "un agente", "node": "un nudo", "zone": "una zona"}
    *others, last = (nouns[kind] for kind, payer in payers.items() if not payer["ledger"]["isMoney"])
    chosen = f"{', '.join(others)} o {last}" if others else last
    return f"{missing_payments(results)} Al elegir {chosen} se iluminan los tramos que usa."


def _of_small_users(smallest: float) -> str:
    return bool(smallest) * (
        f"Para que el archivo no crezca, los nudos con menos del {_percent(smallest)} del flujo de un tramo "
        "pueden aparecer solo sumados en «Otros». Los totales están completos."
    )


def _of_small_entries(smallest: float) -> str:
    return bool(smallest) * (
        f"En el desglose por tramos, las partidas que no llegan al {_percent(smallest)} del tramo ni del "
        "total del usuario pueden aparecer solo sumadas en «Otros», sin iluminarse. Los totales están "
        "completos."
    )


def _percent(share: float) -> str:
    return f"{figure(100 * share, 12)}\u00a0%"
