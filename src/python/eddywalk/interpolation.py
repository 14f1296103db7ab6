"""Interpolates values along one axis with splines, from a result's points to a reference's."""

import numpy as np
from scipy.interpolate import make_interp_spline
from scipy.ndimage import distance_transform_edt

from .result import Array

COORDINATE_TOLERANCE = 1e-6  # Coordinates closer than this fraction of their range are equal.


class AxisInterpolator:
    """Interpolates to the targets that lie among the points, and never extrapolates."""

    def __init__(self, points: Array, targets: Array, degree: int = 3) -> None:
        margin = COORDINATE_TOLERANCE * (np.ptp(points) or 1.0)
        self.points, self.order = np.unique(points, return_index=True)
        self.degree = degree if len(self.points) > degree else 1
        self.covered = (targets >= points.min() - margin) & (targets <= points.max() + margin)
        self.targets = targets[self.covered]
        midpoints = (self.points[1:] + self.points[:-1]) / 2
        self.nearest = self.order[np.searchsorted(midpoints, self.targets)]
        self.is_exact = bool(np.all(np.abs(points[self.nearest] - self.targets) <= margin))

    def __call__(self, values: Array, axis: int) -> Array:
        if self.is_exact:
            return np.asarray(values.take(self.nearest, axis))
        ordered = values.take(self.order, axis)
        spline = make_interp_spline(
            self.points, ordered, self.degree, axis=axis, check_finite=False
        )
        return np.asarray(spline(self.targets))


def extend_into_solids(values: Array) -> Array:
    """Replaces each NaN of a field with the value at the nearest grid point in the fluid."""
    solid = np.isnan(values)
    nearest = distance_transform_edt(solid, return_distances=False, return_indices=True)
    return np.asarray(values[tuple(nearest)])
