"""Line plots: profiles, the wall and the history, with 95 % bands where there are replicas."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.special import stdtrit

from .command import BadInput
from .result import Array, Result
from .style import time_colours, time_label

SYMBOLS = {"u1": "u_1", "u2": "u_2", "omega": r"\omega"}
HISTORY_LABELS = {
    "energy": "energy",
    "enstrophy": "enstrophy",
    "drag": "drag",
    "circulation": "circulation",
    "slip": "slip that is left",
    "particles": "particles",
}


def draw_curve(
    axes: Any,
    result: Result,
    points: Array,
    values: Array,
    stderr: Array | None,
    upright: bool = False,
    **line: Any,
) -> None:
    """Values against points, which run up the page if `upright`."""
    coordinates = (values, points) if upright else (points, values)
    (drawn,) = axes.plot(*coordinates, marker="o" if len(points) == 1 else "", **line)
    if stderr is not None:
        half = stdtrit(result.replicas - 1, 0.975) * stderr
        fill = axes.fill_betweenx if upright else axes.fill_between
        fill(points, values - half, values + half, color=drawn.get_color(), alpha=0.25, linewidth=0)


def draw_profiles(
    axes: Any, result: Result, frames: Sequence[int], name: str, station: float | None
) -> None:
    """A field against depth: at x1 = station, or else averaged over x1."""
    weights = _weights_along_wall(result, station)
    for frame, colour in zip(frames, time_colours(frames)):
        # An average's own error is not stored. The average of the errors bounds it from above.
        stderr = result.stderr(name, frame)
        bound = None if stderr is None else _average(result, stderr, weights)
        profile = _average(result, result.read(name, frame), weights)
        label = time_label(result, frame)
        draw_curve(axes, result, result.x2, profile, bound, True, color=colour, label=label)
    where = "averaged over $x_1$" if station is None else f"at $x_1$ = {result.x1 @ weights:.4g}"
    axes.set(xlabel=f"${SYMBOLS[name]}$ {where}", ylabel="$x_2$")
    axes.margins(y=0)


def averages_out(result: Result, frame: int) -> bool:
    """Whether u1 has next to no mean along the wall, as in a pair of vortices."""
    u1, weights = result.read("u1", frame), _weights_along_wall(result, None)
    mean, square = _average(result, u1, weights), _average(result, u1**2, weights)
    return bool(np.nansum(mean**2) < 0.01 * np.nansum(square))


def draw_speed_profiles(axes: Any, result: Result, frames: Sequence[int]) -> None:
    weights = _weights_along_wall(result, None)
    for frame, colour in zip(frames, time_colours(frames)):
        speed = np.sqrt(_average(result, result.speed(frame) ** 2, weights))
        axes.plot(speed, result.x2, color=colour, label=time_label(result, frame))
    axes.set(xlabel="$|u|$, root mean square over $x_1$", ylabel="$x_2$")
    axes.margins(y=0)


def _average(result: Result, values: Array, weights: Array) -> Array:
    """Of each row, over its points in the fluid."""
    if not result.surfaces:
        return np.asarray(values @ weights)
    share = np.isfinite(values) @ weights
    return np.asarray(np.nan_to_num(values) @ weights / np.where(share > 0, share, np.nan))


def _weights_along_wall(result: Result, station: float | None) -> Array:
    x1 = result.x1
    weights = np.zeros_like(x1)
    if station is None:
        weights[:] = 1
        weights[[0, -1]] = 0.5  # the trapezoid rule, which counts a periodic end once
    elif x1.min() <= station <= x1.max():
        weights[np.argmin(np.abs(x1 - station))] = 1
    else:
        raise BadInput(f"-x1 {station:g} is outside the grid, {x1.min():g} to {x1.max():g}")
    return np.asarray(weights / weights.sum())


def draw_wall(axes: Any, result: Result, frames: Sequence[int]) -> None:
    """The wall vorticity; on a plate in a steady stream, the skin friction beside Blasius's."""
    stream, nu = result.constants("stream"), result.constants("nu")
    is_friction = bool(result.plate and nu and any(stream))
    factor = -2 * result.wall_side * nu[0] / (stream[0] * abs(stream[0])) if is_friction else 1.0
    for frame, colour in zip(frames, time_colours(frames)):
        stderr = result.stderr("theta", frame)
        scaled = None if stderr is None else abs(factor) * stderr
        values, label = factor * result.read("theta", frame), time_label(result, frame)
        draw_curve(axes, result, result.x1, values, scaled, color=colour, label=label)
    axes.set(xlabel="$x_1$", ylabel=r"wall vorticity $\theta$")
    axes.margins(x=0)
    if is_friction and result.plate:
        _draw_blasius(axes, result.plate, stream[0], nu[0])


def _draw_blasius(axes: Any, plate: tuple[float, float], stream: float, nu: float) -> None:
    length = plate[1] - plate[0]
    distance = length * np.linspace(0.002, 1, 300)
    friction = 0.664 * np.sqrt(nu / (abs(stream) * distance))
    x1 = plate[0] + distance if stream > 0 else plate[1] - distance
    axes.plot(x1, friction, "k--", linewidth=0.9, label="Blasius")
    axes.set(xlim=(plate[0] - 0.05 * length, plate[1] + 0.05 * length), ylim=(0, 6 * friction[-1]))
    axes.set_ylabel(r"skin friction $2\nu\theta/U^2$")


def histories_in(result: Result) -> list[str]:
    return [name for name in HISTORY_LABELS if f"history/{name}" in result]


def draw_history(axes: Any, result: Result, name: str) -> None:
    time, values = result.history(name)
    stderr = result.stderr(f"history/{name}")
    count = len(time) if stderr is None else min(len(time), len(stderr))
    stderr = None if stderr is None else stderr[:count]
    draw_curve(axes, result, time[:count], values[:count], stderr, color="#1f4e79")
    axes.set(xlabel="$t$", ylabel=HISTORY_LABELS[name])
    axes.margins(x=0)
