"""The distribution of one scalar over an ensemble's replicas, with an error bar on each figure.

Most figures are means of some function over the replicas, whose error `batches` gives for either
sampling.
"""

import math
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy.special import stdtrit

from .batches import batches_of, stderr_of_mean
from .errors import BadInput, SolverWarning
from .layout import SAMPLES
from .result import Array, Result
from .sensitivity import Decomposition, decompose, jackknife_stderr
from .signals import has_own_signal, read_signal, window_of

MAX_UNEXPLAINED = 0.2  # of the variance, beyond which the fit may have missed the inputs' effect
MAX_CORRELATION_ERRORS = 4  # Inputs are dependent if they correlate by more standard errors.


class Figure(NamedTuple):
    """A number or an array of them, and the standard error."""

    value: Any
    stderr: Any

    def __repr__(self) -> str:
        if np.ndim(self.value):
            return ", ".join(str(Figure(*pair)) for pair in zip(self.value, self.stderr))
        return f"{self.value:.4g} ± {self.stderr:.2g}"


class Histogram(NamedTuple):
    edges: Array
    density: Figure  # the probability density in each bin


class Spread(NamedTuple):
    """The standard deviations due to the random inputs and to the solver's noise."""

    inputs: Figure
    noise: Figure


class SobolIndices(NamedTuple):
    """The fractions of the inputs' variance due to one input: alone, and with its interactions."""

    first: Figure
    total: Figure


def _root(variance: Figure) -> Figure:
    """The error stays finite where the variance is near 0."""
    root = math.sqrt(max(variance.value, 0))
    return Figure(root, math.sqrt(root**2 + variance.stderr) - root)


def _from_jackknife(values: Array) -> Figure:
    return Figure(float(values[0]), jackknife_stderr(values))


