"""Draws curves with their confidence bands, and records their data for export as CSV."""

from dataclasses import dataclass, replace
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from scipy.ndimage import uniform_filter1d
from scipy.special import stdtrit

from ..interval_means import smoothest_history
from ..result import Array, Result
from .style import DASHES, RESULT_COLOURS, displayable, time_colours
from .view import View


@dataclass(frozen=True)
class Curve:
    quantity: str
    along: str  # the name of the independent variable
    points: Array
    values: Array
    half_width: Array | None = None  # of the confidence band
    time: float | None = None  # the time of the frame, for a curve in space
    part: str = ""  # the body or the probe that it belongs to

    def in_unit(self, unit: float) -> "Curve":
        half_width = None if self.half_width is None else self.half_width / unit
        return replace(self, values=self.values / unit, half_width=half_width)


# Maps each Matplotlib line that has been drawn to its result's name and its data.
CURVE_OF_LINE: WeakKeyDictionary[Any, tuple[str, Curve]] = WeakKeyDictionary()


def band_half_width(
    result: Result, stderr: Array | None, bias: Array | None = None
) -> Array | None:
    """Student's 95 % interval of the noise, or twice the total error if the bias is known."""
    if stderr is None:
        return None
    if bias is None:
        return np.asarray(stdtrit(result.replicas - 1, 0.975) * stderr)
    # A few replicas give a noisy estimate at each point, so it is smoothed by a moving average.
    squares = stderr**2 + bias**2
    known = np.isfinite(squares)
    if known.any():
        squares[known] = uniform_filter1d(squares[known], max(len(squares) // 20, 1))
    return np.asarray(2 * np.sqrt(np.abs(squares)))


def history_curve(result: Result, name: str, group: str = "history", part: str = "") -> Curve:
    time, values, stderr = smoothest_history(result, name, group)
    band = (
        None if stderr is None else band_half_width(result, stderr, result.bias(f"{group}/{name}"))
    )
    return Curve(name, "time", time, values, band, part=part)


def draw_curves(axes: Any, view: View, curves: list[Curve], vertical: bool = False) -> None:
    """Colour shows the time or the part, and dashes the result. With one curve, colour does."""
    times = list(dict.fromkeys(curve.time for curve in curves))
    parts = list(dict.fromkeys(curve.part for curve in curves))
    for curve in curves:
        notes = [] if view.label is None else [displayable(view.label)]
        colour, dashes = RESULT_COLOURS[view.number % len(RESULT_COLOURS)], "-"
        if curve.time is not None and (len(times) > 1 or not notes):
            notes.append(f"t = {curve.time:.4g}")
        elif len(parts) > 1:
            notes.append(curve.part)
        if len(times) > 1:
            colour = time_colours(len(times))[times.index(curve.time)]
        elif len(parts) > 1 and curve.time is None:
            colour = RESULT_COLOURS[parts.index(curve.part) % len(RESULT_COLOURS)]
        if len(times) > 1 or (len(parts) > 1 and curve.time is None):
            dashes = DASHES[view.number % len(DASHES)]
        is_named = curve.time is None or curve.part == parts[0]
        style = {"color": colour, "linestyle": dashes, "label": ", ".join(notes) * is_named}
        CURVE_OF_LINE[_draw(axes, curve, vertical, style)] = (
            view.label or view.result.path.name,
            curve,
        )


def _draw(axes: Any, curve: Curve, vertical: bool, style: dict[str, Any]) -> Any:
    points, values, half_width = curve.points, curve.values, curve.half_width
    coordinates = (values, points) if vertical else (points, values)
    (line,) = axes.plot(*coordinates, marker="o" if len(points) == 1 else "", **style)
    if half_width is not None:
        fill = axes.fill_betweenx if vertical else axes.fill_between
        fill(
            points,
            values - half_width,
            values + half_width,
            color=style["color"],
            alpha=0.25,
            linewidth=0,
        )
    return line


def add_legend(axes: Any) -> None:
    if axes.get_legend_handles_labels()[0]:
        for text in axes.legend().get_texts():
            text.set_parse_math(False)


def exclude_initial_spike(axes: Any) -> None:
    """Fits the y axis to the histories after their first 4 %, if the start would flatten them."""
    curves = [CURVE_OF_LINE[line][1] for line in axes.lines if line in CURVE_OF_LINE]
    extents = [curve.values for curve in curves]
    extents += [
        c.values + side * c.half_width
        for c in curves
        if c.half_width is not None
        for side in (-1, 1)
    ]
    everything = np.concatenate(extents)
    settled = np.concatenate([values[len(values) // 25 + 1 :] for values in extents])
    everything, settled = everything[np.isfinite(everything)], settled[np.isfinite(settled)]
    if settled.size and 0 < np.ptp(settled) < 0.6 * np.ptp(everything):
        margin = 0.2 * np.ptp(settled)
        axes.set_ylim(settled.min() - margin, settled.max() + margin)
    else:
        axes.autoscale(axis="y")
