"""Draws a result. With no options, RESULT.h5 gives an overview in RESULT.png."""

import argparse
from pathlib import Path

import numpy as np

from . import animation
from .command import BadInput, Parser, number, numbers, positive, replacing
from .figures import FIGURES, MOST_COLUMNS, View
from .result import Result
from .style import styled

STILLS = (".png", ".pdf", ".svg", ".jpg")
MOST_PANELS = 24
MOST_DPI = 1200


def choose_frames(result: Result, times: list[float] | None, is_movie: bool) -> list[int]:
    """The frames nearest to `times`; by default all for a movie, and else a few, evenly spread."""
    result.require_frames()
    count = len(result.time)
    if times is None:
        spread = np.linspace(0, count - 1, count if is_movie else min(count, MOST_COLUMNS))
        return [round(frame) for frame in spread]
    first, last = result.time[0], result.time[-1]
    slack = 0.01 * (last - first)
    for time in times:
        if not first - slack <= time <= last + slack:
            raise BadInput(f"-times {time:g} is outside the frames, {first:g} to {last:g}")
    frames = sorted({result.frame_nearest(time) for time in times})
    if len(frames) > MOST_PANELS and not is_movie:
        raise BadInput(f"-times: a figure holds at most {MOST_PANELS} frames")
    return frames


def default_station(result: Result) -> float | None:
    """The middle of a plate or an enclosure, where an average would mix unlike parts."""
    if result.plate and result.x1.min() <= (middle := sum(result.plate) / 2) <= result.x1.max():
        return middle
    if "enclosure" in result.surfaces:
        return float(result.x1.min() + result.x1.max()) / 2
    return None


def default_title(result: Result) -> str:
    notes = [f"ν = {nu:.4g}" for nu in result.constants("nu")]
    if result.replicas > 1:
        notes.append(f"mean of {result.replicas} replicas, with 95 % bands")
    if not result.finished:
        notes.append("unfinished")
    return ",   ".join([result.path.name, *notes])


def choose_output(arguments: argparse.Namespace) -> Path:
    source: Path = arguments.result
    ending = "" if arguments.figure == "overview" else f"-{arguments.figure}"
    suffix = ".gif" if arguments.animate else ".png"
    output: Path = arguments.output or source.with_name(source.stem + ending + suffix)
    suffixes = (() if arguments.animate else STILLS) + tuple(animation.WRITERS)
    if output.suffix.lower() not in suffixes:
        raise BadInput(f"-output {output} must end in one of {' '.join(suffixes)}")
    if output.exists() and output.samefile(source):
        raise BadInput(f"the picture would replace {source}: choose another -output")
    return output


def plot(arguments: argparse.Namespace) -> None:
    if arguments.dpi and not 10 <= arguments.dpi <= MOST_DPI:
        raise BadInput(f"-dpi must lie between 10 and {MOST_DPI}")
    with Result(arguments.result) as result, styled():
        output = choose_output(arguments)
        is_movie = output.suffix.lower() in animation.WRITERS
        title = default_title(result) if arguments.title is None else arguments.title
        station = default_station(result) if arguments.x1 is None else arguments.x1
        view = View(result, choose_frames(result, arguments.times, is_movie), title, station)
        with replacing(output) as draft:
            if is_movie:
                dpi = arguments.dpi or 100
                animation.animate(view, arguments.figure, draft, arguments.fps, dpi)
            else:
                FIGURES[arguments.figure](view).savefig(draft, dpi=arguments.dpi or 160)
    print(f"Drew {output}")


def main() -> int:
    parser = Parser("eddywalk-plot", __doc__)
    parser.add_argument("result", type=Path, help="a result file, finished or not")
    parser.option("output", "-o", type=Path, help="png, pdf, svg or jpg; gif or mp4 to animate")
    parser.option("figure", choices=FIGURES, default="overview", help="what to draw (overview)")
    parser.option("times", type=numbers, metavar="T1,T2", help="draw the frames nearest to these")
    parser.option("x1", type=number, help="take profiles here, instead of averaging over x1")
    parser.option("title", help="replaces the title; '' leaves it out")
    parser.option("animate", action="store_true", help="animate all frames, in RESULT.gif")
    parser.option("fps", type=positive, default=8, help="frames a second in an animation (8)")
    parser.option("dpi", type=positive, help="dots an inch (160, or 100 in an animation)")
    return parser.run(plot)
