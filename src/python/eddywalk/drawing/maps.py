"""Maps of the flow over the plane."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, Normalize

from ..errors import BadInput
from ..result import Array
from . import solids, streamlines
from .style import plain
from .view import View

# Without its darkest part, on which streamlines would vanish.
LIGHT_COLOURS = ListedColormap(colormaps["YlGnBu"](np.linspace(0, 0.65, 128)))


@dataclass(frozen=True)
class Map:
    label: str
    name: str | None  # of its dataset; None for the speed, with streamlines
    is_signed: bool = False
    is_mean: bool = False

    def read(self, view: View, name: str, frame: int) -> Array:
        if self.is_mean and "mean/u1" not in view.result:
            raise BadInput(f"{view.result.path} has no time averages; run it with -average_from")
        return view.field(f"mean/{name}", None) if self.is_mean else view.field(name, frame)

    def values(self, view: View, frame: int) -> Array:
        if self.name:
            return self.read(view, self.name, frame)
        return np.asarray(np.hypot(self.read(view, "u1", frame), self.read(view, "u2", frame)))


MAPS = {
    "vorticity": Map(r"vorticity $\omega$", "omega", is_signed=True),
    "streamlines": Map("speed $|u|$", None),
    "mean_vorticity": Map(r"mean vorticity", "omega", is_signed=True, is_mean=True),
    "mean_streamlines": Map("speed of the mean", None, is_mean=True),
    "u1u1": Map(r"$\overline{u_1' u_1'}$", "u1u1", is_mean=True),
    "u1u2": Map(r"$\overline{u_1' u_2'}$", "u1u2", is_signed=True, is_mean=True),
    "u2u2": Map(r"$\overline{u_2' u_2'}$", "u2u2", is_mean=True),
}


def is_plane(view: View) -> bool:
    """Whether the grid is more than a line or a point."""
    return bool(np.ptp(view.x1) > 0 and np.ptp(view.x2) > 0)


def _true_shape(view: View) -> float:
    if not is_plane(view):
        path = view.result.path
        raise BadInput(f"the grid of {path} is a line: draw its profiles, wall or history")
    left, right, bottom, top = view.bounds
    return (top - bottom) / (right - left)


def panel_shape(view: View) -> float:
    """Height over width: true to scale, unless that would make a sliver."""
    least, most = (0.15, 3) if view.result.bodies else (0.4, 1.4)  # a body must keep its shape
    return float(np.clip(_true_shape(view), least, most))


def colour_scale(views: Sequence[View], kind: Map) -> Any:
    """One scale for all frames. It saturates, lest a thin sheet on the wall bleach the rest."""
    colours = "RdBu_r" if kind.is_signed else LIGHT_COLOURS
    limits = views[0].limits
    if not limits:
        fields = (kind.values(view, frame) for view in views for frame in view.frames)
        sizes = (np.abs(np.nan_to_num(field, posinf=0, neginf=0)) for field in fields)
        tops = [top for size in sizes if (top := np.percentile(size, 99.5) or size.max()) > 0]
        limits = [float(np.percentile(tops, 75)) if tops else 1.0]
    low = limits[0] if len(limits) == 2 else -limits[0] * kind.is_signed
    return ScalarMappable(Normalize(low, limits[-1]), colours)


def add_colour_bar(figure: Any, axes: Any, kind: Map, scale: Any) -> None:
    extend = "both" if kind.is_signed else "max"
    figure.colorbar(scale, ax=axes, label=kind.label, extend=extend, shrink=0.85, pad=0.015)


def draw_panels(figure: Any, panels: Any, views: Sequence[View], kind: Map) -> None:
    """Fills an array of panels, one for each frame of each view, and gives them one colour bar."""
    scale = colour_scale(views, kind)
    shown = [(view, frame) for view in views for frame in view.frames]
    have_one_frame = len({tuple(view.bounds) for view in views}) == 1
    for axes, (view, frame) in zip(panels.flat, shown):
        draw_map(axes, view, frame, kind, scale)
        if have_one_frame:
            axes.label_outer()
    for axes in panels.flat[len(shown) :]:
        axes.set_axis_off()
    add_colour_bar(figure, panels, kind, scale)


def draw_map(axes: Any, view: View, frame: int, kind: Map, scale: Any) -> None:
    result, x1, x2 = view.result, view.x1, view.x2
    values = solids.filled(result, kind.values(view, frame))
    colours = {"norm": scale.norm, "cmap": scale.cmap}
    axes.pcolormesh(x1, x2, values, shading="gouraud", rasterized=True, **colours)
    if not kind.name:
        streamlines.draw(axes, x1, x2, *(kind.read(view, name, frame) for name in ("u1", "u2")))
    left, right, bottom, top = view.bounds
    stretch = panel_shape(view) / _true_shape(view)
    note = (
        f", stretched {stretch:.2g} times" if stretch > 1 else f", squeezed {1 / stretch:.2g} times"
    )
    axes.set(xlim=(left, right), ylim=(bottom, top), xlabel="$x_1$")
    axes.set_ylabel("$x_2$" + (note if abs(stretch - 1) > 0.05 else ""))
    when = (
        f"from t = {result.setting('average_from'):g}"
        if kind.is_mean
        else f"t = {result.time[frame]:.4g}"
    )
    axes.set_title(f"{plain(view.label)}, {when}" if view.label else when, parse_math=False)
    axes.set_box_aspect(panel_shape(view))
    # Ticks that changed with the panel's size would outgrow the room that the layout gave them.
    axes.locator_params(nbins=6, steps=[1, 2, 5, 10])
    solids.draw(axes, result, 0.04 * (top - bottom) / panel_shape(view))
