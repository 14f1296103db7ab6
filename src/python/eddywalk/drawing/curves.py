"""Profiles across the flow, and the flat wall."""

from dataclasses import replace
from typing import Any

import numpy as np

from ..errors import BadInput
from ..result import Array
from .lines import Curve, draw_curves, half_band
from .view import View

SYMBOLS = {"u1": "u_1", "u2": "u_2", "omega": r"\omega"}


def with_station(view: View) -> View:
    """An average along x1 must not mix unlike parts, nor leave only noise."""
    result, x1 = view.result, view.x1
    if view.station is not None:
        return view
    if result.plate and x1.min() <= (middle := sum(result.plate) / 2) <= x1.max():
        return replace(view, station=middle)
    if "enclosure" in result.surfaces:
        return replace(view, station=float(x1.min() + x1.max()) / 2)
    u1, u2 = (view.field(name, view.frames[-1]) for name in ("u1", "u2"))
    weights = _weights_along_wall(view)
    mean, square = _average(view, u1, weights), _average(view, u1**2 + u2**2, weights)
    if not np.nansum(mean**2) < 0.01 * np.nansum(square):
        return view
    return replace(view, station=float(x1[np.argmax(np.nansum(u1**2, axis=0))]))


def draw_profiles(name: str, axes: Any, view: View) -> None:
    """A field against x2: at the view's station, or else averaged over x1."""
    result, weights = view.result, _weights_along_wall(view)

    def profile(values: Array | None) -> Any:
        return None if values is None else _average(view, view.crop(values), weights)

    curves = []
    for frame in view.frames:
        # An average's own error is not stored. The average of the errors bounds it from above.
        bias = result.bias(name) if frame == len(result.time) - 1 else None
        band = half_band(result, profile(result.stderr(name, frame)), profile(bias))
        values = profile(result.read(name, frame))
        curves.append(Curve(name, "x2", view.x2, values, band, float(result.time[frame])))
    draw_curves(axes, view, curves, upright=True)
    where = "averaged over $x_1$" if view.station is None else f"at $x_1$ = {view.x1 @ weights:.4g}"
    axes.set(xlabel=f"${SYMBOLS[name]}$ {where}", ylabel="$x_2$")
    axes.margins(y=0)


def _average(view: View, values: Array, weights: Array) -> Array:
    """Of each row, over its points in the fluid."""
    if not view.result.surfaces:
        return np.asarray(values @ weights)
    share = np.isfinite(values) @ weights
    return np.asarray(np.nan_to_num(values) @ weights / np.where(share > 0, share, np.nan))


def _weights_along_wall(view: View) -> Array:
    x1, station = view.x1, view.station
    weights = np.zeros_like(x1)
    if station is None:
        weights[:] = 1
        weights[[0, -1]] = 0.5  # the trapezoid rule, which counts a periodic end once
    elif x1.min() <= station <= x1.max():
        weights[np.argmin(np.abs(x1 - station))] = 1
    else:
        raise BadInput(f"-x1 {station:g} is outside the grid, {x1.min():g} to {x1.max():g}")
    return np.asarray(weights / weights.sum())


def draw_wall(axes: Any, view: View) -> None:
    """The wall vorticity; on a plate in a steady stream, the skin friction beside Blasius's."""
    result = view.result
    stream, nu = result.constants("stream"), result.constants("nu")
    is_friction = bool(result.plate and nu and any(stream))
    factor = -2 * result.wall_side * nu[0] / (stream[0] * abs(stream[0])) if is_friction else 1.0
    name, curves = "skin_friction" if is_friction else "theta", []
    for frame in view.frames:
        stderr = result.stderr("theta", frame)
        band = None if stderr is None else half_band(result, abs(factor) * stderr[view.columns])
        values = factor * result.read("theta", frame)[view.columns]
        curves.append(Curve(name, "x1", view.x1, values, band, float(result.time[frame])))
    draw_curves(axes, view, curves)
    axes.set(xlabel="$x_1$", ylabel=r"wall vorticity $\theta$")
    axes.margins(x=0)
    if is_friction and result.plate:
        _draw_blasius(axes, result.plate, stream[0], nu[0], "Blasius" * (view.number == 0))


def _draw_blasius(
    axes: Any, plate: tuple[float, float], stream: float, nu: float, label: str
) -> None:
    length = plate[1] - plate[0]
    distance = length * np.linspace(0.002, 1, 300)
    friction = 0.664 * np.sqrt(nu / (abs(stream) * distance))
    x1 = plate[0] + distance if stream > 0 else plate[1] - distance
    axes.plot(x1, friction, "k--", linewidth=0.9, label=label)
    axes.set(xlim=(plate[0] - 0.05 * length, plate[1] + 0.05 * length), ylim=(0, 6 * friction[-1]))
    axes.set_ylabel(r"skin friction $2\nu\theta/U^2$")
