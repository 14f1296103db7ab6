"""Animates a map over the frames of a result, as a GIF or an MP4."""

from collections.abc import Sequence
from pathlib import Path
from subprocess import CalledProcessError
from typing import Any

from matplotlib.animation import FFMpegWriter, PillowWriter

from ..errors import BadInput
from . import maps
from .figures import LABEL_MARGIN
from .panels import find_panel
from .style import new_figure
from .view import View

WRITERS = {".gif": PillowWriter, ".mp4": FFMpegWriter}
MAP_WIDTH = 4.6  # inches for each map


def animate(
    views: Sequence[View], name: str, title: str, path: Path, fps: float, dpi: float
) -> None:
    """Writes the animation to `path`. Several results are shown side by side."""
    field = find_panel("vorticity" if name == "overview" else name, views[0].result)
    if not isinstance(field, maps.FieldMap) or field.is_mean:
        raise BadInput(f"-figure {name} cannot be animated; vorticity, streamlines and fields can")
    writer = _writer(path, fps)
    height = MAP_WIDTH * maps.layout_aspect(views) + LABEL_MARGIN
    figure = new_figure(len(views) * MAP_WIDTH + 1.8, height, title)
    (panels,) = figure.subplots(1, len(views), squeeze=False)
    scale = maps.colour_scale(views, field)
    maps.add_colour_bar(figure, panels, field, scale)
    try:
        with writer.saving(figure, str(path.absolute()), dpi):
            for frames in zip(*(view.frames for view in views)):
                for axes, view, frame in zip(panels, views, frames):
                    axes.clear()
                    maps.draw_map(axes, view, frame, field, scale)
                writer.grab_frame()
                figure.set_layout_engine("none")  # A new layout for each frame would jitter.
    except CalledProcessError as error:
        raise OSError(f"ffmpeg failed with status {error.returncode}") from error


def _writer(path: Path, fps: float) -> Any:
    writer = WRITERS[path.suffix.lower()]
    if not writer.isAvailable():
        raise BadInput("an .mp4 needs ffmpeg: install it, or ask for a .gif")
    return writer(fps=fps)
