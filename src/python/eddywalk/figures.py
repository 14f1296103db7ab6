"""The figures that eddywalk-plot offers, each laid out from maps and curves."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from . import curves, loads, maps
from .command import BadInput
from .result import Result
from .style import new_figure

PANEL = 2.7  # inches of width for each panel
TITLE = 0.3  # inches for a panel's title,
MARGIN = 0.85  # and for its title and labels
MOST_COLUMNS = 4


@dataclass(frozen=True)
class View:
    """What to show of a result."""

    result: Result
    frames: list[int]
    title: str
    station: float | None = None  # where profiles are taken; None averages over x1


def overview(view: View) -> Any:
    """A row of each kind of map, above a row of curves."""
    result = view.result
    width = MOST_COLUMNS * PANEL + 1.5
    if not maps.is_plane(result):
        figure = new_figure(width, PANEL, view.title)
        _draw_summary(figure, view)
        return figure
    kinds = [maps.VORTICITY] * ("omega" in result) + [maps.STREAMLINES]
    height = _maps_height(view, len(kinds), zoom=min(1.5, MOST_COLUMNS / len(view.frames)))
    figure = new_figure(width, height + PANEL, view.title)
    upper, lower = figure.subfigures(2, 1, height_ratios=(height, PANEL))
    for row, kind in zip(upper.subplots(len(kinds), len(view.frames), squeeze=False), kinds):
        maps.draw_panels(upper, row, result, view.frames, kind)
    _draw_summary(lower, view)
    return figure


def _draw_summary(figure: Any, view: View) -> None:
    result, frames = view.result, view.frames
    if result.bodies:
        pressure, theta, *forces = figure.subplots(1, 4)
        _draw_surfaces((pressure, theta), view)
        for axes, name in zip(forces, loads.LOAD_LABELS):
            loads.draw_load(axes, result, name)
        return
    wanted = ("drag" if result.plate else "energy", "enstrophy")
    histories = [name for name in wanted if name in curves.histories_in(result)]
    profile, second, *others = figure.subplots(1, 2 + len(histories))
    if view.station is None and curves.averages_out(result, frames[-1]):
        curves.draw_speed_profiles(profile, result, frames)
    else:
        curves.draw_profiles(profile, result, frames, "u1", view.station)
    if "theta" in result and result.read("theta").any():
        curves.draw_wall(second, result, frames)
    else:  # a run without a wall term has nothing to show there
        name = "omega" if "omega" in result else "u2"
        curves.draw_profiles(second, result, frames, name, view.station)
    second.legend()
    for axes, name in zip(others, histories):
        curves.draw_history(axes, result, name)


def _draw_surfaces(panels: Any, view: View) -> None:
    for axes, name in zip(panels, loads.SURFACE_LABELS):
        loads.draw_along(axes, view.result, view.frames, name)
    panels[0].legend()


def _maps_height(view: View, rows: int, zoom: float = 1) -> float:
    return rows * (zoom * PANEL * maps.panel_shape(view.result) + TITLE) + MARGIN - TITLE


def map_panels(kind: maps.Map, view: View) -> Any:
    rows = math.ceil(len(view.frames) / MOST_COLUMNS)
    columns = math.ceil(len(view.frames) / rows)
    figure = new_figure(columns * PANEL + 1.5, _maps_height(view, rows), view.title)
    panels = figure.subplots(rows, columns, squeeze=False)
    maps.draw_panels(figure, panels, view.result, view.frames, kind)
    return figure


def profiles(view: View) -> Any:
    names = [name for name in curves.SYMBOLS if name in view.result]
    figure = new_figure(len(names) * PANEL + 0.6, PANEL + MARGIN, view.title)
    panels = figure.subplots(1, len(names), sharey=True)
    for axes, name in zip(panels, names):
        curves.draw_profiles(axes, view.result, view.frames, name, view.station)
        axes.label_outer()
    panels[0].legend()
    return figure


def surface(view: View) -> Any:
    figure = new_figure(3 * PANEL, PANEL + MARGIN, view.title)
    _draw_surfaces(figure.subplots(1, 2), view)
    return figure


def forces(view: View) -> Any:
    figure = new_figure(3 * (PANEL + MARGIN), PANEL + MARGIN, view.title)
    for axes, name in zip(figure.subplots(1, 3), loads.LOAD_LABELS):
        loads.draw_load(axes, view.result, name)
    return figure


def wall(view: View) -> Any:
    if not view.result.wall_side:
        return surface(view)
    figure = new_figure(2 * PANEL, PANEL + MARGIN, view.title)
    axes = figure.subplots()
    curves.draw_wall(axes, view.result, view.frames)
    axes.legend()
    return figure


def history(view: View) -> Any:
    names = curves.histories_in(view.result)
    if not names:
        raise BadInput(f"{view.result.path} has no /history")
    rows, columns = math.ceil(len(names) / 3), min(len(names), 3)
    figure = new_figure(columns * (PANEL + MARGIN), rows * PANEL, view.title)
    for i, name in enumerate(names):
        curves.draw_history(figure.add_subplot(rows, columns, i + 1), view.result, name)
    return figure


FIGURES: dict[str, Callable[[View], Any]] = {
    "overview": overview,
    "vorticity": partial(map_panels, maps.VORTICITY),
    "streamlines": partial(map_panels, maps.STREAMLINES),
    "profiles": profiles,
    "wall": wall,
    "surface": surface,
    "forces": forces,
    "history": history,
}
