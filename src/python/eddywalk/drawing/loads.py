"""Draws the loads on the surfaces: force histories, the lift's spectrum, and distributions."""

from dataclasses import replace
from typing import Any

import numpy as np

from ..errors import BadInput
from ..interval_means import smoothest_history
from ..result import Array, Result
from .histories import draw_against_time
from .curves import Curve, draw_curves, band_half_width, history_curve, exclude_initial_spike
from .view import View

LOAD_LABELS = {"force_1": "force along $x_1$", "force_2": "force along $x_2$", "torque": "torque"}
SURFACE_LABELS = {"pressure": "pressure", "theta": r"surface vorticity $\theta$"}
MAX_SURFACES = 6
MIN_SPECTRUM_SAMPLES = 16
SLENDER_FRACTION = 0.85  # the least ratio of twice the extent along x1 to the perimeter


def shown_surfaces(result: Result) -> list[str]:
    """Returns the groups of the first few bodies, or else of the enclosure or the second wall."""
    if not result.surfaces:
        raise BadInput(f"{result.path} has no body, enclosure or channel")
    return (result.bodies or result.surfaces)[:MAX_SURFACES]


def surface_name(surface: str) -> str:
    return surface.replace("bodies/", "body ").replace("_", " ").replace("history", "all bodies")


def draw_load(name: str, axes: Any, view: View) -> None:
    """Draws a history of each surface, and their total. It omits t = 0, which has no force yet."""
    result, curves = view.result, []
    groups = shown_surfaces(result)
    has_total = len(result.bodies) > 1 and f"history/{name}" in result
    for group in groups + ["history"] * has_total:
        curve = history_curve(result, name, group, surface_name(group))
        half_width = None if curve.half_width is None else curve.half_width[1:]
        curves.append(
            replace(curve, points=curve.points[1:], values=curve.values[1:], half_width=half_width)
        )
    draw_against_time(
        axes, view, curves, LOAD_LABELS.get(name) or view.label_of(f"{groups[0]}/{name}")
    )
    exclude_initial_spike(axes)


def spectrum_of(time: Array, values: Array) -> tuple[Array, Array]:
    """Returns the frequencies and the amplitude spectrum, with a Hann window."""
    uniform_time = np.linspace(time[0], time[-1], len(time))
    signal, window = np.interp(uniform_time, time, values), np.hanning(len(time))
    signal -= np.average(signal, weights=window)
    length = 16 * len(time)  # Zero padding locates a peak between the Fourier frequencies.
    amplitude = 2 * np.abs(np.fft.rfft(signal * window, length)) / window.sum()
    return np.fft.rfftfreq(length, uniform_time[1] - uniform_time[0])[1:], amplitude[1:]


def draw_spectrum(axes: Any, view: View) -> None:
    """Draws the lift's spectrum, from -average_from on or else over the run's second half."""
    result, curves = view.result, []
    for surface in shown_surfaces(result):
        time, lift, _ = smoothest_history(result, "force_2", surface)
        late = time >= result.setting("average_from", time.max(initial=0) / 2)
        if late.sum() < MIN_SPECTRUM_SAMPLES:
            raise BadInput(f"{result.path} has too few rows for a spectrum; lower -history_every")
        frequency, amplitude = spectrum_of(time[late], lift[late])
        curves.append(
            Curve("amplitude", "frequency", frequency, amplitude, part=surface_name(surface))
        )
    draw_curves(axes, view, curves)
    top = max(curves, key=lambda curve: float(curve.values.max()))
    peak = top.points[top.values.argmax()], top.values.max()
    colour = axes.lines[-1].get_color() if len(curves) == 1 else "k"
    offset = (5, -12 * view.number)
    axes.annotate(f"{peak[0]:.4g}", peak, offset, textcoords="offset points", color=colour)
    axes.set(xlabel="frequency", ylabel="amplitude of the force along $x_2$")
    if peak[1] > 0:
        axes.set(yscale="log", ylim=(1e-4 * peak[1], 3 * axes.dataLim.ymax))
    axes.set_xlim(0, min(top.points[-1], max(6 * peak[0], 400 * top.points[0])))


def _arc_length(x1: Array, x2: Array) -> Array:
    return np.cumsum(np.hypot(np.diff(x1, prepend=x1[0]), np.diff(x2, prepend=x2[0])))


def is_slender(result: Result) -> bool:
    """Whether all bodies lie along x1, as a wing does, so that x1 tells their points apart."""
    outlines = (
        (result.read(f"{body}/x1"), result.read(f"{body}/x2"))
        for body in result.bodies[:MAX_SURFACES]
        if f"{body}/x1" in result
    )
    return all(2 * np.ptp(x1) > SLENDER_FRACTION * _arc_length(x1, x2)[-1] for x1, x2 in outlines)


def _abscissa(view: View, surface: str) -> tuple[Any, Array, str, str]:
    """Returns the order of a surface's points, their abscissae, and the name and label of those."""
    x1, x2 = view.result.read(f"{surface}/x1"), view.result.read(f"{surface}/x2")
    order = np.arange(len(x1))
    if surface == "enclosure":
        label = f"distance clockwise from ({x1[0]:.2g}, {x2[0]:.2g})"
        return order, _arc_length(x1, x2), "distance", label
    if surface == "second_wall" or not view.by_distance:
        return order, x1, "x1", "$x_1$"
    # A body's points are stored anticlockwise. The start is the middle of its leftmost points.
    leftmost = np.flatnonzero(x1 <= x1.min() + 1e-9 * np.ptp(x1))
    start = leftmost[np.argsort(x2[leftmost])[len(leftmost) // 2]]
    order = (start - order) % len(order)
    return order, _arc_length(x1[order], x2[order]), "distance", "distance clockwise from the left"


def draw_along_surfaces(name: str, axes: Any, view: View, only: str | None = None) -> None:
    """Draws a distribution along each surface, or along the surface `only`.

    There is no pressure yet at t = 0, so that frame is drawn only if there is no other.
    """
    result, curves = view.result, []
    for surface in [only] if only else shown_surfaces(result):
        order, points, along, label = _abscissa(view, surface)
        for frame in view.frames:
            if (time := float(result.time[frame])) > 0 or len(view.frames) == 1:
                values = result.read(f"{surface}/{name}", frame)[order]
                stderr = result.stderr(f"{surface}/{name}", frame)
                band = band_half_width(result, None if stderr is None else stderr[order])
                curves.append(Curve(name, along, points, values, band, time, surface_name(surface)))
        axes.set(
            xlabel=label, ylabel=SURFACE_LABELS.get(name) or view.label_of(f"{surface}/{name}")
        )
    draw_curves(axes, view, curves)
