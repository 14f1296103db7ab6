"""Draws fields on the grid as colour maps, with streamlines, solids and a common colour scale."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, Normalize

from ..errors import BadInput
from ..interpolation import extend_into_solids
from ..result import Array
from . import solids, streamlines
from .style import displayable
from .view import View

# The darkest colours are omitted, because streamlines would be invisible on them.
LIGHT_COLOURS = ListedColormap(colormaps["YlGnBu"](np.linspace(0, 0.65, 128)))


@dataclass(frozen=True)
class FieldMap:
    """Describes a map: its dataset and its colour scale."""

    label: str
    path: str | None  # the dataset, or None for the speed with streamlines
    is_signed: bool = False
    is_mean: bool = False  # whether the dataset is a time average, with no frames

    def read(self, view: View, path: str, frame: int) -> Array:
        if path.startswith("mean/") and "mean" not in view.result.file:
            raise BadInput(f"{view.result.path} has no time averages; run it with -average_from")
        return view.field(path, None if self.is_mean else frame)

    def velocity(self, view: View, frame: int) -> list[Array]:
        return [self.read(view, "mean/" * self.is_mean + name, frame) for name in ("u1", "u2")]

    def values(self, view: View, frame: int) -> Array:
        if self.path:
            return self.read(view, self.path, frame)
        return np.asarray(np.hypot(*self.velocity(view, frame)))


MAPS = {
    "vorticity": FieldMap(r"vorticity $\omega$", "omega", is_signed=True),
    "streamlines": FieldMap("speed $|u|$", None),
    "mean_vorticity": FieldMap(r"mean vorticity", "mean/omega", is_signed=True, is_mean=True),
    "mean_streamlines": FieldMap("speed of the mean", None, is_mean=True),
    "u1u1": FieldMap(r"$\overline{u_1' u_1'}$", "mean/u1u1", is_mean=True),
    "u1u2": FieldMap(r"$\overline{u_1' u_2'}$", "mean/u1u2", is_signed=True, is_mean=True),
    "u2u2": FieldMap(r"$\overline{u_2' u_2'}$", "mean/u2u2", is_mean=True),
}


def is_plane(view: View) -> bool:
    """Whether the grid is more than a line or a point."""
    return bool(np.ptp(view.x1) > 0 and np.ptp(view.x2) > 0)


def _true_aspect(view: View) -> float:
    if not is_plane(view):
        path = view.result.path
        raise BadInput(f"the grid of {path} is a line: draw its profiles, wall or history")
    left, right, bottom, top = view.bounds
    return (top - bottom) / (right - left)


def panel_aspect(view: View) -> float:
    """A map's height over its width. Only a narrow map with no outline in it is not to scale."""
    has_outline = view.result.bodies or "enclosure" in view.result.surfaces
    return _true_aspect(view) if has_outline else float(np.clip(_true_aspect(view), 0.4, 1.4))


def layout_aspect(views: Sequence[View]) -> float:
    """The height over the width of the space for each map. A more extreme map leaves a margin."""
    return float(np.clip(max(map(panel_aspect, views)), 0.04, 3))


def colour_scale(views: Sequence[View], field: FieldMap) -> Any:
    """Returns one scale for all frames. It saturates, so that a thin layer does not dominate."""
    colours = "RdBu_r" if field.is_signed else LIGHT_COLOURS
    limits = views[0].limits
    if not limits:
        frames = (field.values(view, frame) for view in views for frame in view.frames)
        magnitudes = (np.abs(np.nan_to_num(values, posinf=0, neginf=0)) for values in frames)
        tops = [top for m in magnitudes if (top := np.percentile(m, 99.5) or m.max()) > 0]
        limits = [float(np.percentile(tops, 75)) if tops else 1.0]
    low = limits[0] if len(limits) == 2 else -limits[0] * field.is_signed
    return ScalarMappable(Normalize(low, limits[-1]), colours)


def add_colour_bar(figure: Any, axes: Any, field: FieldMap, scale: Any) -> None:
    extend = "both" if field.is_signed else "max"
    figure.colorbar(scale, ax=axes, label=field.label, extend=extend, shrink=0.85, pad=0.015)


def draw_panels(figure: Any, panels: Any, views: Sequence[View], field: FieldMap) -> None:
    """Fills an array of panels, one for each frame of each view, and gives them one colour bar."""
    scale = colour_scale(views, field)
    shown = [(view, frame) for view in views for frame in view.frames]
    have_same_bounds = len({tuple(view.bounds) for view in views}) == 1
    for axes, (view, frame) in zip(panels.flat, shown):
        draw_map(axes, view, frame, field, scale)
        if have_same_bounds:
            axes.label_outer()
    for axes in panels.flat[len(shown) :]:
        axes.set_axis_off()
    add_colour_bar(figure, panels, field, scale)


def draw_map(axes: Any, view: View, frame: int, field: FieldMap, scale: Any) -> None:
    result, x1, x2 = view.result, view.x1, view.x2
    values = field.values(view, frame)
    if result.surfaces and not np.isnan(values).all():
        values = extend_into_solids(values)  # The colours then reach the solids' outlines.
    colours = {"norm": scale.norm, "cmap": scale.cmap}
    axes.pcolormesh(x1, x2, values, shading="gouraud", rasterized=True, **colours)
    if not field.path:
        streamlines.draw(axes, x1, x2, *field.velocity(view, frame))
    left, right, bottom, top = view.bounds
    stretch = panel_aspect(view) / _true_aspect(view)
    note = f"stretched {stretch:.2g}" if stretch > 1 else f"squeezed {1 / stretch:.2g}"
    axes.set(xlim=(left, right), ylim=(bottom, top), xlabel="$x_1$")
    axes.set_ylabel("$x_2$" + (f",\n{note} times" if abs(stretch - 1) > 0.05 else ""))
    when = f"t = {result.time[frame]:.4g}"
    if field.is_mean:
        when = "".join(f"from t = {start:g}" for start in result.constants("average_from"))
    axes.set_title(f"{displayable(view.label)}, {when}" if view.label else when, parse_math=False)
    # The number of ticks is fixed, because labels added after the layout would not fit in it.
    axes.locator_params(nbins=6, steps=[1, 2, 5, 10])
    if panel_aspect(view) < 0.2:
        axes.locator_params("y", nbins=2)
    solids.draw(axes, result, min(0.04 / panel_aspect(view), 0.12) * (top - bottom))
    # The bars of the walls lie outside the grid, and add to the panel's height.
    axes.set_box_aspect(panel_aspect(view) * np.ptp(axes.get_ylim()) / (top - bottom))
