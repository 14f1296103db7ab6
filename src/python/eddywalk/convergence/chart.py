"""The convergence in each knob, as a picture."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.ticker import NullFormatter

from ..drawing.style import RESULT_COLOURS, new_figure, styled
from ..files import replacing
from .estimate import Estimate
from .knobs import KNOBS, POPULATION, Knob, Settings
from .verdict import Verdict, percent

BIAS_COLOUR, NOISE_COLOUR = RESULT_COLOURS[:2]


def _draw_knob(axes: Any, knob: Knob, found: Estimate, settings: Settings) -> None:
    """The run is the filled point."""
    option, coarser = knob.option(settings), knob.law(settings).coarser
    value = float(settings[option])
    power = -1 if knob is POPULATION else 1
    factors = np.array([1 / coarser, 1, coarser])
    places, share = value * factors**power, found.shares.get(knob.name)
    growth = (found.noise_order or 0) * (knob is POPULATION)
    axes.plot(places, 100 * found.noise * factors**growth, ":", color=NOISE_COLOUR, label="noise")
    if share and share.bias > 0:
        order = f"bias, {'order' if share.is_measured else 'taken as of order'} {share.order:.2g}"
        axes.plot(places, 100 * share.bias * factors**share.order, color=BIAS_COLOUR, label=order)
        for factor, bias in (share.rungs | {1: share.bias}).items():
            face = BIAS_COLOUR if factor == 1 else "white"
            axes.plot(value * factor**power, 100 * bias, "o", color=BIAS_COLOUR, mfc=face)
    else:
        axes.plot([], [], " ", label="no bias stands out")
    axes.set(xscale="log", xlabel=f"-{option}")
    axes.set_xticks(
        places, [f"{place:.3g}" if place < 1e3 else f"{place:,.0f}" for place in places]
    )
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.legend()


def draw(verdict: Verdict, path: Path) -> None:
    found = verdict.estimates[verdict.judged]
    title = f"{verdict.output.name}: the {verdict.judged.title} is off by {percent(found.error)}"
    with styled(), replacing(path) as draft:
        figure = new_figure(9.6, 3.1, title)
        panels = figure.subplots(1, len(KNOBS), sharey=True)
        for axes, knob in zip(panels, KNOBS):
            _draw_knob(axes, knob, found, verdict.settings)
        panels[0].set(ylabel="error, %", yscale="log" if found.error > 0 else "linear")
        figure.savefig(draft, dpi=130)
