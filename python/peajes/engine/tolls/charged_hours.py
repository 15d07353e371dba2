"""The hours on which a line's charge falls: those between its service dates."""

from dataclasses import replace

import numpy as np

from peajes.model.arrays import Floats
from peajes.model.case import Case
from peajes.model.profile import Profile


def charged_presence(case: Case) -> Profile:
    """1 in the scenarios that bear a line's charge, which are those between its service dates.

    A line can exist for part of a period and miss all its scenarios. Its charge then falls on all of them.
    """
    presence, hours = case.lines.presence, case.scenarios.hours
    is_present = presence.overrides != 0
    uncovered = (hours.T @ is_present == 0) & (case.lines.existence[presence.overridden].T > 0)
    return replace(presence, overrides=(is_present | (hours @ uncovered > 0)).astype(np.float64))


def existing_hours(case: Case) -> Floats:
    """[period, line] hours that bear the line's charge. Where it has no charge, all the period's hours."""
    presence, hours = charged_presence(case), case.scenarios.hours
    whole = np.repeat(hours.sum(axis=0)[:, None], len(case.lines.ids), axis=1)
    own = hours.T @ presence.overrides
    whole[:, presence.overridden] = np.where(own > 0, own, whole[:, presence.overridden])
    return whole
