"""Seeded random bodies with corners, thin parts and notches. Each outline is a complex array."""

import numpy as np

from validation.generated import log_uniform


def around(random, count):
    """Unit vectors in order around a circle, with uneven gaps."""
    return np.exp(2j * np.pi * (np.arange(count) + random.uniform(-0.3, 0.3, count)) / count)


def polygon(random):
    count = random.integers(3, 9)
    points = around(random, count) * random.uniform(0.7, 1, count)
    return [points.real + 1j * random.uniform(0.3, 1) * points.imag]


def star(random):
    """From a few long arms to a circle with many small teeth."""
    arms = round(log_uniform(random, 3, 40))
    inner = 1 - min(random.uniform(1, 4) / arms, 0.8)
    return [around(random, 2 * arms) * np.tile([1, inner], arms)]


def notch(random):
    """A block with a V cut into it, or an arrowhead whose two arms may be very thin."""
    if random.random() < 0.5:
        tip = 1 + 1j * random.uniform(0.25, 1)
        return [np.array([0, tip, log_uniform(random, 2e-3, 0.6), tip.conjugate()])]
    half, depth = random.uniform(0.25, 0.5), random.uniform(0.2, 0.9)
    mouth = half * log_uniform(random, 0.15, 0.9)
    side = np.array([1j * half, 1 + 1j * half, 1 + 1j * mouth])
    return [np.r_[side, 1 - depth, side[::-1].conjugate()]]


def thickened(line, thickness):
    """The outline of a plate about a centre line, with mitred joints."""
    tangents = np.diff(line) / abs(np.diff(line))
    before, after = np.r_[tangents[0], tangents], np.r_[tangents, tangents[-1]]
    offsets = 1j * thickness / (before + after).conjugate()
    return np.r_[line + offsets, (line - offsets)[::-1]]


def thin_plate(random):
    """Flat, bent at one point, or cambered with sharp edges."""
    thickness, kind = log_uniform(random, 1e-3, 0.05), random.integers(3)
    if kind == 0:
        return [thickened(np.array([0, 1 + 0j]), thickness)]
    if kind == 1:
        arm = random.uniform(0.3, 1) * np.exp(1j * random.uniform(0.2, 2))
        return [thickened(np.array([-1, 0, arm]), thickness)]
    x = np.linspace(-1, 1, 41)
    line, half = x + 1j * random.uniform(0, 0.3) * (1 - x**2), 1j * thickness * (1 - x**2)
    return [np.r_[line + half, (line - half)[-2:0:-1]]]


def cup(random):
    """Round or square."""
    thickness = log_uniform(random, 5e-3, 0.2)
    if random.random() < 0.5:
        return [thickened(np.exp(1j * np.linspace(0, random.uniform(2, 4.5), 61)), thickness)]
    depth = random.uniform(0.6, 2)
    return [thickened(np.array([depth - 1j, -1j, 1j, depth + 1j]), thickness)]


def normalised(outline):
    """Centred on the origin, with a greatest width of 1."""
    distances = abs(outline[:, None] - outline)
    ends = outline[list(np.unravel_index(distances.argmax(), distances.shape))]
    return (outline - ends.mean()) / distances.max()


def turned(random, outline):
    return outline * np.exp(2j * np.pi * random.random())


def pair(random):
    first, second = (
        turned(random, normalised(kind(random)[0]))
        for kind in random.choice([polygon, notch, thin_plate], 2)
    )
    second *= random.uniform(0.6, 1)
    return [first, second + first.real.max() - second.real.min() + random.uniform(0.25, 0.8)]


KINDS = polygon, star, notch, thin_plate, cup, pair


def random_bodies(random, kind):
    """The outlines, at any angle. The largest is 1 across."""
    outlines = kind(random)
    turn = turned(random, 1)
    return [turn * (outline if kind is pair else normalised(outline)) for outline in outlines]
