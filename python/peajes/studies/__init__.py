"""The regulatory studies. Each is a subpackage with `sheets(request)` and its sheets' names, `RESULTS`."""

from peajes.results.names import STUDY_SHEETS

STUDIES = {
    "idea": "descuenta el peaje de los grupos eficientes",
    "macsted": "dimensiona cada tramo y compara su peaje con la NCC 9",
    "hrv": "simula la ampliación de la red bajo un tope de precios",
    "tust": "calcula las tarifas nodales de Brasil con su regla oficial",
    "senda": "calcula los peajes de varios años, con un tope a su subida",
}


def summary_name(study: str) -> str:
    return next(next(iter(sheets)) for title, sheets in STUDY_SHEETS.items() if title.lower() == study)
