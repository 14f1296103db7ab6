"""Checks that a saved picture shows data in every panel, and not only axes and labels."""

from io import BytesIO
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.collections import QuadMesh
from PIL import Image

import eddywalk
from eddywalk.drawing.curves import CURVE_OF_LINE
from eddywalk.drawing.style import styled

MIN_DATA_PIXELS = 5


def panels_of(figure: Any) -> list[Any]:
    return [axes for axes in figure.axes if axes.axison and axes.get_label() != "<colorbar>"]


def data_artists(axes: Any) -> list[Any]:
    """The maps and the curves of a result, without walls, outlines and reference curves."""
    meshes = [item for item in axes.collections if isinstance(item, QuadMesh)]
    return meshes + [line for line in axes.lines if line in CURVE_OF_LINE]


def _pixels(source: Any) -> np.ndarray:
    with Image.open(source) as image:
        return np.asarray(image.convert("RGB"))


def _render(figure: Any, dpi: float) -> np.ndarray:
    buffer = BytesIO()
    with styled():
        figure.savefig(buffer, format="png", dpi=dpi)
    return _pixels(buffer)


def count_blank_panels(figure: Any, pixels: np.ndarray, dpi: float) -> int:
    """Counts the panels of a rendered figure that look the same with their data hidden."""
    figure.set_layout_engine("none")
    artists = [artist for axes in panels_of(figure) for artist in data_artists(axes)]
    for artist in artists:
        artist.set_visible(False)
    changed = (pixels != _render(figure, dpi)).any(axis=2)[::-1]
    for artist in artists:
        artist.set_visible(True)
    boxes = (
        np.rint(axes.bbox.extents * dpi / figure.dpi).astype(int) for axes in panels_of(figure)
    )
    return sum(changed[y0:y1, x0:x1].sum() < MIN_DATA_PIXELS for x0, y0, x1, y1 in boxes)


def assert_shows_data(
    picture: str | Path, *plotted: Any, dpi: float, blank_panels: int = 0, **options: Any
) -> Any:
    """Checks that a PNG is eddywalk.plot(*plotted, **options), with visible data in each panel.

    Returns the figure, so that the caller can check the values that it shows.
    """
    figure, pixels = eddywalk.plot(*plotted, **options), _pixels(picture)
    assert np.array_equal(pixels, _render(figure, dpi)), f"{picture} is not this figure"
    assert len(panels_of(figure)) > blank_panels
    assert count_blank_panels(figure, pixels, dpi) == blank_panels, "a panel shows no data"
    return figure
