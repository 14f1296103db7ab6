"""The panels that can be drawn, and the figures that are laid out from them."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from ..errors import BadInput
from . import curves, histories, loads, maps
from .lines import add_legend
from .style import new_figure
from .view import View

PANEL = 2.7  # inches of width for each panel
TITLE = 0.3  # inches for a panel's title,
MARGIN = 0.85  # and for its title and labels
MOST_COLUMNS = 4

Views = Sequence[View]

CURVES: dict[str, Callable[[Any, View], None]] = {
    **{name: partial(curves.draw_profiles, name) for name in curves.SYMBOLS},
    "wall": curves.draw_wall,
    **{name: partial(loads.draw_along, name) for name in loads.SURFACE_LABELS},
    **{name: partial(loads.draw_load, name) for name in loads.LOAD_LABELS},
    "spectrum": loads.draw_spectrum,
    **{name: partial(histories.draw_history, name) for name in histories.HISTORY_LABELS},
    **{f"probes_{name}": partial(histories.draw_probes, name) for name in ("u1", "u2")},
}


def draw_row(panels: Any, names: Sequence[str], views: Views) -> None:
    """Each set of labels gets one legend. All profiles are taken where the first result's are."""
    if set(names) & set(curves.SYMBOLS):
        station = curves.with_station(views[0]).station
        views = [replace(view, station=station) for view in views]
    explained = []
    for axes, name in zip(panels, names):
        for view in views:
            CURVES[name](axes, view)
        labels = axes.get_legend_handles_labels()[1]
        if labels not in explained and len(labels) <= 12:
            add_legend(axes)
            explained.append(labels)


def row(names: Sequence[str], views: Views, title: str) -> Any:
    """Up to three panels abreast."""
    rows, columns = math.ceil(len(names) / 3), min(len(names), 3)
    figure = new_figure(max(columns * (PANEL + MARGIN), 2 * PANEL), rows * PANEL + MARGIN, title)
    draw_row([figure.add_subplot(rows, columns, i + 1) for i in range(len(names))], names, views)
    return figure


def _shared(names: Sequence[str], views: Views, group: str = "") -> list[str]:
    return [name for name in names if all(group + name in view.result for view in views)]


def _summary(views: Views) -> list[str]:
    result = views[0].result
    if all(view.result.bodies for view in views):
        return ["pressure", "theta", "force_1", "force_2"]
    totals = _shared(["drag" if result.plate else "energy", "enstrophy"], views, "history/")
    if _shared(["theta"], views) and any(view.result.read("theta").any() for view in views):
        return ["u1", "wall", *totals]
    return ["u1", *_shared(["omega", "u2"], views)[:1], *totals]  # there is no wall term to show


def _maps_height(views: Views, rows: int, zoom: float = 1) -> float:
    shape = max(map(maps.panel_shape, views))
    return rows * (zoom * PANEL * shape + TITLE) + MARGIN - TITLE


def overview(views: Views, title: str) -> Any:
    """Rows of maps above a row of curves: both kinds for one result, or one kind for each."""
    width, names = MOST_COLUMNS * PANEL + 1.5, _summary(views)
    if not all(map(maps.is_plane, views)):
        return row(names, views, title)
    kinds = ["vorticity"] * bool(_shared(["omega"], views)) + ["streamlines"]
    kinds = kinds if len(views) == 1 else kinds[:1]
    rows, columns = len(kinds) * len(views), max(len(view.frames) for view in views)
    height = _maps_height(views, rows, zoom=min(1.5, MOST_COLUMNS / columns))
    figure = new_figure(width, height + PANEL, title)
    upper, lower = figure.subfigures(2, 1, height_ratios=(height, PANEL))
    panels = upper.subplots(rows, columns, squeeze=False)
    for part, kind in zip(panels.reshape(len(kinds), -1), kinds):
        maps.draw_panels(upper, part, views, maps.MAPS[kind])
    last = [replace(view, frames=view.frames[-1:]) for view in views]
    draw_row(lower.subplots(1, len(names)), names, views if len(views) == 1 else last)
    return figure


def map_panels(kind: str, views: Views, title: str) -> Any:
    """Several results get a row each, unless they have one frame each."""
    count = sum(len(view.frames) for view in views)
    rows = math.ceil(count / MOST_COLUMNS) if len(views) in (1, count) else len(views)
    columns = math.ceil(count / rows)
    zoom = 1.7 if columns == 1 else 1
    figure = new_figure(columns * zoom * PANEL + 1.5, _maps_height(views, rows, zoom), title)
    maps.draw_panels(figure, figure.subplots(rows, columns, squeeze=False), views, maps.MAPS[kind])
    return figure


def mean(views: Views, title: str) -> Any:
    kinds = [kind for kind in maps.MAPS.values() if kind.is_mean]
    views = [replace(view, frames=view.frames[-1:]) for view in views]
    rows = 2 * len(views)
    figure = new_figure(3 * (PANEL + 1.5), _maps_height(views, rows) + MARGIN, title)
    panels = figure.subplots(rows, 3).reshape(2, len(views), 3).swapaxes(1, 2).reshape(6, -1)
    for column, kind in zip(panels[[0, 1, 3, 4, 5]], kinds):
        maps.draw_panels(figure, column, views, kind)
    for axes in panels[2]:
        axes.set_axis_off()
    return figure


def wall(views: Views, title: str) -> Any:
    return row(["wall"] if views[0].result.wall_side else [*loads.SURFACE_LABELS], views, title)


def history(views: Views, title: str) -> Any:
    names = _shared([*histories.HISTORY_LABELS], views, "history/")
    if not names:
        raise BadInput(f"{' or '.join(str(view.result.path) for view in views)} has no /history")
    return row(names, views, title)


FIGURES: dict[str, Callable[[Views, str], Any]] = {
    "overview": overview,
    "vorticity": partial(map_panels, "vorticity"),
    "streamlines": partial(map_panels, "streamlines"),
    "profiles": lambda views, title: row(_shared([*curves.SYMBOLS], views), views, title),
    "wall": wall,
    "surface": partial(row, [*loads.SURFACE_LABELS]),
    "forces": partial(row, [*loads.LOAD_LABELS]),
    "spectrum": partial(row, ["spectrum"]),
    "history": history,
    "probes": partial(row, ["probes_u1", "probes_u2"]),
    "mean": mean,
}