@dataclass(frozen=True, repr=False)
class Distribution:
    """A value for each replica, with the replicas' random inputs by name."""

    values: Array
    samples: dict[str, Array]
    batches: Array | None = None  # each replica's Sobol batch
    has_fields: bool = False  # whether the replicas also differ by random fields

    def _mean_of(self, terms: Array) -> Figure:
        return Figure(terms.mean(axis=0)[()], stderr_of_mean(terms, self.batches)[()])

    @property
    def mean(self) -> Figure:
        return self._mean_of(self.values)

    @property
    def variance(self) -> Figure:
        count = len(self.values)
        return self._mean_of((self.values - self.values.mean()) ** 2 * count / (count - 1))

    @property
    def std(self) -> Figure:
        return _root(self.variance)

    def quantiles(self, probabilities: float | Iterable[float] = (0.05, 0.5, 0.95)) -> Figure:
        """The errors are by Woodruff's method: the interval of the distribution function at the
        quantile is mapped back to values."""
        levels, count = np.array(probabilities, float), len(self.values)
        if not np.all((0 <= levels) & (levels <= 1)):
            raise BadInput("a quantile's probability must lie between 0 and 1")
        found = np.quantile(self.values, levels, method="hazen")
        below = self._mean_of(1.0 * np.less_equal.outer(self.values, found))
        # The function rises in steps of 1/count, so it is no better known than that.
        reach = stdtrit(count - 1, 0.975) * np.maximum(below.stderr, 1 / count)
        low, high = np.clip([levels - reach, levels + reach], 0.5 / count, 1 - 0.5 / count)
        ends = np.quantile(self.values, [low, high], method="hazen")
        return Figure(found, (ends[1] - ends[0]) / (high - low) * reach / stdtrit(count - 1, 0.975))

    def histogram(self, bins: int | str | Sequence[float] = "auto") -> Histogram:
        """`bins` is as for numpy.histogram."""
        edges = np.histogram_bin_edges(self.values, bins)
        holds = np.less_equal.outer(edges[:-1], self.values) & np.greater.outer(
            np.r_[edges[1:-1], np.nextafter(edges[-1], np.inf)], self.values
        )
        return Histogram(edges, self._mean_of(holds.T / np.diff(edges)))

    @cached_property
    def _decomposition(self) -> Decomposition:
        if not self.samples:
            raise BadInput("these replicas have no random names; run them with -random")
        inputs = np.column_stack(list(self.samples.values()))
        varying = inputs[:, np.ptp(inputs, axis=0) > 0]
        correlation = np.atleast_2d(np.corrcoef(varying.T) if varying.size else 1.0)
        if np.abs(np.triu(correlation, 1)).max() > MAX_CORRELATION_ERRORS / math.sqrt(len(inputs)):
            raise BadInput(
                "the random names are correlated, so the variance cannot be split among them; draw"
                " independent names, and derive the others with -define"
            )
        found = decompose(inputs, self.values, self.batches)
        unexplained = found.residual[0] / (self.variance.value or math.inf)
        if unexplained > MAX_UNEXPLAINED:
            warnings.warn(
                f"the random names explain only {100 * max(1 - unexplained, 0):.0f} % of the"
                " variance; if the rest is not noise or a random field, run more replicas",
                SolverWarning,
                stacklevel=4,
            )
        return found

    def spread(self, noise: "Distribution | None" = None) -> Spread:
        """Splits the standard deviation between the inputs and the solver's noise.

        `noise` is the same scalar from an ensemble with -draw, and measures the noise. Without it,
        the noise is the residual of a polynomial fit to the inputs, which bounds it from above.
        """
        if noise is not None:
            whole, own = self.variance, noise.variance
            inputs = Figure(whole.value - own.value, math.hypot(whole.stderr, own.stderr))
            return Spread(_root(inputs), noise.std)
        if self.has_fields:
            raise BadInput(
                "a random field cannot be fitted; run a few replicas with -draw 0, and give their"
                " distribution as the noise"
            )
        if not any(map(np.ptp, self.samples.values())):
            return Spread(Figure(0.0, 0.0), self.std)
        found = self._decomposition
        residual = _from_jackknife(found.residual)
        inputs = Figure(self.variance.value - residual.value, self.variance.stderr)
        return Spread(_root(inputs), _root(residual))

    def sobol_indices(self) -> dict[str, SobolIndices]:
        """Returns each random name's indices, as fractions of the variance that the names cause."""
        found = self._decomposition
        explained = np.where(found.explained > 0, found.explained, np.inf)
        return {
            name: SobolIndices(
                *(_from_jackknife(np.clip(part[:, i] / explained, 0, 1)) for part in shares)
            )
            for shares in [(found.first, found.total)]
            for i, name in enumerate(self.samples)
        }

    def __repr__(self) -> str:
        return f"<eddywalk.Distribution of {len(self.values)}: mean {self.mean}, std {self.std}>"


def distribution_from(result: Result, values: Any) -> Distribution:
    """Pairs values with the result's replicas, and leaves out those that are NaN."""
    values = np.asarray(values, float)
    if values.shape != (result.replicas,):
        raise BadInput(f"give one value for each of the {result.replicas} replicas")
    known, batches = np.isfinite(values), batches_of(result)
    if known.sum() < 2:
        raise BadInput(f"a distribution needs several replicas; run {result.path} with -replicas")
    return Distribution(
        values[known],
        {each.name: result.read(each.path)[known] for each in result.quantities(SAMPLES)},
        None if batches is None else batches[known],
        result.has_random_fields and result.setting("draw") is None,
    )


def signal_distribution(
    result: Result,
    path: str,
    start: float | None = None,
    end: float | None = None,
    at: float | None = None,
    probe: int | None = None,
) -> Distribution:
    """The distribution of a signal's time mean, or of its value in the row nearest to `at`."""
    result.variable(path)
    if not has_own_signal(result, path):
        raise BadInput(f"{result.path} has no /replicas/{path}; run it with -output_replicas on")
    signal = read_signal(result, path, probe)
    values = signal.mean(*window_of(result, start, end)) if at is None else signal.at(at)
    return distribution_from(result, values)
