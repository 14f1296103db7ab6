"""Draws time series: the integrals of the history, the probes, and any other series by path."""

from typing import Any

import numpy as np

from ..errors import BadInput
from ..result import Array
from .curves import Curve, draw_curves, band_half_width, history_curve, exclude_initial_spike
from .style import literal
from .view import View

HISTORY_LABELS = {
    "energy": "energy",
    "enstrophy": "enstrophy",
    "drag": "drag",
    "circulation": "circulation",
    "slip": "slip that is left",
    "particles": "particles",
}
PROBE_LABELS = {"u1": "$u_1$", "u2": "$u_2$"}


def draw_against_time(axes: Any, view: View, curves: list[Curve], label: str) -> None:
    draw_curves(axes, view, curves)
    axes.set(xlabel="$t$", ylabel=label)
    axes.margins(x=0)


def draw_history(name: str, axes: Any, view: View) -> None:
    label = HISTORY_LABELS.get(name) or view.label_of(f"history/{name}")
    unit, label = view.unit_and_label(name, label)
    draw_against_time(axes, view, [history_curve(view.result, name).in_unit(unit)], label)
    if name != "energy":
        exclude_initial_spike(axes)


def draw_probes(name: str, axes: Any, view: View) -> None:
    result = view.result
    if "probes/x1" not in result:
        raise BadInput(f"{result.path} has no probes; run it with -probes")
    time, values = result.history(name, "probes")
    stderr = result.stderr(f"probes/{name}")
    curves = []
    for probe, (x1, x2) in enumerate(zip(result.read("probes/x1"), result.read("probes/x2"))):
        band = None if stderr is None else band_half_width(result, stderr[:, probe])
        curves.append(
            Curve(name, "time", time, values[:, probe], band, part=f"at ({x1:g}, {x2:g})")
        )
    draw_against_time(axes, view, curves, PROBE_LABELS.get(name) or view.label_of(f"probes/{name}"))


def draw_series(path: str, axes: Any, view: View) -> None:
    """Draws a 1-D dataset against its scale, or a 2-D one against time with a curve per index."""
    result, variable = view.result, view.result.variable(path)
    axis = variable.time_axis or 0
    scale, along = variable.scales[axis], variable.dimensions[axis] or "index"
    points = result.read(scale) if scale else np.arange(variable.shape[axis], dtype=float)
    points = points[: variable.shape[axis]]

    def columns(values: Array) -> Array:
        return np.atleast_2d(np.moveaxis(values, axis, -1))[:, : len(points)]

    stderr, curves = result.stderr(path), []
    for index, values in enumerate(columns(result.read(path))):
        band = None if stderr is None else band_half_width(result, columns(stderr)[index])
        part = f"{variable.dimensions[1 - axis]} {index}" if len(variable.shape) == 2 else ""
        curves.append(Curve(variable.name, along, points, values, band, part=part))
    draw_against_time(axes, view, curves, view.label_of(path))
    if variable.time_axis is None:
        axes.set_xlabel(literal(along))
