"""Variance-based sensitivity analysis of a scalar, by a polynomial chaos expansion (Sudret 2008).

The replicas' values are fitted by products of polynomials that are orthonormal over each input's
samples. The squared coefficients then split the variance among the inputs, and the residual is the
solver's noise. Leave-one-out cross-validation chooses the degree, and the bootstrap gives the
errors. The inputs must be independent.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations_with_replacement
from math import comb

import numpy as np
from scipy.stats import skew

from .errors import BadInput
from .result import Array

MAX_DEGREE, MAX_TERMS = 10, 400
SAMPLES_PER_TERM = 3
RESAMPLES = 100


def _orthonormal_polynomials(samples: Array) -> Array:
    """Returns a column for each degree. A skewed, positive input is taken by its logarithm."""
    if samples.min() > 0 and abs(skew(np.log(samples))) < abs(skew(samples)) / 2:
        samples = np.log(samples)
    degree = min(MAX_DEGREE, len(np.unique(samples)) - 1)
    scaled = np.interp(samples, (samples.min(), samples.max()), (-1, 1))
    basis = np.linalg.qr(np.polynomial.legendre.legvander(scaled, degree))[0]
    return np.asarray(basis * np.sqrt(len(samples)))


def _degrees_up_to(total: int, limits: list[int]) -> Iterator[tuple[int, ...]]:
    """Yields the terms' degrees in each input, the constant term first."""
    for order in range(total + 1):
        for factors in combinations_with_replacement(range(len(limits)), order):
            degrees = tuple(map(factors.count, range(len(limits))))
            if all(degree < limit for degree, limit in zip(degrees, limits)):
                yield degrees


@dataclass(frozen=True)
class Decomposition:
    """Parts of the variance. Each array has the estimate in row 0, and then its resamples."""

    explained: Array  # by all the inputs
    residual: Array
    first: Array  # by each input alone, in a column for each
    total: Array  # by each input with all its interactions


def _shares(basis: Array, values: Array, degrees: Array, weights: Array) -> list[Array]:
    """Noise adds each coefficient's own variance to its square, and that is subtracted."""
    inverse = np.linalg.pinv(basis.T @ (basis * weights[:, None]), hermitian=True)
    coefficients = inverse @ (basis.T @ (weights * values))
    residual = weights @ (values - basis @ coefficients) ** 2 / (len(values) - basis.shape[1])
    squares, uses = (coefficients**2 - residual * np.diag(inverse))[1:], degrees[1:] > 0
    alone = uses & (uses.sum(axis=1, keepdims=True) == 1)
    return [squares.sum(), residual, squares @ alone, squares @ uses]


def _leave_one_out_error(basis: Array, values: Array) -> float:
    orthogonal = np.linalg.qr(basis)[0]
    leverage = np.sum(orthogonal**2, axis=1)
    residuals = values - orthogonal @ (orthogonal.T @ values)
    return float(np.mean((residuals / np.maximum(1 - leverage, 1e-12)) ** 2))


def decompose(inputs: Array, values: Array) -> Decomposition:
    """`inputs` has a row for each replica and a column for each input."""
    count, width = inputs.shape
    if count < SAMPLES_PER_TERM * (width + 1):
        needed = SAMPLES_PER_TERM * (width + 1)
        raise BadInput(f"{count} replicas are too few for {width} inputs; run {needed} or more")
    polynomials = [
        _orthonormal_polynomials(column) if np.ptp(column) else np.ones((count, 1))
        for column in inputs.T
    ]
    values, fits = values - values.mean(), []
    for total in range(1, MAX_DEGREE + 1):
        if total > 1 and comb(total + width, width) > 20 * MAX_TERMS:
            break
        degrees = np.array([*_degrees_up_to(total, [each.shape[1] for each in polynomials])])
        if total > 1 and len(degrees) > min(count / SAMPLES_PER_TERM, MAX_TERMS):
            break
        basis = np.ones((count, len(degrees)))
        for each, column in zip(polynomials, degrees.T):
            basis *= each[:, column]
        fits.append((_leave_one_out_error(basis, values), total, basis, degrees))
    _, _, basis, degrees = min(fits)
    # The Bayesian bootstrap reweights the replicas, and so never leaves too few for the fit.
    weights = np.random.default_rng(0).dirichlet(np.ones(count), RESAMPLES) * count
    shares = [_shares(basis, values, degrees, each) for each in (np.ones(count), *weights)]
    return Decomposition(*map(np.array, zip(*shares)))
