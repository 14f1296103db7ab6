"""A map of the flow, frame after frame, as a GIF or an MP4."""

from collections.abc import Sequence
from pathlib import Path
from subprocess import CalledProcessError
from typing import Any

from matplotlib.animation import FFMpegWriter, PillowWriter

from ..errors import BadInput
from . import maps
from .figures import MARGIN
from .style import new_figure
from .view import View

WRITERS = {".gif": PillowWriter, ".mp4": FFMpegWriter}
MAPS = {"overview": "vorticity", "vorticity": "vorticity", "streamlines": "streamlines"}
WIDTH = 4.6  # inches, of a map alone


def animate(
    views: Sequence[View], name: str, title: str, path: Path, fps: float, dpi: float
) -> None:
    """Several results stand side by side."""
    if name not in MAPS:
        raise BadInput(f"-figure {name} cannot be animated; vorticity and streamlines can")
    writer, kind = _writer(path, fps), maps.MAPS[MAPS[name]]
    height = WIDTH * max(map(maps.panel_shape, views)) + MARGIN
    figure = new_figure(len(views) * WIDTH + 1.8, height, title)
    (panels,) = figure.subplots(1, len(views), squeeze=False)
    scale = maps.colour_scale(views, kind)
    maps.add_colour_bar(figure, panels, kind, scale)
    try:
        with writer.saving(figure, str(path.absolute()), dpi):
            for frames in zip(*(view.frames for view in views)):
                for axes, view, frame in zip(panels, views, frames):
                    axes.clear()
                    maps.draw_map(axes, view, frame, kind, scale)
                writer.grab_frame()
                figure.set_layout_engine("none")  # keep the first frame's, or the map would jitter
    except CalledProcessError as error:
        raise OSError(f"ffmpeg failed with status {error.returncode}") from error


def _writer(path: Path, fps: float) -> Any:
    writer = WRITERS[path.suffix.lower()]
    if not writer.isAvailable():
        raise BadInput("an .mp4 needs ffmpeg: install it, or ask for a .gif")
    return writer(fps=fps)
