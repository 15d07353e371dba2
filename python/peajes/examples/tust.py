"""Five invented nodes in two submarkets, small enough to follow Brazil's tariff by hand."""

from peajes.workbook.template.content import Content


def content() -> Content:
    return Content(
        description="Ejemplo sintético del estudio TUST, la tarifa nodal de Brasil, que se sigue a mano.",
        sheets={
            "Nudos": [
                ("Nudo", "Nombre", "Zona", "Demanda", "Demanda_fuera_punta", "TUST_anterior"),
                ("A", "Presa", "Norte", None, None, 4),
                ("B", "Mina", "Norte", 100, 100, None),
                ("C", "Capital", "Sur", 300, 500, 4),
                ("D", "Puerto", "Sur", None, None, 7.5),
                ("E", "Sierra", "Norte", None, None, None),
            ],
            "Grupos": [
                ("Grupo", "Nudo", "GMAX", "Paga_TUST", "CVa"),
                ("Hidro", "A", 600, "si", 0),
                ("Ciclo", "C", 200, "si", 60),
                ("Gas", "D", 100, "si", 80),
                ("Cogeneración", "D", 100, "no", 40),
            ],
            "Tramos": [
                ("Tramo", "i", "j", "X", "FMAX", "Anualidad"),
                ("A-B", "A", "B", 0.1, 400, 48_000_000),
                ("B-C", "B", "C", 0.1, 200, 28_800_000),
                ("D-C", "D", "C", 0.1, 200, 19_200_000),
                ("B-E", "B", "E", 0.1, 100, 12_000_000),
            ],
        },
        parameters={
            "Remuneracion_anual": 108_000_000,
            "TUST_regional": 0.9,
            "TUST_factor_demanda": 1,
            "TUST_piso": 0.5,
            "TUST_descuento": 1_800_000,
            "TUST_traspaso": 1_200_000,
            "TUST_peso_anterior": 0.8,
            "TUST_banda": 0.05,
            "TUST_nudo": None,
        },
    )
