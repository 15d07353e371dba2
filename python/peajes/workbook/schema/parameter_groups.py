"""The groups in which Parametros and the help list the parameters, from those that everyone needs."""

from collections.abc import Collection

from peajes.model.fields import Field

# Each with its parameters. A name that ends in an underscore stands for all that start with it.
_GROUPS = {
    "Lo esencial": "Metodo Peso_generacion Tasa Vida_util OyM Moneda",
    "Cuánto se cobra": "Remuneracion_anual Descontar_ingreso Reparto_ingreso Ingreso_negativo Excedente "
    "Precio_maximo Coste_operador",
    "Indexación e incentivos": "IPC Factor_X Años_indexacion K_disponibilidad Disponibilidad_objetivo",
    "Cómo se reparte": "Comparar Base_sello Ponderacion Coste_asignado Umbral_uso Tension_minima Neteo "
    "Flujos_circulares Contraflujos Nudo_referencia Seguridad_N1 Rampa_ Base_transacciones",
    "El despacho y los flujos": "Despacho Con_perdidas CENS SBASE Desbalance_maximo",
    "El calendario": "Año Mes_inicial Zona_horaria Marca_de_hora",
    "La liquidación mensual": "Decimales Huecos Intervalo_calculo",
    "La senda tarifaria": "Tope_subida",
    **{f"El estudio {study}": f"{study}_" for study in ("IDEA", "MACSTED", "HRV", "TUST")},
    "El libro y sus resultados": "Detalle Supuestos_aceptados Formato",
}
HEADINGS = tuple(_GROUPS)


def grouped(parameters: Collection[Field]) -> dict[str, list[Field]]:
    """By heading. A group that has none of them is left out."""
    groups = {
        heading: [
            field
            for name in listed.split()
            for field in parameters
            if (field.name.startswith(name) if name.endswith("_") else field.name == name)
        ]
        for heading, listed in _GROUPS.items()
    }
    if left_out := set(parameters).difference(*groups.values()):
        raise ValueError(f"parameters in no group: {sorted(field.name for field in left_out)}")
    return {heading: fields for heading, fields in groups.items() if fields}
