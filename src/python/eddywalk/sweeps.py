"""Joins the datasets of a sweep's runs along its parameter.

Each run chooses its own output grid and time step, so the datasets are first interpolated
linearly to common coordinates. The runs' own values remain in their Solutions.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import xarray

from .errors import BadInput
from .keywords import text_of
from .layout import FRAME_TIME, GRID, INTERVAL_MEAN
from .result import Array
from .solution import Solution

ROUNDING = 1e-12  # Coordinates closer than this fraction of the largest are equal.

Datasets = Sequence[xarray.Dataset]


def _tolerance(coordinates: Sequence[Array]) -> float:
    return ROUNDING * float(np.abs(np.concatenate(coordinates)).max(initial=0))


def _all_times(times: Sequence[Array]) -> Array:
    """Returns the union of the runs' times, without duplicates that differ by rounding."""
    union = np.unique(np.concatenate(times))
    return np.asarray(union[np.diff(union, prepend=-np.inf) > _tolerance(times)])


def _shared_points(axes: Sequence[Array], name: str) -> Array:
    """Returns the points of the grid axis that has the most of them within all the axes."""
    low = max(axis.min() for axis in axes) - _tolerance(axes)
    high = min(axis.max() for axis in axes) + _tolerance(axes)
    points = max((axis[(low <= axis) & (axis <= high)] for axis in axes), key=len)
    if len(points) == 0:
        raise BadInput(f"the runs' grids do not overlap; give the sweep a grid_{name}")
    return np.asarray(points)


def _resample(dataset: xarray.Dataset, name: str, points: Array, interpolates: bool) -> Any:
    """Moves a dataset to other points along a dimension. It keeps the values at its own points,
    even beside the NaN of a solid, and never extrapolates."""
    own = dataset[name].values
    if np.array_equal(own, points):
        return dataset
    kept = dataset.reindex({name: points}, method="nearest", tolerance=_tolerance([own, points]))
    if not interpolates or len(own) < 2:
        return kept
    varying = [key for key, array in dataset.data_vars.items() if name in array.dims]
    between = dataset[varying].interp({name: points})
    # An interval's mean holds for all of that interval, so the time means are kept.
    means = [key for key in varying if str(key).endswith(INTERVAL_MEAN)]
    if means:
        between = between.assign(dataset[means].reindex({name: points}, method="bfill"))
    return kept.assign({key: kept[key].fillna(between[key]) for key in varying})


def _align(datasets: Datasets, history_time: str) -> Datasets:
    """Interpolates along the grid and the dimension `history_time`, but not between frames."""
    for name in dict.fromkeys((*GRID, FRAME_TIME, history_time)):
        if all(name in dataset.dims for dataset in datasets):
            own = [dataset[name].values for dataset in datasets]
            points = _shared_points(own, name) if name in GRID else _all_times(own)
            interpolates = name in (*GRID, history_time)
            datasets = [_resample(dataset, name, points, interpolates) for dataset in datasets]
    return datasets


@dataclass(frozen=True)
class Sweep:
    """The solutions of a sweep, in order, with a Solution's datasets joined along the parameter.

    Fields lie on the finest run's grid, where all runs' grids overlap. Histories have the times of
    all runs. A value is NaN in a solid, after a run's end, and in a frame or on a panel that only
    other runs have.
    """

    name: str
    values: list[Any]
    solutions: list[Solution]

    def _join(self, datasets: Sequence[Any], history_time: str = "history_time") -> Any:
        """Joins one dataset of each run. A run that has None is NaN, unless all have None."""
        present = [number for number, dataset in enumerate(datasets) if dataset is not None]
        if not present:
            return None
        aligned = _align([datasets[number] for number in present], history_time)
        are_numbers = all(isinstance(value, (int, float)) for value in self.values)
        labels = self.values if are_numbers else [text_of(value) for value in self.values]
        dimension = self.name + "_" * (self.name in aligned[0].variables)
        joined = xarray.concat(
            aligned,
            xarray.DataArray([labels[number] for number in present], dims=dimension),
            data_vars="all",
            coords="different",
            compat="equals",
            join="outer",
            combine_attrs="drop_conflicts",
        )
        return joined if len(present) == len(labels) else joined.reindex({dimension: labels})

    @cached_property
    def fields(self) -> Any:
        return self._join([solution.fields for solution in self])

    @cached_property
    def history(self) -> Any:
        return self._join([solution.history for solution in self], history_time="time")

    @cached_property
    def probes(self) -> Any:
        return self._join([solution.probes for solution in self], history_time="time")

    @cached_property
    def mean(self) -> Any:
        return self._join([solution.mean for solution in self])

    @cached_property
    def bodies(self) -> list[Any]:
        count = max(len(solution.bodies) for solution in self)
        return [
            self._join([solution.groups.get(f"bodies/{number}") for solution in self])
            for number in range(count)
        ]

    @cached_property
    def enclosure(self) -> Any:
        return self._join([solution.enclosure for solution in self])

    @cached_property
    def second_wall(self) -> Any:
        return self._join([solution.second_wall for solution in self])

    def __iter__(self) -> Iterator[Solution]:
        return iter(self.solutions)

    def __len__(self) -> int:
        return len(self.solutions)

    def __getitem__(self, index: int) -> Solution:
        return self.solutions[index]
