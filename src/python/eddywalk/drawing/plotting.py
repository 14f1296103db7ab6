"""The function `plot`: checks its options, and draws results to a figure, a file or an axes."""

import math
import os
from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ..coefficients import reference_of
from ..errors import BadInput
from ..files import PathLike, replacing, stem_of
from ..labels import with_short_numbers
from ..result import Result
from . import animation, ensembles, export, figures, maps
from .panels import CURVES, CurvePanel, find_panel
from .style import styled
from .titles import default_title
from .view import View

STILL_SUFFIXES, MOVIE_SUFFIXES = (".png", ".pdf", ".svg", ".jpg", ".csv"), tuple(animation.WRITERS)
MAX_PANELS = 24
MAX_DPI = 1200

Numbers = Sequence[float]


def frames_at(result: Result, times: Iterable[float]) -> list[int]:
    first, last = result.time[0], result.time[-1]
    tolerance = 0.01 * (last - first)
    for time in times:
        if not first - tolerance <= time <= last + tolerance:
            raise BadInput(
                f"-times {time:g} is outside the frames of {result.path}, {first:g} to {last:g}"
            )
    return [result.frame_nearest(time) for time in times]


def _starts_without_vorticity(result: Result) -> bool:
    """Whether the first frame's vorticity is blank, as in an impulsive start or one from rest."""
    return "omega" in result and not np.nan_to_num(result.read("omega", 0)).any()


def default_times(results: Sequence[Result], count: int, keeps_blank: bool) -> list[float]:
    """Picks frames of the first result, evenly up to the last time that all results reach."""
    end = min(result.time[-1] for result in results)
    times = results[0].time[results[0].time <= end * (1 + 1e-9)]
    if not keeps_blank and all(map(_starts_without_vorticity, results)):
        times = times[1:]
    spread = np.linspace(len(times) - 1, 0, min(count, len(times)))[::-1]
    return [float(times[round(frame)]) for frame in spread] or [end]


def default_labels(paths: Sequence[Path]) -> list[str]:
    stems = [stem_of(path) for path in paths]
    return with_short_numbers(stems if len(set(stems)) == len(stems) else [*map(str, paths)])


def check_options(zoom: Numbers | None, limits: Numbers | None, dpi: float | None) -> None:
    if zoom and not (len(zoom) == 4 and zoom[0] < zoom[1] and zoom[2] < zoom[3]):
        raise BadInput("-zoom needs X1MIN,X1MAX,X2MIN,X2MAX, each pair in rising order")
    if limits and not (len(limits) <= 2 and [0, *limits][-2] < limits[-1] < math.inf):
        raise BadInput("-limits needs LOW,HIGH in rising order, or one number above 0")
    if dpi and not 10 <= dpi <= MAX_DPI:
        raise BadInput(f"-dpi must lie between 10 and {MAX_DPI}")


def check_output(
    output: Path, paths: Sequence[Path], suffixes: Sequence[str] = STILL_SUFFIXES + MOVIE_SUFFIXES
) -> None:
    if output.suffix.lower() not in suffixes:
        raise BadInput(f"-output {output} must end in one of {' '.join(suffixes)}")
    for path in paths:
        if output.exists() and output.samefile(path):
            raise BadInput(f"the picture would replace {path}: choose another -output")


def select_panel(what: str, result: Result, on_axes: bool) -> maps.FieldMap | CurvePanel | None:
    """Returns the panel that `what` names, or None if it names a figure of several panels."""
    if what in figures.FIGURES and what not in maps.MAPS and not on_axes:
        return None
    if panel := find_panel(what, result):
        return panel
    named = dict.fromkeys([*([] if on_axes else figures.FIGURES), *maps.MAPS, *CURVES])
    paths = [
        f"/{path}"
        for path, v in result.variables.items()
        if v.is_quantity and v.replica_axis is None
    ]
    start = "one axes takes one of" if on_axes else f"there is no figure {what!r}; there are"
    raise BadInput(f"{start} {', '.join(named)}, and the datasets {', '.join(paths)}")


def draw_on_axes(axes: Any, what: str, views: Sequence[View]) -> None:
    field = select_panel(what, views[0].result, on_axes=True)
    if not isinstance(field, maps.FieldMap):
        signal = views[0].signals[:1] if what in ensembles.PANELS else ()
        figures.draw_row([axes], [":".join([what, *signal])], views)
    elif len(views) > 1 or len(views[0].frames) > 1:
        raise BadInput("one axes holds one map; give it one result and one time")
    else:
        scale = maps.colour_scale(views, field)
        maps.draw_map(axes, views[0], views[0].frames[0], field, scale)
        maps.add_colour_bar(axes.figure, axes, field, scale)


