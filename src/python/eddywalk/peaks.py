"""Finds the first peak of a noisy enstrophy history, and refines it by a least-squares parabola."""

import math
from dataclasses import dataclass

import numpy as np

from .result import Array

MIN_PROMINENCE = 0.05  # A peak stands this fraction above a value before it and a value after it.


@dataclass(frozen=True)
class Peak:
    time: float
    enstrophy: float


def first_peak(time: Array, enstrophy: Array) -> Peak | None:
    """Returns the first maximum that stands clear of the noise, or None.

    The value at t = 0 is ignored, because it lacks the vortex sheet that an initial slip creates.
    """
    lowest, top = math.inf, None
    for i, value in enumerate(enstrophy[1:], 1):
        if top is None:
            lowest = min(lowest, value)
            top = i if value > 0 and lowest < (1 - MIN_PROMINENCE) * value else None
        elif value > enstrophy[top]:
            top = i
        elif value < (1 - MIN_PROMINENCE) * enstrophy[top]:
            return _parabola_vertex(time, enstrophy, top)
    return None


def _parabola_vertex(time: Array, enstrophy: Array, top: int) -> Peak:
    """Fits a parabola to the samples within 1 % of the top, and at least to its two neighbours."""
    low = np.flatnonzero(enstrophy < 0.99 * enstrophy[top])
    first, last = min(low[low < top][-1] + 1, top - 1), max(low[low > top][0] - 1, top + 1)
    near = np.arange(first, last + 1)
    a, b, c = np.polyfit(time[near] - time[top], enstrophy[near], 2)
    if a >= 0 or not time[first] <= time[top] - b / (2 * a) <= time[last]:
        return Peak(float(time[top]), float(enstrophy[top]))
    return Peak(float(time[top] - b / (2 * a)), float(c - b * b / (4 * a)))
