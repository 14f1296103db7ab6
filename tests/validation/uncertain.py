"""Ensembles over random inputs against quadrature, and the statistics of a noisy signal."""

import json

import numpy as np
from scipy import stats
from scipy.special import erf

import eddywalk
from support.made_up import tool
from validation import exact
from validation.report import each, percent
from validation.runs import solve

SAMPLINGS = ("sobol", "independent")
SPEED_SD, LOG_NU, LOG_NU_SD = 0.1, -4, 0.5
STOKES = (
    *("-random", f"U=normal(1,{SPEED_SD}); k=lognormal({LOG_NU},{LOG_NU_SD})"),
    *("-nu", "k", "-stream", "U", "-period", 1, "-t_end", 1, "-output_every", 1),
    *("-grid_x1", "-0.5,0.25,4", "-grid_x2", "-0.6,-0.025,24"),
)
SEEDS, SMALL_ENSEMBLES, SMALL_SIZES = range(1, 17), range(101, 301), (16, 64)


def stokes_moments(x2):
    """The mean and the standard deviation of U erf(-x2 / 2√ν), by Gauss-Hermite quadrature."""
    nodes, weights = np.polynomial.hermite_e.hermegauss(60)
    shapes = erf(-x2 / (2 * np.exp((LOG_NU + LOG_NU_SD * nodes[:, None]) / 2)))
    first, second = (np.average(shapes**power, 0, weights) for power in (1, 2))
    return first, np.sqrt((1 + SPEED_SD**2) * second - first**2)


def stokes_errors(sampling, seed):
    run = solve(
        None, *STOKES, "-sampling", sampling, "-seed", seed, "-replicas", 128, "-particles", 4000
    )
    found = run.u1[-1].mean(axis=1), run.u1_std[-1].mean(axis=1)
    return [exact.relative(*pair) for pair in zip(found, stokes_moments(run.x2))]


def holds_the_mean(sampling, replicas, seed):
    """The share of the profile's points whose 95 % interval holds the exact mean."""
    small = ("-replicas", replicas, "-particles", 1000, "-history_every", 1)
    run = solve(None, *STOKES, *small, "-sampling", sampling, "-seed", seed)
    errors = (run.u1[-1] - stokes_moments(run.x2)[0][:, None]) / run.u1_stderr[-1]
    return np.mean(abs(errors) < stats.t.ppf(0.975, replicas - 1))


def random_inputs(report):
    errors = {
        sampling: np.array([*each(lambda seed: stokes_errors(sampling, seed), SEEDS).values()])
        for sampling in SAMPLINGS
    }
    sobol, independent = (np.sqrt(np.mean(errors[name] ** 2, axis=0)) for name in SAMPLINGS)

    def coverage(sampling, replicas):
        held = each(lambda seed: holds_the_mean(sampling, replicas, seed), SMALL_ENSEMBLES)
        share = np.mean([*held.values()])
        return report.check(percent(share, 1), 0.9 <= share <= 0.99)

    report.text(
        f"""
        ## Random inputs

        A Stokes layer with `-random '{STOKES[1]}'` for its speed and
        viscosity, at t = 1, against quadrature. The errors of the profile are root mean squares
        over {len(SEEDS)} seeds, with 128 replicas of 4,000 particles. The 95 % intervals are from
        {len(SMALL_ENSEMBLES)} ensembles of each size, with 1,000 particles.
        """
    )
    ratio = sobol[0] / independent[0]
    report.table(
        ["", "Sobol", "Independent", "Bound"],
        [
            ["Error of the mean", report.within(sobol[0], 0.005), percent(independent[0]), "0.5 %"],
            [
                "Over that of independent sampling",
                report.check(f"{ratio:.2f}", ratio < 1 / 3),
                1,
                "1/3",
            ],
            [
                "Error of the standard deviation",
                report.within(sobol[1], 0.04),
                percent(independent[1]),
                "4 %",
            ],
            *(
                [f"Intervals that hold the mean, with {size} replicas"]
                + [*(coverage(sampling, size) for sampling in SAMPLINGS), "90 to 99 %"]
                for size in SMALL_SIZES
            ),
        ],
    )
    within = np.sum(errors["sobol"] < [0.005, 0.04], axis=0)
    report.text(
        f"""
        One by one, {within[0]} of the Sobol seeds meet the bound on the mean, and {within[1]}
        that on the standard deviation.
        """
    )


