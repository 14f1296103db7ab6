"""The cost of the velocity sums and of a time step, compared with the first release.

Costs are in units of τ, the time of one bare pair interaction, which bench-tau measures.
"""

from pathlib import Path

from study import workloads
from study.baseline import baseline
from study.measuring import program, run_sum, sum_with_error, tau, usage_of
from study.profile import read_profile
from study.tables import checked, markdown

PARTICLES, STEPS = 1e7, 40


def step_seconds(solver: Path, scratch: Path) -> float:
    """The time per particle and step, with an active wall and the default history output."""
    profile, dt = scratch / "profile.csv", workloads.DT / 2
    times = ("-dt", dt, "-t_end", STEPS * dt, "-output_every", 1, "-blob", 0.008)
    output = ("-output", scratch / "step.h5", "-overwrite", "-profile", profile)
    usage_of(solver, *workloads.FLOW, "-particles", PARTICLES, *times, *output)
    return read_profile(profile).seconds / (STEPS * PARTICLES)


def earlier_cost(evaluator: str, particles: str, count: float) -> str:
    """The cost in the first release, which has two of the particle sets and other names."""
    name = {"sparse": "uniform", "dense": "dense"}.get(particles)
    if not name:
        return ""
    return f"{sum_with_error(evaluator, name, count, 1e-4, baseline('bench-sum')).cost:,.0f}"


def study_kernels(scratch: Path) -> str:
    """Each build is timed twice, in turn with the other, and its better time counts."""
    builds = (program, baseline) * 2
    sums = [run_sum(of("bench-sum"), "direct", "uniform", 4e4, 1e-4) for of in builds]
    ours, theirs = (min(each.cost for each in sums[i::2]) / 8e4 for i in (0, 1))
    rows = [["Direct sum, a pair", f"{sums[0].error:.0e}", checked(ours, 1.03 * theirs, ".2f")]]
    rows[-1] += [f"{theirs:.2f}", "No more, to 3 %"]
    for evaluator, particles, count, target in (
        ("fmm", "uniform", 1e6, 2500),
        ("fmm", "layer", 1e6, 2500),
        ("fmm", "sparse", 1e6, 2500),
        ("mesh", "dense", 1e7, 200),
    ):
        found = sum_with_error(evaluator, particles, count, 1e-4)
        error, cost = checked(found.error, 1e-4, ".1e"), checked(found.cost, target, ",.0f")
        title = f"`{evaluator}`, a particle of {count:.0e}, {particles}"
        rows.append([title, error, cost, earlier_cost(evaluator, particles, count), f"{target:,}"])
    steps = [step_seconds(of("eddywalk"), scratch) for of in builds]
    unit = tau()
    ours, theirs = (min(steps[i::2]) / unit for i in (0, 1))
    rows.append([f"A whole step, a particle of {PARTICLES:.0e}", ""])
    rows[-1] += [checked(ours, 0.75 * theirs, ".0f"), f"{theirs:.0f}", "A quarter less"]
    heading = f"1/τ = {1 / unit:.2e} a second, with the {sums[0].kernels} kernels.\n\n"
    return heading + markdown(["Work", "Error", "Cost in τ", "In 4152250", "Target"], rows)
