"""Draws step.png beside itself: one time step of a few particles above a wall.

It is a sketch in NumPy with a very long step, and does not call the solver.
"""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from numpy.typing import NDArray
from saving import save

from eddywalk.drawing.style import styled

Points = NDArray[np.complex128]  # x1 + i x2
Reals = NDArray[np.float64]

NU, DT, BLOB, STRENGTH = 0.012, 0.12, 0.12, 0.03
POSITIVE, NEGATIVE, FAINT = "#c0392b", "#1f5fa8", "0.8"
RANDOM = np.random.default_rng(3)


def velocity(targets: Points, sources: Points, gamma: Reals) -> Points:
    """Sums the Biot-Savart kernel over the sources and their images in the wall."""
    offsets = targets[:, None] - np.concatenate([sources, sources.conj()])
    kernel = 1j * offsets / (2 * np.pi * (abs(offsets) ** 2 + BLOB**2))
    return np.asarray(kernel @ np.concatenate([gamma, -gamma]))


def systematic_sample(weights: Reals) -> NDArray[np.intp]:
    """Returns an index for each STRENGTH along the cumulative sum of the weights."""
    points = np.arange(STRENGTH / 2, weights.sum(), STRENGTH)
    return np.searchsorted(np.cumsum(weights), points)


def dots(ax: Any, points: Points, gamma: Reals, colour: str | None = None) -> None:
    colours = colour or np.where(gamma > 0, POSITIVE, NEGATIVE)
    ax.scatter(points.real, points.imag, 38 * abs(gamma) / STRENGTH, colours, linewidths=0)


def crosses(ax: Any, points: Points) -> None:
    ax.plot(points.real, points.imag, "x", color="k", markersize=5)


def arrows(ax: Any, tails: Points, lengths: Points) -> None:
    to_scale = {"angles": "xy", "scale_units": "xy", "scale": 1, "width": 0.004}
    ax.quiver(tails.real, tails.imag, lengths.real, lengths.imag, color="0.2", **to_scale)


def draw_wall(ax: Any, title: str) -> None:
    ax.axhspan(-0.14, 0, facecolor="0.93", edgecolor="0.7", hatch="///", linewidth=0, zorder=0)
    ax.axhline(0, color="0.15")
    ax.set(xlim=(-0.7, 0.7), ylim=(-0.14, 0.72), xticks=[], yticks=[], aspect=1)
    ax.set_title(title, loc="left", fontsize=12)


def draw_step(axes: Any) -> None:
    k = np.arange(30)
    vortex = 0.42j + 0.035 * np.sqrt(k + 0.5) * np.exp(2.4j * k)
    layer = np.linspace(-0.55, 0.45, 20) + 1j * RANDOM.uniform(0.015, 0.1, 20)
    start = np.concatenate([vortex, layer])
    gamma = STRENGTH * np.repeat([1.0, -1.0], [len(vortex), len(layer)])
    dots(axes[0], start, gamma)

    drifted = start + DT * velocity(start, start, gamma)
    dots(axes[1], start, gamma)
    arrows(axes[1], start, 2 * (drifted - start))

    moved = drifted + np.sqrt(2 * NU * DT) * (RANDOM.normal(size=(len(start), 2)) @ [1, 1j])
    dots(axes[2], start, gamma, FAINT)
    path = np.array([start, drifted, moved])
    axes[2].plot(path.real, path.imag, color="0.45", linewidth=0.7, zorder=0.5)
    dots(axes[2], moved, gamma)

    left = gamma * (1 - np.exp(-start.imag * np.maximum(moved.imag, 0) / (NU * DT)))
    dots(axes[3], moved, left)
    crosses(axes[3], moved[left == 0])

    kept = systematic_sample(abs(left))
    dots(axes[4], moved[kept], gamma[kept])
    crosses(axes[4], np.delete(moved, np.concatenate([kept, np.flatnonzero(left == 0)])))

    wall, width = np.linspace(-0.7, 0.7, 200, retstep=True)
    sheet = -velocity(wall + 0j, moved[kept], gamma[kept]).real * width
    born = systematic_sample(abs(sheet))
    depths = abs(RANDOM.normal(0, np.sqrt(NU * DT), len(born)))
    dots(axes[5], moved[kept], gamma[kept], FAINT)
    dots(axes[5], wall[born] + 1j * depths, STRENGTH * np.sign(sheet[born]))
    marks = np.arange(20, 190, 26)
    arrows(axes[5], wall[marks] - 0.07j, -0.3 * sheet[marks] / width + 0j)


TITLES = (
    "1. Particles: a vortex and a wall layer",
    "2. Velocity: the Biot–Savart sum",
    "3. Move: drift plus a random walk",
    "4. Absorption: weakened, or lost (×)",
    "5. Resampling: made whole, or dropped (×)",
    "6. Emission: a sheet cancels the slip (→)",
)


def main() -> None:
    with styled():
        figure, axes = plt.subplots(2, 3, figsize=(11, 5.1), layout="constrained")
        draw_step(axes.ravel())
        for ax, title in zip(axes.flat, TITLES):
            draw_wall(ax, title)
        save(figure, "step")


if __name__ == "__main__":
    main()
