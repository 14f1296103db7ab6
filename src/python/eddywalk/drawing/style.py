"""The look of every figure."""

from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure

WALL_COLOUR = "0.15"
RESULT_COLOURS = ("#1f4e79", "#d1601f", "#2a8a57", "#a23b72", "#7a6a1e", "#4aa3c7", "#555555")
DASHES = ("-", "--", ":", "-.")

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


def plain(text: str) -> str:
    """A file's name need not be UTF-8, and a legend would hide one that starts with _."""
    return " " * text.startswith("_") + text.encode(errors="replace").decode()


def new_figure(width: float, height: float, title: str) -> Any:
    """Sizes are in inches. The title is the user's text, so a $ in it is just a $."""
    figure = Figure(figsize=(width, height + (0.3 if title else 0)), layout="constrained")
    if title:
        figure.suptitle(plain(title), parse_math=False)
    return figure


def time_colours(count: int) -> Any:
    """Dark for early and light for late, so that the order survives printing in grey."""
    return matplotlib.colormaps["viridis"](np.linspace(0, 0.85, count))
