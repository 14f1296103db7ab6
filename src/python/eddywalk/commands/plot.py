"""Draws results. With no options, RESULT.h5 gives an overview in RESULT.png."""

import argparse
from pathlib import Path

from ..drawing.figures import FIGURES
from ..drawing.plotting import MOVIE_SUFFIXES, plot
from ..errors import BadInput
from ..files import stem_of
from .parser import Parser, add_reference_options, number, numbers, positive


def default_output(arguments: argparse.Namespace) -> Path:
    first: Path = arguments.results[0]
    others = "-and-others" * (len(arguments.results) > 1)
    figure = (
        ""
        if arguments.figure == "overview"
        else "-" + arguments.figure.strip("/").replace("/", "-")
    )
    return first.with_name(
        stem_of(first) + others + figure + (".gif" if arguments.animate else ".png")
    )


def draw(arguments: argparse.Namespace) -> None:
    output = arguments.output or default_output(arguments)
    if arguments.animate and output.suffix.lower() not in MOVIE_SUFFIXES:
        raise BadInput(f"-output {output} must end in one of {' '.join(MOVIE_SUFFIXES)}")
    names: tuple[str, ...] = ("times", "x1", "zoom", "limits", "title", "labels", "fps", "dpi")
    names += ("start", "length", "speed", "signals")
    choices = {name: getattr(arguments, name) for name in names}
    plot(arguments.results, arguments.figure, output=output, **choices)
    print(f"{'Wrote' if output.suffix.lower() == '.csv' else 'Drew'} {output}")


def main() -> int:
    parser = Parser("eddywalk-plot", __doc__)
    parser.add_argument("results", nargs="+", type=Path, help="result files, finished or not")
    parser.option("output", "-o", type=Path, help="png, pdf, svg, jpg; gif, mp4; csv for curves")
    parser.option(
        "figure", default="overview", help=f"{', '.join(FIGURES)}; or a dataset (overview)"
    )
    parser.option("times", type=numbers, metavar="T1,T2", help="draw the frames nearest to these")
    parser.option("x1", type=number, help="take profiles here, instead of averaging over x1")
    parser.option("zoom", type=numbers, metavar="X1MIN,X1MAX,X2MIN,X2MAX", help="show only this")
    parser.option("limits", type=numbers, metavar="LOW,HIGH", help="of the colours; one is ±")
    parser.option("title", help="replaces the title; '' leaves it out")
    parser.add_argument("-label", "--label", dest="labels", action="append", help="once a result")
    add_reference_options(parser)
    parser.option(
        "signals",
        type=lambda text: text.split(","),
        metavar="NAME1,NAME2",
        help="for the figures of ensembles, as in torque,bodies/1/force_1,probes/u1/0",
    )
    parser.option("animate", action="store_true", help="animate all frames, in RESULT.gif")
    parser.option("fps", type=positive, default=8, help="frames a second in an animation (8)")
    parser.option("dpi", type=positive, help="dots an inch (160, or 100 in an animation)")
    return parser.run(draw)
