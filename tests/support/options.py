"""Every method, and a seeded draw of the options."""

from random import Random

from peajes.engine.methods.registry import OUR_METHODS

# The random grids have no AC solution. These methods' own tests conserve their money.
NEED_AC = ("seguimiento_electrico",)
METHODS = tuple(name for name in OUR_METHODS if name not in NEED_AC)
GAMES = ("shapley", "nucleolo")
EVERY_METHOD = {"Comparar": ", ".join(METHODS), "Peso_generacion": 0.3, "Nudo_referencia": 1, "CENS": 500}
OPTIONS = {
    "Peso_generacion": [0, 0.3, 1],
    "Descontar_ingreso": ["si", "no"],
    "Ponderacion": ["horas", "energia"],
    "Flujos_circulares": ["trazar", "prorrata", "demanda"],
    "Neteo": ["si", "no"],
    "Base_sello": ["punta_sistema", "punta_anual", "punta_propia", "energia", "potencia_firme"],
    "Coste_asignado": ["completo", "usado", "umbral"],
    "Tension_minima": [0, 100],
    "Contraflujos": ["ignorar", "absoluto", "abonar"],
    "Seguridad_N1": ["si", "no"],
    "CENS": [500, 20000],
    "Reparto_ingreso": ["prorrata", "tramo"],
    "Excedente": ["informar", "arrastrar"],
    "Precio_maximo": [None, 40],
    "Remuneracion_anual": [None, 9e9],
    "Coste_operador": [0, 1.2e6],
    "Ingreso_negativo": ["informar", "cobrar"],
}


def some_options(seed):
    random = Random(seed)
    return {name: random.choice(values) for name, values in OPTIONS.items()}


def all_bills(outcome):
    return outcome.column("Resp_Peajes", ("Metodo", "Agente", "Lado", "Periodo"), "Cargo")
