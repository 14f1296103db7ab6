"""Measures the relative L2 error of a result against a reference solution.

The velocity and every other field on the grid are compared frame by frame, after cubic spline
interpolation onto the reference's grid. Any other dataset is compared on request.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from .errors import BadInput
from .files import PathLike
from .interpolation import COORDINATE_TOLERANCE, AxisInterpolator, extend_into_solids
from .interval_means import window_means
from .layout import FIELD_DIMENSIONS, GRID
from .peaks import Peak, first_peak
from .result import Array, Result

__all__ = ["Comparison", "FrameError", "Peak", "compare", "describe", "drag_error", "first_peak"]

MAX_SOLID_WEIGHT = 0.05  # An interpolated value that depends more on points in solids is ignored.


@dataclass(frozen=True)
class FrameError:
    time: float
    velocity: float
    omega: float | None
    fields: dict[str, float] = field(default_factory=dict, hash=False)  # the others, by name


@dataclass(frozen=True)
class Comparison:
    frames: list[FrameError]
    coverage: float  # the fraction of the reference's points that lie within the result's grid
    interpolated: bool
    peak: Peak | None
    reference_peak: Peak | None
    # The errors of the requested datasets, by path. None marks one whose points do not match.
    datasets: dict[str, float | None] = field(default_factory=dict)

    def at(self, time: float) -> FrameError:
        for frame in self.frames:
            if math.isclose(frame.time, time, rel_tol=COORDINATE_TOLERANCE):
                return frame
        raise BadInput(f"the files do not both have a frame at t = {time:g}")

    def __str__(self) -> str:
        return describe(self)


class GridComparison:
    """Compares fields at the reference's grid points, where the result's grid has fluid."""

    def __init__(self, result: Result, reference: Result) -> None:
        self.result, self.reference = result, reference
        self.x1 = AxisInterpolator(result.x1, reference.x1)
        self.x2 = AxisInterpolator(result.x2, reference.x2)
        self.coverage = float(self.x1.covered.mean() * self.x2.covered.mean())
        if self.coverage == 0:
            raise BadInput(f"the grids of {result.path} and {reference.path} do not overlap")

    def interpolate(self, values: Array) -> Array:
        solid = np.isnan(values)
        if not (self.result.surfaces and solid.any()) or solid.all():
            return self.x2(self.x1(values, 1), 0)
        near_solid = np.abs(self.x2(self.x1(solid.astype(float), 1), 0)) > MAX_SOLID_WEIGHT
        return np.where(near_solid, np.nan, self.x2(self.x1(extend_into_solids(values), 1), 0))

    def error(self, names: tuple[str, ...], frame: int, reference_frame: int) -> float:
        """The error of the vector whose components are the named fields."""
        covered = np.ix_(self.x2.covered, self.x1.covered)
        values = np.array([self.interpolate(self.result.read(name, frame)) for name in names])
        exact = np.array([self.reference.read(name, reference_frame)[covered] for name in names])
        if self.result.surfaces:  # The fields are NaN inside the solids.
            in_fluid = np.isfinite(values + exact)
            values, exact = values[in_fluid], exact[in_fluid]
        return relative_error(values, exact)


def compare(
    result_path: PathLike, reference_path: PathLike, datasets: str | Iterable[str] = ()
) -> Comparison:
    """Compares the fields on the grid, and also the `datasets`, given by path or as "all"."""
    with Result(result_path) as result, Result(reference_path) as reference:
        grid = GridComparison(result, reference)
        common = _common_quantities(result, reference)
        scalars = [
            path
            for path in common
            if result.variables[path].scales == FIELD_DIMENSIONS and path not in ("u1", "u2")
        ]
        frames = []
        for pair in common_frames(result, reference):
            errors = {path: grid.error((path,), *pair) for path in scalars}
            time, velocity = float(reference.time[pair[1]]), grid.error(("u1", "u2"), *pair)
            frames.append(FrameError(time, velocity, errors.pop("omega", None), errors))
        requested = {
            path: dataset_error(result, reference, path) for path in _requested(datasets, common)
        }
        interpolated = not (grid.x1.is_exact and grid.x2.is_exact)
        peaks = peak_of(result), peak_of(reference)
        return Comparison(frames, grid.coverage, interpolated, *peaks, requested)


def _common_quantities(result: Result, reference: Result) -> list[str]:
    """The values of single replicas are random, and so are not compared."""
    return [
        path
        for path, variable in result.variables.items()
        if variable.is_quantity and variable.replica_axis is None
        if (other := reference.variables.get(path)) and other.is_quantity
        if other.dimensions == variable.dimensions
    ]


def _requested(datasets: str | Iterable[str], common: list[str]) -> list[str]:
    paths = [path.lstrip("/") for path in ([datasets] if isinstance(datasets, str) else datasets)]
    if paths == ["all"]:
        return common
    for path in paths:
        if path not in common:
            raise BadInput(f"the files do not both have /{path}; they have {', '.join(common)}")
    return paths


def dataset_error(result: Result, reference: Result, path: str) -> float | None:
    """The error over a whole dataset, wherever both files have a value.

    The result is interpolated linearly along time and the grid's axes. Numbered points, such as
    probes and panels, must be the same in both files; otherwise the error is None.
    """
    variable, other = result.variables[path], reference.variables[path]
    values, exact = result.read(path), reference.read(path)
    for axis, name in enumerate(variable.dimensions):
        if axis == variable.time_axis or name in GRID:
            points = result.read(variable.scales[axis])[: values.shape[axis]]
            targets = reference.read(other.scales[axis])[: exact.shape[axis]]
            if len(points) == 0:
                return None
            interpolate = AxisInterpolator(points, targets, degree=1)
            values = interpolate(values, axis)
            exact = exact.take(np.flatnonzero(interpolate.covered), axis)
        elif not _have_same_points(result, reference, variable.scales[axis]):
            return None
    if values.shape != exact.shape:
        return None
    known = np.isfinite(values + exact)
    return relative_error(values[known], exact[known]) if known.any() else None


def _have_same_points(result: Result, reference: Result, scale: str) -> bool:
    for path, variable in result.variables.items():
        if variable.is_coordinate and variable.scales == (scale,) and path in reference:
            ours, theirs = result.read(path), reference.read(path)
            if ours.shape != theirs.shape or not np.allclose(ours, theirs, COORDINATE_TOLERANCE):
                return False
    return True


def drag_error(
    result_path: PathLike, reference_path: PathLike, start: float, window: float
) -> float:
    """The error of the means of force_1 over successive windows of time, from `start` on."""
    with Result(result_path) as result, Result(reference_path) as reference:
        end = min(each.history("force_1")[0][-1] for each in (result, reference))
        starts = np.arange(start, end - window / 2, window)
        if len(starts) == 0:
            return math.nan
        edges = np.append(starts, min(starts[-1] + window, end))
        ours, theirs = (window_means(each, "force_1", edges) for each in (result, reference))
    return relative_error(ours, theirs)


def relative_error(values: Array, exact: Array) -> float:
    """Returns |values - exact| / |exact|. Against zeros, it is 0 for zeros and else infinite."""
    if values.size == 0:
        return math.nan
    difference, size = float(np.linalg.norm(values - exact)), float(np.linalg.norm(exact))
    if size == 0:
        return math.inf if difference else 0.0
    return difference / size


def common_frames(result: Result, reference: Result) -> list[tuple[int, int]]:
    same = np.isclose(result.time[:, None], reference.time, rtol=COORDINATE_TOLERANCE, atol=0)
    if not same.any():
        raise BadInput(f"{result.path} and {reference.path} have no frame at the same time")
    return [(int(ours), int(theirs)) for ours, theirs in np.argwhere(same)]


def peak_of(result: Result) -> Peak | None:
    return first_peak(*result.history("enstrophy")) if "history/enstrophy" in result else None


def describe(comparison: Comparison) -> str:
    """Formats a comparison as a table with a row for each frame, followed by notes."""
    names = [*comparison.frames[0].fields] if comparison.frames else []
    titles = ["velocity", "vorticity", *names]
    lines = [" ".join([f"{'time':>10}", *(f"{title:>12}" for title in titles)])]
    for frame in comparison.frames:
        errors = [frame.velocity, frame.omega, *(frame.fields[name] for name in names)]
        cells = (_percent(error).rjust(max(12, len(title))) for error, title in zip(errors, titles))
        lines.append(" ".join([f"{frame.time:10g}", *cells]))
    for path, error in comparison.datasets.items():
        lines.append(f"/{path}: {'no points in common' if error is None else _percent(error)}")
    if comparison.interpolated:
        lines.append("The result was interpolated onto the reference's grid.")
    if comparison.coverage < 1:
        lines.append(f"The result covers {_percent(comparison.coverage)} of the reference's grid.")
    ours, theirs = comparison.peak, comparison.reference_peak
    if ours and theirs:
        lines.append(
            f"First enstrophy peak: {ours.enstrophy:.5g} at t = {ours.time:.4g}, against"
            f" {theirs.enstrophy:.5g} at t = {theirs.time:.4g}"
            f" ({100 * (ours.enstrophy / theirs.enstrophy - 1):+.2f} %)."
        )
    return "\n".join(lines)


def _percent(fraction: float | None) -> str:
    return "-" if fraction is None else f"{100 * fraction:.3g} %"
