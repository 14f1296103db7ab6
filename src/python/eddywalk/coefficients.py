"""Makes loads dimensionless by a reference length and speed: C_D, C_L, C_M, C_p and C_f.

The density is 1. The drag is along x1 and the lift along x2.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.integrate import trapezoid

from .errors import BadInput
from .result import Array, Result
from .time_series import long_run_variance

LOAD_COEFFICIENTS = {"drag": "C_D", "force_1": "C_D", "force_2": "C_L", "torque": "C_M"}
SURFACE_COEFFICIENTS = {"pressure": "C_p", "theta": "C_f"}
SHEAR = "shear"  # νθ, which a result has if its inputs are random


@dataclass(frozen=True)
class Reference:
    length: float
    speed: float

    def unit(self, name: str, result: Result) -> float:
        """Returns the value of a dataset at which its coefficient is 1.

        The friction is along the surface's points, and along x1 on the flat wall.
        """
        pressure = self.speed**2 / 2
        if name == "theta":
            return pressure / float(result.setting("nu"))
        return pressure * self.length ** {"pressure": 0, SHEAR: 0, "torque": 2}.get(name, 1)

    @property
    def time(self) -> float:
        return self.length / self.speed


def reference_of(length: float | None, speed: float | None) -> Reference | None:
    if length is None and speed is None:
        return None
    if length is None or speed is None or not (0 < length < math.inf and 0 < speed < math.inf):
        raise BadInput("coefficients need both -length and -speed, each greater than 0")
    return Reference(length, speed)


def source_of_coefficient(name: str, result: Result) -> str:
    """Returns the dataset from which a quantity's coefficient is made."""
    return SHEAR if name == "theta" and SHEAR in result else name


def frames_within(result: Result, start: float, end: float) -> list[int]:
    """Lists the frames of a span of time, but for t = 0, which has no pressure yet."""
    time, rounding = result.time, 1e-9 * end
    return [*np.flatnonzero((time > 0) & (time >= start - rounding) & (time <= end + rounding))]


def surface_mean(result: Result, path: str, start: float, end: float) -> tuple[Array, Array]:
    """Returns the mean of a surface's values over the frames of a span, and its standard error."""
    frames = frames_within(result, start, end)
    if not frames:
        raise BadInput(f"{result.path} has no frame from t = {start:g} to {end:g}; start earlier")
    values = result.read(path)[frames]
    count, time = len(values), result.time[frames]
    if count > 1:
        mean = trapezoid(values, time, axis=0) / np.ptp(time)
        in_time = np.apply_along_axis(long_run_variance, 0, values) / (count - 1)
    else:
        mean, in_time = values[0], np.full(values.shape[1], np.nan)
    stderr = result.stderr(path)
    over_replicas = np.nan if stderr is None else stderr[frames].mean(axis=0)
    return mean, np.fmax(np.sqrt(in_time), over_replicas)
