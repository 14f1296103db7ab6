"""Reads the mean history of a result through its interval means, where it has them."""

import numpy as np

from .layout import INTERVAL_MEAN
from .result import Array, Result
from .signals import read_signal, window_of


def smoothest_history(
    result: Result, name: str, group: str = "history"
) -> tuple[Array, Array, Array | None]:
    """Returns times, values and standard errors: of each interval's mean at its middle, or of the
    row itself where there is no mean."""
    signal = read_signal(result, f"{group}/{name}", by_replica=False)
    time, values, means = signal.time, signal.values[0], signal.stored_means[0]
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
    """Returns the time means between successive `edges`."""
    signal = read_signal(result, f"{group}/{name}", by_replica=False)
    spans = (window_of(result, *span) for span in zip(edges[:-1], edges[1:]))
    return np.array([signal.mean(*span)[0] for span in spans])
