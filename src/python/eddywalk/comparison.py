"""The relative L2 error of a result against a reference."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import make_interp_spline
from scipy.ndimage import distance_transform_edt

from .errors import BadInput
from .files import PathLike
from .result import Array, Result

ROUNDING = 1e-6  # coordinates that differ by less than this part of their range are the same
PEAK_FALL = 0.05  # a peak stands this far above the lowest values before and after it


@dataclass(frozen=True)
class FrameError:
    time: float
    velocity: float
    omega: float | None


@dataclass(frozen=True)
class Peak:
    time: float
    enstrophy: float


@dataclass(frozen=True)
class Comparison:
    frames: list[FrameError]
    coverage: float  # the part of the reference's points that lie within the result's grid
    interpolated: bool
    peak: Peak | None
    reference_peak: Peak | None

    def at(self, time: float) -> FrameError:
        for frame in self.frames:
            if math.isclose(frame.time, time, rel_tol=ROUNDING):
                return frame
        raise BadInput(f"the files do not both have a frame at t = {time:g}")

    def __str__(self) -> str:
        return describe(self)


class Resampler:
    """Takes values along one axis from a result's points to the reference's points among them."""

    def __init__(self, points: Array, targets: Array) -> None:
        slack = ROUNDING * (np.ptp(points) or 1.0)
        self.points = points
        self.covered = (targets >= points.min() - slack) & (targets <= points.max() + slack)
        self.targets = targets[self.covered]
        self.nearest = np.abs(self.targets[:, None] - points).argmin(axis=1)
        self.is_exact = bool(np.all(np.abs(points[self.nearest] - self.targets) <= slack))

    def __call__(self, values: Array, axis: int) -> Array:
        if self.is_exact:
            return np.asarray(values.take(self.nearest, axis))
        points, order = np.unique(self.points, return_index=True)
        degree = 3 if len(points) > 3 else 1
        ordered = values.take(order, axis)
        spline = make_interp_spline(points, ordered, degree, axis=axis, check_finite=False)
        return np.asarray(spline(self.targets))


def compare(result_path: PathLike, reference_path: PathLike) -> Comparison:
    """Errors are taken on the reference's grid, where the result's covers it with fluid."""
    with Result(result_path) as result, Result(reference_path) as reference:
        along, across = Resampler(result.x1, reference.x1), Resampler(result.x2, reference.x2)
        covered = np.ix_(across.covered, along.covered)
        coverage = float(along.covered.mean() * across.covered.mean())
        if coverage == 0:
            raise BadInput(f"the grids of {result.path} and {reference.path} do not overlap")

        def resample(values: Array) -> Array:
            solid = np.isnan(values)
            if not (result.surfaces and solid.any()) or solid.all():
                return across(along(values, 1), 0)
            # The splines get the nearest value in the fluid, and what leans on that is left out.
            nearest = distance_transform_edt(solid, return_distances=False, return_indices=True)
            leans = np.abs(across(along(solid.astype(float), 1), 0)) > 0.05
            return np.where(leans, np.nan, across(along(values[tuple(nearest)], 1), 0))

        def error(names: tuple[str, ...], ours: int, theirs: int) -> float:
            values = np.array([resample(result.read(name, ours)) for name in names])
            truth = np.array([reference.read(name, theirs)[covered] for name in names])
            if result.surfaces:  # there the fields have no value inside the solids
                in_fluid = np.isfinite(values + truth)
                values, truth = values[in_fluid], truth[in_fluid]
            return relative_error(values, truth)

        has_omega = "omega" in result and "omega" in reference
        frames = [
            FrameError(
                time=float(reference.time[theirs]),
                velocity=error(("u1", "u2"), ours, theirs),
                omega=error(("omega",), ours, theirs) if has_omega else None,
            )
            for ours, theirs in common_frames(result, reference)
        ]
        interpolated = not (along.is_exact and across.is_exact)
        return Comparison(frames, coverage, interpolated, peak_of(result), peak_of(reference))


def drag_error(
    result_path: PathLike, reference_path: PathLike, start: float, window: float
) -> float:
    """That of the means of force_1 over successive windows of time, from `start` to the end."""
    with Result(result_path) as result, Result(reference_path) as reference:
        histories = result.history("force_1"), reference.history("force_1")
    starts = np.arange(start, min(time[-1] for time, _ in histories) - window / 2, window)
    times = starts[:, None] + window * (np.arange(200) + 0.5) / 200
    ours, theirs = (np.interp(times, *history).mean(axis=1) for history in histories)
    return relative_error(ours, theirs)


def relative_error(values: Array, truth: Array) -> float:
    """Against a flow at rest, the error is 0 for rest and infinite for anything else."""
    if values.size == 0:
        return math.nan
    difference, size = float(np.linalg.norm(values - truth)), float(np.linalg.norm(truth))
    if size == 0:
        return math.inf if difference else 0.0
    return difference / size


def common_frames(result: Result, reference: Result) -> list[tuple[int, int]]:
    same = np.isclose(result.time[:, None], reference.time, rtol=ROUNDING, atol=0)
    if not same.any():
        raise BadInput(f"{result.path} and {reference.path} have no frame at the same time")
    return [(int(ours), int(theirs)) for ours, theirs in np.argwhere(same)]


def peak_of(result: Result) -> Peak | None:
    return first_peak(*result.history("enstrophy")) if "history/enstrophy" in result else None


def first_peak(time: Array, enstrophy: Array) -> Peak | None:
    """The first maximum that stands clear of the noise, placed by a parabola through its top.

    The first value is left out. It lacks the sheet of an initial slip, so the next is far higher.
    """
    lowest, top = math.inf, None
    for i, value in enumerate(enstrophy[1:], 1):
        if top is None:
            lowest = min(lowest, value)
            top = i if value > 0 and lowest < (1 - PEAK_FALL) * value else None
        elif value > enstrophy[top]:
            top = i
        elif value < (1 - PEAK_FALL) * enstrophy[top]:
            return _vertex(time, enstrophy, top)
    return None


def _vertex(time: Array, enstrophy: Array, top: int) -> Peak:
    """Fits the samples within 1 % of the top, and at least its two neighbours."""
    low = np.flatnonzero(enstrophy < 0.99 * enstrophy[top])
    first, last = min(low[low < top][-1] + 1, top - 1), max(low[low > top][0] - 1, top + 1)
    near = np.arange(first, last + 1)
    a, b, c = np.polyfit(time[near] - time[top], enstrophy[near], 2)
    if a >= 0 or not time[first] <= time[top] - b / (2 * a) <= time[last]:
        return Peak(float(time[top]), float(enstrophy[top]))
    return Peak(float(time[top] - b / (2 * a)), float(c - b * b / (4 * a)))


def describe(comparison: Comparison) -> str:
    lines = [f"{'time':>10} {'velocity':>12} {'vorticity':>12}"]
    for frame in comparison.frames:
        omega = "-" if frame.omega is None else _percent(frame.omega)
        lines.append(f"{frame.time:10g} {_percent(frame.velocity):>12} {omega:>12}")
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


def _percent(part: float) -> str:
    return f"{100 * part:.3g} %"