def draw_figure(what: str, views: Sequence[View], title: str) -> Any:
    panel = select_panel(what, views[0].result, on_axes=False)
    has_maps = what == "overview" or isinstance(panel, maps.FieldMap)
    if has_maps and sum(len(view.frames) for view in views) > MAX_PANELS:
        raise BadInput(f"a figure holds at most {MAX_PANELS} frames; give fewer -times")
    if isinstance(panel, maps.FieldMap):
        return figures.map_panels(panel, views, title)
    return figures.row([what], views, title) if panel else figures.FIGURES[what](views, title)


def default_frame_count(what: str, results: Sequence[Result], on_axes: bool) -> int:
    """Several frames are shown, but not of a mean, on one axes, or as several results' curves."""
    panel = select_panel(what, results[0], on_axes)
    if isinstance(panel, maps.FieldMap):
        is_single = panel.is_mean
    else:
        is_single = len(results) > 1 and what != "overview"
    return 1 if on_axes or is_single else figures.MAX_COLUMNS


def save(figure: Any, output: Path, dpi: float | None) -> None:
    with replacing(output) as temporary:
        if output.suffix.lower() == ".csv":
            export.write_curves(figure, temporary)
        else:
            figure.savefig(temporary, dpi=dpi or 160)


def _as_list(numbers: float | Iterable[float] | None) -> list[float] | None:
    return None if numbers is None else [float(x) for x in np.atleast_1d(np.array(numbers))]


def _make_views(
    results: Sequence[Result], times: Numbers, labels: Sequence[str] | None, **shared: Any
) -> list[View]:
    if labels and len(labels) != len(results):
        raise BadInput(f"there are {len(results)} results and {len(labels)} labels; give one each")
    if not labels and len(results) > 1:
        labels = default_labels([result.path for result in results])
    views = [
        View(
            result,
            frames_at(result, sorted(times)),
            label=labels[i] if labels else None,
            number=i,
            **shared,
        )
        for i, result in enumerate(results)
    ]
    # Repeated frames are removed only for a single result, so that several keep aligned columns.
    return views if len(views) > 1 else [replace(views[0], frames=sorted({*views[0].frames}))]


def plot(
    results: PathLike | Iterable[PathLike],
    what: str | None = None,
    *,
    ax: Any = None,
    output: PathLike | None = None,
    times: float | Iterable[float] | None = None,
    x1: float | None = None,
    zoom: Iterable[float] | None = None,
    limits: float | Iterable[float] | None = None,
    title: str | None = None,
    labels: str | Sequence[str] | None = None,
    fps: float = 8,
    dpi: float | None = None,
    start: float | None = None,
    length: float | None = None,
    speed: float | None = None,
    signals: str | Sequence[str] | None = None,
) -> Any:
    """Returns a new figure, or `ax` after drawing one panel on it. `output` saves the figure.

    `what` names a figure, a panel or a dataset. The default is the overview, or with `ax` the
    vorticity. An animation is only saved, and None is returned. Time means begin at `start`. With
    a reference `length` and `speed`, loads are drawn as coefficients.
    """
    paths = [Path(results)] if isinstance(results, (str, os.PathLike)) else [*map(Path, results)]
    what = what or ("overview" if ax is None else "vorticity")
    zoom, limits = _as_list(zoom), _as_list(limits)
    check_options(zoom, limits, dpi)
    is_movie = output is not None and Path(output).suffix.lower() in MOVIE_SUFFIXES
    with ExitStack() as stack:
        opened = [stack.enter_context(Result(path)).with_frames() for path in paths]
        if not opened:
            raise BadInput("there is no result to draw")
        if output is not None:
            check_output(Path(output), paths)
        count = default_frame_count(what, opened, on_axes=ax is not None)
        count = len(opened[0].time) if is_movie else count
        times = _as_list(times) or default_times(opened, count, keeps_blank=is_movie)
        labels = [labels] if isinstance(labels, str) else labels
        shared = {"station": x1, "zoom": zoom, "limits": limits, "start": start}
        signals = [signals] if isinstance(signals, str) else signals or ()
        reference = reference_of(length, speed)
        views = _make_views(opened, times, labels, reference=reference, signals=signals, **shared)
        if ax is not None:
            draw_on_axes(ax, what, views)
            if title is not None:
                ax.set_title(title, parse_math=False)
            if output is not None:
                save(ax.figure, Path(output), dpi)
            return ax
        stack.enter_context(styled())
        title = default_title(views, what) if title is None else title
        return _draw_and_save(what, views, title, output, fps, dpi)


def _draw_and_save(
    what: str, views: list[View], title: str, output: PathLike | None, fps: float, dpi: float | None
) -> Any:
    if output is not None and Path(output).suffix.lower() in MOVIE_SUFFIXES:
        with replacing(Path(output)) as temporary:
            animation.animate(views, what, title, temporary, fps, dpi or 100)
        return None
    figure = draw_figure(what, views, title)
    if output is not None:
        save(figure, Path(output), dpi)
    return figure
