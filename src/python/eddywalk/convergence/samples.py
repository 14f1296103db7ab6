"""Reads the quantities whose error is estimated, each as one array with its total variance."""

from dataclasses import dataclass

import numpy as np

from ..quantities import VELOCITY, Quantity
from ..result import Array, Result
from ..signals import read_signal, window_of

START_UP = 0.1  # this first fraction of a history is ignored, as an impulsive start is singular


@dataclass(frozen=True)
class Sample:
    """The mean over some replicas, with 0 where there is no value."""

    values: Array
    replicas: int
    variance: float | None  # of one replica, summed over the values; None with a single replica


def after_start_up(times: Array) -> Array:
    """Returns the mask of the history rows that count towards the error."""
    return np.asarray(times >= START_UP * times[-1])


def sample_of(result: Result, quantity: Quantity, times: Array) -> Sample:
    """Reads a quantity from a result. A history is interpolated to `times`."""
    if quantity.start is not None:
        means = read_signal(result, quantity.datasets[0]).mean(*window_of(result, quantity.start))
        variance = float(np.var(means, ddof=1)) if len(means) > 1 else None
        return Sample(np.array([[means.mean()]]), len(means), variance)

    def read(name: str) -> Array:
        if quantity.is_history:
            rows = np.interp(times, result.read("history/time"), result.read(name))
            return np.asarray(rows * after_start_up(times))
        return result.read(name, len(result.time) - 1 if quantity is VELOCITY else None)

    def stack(suffix: str) -> Array:
        return np.asarray(np.nan_to_num([read(name + suffix) for name in quantity.datasets]))

    replicas = result.replicas
    summed = replicas * float(np.sum(stack("_stderr") ** 2)) if replicas > 1 else None
    return Sample(stack(""), replicas, summed)
