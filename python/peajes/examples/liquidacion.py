"""Five nodes and their meters, with the files of two months and of one correction."""

import math
from collections.abc import Iterable, Iterator
from datetime import date, datetime, timedelta

from peajes.workbook.template.content import Content

_QUARTER = timedelta(minutes=15)
# Each consumer's meter, with its mean MW and how far it swings through the day.
_CONSUMERS = {
    "CIU-1": (70, 0.3),
    "CIU-2": (40, 0.3),
    "PUE-1": (25, 0.2),
    "MINA": (45, 0.03),
    "FABRICA": (12, 0.5),
}
_MINE_FAULT = datetime(2026, 1, 12), datetime(2026, 1, 19)


def content() -> Content:
    return Content(
        description=(
            "Ejemplo sintético de una liquidación. Al crearlo, quedan a su lado las lecturas de enero y de "
            "febrero de 2026, y una corrección de enero: durante una semana, el medidor de la mina marcó un "
            "20 % de menos. La fábrica cambia de comercializadora el 15 de febrero."
        ),
        sheets={
            "Nudos": [
                ("Nudo", "Nombre", "kV"),
                *(
                    (1, "Embalse", 230),
                    (2, "Costa", 230),
                    (3, "Ciudad", 230),
                    (4, "Puerto", 115),
                    (5, "Sierra", 115),
                ),
            ],
            "Grupos": [
                ("Grupo", "Nudo", "CVa", "GMAX", "Agente"),
                ("HIDRO", 1, 5, 140, "Hidroeléctrica"),
                ("TERMICA", 2, 80, 160, "Térmica"),
            ],
            "Cargas": [
                ("Carga", "Nudo", "Demanda", "Agente"),
                ("Ciudad", 3, 110, "Distribuidora"),
                ("PUE-1", 4, 25, "Distribuidora"),
                ("MINA", 5, 45, "Minera"),
                ("FABRICA", 4, 12, "Comercial Norte"),
            ],
            "Tramos": [
                ("i", "j", "X", "FMAX", "Anualidad", "Propietario"),
                (1, 3, 0.05, 200, 4_200_000, "Transmisora"),
                (2, 3, 0.04, 200, 3_100_000, "Transmisora"),
                (1, 5, 0.12, 90, 1_900_000, "Líneas de la Sierra"),
                (3, 5, 0.15, 90, 1_400_000, "Líneas de la Sierra"),
                (2, 4, 0.10, 90, 1_000_000, "Transmisora"),
            ],
            "Medidores": [
                ("Medidor", "Nudo", "Lado", "Agente", "Usuario", "Factor", "Desde", "Hasta"),
                ("HIDRO", 1, "generacion", "Hidroeléctrica"),
                ("TERMICA", 2, "generacion", "Térmica"),
                ("CIU-1", 3, "demanda", "Distribuidora", "Ciudad"),
                ("CIU-2", 3, "demanda", "Distribuidora", "Ciudad"),
                ("PUE-1", 4, "demanda", "Distribuidora"),
                ("MINA", 5, "demanda", "Minera", None, 1.02),
                ("FABRICA", 4, "demanda", "Comercial Norte", None, None, None, date(2026, 2, 14)),
                ("FABRICA", 4, "demanda", "Comercial Sur", None, None, date(2026, 2, 15)),
            ],
        },
        parameters={
            "Peso_generacion": 0.3,
            "Moneda": "USD",
            "Zona_horaria": "America/Guatemala",
            "Marca_de_hora": "inicio",
            "Huecos": "rechazar",
        },
        companions={
            "_2026-01.csv": _file(_readings(datetime(2026, 1, 1), datetime(2026, 2, 1), is_faulty=True)),
            "_2026-02.csv": _file(_readings(datetime(2026, 2, 1), datetime(2026, 3, 1))),
            "_2026-01_correccion.csv": _file(row for row in _readings(*_MINE_FAULT) if row[0] == "MINA"),
        },
    )


def _readings(
    start: datetime, end: datetime, is_faulty: bool = False
) -> Iterator[tuple[str, datetime, float]]:
    """Each meter's MW, quarter by quarter."""
    for when in (start + step * _QUARTER for step in range((end - start) // _QUARTER)):
        cycle = math.sin((when.hour + when.minute / 60 - 11) * math.pi / 12) - 0.4 * (when.weekday() > 4)
        megawatts = {meter: mean * (1 + swing * cycle) for meter, (mean, swing) in _CONSUMERS.items()}
        supply = 1.02 * sum(megawatts.values())
        megawatts |= {"HIDRO": (hydro := 105 + 20 * cycle), "TERMICA": supply - hydro}
        if is_faulty and _MINE_FAULT[0] <= when < _MINE_FAULT[1]:
            megawatts["MINA"] *= 0.8
        yield from ((meter, when, power) for meter, power in megawatts.items())


def _file(readings: Iterable[tuple[str, datetime, float]]) -> str:
    rows = (f"{meter},{when:%Y-%m-%d %H:%M},{250 * power:.1f}\n" for meter, when, power in sorted(readings))
    return "Lecturas sintéticas\nMedidor,Fecha,kWh\n" + "".join(rows)
