"""The running mean and variance over replicas, by Chan, Golub and LeVeque's pairwise update."""

from dataclasses import dataclass

import numpy as np

from .result import Array


@dataclass(frozen=True)
class RunningStatistics:
    """The elementwise statistics of `count` replicas. Adding two gives those of their union."""

    count: int
    mean: Array
    m2: Array  # the sum of squared deviations from the mean

    @staticmethod
    def from_stderr(count: int, mean: Array, stderr: Array) -> "RunningStatistics":
        return RunningStatistics(count, mean, stderr**2 * (count * (count - 1.0)))

    def __add__(self, other: "RunningStatistics") -> "RunningStatistics":
        """Uses the difference of the means, so a small variance about a large mean is not lost."""
        count, delta = self.count + other.count, other.mean - self.mean
        between = delta**2 * (self.count * other.count / count)
        mean = self.mean + delta * (other.count / count)
        return RunningStatistics(count, mean, self.m2 + other.m2 + between)

    @property
    def stderr(self) -> Array:
        """The standard error of the mean."""
        return np.asarray(np.sqrt(self.m2 / (self.count * (self.count - 1.0))))

    @property
    def std(self) -> Array:
        """The sample standard deviation."""
        return np.asarray(np.sqrt(self.m2 / (self.count - 1.0)))
