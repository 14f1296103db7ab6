"""Maps of the flow over the plane: vorticity and streamlines."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, Normalize

from . import solids
from .command import BadInput
from .result import Array, Result
from .style import time_label


@dataclass(frozen=True)
class Map:
    label: str
    colours: Any
    signed: bool
    values: Callable[[Result, int], Array]
    streamlines: bool


# Without its darkest part, on which streamlines would vanish.
LIGHT_COLOURS = ListedColormap(colormaps["YlGnBu"](np.linspace(0, 0.65, 128)))

VORTICITY = Map(r"vorticity $\omega$", "RdBu_r", True, lambda r, i: r.read("omega", i), False)
STREAMLINES = Map("speed $|u|$", LIGHT_COLOURS, False, Result.speed, True)


def is_plane(result: Result) -> bool:
    """Whether the grid is more than a line or a point."""
    return bool(np.ptp(result.x1) > 0 and np.ptp(result.x2) > 0)


def panel_shape(result: Result) -> float:
    """Height over width: true to scale, unless that would make a sliver."""
    if not is_plane(result):
        raise BadInput(f"the grid of {result.path} is a line: draw its profiles, wall or history")
    least, most = (0.15, 3) if result.bodies else (0.4, 1.4)  # a body must keep its shape
    return float(np.clip(np.ptp(result.x2) / np.ptp(result.x1), least, most))


def colour_scale(result: Result, kind: Map, frames: Sequence[int]) -> Any:
    """One scale for all frames. It saturates, lest a thin sheet on the wall bleach the rest."""
    sizes = (np.abs(np.nan_to_num(kind.values(result, i), posinf=0, neginf=0)) for i in frames)
    tops = [top for size in sizes if (top := np.percentile(size, 99.5) or size.max()) > 0]
    top = float(np.percentile(tops, 75)) if tops else 1.0
    return ScalarMappable(Normalize(-top if kind.signed else 0, top), kind.colours)


def add_colour_bar(figure: Any, axes: Any, kind: Map, scale: Any) -> None:
    extend = "both" if kind.signed else "max"
    figure.colorbar(scale, ax=axes, label=kind.label, extend=extend, shrink=0.85, pad=0.015)


def draw_panels(figure: Any, panels: Any, result: Result, frames: Sequence[int], kind: Map) -> None:
    """Fills an array of panels, one for each frame, and gives them one colour bar."""
    scale = colour_scale(result, kind, frames)
    for axes, frame in zip(panels.flat, frames):
        draw_map(axes, result, frame, kind, scale)
        axes.label_outer()
    for axes in panels.flat[len(frames) :]:
        axes.set_axis_off()
    add_colour_bar(figure, panels, kind, scale)


def draw_map(axes: Any, result: Result, frame: int, kind: Map, scale: Any) -> None:
    x1, x2 = result.x1, result.x2
    values = solids.filled(result, kind.values(result, frame))
    colours = {"norm": scale.norm, "cmap": scale.cmap}
    axes.pcolormesh(x1, x2, values, shading="gouraud", rasterized=True, **colours)
    if kind.streamlines:
        _draw_streamlines(axes, result, frame)
    axes.set(xlim=(x1.min(), x1.max()), ylim=(x2.min(), x2.max()), xlabel="$x_1$", ylabel="$x_2$")
    axes.set_title(time_label(result, frame))
    axes.set_box_aspect(panel_shape(result))
    # Ticks that changed with the panel's size would outgrow the room that the layout gave them.
    axes.locator_params(nbins=6, steps=[1, 2, 5, 10])
    solids.draw(axes, result, 0.04 * float(np.ptp(x2)) / panel_shape(result))


def _draw_streamlines(axes: Any, result: Result, frame: int) -> None:
    order = np.ix_(np.argsort(result.x2), np.argsort(result.x1))
    speed = np.nan_to_num(result.speed(frame)[order], posinf=0)
    still = speed <= 1e-4 * speed.max()  # where a direction would be only noise
    u1, u2 = (np.where(still, np.nan, result.read(name, frame)[order]) for name in ("u1", "u2"))
    # Stored coordinates are even only up to rounding, which streamplot does not forgive.
    x1, x2 = (np.linspace(x.min(), x.max(), len(x)) for x in (result.x1, result.x2))
    density = (0.9, 0.9 * panel_shape(result) ** 0.5)
    axes.streamplot(x1, x2, u1, u2, density=density, color="0.1", linewidth=0.45, arrowsize=0.55)
