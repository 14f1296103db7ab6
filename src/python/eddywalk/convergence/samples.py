"""The quantities that are judged, each as one vector with the variance of its entries."""

from dataclasses import dataclass

import numpy as np

from ..result import Array, Result

START_UP = 0.1  # the share of a run in which an impulsive start has no finite answer


@dataclass(frozen=True)
class Quantity:
    name: str
    title: str
    datasets: tuple[str, ...]

    @property
    def is_history(self) -> bool:
        return not self.datasets[0].endswith("u1")


VELOCITY = Quantity("velocity", "last velocity", ("u1", "u2"))
MEAN = Quantity("mean", "mean velocity", ("mean/u1", "mean/u2"))


def quantities_of(result: Result) -> list[Quantity]:
    """The forces are those on each body, or else the drag on the flat wall."""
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
    spread: float | None  # the sum of one replica's variances; None if there is only one


def counted_rows(times: Array) -> Array:
    return np.asarray(times >= START_UP * times[-1])


def sample_of(result: Result, quantity: Quantity, times: Array) -> Sample:
    """A history is taken at `times`."""

    def read(name: str) -> Array:
        if quantity.is_history:
            rows = np.interp(times, result.read("history/time"), result.read(name))
            return np.asarray(rows * counted_rows(times))
        return result.read(name, len(result.time) - 1 if quantity is VELOCITY else None)

    def gather(ending: str) -> Array:
        return np.asarray(np.nan_to_num([read(name + ending) for name in quantity.datasets]))

    count = result.replicas
    spread = count * float(np.sum(gather("_stderr") ** 2)) if count > 1 else None
    return Sample(gather(""), count, spread)
