"""Draws results as a figure, into a file, or onto the caller's axes."""

import math
import os
from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import BadInput
from ..files import PathLike, replacing, stem_of
from ..result import Result
from . import animation, export, figures, maps
from .style import styled
from .view import View

STILLS, MOVIES = (".png", ".pdf", ".svg", ".jpg", ".csv"), tuple(animation.WRITERS)
MOST_PANELS = 24
MOST_DPI = 1200

Numbers = Sequence[float]


def frames_at(result: Result, times: Iterable[float]) -> list[int]:
    first, last = result.time[0], result.time[-1]
    slack = 0.01 * (last - first)
    for time in times:
        if not first - slack <= time <= last + slack:
            raise BadInput(
                f"-times {time:g} is outside the frames of {result.path}, {first:g} to {last:g}"
            )
    return [result.frame_nearest(time) for time in times]


def default_times(results: Sequence[Result], count: int) -> list[float]:
    """Frames of the first result, spread evenly over the time that all have; one is the last."""
    end = min(result.time[-1] for result in results)
    times = results[0].time[results[0].time <= end * (1 + 1e-9)]
    spread = np.linspace(len(times) - 1, 0, min(count, len(times)))[::-1]
    return [float(times[round(frame)]) for frame in spread] or [end]


def default_title(results: Sequence[Result]) -> str:
    if len(results) > 1:
        return ""
    result = results[0]
    notes = [f"ν = {nu:.4g}" for nu in result.constants("nu")]
    if (error := result.setting("error")) is not None:
        notes.append(f"estimated error {100 * error:.2g} %, with bands")
    elif result.replicas > 1:
        notes.append(f"mean of {result.replicas} replicas, with 95 % bands")
    if not result.finished:
        notes.append("unfinished")
    return ",   ".join([result.path.name, *notes])


def default_labels(paths: Sequence[Path]) -> list[str]:
    stems = [stem_of(path) for path in paths]
    return stems if len(set(stems)) == len(stems) else [str(path) for path in paths]


def check_choices(zoom: Numbers | None, limits: Numbers | None, dpi: float | None) -> None:
    if zoom and not (len(zoom) == 4 and zoom[0] < zoom[1] and zoom[2] < zoom[3]):
        raise BadInput("-zoom needs X1MIN,X1MAX,X2MIN,X2MAX, each pair in rising order")
    if limits and not (len(limits) <= 2 and [0, *limits][-2] < limits[-1] < math.inf):
        raise BadInput("-limits needs LOW,HIGH in rising order, or one number above 0")
    if dpi and not 10 <= dpi <= MOST_DPI:
        raise BadInput(f"-dpi must lie between 10 and {MOST_DPI}")


def check_output(output: Path, paths: Sequence[Path]) -> None:
    if output.suffix.lower() not in STILLS + MOVIES:
        raise BadInput(f"-output {output} must end in one of {' '.join(STILLS + MOVIES)}")
    for path in paths:
        if output.exists() and output.samefile(path):
            raise BadInput(f"the picture would replace {path}: choose another -output")


def draw_onto(axes: Any, what: str, views: Sequence[View]) -> None:
    if what in figures.CURVES:
        figures.draw_row([axes], [what], views)
    elif what not in maps.MAPS:
        raise BadInput(f"one axes takes one of {', '.join([*maps.MAPS, *figures.CURVES])}")
    elif len(views) > 1 or len(views[0].frames) > 1:
        raise BadInput("one axes holds one map; give it one result and one time")
    else:
        scale = maps.colour_scale(views, maps.MAPS[what])
        maps.draw_map(axes, views[0], views[0].frames[0], maps.MAPS[what], scale)
        maps.add_colour_bar(axes.figure, axes, maps.MAPS[what], scale)


def draw_figure(what: str, views: Sequence[View], title: str) -> Any:
    if sum(len(view.frames) for view in views) > MOST_PANELS and what in ("overview", *maps.MAPS):
        raise BadInput(f"a figure holds at most {MOST_PANELS} frames; give fewer -times")
    if what in figures.FIGURES:
        return figures.FIGURES[what](views, title)
    if what in maps.MAPS:
        return figures.map_panels(what, views, title)
    if what in figures.CURVES:
        return figures.row([what], views, title)
    known = dict.fromkeys([*figures.FIGURES, *maps.MAPS, *figures.CURVES])
    raise BadInput(f"there is no figure {what!r}; there are {', '.join(known)}")


def save(figure: Any, output: Path, dpi: float | None) -> None:
    with replacing(output) as draft:
        if output.suffix.lower() == ".csv":
            export.write_curves(figure, draft)
        else:
            figure.savefig(draft, dpi=dpi or 160)


def _listed(numbers: float | Iterable[float] | None) -> list[float] | None:
    return None if numbers is None else [float(x) for x in np.atleast_1d(np.array(numbers))]


def _views(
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
    # Several results keep their columns together.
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
) -> Any:
    """Returns a new figure, or `ax` once it has drawn one panel there. `output` saves the figure.

    `what` is the overview by default, or with `ax` the vorticity. A movie returns nothing.
    """
    paths = [Path(results)] if isinstance(results, (str, os.PathLike)) else [*map(Path, results)]
    what = what or ("overview" if ax is None else "vorticity")
    zoom, limits = _listed(zoom), _listed(limits)
    check_choices(zoom, limits, dpi)
    is_movie = output is not None and Path(output).suffix.lower() in MOVIES
    with ExitStack() as stack:
        opened = [stack.enter_context(Result(path)).with_frames() for path in paths]
        if not opened:
            raise BadInput("there is no result to draw")
        if output is not None:
            check_output(Path(output), paths)
        is_single = ax is not None or (len(paths) > 1 and what not in ("overview", *maps.MAPS))
        is_single |= what in maps.MAPS and maps.MAPS[what].is_mean
        count = len(opened[0].time) if is_movie else 1 if is_single else figures.MOST_COLUMNS
        times = _listed(times) or default_times(opened, count)
        labels = [labels] if isinstance(labels, str) else labels
        views = _views(opened, times, labels, station=x1, zoom=zoom, limits=limits)
        if ax is not None:
            draw_onto(ax, what, views)
            if title is not None:
                ax.set_title(title, parse_math=False)
            if output is not None:
                save(ax.figure, Path(output), dpi)
            return ax
        stack.enter_context(styled())
        title = default_title(opened) if title is None else title
        return _finish(what, views, title, output, fps, dpi)


def _finish(
    what: str, views: list[View], title: str, output: PathLike | None, fps: float, dpi: float | None
) -> Any:
    if output is not None and Path(output).suffix.lower() in MOVIES:
        with replacing(Path(output)) as draft:
            animation.animate(views, what, title, draft, fps, dpi or 100)
        return None
    figure = draw_figure(what, views, title)
    if output is not None:
        save(figure, Path(output), dpi)
    return figure
