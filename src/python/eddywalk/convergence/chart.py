"""The convergence plot: the bias and the noise against each parameter, on logarithmic axes."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.ticker import NullFormatter

from ..drawing.style import RESULT_COLOURS, new_figure, styled
from ..files import replacing
from ..labels import warning_lines
from .estimate import Estimate
from .parameters import PARAMETERS, POPULATION, Parameter, Settings
from .verdict import Verdict, percent

BIAS_COLOUR, NOISE_COLOUR = RESULT_COLOURS[:2]


def _draw_parameter(
    axes: Any, parameter: Parameter, estimate: Estimate, settings: Settings
) -> None:
    """Draws one parameter's panel. The base run is the filled point."""
    option, coarser = parameter.option(settings), parameter.model(settings).coarser
    value = float(settings[option])
    power = -1 if parameter is POPULATION else 1
    factors = np.array([1 / coarser, 1, coarser])
    ticks, contribution = value * factors**power, estimate.contributions.get(parameter.name)
    growth = (estimate.noise_order or 0) * (parameter is POPULATION)
    axes.plot(
        ticks, 100 * estimate.noise * factors**growth, ":", color=NOISE_COLOUR, label="noise"
    )
    if contribution and contribution.bias > 0:
        kind = "order" if contribution.is_measured else "taken as of order"
        label = f"bias, {kind} {contribution.order:.2g}"
        axes.plot(
            ticks,
            100 * contribution.bias * factors**contribution.order,
            color=BIAS_COLOUR,
            label=label,
        )
        for factor, bias in (contribution.levels | {1: contribution.bias}).items():
            face = BIAS_COLOUR if factor == 1 else "white"
            axes.plot(value * factor**power, 100 * bias, "o", color=BIAS_COLOUR, mfc=face)
    else:
        axes.plot([], [], " ", label="no bias stands out")
    axes.set(xscale="log", xlabel=f"-{option}")
    axes.set_xticks(ticks, [f"{tick:.3g}" if tick < 1e3 else f"{tick:,.0f}" for tick in ticks])
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.legend()


def draw(verdict: Verdict, path: Path) -> None:
    """Writes the plot of the quantity that the verdict judges to `path`."""
    estimate = verdict.estimates[verdict.judged]
    title = f"{verdict.output.name}: the {verdict.judged.title} is off by {percent(estimate.error)}"
    title = "\n".join([title, *warning_lines({"": verdict.warnings})])
    with styled(), replacing(path) as draft:
        figure = new_figure(9.6, 3.1, title)
        panels = figure.subplots(1, len(PARAMETERS), sharey=True)
        for axes, parameter in zip(panels, PARAMETERS):
            _draw_parameter(axes, parameter, estimate, verdict.settings)
        panels[0].set(ylabel="error, %", yscale="log" if estimate.error > 0 else "linear")
        figure.savefig(draft, dpi=130)
