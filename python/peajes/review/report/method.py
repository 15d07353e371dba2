"""How the bills were made, in plain words."""

from collections.abc import Iterator

import numpy as np

from peajes.engine.bills.tolls import Tolls
from peajes.engine.methods.registry import method_named
from peajes.engine.tolls.annuities import upkeep_rate
from peajes.engine.tolls.finance import capital_recovery_factor
from peajes.model.case import Case
from peajes.model.options import ChargedCost, IncomeSharing, StampBasis, Surplus, Weighting
from peajes.model.text import figure, listing, percent

STAMP_BASES = {
    StampBasis.SYSTEM_PEAK: "su potencia en la punta del sistema de cada periodo",
    StampBasis.ANNUAL_PEAK: "su potencia en la punta anual del sistema",
    StampBasis.OWN_PEAK: "su propia potencia máxima",
    StampBasis.ENERGY: "su energía",
    StampBasis.FIRM_POWER: "su potencia firme, si genera, o su potencia en la punta del sistema, si consume",
}
IN_WORDS = {
    "participaciones_medias": (
        "Se sigue la potencia por la red, desde cada central hasta cada consumidor, suponiendo que en cada "
        "nudo se mezcla en proporción a lo que llega. Cada tramo lo pagan los usuarios cuya potencia lleva, "
        "según la parte que tienen en su flujo."
    ),
    "sello_correos": (
        "Todos los usuarios de un lado pagan la misma tarifa, estén donde estén. Cada uno paga según {basis}."
    ),
    "areas_influencia": (
        "Para cada usuario se calcula qué tramos cargaría un MW más suyo, compensado en el nudo de "
        "referencia. Cada tramo lo pagan quienes lo cargarían, según ese efecto y su potencia. El resultado "
        "depende del nudo de referencia."
    ),
    "factores_generalizados": (
        "El flujo de cada tramo se descompone entre todos los usuarios de un lado, según las leyes de la "
        "red. El tramo lo pagan quienes aportan flujo en su mismo sentido, en proporción a lo que aportan."
    ),
    "mw_km": (
        "Se calcula el flujo que cada usuario causa en cada tramo, y se valora al coste de un MW de la "
        "capacidad de ese tramo. El cargo de cada lado se reparte en proporción a la suma de esos valores."
    ),
    "icrp": (
        "Cada nudo tiene una tarifa igual a la inversión que pediría un MW más en él. Se aplica a la "
        "potencia de cada usuario en la punta del sistema, y una tarifa uniforme completa el cargo de cada "
        "lado."
    ),
    "beneficiarios": (
        "El despacho se repite sin cada tramo, para ver qué generadores ganarían menos y qué consumidores "
        "pagarían más. Cada tramo lo pagan ellos, en proporción a lo que perderían sin él."
    ),
    "nodal_brasil": (
        "Cada nudo tiene una tarifa por los tramos que cargaría un MW más en él, y un tramo cuenta más "
        "cuanto más lleno está. Se aplica a la potencia instalada de cada central y a la punta de cada "
        "consumidor, y una tarifa uniforme cobra el resto. Cada lado paga la mitad."
    ),
    "nodal_uruguay": (
        "La parte usada de cada tramo la pagan los usuarios que lo cargarían con un MW más. La capacidad que "
        "queda libre la pagan los consumidores, con una tarifa uniforme."
    ),
    "sello_tension": (
        "Los generadores pagan el 30 % y los consumidores, el 70 %. Dentro de cada lado se reparte por "
        "energía, con un descuento para quien se conecta a 220 kV o más."
    ),
    "seguimiento_electrico": (
        "Se sigue la corriente por la red, en un caso resuelto en alterna. Cada tramo lo pagan los usuarios "
        "cuya corriente lleva, según la parte que tienen en ella."
    ),
    "ingresos_extendidos": (
        "Se calculan los precios que tendría una red del tamaño más económico. El cargo se reparte según lo "
        "que cada consumidor pagaría de más, y cada generador cobraría de menos, con esos precios."
    ),
    "ramsey": (
        "Los generadores pagan según su energía. Los consumidores también, pero más cuanto menos reacciona "
        "su demanda al precio, de modo que el peaje altere lo menos posible el consumo."
    ),
    "shapley": (
        "Se calcula lo que costaría la red que necesita cada grupo de agentes. Cada agente paga lo que añade "
        "a ese coste, en promedio sobre todos los órdenes en que podrían haberse conectado."
    ),
    "nucleolo": (
        "Se calcula lo que costaría la red que necesita cada grupo de agentes. Se elige el reparto que hace "
        "lo mayor posible el ahorro del grupo que menos ahorra, para que a ninguno le convenga separarse."
    ),
}
_ADDED = (
    "Es un método añadido a peajes, cuya regla describe su autor. Da un peso a cada usuario en cada tramo, y "
    "el tramo se reparte según esos pesos."
)


def steps(case: Case, tolls: Tolls) -> dict[str, str]:
    """A paragraph for each step, by its heading."""
    return {
        "Lo que se remunera": " ".join(_remuneration(case, tolls)),
        "Cómo opera la red": " ".join(_operation(case)),
        "Lo que queda por cobrar": " ".join(_income(case, tolls)),
        f"Cómo se reparte: {method_named(tolls.chosen).title}": " ".join(_sharing(case, tolls)),
    }


