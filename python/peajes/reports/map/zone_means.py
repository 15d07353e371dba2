"""The mean by zone of a figure that nodes have."""

import numpy as np

from peajes.model.arrays import Floats, ratio, sum_by
from peajes.model.case import Case


def zone_means(case: Case, figures: Floats, weights: Floats) -> Floats:
    """[zone], over the nodes that have the figure. It is blank where none of them has any weight."""
    if not case.zones:
        return np.zeros(0)
    counted = np.where(np.isfinite(figures) & (weights > 0), weights, 0)
    weighted, whole = sum_by(
        np.array([counted * np.nan_to_num(figures), counted]), case.nodes.zone, len(case.zones)
    )
    return np.where(whole > 0, ratio(weighted, whole), np.nan)
