"""The figures that eddywalk-plot offers, each laid out from maps and curves."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from post import curves, maps
from post.command import BadInput
from post.result import Result
from post.style import new_figure

PANEL = 2.7  # inches of width for each panel
MARGIN = 0.9  # inches for a panel's title and labels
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
    kinds = [maps.VORTICITY] * ("omega" in result) + [maps.STREAMLINES]
    kinds = kinds if maps.is_plane(result) else []
    width = MOST_COLUMNS * PANEL + 1.5
    heights = [_map_height(view, min(1.5, MOST_COLUMNS / len(view.frames))) for _ in kinds]
    heights.append(PANEL)
    figure = new_figure(width, sum(heights), view.title)
    *map_rows, curve_row = figure.subfigures(
        len(heights), 1, height_ratios=heights, squeeze=False
    ).ravel()
    for row, kind in zip(map_rows, kinds):
        maps.draw_panels(row, result, view.frames, kind, rows=1)
    _draw_summary(curve_row, view)
    return figure


def _draw_summary(figure: Any, view: View) -> None:
    result = view.result
    names = curves.histories_in(result)
    names = [name for name in ("drag" if result.plate else "energy", "enstrophy") if name in names]
    has_wall = "theta" in result
    panels = list(figure.subplots(1, 1 + has_wall + len(names), squeeze=False).ravel())
    axes = panels.pop(0)
    if view.station is None and curves.averages_out(result, view.frames[-1]):
        curves.draw_speed_profiles(axes, result, view.frames)
    else:
        curves.draw_profiles(axes, result, view.frames, "u1", view.station)
    if has_wall:
        axes = panels.pop(0)
        curves.draw_wall(axes, result, view.frames)
    axes.legend()
    for axes, name in zip(panels, names):
        curves.draw_history(axes, result, name)


def _map_height(view: View, zoom: float = 1) -> float:
    return zoom * 0.92 * PANEL * maps.panel_shape(view.result) + MARGIN


def map_panels(kind: maps.Map, view: View) -> Any:
    rows = -(-len(view.frames) // MOST_COLUMNS)
    columns = -(-len(view.frames) // rows)
    figure = new_figure(columns * PANEL + 1.4, rows * _map_height(view), view.title)
    maps.draw_panels(figure, view.result, view.frames, kind, rows)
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


def wall(view: View) -> Any:
    figure = new_figure(2 * PANEL, PANEL + MARGIN, view.title)
    axes = figure.subplots()
    curves.draw_wall(axes, view.result, view.frames)
    axes.legend()
    return figure


def history(view: View) -> Any:
    names = curves.histories_in(view.result)
    if not names:
        raise BadInput(f"{view.result.path} has no /history")
    rows, columns = -(-len(names) // 3), min(len(names), 3)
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
    "history": history,
}
