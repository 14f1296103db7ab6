"""Predicts the time on many ranks from what was counted on a few. No clock enters it."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from scipy.optimize import nnls

from study.workloads import Series

COUNTS = ("work", "bytes", "messages", "collectives")

# How a rank's count may depend on the number of ranks: its share, the rim of its share, what all
# ranks repeat, the depth of a tree, the rim of the whole, and something for every other rank.
SHAPES: dict[str, Callable[[float], float]] = {
    "1/p": lambda p: 1 / p,
    "1/√p": lambda p: 1 / math.sqrt(p),
    "1": lambda p: 1,
    "log p": math.log2,
    "√p": math.sqrt,
    "p": lambda p: p,
}
GOOD_FIT = 0.02  # a law this close needs no further term


@dataclass(frozen=True)
class Machine:
    tau: float  # seconds
    latency: float  # seconds a message
    bandwidth: float  # bytes a second, for each rank

    def price(self, count: str, ranks: float) -> float:
        return {
            "work": self.tau,
            "bytes": 1 / self.bandwidth,
            "messages": self.latency,
            "collectives": self.latency * math.log2(ranks),
        }[count]

    def __str__(self) -> str:
        return (
            f"τ = {self.tau * 1e9:g} ns, {self.latency * 1e6:g} µs a message,"
            f" {self.bandwidth / 1e9:g} GB/s for each rank, log2(ranks) messages a collective,"
            " and no overlap of work and traffic"
        )


@dataclass(frozen=True)
class Law:
    """A count as a sum of shapes."""

    weights: dict[str, float]
    misfit: float  # the largest relative error at the rank counts recorded

    def __call__(self, ranks: float) -> float:
        return sum(weight * SHAPES[shape](ranks) for shape, weight in self.weights.items())

    def __str__(self) -> str:
        return " + ".join(f"{weight:.3g}·{shape}" for shape, weight in self.weights.items())


def fit_law(ranks: Sequence[int], counts: Sequence[float]) -> Law:
    """The best single shape, or pair if need be. More terms than that would fit anything."""

    def best(terms: int) -> Law:
        laws = (_fit_shapes(shapes, ranks, counts) for shapes in combinations(SHAPES, terms))
        return min(laws, key=lambda law: law.misfit)

    single = best(1)
    return single if single.misfit < GOOD_FIT else best(2)


def _fit_shapes(shapes: Sequence[str], ranks: Sequence[int], counts: Sequence[float]) -> Law:
    scale = np.maximum(counts, 1e-3 * max(counts))
    matrix = np.array([[SHAPES[shape](p) for shape in shapes] for p in ranks]) / scale[:, None]
    weights, _ = nnls(matrix, counts / scale)
    misfit = float(np.abs(matrix @ weights - counts / scale).max())
    return Law({shape: weight for shape, weight in zip(shapes, weights) if weight > 0}, misfit)


Term = tuple[str, str]  # a phase and one of COUNTS


class Model:
    """Ranks meet in every phase, so a phase takes as long as its busiest rank does."""

    def __init__(self, series: Series, machine: Machine, steps: int) -> None:
        self.series, self.machine = series, machine
        self.laws: dict[Term, Law] = {}
        ranks = [profile.ranks for profile in series.profiles]
        for phase in series.profiles[0].phases:
            for count in COUNTS:
                values = [profile.busiest(phase, count) / steps for profile in series.profiles]
                if any(values):
                    self.laws[phase, count] = fit_law(ranks, values)

    def terms(self, ranks: int) -> dict[Term, float]:
        """Seconds a step."""
        price = self.machine.price
        return {term: law(ranks) * price(term[1], ranks) for term, law in self.laws.items()}

    def seconds(self, ranks: int) -> float:
        return sum(self.terms(ranks).values())

    def efficiency(self, ranks: int) -> float:
        first = self.seconds(self.series.profiles[0].ranks)
        return self.series.efficiency(ranks, self.seconds(ranks), first)

    def dominant(self, ranks: int) -> Term:
        terms = self.terms(ranks)
        return max(terms, key=lambda term: terms[term])
