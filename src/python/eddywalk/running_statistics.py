"""The running mean and variance over replicas, by Chan, Golub and LeVeque's pairwise update."""

from dataclasses import dataclass

import numpy as np

from .result import Array


@dataclass(frozen=True)
class RunningStatistics:
    """The elementwise statistics of `count` replicas. Adding two gives those of their union.

    The count is an array where some elements have fewer replicas. One that has none has the mean 0.
    """

    count: int | Array
    mean: Array
    m2: Array  # the sum of squared deviations from the mean

    @staticmethod
    def from_stderr(count: int, mean: Array, stderr: Array) -> "RunningStatistics":
        return RunningStatistics.from_std(count, mean, stderr * count**0.5)

    @staticmethod
    def from_std(count: int | Array, mean: Array, std: Array | float) -> "RunningStatistics":
        m2 = np.where(count > 1, std**2 * (count - 1.0), 0.0)
        return RunningStatistics(count, np.where(count > 0, mean, 0.0), m2)

    def __add__(self, other: "RunningStatistics") -> "RunningStatistics":
        """Uses the difference of the means, so a small variance about a large mean is not lost."""
        count, delta = self.count + other.count, other.mean - self.mean
        share = other.count / np.maximum(count, 1)
        between = delta**2 * (self.count * share)
        return RunningStatistics(count, self.mean + delta * share, self.m2 + other.m2 + between)

    @property
    def known_mean(self) -> Array:
        """The mean, with NaN where there is no replica."""
        return np.asarray(np.where(self.count > 0, self.mean, np.nan))

    @property
    def stderr(self) -> Array:
        """The standard error of the mean, if the replicas are independent."""
        return np.asarray(self.std / np.sqrt(np.maximum(self.count, 1)))

    @property
    def std(self) -> Array:
        """The sample standard deviation."""
        return np.asarray(np.sqrt(self.m2 / np.where(self.count > 1, self.count - 1.0, np.nan)))
