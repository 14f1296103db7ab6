"""Studies that need a long run, or many."""

import os

import numpy as np
from scipy import stats

from support import BUILD, eddywalk_command, run, start
from validation import exact
from validation.flows import FLOWS
from validation.report import CORES, count, each, percent
from validation.runs import read, solve


def drag_coefficient(result):
    """Over the last quarter of the run, for a unit plate in a unit stream."""
    history = result.history
    return 2 * abs(history.drag[history.time >= 0.75 * history.time[-1]].mean())


def plate(report):
    report.text(
        """
        ## The flat plate

        `plate.opts`, with C_D averaged over the last quarter of the run. A finite plate has more
        drag than Blasius's 1.328/√Re. At Re = 1000 the bounds are 0.047 and 0.052. The profile is
        taken at x1 = 0.5, and its distance from Blasius's must fall as Re grows.
        """
    )

    def solve_plate(re):
        grid = ("-grid_x1", "0.05,0.95,19", "-grid_x2", f"{-8 * np.sqrt(0.5 / re)},0,33")
        return solve("plate", "-define", f"Re={re}", *grid)

    runs = each(solve_plate, (1000, 4000, 16000))
    figure, (profile, friction) = report.panels(2)
    rows, last = [], np.inf
    for re, result in runs.items():
        eta, u1 = -result.x2 * np.sqrt(re / 0.5), result.u1[-3:, :, 9].mean(axis=0)
        distance, drag = exact.relative(u1, exact.blasius(eta)), drag_coefficient(result)
        shown = report.check(f"{drag:.4f}", 0.047 < drag < 0.052) if re == 1000 else f"{drag:.4f}"
        rows.append([re, shown, f"{drag * np.sqrt(re) / 1.328:.3f}", report.within(distance, last)])
        last = distance
        profile.plot(u1, eta, ".", ms=4, label=f"Re = {re}")
        friction.plot(result.x1, 2 * abs(result.theta[-3:].mean(axis=0)) / np.sqrt(re), ".", ms=4)
    report.table(["Re", "C_D", "Over Blasius's", "Profile's distance"], rows)
    profile.plot(exact.blasius(eta), eta, "k", lw=0.6, label="Blasius")
    profile.set(xlabel="$u_1 / U$", ylabel=r"$|x_2| \sqrt{U / \nu x_1}$")
    profile.legend()
    friction.plot(result.x1, 0.664 / np.sqrt(result.x1), "k", lw=0.6)
    friction.set(xlabel="$x_1$", ylabel=r"$c_f \sqrt{\mathrm{Re}}$")
    report.figure(figure, "plate", "The profile and the skin friction, against Blasius's")


def forced_run(t_end):
    """The populations after the start, and the peak memory in MB."""
    jet, output = FLOWS["jet"], f"forced-{t_end}.h5"
    process = start(
        *eddywalk_command("-nu", jet.nu, "-period", 2, "-box", "-1,1,1.5", "-t_end", t_end),
        *("-force_1", jet.force[0], "-force_2", jet.force[1], "-particles", 2e5),
        *("-dt", 0.004, "-blob", 0.035, "-output", output, "-overwrite"),
    )
    process.stdout.read()
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, process.stderr.read()
    history = read(output).history
    return history.particles[history.time > 0.2], usage.ru_maxrss * 1024 / 1e6


def forcing(report):
    report.text(
        """
        ## A long forced run

        The pulsing force above, with `-particles 2e5`. The population after t = 0.2 must stay
        within 15 % of that, and the longer run's peak memory within 15 % of the shorter one's.
        """
    )
    runs = each(forced_run, (1, 10))
    report.table(
        ["End time", "Fewest particles", "Most", "Memory"],
        [
            [t_end]
            + [report.check(count(n), abs(n / 2e5 - 1) < 0.15) for n in (min(ns), max(ns))]
            + [report.check(f"{memory:.0f} MB", memory < 1.15 * runs[1][1])]
            for t_end, (ns, memory) in runs.items()
        ],
    )


def small_ensemble(first, replicas, **how):
    return solve(
        "impulsive",
        *("-particles", 1000, "-blob", 0.04, "-dt", 0.01, "-t_end", 0.5, "-output_every", 0.25),
        *("-history_every", 0.25, "-grid_x1", "-0.45,0.45,10", "-grid_x2", "-0.16,-0.02,8"),
        *("-first_replica", first, "-replicas", replicas),
        **how,
    )


def covered(result):
    """For each value of u1 and u2 after the start, whether its 95 % interval holds the truth."""
    truth = exact.impulsive(result.x2[:, None], result.time[1:, None, None], result.nu)
    errors = [(result.u1[1:] - truth) / result.u1_stderr[1:], result.u2[1:] / result.u2_stderr[1:]]
    return np.abs(errors) < stats.t.ppf(0.975, result.replicas - 1)


def error_bars(report):
    parts = list(each(lambda first: small_ensemble(first, 50), range(0, 1000, 50)).values())
    whole = small_ensemble(0, 1000, ranks=CORES)
    run(BUILD / "eddywalk-merge", *(p.path for p in parts), "-output", "merged.h5", "-overwrite")
    merged = read("merged.h5")
    difference = max(
        exact.relative(getattr(merged, name), getattr(whole, name))
        for name in ("u1", "u1_stderr", "omega", "omega_stderr", "theta", "theta_stderr")
    )
    often, once = np.mean([covered(part) for part in parts]), np.mean(covered(whole))
    report.text(
        f"""
        ## Error bars

        On the impulsive start with 1,000 particles, the 95 % intervals of u1 and u2 from twenty
        ensembles of 50 replicas hold the exact value
        {report.check(percent(often, 1), 0.92 < often < 0.98)} of the time (bounds: 92 and 98 %).
        For one ensemble of 1,000 replicas it is {percent(once, 1)}: as the bars shrink, the bias of
        the step and the blob, which they do not measure, begins to show. Merging the twenty gives
        that ensemble to {report.check(f"{difference:.0e}", difference < 1e-12)}.
        """
    )
