"""Reads a history through its interval means, where the result has them.

NAME_mean holds the time mean of NAME since the previous row, over every step. Older results lack
it, and it is NaN in the rows that an older solver computed.
"""

import numpy as np

from .errors import BadInput
from .layout import INTERVAL_MEAN
from .result import Array, Result


def _read(result: Result, name: str, group: str) -> tuple[Array, Array, Array]:
    """Returns the rows' times, their values, and their means or NaN."""
    time, values = result.history(name, group)
    if f"{group}/{name}{INTERVAL_MEAN}" not in result:
        return time, values, np.full_like(values, np.nan)
    means = result.history(name + INTERVAL_MEAN, group)[1][: len(time)]
    return time[: len(means)], values[: len(means)], means


def smoothest_history(
    result: Result, name: str, group: str = "history"
) -> tuple[Array, Array, Array | None]:
    """Returns times, values and standard errors: of each interval's mean at its middle, or of the
    row itself where there is no mean."""
    time, values, means = _read(result, name, group)
    stderr = result.stderr(f"{group}/{name}")
    mean_stderr = result.stderr(f"{group}/{name}{INTERVAL_MEAN}")
    count = min(len(array) for array in (time, stderr, mean_stderr) if array is not None)
    time, values, means = time[:count], values[:count], means[:count]
    has_mean = np.isfinite(means)
    middles = time - np.diff(time, prepend=time[:1]) / 2
    if stderr is not None:
        stderr = stderr[:count]
        stderr = stderr if mean_stderr is None else np.where(has_mean, mean_stderr[:count], stderr)
    return np.where(has_mean, middles, time), np.where(has_mean, means, values), stderr


def window_means(result: Result, name: str, edges: Array, group: str = "history") -> Array:
    """Returns the time means between successive `edges`.

    Within an interval the history is taken as linear, with the slope between its rows. An interval
    that has no stored mean gets that of the trapezoidal rule.
    """
    time, values, means = _read(result, name, group)
    if values.ndim != 1:
        raise BadInput(f"/{group}/{name} is not a single history; average it with xarray")
    if len(time) < 2 or not (time[0] <= edges[0] < edges[-1] <= time[-1]):
        raise BadInput(
            f"{result.path} has no history from t = {edges[0]:g} to {edges[-1]:g}; give a start"
            f" before the end, both from 0 to {time.max(initial=0):g}"
        )
    lengths = np.diff(time)
    means = np.where(np.isfinite(means[1:]), means[1:], (values[1:] + values[:-1]) / 2)
    slopes = np.diff(values) / lengths
    found = []
    for start, end in zip(edges[:-1], edges[1:]):
        low, high = np.maximum(time[:-1], start), np.minimum(time[1:], end)
        at_middles = means + slopes * (low + high - time[:-1] - time[1:]) / 2
        found.append(np.average(at_middles[high > low], weights=(high - low)[high > low]))
    return np.array(found)
