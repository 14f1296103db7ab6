"""Draws how a signal differs among an ensemble's replicas: bands, distributions, sensitivities."""

import posixpath
from typing import Any

import numpy as np
from scipy.special import stdtrit

from ..distribution import Distribution, distribution_from
from ..errors import BadInput
from ..result import Result
from ..signals import Signal, has_own_signal, history_path, read_signal, window_of
from .curves import CURVE_OF_LINE, Curve, exclude_initial_spike
from .style import RESULT_COLOURS, displayable, literal
from .view import View

BANDS = (0.9, 0.5)  # the fractions of the replicas that the bands hold


def default_signals(result: Result) -> list[str]:
    if result.bodies:
        return ["force_1", "force_2"]
    return ["drag", "energy"] if result.wall_side else ["energy", "enstrophy"]


def _read(view: View, name: str) -> tuple[Signal, str]:
    """Reads a signal by its name in the history or its path, as in probes/u1/0, and labels it."""
    result, path, probe = view.result, history_path(name), None
    if path.startswith("probes/") and posixpath.basename(path).isdigit():
        path, probe = posixpath.dirname(path), int(posixpath.basename(path))
    unit, label = view.unit_and_label(posixpath.basename(path), view.label_of(path))
    if result.replicas < 2 or not has_own_signal(result, path):
        raise BadInput(f"{result.path} has no /replicas/{path}; run it with several -replicas")
    return read_signal(result, path, probe).scaled(1 / unit), label


def _time_means(view: View, name: str) -> tuple[Distribution, str]:
    signal, label = _read(view, name)
    start, end = window_of(view.result, view.start)
    means = distribution_from(view.result, signal.mean(start, end))
    return means, f"{label}, mean from $t$ = {start:.4g}"


def _colour(view: View) -> str:
    return RESULT_COLOURS[view.number % len(RESULT_COLOURS)]


def _legend(view: View, text: str) -> str:
    """Several results are named in the legend, and a single one has its parts explained."""
    return text if view.label is None else displayable(view.label)


def _record(line: Any, view: View, curve: Curve) -> None:
    CURVE_OF_LINE[line] = view.label or view.result.path.name, curve


def draw_bands(name: str, axes: Any, view: View) -> None:
    """Draws the median over the replicas against time, within bands between quantiles."""
    signal, label = _read(view, name)
    time, values = (signal.time[1:] + signal.time[:-1]) / 2, signal.interval_means
    values = values[np.isfinite(values).all(axis=1)]
    if len(values) == 0:
        raise BadInput(f"{name} has no values in {view.result.path}")
    for share in BANDS:
        low, high = np.quantile(values, [(1 - share) / 2, (1 + share) / 2], axis=0)
        text = f"{100 * share:.0f} % of the replicas" * (view.label is None)
        style = {"color": _colour(view), "alpha": 0.55 - 0.4 * share, "linewidth": 0}
        axes.fill_between(time, low, high, label=text, **style)
        for level, edge in (((1 - share) / 2, low), ((1 + share) / 2, high)):
            curve = Curve(name, "time", time, edge, part=f"quantile {level:g}")
            _record(axes.plot(time, edge, linewidth=0)[0], view, curve)
    median = np.median(values, axis=0)
    (line,) = axes.plot(time, median, color=_colour(view), label=_legend(view, "median"))
    _record(line, view, Curve(name, "time", time, median, part="quantile 0.5"))
    axes.set(xlabel="$t$", ylabel=label)
    axes.margins(x=0)
    exclude_initial_spike(axes)


def draw_distribution(name: str, axes: Any, view: View) -> None:
    """Draws the histogram of the replicas' time means, with 95 % intervals."""
    means, label = _time_means(view, name)
    edges, density = means.histogram()
    middles = (edges[1:] + edges[:-1]) / 2
    reach = stdtrit(len(means.values) - 1, 0.975) * density.stderr
    text = _legend(view, f"mean {means.mean}\nsd {means.std}")
    axes.stairs(density.value, edges, fill=True, color=_colour(view), alpha=0.35, label=text)
    bars = np.minimum(reach, density.value), reach
    line = axes.errorbar(middles, density.value, bars, fmt=".", color=_colour(view), lw=0.8)[0]
    _record(line, view, Curve("density", name, middles, density.value, reach))
    axes.set(xlabel=label, ylabel="probability density")
    axes.set_ylim(0, max(axes.get_ylim()[1], 1.35 * np.max(density.value + reach)))


def draw_sensitivity(name: str, axes: Any, view: View) -> None:
    """Draws each random name's first-order and total Sobol index, with 95 % intervals."""
    means, label = _time_means(view, name)
    indices = means.sobol_indices()
    if view.number > 0:
        raise BadInput("sensitivities are drawn for one result at a time")
    places = np.arange(len(indices), dtype=float)
    for kind, (text, shift) in enumerate((("first order", -0.2), ("total", 0.2))):
        values, stderr = np.array([each[kind] for each in indices.values()]).T
        axes.bar(places + shift, values, 0.38, color=RESULT_COLOURS[kind], alpha=0.7, label=text)
        line = axes.errorbar(places + shift, values, 1.96 * stderr, fmt="k.", ms=2, lw=0.8)[0]
        _record(line, view, Curve(name, "input", places, values, 1.96 * stderr, part=text))
    axes.set_xticks(places, [*map(literal, indices)])
    axes.set(ylabel="Sobol index", ylim=(0, 1.3), yticks=np.linspace(0, 1, 6), xlabel=label)


PANELS = {"bands": draw_bands, "distribution": draw_distribution, "sensitivity": draw_sensitivity}
