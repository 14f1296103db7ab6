"""Draws profiles of the fields against x2, and quantities along the flat wall against x1."""

from dataclasses import replace
from typing import Any

import numpy as np

from ..errors import BadInput
from ..result import Array
from .curves import Curve, draw_curves, band_half_width
from .view import View

SYMBOLS = {"u1": "u_1", "u2": "u_2", "omega": r"\omega"}


def with_station(view: View) -> View:
    """Chooses an x1 for the profiles if an average would mix unlike regions or cancel out."""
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
    """Draws a field against x2, at the view's station or else averaged over x1."""
    result, weights = view.result, _weights_along_wall(view)

    def profile(values: Array | None) -> Any:
        return None if values is None else _average(view, view.crop(values), weights)

    curves = []
    for frame in view.frames:
        # The error of an average is not stored, but the average of the errors is an upper bound.
        bias = result.bias(name) if frame == len(result.time) - 1 else None
        band = band_half_width(result, profile(result.stderr(name, frame)), profile(bias))
        values = profile(result.read(name, frame))
        curves.append(Curve(name, "x2", view.x2, values, band, float(result.time[frame])))
    draw_curves(axes, view, curves, vertical=True)
    where = "averaged over $x_1$" if view.station is None else f"at $x_1$ = {view.x1 @ weights:.4g}"
    axes.set(xlabel=f"${SYMBOLS[name]}$ {where}", ylabel="$x_2$")
    axes.margins(y=0)


def _average(view: View, values: Array, weights: Array) -> Array:
    """Averages each row of the grid over its points in the fluid."""
    if not view.result.surfaces:
        return np.asarray(values @ weights)
    fluid_weight = np.isfinite(values) @ weights
    return np.asarray(
        np.nan_to_num(values) @ weights / np.where(fluid_weight > 0, fluid_weight, np.nan)
    )


def _weights_along_wall(view: View) -> Array:
    x1, station = view.x1, view.station
    weights = np.zeros_like(x1)
    if station is None:
        weights[:] = 1
        weights[[0, -1]] = 0.5  # The trapezoidal rule counts a periodic end once.
    elif x1.min() <= station <= x1.max():
        weights[np.argmin(np.abs(x1 - station))] = 1
    else:
        raise BadInput(f"-x1 {station:g} is outside the grid, {x1.min():g} to {x1.max():g}")
    return np.asarray(weights / weights.sum())


def _draw_wall_curves(axes: Any, view: View, path: str, quantity: str, factor: float) -> None:
    result, curves = view.result, []
    for frame in view.frames:
        stderr = result.stderr(path, frame)
        band = band_half_width(
            result, None if stderr is None else abs(factor) * stderr[view.columns]
        )
        values = factor * result.read(path, frame)[view.columns]
        curves.append(Curve(quantity, "x1", view.x1, values, band, float(result.time[frame])))
    draw_curves(axes, view, curves)
    axes.set_xlabel("$x_1$")
    axes.margins(x=0)


def draw_along_wall(path: str, axes: Any, view: View) -> None:
    """Draws any dataset whose dimensions are time and x1."""
    _draw_wall_curves(axes, view, path, path, 1.0)
    axes.set_ylabel(view.label_of(path))


def draw_wall(axes: Any, view: View) -> None:
    """Draws the wall vorticity or, for a plate in a steady stream, the skin friction."""
    result = view.result
    stream, nu = result.constants("stream"), result.constants("nu")
    is_friction = bool(result.plate and nu and any(stream)) and "nu" not in result.random_options
    factor = -2 * result.wall_side * nu[0] / (stream[0] * abs(stream[0])) if is_friction else 1.0
    _draw_wall_curves(axes, view, "theta", "skin_friction" if is_friction else "theta", factor)
    axes.set_ylabel(r"wall vorticity $\theta$")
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
