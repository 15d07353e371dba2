"""The features of a network that a study does not model, and so refuses."""

from peajes.model.case import Case
from peajes.model.notices import Notices, Subject


def refuse_unsupported(study: str, case: Case, notices: Notices) -> None:
    lines, units = case.lines, case.units
    found: dict[str, Subject] = {}
    if study != "tust" and case.is_external.any():
        found["zonas externas"] = Subject("Zonas", None, "Externa")
    if study != "idea" and (links := lines.is_link & lines.active).any():
        found["enlaces dc"] = lines.subject(int(links.argmax()), "Tipo_tramo")
    if study != "idea" and any(len(each.out) for each in case.topologies):
        found["tramos fuera de servicio en algunos escenarios"] = lines.subject(
            int(lines.capacity.overridden[0]), "Tramo"
        )
    if study in ("hrv", "tust") and len(units.presence.overridden):
        found["fechas de servicio"] = units.subject(int(units.presence.overridden[0]), "En_servicio_desde")
    if study == "tust" and len(dated := case.loads.presence.overridden):
        found["fechas de servicio"] = case.loads.subject(int(dated[0]), "En_servicio_desde")
    if study == "hrv":  # it clears a market of its own
        if len(lines.capacity.overridden):
            found["límites por escenario"] = Subject("Capacidad_tramos")
        if case.interfaces:
            found["cortes de red"] = Subject("Cortes_red", case.interfaces[0].name, "Corte")
        if case.settings.with_losses:
            found["pérdidas"] = Subject.parameter("Con_perdidas")
        if not case.is_dispatched:
            found["un despacho medido"] = Subject.parameter("Despacho")
    for feature, subject in found.items():
        notices.error(
            subject,
            f"el estudio {study.upper()} no admite {feature}. Hágalo en una copia del libro sin ese dato.",
        )
    if found:
        notices.raise_errors()
