"""Validates the error that eddywalk-converge estimates against exact and reference solutions."""

import json

import numpy as np

from support import BUILD, CASES, run
from support.json_report import report_of
from validation import exact
from validation.report import each, percent
from validation.runs import REFERENCE, read, stored_name


def along_wall(profile):
    return lambda x1, x2, t, nu: (profile(x2[:, 0], t, nu)[:, None] + 0 * x1, 0 * x1)


def stored(case):
    def solution(x1, x2, t, nu):
        reference = read(REFERENCE / f"{case}.h5")
        frame = np.argmin(abs(reference.time - t))
        assert np.isclose(reference.time[frame], t) and np.allclose(reference.x1, x1[0])
        return reference.u1[frame], reference.u2[frame]

    return solution


SOLUTIONS = {
    "dipole-625": stored("dipole-625"),
    "cylinder-550": stored("cylinder-550"),
    "circular-couette": lambda x1, x2, t, nu: exact.circular_couette(x1, x2),
    "manufactured": exact.manufactured,
    "oscillating": along_wall(exact.oscillating),
    "impulsive": along_wall(exact.impulsive),
    "lamb-oseen": exact.lamb_oseen,
    "poiseuille": along_wall(exact.poiseuille),
}

# The factors on the case's own step, blob and population.
RESOLUTIONS = {
    "Good": (1, 1, 1),
    "Long step": (6, 1, 0.5),
    "Wide blob": (2, 3.5, 0.5),
    "Few particles": (2, 1.5, 0.02),
}


def true_error(path, case):
    """Returns the relative L2 error of a result's last velocity."""
    result = read(path)
    truth = np.array(
        SOLUTIONS[case](*np.meshgrid(result.x1, result.x2), result.time[-1], result.nu)
    )
    velocity = np.array([result.u1[-1], result.u2[-1]])
    in_fluid = np.isfinite(velocity + truth)
    return exact.relative(velocity[in_fluid], truth[in_fluid])


# ab4 is unstable at six times its step, so the dipole takes that with ab2, and 1.7 times with ab4.
LONG_WITH_AB2 = ("dipole-625", "Long step", "-integrator", "ab2")


def options_for(case, resolution, *others):
    """Returns a case's options, coarsened by the factors of `resolution`."""
    options = ["-options_file", CASES / f"{case}.opts", *others]
    if RESOLUTIONS[resolution] == (1, 1, 1):
        return options
    settings = report_of(*options, "-dry_run", "-overwrite")["settings"]
    for name, factor in zip(("dt", "blob", "particles"), RESOLUTIONS[resolution]):
        factor **= 0.3 if name == "dt" and settings["integrator"]["value"] == "ab4" else 1
        options += [f"-{name}", f"{factor * settings[name]['value']:.2g}"]
    return options


def converge(case, *options):
    """Returns the JSON of eddywalk-converge, with the true error added as "true"."""
    output = f"judged-{stored_name(case, options)}"
    printed = run(BUILD / "eddywalk-converge", "-json", *options, "-output", output, timeout=7200)
    return json.loads(printed.stdout) | {"true": true_error(output, case)}


# The shipped dipole's error is mostly a displacement by noise. That has so few degrees of freedom
# that one seed's error, and its estimate, are each uncertain by a factor of two.
BY_SEEDS, SEEDS = ("dipole-625", "Good"), range(1, 13)


def pooled(verdicts):
    """Returns the root mean squares over seeds, with their ratio's relative standard error."""
    squares = np.array([[verdict["error"], verdict["true"]] for verdict in verdicts]) ** 2
    error, true = np.sqrt(squares.mean(axis=0))
    shares = squares / squares.mean(axis=0)
    spread = np.std(shares[:, 0] - shares[:, 1], ddof=1) / (2 * np.sqrt(len(squares)))
    cost = max(verdict["cost"] for verdict in verdicts)
    return {"error": error, "true": true, "spread": spread, "cost": cost}


def over_seeds(case, resolution):
    options = options_for(case, resolution)
    return pooled(each(lambda seed: converge(case, *options, "-seed", seed), SEEDS).values())


def whole_error(report):
    jobs = [(case, resolution) for case in SOLUTIONS for resolution in RESOLUTIONS]
    jobs.remove(BY_SEEDS)
    jobs.append(LONG_WITH_AB2)
    found = each(lambda job: converge(job[0], *options_for(*job)), jobs)
    found[BY_SEEDS] = over_seeds(*BY_SEEDS)
    report.text(
        """
        ## The whole error

        What `eddywalk-converge` estimates of the last velocity's error, over the true error, which
        is in brackets. The bounds are 0.6 and 2.5. Each case is run as it is shipped, and with 6
        times its step, 3.5 times its blob, or a fiftieth of its particles. Where the integrator is
        `ab4`, the step gets its factor to the power 0.3, since much more is unstable. The last
        column is the refinement study's time over that of the run whose error it estimates, at the
        most; its bound is 4.
        """
    )

    def ratio(verdict):
        over = verdict["error"] / verdict["true"]
        return f"{report.check(f'{over:.2f}', 0.6 <= over <= 2.5)} ({percent(verdict['true'])})"

    def cost(case):
        most = max(found[case, resolution]["cost"] for resolution in RESOLUTIONS)
        return report.check(f"{most:.1f}", most <= 4)

    report.table(
        ["Case", *RESOLUTIONS, "Cost"],
        [[case, *(ratio(found[case, r]) for r in RESOLUTIONS), cost(case)] for case in SOLUTIONS],
    )
    report.text(
        f"""
        The shipped dipole's error is mostly noise, so its ratio is of root mean squares over
        {len(SEEDS)} seeds, with a standard error of {percent(found[BY_SEEDS]["spread"], 0)}.
        With `ab2` and six times its step, the dipole has {ratio(found[LONG_WITH_AB2])}.
        """
    )


def refining(report):
    jobs = [
        ("dipole-625", "Long step"),
        ("cylinder-550", "Wide blob"),
        ("manufactured", "Few particles"),
        ("oscillating", "Long step"),
    ]
    found = each(lambda job: converge(job[0], *options_for(*job), "-to", 0.005), jobs)
    report.text("With `-to 0.005`, from those poor starts, the true error must be at most 0.5 %.")
    report.table(
        ["Case", "From", "dt", "Blob", "Particles", "Estimated", "True"],
        [
            [*job, *(f"{verdict['settings'][name]:g}" for name in ("dt", "blob", "particles"))]
            + [percent(verdict["error"]), report.within(verdict["true"], 0.005)]
            for job, verdict in found.items()
        ],
    )
