"""Variance-based sensitivity analysis of a scalar, by a polynomial chaos expansion (Sudret 2008).

The replicas' values are fitted by products of polynomials that are orthonormal over each input's
samples. The squared coefficients then split the variance among the inputs, and the residual is the
solver's noise. Leave-one-out cross-validation chooses the degree, and a jackknife gives the
errors. The inputs must be independent.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations_with_replacement
from math import comb

import numpy as np
from scipy.special import eval_legendre
from scipy.stats import skew

from .batches import MIN_BATCHES
from .errors import BadInput
from .result import Array

MAX_DEGREE, MAX_TERMS = 10, 400
SAMPLES_PER_TERM = 3
MAX_GROUPS = 32  # of independent replicas, which the jackknife leaves out in turn


def _less_skewed(samples: Array) -> Array:
    """A skewed, positive input is taken by its logarithm."""
    if np.ptp(samples) > 0 and samples.min() > 0:
        if abs(skew(np.log(samples))) < abs(skew(samples)) / 2:
            return np.log(samples)
    return samples


def _orthonormal_polynomials(samples: Array) -> Array:
    """Returns a column for each degree."""
    degrees = np.arange(min(MAX_DEGREE + 1, len(np.unique(samples))))
    scaled = np.interp(samples, (samples.min(), samples.max()), (-1, 1))
    basis = np.linalg.qr(eval_legendre(degrees, scaled[:, None]))[0]
    return np.asarray(basis * np.sqrt(len(samples)))


def _degrees_up_to(total: int, limits: list[int]) -> Iterator[tuple[int, ...]]:
    """Yields the terms' degrees in each input, the constant term first."""
    for order in range(total + 1):
        for factors in combinations_with_replacement(range(len(limits)), order):
            degrees = tuple(map(factors.count, range(len(limits))))
            if all(degree < limit for degree, limit in zip(degrees, limits)):
                yield degrees


def _expansion(inputs: Array, total: int) -> tuple[Array, Array]:
    """Returns a column for each term up to a total degree, and each term's degrees."""
    polynomials = [*map(_orthonormal_polynomials, inputs.T)]
    degrees = np.array([*_degrees_up_to(total, [each.shape[1] for each in polynomials])])
    basis = np.ones((len(inputs), len(degrees)))
    for each, column in zip(polynomials, degrees.T):
        basis *= each[:, column]
    return basis, degrees


@dataclass(frozen=True)
class Decomposition:
    """Parts of the variance. Each array has the estimate in row 0, and then the jackknife's."""

    explained: Array  # by all the inputs
    residual: Array
    first: Array  # by each input alone, in a column for each
    total: Array  # by each input with all its interactions


def jackknife_stderr(estimates: Array) -> float:
    """Takes rows as in a Decomposition. Like `batches`, it allows for the few groups."""
    groups = len(estimates) - 1
    return float((groups - 1) * np.std(estimates[1:]) / np.sqrt(groups - 3))


def _shares(inputs: Array, values: Array, total: int) -> list[Array]:
    """Noise adds each coefficient's own variance to its square, and that is subtracted."""
    basis, degrees = _expansion(inputs, total)
    inverse = np.linalg.pinv(basis.T @ basis, hermitian=True)
    coefficients = inverse @ (basis.T @ values)
    residual = np.sum((values - basis @ coefficients) ** 2) / (len(values) - basis.shape[1])
    squares, uses = (coefficients**2 - residual * np.diag(inverse))[1:], degrees[1:] > 0
    alone = uses & (uses.sum(axis=1, keepdims=True) == 1)
    return [squares.sum(), residual, squares @ alone, squares @ uses]


def _leave_one_out_error(basis: Array, values: Array) -> float:
    orthogonal = np.linalg.qr(basis)[0]
    leverage = np.sum(orthogonal**2, axis=1)
    residuals = values - orthogonal @ (orthogonal.T @ values)
    return float(np.mean((residuals / np.maximum(1 - leverage, 1e-12)) ** 2))


def _best_degree(inputs: Array, values: Array) -> int:
    (count, width), errors = inputs.shape, {}
    for total in range(1, MAX_DEGREE + 1):
        if total > 1 and comb(total + width, width) > 20 * MAX_TERMS:
            break
        limits = [len(np.unique(column)) for column in inputs.T]
        terms = len([*_degrees_up_to(total, limits)])
        if total > 1 and terms > min(count / SAMPLES_PER_TERM, MAX_TERMS):
            break
        errors[total] = _leave_one_out_error(_expansion(inputs, total)[0], values)
    return min(errors, key=errors.__getitem__)


def decompose(inputs: Array, values: Array, batches: Array | None) -> Decomposition:
    """`inputs` has a row for each replica and a column for each input.

    The jackknife makes the polynomials anew, so its errors include that of the inputs' own spread.
    """
    count, width = inputs.shape
    if count < SAMPLES_PER_TERM * (width + 1):
        needed = SAMPLES_PER_TERM * (width + 1)
        raise BadInput(f"{count} replicas are too few for {width} inputs; run {needed} or more")
    inputs, values = np.column_stack([*map(_less_skewed, inputs.T)]), values - values.mean()
    groups = np.arange(count) % MAX_GROUPS
    if batches is not None and len(np.unique(batches)) >= MIN_BATCHES:
        groups = batches.astype(int)
    total = _best_degree(inputs, values)
    subsets = [np.ones(count, bool), *(groups != group for group in np.unique(groups))]
    shares = [_shares(inputs[kept], values[kept], total) for kept in subsets]
    return Decomposition(*(np.array(part, float) for part in zip(*shares)))
