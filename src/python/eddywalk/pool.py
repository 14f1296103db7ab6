"""Decides whether results may be pooled, and pools them exactly."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from .errors import BadInput
from .result import AVERAGES, BIAS, STDERR, Array, Result

COORDINATES = ("time", "x1", "x2", "history/time")
FIELDS = ("u1", "u2", "omega", "theta")
OF_SURFACE = ("theta", "pressure", "force_1", "force_2", "torque")
SURFACE_COORDINATES = ("point", "history_time", "x1", "x2")
# The coordinates and the quantities of the groups that a result may have.
GROUPS = {
    "probes": (("probe", "time", "x1", "x2"), ("u1", "u2")),
    "mean": (("x1", "x2"), AVERAGES),
}
MAY_DIFFER = ("seed", "output_particles")  # other seeds are as independent as other replicas

Identity = tuple[int, int]  # seed and replica


@dataclass(frozen=True)
class Moments:
    count: int
    mean: Array
    squares: Array  # the sum of squared distances from the mean

    @staticmethod
    def of(result: Result, name: str) -> "Moments":
        count, mean = result.replicas, result.read(name)
        stderr = result.read(name + STDERR) if count > 1 else np.zeros_like(mean)
        if stderr.shape != mean.shape:
            raise BadInput(f"{result.path}: /{name}{STDERR} is damaged")
        return Moments(count, mean, stderr**2 * (count * (count - 1.0)))

    def __add__(self, other: "Moments") -> "Moments":
        """Works with the gap between the means, so a small spread about a large mean survives."""
        count, gap = self.count + other.count, other.mean - self.mean
        between = gap**2 * (self.count * other.count / count)
        mean = self.mean + gap * (other.count / count)
        return Moments(count, mean, self.squares + other.squares + between)

    @property
    def stderr(self) -> Array:
        return np.asarray(np.sqrt(self.squares / (self.count * (self.count - 1.0))))


class Pool:
    """Holds one result's worth of numbers, however many are added."""

    def __init__(self, model: Result) -> None:
        self.model = model  # stays open, and is what the others must agree with
        self.sources: dict[Identity, Path] = {}
        self.moments: dict[str, Moments] = {}
        self.common_settings = list(model.file.attrs)
        self.warnings: dict[str, str] = {}  # one of each kind, by its words without numbers
        self.trusted_until = math.inf

    def add(self, result: Result) -> None:
        if not result.finished:
            raise BadInput(f"{result.path} is unfinished: complete it with -restart, or omit it")
        identities = _identities(result)
        self._check_agreement(result)
        for seed, replica in identities:
            if (seed, replica) in self.sources:
                raise BadInput(
                    f"replica {replica} of seed {seed} is in both {self.sources[seed, replica]}"
                    f" and {result.path}: give each run its own -first_replica or -seed"
                )
            self.sources[seed, replica] = result.path
        for name in _quantities(self.model):
            moments = Moments.of(result, name)
            if moments.mean.shape != self.model.file[name].shape:
                raise BadInput(f"{result.path} and {self.model.path} differ in the size of /{name}")
            self.moments[name] = self.moments[name] + moments if name in self.moments else moments
        for line in result.warnings:
            self.warnings.setdefault(re.sub(r"[\d.]+", "", line), line)
        self.trusted_until = min(self.trusted_until, result.setting("trusted_until", math.inf))
        self.common_settings = [name for name in self.common_settings if self._agree(result, name)]

    def _agree(self, result: Result, name: str) -> bool:
        return bool(result.setting(name) == self.model.setting(name))

    def _check_agreement(self, result: Result) -> None:
        model = self.model
        names = dict.fromkeys([*_physics(model), *_physics(result), "t_end"])
        differences = [
            f"-{name} ({_shown(model.setting(name))} and {_shown(result.setting(name))})"
            for name in names
            if name not in MAY_DIFFER and not self._agree(result, name)
        ] or [
            f"/{name}"
            for name in coordinates(model)
            if not np.array_equal(result.read(name), model.read(name))
        ]
        if differences:
            raise BadInput(f"{model.path} and {result.path} differ in {', '.join(differences)}")


def _shown(value: Any) -> str:
    return "not given" if value in (None, "") else str(value)


def _physics(result: Result) -> Sequence[str]:
    return str(result.setting("physics_options")).split()


def _in_groups(result: Result, part: int) -> list[str]:
    groups = (group for group in GROUPS if group in result.file)
    return [f"{group}/{name}" for group in groups for name in GROUPS[group][part]]


def coordinates(result: Result) -> list[str]:
    own = (f"{surface}/{name}" for surface in result.surfaces for name in SURFACE_COORDINATES)
    return [*COORDINATES, *own, *_in_groups(result, 0)]


def _quantities(result: Result) -> list[str]:
    names = [*FIELDS, *(f"history/{name}" for name in result.file["history"])]
    names += [f"{surface}/{name}" for surface in result.surfaces for name in OF_SURFACE]
    names += _in_groups(result, 1)
    return [name for name in names if name not in COORDINATES and not name.endswith((STDERR, BIAS))]


def _identities(result: Result) -> list[Identity]:
    has_seeds = "replica_seed" in result or result.setting("seed") is not None
    if not (has_seeds and "replica" in result and result.setting("physics_options")):
        raise BadInput(
            f"{result.path} does not record its replicas and options: it cannot be pooled"
        )
    replicas = result.file["replica"][()].tolist()
    if len(replicas) != result.replicas:
        raise BadInput(f"{result.path} lists {len(replicas)} replicas but holds {result.replicas}")
    if "replica_seed" in result:
        return list(zip(result.file["replica_seed"][()].tolist(), replicas))
    return [(int(result.setting("seed")), replica) for replica in replicas]
