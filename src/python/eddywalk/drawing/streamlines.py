"""Streamlines as contours of the stream function, which neither break nor cross."""

from typing import Any

import numpy as np
from scipy.fft import dctn, idctn

from ..result import Array

LEVELS = 22
INK = "0.1"


def stream_function(x1: Array, x2: Array, u1: Array, u2: Array) -> Array:
    """The ψ whose differences along the grid's edges fit the flux across them best."""
    u1, u2 = (np.nan_to_num(u, posinf=0, neginf=0) for u in (u1, u2))
    along = -(u2[:, 1:] + u2[:, :-1]) / 2 * np.diff(x1)
    across = (u1[1:] + u1[:-1]) / 2 * np.diff(x2)[:, None]
    laplacian = np.diff(along, axis=1, prepend=0, append=0)
    laplacian += np.diff(across, axis=0, prepend=0, append=0)
    rows, columns = (2 * np.cos(np.pi * np.arange(count) / count) - 2 for count in u1.shape)
    eigenvalues = rows[:, None] + columns
    eigenvalues[0, 0] = np.inf
    return np.asarray(idctn(dctn(laplacian) / eigenvalues))


def _levels(psi: Array, u1: Array, u2: Array) -> Array:
    """They lie evenly, and keep clear of the value where the fluid is still: that line is noise.

    Around a solid two more show the weak eddies beside it.
    """
    speed, spacing = np.nan_to_num(np.hypot(u1, u2)), np.ptp(psi) / LEVELS
    solid = np.isnan(u1)
    still = np.median(psi[solid if solid.any() else speed <= np.percentile(speed, 5)])
    steps = np.arange(-LEVELS - 1, LEVELS + 1) + 0.5
    levels = still + spacing * np.sort([*steps, *[-0.1, 0.1] * bool(solid.any())])
    return np.asarray(levels[(levels > psi.min()) & (levels < psi.max())])


def draw(axes: Any, x1: Array, x2: Array, u1: Array, u2: Array) -> None:
    psi = stream_function(x1, x2, u1, u2)
    if not np.ptp(psi) > 0:
        return
    levels = _levels(psi, u1, u2)
    contours = axes.contour(x1, x2, psi, levels, colors=INK, linewidths=0.45, linestyles="solid")
    lines = [line for level in contours.allsegs for line in level if len(line) > 12]
    for number, line in enumerate(lines):
        at = int((len(line) - 1) * (0.2 + 0.6 * (0.618 * number % 1)))
        tail, head = line[at], line[at + 1]
        node = np.abs(x2 - tail[1]).argmin(), np.abs(x1 - tail[0]).argmin()
        way = np.sign((head - tail) @ (u1[node], u2[node]))
        if abs(way) == 1:
            arrow = {"arrowstyle": "-|>", "color": INK, "lw": 0, "mutation_scale": 6}
            arrow |= {"shrinkA": 0, "shrinkB": 0}
            axes.annotate("", tail + way * (head - tail) / 2, tail, arrowprops=arrow).set_in_layout(
                False
            )
