"""Checks that results may be merged: that they solve one problem, with distinct replicas."""

from pathlib import Path
from typing import Any

import numpy as np

from ..errors import BadInput
from ..result import Result

# Replicas of different seeds are independent, and what is stored does not change the flow.
MAY_DIFFER = ("seed", "output_particles", "output_replicas")


def identical(a: Any, b: Any) -> bool:
    """Compares the values of two datasets or attributes. NaN equals NaN."""
    if isinstance(a, str) and isinstance(b, str):
        return a == b
    a, b = np.asarray(a), np.asarray(b)
    if a.dtype.kind in "fiu" and b.dtype.kind in "fiu":
        return bool(np.array_equal(a, b, equal_nan=True))
    return a.dtype.kind == b.dtype.kind and bool(a.tolist() == b.tolist())


def check_compatible(first: Result, part: Result) -> None:
    """Refuses a part that is unfinished, or differs from the first in an option or a coordinate."""
    if not part.finished:
        raise BadInput(f"{part.path} is unfinished: complete it with -restart, or omit it")
    has_seeds = "replica_seed" in part or part.setting("seed") is not None
    if not (has_seeds and "replica" in part and part.setting("physics_options")):
        raise BadInput(f"{part.path} does not record its replicas and options: it cannot be pooled")
    differences = _differing_options(first, part) or _differing_coordinates(first, part)
    if differences:
        raise BadInput(f"{first.path} and {part.path} differ in {', '.join(differences)}")


def _differing_options(first: Result, part: Result) -> list[str]:
    def shown(result: Result, name: str) -> str:
        return "not given" if result.setting(name) in (None, "") else str(result.setting(name))

    names = f"{first.setting('physics_options')} {part.setting('physics_options')} t_end".split()
    # With -draw, the seed also decides the inputs that all replicas share.
    may_differ = set(MAY_DIFFER) - ({"seed"} if first.setting("draw") is not None else set())
    chosen = [set(each.setting("replica_options", "").split()) for each in (first, part)]
    return [
        f"-{name} ({shown(first, name)} and {shown(part, name)})"
        for name in dict.fromkeys(names)
        if name not in may_differ and first.setting(name) != part.setting(name)
    ] or [f"-{name}, which only one was given" for name in sorted(chosen[0] ^ chosen[1])]


def _differing_coordinates(first: Result, part: Result) -> list[str]:
    return [
        f"/{path}"
        for path, variable in first.variables.items()
        if variable.is_coordinate and variable.replica_axis is None and path in part.datasets
        if not identical(first.read_raw(path), part.read_raw(path))
    ]


class ReplicaIndex:
    """Lists the replicas of the parts. A replica is identified by its seed and its number."""

    def __init__(self) -> None:
        self._part_of: dict[tuple[int, int], Path] = {}

    def __len__(self) -> int:
        return len(self._part_of)

    def add(self, part: Result) -> None:
        numbers = part.read_raw("replica").tolist()
        if len(numbers) != part.replicas:
            raise BadInput(f"{part.path} lists {len(numbers)} replicas but holds {part.replicas}")
        if "replica_seed" in part:
            seeds = part.read_raw("replica_seed").tolist()
        else:
            seeds = [int(part.setting("seed"))] * len(numbers)
        for seed, number in zip(seeds, numbers):
            if (seed, number) in self._part_of:
                raise BadInput(
                    f"replica {number} of seed {seed} is in both {self._part_of[seed, number]}"
                    f" and {part.path}: give each run its own -first_replica or -seed"
                )
            self._part_of[seed, number] = part.path

    def sorted(self) -> tuple[tuple[int, ...], ...]:
        """Returns the seeds, the numbers and the positions in the input, by seed and number."""
        return tuple(zip(*sorted((*key, position) for position, key in enumerate(self._part_of))))
