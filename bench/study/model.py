"""A latency-bandwidth model of the time on many ranks, fitted to operation counts on a few."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from scipy.optimize import nnls

from study.workloads import Series

COUNTS = ("work", "bytes", "messages", "collectives")

# A rank's count is fitted with these functions of the number of ranks p. They stand for the area of
# a subdomain, its halo, replicated work, the depth of a tree, the perimeter of the whole domain,
# and all-to-all communication.
BASIS: dict[str, Callable[[float], float]] = {
    "1/p": lambda p: 1 / p,
    "1/√p": lambda p: 1 / math.sqrt(p),
    "1": lambda p: 1,
    "log p": math.log2,
    "√p": math.sqrt,
    "p": lambda p: p,
}
GOOD_FIT = 0.02  # A single term is enough if its relative error is below this.


@dataclass(frozen=True)
class Machine:
    tau: float  # seconds
    latency: float  # seconds a message
    bandwidth: float  # bytes a second, for each rank

    def unit_cost(self, count: str, ranks: float) -> float:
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
class ScalingFit:
    """A count per rank, as a non-negative combination of the functions in BASIS."""

    weights: dict[str, float]
    misfit: float  # the largest relative error at the rank counts recorded

    def __call__(self, ranks: float) -> float:
        return sum(weight * BASIS[name](ranks) for name, weight in self.weights.items())

    def __str__(self) -> str:
        return " + ".join(f"{weight:.3g}·{name}" for name, weight in self.weights.items())


def fit_scaling(ranks: Sequence[int], counts: Sequence[float]) -> ScalingFit:
    """Fits one basis function, or two if needed, by least squares. More would overfit."""

    def best(terms: int) -> ScalingFit:
        fits = (_fit_basis(functions, ranks, counts) for functions in combinations(BASIS, terms))
        return min(fits, key=lambda fit: fit.misfit)

    single = best(1)
    return single if single.misfit < GOOD_FIT else best(2)


def _fit_basis(
    functions: Sequence[str], ranks: Sequence[int], counts: Sequence[float]
) -> ScalingFit:
    scale = np.maximum(counts, 1e-3 * max(counts))
    matrix = np.array([[BASIS[name](p) for name in functions] for p in ranks]) / scale[:, None]
    weights, _ = nnls(matrix, counts / scale)
    misfit = float(np.abs(matrix @ weights - counts / scale).max())
    return ScalingFit(
        {name: weight for name, weight in zip(functions, weights) if weight > 0}, misfit
    )


Term = tuple[str, str]  # a phase and one of COUNTS


class Model:
    """A bulk-synchronous model: each phase takes as long as its busiest rank."""

    def __init__(self, series: Series, machine: Machine, steps: int) -> None:
        self.series, self.machine = series, machine
        self.fits: dict[Term, ScalingFit] = {}
        ranks = [profile.ranks for profile in series.profiles]
        for phase in series.profiles[0].phases:
            for count in COUNTS:
                values = [profile.busiest(phase, count) / steps for profile in series.profiles]
                if any(values):
                    self.fits[phase, count] = fit_scaling(ranks, values)

    def terms(self, ranks: int) -> dict[Term, float]:
        """The seconds per step that each count of each phase contributes."""
        unit_cost = self.machine.unit_cost
        return {term: fit(ranks) * unit_cost(term[1], ranks) for term, fit in self.fits.items()}

    def seconds(self, ranks: int) -> float:
        return sum(self.terms(ranks).values())

    def efficiency(self, ranks: int) -> float:
        first = self.seconds(self.series.profiles[0].ranks)
        return self.series.efficiency(ranks, self.seconds(ranks), first)

    def dominant(self, ranks: int) -> Term:
        terms = self.terms(ranks)
        return max(terms, key=lambda term: terms[term])
