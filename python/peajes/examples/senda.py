"""Two invented consumers behind a line each, small enough to follow a capped path by hand."""

from datetime import datetime

from peajes.workbook.cells.grid import Percent
from peajes.workbook.template.content import Content


def content() -> Content:
    return Content(
        description="Ejemplo sintético de una senda tarifaria con tope, que se sigue a mano.",
        sheets={
            "Nudos": [("Nudo", "Nombre"), (1, "Central"), (2, "Norte"), (3, "Sur")],
            "Grupos": [("Grupo", "Nudo", "CVa", "GMAX"), ("Hidro", 1, 10, 400)],
            "Cargas": [("Carga", "Nudo", "Demanda"), ("A", 2, 100), ("B", 3, 100)],
            "Tramos": [
                ("Tramo", "i", "j", "X", "FMAX", "Anualidad", "En_servicio_desde"),
                ("Norte 1", 1, 2, 0.1, 150, 1_000_000, None),
                ("Sur", 1, 3, 0.1, 150, 1_000_000, None),
                ("Norte 2", 1, 2, 0.1, 150, 600_000, datetime(2028, 1, 1)),
            ],
            "Años": [("Año", "Factor_demanda", "Indice"), *((year, 1, 1) for year in range(2027, 2033))],
        },
        parameters={"Año": 2027, "Tope_subida": Percent(0.1)},
    )
