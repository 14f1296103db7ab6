"""Presents a result file as xarray datasets, one for each of its groups."""

import os
import posixpath
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import xarray
from xarray.core import indexing

from .distribution import Distribution, distribution_from, signal_distribution
from .errors import BadInput
from .files import PathLike
from .interval_means import window_means
from .layout import FIELD_DIMENSIONS, FRAME_TIME, PARTICLES, REPLICAS, SAMPLES, Variable
from .layout import describe_datasets, own_attributes
from .result import Result

MAX_LOADED_BYTES = 1 << 28  # A larger file stays open, and its values are read on demand.


class _LazyArray(xarray.backends.BackendArray):  # type: ignore[misc]
    """Reads the leading block of an HDF5 dataset, of size `shape`, on demand."""

    def __init__(self, dataset: Any, shape: tuple[int, ...]) -> None:
        self.dataset, self.shape, self.dtype = dataset, shape, dataset.dtype

    def __getitem__(self, key: Any) -> Any:
        support = indexing.IndexingSupport.BASIC
        return indexing.explicit_indexing_adapter(key, self.shape, support, self._read)

    def _read(self, key: tuple[int | slice, ...]) -> Any:
        within = (
            slice(*part.indices(size)) if isinstance(part, slice) else part % size
            for part, size in zip(key, self.shape)
        )
        return np.asarray(self.dataset[tuple(within)])


def _dimension_names(members: list[Variable]) -> dict[str, str]:
    """Names each scale's dimension after the scale, or after its path if that name is taken."""
    taken = {variable.name: variable.path for variable in members}
    scales = {scale for variable in members for scale in variable.scales if scale}
    names = {}
    for scale in sorted(scales, key=lambda path: (path.count("/"), path)):
        name = posixpath.basename(scale)
        is_free = taken.setdefault(name, scale) == scale
        names[scale] = name if is_free else f"{posixpath.dirname(scale) or 'root'}/{name}"
    return {scale: name.replace("/", "_") for scale, name in names.items()}


def _decoded_attributes(item: Any) -> dict[str, Any]:
    return {
        name: os.fsdecode(value) if isinstance(value, bytes) else value
        for name, value in own_attributes(item).items()
    }


def _group_as_dataset(result: Result, variables: dict[str, Variable], group: str) -> xarray.Dataset:
    """Includes the scales that lie in other groups, and omits values that have no time yet."""
    members = [variable for variable in variables.values() if variable.group == group]
    names = _dimension_names(members)
    members += [variables[scale] for scale in names if variables[scale].group != group]
    lengths = {FRAME_TIME: len(result.time)}
    for variable in members:
        for scale, size in zip(variable.scales, variable.shape):
            lengths[scale] = min(lengths.get(scale, size), size)
    arrays = {}
    for variable in members:
        axes = list(enumerate(variable.scales))
        dimensions = [names.get(scale, f"{variable.name}_dim_{axis}") for axis, scale in axes]
        shape = tuple(lengths[scale] if scale else variable.shape[axis] for axis, scale in axes)
        dataset = result.file[variable.path]
        values = indexing.LazilyIndexedArray(_LazyArray(dataset, shape))
        name = names.get(variable.path, variable.name)
        arrays[name] = (dimensions, values, _decoded_attributes(dataset))
    positions = [v.name for v in members if v.is_coordinate and not v.is_scale]
    attributes = _decoded_attributes(result.file[group]) if group else {}
    return xarray.Dataset(arrays, attrs=attributes).set_coords(positions)


@dataclass(frozen=True)
class ReplicaSignals:
    """Each replica's own signals, by replica and time."""

    history: xarray.Dataset
    probes: xarray.Dataset | None
    bodies: list[xarray.Dataset]
    enclosure: xarray.Dataset | None
    second_wall: xarray.Dataset | None


def _replica_signals(groups: dict[str, Any], bodies: list[str]) -> ReplicaSignals | None:
    def own(name: str) -> Any:
        return groups.get(f"{REPLICAS}/{name}")

    if own("history") is None:
        return None
    return ReplicaSignals(
        own("history"), own("probes"), [*map(own, bodies)], own("enclosure"), own("second_wall")
    )


