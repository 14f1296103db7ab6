"""Flows in enclosures and channels, against published values and exact solutions."""

import numpy as np
from scipy.interpolate import CubicSpline

from validation import exact
from validation.bodies import HEADER, against, mean_over
from validation.report import each
from validation.runs import solve

CAVITY_EXTREMES = {100: (-0.21404, 0.17957, -0.25380), 1000: (-0.38857, 0.37695, -0.52708)}


def centre_lines(run, start):
    """u1 on the vertical centre line and u2 on the horizontal one, averaged from `start` on."""
    late, middle = run.time >= start, len(run.x1) // 2
    return run.u1[late].mean(axis=0)[:, middle], run.u2[late].mean(axis=0)[middle]


def cavity_extremes(run, start):
    u1, u2 = (
        CubicSpline(run.x1, line)(np.linspace(0, 1, 2001)) for line in centre_lines(run, start)
    )
    return u1.min(), u2.max(), u2.min()


def cavity(report):
    runs = each(lambda reynolds: solve(f"cavity-{reynolds}"), (1000, 100))
    report.text(
        """
        ## The lid-driven cavity

        `cavity-100.opts` and `cavity-1000.opts`, averaged over the last fifth of the run, against
        Botella and Peyret (1998). u1 is taken on the vertical centre line, and u2 on the horizontal
        one.
        """
    )
    rows = []
    for reynolds, published in CAVITY_EXTREMES.items():
        found = cavity_extremes(runs[reynolds], 0.8 * runs[reynolds].time[-1])
        for name, value, truth in zip(("least u1", "most u2", "least u2"), found, published):
            rows.append(against(report, f"Re = {reynolds}: {name}", value, truth, 0.02))
    report.table(HEADER, rows)
    report.quiet(runs.values())


def peak_between(time, values, start, end):
    """A peak's time and height, from a parabola through the values within 0.012 of its time."""
    top = abs(time - time[np.argmax(values * (time > start) * (time < end))]) < 0.012
    a, b, c = np.polyfit(time[top], values[top], 2)
    return -b / (2 * a), c - b * b / (4 * a)


def dipole_in_a_box(report):
    run = solve("dipole-box")
    time, enstrophy = run.history.time, run.history.enstrophy
    first, second = (peak_between(time, enstrophy, *span) for span in ((0.3, 0.5), (0.63, 0.75)))
    report.text(
        """
        ## The dipole in a closed box

        The peaks of the enstrophy in `dipole-box.opts`, against Clercx and Bruneau (2006).
        """
    )
    report.table(
        HEADER,
        [
            against(report, "First peak", first[1], 933.6, 0.02),
            against(report, "Its time", first[0], 0.3711, 0.02),
            against(report, "Second peak", second[1], 305.2, 0.02),
            against(report, "Its time", second[0], 0.6479, 0.02),
        ],
    )
    report.quiet([run])


def channel_error(run, solution):
    """The largest relative velocity error over the frames after the first."""
    truths = (solution(run.x2, time, run.nu)[:, None] + 0 * run.x1 for time in run.time[1:])
    return max(
        exact.relative(u, (truth, 0 * truth)) for truth, *u in zip(truths, run.u1[1:], run.u2[1:])
    )


def circular_couette_errors(run):
    """The errors of the last velocity, and of both torques over the last third of the run."""
    u = np.array([run.u1[-1], run.u2[-1]])
    truth = np.array(exact.circular_couette(*np.meshgrid(run.x1, run.x2)))
    torque, end = 16 * np.pi * run.nu / 3, run.time[-1]
    inner, outer = (
        mean_over(run.history, run.surfaces[name].torque, 2 * end / 3, end)
        for name in ("bodies/0", "enclosure")
    )
    return (
        exact.relative(u[np.isfinite(u)], truth[np.isfinite(u)]),
        -inner / torque - 1,
        outer / torque - 1,
    )


def channels(report):
    runs = each(solve, ("circular-couette", "poiseuille", "couette"))
    velocity, inner, outer = circular_couette_errors(runs["circular-couette"])
    report.text(
        """
        ## Channels, and a spinning circle

        The channels start from rest, and their error is the worst over the frames. Circular Couette
        flow is taken at the end, and its torques over the last third of the run. The bounds are
        1 %.
        """
    )
    errors = {
        "`poiseuille.opts`": channel_error(runs["poiseuille"], exact.poiseuille),
        "`couette.opts`": channel_error(runs["couette"], exact.couette),
        "`circular-couette.opts`": velocity,
        "The torque on its inner circle": inner,
        "On its outer circle": outer,
    }
    report.table(
        ["", "Error"], [[name, report.within(error, 0.01)] for name, error in errors.items()]
    )
    report.quiet(runs.values())
