"""Parameters and columns that were changed, and that no method or rule in force follows."""

from collections.abc import Iterator

import numpy as np

from peajes.engine.methods.method import USE_OPTIONS
from peajes.engine.methods.registry import method_named
from peajes.model.case import Case
from peajes.model.fields import declared_in
from peajes.model.notices import Notices, Subject
from peajes.model.options import ChargedCost
from peajes.model.settings import Settings
from peajes.model.text import listing

_OF_METHODS = (
    *(*USE_OPTIONS, "Flujos_circulares", "Contraflujos", "Seguridad_N1", "Peso_generacion"),
    *("Rampa_generacion", "Rampa_demanda"),
)


def warn_of_idle_options(case: Case, notices: Notices) -> None:
    """One warning for those of the methods. The others often stay as a template left them, and get notes."""
    settings = case.settings
    changed = {
        field.name
        for name, field in declared_in(Settings).items()
        if getattr(settings, name) != field.default
    }
    names = [*settings.methods, *["participaciones_medias"] * bool(case.transactions)]
    names += [zone.method for zone in case.zones if zone.method and case.transactions]
    methods = list(map(method_named, names))
    followed = {option for method in methods for option in method.options}
    followed.update("Peso_generacion" for method in methods if method.takes_generation_share)
    if idle := [name for name in _OF_METHODS if name in changed - followed]:
        notices.warn(
            Subject.parameter(idle[0]),
            f"{listing(idle)} no tiene{'n' * (len(idle) > 1)} efecto con los métodos de Metodo y Comparar.",
        )
    for parameters, reason in _without_data(case):
        if idle := [name for name in parameters if name in changed]:
            notices.note(
                Subject.parameter(idle[0]),
                f"{listing(idle)} no tiene{'n' * (len(idle) > 1)} efecto {reason}.",
            )
    if not settings.availability_incentive and not np.isnan(case.lines.availability).all():
        notices.note(
            case.lines.subject(None, "Disponibilidad"), "esta columna no tiene efecto sin K_disponibilidad."
        )


def _without_data(case: Case) -> Iterator[tuple[tuple[str, ...], str]]:
    settings = case.settings
    if settings.charged_cost is not ChargedCost.THRESHOLD:
        yield ("Umbral_uso",), "sin Coste_asignado = umbral"
    if not any(np.isnan(assets.annuity).any() for assets in (case.lines.assets, case.substations)):
        yield (
            ("Tasa", "OyM", "IPC", "Factor_X", "Años_indexacion"),
            "en los peajes: cada Anualidad está escrita",
        )
    elif not settings.upkeep:
        yield ("IPC", "Factor_X", "Años_indexacion"), "sin OyM"
    if not settings.availability_incentive:
        yield ("Disponibilidad_objetivo",), "sin K_disponibilidad"
    if len(case.scenarios.periods) == 1:
        yield ("Excedente",), "con un solo periodo"
    if not case.transactions:
        yield ("Base_transacciones",), "sin transacciones"
    if not case.is_dispatched:
        yield ("CENS",), "sin despacho"