class Solution:
    """A result file as xarray datasets. It can be used wherever a path can.

    `groups` holds every group by its path, and one at the top of the file is also an attribute.
    `probes`, `mean`, `enclosure`, `second_wall`, `samples` and `replicas` are None if the run did
    not record them.
    """

    def __init__(self, path: PathLike) -> None:
        self.path = Path(path).absolute()
        self._result = result = Result(path)
        self.options: dict[str, Any] = {name: result.setting(name) for name in result.file.attrs}
        self.warnings: list[str] = result.warnings
        self.finished: bool = result.finished
        groups = {name: _group_as_dataset(result, result.variables, name) for name in result.groups}
        bodies = result.bodies
        if self.path.stat().st_size <= MAX_LOADED_BYTES:
            groups = {name: dataset.load() for name, dataset in groups.items()}
            self.close()
        self.fields: xarray.Dataset = groups.pop("").assign_attrs(self.options)
        self.groups: dict[str, xarray.Dataset] = groups
        self.history: Any = groups.get("history")
        self.probes: xarray.Dataset | None = groups.get("probes")
        self.mean: xarray.Dataset | None = groups.get("mean")
        self.bodies: list[xarray.Dataset] = [groups[name] for name in bodies]
        self.enclosure: xarray.Dataset | None = groups.get("enclosure")
        self.second_wall: xarray.Dataset | None = groups.get("second_wall")
        self.samples: xarray.Dataset | None = groups.get(SAMPLES)
        self.replicas = _replica_signals(groups, bodies)

    def __getattr__(self, name: str) -> xarray.Dataset:
        groups: dict[str, xarray.Dataset] = vars(self).get("groups", {})
        if name not in groups:
            raise AttributeError(f"this Solution has no attribute or group {name!r}")
        return groups[name]

    def particles(self, frame: int = -1) -> xarray.Dataset:
        """Reads the particles of a frame. A negative frame counts from the end."""
        with Result(self.path) as result:
            group = f"{PARTICLES}/{range(len(result.time))[frame]:06d}"
            if group not in result.file:
                raise BadInput(f"{self.path} has no particles; run with output_particles=True")
            datasets = {f"{group}/{name}": item for name, item in result.file[group].items()}
            variables = describe_datasets(datasets)
            return _group_as_dataset(result, variables, group).load()

    def average(
        self, name: str, start: float = 0, end: float | None = None, group: str = "history"
    ) -> float:
        """The time mean of a history, by default up to its last row. That of a load takes in every
        step. `group` may be that of a surface, such as "bodies/0"."""
        with Result(self.path) as result:
            end = result.history(name, group)[0].max(initial=0) if end is None else end
            return float(window_means(result, name, np.array([start, end]), group)[0])

    def distribution(
        self,
        of: Any,
        start: float | None = None,
        end: float | None = None,
        *,
        at: float | None = None,
        group: str = "history",
        probe: int | None = None,
    ) -> Distribution:
        """The distribution of a scalar over the replicas.

        `of` is an array with a value for each replica, or names a signal. The scalar is then that
        signal's value `at` a time, or else its time mean, by default from -average_from or over the
        second half. A `probe` is given by its number.
        """
        with Result(self.path) as result:
            if not isinstance(of, str):
                return distribution_from(result, of)
            path = f"{group if probe is None else 'probes'}/{of}"
            return signal_distribution(result, path, start, end, at, probe)

    def close(self) -> None:
        self._result.file.close()

    def __enter__(self) -> "Solution":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __fspath__(self) -> str:
        return str(self.path)

    def __repr__(self) -> str:
        sizes = ", ".join(f"{name}: {self.fields.sizes[name]}" for name in FIELD_DIMENSIONS)
        state = "" if self.finished else ", unfinished"
        return f"<eddywalk.Solution {self.path.name} ({sizes}){state}>"


def open(path: PathLike) -> Solution:
    """Opens a result, finished or not."""
    return Solution(path)
