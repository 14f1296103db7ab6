"""Estimates one quantity's noise from its replicas, and its bias by Richardson extrapolation.

A parameter of size h has the bias b = C h^p. With q = r^p, a level r times coarser differs from the
base run by (q - 1) b, and one r times finer by (1 - 1/q) b. The variance of the noise is subtracted
from the square of each difference.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import brentq

from ..result import Array
from .parameters import BLOB, POPULATION, STEP, Parameter, Settings
from .samples import Sample

# A difference is significant if its square exceeds the variance of the noise by this factor. The
# variance of a finer level is less well known.
SIGNIFICANCE, SIGNIFICANCE_IF_FINER = 1.3, 2.5

# If the noise is a few large motions, few replicas can underestimate its variance many times over.
# So a finer level must also differ as a bias would, opposite to the coarser level to within this
# cosine, unless the factor is beyond any chance.
MIN_OPPOSITION, SIGNIFICANCE_IF_UNRELATED = 0.7, 50


def variance_growth(
    parameter: Parameter, factor: float, population_ratio: float, noise_order: float | None
) -> float:
    """Predicts a level's variance over the base run's. A wider blob smooths the noise."""
    growth = float(population_ratio ** (2 * np.clip(noise_order or 0, 0.7, 0.9)))
    return growth / factor if parameter is BLOB else growth


@dataclass(frozen=True)
class LevelSample:
    """The sample of a level that differs from the base run in one parameter."""

    parameter: Parameter
    factor: float  # the parameter's size over that in the base run
    population_ratio: float  # the base run's population over this level's
    sample: Sample


@dataclass(frozen=True)
class Contribution:
    """One parameter's contribution to the bias. All biases are relative L2 norms."""

    bias: float
    order: float
    is_measured: bool  # whether the order was observed, or is the nominal one
    converges: bool
    levels: dict[float, float]  # each level's own bias, by its factor

    rungs = property(lambda self: self.levels, doc="The earlier name of `levels`.")


@dataclass(frozen=True)
class Estimate:
    """The error of one quantity. `noise`, `bias` and `error` are relative L2 norms."""

    noise: float
    bias: float
    contributions: dict[str, Contribution]  # by the parameter's name
    noise_order: float | None  # the noise is proportional to the population to minus this power
    field: Array  # the bias at each point

    shares = property(lambda self: self.contributions, doc="The earlier name of `contributions`.")

    @property
    def error(self) -> float:
        return math.hypot(self.noise, self.bias)

    def bias_from(self, parameter: Parameter) -> float:
        """Returns the parameter's contribution, or 0 if it has no level."""
        contribution = self.contributions.get(parameter.name)
        return contribution.bias if contribution else 0


@dataclass(frozen=True)
class Difference:
    """A level's mean minus the base run's."""

    factor: float
    values: Array
    variance: float  # of the level's mean
    norm: float  # the L2 norm, with the noise of both runs subtracted
    noise: float  # the variance of the difference
    is_significant: bool

    def judged_against(self, coarse: "Difference") -> "Difference":
        """Returns a finer level's difference, as insignificant if it may well be noise."""
        own, other = (float(np.linalg.norm(each.values)) for each in (self, coarse))
        is_opposite = -np.sum(self.values * coarse.values) > MIN_OPPOSITION * own * other
        is_bias = is_opposite or own**2 > SIGNIFICANCE_IF_UNRELATED * self.noise
        return self if is_bias else replace(self, is_significant=False)

    def bias(self, order: float) -> float:
        """Returns the base run's absolute bias, if it converges at this order."""
        return float(self.norm / abs(self.factor**order - 1))


