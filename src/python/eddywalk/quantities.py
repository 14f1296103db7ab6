"""The quantities of a result whose error a refinement study estimates."""

from dataclasses import dataclass

from .result import Result
from .signals import history_path, window_of

ERROR_ATTRIBUTE = "error"  # of a dataset NAME_bias: the relative error of its whole quantity


@dataclass(frozen=True)
class Quantity:
    """A group of datasets that share one error norm."""

    name: str
    title: str
    datasets: tuple[str, ...]
    start: float | None = None  # if it is given, the quantity is one signal's mean from then on

    @property
    def is_history(self) -> bool:
        return self.start is None and not self.datasets[0].endswith("u1")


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


def time_mean_of(result: Result, signal: str, start: float | None) -> Quantity:
    """Returns the time mean of a signal, which is a name in the history or a path."""
    path = result.variable(history_path(signal)).path
    return Quantity("target", f"mean {signal}", (path,), window_of(result, start)[0])