def _remuneration(case: Case, tolls: Tolls) -> Iterator[str]:
    settings, annuities = case.settings, tolls.annuities
    is_valued = np.isnan(case.lines.assets.annuity) & (annuities.costs > 0)
    yield "Cada tramo tiene derecho a una anualidad."
    if is_valued.any():
        opening = "Donde el libro no la fija, resulta" if annuities.costs[~is_valued].any() else "Resulta"
        factor = capital_recovery_factor(settings.rate, settings.useful_life)
        yield (
            f"{opening} de recuperar "
            f"su valor nuevo de reemplazo en {figure(settings.useful_life)} años, a una tasa del "
            f"{percent(settings.rate)}, lo que da un {percent(factor)} de ese valor al año."
        )
        upkeep = upkeep_rate(settings)
        yield (
            f"Se le suma un {percent(upkeep)} por operación y mantenimiento."
            if upkeep
            else "No se suma nada por operación y mantenimiento."
        )
    else:
        yield "Es la que figura en el libro."
    if annuities.substations.any():
        yield "La de las subestaciones se suma a la de los tramos."
    if settings.regulated_total:
        yield (
            f"Todas se escalan para que sumen los {settings.money(settings.regulated_total)} "
            "al año que fija el regulador."
        )
    if annuities.incentives.any() or annuities.penalties.any():
        yield "Después se aplican los incentivos por disponibilidad y las penalizaciones."
    if (case.lines.existence < 1).any():
        yield "Un tramo cobra solo por el tiempo en que está en servicio."


def _operation(case: Case) -> Iterator[str]:
    count, hours = len(case.scenarios.ids), figure(float(case.scenarios.hours.sum()))
    scenarios = "un escenario" if count == 1 else f"{figure(count)} escenarios"
    yield f"El periodo se representa con {scenarios}, de {hours} horas en total."
    if case.given:
        yield "La generación, la demanda y los flujos son los que da el libro, sin recalcularlos."
    elif case.is_dispatched:
        losses = "con" if case.settings.with_losses else "sin"
        yield (
            "La demanda se sirve con la generación más barata que la red admite, según un "
            f"flujo de cargas DC {losses} pérdidas."
        )
    else:
        yield "La generación y la demanda son las medidas, y con ellas se calcula un flujo de cargas DC."
    if zones := list(case.external_agents.values()):
        yield (
            f"Cada sistema vecino ({listing(zones, 4)}) paga como un agente más, solo por lo que intercambia."
        )


def _income(case: Case, tolls: Tolls) -> Iterator[str]:
    settings = case.settings
    yield (
        "Cuando la energía vale más en un nudo que en otro, la red cobra esa diferencia: es "
        "el ingreso tarifario."
    )
    if not settings.deduct_income:
        yield "Aquí no se descuenta, y los agentes pagan las anualidades enteras."
    elif not (case.is_dispatched or case.settled_prices or case.settled_income):
        yield "Aquí no hay precios con que calcularlo, y los agentes pagan las anualidades enteras."
    else:
        how = (
            "Cada tramo descuenta el suyo"
            if settings.income_sharing is IncomeSharing.BY_LINE
            else "Se descuenta de todas las anualidades a prorrata"
        )
        yield f"{how}, y los agentes pagan el resto, que es el cargo complementario."
        if tolls.deduction.surplus.any():
            is_carried = settings.surplus is Surplus.CARRY
            yield (
                "El que sobra en un periodo "
                f"{'se descuenta de los siguientes' if is_carried else 'queda como excedente'}."
            )


def _sharing(case: Case, tolls: Tolls) -> Iterator[str]:
    settings, method = case.settings, method_named(tolls.chosen)
    if method.takes_generation_share:
        share = settings.generation_share
        if share in (0, 1):
            yield f"Todo lo que se reparte corresponde a la {'generación' if share else 'demanda'}."
        else:
            yield (
                f"A la generación le corresponde el {percent(share)}, y a la demanda, el "
                f"{percent(1 - share)}."
            )
    yield IN_WORDS.get(tolls.chosen, _ADDED).format(basis=STAMP_BASES[settings.stamp_basis])
    if "Ponderacion" in method.options:
        weight = "sus horas" if settings.weighting is Weighting.HOURS else "la energía que pasa por el tramo"
        yield f"Cada escenario pesa según {weight}."
    if "Coste_asignado" in method.options and settings.charged_cost is not ChargedCost.WHOLE:
        unless = f", salvo que llegue al {percent(settings.loading_threshold)} de su capacidad" * (
            settings.charged_cost is ChargedCost.THRESHOLD
        )
        yield f"Los usuarios de un tramo pagan solo la parte que se usa{unless}."
    if "Tension_minima" in method.options and settings.voltage_threshold:
        yield f"Los tramos de menos de {figure(settings.voltage_threshold)} kV no se cobran por uso."
    if tolls.bills.socialised.any():
        yield f"Lo que no se atribuye a ningún usuario se socializa. {method.socialised_basis}"
    if settings.netting:
        yield "La generación y la demanda de un mismo nudo se compensan antes de medir su uso."
    if case.lines.has_payer.any():
        yield "Un tramo con pagador único lo paga entero ese agente."
    if case.lines.planned.any():
        yield "Los tramos planificados los paga la demanda, según su energía."
