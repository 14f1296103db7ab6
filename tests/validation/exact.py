"""The exact flows of jobs/cases, and errors against them. Errors are relative L2 norms."""

import numpy as np
from scipy.integrate import solve_ivp
from scipy.special import erf

SINE_SPEED = 0.15 * 2500 / (2 * np.pi)
SINE_THETA = ("-theta", "U0*exp(-nu*t)")


def sine(x2, t, nu):
    return -SINE_SPEED * np.exp(-nu * t) * np.sin(x2)


def impulsive(x2, t, nu):
    return erf(-x2 / (2 * np.sqrt(nu * t)))


def oscillating(x2, t, nu):
    frequency = 2 * np.pi
    kappa = np.sqrt(frequency / (2 * nu))
    return np.cos(frequency * t) - np.exp(kappa * x2) * np.cos(frequency * t + kappa * x2)


PROFILES = {"sine": sine, "impulsive": impulsive, "oscillating": oscillating}


def manufactured(x1, x2, t, nu):
    shape = (1 + t) * np.exp(-(x2**2))
    return shape * (1 + np.sin(x1)) * (2 * x2 - 2 * x2**3), -shape * np.cos(x1) * x2**2


def lamb_oseen(x1, x2, t, nu, depth=20, r0=0.2):
    """The vortex and its image, which carries it along the wall."""
    x1 = x1 + t / (4 * np.pi * depth)
    near = x1**2 + (x2 + depth) ** 2 + 1e-30
    own = -np.expm1(-near / (r0**2 + 4 * nu * t)) / (2 * np.pi * near)
    image = -1 / (2 * np.pi * (x1**2 + (x2 - depth) ** 2))
    return -(x2 + depth) * own - (x2 - depth) * image, x1 * (own + image)


def blasius(eta):
    """u1 / U at the depths eta √(ν x1 / U)."""
    start = [0, 0, 0.332057336]
    solution = solve_ivp(
        lambda _, f: [f[1], f[2], -f[0] * f[2] / 2], [0, 40], start, rtol=1e-9, dense_output=True
    )
    return solution.sol(np.minimum(eta, 40))[1]


def relative(values, truth):
    return float(np.linalg.norm(np.subtract(values, truth)) / np.linalg.norm(truth))


def profile(run, frame=-1):
    """u1 averaged along a periodic wall; the grid has both ends of the period."""
    return run.u1[frame, :, :-1].mean(axis=1)


def profile_errors(run, case):
    """The relative error of the mean profile in each frame after the first."""
    return [
        relative(profile(run, frame), PROFILES[case](run.x2, run.time[frame], run.nu))
        for frame in range(1, len(run.time))
    ]


def velocity_error(run, solution, frame=-1):
    truth = solution(*np.meshgrid(run.x1, run.x2), run.time[frame], run.nu)
    return relative((run.u1[frame], run.u2[frame]), truth)


def error_against(run, reference, time):
    ours, theirs = (np.argmin(abs(each.time - time)) for each in (run, reference))
    assert np.isclose(run.time[ours], time) and np.isclose(reference.time[theirs], time)
    return relative((run.u1[ours], run.u2[ours]), (reference.u1[theirs], reference.u2[theirs]))


def _modes(x2, t, nu):
    """The wavenumbers of a channel of unit width, and its modes as they have decayed."""
    k = np.pi * np.arange(1, 400)[:, None]
    return k, np.sin(k * x2) * np.exp(-nu * k**2 * t)


def poiseuille(x2, t, nu):
    k, modes = _modes(x2, t, nu)
    return 4 * x2 * (1 - x2) - np.sum(16 * (1 - np.cos(k)) / k**3 * modes, axis=0)


def couette(x2, t, nu):
    k, modes = _modes(x2, t, nu)
    return x2 + np.sum(2 * np.cos(k) / k * modes, axis=0)


def circular_couette(x1, x2):
    """Couette flow between a unit circle turning at a unit rate and a fixed one of radius 2."""
    rate = (4 / np.maximum(x1**2 + x2**2, 0.5) - 1) / 3
    return -x2 * rate, x1 * rate
