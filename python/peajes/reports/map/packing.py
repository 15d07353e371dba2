"""Arrays of numbers as compact text, which `web/unpack.js` reads back.

Each value is rounded to the decimals that the page shows and written as a whole number: 0 for a blank, then
1, 2, 3, 4… for 0, −1, 1, −2… The first bytes of all values go before their second bytes, and so on, because
that compresses best.
"""

import base64
import zlib
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

# Decimals, by what is measured.
WHOLE, MONEY, POWER, SHARE, RATE = 0, 2, 2, 4, 4
# JavaScript's numbers are exact up to twice this.
_LARGEST = 2.0**51

Json = dict[str, Any]


class Numbers(NamedTuple):
    values: ArrayLike  # NaN and infinities are blank
    decimals: int = WHOLE


def packed(arrays: Mapping[str, Numbers]) -> Json:
    fields, planes = [], []
    for name, (given, decimals) in arrays.items():
        values = np.asarray(given, dtype=np.float64).ravel()
        is_number = np.isfinite(values)
        values = np.where(is_number, values, 0)
        while np.abs(values).max(initial=0) * 10.0**decimals >= _LARGEST:
            decimals -= 1
        # Halves go away from 0, as in a sheet, and the last bits of a sum do not tip them.
        scaled = np.abs(values) * 10.0**decimals
        size = np.floor(scaled + 0.5 + np.clip(1e-14 * scaled, 1e-6, 1e-2))
        codes = np.where(is_number, 2 * size + ((values >= 0) | (size == 0)), 0).astype("<u8")
        width = (int(codes.max(initial=0)).bit_length() + 7) // 8
        planes.append(codes.view(np.uint8).reshape(-1, 8)[:, :width].T.tobytes())
        fields.append({"name": name, "length": len(codes), "width": width, "decimals": decimals})
    return {"fields": fields, "data": base64.b64encode(zlib.compress(b"".join(planes))).decode("ascii")}
