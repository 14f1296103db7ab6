"""The Matplotlib style and the colours of all figures, and the escaping of text for them."""

import textwrap
from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure

WALL_COLOUR = "0.15"
RESULT_COLOURS = ("#1f4e79", "#d1601f", "#2a8a57", "#a23b72", "#7a6a1e", "#4aa3c7", "#555555")
DASHES = ("-", "--", ":", "-.")
TITLE_CHARACTERS_PER_INCH = 12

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
    "pdf.fonttype": 42,  # Journals refuse the default, Type 3 fonts.
    "text.usetex": False,
}


def styled() -> Any:
    """Returns the context in which figures must be made and saved."""
    return matplotlib.rc_context(SETTINGS)


def displayable(text: str) -> str:
    """Replaces bytes that are not UTF-8, and pads a leading _, which would hide a legend entry."""
    return " " * text.startswith("_") + text.encode(errors="replace").decode()


def literal(text: str) -> str:
    """Escapes text from a file, so that Matplotlib does not parse it as mathematics."""
    return displayable(text).replace("$", r"\$")


def new_figure(width: float, height: float, title: str) -> Any:
    """Sizes are in inches. The title is the user's text, and is not parsed as mathematics."""
    characters = int(TITLE_CHARACTERS_PER_INCH * width)
    lines = [
        textwrap.fill(line, characters, break_long_words=False, break_on_hyphens=False)
        for line in displayable(title).splitlines()
    ]
    title = "\n".join(lines)
    title_height = 0.3 + 0.22 * title.count("\n") if title else 0
    figure = Figure(figsize=(width, height + title_height), layout="constrained")
    if title:
        figure.suptitle(title, parse_math=False)
    return figure


def time_colours(count: int) -> Any:
    """Colours go from dark to light with time, so that their order survives printing in grey."""
    return matplotlib.colormaps["viridis"](np.linspace(0, 0.85, count))
