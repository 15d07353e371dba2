"""The nodes' Latitud and Longitud, projected on a plane."""

import numpy as np

from peajes.model.arrays import Complexes, Floats
from peajes.model.text import named
from peajes.workbook.reading.inputs import Inputs
from peajes.workbook.reading.sheets.layout_2008 import with_tracing_headers
from peajes.workbook.reading.tables.locate import read_table
from peajes.workbook.schema.sheets import NODES

# Places on a plane, as east + north × 1j.
Points = Complexes

_COLUMNS = ("Latitud", "Longitud")
_KM_PER_DEGREE = 111.195


def read_places(inputs: Inputs) -> Points:
    """[node] its place in km; NaN where it has no coordinates. Raises InputError."""
    notices = inputs.notices
    # Not `inputs.table`: it would replace the case's reading of Nudos, and with it the fingerprint.
    table = read_table(with_tracing_headers(inputs.source, notices), NODES.with_only(_COLUMNS), notices)
    latitude, longitude = map(table.numbers, _COLUMNS)
    notices.raise_errors()
    for row in np.flatnonzero(np.isnan(latitude) != np.isnan(longitude)).tolist():
        missing, given = _COLUMNS if np.isnan(latitude[row]) else _COLUMNS[::-1]
        table.error(
            row,
            missing if table.has(missing) else given,
            f"el nudo tiene {given}, pero no {missing}. Escriba las dos, o deje las dos en blanco.",
        )
    notices.raise_errors()
    if zeros := np.flatnonzero((latitude == 0) & (longitude == 0)).tolist():
        ids = table.texts("Nudo")
        notices.warn(
            table.place(zeros[0], "Latitud"),
            "Latitud 0 y Longitud 0 es un punto del Atlántico, y se toma como falta de coordenadas en "
            f"{named('el nudo', 'los nudos', [ids[row] for row in zeros])}.",
        )
        latitude[zeros] = longitude[zeros] = np.nan
    return _projected(latitude, longitude)


def _projected(latitude: Floats, longitude: Floats) -> Points:
    """An equirectangular projection, true to scale at the network's middle latitude."""
    if np.isnan(latitude).all():
        return np.full(len(latitude), np.nan, dtype=np.complex128)
    # The globe is cut in the widest gap between nodes, so that a grid may cross the 180th meridian.
    meridians = np.unique(longitude[~np.isnan(longitude)] % 360)
    westernmost = meridians[np.argmax(np.diff(meridians, prepend=meridians[-1] - 360))]
    middle = (np.nanmin(latitude) + np.nanmax(latitude)) / 2
    east = (longitude % 360 - westernmost) % 360 * np.cos(np.radians(middle))
    return np.asarray(_KM_PER_DEGREE * (east + 1j * (latitude - middle)))
