"""Merges the datasets of the parts, by rules that depend on their structure and not their names.

- A dataset with a replica dimension is concatenated along it.
- A mean over replicas is pooled, and NAME_stderr and NAME_std are computed again.
- Any other dataset is copied if it is the same in all parts, and otherwise reported by name.

Only the first of these takes memory that grows with the number of parts. The largest such
datasets, the replicas' own signals, are left to `signals`.
"""

from collections import Counter
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from ..errors import BadInput
from ..layout import BATCHES, BIAS, PARTICLES, STD, STDERR, Variable
from ..result import REQUIRED_RANKS, Result
from .compatibility import ReplicaIndex, identical
from .pooling import Pooled
from .signals import own_paths, write_signals

REPLICA_LISTS = ("replica", "replica_seed")  # These are written from the ReplicaIndex.


class Concatenation:
    """Accumulates a dataset that has values for each replica."""

    def __init__(self, variable: Variable, axis: int) -> None:
        self.variable, self.axis = variable, axis
        self.blocks: list[Any] = []

    def add(self, part: Result) -> None:
        path, shape = self.variable.path, list(self.variable.shape)
        shape[self.axis] = part.replicas
        if part.datasets[path].shape != tuple(shape):
            raise BadInput(f"{part.path}: /{path} should have the shape {tuple(shape)}")
        self.blocks.append(part.read_raw(path))

    def write(self, file: Any, order: tuple[int, ...]) -> str | None:
        values = np.concatenate(self.blocks, self.axis).take(order, self.axis)
        _create(file, self.variable, values)
        return None


class Reduction:
    """Accumulates a dataset that has no replica dimension: a mean, or a constant.

    A part with one replica has no NAME_stderr to tell the two apart. Both the statistics and the
    equality of the values are therefore tracked, and the choice is made after the last part.
    """

    def __init__(self, variable: Variable, first: Result) -> None:
        self.variable, self.first = variable, first
        self.is_constant = True
        self.pooled = Pooled(variable.path)
        self.suffixes: set[str] = set()  # the statistics that any part stores
        self.obstacle = ""  # the reason why the dataset cannot be pooled

    def add(self, part: Result) -> None:
        path = self.variable.path
        if self.is_constant:
            self.is_constant = identical(self.first.read_raw(path), part.read_raw(path))
        self.suffixes.update(suffix for suffix in (STDERR, STD) if path + suffix in part.datasets)
        self.obstacle = self.obstacle or self._find_obstacle(part)
        if not self.obstacle:
            self.pooled.add(part)

    def _find_obstacle(self, part: Result) -> str:
        path = self.variable.path
        if part.datasets[path].shape != self.variable.shape:
            return f"{part.path} and {self.first.path} differ in the size of /{path}"
        if not (self.variable.is_quantity and part.datasets[path].dtype.kind in "fiu"):
            return "it differs between the parts, and is not a quantity that has a mean"
        if part.replicas > 1 and path + STDERR not in part:
            return f"{part.path} has no /{path}{STDERR}, and the parts differ in /{path}"
        return ""

    def _is_mean(self) -> bool:
        """Without a NAME_stderr, real values count if they are a series, a field, or differ."""
        variable = self.variable
        is_sampled = variable.time_axis is not None or variable.is_on_grid or not self.is_constant
        return STDERR in self.suffixes or (variable.dtype.kind == "f" and is_sampled)

    def write(self, file: Any, order: tuple[int, ...]) -> str | None:
        """Returns the reason if the dataset is omitted."""
        variable = self.variable
        if not self.obstacle and self._is_mean():
            for suffix, note, values in self.pooled.statistics():
                _create(file, variable, values, suffix, note)
            for path, values in self.pooled.batch_means():
                file[path] = values
        elif self.is_constant:
            _create(file, variable, self.first.read_raw(variable.path))
        elif STDERR in self.suffixes or variable.path in REQUIRED_RANKS:
            raise BadInput(self.obstacle or f"/{variable.path} must hold floating-point numbers")
        else:
            return self.obstacle or "it holds integers that differ between the parts"
        return None


