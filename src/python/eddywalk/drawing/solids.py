"""Draws the walls, the bodies and the enclosure onto a map."""

import math
from typing import Any

import numpy as np
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from ..result import Result
from .style import WALL_COLOUR

WALL_STYLE = {"facecolor": "0.85", "edgecolor": WALL_COLOUR, "hatch": "//////", "linewidth": 0}


def draw(axes: Any, result: Result, thickness: float) -> None:
    """Draws all solids. A flat wall is a hatched bar of the given thickness."""
    side = result.wall_side
    if side:
        _draw_wall(axes, result, 0.0, -side * thickness)
    for width in result.constants("channel"):
        _draw_wall(axes, result, side * width, side * thickness)
    for surface in result.surfaces:
        if surface != "second_wall":
            _draw_outline(axes, result, surface)


def _draw_wall(axes: Any, result: Result, level: float, thickness: float) -> None:
    """Draws a hatched bar on the no-slip part of the wall, and a symmetry line beyond a plate."""
    low, high = axes.get_ylim()
    if (level - high if thickness > 0 else low - level) > 0.1 * (high - low):
        return
    left, right = axes.get_xlim()
    ends = result.plate or (left, right)
    if result.plate:
        axes.axhline(0, color=WALL_COLOUR, linewidth=0.6, linestyle="-.")
    axes.fill_between(ends, level, level + thickness, zorder=3, **WALL_STYLE)
    axes.plot(ends, [level] * 2, color=WALL_COLOUR, linewidth=1.4, solid_capstyle="butt", zorder=4)
    axes.set_ylim(**{"top" if thickness > 0 else "bottom": level + thickness})


def _draw_outline(axes: Any, result: Result, surface: str) -> None:
    """Where the replicas' shapes differ, it is their mean."""
    if f"{surface}/position_1" in result:
        points = np.column_stack([result.read(f"{surface}/position_{i}", 0) for i in (1, 2)])
    else:
        points = np.column_stack([result.read(f"{surface}/x1"), result.read(f"{surface}/x2")])
    (left, right), (bottom, top) = axes.get_xlim(), axes.get_ylim()
    shifts = [0.0]
    for period in filter(None, result.constants("period")):
        first = math.ceil((left - points[:, 0].max()) / period)
        last = min(math.floor((right - points[:, 0].min()) / period), first + 100)
        shifts = [period * image for image in range(first, last + 1)]
    for shift in shifts:
        loops = [points + (shift, 0)]
        if surface == "enclosure":  # Its clockwise outline makes a hole in a large rectangle.
            corners = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
            half_size = np.abs(points - (left, bottom)).max() + (right - left) + (top - bottom)
            loops.append((left, bottom) + half_size * corners)
        path = Path.make_compound_path(*(Path([*loop, loop[0]], closed=True) for loop in loops))
        axes.add_artist(PathPatch(path, facecolor="0.85", edgecolor=WALL_COLOUR, lw=0.8, zorder=4))
