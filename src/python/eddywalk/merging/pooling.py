"""Pools one dataset's statistics over the replicas of several parts."""

import posixpath
from collections.abc import Iterator

import numpy as np

from ..batches import batches_of, stderr_from_batches
from ..errors import BadInput
from ..layout import BATCHES, FLUID_FRACTION, STD, STDERR
from ..result import Array, Result
from ..running_statistics import RunningStatistics


def _count(part: Result, path: str, replicas: int) -> int | Array:
    """Returns the replicas that a mean is over. Where shapes differ, it is those with fluid."""
    fraction = posixpath.join(posixpath.dirname(path), FLUID_FRACTION)
    if path == fraction or fraction not in part:
        return replicas
    if part.file[fraction].shape != part.file[path].shape:
        return replicas
    return np.asarray(np.rint(replicas * part.read(fraction)))


def _statistics(part: Result, path: str) -> RunningStatistics:
    mean, count = part.read(path), _count(part, path, part.replicas)
    if part.replicas == 1:
        return RunningStatistics.from_std(count, mean, np.zeros_like(mean))
    suffix = STD if path + STD in part else STDERR
    spread = part.read(path + suffix)
    if spread.shape != mean.shape:
        raise BadInput(f"{part.path}: /{path}{suffix} is damaged")
    return RunningStatistics.from_std(count, mean, spread * (1 if suffix == STD else count**0.5))


def _batch_means(part: Result, path: str) -> dict[int, RunningStatistics] | None:
    """Returns None if the part has no batches, or does not store this dataset's."""
    batches = batches_of(part)
    if batches is None:
        return None
    found = {}
    for batch, size in zip(*np.unique(batches.astype(int), return_counts=True)):
        own = path if part.replicas == 1 else f"{BATCHES}/{batch}/{path}"
        if own not in part:
            return None
        found[batch] = RunningStatistics.from_std(_count(part, own, size), part.read(own), 0.0)
    return found


class Pooled:
    """The statistics of one dataset over all the parts so far, and those of each Sobol batch."""

    def __init__(self, path: str) -> None:
        self.path = path
        self.replicas = 0
        self._whole: RunningStatistics | None = None
        self._batches: dict[int, RunningStatistics] | None = {}

    def add(self, part: Result) -> None:
        added = _statistics(part, self.path)
        self._whole = added if self._whole is None else self._whole + added
        self.replicas += part.replicas
        batches = _batch_means(part, self.path)
        if batches is None or self._batches is None:
            self._batches = None
            return
        for batch, added in batches.items():
            self._batches[batch] = self._batches[batch] + added if batch in self._batches else added

    def statistics(self) -> Iterator[tuple[str, str, Array]]:
        """Yields the suffix, the note for the long name, and the values of each statistic."""
        assert self._whole
        yield "", "", self._whole.known_mean
        if self.replicas > 1:
            batches = (self._batches or {}).values()
            yield STDERR, ", standard error", stderr_from_batches(self._whole, batches)
            yield STD, ", standard deviation", self._whole.std

    def batch_means(self) -> Iterator[tuple[str, Array]]:
        """Yields the path and the values of each batch's mean."""
        for batch, statistics in (self._batches or {}).items() if self.replicas > 1 else ():
            yield f"{BATCHES}/{batch}/{self.path}", statistics.known_mean
