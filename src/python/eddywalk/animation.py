"""A map of the flow, frame after frame, as a GIF or an MP4."""

from pathlib import Path
from subprocess import CalledProcessError
from typing import Any

from matplotlib.animation import FFMpegWriter, PillowWriter

from . import maps
from .command import BadInput
from .figures import MARGIN, View
from .style import new_figure

WRITERS = {".gif": PillowWriter, ".mp4": FFMpegWriter}
MAPS = {"overview": maps.VORTICITY, "vorticity": maps.VORTICITY, "streamlines": maps.STREAMLINES}
WIDTH = 4.6  # inches, of the map alone


def animate(view: View, name: str, path: Path, fps: float, dpi: float) -> None:
    if name not in MAPS:
        raise BadInput(f"-figure {name} cannot be animated; vorticity and streamlines can")
    writer = _writer(path, fps)
    result, kind = view.result, MAPS[name]
    figure = new_figure(WIDTH + 1.8, WIDTH * maps.panel_shape(result) + MARGIN, view.title)
    axes, scale = figure.subplots(), maps.colour_scale(result, kind, view.frames)
    maps.add_colour_bar(figure, axes, kind, scale)
    try:
        with writer.saving(figure, str(path.absolute()), dpi):
            for frame in view.frames:
                axes.clear()
                maps.draw_map(axes, result, frame, kind, scale)
                writer.grab_frame()
                figure.set_layout_engine("none")  # keep the first frame's, or the map would jitter
    except CalledProcessError as error:
        raise OSError(f"ffmpeg failed with status {error.returncode}") from error


def _writer(path: Path, fps: float) -> Any:
    writer = WRITERS[path.suffix.lower()]
    if not writer.isAvailable():
        raise BadInput("an .mp4 needs ffmpeg: install it, or ask for a .gif")
    return writer(fps=fps)
