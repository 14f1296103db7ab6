"""Line plots of the forces on the surfaces, and of the pressure and the vorticity along them."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .command import BadInput
from .curves import draw_curve
from .result import Array, Result
from .style import time_colours, time_label

LOAD_LABELS = {"force_1": "force along $x_1$", "force_2": "force along $x_2$", "torque": "torque"}
SURFACE_LABELS = {"pressure": "pressure", "theta": r"surface vorticity $\theta$"}
MOST_SHOWN = 6


def shown_surfaces(result: Result) -> list[str]:
    """The first few bodies, or else the enclosure or the second wall."""
    if not result.surfaces:
        raise BadInput(f"{result.path} has no body, enclosure or channel")
    return (result.bodies or result.surfaces)[:MOST_SHOWN]


def surface_name(surface: str) -> str:
    return surface.replace("bodies/", "body ").replace("_", " ")


def draw_load(axes: Any, result: Result, name: str) -> None:
    """The spike of an impulsive start is left off the scale."""
    groups = shown_surfaces(result) + ["history"] * (len(result.bodies) > 1)
    settled = []
    for group in groups:
        time, values = result.history(name, group)
        stderr = result.stderr(f"{group}/{name}")
        count = len(time) if stderr is None else min(len(time), len(stderr))
        band = None if stderr is None else stderr[1:count]
        label = "all bodies" if group == "history" else surface_name(group)
        draw_curve(axes, result, time[1:count], values[1:count], band, label=label)
        settled += list(values[count // 25 + 1 : count])
    if settled and np.ptp(settled) > 0:
        axes.set_ylim(min(settled) - 0.2 * np.ptp(settled), max(settled) + 0.2 * np.ptp(settled))
    axes.set(xlabel="$t$", ylabel=LOAD_LABELS[name])
    axes.margins(x=0)
    if len(groups) > 1:
        axes.legend()


def _abscissa(result: Result, surface: str) -> tuple[Array, str]:
    x1, x2 = result.read(f"{surface}/x1"), result.read(f"{surface}/x2")
    if surface != "enclosure":
        return x1, "$x_1$"
    steps = np.hypot(np.diff(x1, prepend=x1[0]), np.diff(x2, prepend=x2[0]))
    return np.cumsum(steps), f"distance clockwise from ({x1[0]:.2g}, {x2[0]:.2g})"


def draw_along(axes: Any, result: Result, frames: Sequence[int], name: str) -> None:
    """At t = 0 there is no pressure yet, so that frame is drawn only if it is the only one."""
    for number, surface in enumerate(shown_surfaces(result)):
        points, label = _abscissa(result, surface)
        for frame, colour in zip(frames, time_colours(frames)):
            if result.time[frame] > 0 or len(frames) == 1:
                values = result.read(f"{surface}/{name}", frame)
                stderr = result.stderr(f"{surface}/{name}", frame)
                time = None if number else time_label(result, frame)
                draw_curve(axes, result, points, values, stderr, color=colour, label=time)
        axes.set(xlabel=label, ylabel=SURFACE_LABELS[name])
