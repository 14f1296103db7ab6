"""The time statistics of one signal, pooled over a result's replicas."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from .batches import batches_of, stderr_of_mean
from .layout import INTERVAL_MEAN, STDERR
from .result import Result
from .signals import has_own_signal, read_signal
from .time_series import Change, analyse

MAX_ANALYSED = 64  # All replicas count in the mean, and the first so many in the other figures.

# A change shows a transient if it exceeds so many standard errors, and a fraction of the scale.
MAX_ERRORS, MAX_DRIFT, MAX_GROWTH = 4, 0.01, 0.1
MIN_AMPLITUDE = 0.01  # of the scale; the growth of a smaller oscillation is ignored


@dataclass(frozen=True)
class SignalStatistics:
    """`rms` is about the mean, less the solver's noise. `frequency` is 0 if none stands out."""

    mean: float
    stderr: float
    rms: float
    frequency: float
    drift: float = 0  # of the mean within the span, or 0 if it may be noise
    growth: float = 0  # of the amplitude likewise, as a fraction of it
    amplitude: float = 0

    @property
    def scale(self) -> float:
        return math.hypot(self.mean, self.rms)

    def scaled(self, value: float, time: float = 1) -> "SignalStatistics":
        """Changes to the units `value` and `time`."""
        names = ("mean", "stderr", "rms", "drift", "amplitude")
        sizes = {name: getattr(self, name) / value for name in names}
        return replace(self, frequency=self.frequency * time, **sizes)

    def transient(self, scale: float) -> str:
        """Says how the signal is still changing, if that matters beside `scale`."""
        if abs(self.growth) > MAX_GROWTH and self.amplitude > MIN_AMPLITUDE * scale:
            return f"changes its amplitude by {100 * self.growth:+.2g} %"
        if abs(self.drift) > MAX_DRIFT * scale:
            return f"drifts by {100 * self.drift / scale:+.2g} %"
        return ""

    def as_dict(self) -> dict[str, float | None]:
        values = {name: getattr(self, name) for name in ("mean", "stderr", "rms", "frequency")}
        return {name: value if math.isfinite(value) else None for name, value in values.items()}


def _significant(changes: Sequence[Change]) -> float:
    mean = float(np.mean([change.value for change in changes]))
    stderr = math.hypot(*(change.stderr for change in changes)) / len(changes)
    return mean if abs(mean) > MAX_ERRORS * stderr else 0


def signal_statistics(
    result: Result, path: str, start: float, end: float, probe: int | None = None
) -> SignalStatistics:
    """The error of the mean is from the replicas' scatter or from the correlation in time,
    whichever is larger. A replica that has NaN, as at a probe in its body, is left out."""
    if path.endswith(INTERVAL_MEAN) and path.removesuffix(INTERVAL_MEAN) in result:
        path = path.removesuffix(INTERVAL_MEAN)
    signal = read_signal(result, path, probe)
    means = signal.mean(start, end)
    is_known = np.isfinite(means)
    if not is_known.any():
        return SignalStatistics(*[math.nan] * 4)
    series, step, are_means = signal.among(is_known).evenly_spaced(start, end, MAX_ANALYSED)
    each = [analyse(own, are_means) for own in series]
    between = 0.0
    if is_known.sum() > 1:
        batches = batches_of(result)
        between = float(
            stderr_of_mean(means[is_known], None if batches is None else batches[is_known])
        )
    elif not has_own_signal(result, path):
        between = float(read_signal(result, path + STDERR, probe).mean(start, end)[0])
    within = math.sqrt(np.mean([own.stderr**2 for own in each]) / is_known.sum())
    frequencies = [own.frequency for own in each if own.frequency]
    amplitude = float(np.mean([own.amplitude for own in each]))
    return SignalStatistics(
        float(means[is_known].mean()),
        max(between, within),
        math.sqrt(max(float(np.mean([own.variance for own in each])), 0)),
        float(np.median(frequencies)) / step if 2 * len(frequencies) > len(each) else 0.0,
        _significant([own.drift for own in each]),
        _significant([own.growth for own in each]) / (amplitude or 1),
        amplitude,
    )
