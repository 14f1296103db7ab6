"""The totals and the probes, against time."""

from typing import Any

from ..errors import BadInput
from .lines import Curve, draw_curves, half_band, history_curve, leave_spike_out
from .view import View

HISTORY_LABELS = {
    "energy": "energy",
    "enstrophy": "enstrophy",
    "drag": "drag",
    "circulation": "circulation",
    "slip": "slip that is left",
    "particles": "particles",
}


def draw_against_time(axes: Any, view: View, curves: list[Curve], label: str) -> None:
    draw_curves(axes, view, curves)
    axes.set(xlabel="$t$", ylabel=label)
    axes.margins(x=0)


def draw_history(name: str, axes: Any, view: View) -> None:
    draw_against_time(axes, view, [history_curve(view.result, name)], HISTORY_LABELS[name])
    if name != "energy":
        leave_spike_out(axes)


def draw_probes(name: str, axes: Any, view: View) -> None:
    result = view.result
    if "probes/x1" not in result:
        raise BadInput(f"{result.path} has no probes; run it with -probes")
    time, values = result.history(name, "probes")
    stderr = result.stderr(f"probes/{name}")
    curves = []
    for probe, (x1, x2) in enumerate(zip(result.read("probes/x1"), result.read("probes/x2"))):
        band = None if stderr is None else half_band(result, stderr[:, probe])
        curves.append(
            Curve(name, "time", time, values[:, probe], band, part=f"at ({x1:g}, {x2:g})")
        )
    draw_against_time(axes, view, curves, f"$u_{name[1]}$")
