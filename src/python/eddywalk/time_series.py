"""Statistics of one noisy, evenly sampled time series: its frequency, rms, error and drift.

The series is split into a periodic part, fitted by least squares, and a residual, which is taken as
an autoregressive process. Frequencies here are in cycles for each sample.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import solve_toeplitz
from scipy.ndimage import median_filter
from scipy.optimize import minimize_scalar, nnls

from .result import Array

MIN_SAMPLES = 8
MIN_CYCLES = 1.25  # A slower oscillation cannot be told from a drift.
HARMONICS = 3
NOISE_BAND = 1 / 8  # Above this frequency, all but sharp peaks is taken for the solver's noise.
PEAK_FACTOR = 6  # There, a sharp peak is this many times the noise around it.
FALSE_ALARMS = 1e-3  # The chance that red noise alone gives a dominant frequency.


@dataclass(frozen=True)
class Change:
    """The change in something from the first part of a series to the last, and its error."""

    value: float
    stderr: float


@dataclass(frozen=True)
class SeriesStatistics:
    variance: float  # about the mean, less that of the noise
    frequency: float  # 0 if none stands out
    stderr: float  # of the mean, as an estimate of that over an endless time
    drift: Change  # of the mean, from the first third to the last
    growth: Change  # of the oscillation's amplitude, from the first half to the second
    amplitude: float


def _taper(count: int) -> Array:
    """The Hann window, without its zeros."""
    return np.hanning(count + 2)[1:-1]


def _quadrature(count: int, are_means: bool) -> Array:
    """The weights of a time mean. Samples at points take those of the trapezoidal rule."""
    return np.ones(count) if are_means else np.pad(np.ones(count - 2), 1, constant_values=0.5)


def _periodogram(series: Array, padding: int = 1) -> tuple[Array, Array]:
    """Returns frequencies above 0, and a spectrum that is the variance if the series is white."""
    taper, length = _taper(len(series)), padding * len(series)
    transform = np.fft.rfft((series - np.average(series, weights=taper)) * taper, length)
    return np.fft.rfftfreq(length, 1)[1:], np.abs(transform[1:]) ** 2 / np.sum(taper**2)


def _fit(series: Array, degree: int, frequencies: Array, weights: Array) -> tuple[Array, Array]:
    """Fits a polynomial and sinusoids by weighted least squares, and returns the two parts."""
    phases = 2 * np.pi * np.outer(np.arange(len(series)), frequencies)
    powers = np.vander(np.linspace(-1, 1, len(series)), degree + 1)
    basis, root = np.hstack([powers, np.cos(phases), np.sin(phases)]), np.sqrt(weights)
    terms = basis * np.linalg.lstsq(basis * root[:, None], series * root, rcond=1e-6)[0]
    return terms[:, : degree + 1].sum(axis=1), terms[:, degree + 1 :].sum(axis=1)


def _harmonics(frequency: float, count: int) -> Array:
    """Returns as many multiples of a frequency as `count` samples can bear."""
    multiples = frequency * np.arange(1, min(HARMONICS, max(count // 12, 1)) + 1)
    return np.asarray(multiples[(0 < multiples) & (multiples < 0.5)])


def _autocovariance(series: Array, lags: int) -> Array:
    power = np.abs(np.fft.rfft(series - series.mean(), 2 * len(series))) ** 2
    return np.asarray(np.fft.irfft(power)[: lags + 1] / len(series))


def dominant_frequency(series: Array) -> float:
    """Returns the frequency of the sinusoid that fits best, or 0 if red noise may have made it."""
    count, taper = len(series), _taper(len(series))
    frequencies, power = _periodogram(series - _fit(series, 1, np.empty(0), taper)[0], padding=4)
    peak = frequencies[np.argmax(power)]

    def residual(frequency: float) -> Array:
        return np.asarray(series - sum(_fit(series, 1, _harmonics(frequency, count), taper)))

    bounds = max(peak - 0.5 / count, 0.5 / count), min(peak + 0.5 / count, 0.5 - 0.25 / count)
    found = minimize_scalar(
        lambda frequency: taper @ residual(frequency) ** 2,
        bounds=bounds,
        method="bounded",
        options={"xatol": 1e-5 / count},
    ).x
    variance, lagged = _autocovariance(residual(found), 1)
    memory = max(lagged / variance, 0) if variance else 0
    red = variance * (1 - memory**2) / abs(1 - memory * np.exp(2j * np.pi * found)) ** 2
    # The fit has taken the peak's share from the residual, which matters in a short series.
    threshold = np.log(count / FALSE_ALARMS) * (1 + 30 / count)
    return float(found) if found * count >= MIN_CYCLES and power.max() > threshold * red else 0.0


def noise_spectrum(series: Array) -> Array:
    """Estimates the noise at each frequency of the periodogram.

    Below NOISE_BAND it is continued as white noise plus a difference of white noise, which is how
    a load's noise cancels from step to step.
    """
    frequencies, power = _periodogram(series)
    band = power[frequencies >= NOISE_BAND]
    # The median of an exponential variate is ln 2 times its mean.
    level = median_filter(band, max(len(band) // 3, 5), mode="reflect") / np.log(2)
    band = np.where(band > PEAK_FACTOR * level, level, band)
    shapes = np.column_stack([np.ones_like(power), np.sin(np.pi * frequencies) ** 2])
    weights = nnls(shapes[-len(band) :], band)[0]
    return np.concatenate([shapes[: -len(band)] @ weights, band])


def variance_less_noise(series: Array, frequency: float, are_means: bool) -> float:
    """Means over the steps damp the frequency f by sinc(f), and that is undone."""
    count, uniform = len(series), np.ones(len(series))
    smooth = sum(_fit(series, 2, _harmonics(frequency, count), uniform))
    variance = float(np.cov(series, aweights=_quadrature(count, are_means), ddof=0))
    variance -= float(np.mean(noise_spectrum(series - smooth)))
    frequencies, power = _periodogram(series)
    signal = np.maximum(power - PEAK_FACTOR * noise_spectrum(series), 0)
    if are_means and signal.any():
        variance *= np.average(np.sinc(frequencies) ** -2.0, weights=signal)
    return variance


def long_run_variance(series: Array) -> float:
    """Returns the spectrum at frequency 0, which is the count times the variance of the mean.

    It is that of the autoregressive model which Akaike's criterion prefers, as in Heidelberger and
    Welch's method.
    """
    count = len(series)
    covariance = _autocovariance(series, min(int(10 * np.log10(count)), count // 8))
    if covariance[0] == 0:
        return 0.0
    models = []
    for order in range(len(covariance)):
        lagged = covariance[1 : order + 1]
        weights = solve_toeplitz(covariance[:order], lagged) if order else lagged
        innovation = max(covariance[0] - weights @ lagged, 1e-30 * covariance[0])
        models.append((count * np.log(innovation) + 2 * order, innovation, weights.sum(), order))
    _, innovation, memory, order = min(models)
    # Kendall's correction: the memory of a short series is underestimated.
    memory += (1 + 3 * max(memory, 0)) / count * (order > 0)
    return float(min(innovation / max(1 - memory, 1 / count) ** 2, count * covariance[0]))


def _amplitude(series: Array, frequency: float) -> float:
    periodic = _fit(series, 0, np.array([frequency]), np.ones(len(series)))[1]
    return float(np.ptp(periodic) / 2 if len(series) * frequency < 1 else 2**0.5 * periodic.std())


def analyse(series: Array, are_means: bool = False) -> SeriesStatistics:
    """`are_means` tells whether each value is a mean over its step, or a sample at a point."""
    count, uniform = len(series), np.ones(len(series))
    is_constant = np.ptp(series) <= 1e-13 * np.abs(series).max()
    if count < MIN_SAMPLES or is_constant:
        variance, nothing = 0 if is_constant else float(np.var(series)), Change(0, 0)
        stderr = (variance / max(count - 1, 1)) ** 0.5
        return SeriesStatistics(variance, 0, stderr, nothing, nothing, 0)
    series = series - series.mean()
    frequency = dominant_frequency(series)
    trend, periodic = _fit(series, 2, _harmonics(frequency, count), uniform)
    aperiodic, third, half = series - periodic, count // 3, count // 2
    noise = long_run_variance(aperiodic - trend)
    # An oscillation has a mean of its own over a span that is not whole periods.
    remainder = np.average(periodic, weights=_quadrature(count, are_means))
    stderr = (long_run_variance(aperiodic) / count + remainder**2) ** 0.5
    drift = Change(aperiodic[-third:].mean() - aperiodic[:third].mean(), (2 * noise / third) ** 0.5)
    growth, amplitude = Change(0, 0), 0.0
    if frequency * count >= 2 * MIN_CYCLES:
        first, second = (_amplitude(part, frequency) for part in np.split(series - trend, [half]))
        scatter = float(np.mean(noise_spectrum(aperiodic - trend)))
        growth, amplitude = Change(second - first, (4 * scatter / half) ** 0.5), max(first, second)
    variance = variance_less_noise(series, frequency, are_means)
    return SeriesStatistics(variance, frequency, stderr, drift, growth, amplitude)
