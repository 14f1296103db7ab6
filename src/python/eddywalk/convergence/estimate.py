"""The noise and the bias of one quantity, from its samples on a ladder.

A knob's bias is b = C h^p. With q = r^p, a rung r times coarser differs from the run by (q - 1) b,
and one r times finer by (1 - 1/q) b. What noise adds to the square of a difference is taken off.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from ..result import Array
from .knobs import BLOB, POPULATION, STEP, Knob, Settings
from .samples import Sample

# A difference counts if its square is this many times what noise gives. That is less well known of
# a finer rung.
CLEAR, CLEAR_IF_FINER = 1.3, 2.5


@dataclass(frozen=True)
class Neighbour:
    """A rung beside the run."""

    knob: Knob
    factor: float  # of the knob's size
    scarcity: float  # the run's population over its own
    sample: Sample


@dataclass(frozen=True)
class Share:
    """One knob's part in the bias. All sizes are relative L2 norms."""

    bias: float
    order: float
    is_measured: bool  # the order; else it is the usual one
    converges: bool
    rungs: dict[float, float]  # their own biases by their factors


@dataclass(frozen=True)
class Estimate:
    noise: float
    bias: float
    shares: dict[str, Share]
    noise_order: float | None  # of its fall with the population
    field: Array  # the bias itself

    @property
    def error(self) -> float:
        return math.hypot(self.noise, self.bias)


@dataclass(frozen=True)
class Difference:
    factor: float
    values: Array
    variance: float  # of the rung's mean
    norm: float  # less all noise
    is_clear: bool

    def bias(self, order: float) -> float:
        return float(self.norm / abs(self.factor**order - 1))


class Estimator:
    def __init__(self, run: Sample, neighbours: list[Neighbour], settings: Settings) -> None:
        self.run, self.neighbours, self.settings = run, neighbours, settings
        self.size = float(np.linalg.norm(run.values)) or math.inf
        self.spread = self._pooled_spread()
        sparse = [n for n in neighbours if n.knob is POPULATION and n.sample.spread and self.spread]
        self.noise_order = None
        for rung in sparse:
            growth = (rung.sample.spread or 0) / self.spread
            self.noise_order = math.log(growth) / (2 * math.log(rung.factor))

    def _pooled_spread(self) -> float:
        """The step hardly changes the noise, so its rung adds to what few replicas tell of that."""
        own = self.run.spread or 0.0
        freedom, total = self.run.replicas - 1, own * (self.run.replicas - 1)
        for rung in self.neighbours:
            if rung.knob is STEP and rung.scarcity == 1 and rung.sample.spread is not None:
                freedom += rung.sample.replicas - 1
                total += min(rung.sample.spread, 4 * own) * (rung.sample.replicas - 1)
        return total / freedom

    def _difference(self, rung: Neighbour) -> Difference:
        """The noise of a single replica is foreseen from the run's. A wider blob smooths it."""
        usual = self.spread * rung.scarcity ** (2 * np.clip(self.noise_order or 0, 0.7, 0.9))
        usual /= rung.factor if rung.knob is BLOB else 1
        variance = (rung.sample.spread or usual) / rung.sample.replicas
        values = rung.sample.values - self.run.values
        square, noise = float(np.sum(values**2)), variance + self.spread / self.run.replicas
        is_clear = square > (CLEAR if rung.factor > 1 else CLEAR_IF_FINER) * noise
        return Difference(
            rung.factor, values, variance, math.sqrt(max(square - noise, 0)), is_clear
        )

    def _order(self, knob: Knob, fine: Difference, coarse: Difference) -> tuple[float, bool]:
        """The order that makes both differences give one bias, and whether it converges at all.

        A fine difference that may be noise can show only that the order is high.
        """

        def excess(order: float) -> float:
            return coarse.bias(order) - fine.bias(order)

        least, _, most = knob.law(self.settings).orders
        if not fine.is_clear:
            least, most = knob.order(self.settings), (knob.order(self.settings) + most) / 2
        if excess(least) <= 0:
            return least, excess(least / 3) > 0 or not fine.is_clear
        if excess(most) < 0:
            return brentq(excess, least, most), True
        # The coarser rung may be unstable. The finer one's difference, noise and all, is a bound.
        bound = float(np.linalg.norm(fine.values)) / (1 - fine.factor**most) or math.inf
        return max(most, math.log1p(coarse.norm / bound) / math.log(coarse.factor)), True

    def _share(self, knob: Knob) -> tuple[Share, Difference | None]:
        """Also gives the difference that its bias is found from: the finest that is clear."""
        rungs = sorted((n for n in self.neighbours if n.knob is knob), key=lambda n: n.factor)
        found = [self._difference(rung) for rung in rungs]
        clear = [difference for difference in found if difference.is_clear]
        order, converges = knob.order(self.settings), True
        if len(found) == 2 and found[1].is_clear:
            order, converges = self._order(knob, *found)
        if not clear:
            return Share(0, order, False, True, {}), None
        bias = clear[0].bias(order) / self.size
        own = {
            d.factor: max(bias + math.copysign(d.norm, d.factor - 1) / self.size, 0) for d in clear
        }
        return Share(bias, order, len(clear) == 2, converges, own), clear[0]

    def estimate(self) -> Estimate:
        shares, field, weights, variance = {}, np.zeros_like(self.run.values), 0.0, 0.0
        for knob in dict.fromkeys(rung.knob for rung in self.neighbours):
            shares[knob.name], used = self._share(knob)
            if used:
                weight = 1 / (used.factor ** shares[knob.name].order - 1)
                field += weight * used.values
                weights, variance = weights + weight, variance + weight**2 * used.variance
        own = self.spread / self.run.replicas
        joint = (
            math.sqrt(max(float(np.sum(field**2)) - variance - weights**2 * own, 0)) / self.size
        )
        # The orders are not sure enough to count on biases that cancel.
        bias = max(joint, 0.7 * math.hypot(*(share.bias for share in shares.values())))
        return Estimate(math.sqrt(own) / self.size, bias, shares, self.noise_order, field)
