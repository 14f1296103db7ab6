"""Draws the walls, the bodies and the enclosure onto a map."""

import math
from typing import Any

import numpy as np
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from scipy.ndimage import distance_transform_edt

from ..result import Array, Result
from .style import WALL_COLOUR

SLAB = {"facecolor": "0.85", "edgecolor": WALL_COLOUR, "hatch": "//////", "linewidth": 0}


def filled(result: Result, values: Array) -> Array:
    """Carries the fluid's values on under the solids, so that the colours reach their outlines."""
    solid = np.isnan(values)
    if not result.surfaces or solid.all():
        return values
    nearest = distance_transform_edt(solid, return_distances=False, return_indices=True)
    return np.asarray(values[tuple(nearest)])


def draw(axes: Any, result: Result, thickness: float) -> None:
    """`thickness` is that of a flat wall's slab."""
    side = result.wall_side
    if side:
        _draw_wall(axes, result, 0.0, -side * thickness)
    for width in result.constants("channel"):
        _draw_wall(axes, result, side * width, side * thickness)
    for surface in result.surfaces:
        if surface != "second_wall":
            _draw_outline(axes, result, surface)


def _draw_wall(axes: Any, result: Result, level: float, thickness: float) -> None:
    """A hatched slab where the fluid sticks; beyond a plate, a line of symmetry."""
    low, high = axes.get_ylim()
    if (level - high if thickness > 0 else low - level) > 0.1 * (high - low):
        return
    left, right = axes.get_xlim()
    ends = result.plate or (left, right)
    if result.plate:
        axes.axhline(0, color=WALL_COLOUR, linewidth=0.6, linestyle="-.")
    axes.fill_between(ends, level, level + thickness, zorder=3, **SLAB)
    axes.plot(ends, [level] * 2, color=WALL_COLOUR, linewidth=1.4, solid_capstyle="butt", zorder=4)
    axes.set_ylim(**{"top" if thickness > 0 else "bottom": level + thickness})


def _draw_outline(axes: Any, result: Result, surface: str) -> None:
    points = np.column_stack([result.read(f"{surface}/x1"), result.read(f"{surface}/x2")])
    (left, right), (bottom, top) = axes.get_xlim(), axes.get_ylim()
    shifts = [0.0]
    for period in filter(None, result.constants("period")):
        first = math.ceil((left - points[:, 0].max()) / period)
        last = min(math.floor((right - points[:, 0].min()) / period), first + 100)
        shifts = [period * turns for turns in range(first, last + 1)]
    for shift in shifts:
        loops = [points + (shift, 0)]
        if surface == "enclosure":  # it goes round clockwise, and so makes a hole in a wide frame
            corners = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
            reach = np.abs(points - (left, bottom)).max() + (right - left) + (top - bottom)
            loops.append((left, bottom) + reach * corners)
        path = Path.make_compound_path(*(Path([*loop, loop[0]], closed=True) for loop in loops))
        axes.add_artist(PathPatch(path, facecolor="0.85", edgecolor=WALL_COLOUR, lw=0.8, zorder=4))
