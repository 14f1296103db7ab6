"""Studies of flows that have exact solutions."""

import itertools

import numpy as np

from validation import closures, exact
from validation.report import count, each, percent
from validation.runs import solve


def two_columns(h1, h2, blob):
    """Options for a periodic lattice of two columns, which is enough for a parallel flow."""
    lattice = ("-lattice_h", f"{h1},{h1},{h2}", "-blob", blob)
    return (*lattice, "-period", 2 * h1, "-grid_x1", f"{-h1},{h1},9", "-history_every", 1)


LATTICES = {
    "sine": two_columns(0.1, 0.05, 0.3),
    "impulsive": two_columns(0.02, 0.02, 0.05),
    "oscillating": two_columns(0.015, 0.005, 0.02),
}


def profiles(report):
    report.text(
        """
        ## Exact solutions

        The profile of u1, averaged along the wall, in `sine.opts`, `impulsive.opts` and
        `oscillating.opts`. The error is the worst over all the frames. The bound is 1 %.
        """
    )
    runs = each(lambda case: solve(case, "-particles", 3.7e5), exact.PROFILES)
    report.table(
        ["Flow", "Most particles", "dt", "Blob", "Error"],
        [
            [case, count(run.history.particles.max()), run.dt, run.blob]
            + [report.within(max(exact.profile_errors(run, case)), 0.01)]
            for case, run in runs.items()
        ],
    )
    figure, axes = report.panels(3)
    for ax, (case, run) in zip(axes, runs.items()):
        for frame in range(1, 5):
            ax.plot(exact.PROFILES[case](run.x2, run.time[frame], run.nu), run.x2, "k", lw=0.5)
            ax.plot(exact.profile(run, frame)[::4], run.x2[::4], ".", ms=4)
        ax.set(title=case, xlabel="$u_1$", ylabel="$x_2$")
    report.figure(figure, "profiles", "Profiles at four times: computed points on the exact lines")

    solutions = {"manufactured": exact.manufactured, "lamb-oseen": exact.lamb_oseen}
    errors = each(lambda case: exact.velocity_error(solve(case), solutions[case]), solutions)
    report.text(
        f"""
        In the whole field at the end, `manufactured.opts` is off by
        {report.within(errors["manufactured"], 0.01)} and `lamb-oseen.opts` by
        {report.within(errors["lamb-oseen"], 0.01)}, against the same bound.
        """
    )


def lattice_error(case, scheme, copies, seeds):
    options = (*LATTICES[case], "-scheme", scheme, "-copies", copies)
    runs = [solve(case, *options, "-seed", seed) for seed in seeds]
    return np.sqrt(np.mean([exact.profile_errors(run, case)[-1] ** 2 for run in runs]))


def lattice_schemes(report):
    report.text(
        """
        ### Schemes 1 and 2 with `-wall noslip`

        The error of the last profile, as the root mean square over three seeds. With the most
        copies it must be under 2 %, and under half of that with the fewest.
        """
    )
    copies = {1: (16, 128, 1024), 2: (64, 512, 4096)}
    jobs = [(case, s, n) for case in exact.PROFILES for s in copies for n in copies[s]]
    errors = each(lambda job: lattice_error(*job, seeds=(1, 2, 3)), jobs)
    rows = []
    for case, scheme in itertools.product(exact.PROFILES, copies):
        few, some, most = (errors[case, scheme, n] for n in copies[scheme])
        shown = [percent(few), percent(some), report.within(most, min(0.02, few / 2))]
        rows.append([case, scheme, ", ".join(map(count, copies[scheme])), *shown])
    report.table(["Flow", "Scheme", "Copies", "Fewest", "More", "Most"], rows)


def paper_closures(report):
    report.text(
        """
        ### The paper's closures

        u1/exact at depth 1 and t = 0.2, in the paper's flow made periodic, ± one standard error. In
        brackets is the value without noise or blob; the bound is four standard errors from it. Only
        the exact θ converges to 1: the theorem is right, and its printed closure is not.

        The bound must also be under half the gap between `none` and `given`, so that it tells them
        apart. The finest rows have many replicas of a few copies, since the wall term adds
        particles for 3,200 steps. With so few copies, the printed closure feeds on its own noise
        and diverges, so it is left out.
        """
    )
    walls = ("none", "printed", "given")
    jobs = [
        (row, scheme, wall)
        for row, scheme, wall in itertools.product(closures.TABLE, (1, 2), walls)
        if wall != "printed" or row[1] > 1e-4
    ]

    def measure(job):
        (h2, dt), scheme, wall = job
        finest = (12, 12) if wall == "none" else (4, 40 * scheme)
        copies, replicas = (300, 16) if dt > 1e-4 else finest
        return closures.ratio(scheme, wall, h2, dt, copies, replicas)

    found = each(measure, jobs)

    def shown(*job):
        if job not in found:
            return f"not run ({closures.TABLE[job[0]][job[2]]:.3f})"
        (ratio, error), expected = found[job], closures.TABLE[job[0]][job[2]]
        gap = closures.TABLE[job[0]]["given"] - closures.TABLE[job[0]]["none"]
        holds = abs(ratio - expected) < 4 * error + closures.BIAS < gap / 2
        return report.check(f"{ratio:.3f} ± {error:.3f} ({expected:.3f})", holds)

    report.table(
        ["h2", "dt", "Scheme", "`none`", "`printed`", "`given`, exact θ"],
        [
            [*row, scheme, *(shown(row, scheme, wall) for wall in walls)]
            for row, scheme in itertools.product(closures.TABLE, (1, 2))
        ],
    )


def layer_error(case, epsilon, *options):
    theta = exact.SINE_THETA if case == "sine" else ()
    run = solve(case, "-wall", "given", *theta, "-layer", epsilon, *options)
    if case == "sine":
        return exact.velocity_error(run, lambda x1, x2, t, nu: (exact.sine(x2, t, nu), 0 * x1))
    return exact.velocity_error(run, exact.manufactured)


def layers(report):
    report.text(
        """
        ### Theorems 6 and 7

        The error of the whole field at the end, with `-wall given`, `-layer ε` and 400,000
        particles. The bound is 2 %.
        """
    )
    cases, widths = ("sine", "manufactured"), (0.3, 1.5, "inf")
    errors = each(
        lambda job: layer_error(*job, "-particles", 4e5), itertools.product(cases, widths)
    )
    report.table(
        ["Flow", *(f"ε = {width}" for width in widths)],
        [[case, *(report.within(errors[case, w], 0.02) for w in widths)] for case in cases],
    )
