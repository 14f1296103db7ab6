"""Reads the structure of a result from the file itself: its groups, datasets and dimensions.

The conventions are netCDF's. Each dimension of a dataset has an HDF5 dimension scale, and
`long_name` describes the values. NAME_stderr, NAME_std and NAME_bias are statistics of NAME.
The other modules classify datasets by these facts, and so need no list of the solver's outputs.
"""

import posixpath
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import h5py

STDERR, STD, BIAS = "_stderr", "_std", "_bias"
INTERVAL_MEAN = "_mean"  # NAME_mean is the time mean of a history NAME since its previous row
FRAME_TIME = "time"  # the path of the scale that holds the times of the frames
GRID = ("x2", "x1")
FIELD_DIMENSIONS = (FRAME_TIME, *GRID)
WALL_DIMENSIONS = (FRAME_TIME, "x1")
PARTICLES = "particles"  # the group that has a subgroup of particles for each frame
SAMPLES, REPLICAS = "samples", "replicas"  # the groups of each replica's own inputs and signals
BATCHES = "batches"  # the group that has a subgroup of means for each Sobol batch
FLUID_FRACTION = "fluid_fraction"  # of the replicas, over which its group's statistics are taken

# HDF5 keeps its record of the dimension scales in these attributes.
SCALE_ATTRIBUTES = ("CLASS", "NAME", "DIMENSION_LIST", "REFERENCE_LIST")

# A file from another program may have no scales. Its datasets are matched with these by shape.
ASSUMED_SCALES = ("time", "x1", "x2", "replica")
ASSUMED_DIMENSIONS = (FIELD_DIMENSIONS, WALL_DIMENSIONS, GRID, ("time",))


@dataclass(frozen=True)
class Variable:
    """Describes one dataset. Paths have no leading slash."""

    path: str
    shape: tuple[int, ...]
    dtype: Any
    scales: tuple[str, ...]  # the path of each dimension's scale, or "" where it has none
    long_name: str
    statistic: str  # STDERR, STD or BIAS if the dataset is that statistic of another, or else ""

    @property
    def group(self) -> str:
        return posixpath.dirname(self.path)

    @property
    def name(self) -> str:
        return posixpath.basename(self.path)

    @property
    def dimensions(self) -> tuple[str, ...]:
        """The names of the scales, without their groups."""
        return tuple(map(posixpath.basename, self.scales))

    @property
    def is_scale(self) -> bool:
        return self.scales == (self.path,)

    @property
    def is_numeric(self) -> bool:
        return self.dtype.kind in "fiu"

    @property
    def time_axis(self) -> int | None:
        """The axis whose scale is named time or NAME_time."""
        ends = [name.rpartition("_")[2] for name in self.dimensions]
        return ends.index("time") if "time" in ends else None

    @property
    def replica_axis(self) -> int | None:
        return self.dimensions.index("replica") if "replica" in self.dimensions else None

    @property
    def is_on_grid(self) -> bool:
        return self.dimensions[-2:] == GRID

    @property
    def is_coordinate(self) -> bool:
        """Whether it is a scale, or the fixed positions of points such as probes or panels."""
        is_position = self.name in GRID and len(self.shape) == 1 and self.time_axis is None
        return self.is_scale or is_position

    @property
    def is_quantity(self) -> bool:
        """Whether it holds values of the flow, and not coordinates, error estimates or text."""
        return self.is_numeric and not (self.is_coordinate or self.statistic)


def walk(group: Any, ancestors: tuple[Any, ...] = ()) -> Iterator[tuple[str, Any]]:
    """Yields the path and the object of everything below `group`, each group before its members.

    The object is None for a broken or circular link. The members of /particles and /batches are
    not visited.
    """
    ancestors = (*ancestors, group)
    for name in group:
        item = group.get(name)
        is_group = isinstance(item, h5py.Group)
        if is_group and item in ancestors:
            item, is_group = None, False
        yield name, item
        if is_group and (name not in (PARTICLES, BATCHES) or group.name != "/"):
            yield from ((f"{name}/{path}", member) for path, member in walk(item, ancestors))


def find_datasets(objects: dict[str, Any]) -> dict[str, Any]:
    """Selects the datasets that hold values."""
    return {
        path: item
        for path, item in objects.items()
        if isinstance(item, h5py.Dataset) and item.shape is not None
    }


def describe_datasets(datasets: dict[str, Any]) -> dict[str, Variable]:
    """Describes datasets, given by path. Only scales that are among them are found."""
    # HDF5 finds the name of a scale by searching the whole file, which this table avoids.
    path_of = {dataset: path for path, dataset in datasets.items()}
    return {
        path: Variable(
            path,
            dataset.shape,
            dataset.dtype,
            _scales(path, datasets, path_of),
            _long_name(path, dataset),
            _statistic(path, datasets),
        )
        for path, dataset in datasets.items()
    }


def own_attributes(item: Any) -> dict[str, Any]:
    """The attributes of a group or a dataset, without HDF5's record of the scales."""
    hidden = SCALE_ATTRIBUTES if isinstance(item, h5py.Dataset) else ()
    attributes = item.attrs
    return {name: attributes[name] for name in attributes if name not in hidden}


def _long_name(path: str, dataset: Any) -> str:
    text = dataset.attrs.get("long_name", posixpath.basename(path))
    return text.decode(errors="replace") if isinstance(text, bytes) else str(text)


def _statistic(path: str, datasets: dict[str, Any]) -> str:
    for suffix in (STDERR, STD, BIAS):
        if path.endswith(suffix) and path.removesuffix(suffix) in datasets:
            return suffix
    return ""


def _scales(path: str, datasets: dict[str, Any], path_of: dict[Any, str]) -> tuple[str, ...]:
    dataset = datasets[path]
    if dataset.ndim == 1 and h5py.h5ds.is_scale(dataset.id):
        return (path,)
    attached = _attached_scales(dataset, path_of)
    if any(attached):
        return attached
    if dataset.ndim == 1 and posixpath.basename(path) in ASSUMED_SCALES:
        return (path,)
    return _assumed_scales(datasets, posixpath.dirname(path), dataset.shape) or attached


def _attached_scales(dataset: Any, path_of: dict[Any, str]) -> tuple[str, ...]:
    """A tool that has copied the dataset may have broken its references. They are then ignored."""
    try:
        return tuple(path_of.get(axis[0], "") if len(axis) else "" for axis in dataset.dims)
    except (RuntimeError, ValueError, KeyError, OSError):
        return ("",) * len(dataset.shape)


def _assumed_scales(
    datasets: dict[str, Any], group: str, shape: tuple[int, ...]
) -> tuple[str, ...]:
    """Finds coordinates of the right lengths in the dataset's group, or else in the root.

    An unfinished result may have more or fewer values than times, so that match is tried last.
    """
    candidates = []
    for names in ASSUMED_DIMENSIONS:
        paths = [f"{group}/{name}" if f"{group}/{name}" in datasets else name for name in names]
        lengths = sum((datasets[path].shape for path in paths if path in datasets), ())
        if len(names) == len(lengths) == len(shape):
            candidates.append((tuple(paths), lengths))
    for scales, lengths in candidates:
        if lengths == shape:
            return scales
    for scales, lengths in candidates:
        is_series = scales[0] == "history/time" or (scales[0] == FRAME_TIME and len(shape) > 1)
        if is_series and lengths[1:] == shape[1:]:
            return scales
    return ()
