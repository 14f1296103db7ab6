"""Draws a sweep's time means against a parameter, or against each other as in a drag polar."""

from itertools import product
from typing import Any

import numpy as np

from ..labels import with_short_numbers
from .curves import CURVE_OF_LINE, Curve, add_legend
from .style import RESULT_COLOURS, displayable, literal

INTERVAL = 1.96  # standard errors to each side


def draw_means(axes: Any, y: Any, x: Any, along: str) -> None:
    """Draws a curve along one parameter for each value of the others.

    `y` is a dataset of `mean` and `stderr`, and so is `x`, unless it is None for that parameter.
    """
    others = [name for name in y["mean"].dims if name != along]
    choices = [dict(zip(others, index)) for index in product(*(range(y.sizes[n]) for n in others))]
    labels = [", ".join(f"{n} = {y[n][i].item()}" for n, i in own.items()) for own in choices]
    for number, (choice, label) in enumerate(zip(choices, with_short_numbers(labels))):
        own, abscissa = y.isel(choice), None if x is None else x.isel(choice)
        points = y[along].values if abscissa is None else abscissa["mean"].values
        is_text = points.dtype.kind not in "fiu"
        reach = INTERVAL * own["stderr"].values
        line = axes.errorbar(
            [*map(literal, points)] if is_text else points,
            own["mean"].values,
            reach,
            None if abscissa is None else INTERVAL * abscissa["stderr"].values,
            fmt="o-",
            markersize=3,
            color=RESULT_COLOURS[number % len(RESULT_COLOURS)],
            label=displayable(label),
        )[0]
        name = along if x is None else x.attrs["name"]
        points = np.asarray(np.arange(len(points)) if is_text else points, float)
        CURVE_OF_LINE[line] = label, Curve(y.attrs["name"], name, points, own["mean"].values, reach)
    axes.set(xlabel=literal(along) if x is None else x.attrs["label"], ylabel=y.attrs["label"])
    add_legend(axes)