def sensitivities(report):
    """The drag's mean from t = 1/4 on is (4/3) U √(ν/π), a product of two independent factors."""
    speed_sd = 0.4
    run = solve(
        None, *STOKES, "-random", f"U=normal(1,{speed_sd})", "-replicas", 128, "-particles", 4000
    )
    indices = eddywalk.open(run.path).distribution("drag", 0.25).sobol_indices()
    variances = {"U": speed_sd**2, "k": np.exp((LOG_NU_SD / 2) ** 2) - 1}
    joint = variances["U"] * variances["k"]
    whole, rows = sum(variances.values()) + joint, []
    for name, own in variances.items():
        rows.append([name])
        for found, right in zip(indices[name], (own / whole, (own + joint) / whole)):
            shown = f"{found.value:.3f} ± {found.stderr:.3f} ({right:.3f})"
            rows[-1].append(report.check(shown, abs(found.value - right) < 0.05))
    report.text(
        f"""
        The Sobol indices of that layer's mean drag from t = 0.25 on, with a deviation of
        {speed_sd} in U. The exact ones are in brackets, and the bound is 0.05 from them.
        """
    )
    report.table(["Name", "First order", "Total"], rows)


def random_field(report):
    """Each replica's initial vorticity is sampled at points that are 0.1 apart."""
    length, replicas, lags = 0.4, range(48), (0, 2, 4, 6)
    flow = ("-omega0", f"random_field({length})", "-fluid", "everywhere", "-period", 4, "-nu", 0.1)
    flow += ("-box", "-2,2,-2.5,2.5", "-t_end", 1e-4, "-dt", 1e-4, "-output_every", 1)
    flow += ("-particles", 1e5, "-blob", 0.2, "-grid_x1", "-2,1.9,40", "-grid_x2", "-2,2,41")
    runs = each(lambda replica: solve(None, *flow, "-first_replica", replica), replicas)
    fields = np.array([run.omega[0] for run in runs.values()])

    def covariance(lag, axis):
        ahead = np.roll(fields, -lag, axis=2) if axis == 1 else fields[:, lag:]
        products = np.mean(fields[:, : ahead.shape[1]] * ahead, axis=(1, 2))
        found, stderr = products.mean(), stats.sem(products)
        holds = abs(found - np.exp(-((0.1 * lag / length) ** 2))) < 4 * stderr
        return report.check(f"{found:.3f} ± {stderr:.3f}", holds)

    report.text(
        f"""
        The covariance of the vorticity at t = 0, over {len(replicas)} replicas of
        `-omega0 'random_field({length})'`. The bound is four standard errors.
        """
    )
    report.table(
        ["Distance over L", "Exact", "Along the period", "Across it"],
        [
            [f"{0.1 * lag / length:g}", f"{np.exp(-((0.1 * lag / length) ** 2)):.3f}"]
            + [covariance(lag, axis) for axis in (1, 2)]
            for lag in lags
        ],
    )


def signal_statistics(report):
    """The drag of oscillating.opts is √(νΩ) cos(Ωt + π/4), with ν = 0.01 and Ω = 2π."""

    def errors(seed):
        run = solve(
            "oscillating", "-particles", 5000, "-t_end", 8, "-grid_x1", "0,0,1", "-seed", seed
        )
        drag = json.loads(tool("stats", run.path, "-json").stdout)["drag"]
        return abs(drag["rms"] / np.sqrt(0.01 * np.pi) - 1), abs(drag["frequency"] - 1)

    rms, frequency = np.max([*each(errors, range(1, 9)).values()], axis=0)
    report.text(
        f"""
        ## Statistics of a signal

        `eddywalk-stats` on the drag of `oscillating.opts`, over four periods with 5,000 particles.
        At worst over eight seeds, its rms is off by {report.within(rms, 0.02)} (bound: 2 %), and
        its frequency by {report.within(frequency, 0.005)} (bound: 0.5 %).
        """
    )
