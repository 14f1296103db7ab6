"""Lays out maps and curve panels as the figures that `-figure` names."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import zip_longest
from typing import Any

from ..coefficients import SHEAR
from ..errors import BadInput
from ..layout import FLUID_FRACTION, INTERVAL_MEAN, WALL_DIMENSIONS
from . import ensembles, histories, loads, maps, profiles
from .curves import add_legend
from .panels import common_names, field_map, find_panel
from .style import new_figure
from .view import View

PANEL_WIDTH = 2.7  # inches
TITLE_HEIGHT = 0.3  # inches for a panel's title
LABEL_MARGIN = 0.85  # inches for a panel's title and axis labels
MAX_COLUMNS = 4
MAX_LEGEND_ENTRIES = 12

Views = Sequence[View]


def draw_row(panels: Any, names: Sequence[str], views: Views) -> None:
    """Draws a curve panel on each axes, with one legend for each distinct set of labels.

    The profiles of all results are taken at the first result's station, and their surfaces
    share one abscissa.
    """
    if set(names) & set(profiles.SYMBOLS):
        station = profiles.with_station(views[0]).station
        views = [replace(view, station=station) for view in views]
    if not all(loads.is_slender(view.result) for view in views):
        views = [replace(view, by_distance=True) for view in views]
    legends = []
    for axes, name in zip(panels, names):
        draw = find_panel(name, views[0].result)
        if not callable(draw):
            raise BadInput(f"{views[0].result.path} has no curve {name!r}")
        for view in views:
            draw(axes, view)
        labels = axes.get_legend_handles_labels()[1]
        if labels not in legends and len(labels) <= MAX_LEGEND_ENTRIES:
            add_legend(axes)
            legends.append(labels)


def row(names: Sequence[str], views: Views, title: str) -> Any:
    """Lays out curve panels in rows of up to three."""
    rows, columns = math.ceil(len(names) / 3), min(len(names), 3)
    figure = new_figure(
        max(columns * (PANEL_WIDTH + LABEL_MARGIN), 2 * PANEL_WIDTH),
        rows * PANEL_WIDTH + LABEL_MARGIN,
        title,
    )
    draw_row([figure.add_subplot(rows, columns, i + 1) for i in range(len(names))], names, views)
    return figure


def _in_all_results(names: Sequence[str], views: Views, group: str = "") -> list[str]:
    return [name for name in names if all(group + name in view.result for view in views)]


def _overview_curves(views: Views) -> list[str]:
    """Chooses the curve panels of the overview."""
    result = views[0].result
    if all(view.result.bodies for view in views):
        return ["pressure", "theta", "force_1", "force_2"]
    totals = _in_all_results(["drag" if result.plate else "energy", "enstrophy"], views, "history/")
    if _in_all_results(["theta"], views) and any(view.result.read("theta").any() for view in views):
        return ["u1", "wall", *totals]
    return ["u1", *_in_all_results(["omega", "u2"], views)[:1], *totals]


def _maps_height(views: Views, rows: int, zoom: float = 1) -> float:
    height = zoom * PANEL_WIDTH * maps.layout_aspect(views)
    return rows * (height + TITLE_HEIGHT) + LABEL_MARGIN - TITLE_HEIGHT


def _widening(views: Views) -> int:
    """The number of ordinary columns that a map takes: more than one if it is long and flat."""
    aspect = maps.layout_aspect(views)
    return 1 if aspect >= 0.25 else 2 if aspect >= 0.1 else MAX_COLUMNS


def overview(views: Views, title: str) -> Any:
    """Lays out maps above curves. One result gets vorticity and streamlines; several, one each."""
    width, names = MAX_COLUMNS * PANEL_WIDTH + 1.5, _overview_curves(views)
    if not all(map(maps.is_plane, views)):
        return row(names, views, title)
    kinds = ["vorticity"] * bool(_in_all_results(["omega"], views)) + ["streamlines"]
    kinds = kinds if len(views) == 1 else kinds[:1]
    frames, widening = max(len(view.frames) for view in views), _widening(views)
    columns = frames if widening == 1 else min(frames, MAX_COLUMNS // widening)
    rows = len(kinds) * math.ceil(len(views) * frames / columns)
    height = _maps_height(views, rows, zoom=min(1.5 * widening, MAX_COLUMNS / columns))
    figure = new_figure(width, height + PANEL_WIDTH, title)
    upper, lower = figure.subfigures(2, 1, height_ratios=(height, PANEL_WIDTH))
    panels = upper.subplots(rows, columns, squeeze=False)
    for part, kind in zip(panels.reshape(len(kinds), -1), kinds):
        maps.draw_panels(upper, part, views, maps.MAPS[kind])
    last = [replace(view, frames=view.frames[-1:]) for view in views]
    draw_row(lower.subplots(1, len(names)), names, views if len(views) == 1 else last)
    return figure


def map_panels(field: maps.FieldMap, views: Views, title: str) -> Any:
    """Lays out a map for each frame. Results get a row each if they have several frames."""
    count, widening = sum(len(view.frames) for view in views), _widening(views)
    wraps = len(views) in (1, count) or widening > 1
    rows = math.ceil(count * widening / MAX_COLUMNS) if wraps else len(views)
    columns = math.ceil(count / rows)
    zoom = max(1.7 if columns == 1 else 1, widening)
    figure = new_figure(columns * zoom * PANEL_WIDTH + 1.5, _maps_height(views, rows, zoom), title)
    maps.draw_panels(figure, figure.subplots(rows, columns, squeeze=False), views, field)
    return figure


def mean(views: Views, title: str) -> Any:
    """Lays out the mean flow, the Reynolds stresses and any other time averages, in rows of 3."""
    result = views[0].result
    named = [field for field in maps.MAPS.values() if field.is_mean]
    shown = {"mean/u1", "mean/u2", *(field.path for field in named)}
    others = [result.variables[f"mean/{name}"] for name in common_names(views, "mean")]
    fields = [*named[:2], None, *named[2:]]
    fields += [field_map(v, result) for v in others if v.is_on_grid and v.path not in shown]
    views = [replace(view, frames=view.frames[-1:]) for view in views]
    rows = math.ceil(len(fields) / 3) * len(views)
    figure = new_figure(3 * (PANEL_WIDTH + 1.5), _maps_height(views, rows) + LABEL_MARGIN, title)
    panels = figure.subplots(rows, 3).reshape(-1, len(views), 3).swapaxes(1, 2)
    for column, field in zip_longest(panels.reshape(-1, len(views)), fields):
        if field:
            maps.draw_panels(figure, column, views, field)
        else:
            for axes in column:
                axes.set_axis_off()
    return figure


def wall(views: Views, title: str) -> Any:
    result = views[0].result
    if not result.wall_side:
        return surface(views, title)
    others = [v for v in result.quantities("") if v.scales == WALL_DIMENSIONS]
    others = [v for v in others if v.path not in ("theta", SHEAR)]
    return row(["wall", *_in_all_results([f"/{v.path}" for v in others], views)], views, title)


def surface(views: Views, title: str) -> Any:
    result = views[0].result
    group = loads.shown_surfaces(result)[0]
    names = common_names(views, group, [*loads.SURFACE_LABELS])
    names = [name for name in names if not name.startswith("position_") and name != SHEAR]
    along = [name for name in names if len(result.variables[f"{group}/{name}"].shape) == 2]
    return row([*dict.fromkeys([*loads.SURFACE_LABELS, *along])], views, title)


def history(views: Views, title: str) -> Any:
    """Lays out every series of the history but the loads, which have a figure of their own."""
    names = common_names(views, "history", [*histories.HISTORY_LABELS])
    hidden = {*loads.LOAD_LABELS, *(name + INTERVAL_MEAN for name in names)}
    paths = [f"history/{name}" for name in names if name not in hidden]
    if not paths:
        raise BadInput(f"{' or '.join(str(view.result.path) for view in views)} has no /history")
    return row(paths, views, title)


def probes(views: Views, title: str) -> Any:
    names = dict.fromkeys([*histories.PROBE_LABELS, *common_names(views, "probes")])
    names.pop(FLUID_FRACTION, None)
    return row([f"probes_{name}" for name in names], views, title)


def over_replicas(kind: str, views: Views, title: str) -> Any:
    signals = views[0].signals or ensembles.default_signals(views[0].result)
    return row([f"{kind}:{signal}" for signal in signals], views, title)


FIGURES: dict[str, Callable[[Views, str], Any]] = {
    "overview": overview,
    "vorticity": partial(map_panels, maps.MAPS["vorticity"]),
    "streamlines": partial(map_panels, maps.MAPS["streamlines"]),
    "profiles": lambda views, title: row(_in_all_results([*profiles.SYMBOLS], views), views, title),
    "wall": wall,
    "surface": surface,
    "forces": partial(row, [*loads.LOAD_LABELS]),
    "spectrum": partial(row, ["spectrum"]),
    "history": history,
    "probes": probes,
    "mean": mean,
    **{kind: partial(over_replicas, kind) for kind in ensembles.PANELS},
}
