"""The standard error of a mean over replicas whose inputs are Sobol points.

Such replicas are not independent. Replica K belongs to batch K mod 8, and only the batches are
independent, so the error comes from the scatter of their means, as it does in the solver.
"""

from collections.abc import Iterable

import numpy as np

from .result import Array, Result
from .running_statistics import RunningStatistics

BATCH_COUNT = 8
MIN_BATCHES = 4  # With fewer, the replicas are taken as independent, which errs on the safe side.


def batches_of(result: Result) -> Array | None:
    """Returns the batch of each replica, or None if the replicas are independent."""
    if result.setting("sampling") != "sobol" or result.setting("draw") is not None:
        return None
    return result.read("replica") % BATCH_COUNT


def stderr_from_batches(whole: RunningStatistics, batches: Iterable[RunningStatistics]) -> Array:
    """K batches give only K - 1 degrees of freedom. Their mean square is therefore multiplied by
    the variance of Student's t for those, over that for n - 1, and the usual interval for n
    replicas holds."""
    between = filled = np.zeros_like(whole.mean)
    for batch in batches:
        between = between + batch.count * (batch.mean - whole.mean) ** 2
        filled = filled + (batch.count > 0)
    n = np.maximum(whole.count, MIN_BATCHES)
    variance = between / np.maximum(filled - 3, 1) * (n - 3) / (n - 1) / n
    return np.asarray(np.where(filled >= MIN_BATCHES, np.sqrt(variance), whole.stderr))


def stderr_of_mean(values: Array, batches: Array | None) -> Array:
    """Returns the standard error of the mean along the first axis, which is the replicas'."""

    def statistics(part: Array) -> RunningStatistics:
        mean = part.mean(axis=0)
        return RunningStatistics(len(part), mean, np.sum((part - mean) ** 2, axis=0))

    parts = [] if batches is None else [values[batches == k] for k in np.unique(batches)]
    return stderr_from_batches(statistics(values), map(statistics, parts))
