"""InfraFair's European snapshot (© Universidad Pontificia Comillas), which is not part of this repository."""

import csv
import gzip

from tests.support.books import shared_data


def _rows(name):
    with gzip.open(shared_data(f"europa/{name}.csv.gz"), "rt", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def european_sheets():
    return {
        "Nudos": [
            ["Nudo", "Demanda", "Generacion", "Zona"],
            *(
                [int(row["node"]), float(row["demand"]), float(row["generation"]), row["country"]]
                for row in _rows("nodes")
            ),
        ],
        "Flujos": [
            ["Tramo", "i", "j", "Flujo", "Perdidas"],
            *(
                [row["asset"], int(row["from"]), int(row["to"]), float(row["flow"]), float(row["loss"])]
                for row in _rows("flows")
            ),
        ],
    }


def traced_by_infrafair(side):
    """{(asset, node): MW} from InfraFair 1.3.2, for "gen" or "dem"."""
    return {(row["asset"], int(row["node"])): float(row["mw"]) for row in _rows(f"expected_{side}")}
