"""A curve as numbers, and drawing it with its band."""

from dataclasses import dataclass
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from scipy.ndimage import uniform_filter1d
from scipy.special import stdtrit

from ..result import Array, Result
from .style import DASHES, RESULT_COLOURS, plain, time_colours
from .view import View


@dataclass(frozen=True)
class Curve:
    quantity: str
    along: str  # the name of the points
    points: Array
    values: Array
    half: Array | None = None  # of its band's width
    time: float | None = None  # of its frame
    part: str = ""  # the body or the probe that it belongs to


# Every line that has been drawn, with its result's name.
DRAWN: WeakKeyDictionary[Any, tuple[str, Curve]] = WeakKeyDictionary()


def half_band(result: Result, stderr: Array | None, bias: Array | None = None) -> Array | None:
    """95 % of the noise by Student's t; or where the bias is known too, twice the whole error."""
    if stderr is None:
        return None
    if bias is None:
        return np.asarray(stdtrit(result.replicas - 1, 0.975) * stderr)
    # A few replicas tell the error only on the whole of a stretch.
    squares = stderr**2 + bias**2
    known = np.isfinite(squares)
    if known.any():
        squares[known] = uniform_filter1d(squares[known], max(len(squares) // 20, 1))
    return np.asarray(2 * np.sqrt(np.abs(squares)))


def history_curve(result: Result, name: str, group: str = "history", part: str = "") -> Curve:
    time, values = result.history(name, group)
    stderr = result.stderr(f"{group}/{name}")
    count = len(time) if stderr is None else min(len(time), len(stderr))
    band = (
        None
        if stderr is None
        else half_band(result, stderr[:count], result.bias(f"{group}/{name}"))
    )
    return Curve(name, "time", time[:count], values[:count], band, part=part)


def draw_curves(axes: Any, view: View, curves: list[Curve], upright: bool = False) -> None:
    """Colours tell times or parts apart, and then dashes tell the results; else colours do that."""
    times = list(dict.fromkeys(curve.time for curve in curves))
    parts = list(dict.fromkeys(curve.part for curve in curves))
    for curve in curves:
        notes = [] if view.label is None else [plain(view.label)]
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
        DRAWN[_draw(axes, curve, upright, style)] = (view.label or view.result.path.name, curve)


def _draw(axes: Any, curve: Curve, upright: bool, style: dict[str, Any]) -> Any:
    points, values, half = curve.points, curve.values, curve.half
    coordinates = (values, points) if upright else (points, values)
    (line,) = axes.plot(*coordinates, marker="o" if len(points) == 1 else "", **style)
    if half is not None:
        fill = axes.fill_betweenx if upright else axes.fill_between
        fill(points, values - half, values + half, color=style["color"], alpha=0.25, linewidth=0)
    return line


def add_legend(axes: Any) -> None:
    if axes.get_legend_handles_labels()[0]:
        for text in axes.legend().get_texts():
            text.set_parse_math(False)


def leave_spike_out(axes: Any) -> None:
    """Fits the scale to the histories after their start, if that would flatten them."""
    curves = [DRAWN[line][1] for line in axes.lines if line in DRAWN]
    edges = [curve.values for curve in curves]
    edges += [c.values + side * c.half for c in curves if c.half is not None for side in (-1, 1)]
    whole = np.concatenate(edges)
    settled = np.concatenate([values[len(values) // 25 + 1 :] for values in edges])
    whole, settled = whole[np.isfinite(whole)], settled[np.isfinite(settled)]
    if settled.size and 0 < np.ptp(settled) < 0.6 * np.ptp(whole):
        margin = 0.2 * np.ptp(settled)
        axes.set_ylim(settled.min() - margin, settled.max() + margin)
    else:
        axes.autoscale(axis="y")
