"""The look of every figure."""

from collections.abc import Sequence
from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure

from .result import Result

WALL_COLOUR = "0.15"

SETTINGS = {
    "font.family": "serif",
    "font.serif": ["STIXGeneral", "DejaVu Serif"],
    "mathtext.fontset": "stix",
    "font.size": 11,
    "axes.titlesize": 11,
    "axes.linewidth": 0.6,
    "axes.formatter.limits": (-3, 5),
    "axes.formatter.use_mathtext": True,
    "axes.formatter.useoffset": False,
    "lines.linewidth": 1.2,
    "legend.fontsize": 9,
    "legend.frameon": False,
    "legend.handlelength": 1.4,
    "legend.labelspacing": 0.25,
    "xtick.labelsize": 9.5,
    "ytick.labelsize": 9.5,
    "pdf.fonttype": 42,  # journals refuse the default, Type 3
    "text.usetex": False,
}


def styled() -> Any:
    """A context within which figures are made and saved."""
    return matplotlib.rc_context(SETTINGS)


def new_figure(width: float, height: float, title: str) -> Any:
    """Sizes are in inches. The title is the user's text, so a $ in it is just a $."""
    figure = Figure(figsize=(width, height + (0.3 if title else 0)), layout="constrained")
    if title:
        printable = title.encode(errors="replace").decode()  # a file's name need not be UTF-8
        figure.suptitle(printable, parse_math=False)
    return figure


def time_colours(frames: Sequence[int]) -> Any:
    """Dark for early and light for late, so that the order survives printing in grey."""
    return matplotlib.colormaps["viridis"](np.linspace(0, 0.85, len(frames)))


def time_label(result: Result, frame: int) -> str:
    return f"$t$ = {result.time[frame]:.4g}"
