"""Joins the datasets of a sweep's runs along its parameters.

Each run chooses its own output grid and time step, so the datasets are first interpolated
linearly to common coordinates. The runs' own values remain in their Solutions.
"""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import nullcontext
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import xarray

from .coefficients import LOAD_COEFFICIENTS, reference_of
from .errors import BadInput, SolverWarning
from .files import PathLike
from .keywords import text_of
from .layout import FRAME_TIME, GRID, INTERVAL_MEAN
from .result import Array, Result
from .signal_statistics import signal_statistics
from .signals import window_of
from .solution import Solution

ROUNDING = 1e-12  # Coordinates closer than this fraction of the largest are equal.
RUN = "run of the sweep"  # the name of a dimension while the runs are joined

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


def _labels(values: Sequence[Any]) -> list[Any]:
    are_numbers = all(isinstance(value, (int, float)) for value in values)
    return [*values] if are_numbers else [*map(text_of, values)]


@dataclass(frozen=True)
class Sweep:
    """The solutions of a sweep, in order, with a Solution's datasets joined along the parameters.

    With several parameters, `name` and each of `values` are tuples, and the last varies fastest.
    Fields lie on the finest run's grid, where all runs' grids overlap. Histories have the times of
    all runs. A value is NaN in a solid, after a run's end, and in a frame or on a panel that only
    other runs have.
    """

    name: str | tuple[str, ...]
    values: list[Any]
    solutions: list[Solution]

    @cached_property
    def axes(self) -> dict[str, list[Any]]:
        """The values of each parameter, as numbers or else as text."""
        if isinstance(self.name, str):
            return {self.name: _labels(self.values)}
        columns = map(_labels, zip(*self.values))
        return {name: [*dict.fromkeys(column)] for name, column in zip(self.name, columns)}

    def _along_parameters(self, by_run: Any) -> Any:
        """Replaces the dimension of the runs by one for each parameter."""
        axes = {name + "_" * (name in by_run.variables): each for name, each in self.axes.items()}
        runs = np.arange(len(self)).reshape([*map(len, axes.values())])
        return by_run.isel({RUN: xarray.DataArray(runs, axes, [*axes])}).drop_vars(RUN)

    def _join(self, datasets: Sequence[Any], history_time: str = "history_time") -> Any:
        """Joins one dataset of each run. A run that has None is NaN, unless all have None."""
        present = [number for number, dataset in enumerate(datasets) if dataset is not None]
        if not present:
            return None
        joined = xarray.concat(
            _align([datasets[number] for number in present], history_time),
            xarray.DataArray(present, dims=RUN),
            data_vars="all",
            coords="different",
            compat="equals",
            join="outer",
            combine_attrs="drop_conflicts",
        )
        return self._along_parameters(joined.reindex({RUN: np.arange(len(self))}))

    def stats(
        self,
        name: str,
        start: float | None = None,
        end: float | None = None,
        *,
        group: str = "history",
        length: float | None = None,
        speed: float | None = None,
    ) -> Any:
        """Returns a signal's `mean`, `stderr`, `rms` and `frequency` by the parameters, as
        eddywalk.stats gives them. With a reference `length` and `speed`, a load is a coefficient.
        """
        reference, found = reference_of(length, speed), []
        reference = reference if name in LOAD_COEFFICIENTS else None
        for solution in self:
            with Result(solution.path) as result:
                path = result.variable(f"{group}/{name}").path
                own = signal_statistics(result, path, *window_of(result, start, end))
                label = f"${LOAD_COEFFICIENTS[name]}$" if reference else name.replace("$", r"\$")
                unit = (reference.unit(name, result), reference.time) if reference else (1, 1)
            if change := own.transient(own.scale):
                message = f"{solution.path.stem}: the transient has not ended: {name} {change}"
                warnings.warn(f"{message}; give a later start or t_end", SolverWarning, 2)
            found.append(own.scaled(*unit))
        columns = {key: (RUN, [getattr(own, key) for own in found]) for key in found[0].as_dict()}
        attributes = {"name": name, "label": f"mean {label}"}
        return self._along_parameters(xarray.Dataset(columns, {RUN: range(len(self))}, attributes))

    def plot(
        self,
        name: str,
        against: str | None = None,
        *,
        ax: Any = None,
        output: PathLike | None = None,
        **choices: Any,
    ) -> Any:
        """Draws a signal's time mean with 95 % intervals, and returns the figure or `ax`.

        It is drawn `against` a parameter, by default the first, or against another signal's mean,
        as in a drag polar. The other keywords are those of `stats`.
        """
        from .drawing import plotting, style, sweeps

        y = self.stats(name, **choices)
        x = None if against is None or against in self.axes else self.stats(against, **choices)
        along = y["mean"].dims[[*self.axes].index(against) if against in self.axes else 0]
        if output is not None:
            plotting.check_output(Path(output), [], plotting.STILL_SUFFIXES)
        with style.styled() if ax is None else nullcontext():
            axes = ax or style.new_figure(4.6, 3.4, "").add_subplot()
            sweeps.draw_means(axes, y, x, along)
            if output is not None:
                plotting.save(axes.figure, Path(output), None)
        return ax or axes.figure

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
