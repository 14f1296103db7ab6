"""A result as xarray datasets."""

import os
from pathlib import Path
from typing import Any

import h5py
import numpy as np
import xarray
from xarray.core import indexing

from .errors import BadInput
from .files import PathLike
from .result import Result

MOST_LOADED = 1 << 28  # bytes; a larger file stays open, and is read as its values are needed
GRID = ("time", "x2", "x1")


class _Stored(xarray.backends.BackendArray):  # type: ignore[misc]
    """The first `shape` values of a dataset."""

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


def _dimensions(dataset: Any) -> tuple[str, ...]:
    """A file from another program may have no scales."""
    name = dataset.name.rpartition("/")[2]
    if all(len(dimension) for dimension in dataset.dims):
        return tuple(dimension[0].name.rpartition("/")[2] for dimension in dataset.dims)
    if dataset.ndim > 1:
        return GRID if dataset.ndim == 3 else ("time", "x1")
    return ("time",) if dataset.name.startswith("/history/") else (name,)


def _dataset_of(result: Result, path: str) -> xarray.Dataset:
    """Values that have no time yet are left out."""
    group = result.file[path]
    members = {name: item for name, item in group.items() if isinstance(item, h5py.Dataset)}
    dimensions = {name: _dimensions(item) for name, item in members.items()}
    lengths = {} if path in ("history", "probes") else {"time": len(result.time)}
    for name, item in members.items():
        for dimension, size in zip(dimensions[name], item.shape):
            lengths[dimension] = min(lengths.get(dimension, size), size)
    variables = {}
    for name, item in members.items():
        values = _Stored(item, tuple(lengths[dimension] for dimension in dimensions[name]))
        meaning = item.attrs.get("long_name")
        notes = {"long_name": os.fsdecode(meaning)} if meaning is not None else {}
        variables[name] = (dimensions[name], indexing.LazilyIndexedArray(values), notes)
    dataset = xarray.Dataset(variables)
    if "time" in dataset.dims and "time" not in dataset:
        dataset = dataset.assign_coords(time=result.time)
    return dataset.set_coords([name for name in ("x1", "x2") if name in dataset])


class Solution:
    """A result file. It serves as a path too. What a run did not record is None, or empty."""

    def __init__(self, path: PathLike) -> None:
        self.path = Path(path).absolute()
        self._result = result = Result(path)
        is_small = self.path.stat().st_size <= MOST_LOADED

        def group(name: str) -> Any:
            if name not in result.file:
                return None
            dataset = _dataset_of(result, name)
            return dataset.load() if is_small else dataset

        self.options: dict[str, Any] = {name: result.setting(name) for name in result.file.attrs}
        self.warnings: list[str] = result.warnings
        self.finished: bool = result.finished
        self.fields: xarray.Dataset = group("/").assign_attrs(self.options)
        self.history: xarray.Dataset = group("history")
        self.probes: xarray.Dataset | None = group("probes")
        self.mean: xarray.Dataset | None = group("mean")
        self.bodies: list[xarray.Dataset] = [group(name) for name in result.bodies]
        self.enclosure: xarray.Dataset | None = group("enclosure")
        self.second_wall: xarray.Dataset | None = group("second_wall")
        if is_small:
            self.close()

    def particles(self, frame: int = -1) -> xarray.Dataset:
        with Result(self.path) as result:
            group = f"particles/{range(len(result.time))[frame]:06d}"
            if group not in result.file:
                raise BadInput(f"{self.path} has no particles; run with output_particles=True")
            return _dataset_of(result, group).load()

    def close(self) -> None:
        self._result.file.close()

    def __enter__(self) -> "Solution":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __fspath__(self) -> str:
        return str(self.path)

    def __repr__(self) -> str:
        sizes = ", ".join(f"{name}: {self.fields.sizes[name]}" for name in GRID)
        state = "" if self.finished else ", unfinished"
        return f"<eddywalk.Solution {self.path.name} ({sizes}){state}>"


def open(path: PathLike) -> Solution:
    """Opens a result, finished or not."""
    return Solution(path)
