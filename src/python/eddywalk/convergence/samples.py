"""Reads the quantities whose error is estimated, each as one array with its total variance."""

from dataclasses import dataclass

import numpy as np

from ..result import Array, Result

START_UP = 0.1  # this first fraction of a history is ignored, as an impulsive start is singular


@dataclass(frozen=True)
class Quantity:
    """A group of datasets that share one error norm."""

    name: str
    title: str
    datasets: tuple[str, ...]

    @property
    def is_history(self) -> bool:
        return not self.datasets[0].endswith("u1")


VELOCITY = Quantity("velocity", "last velocity", ("u1", "u2"))
MEAN = Quantity("mean", "mean velocity", ("mean/u1", "mean/u2"))


def quantities_of(result: Result) -> list[Quantity]:
    """Lists a result's quantities. The forces are the surfaces', or else the flat wall's drag."""
    surfaces = result.bodies or result.surfaces
    forces = tuple(f"{surface}/force_{axis}" for surface in surfaces for axis in (1, 2))
    forces = forces or ("history/drag",) * bool(result.wall_side)
    return [
        VELOCITY,
        *[MEAN] * ("mean/u1" in result),
        *[Quantity("forces", "forces", forces)] * bool(forces),
        *(Quantity(name, name, (f"history/{name}",)) for name in ("energy", "enstrophy")),
    ]


@dataclass(frozen=True)
class Sample:
    """The mean over some replicas, with 0 where there is no value."""

    values: Array
    replicas: int
    variance: float | None  # of one replica, summed over the values; None with a single replica


def after_start_up(times: Array) -> Array:
    """Returns the mask of the history rows that replicas towards the error."""
    return np.asarray(times >= START_UP * times[-1])


def sample_of(result: Result, quantity: Quantity, times: Array) -> Sample:
    """Reads a quantity from a result. A history is interpolated to `times`."""

    def read(name: str) -> Array:
        if quantity.is_history:
            rows = np.interp(times, result.read("history/time"), result.read(name))
            return np.asarray(rows * after_start_up(times))
        return result.read(name, len(result.time) - 1 if quantity is VELOCITY else None)

    def stack(suffix: str) -> Array:
        return np.asarray(np.nan_to_num([read(name + suffix) for name in quantity.datasets]))

    replicas = result.replicas
    variance = replicas * float(np.sum(stack("_stderr") ** 2)) if replicas > 1 else None
    return Sample(stack(""), replicas, variance)