class Estimator:
    """Combines the samples of the base run and of its levels into an Estimate."""

    def __init__(self, base: Sample, levels: list[LevelSample], settings: Settings) -> None:
        self.base, self.levels, self.settings = base, levels, settings
        self.scale = float(np.linalg.norm(base.values)) or math.inf
        self.variance = self._pooled_variance()
        self.noise_order = None
        for level in levels:
            if level.parameter is POPULATION and level.sample.variance and self.variance:
                growth = level.sample.variance / self.variance
                self.noise_order = math.log(growth) / (2 * math.log(level.factor))

    def _pooled_variance(self) -> float:
        """Returns one replica's variance. The step hardly changes it, so its levels are pooled."""
        own = self.base.variance or 0.0
        degrees_of_freedom, total = self.base.replicas - 1, own * (self.base.replicas - 1)
        for level in self.levels:
            sample = level.sample
            has_same_noise = level.parameter is STEP and level.population_ratio == 1
            if has_same_noise and sample.variance is not None:
                degrees_of_freedom += sample.replicas - 1
                total += min(sample.variance, 4 * own) * (sample.replicas - 1)
        return total / degrees_of_freedom

    def _difference(self, level: LevelSample) -> Difference:
        # A level with one replica has no variance of its own, so that is predicted from the base
        # run's.
        predicted = self.variance * variance_growth(
            level.parameter, level.factor, level.population_ratio, self.noise_order
        )
        variance = (level.sample.variance or predicted) / level.sample.replicas
        values = level.sample.values - self.base.values
        square, noise = float(np.sum(values**2)), variance + self.variance / self.base.replicas
        threshold = SIGNIFICANCE if level.factor > 1 else SIGNIFICANCE_IF_FINER
        norm = math.sqrt(max(square - noise, 0))
        return Difference(level.factor, values, variance, norm, noise, square > threshold * noise)

    def _observed_order(
        self, parameter: Parameter, fine: Difference, coarse: Difference
    ) -> tuple[float, bool]:
        """Returns the order at which both differences give one bias, and whether it converges.

        A fine difference that may be noise can show only that the order is high.
        """

        def excess(order: float) -> float:
            return coarse.bias(order) - fine.bias(order)

        lowest, nominal, highest = parameter.model(self.settings).orders
        if not fine.is_significant:
            lowest, highest = nominal, (nominal + highest) / 2
        if excess(lowest) <= 0:
            return lowest, excess(lowest / 3) > 0 or not fine.is_significant
        if excess(highest) < 0:
            return brentq(excess, lowest, highest), True
        # The coarser level may be unstable. The finer one's difference, noise included, bounds the
        # bias.
        bound = float(np.linalg.norm(fine.values)) / (1 - fine.factor**highest) or math.inf
        return max(highest, math.log1p(coarse.norm / bound) / math.log(coarse.factor)), True

    def _contribution(self, parameter: Parameter) -> tuple[Contribution, Difference | None]:
        """Returns the contribution, and the finest significant difference, which determines it."""
        levels = [level for level in self.levels if level.parameter is parameter]
        differences = sorted(map(self._difference, levels), key=lambda each: each.factor)
        if len(differences) == 2:
            differences[0] = differences[0].judged_against(differences[1])
        significant = [difference for difference in differences if difference.is_significant]
        order, converges = parameter.nominal_order(self.settings), True
        if len(differences) == 2 and differences[1].is_significant:
            order, converges = self._observed_order(parameter, *differences)
        if not significant:
            return Contribution(0, order, False, True, {}), None
        bias = significant[0].bias(order) / self.scale
        by_level = {
            each.factor: max(bias + math.copysign(each.norm, each.factor - 1) / self.scale, 0)
            for each in significant
        }
        return Contribution(bias, order, len(significant) == 2, converges, by_level), significant[0]

    def estimate(self) -> Estimate:
        """Adds the parameters' biases as fields, and subtracts the variance of that sum's noise."""
        contributions, field, weights, variance = {}, np.zeros_like(self.base.values), 0.0, 0.0
        for parameter in dict.fromkeys(level.parameter for level in self.levels):
            contributions[parameter.name], used = self._contribution(parameter)
            if used:
                weight = 1 / (used.factor ** contributions[parameter.name].order - 1)
                field += weight * used.values
                weights, variance = weights + weight, variance + weight**2 * used.variance
        base_variance = self.variance / self.base.replicas
        square = float(np.sum(field**2)) - variance - weights**2 * base_variance
        combined = math.sqrt(max(square, 0)) / self.scale
        # The orders are too uncertain to rely on biases that cancel.
        bias = max(combined, 0.7 * math.hypot(*(each.bias for each in contributions.values())))
        noise = math.sqrt(base_variance) / self.scale
        return Estimate(noise, bias, contributions, self.noise_order, field)