class DatasetMerger:
    """Accumulates all groups and datasets, one part at a time. `first` must stay open."""

    def __init__(self, first: Result) -> None:
        self._first = first
        self._parts: list[Path] = []
        self._occurrences: Counter[str] = Counter()  # how many parts have each path
        self._holder: dict[str, Path] = {}  # the first part that has each path
        self._accumulators: dict[str, Concatenation | Reduction] = {}
        self._apart = {*REPLICA_LISTS, BATCHES, *own_paths(first)}  # These have rules of their own.
        for path, variable in first.variables.items():
            if variable.statistic or path in self._apart or h5py.check_ref_dtype(variable.dtype):
                continue
            axis = variable.replica_axis
            self._accumulators[path] = (
                Reduction(variable, first) if axis is None else Concatenation(variable, axis)
            )

    def add(self, part: Result) -> None:
        self._parts.append(part.path)
        for path in part.objects:
            self._occurrences[path] += 1
            self._holder.setdefault(path, part.path)
        for path in list(self._accumulators):
            if path in part.datasets:
                self._accumulators[path].add(part)
            else:
                del self._accumulators[path]

    def write(self, file: Any, replicas: ReplicaIndex) -> list[str]:
        """Writes the merged datasets. Returns a warning for each path of a part that it omits."""
        for path, item in self._first.objects.items():
            is_copied = self._is_in_all_parts(path) and path not in (PARTICLES, BATCHES)
            if isinstance(item, h5py.Group) and is_copied:
                file.create_group(path)
        seeds, numbers, order = replicas.sorted()
        _write_replica_lists(file, seeds, numbers)
        reasons = {path: merger.write(file, order) for path, merger in self._accumulators.items()}
        _attach_scales(file, [merger.variable for merger in self._accumulators.values()])
        return write_signals(file, self._first, self._parts, order) + [
            f"left out /{path}: {reasons.get(path) or self._reason_for_omitting(path)}"
            for path in self._occurrences
            if path not in file and path not in self._apart
        ]

    def _is_in_all_parts(self, path: str) -> bool:
        return self._occurrences[path] == len(self._parts)

    def _reason_for_omitting(self, path: str) -> str:
        if path == PARTICLES:
            return "particles belong to one replica"
        if path.endswith(BIAS):
            return "an error estimate holds for one run only"
        if not self._is_in_all_parts(path):
            count = f"{self._occurrences[path]} of the {len(self._parts)} parts"
            return f"it is in only {count}, such as {self._holder[path]}"
        if path.endswith((STDERR, STD)):
            return "its mean was not pooled over several replicas"
        return "it holds no values that can be copied to another file"


def _create(file: Any, variable: Variable, values: Any, suffix: str = "", note: str = "") -> None:
    dtype = variable.dtype if variable.dtype.hasobject else None  # NumPy forgets HDF5's text types.
    dataset = file.create_dataset(variable.path + suffix, data=values, dtype=dtype)
    dataset.attrs["long_name"] = variable.long_name + note


def _write_replica_lists(file: Any, seeds: tuple[int, ...], numbers: tuple[int, ...]) -> None:
    file["replica"], file["replica_seed"] = np.array(numbers, np.int64), np.array(seeds, np.uint64)
    file["replica"].attrs["long_name"] = "replica"
    file["replica_seed"].attrs["long_name"] = "seed of each replica"
    file["replica"].make_scale("replica")
    file["replica_seed"].dims[0].attach_scale(file["replica"])


def _attach_scales(file: Any, variables: list[Variable]) -> None:
    """Gives the merged datasets and their statistics the scales that they had in the first part."""
    written = [variable for variable in variables if variable.path in file]
    for variable in written:
        if variable.is_scale:
            file[variable.path].make_scale(variable.name)
    for variable in written:
        paths = [variable.path + suffix for suffix in ("", STDERR, STD)]
        for path in [] if variable.is_scale else filter(file.__contains__, paths):
            for dimension, scale in zip(file[path].dims, variable.scales):
                if scale and scale in file:
                    dimension.attach_scale(file[scale])
