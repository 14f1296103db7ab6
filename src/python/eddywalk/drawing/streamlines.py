"""Draws streamlines as contours of the stream function, so that they neither break nor cross."""

from typing import Any

import numpy as np
from scipy.fft import dctn, idctn

from ..result import Array

LEVEL_COUNT = 22
LINE_COLOUR = "0.1"


def stream_function(x1: Array, x2: Array, u1: Array, u2: Array) -> Array:
    """Fits ψ by least squares to the fluxes across the grid's edges.

    The normal equations are a Neumann problem for Poisson's equation, solved by cosine transforms.
    """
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
    """Spaces the contours evenly, and avoids the ψ of the fluid at rest, whose contour is noise.

    With a solid, two more levels near its ψ show the weak eddies beside it.
    """
    speed, spacing = np.nan_to_num(np.hypot(u1, u2)), np.ptp(psi) / LEVEL_COUNT
    solid = np.isnan(u1)
    psi_at_rest = np.median(psi[solid if solid.any() else speed <= np.percentile(speed, 5)])
    steps = np.arange(-LEVEL_COUNT - 1, LEVEL_COUNT + 1) + 0.5
    levels = psi_at_rest + spacing * np.sort([*steps, *[-0.1, 0.1] * bool(solid.any())])
    return np.asarray(levels[(levels > psi.min()) & (levels < psi.max())])


def draw(axes: Any, x1: Array, x2: Array, u1: Array, u2: Array) -> None:
    psi = stream_function(x1, x2, u1, u2)
    if not np.ptp(psi) > 0:
        return
    levels = _levels(psi, u1, u2)
    contours = axes.contour(
        x1, x2, psi, levels, colors=LINE_COLOUR, linewidths=0.45, linestyles="solid"
    )
    lines = [line for level in contours.allsegs for line in level if len(line) > 12]
    for number, line in enumerate(lines):
        # The golden ratio staggers the arrows of neighbouring lines.
        at = int((len(line) - 1) * (0.2 + 0.6 * (0.618 * number % 1)))
        tail, head = line[at], line[at + 1]
        node = np.abs(x2 - tail[1]).argmin(), np.abs(x1 - tail[0]).argmin()
        direction = np.sign((head - tail) @ (u1[node], u2[node]))
        if abs(direction) == 1:
            arrow = {"arrowstyle": "-|>", "color": LINE_COLOUR, "lw": 0, "mutation_scale": 6}
            arrow |= {"shrinkA": 0, "shrinkB": 0}
            axes.annotate(
                "", tail + direction * (head - tail) / 2, tail, arrowprops=arrow
            ).set_in_layout(False)
