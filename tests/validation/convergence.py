"""How the error falls with the time step, the blob and the particle count."""

import itertools

import numpy as np

from validation import exact
from validation.report import count, each
from validation.runs import REFERENCE, read, solve

NOISES = ("independent", "stratified")


def early_dipole(*options):
    return solve(
        "dipole-625", "-t_end", 0.1, "-history_every", 0.1, "-velocity_tol", 5e-3, *options
    )


def early_error(*options, time=0.1):
    return exact.error_against(early_dipole(*options), read(REFERENCE / "dipole-625.h5"), time)


def noise_variance(runs):
    """The variance between seeds of the last velocity field, relative to its square."""
    fields = np.array([(run.u1[-1], run.u2[-1]) for run in runs])
    return fields.var(axis=0, ddof=1).sum() / (fields.mean(axis=0) ** 2).sum()


def dipole_variances(populations, seeds):
    jobs = list(itertools.product(NOISES, populations, seeds))
    runs = each(lambda j: early_dipole("-noise", j[0], "-particles", j[1], "-seed", j[2]), jobs)
    return {job[:2]: noise_variance([runs[(*job[:2], seed)] for seed in seeds]) for job in jobs}


WALL_STEPS = {
    "oscillating": (1 / 8, 1 / 16, 1 / 32, 1 / 64),
    "impulsive": (1 / 4, 1 / 8, 1 / 16, 1 / 32),
}


def wall_step_error(case, dt, particles=4e5):
    """The error of a run whose short period and small blob let the time step dominate it."""
    narrow = ("-period", 0.125, "-box", "0,0.125,0.7", "-grid_x1", "0,0.125,9", "-blob", 0.005)
    run = solve(case, *narrow, "-dt", dt, "-particles", particles, "-history_every", 1)
    return max(exact.profile_errors(run, case))


def draw_order(report, ax, label, sizes, errors, least):
    order = np.polyfit(np.log(sizes), np.log(errors), 1)[0]
    ax.loglog(sizes, errors, "o-", ms=4, label=f"{label}: {order:.2f}")
    ax.set_xticks(sizes, [f"{size:g}" for size in sizes])
    ax.set_xticks([], minor=True)
    ax.legend()
    return [label, report.check(f"{order:.2f}", order / least > 1), least]


def orders(report):
    report.text(
        """
        ## Orders of convergence

        Slopes fitted to the points shown. The time step is varied on the dipole up to t = 0.1, with
        a million particles; Euler's shorter steps get 200,000. With the wall at work, it is varied
        on the oscillating stream and the impulsive start, and the error is that of the worst frame.
        `ab4` is of third order in its first step and of fourth in the rest. Its points span only a
        factor of 1.6, so its slope is rough.

        The blob is varied on the initial dipole, and on the oscillating stream at a quarter period.
        There ω has a slope at the wall, which the paper's kernel continues with a kink, so the
        order is two. The noise is the standard deviation between four seeds, on the dipole at
        t = 0.1.
        """
    )
    figure, (by_step, at_wall, by_blob, by_count) = report.panels(4)
    rows = []
    for integrator, steps, least in (
        ("euler", (1e-4, 2e-4, 4e-4), 0.8),
        ("heun", (1.6e-3, 2.5e-3, 4e-3), 1.7),
        ("ab2", (1e-3, 1.6e-3, 2.5e-3), 1.7),
        ("ab4", (1.4e-3, 1.8e-3, 2.3e-3), 2.5),
    ):
        options = ("-particles", 2e5 if integrator == "euler" else 1e6, "-integrator", integrator)
        errors = each(lambda dt: early_error(*options, "-dt", dt), steps)
        rows.append(draw_order(report, by_step, integrator, steps, list(errors.values()), least))

    for case, steps in WALL_STEPS.items():
        errors = each(lambda dt: wall_step_error(case, dt), steps)
        rows.append(draw_order(report, at_wall, case, steps, list(errors.values()), 1.5))

    def initial_error(blob):
        return early_error("-particles", 1e6, "-blob", blob, "-dt", 1e-4, "-t_end", 1e-4, time=0)

    def wall_error(blob):
        run = solve("oscillating", "-blob", blob, "-t_end", 0.25, "-dt", 1e-3)
        return exact.profile_errors(run, "oscillating")[-1]

    for label, error, blobs, least in (
        ("in the fluid", initial_error, (0.04, 0.06, 0.09), 3.3),
        ("at the wall", wall_error, (0.015, 0.03, 0.06), 1.7),
    ):
        rows.append(
            draw_order(report, by_blob, label, blobs, list(each(error, blobs).values()), least)
        )

    populations = (2.5e4, 1e5, 4e5)
    variances = dipole_variances(populations, (1, 2, 3, 4))
    for noise, least in zip(NOISES, (-0.4, -0.65)):
        deviations = [np.sqrt(variances[noise, n]) for n in populations]
        rows.append(draw_order(report, by_count, noise, populations, deviations, least))

    by_step.set(xlabel="time step", ylabel="error")
    by_step.set_xticks([1e-4, 1e-3, 4e-3], ["0.0001", "0.001", "0.004"])
    at_wall.set(xlabel="time step", ylabel="error")
    at_wall.set_xticks([1 / 64, 1 / 16, 1 / 4], ["1/64", "1/16", "1/4"])
    by_blob.set(xlabel="blob radius", ylabel="error")
    by_count.set(xlabel="particles", ylabel="noise")
    report.table(["", "Slope", "At least"], rows)
    report.figure(figure, "orders", "Error against time step, blob and particle count")


def variance(report):
    variances = dipole_variances([4e5], range(1, 7))
    ratio = variances["independent", 4e5] / variances["stratified", 4e5]
    report.text(
        f"""
        With {count(4e5)} particles and six seeds, independent noise has
        {report.check(f"{ratio:.1f}", ratio >= 8)} times the variance of stratified noise (bound:
        8).
        """
    )
