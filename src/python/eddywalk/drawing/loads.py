"""Draws the loads on the surfaces: force histories, the lift's spectrum, and distributions."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from ..coefficients import surface_mean
from ..errors import BadInput
from ..result import Array, Result
from ..signals import read_signal, window_of
from .histories import draw_against_time
from .curves import Curve, draw_curves, band_half_width, history_curve, exclude_initial_spike
from .view import View

LOAD_LABELS = {"force_1": "force along $x_1$", "force_2": "force along $x_2$", "torque": "torque"}
SURFACE_LABELS = {"pressure": "pressure", "theta": r"surface vorticity $\theta$"}
MAX_SURFACES = 6
MIN_SPECTRUM_SAMPLES, MAX_SPECTRUM_REPLICAS = 16, 64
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
    label = LOAD_LABELS.get(name) or view.label_of(f"{groups[0]}/{name}")
    unit, label = view.unit_and_label(name, label)
    for group in groups + ["history"] * has_total:
        curve = history_curve(result, name, group, surface_name(group)).in_unit(unit)
        half_width = None if curve.half_width is None else curve.half_width[1:]
        curves.append(
            replace(curve, points=curve.points[1:], values=curve.values[1:], half_width=half_width)
        )
    draw_against_time(axes, view, curves, label)
    exclude_initial_spike(axes)


def spectrum_of(series: Array, step: float) -> tuple[Array, Array]:
    """Returns the frequencies and the amplitude spectrum, with a Hann window. It is the root mean
    square over the rows of `series`, since replicas differ in phase."""
    window = np.hanning(series.shape[1])
    series = series - np.average(series, axis=1, weights=window)[:, np.newaxis]
    length = 16 * len(window)  # Zero padding locates a peak between the Fourier frequencies.
    power = np.mean(np.abs(np.fft.rfft(series * window, length)) ** 2, axis=0)
    return np.fft.rfftfreq(length, step)[1:], 2 * np.sqrt(power[1:]) / window.sum()


def draw_spectrum(axes: Any, view: View) -> None:
    """Draws the lift's spectrum, by default from -average_from on or over the run's second half."""
    result, curves = view.result, []
    unit, label = view.unit_and_label("force_2", "the force along $x_2$")
    time_unit, along = (view.reference.time, "St") if view.reference else (1, "frequency")
    for surface in shown_surfaces(result):
        lift = read_signal(result, f"{surface}/force_2").scaled(1 / unit)
        series, step, _ = lift.evenly_spaced(*window_of(result, view.start), MAX_SPECTRUM_REPLICAS)
        if series.shape[1] < MIN_SPECTRUM_SAMPLES:
            raise BadInput(f"{result.path} has too few rows for a spectrum; lower -history_every")
        frequency, amplitude = spectrum_of(series, step / time_unit)
        curves.append(Curve("amplitude", along, frequency, amplitude, part=surface_name(surface)))
    draw_curves(axes, view, curves)
    top = max(curves, key=lambda curve: float(curve.values.max()))
    peak = top.points[top.values.argmax()], top.values.max()
    colour = axes.lines[-1].get_color() if len(curves) == 1 else "k"
    offset = (5, -12 * view.number)
    axes.annotate(f"{peak[0]:.4g}", peak, offset, textcoords="offset points", color=colour)
    axes.set(xlabel=along, ylabel=f"amplitude of {label}")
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


def _surface_values(view: View, path: str) -> Iterator[tuple[float | None, Array, Array | None]]:
    """Yields the time, the values and the band of each frame, or of their mean from -from on.

    There is no pressure yet at t = 0, so that frame is drawn only if there is no other.
    """
    result = view.result
    if view.start is not None:
        mean, stderr = surface_mean(result, path, *window_of(result, view.start))
        yield None, mean, 2 * stderr
        return
    for frame in view.frames:
        if (time := float(result.time[frame])) > 0 or len(view.frames) == 1:
            band = band_half_width(result, result.stderr(path, frame))
            yield time, result.read(path, frame), band


def draw_along_surfaces(name: str, axes: Any, view: View, only: str | None = None) -> None:
    """Draws a distribution along each surface, or along the surface `only`."""
    curves = []
    for surface in [only] if only else shown_surfaces(view.result):
        order, points, along, label = _abscissa(view, surface)
        title = SURFACE_LABELS.get(name) or view.label_of(f"{surface}/{name}")
        unit, title = view.unit_and_label(name, title)
        for time, values, band in _surface_values(view, f"{surface}/{view.source_of(name)}"):
            band = None if band is None else band[order]
            curve = Curve(name, along, points, values[order], band, time, surface_name(surface))
            curves.append(curve.in_unit(unit))
        note = "" if view.start is None else f", mean from $t$ = {view.start:.4g}"
        axes.set(xlabel=label, ylabel=title + note)
    draw_curves(axes, view, curves)
