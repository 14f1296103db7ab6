"""Reads a signal of a result, such as a force or a probe's velocity, replica by replica.

NAME_mean holds the time mean of NAME since the previous row, over every step. Older results lack
it, and it is NaN in the rows that an older solver computed.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .errors import BadInput
from .layout import INTERVAL_MEAN, REPLICAS
from .result import Array, Result


def history_path(name: str) -> str:
    """A signal is named by its path, or by its name in /history."""
    return name.strip("/") if "/" in name else f"history/{name}"


def signal_paths(result: Result) -> list[str]:
    """Lists the datasets that have a value in each row of the history."""
    return [
        path
        for path, variable in result.variables.items()
        if variable.is_quantity and variable.time_axis == 0
        if variable.group in ("history", "probes") or variable.dimensions == ("history_time",)
    ]


@dataclass(frozen=True)
class Signal:
    """One signal. The arrays have a row for each replica, and a column for each time."""

    time: Array
    values: Array
    stored_means: Array  # over the interval before each time; NaN where there is none

    def scaled(self, factor: float) -> "Signal":
        return Signal(self.time, factor * self.values, factor * self.stored_means)

    def among(self, is_kept: Array) -> "Signal":
        return Signal(self.time, self.values[is_kept], self.stored_means[is_kept])

    @cached_property
    def interval_means(self) -> Array:
        """An interval that has no stored mean gets that of the trapezoidal rule."""
        stored, values = self.stored_means[:, 1:], self.values
        return np.where(np.isfinite(stored), stored, (values[:, 1:] + values[:, :-1]) / 2)

    def mean(self, start: float, end: float) -> Array:
        """Each replica's time mean. An interval is taken as linear, with the slope of its rows."""
        before, after = self.time[:-1], self.time[1:]
        low, high = np.maximum(before, start), np.minimum(after, end)
        slopes = np.diff(self.values) / (after - before)
        at_middles = self.interval_means + slopes * (low + high - before - after) / 2
        return np.asarray(np.average(at_middles[:, high > low], 1, (high - low)[high > low]))

    def at(self, time: float) -> Array:
        """Each replica's value in the row that is nearest to a time."""
        return np.asarray(self.values[:, np.argmin(np.abs(self.time - time))])

    def evenly_spaced(self, start: float, end: float, replicas: int) -> tuple[Array, float, bool]:
        """Returns the first few replicas at equal steps, that step, and whether the values are the
        steps' means, which are far less noisy than the rows."""
        from scipy.interpolate import CubicSpline  # Merging must work without SciPy.

        rounding = 1e-9 * (end - start)
        rows = np.flatnonzero((self.time >= start - rounding) & (self.time <= end + rounding))
        time, means = self.time[rows], self.stored_means[:replicas, rows[1:]]
        if len(rows) < 2:
            return self.values[:replicas, rows], end - start, False
        even, step = np.linspace(time[0], time[-1], len(time), retstep=True)
        if not np.isfinite(means).all():
            return CubicSpline(time, self.values[:replicas, rows], axis=1)(even), step, False
        integral = np.cumsum(np.pad(means * np.diff(time), ((0, 0), (1, 0))), axis=1)
        return np.diff(CubicSpline(time, integral, axis=1)(even)) / step, step, True


def has_own_signal(result: Result, path: str) -> bool:
    """Whether the result has each replica's own values of a signal."""
    return result.replicas == 1 or f"{REPLICAS}/{path}" in result


def read_signal(
    result: Result, path: str, probe: int | None = None, by_replica: bool = True
) -> Signal:
    """Reads each replica's own signal if that is wanted and stored, and else their mean as one."""
    time, prefix = result.read("history/time"), f"{REPLICAS}/"
    prefix *= by_replica and result.replicas > 1 and has_own_signal(result, path)

    def read(name: str) -> Array:
        values = result.read(prefix + name)
        values = values if prefix else values[np.newaxis]
        if probe is not None and values.ndim == 3 and 0 <= probe < values.shape[2]:
            return values[:, : len(time), probe]
        if values.ndim != 2 or probe is not None:
            raise BadInput(f"/{path} is not a single history; give the number of one of its probes")
        return values[:, : len(time)]

    values = read(path)
    has_means = prefix + path + INTERVAL_MEAN in result
    means = read(path + INTERVAL_MEAN) if has_means else np.full_like(values, np.nan)
    rows = min(values.shape[1], means.shape[1])
    return Signal(time[:rows], values[:, :rows], means[:, :rows])


def window_of(result: Result, start: float | None, end: float | None = None) -> tuple[float, float]:
    """Checks a span of the history. By default it runs from -average_from, or else from half the
    last time, to the last time."""
    time = result.read("history/time")
    last = float(time.max(initial=0))
    end = last if end is None else end
    start = result.setting("average_from", end / 2) if start is None else start
    if len(time) < 2 or not time[0] <= start < end <= last:
        raise BadInput(
            f"{result.path} has no history from t = {start:g} to {end:g}; give a start before the"
            f" end, both from 0 to {last:g}"
        )
    return start, end
