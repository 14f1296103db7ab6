"""The forces on the surfaces and their spectrum, and the pressure and the vorticity along them."""

from dataclasses import replace
from typing import Any

import numpy as np

from ..errors import BadInput
from ..result import Array, Result
from .histories import draw_against_time
from .lines import Curve, draw_curves, half_band, history_curve, leave_spike_out
from .view import View

LOAD_LABELS = {"force_1": "force along $x_1$", "force_2": "force along $x_2$", "torque": "torque"}
SURFACE_LABELS = {"pressure": "pressure", "theta": r"surface vorticity $\theta$"}
MOST_SHOWN = 6
FEWEST_ROWS = 16


def shown_surfaces(result: Result) -> list[str]:
    """The first few bodies, or else the enclosure or the second wall."""
    if not result.surfaces:
        raise BadInput(f"{result.path} has no body, enclosure or channel")
    return (result.bodies or result.surfaces)[:MOST_SHOWN]


def surface_name(surface: str) -> str:
    return surface.replace("bodies/", "body ").replace("_", " ").replace("history", "all bodies")


def draw_load(name: str, axes: Any, view: View) -> None:
    """At t = 0 there is no force yet."""
    result, curves = view.result, []
    for group in shown_surfaces(result) + ["history"] * (len(result.bodies) > 1):
        whole = history_curve(result, name, group, surface_name(group))
        half = None if whole.half is None else whole.half[1:]
        curves.append(replace(whole, points=whole.points[1:], values=whole.values[1:], half=half))
    draw_against_time(axes, view, curves, LOAD_LABELS[name])
    leave_spike_out(axes)


def spectrum_of(time: Array, values: Array) -> tuple[Array, Array]:
    """Frequencies, and the amplitude that a sine wave at each would have, through Hann's window."""
    even = np.linspace(time[0], time[-1], len(time))
    signal, window = np.interp(even, time, values), np.hanning(len(time))
    signal -= np.average(signal, weights=window)
    length = 16 * len(time)  # padding places a peak between the harmonics of the window
    amplitude = 2 * np.abs(np.fft.rfft(signal * window, length)) / window.sum()
    return np.fft.rfftfreq(length, even[1] - even[0])[1:], amplitude[1:]


def draw_spectrum(axes: Any, view: View) -> None:
    """Of the lift, from -average_from on, or else over the second half of the run."""
    result, curves = view.result, []
    for surface in shown_surfaces(result):
        time, lift = result.history("force_2", surface)
        late = time >= result.setting("average_from", time.max(initial=0) / 2)
        if late.sum() < FEWEST_ROWS:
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


def _abscissa(result: Result, surface: str) -> tuple[Array, str, str]:
    x1, x2 = result.read(f"{surface}/x1"), result.read(f"{surface}/x2")
    if surface != "enclosure":
        return x1, "x1", "$x_1$"
    steps = np.hypot(np.diff(x1, prepend=x1[0]), np.diff(x2, prepend=x2[0]))
    return np.cumsum(steps), "distance", f"distance clockwise from ({x1[0]:.2g}, {x2[0]:.2g})"


def draw_along(name: str, axes: Any, view: View) -> None:
    """At t = 0 there is no pressure yet, so that frame is drawn only if it is the only one."""
    result, curves = view.result, []
    for surface in shown_surfaces(result):
        points, along, label = _abscissa(result, surface)
        for frame in view.frames:
            if (time := float(result.time[frame])) > 0 or len(view.frames) == 1:
                values = result.read(f"{surface}/{name}", frame)
                band = half_band(result, result.stderr(f"{surface}/{name}", frame))
                curves.append(Curve(name, along, points, values, band, time, surface_name(surface)))
        axes.set(xlabel=label, ylabel=SURFACE_LABELS[name])
    draw_curves(axes, view, curves)
