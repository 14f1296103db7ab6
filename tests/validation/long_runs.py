"""Studies that need a long run, or many."""

import re
import time
from pathlib import Path

import numpy as np
from scipy import stats

from support import BUILD, eddywalk_command, run, start
from validation import exact
from validation.flows import FLOWS
from validation.report import CORES, count, each, percent
from validation.runs import read, solve


def drag_coefficient(result):
    """The mean C_D over the last quarter of the run, for a unit plate in a unit stream."""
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

    def solve_plate(reynolds):
        grid = ("-grid_x1", "0.05,0.95,19", "-grid_x2", f"{-8 * np.sqrt(0.5 / reynolds)},0,33")
        return solve("plate", "-define", f"Re={reynolds}", *grid)

    runs = each(solve_plate, (1000, 4000, 16000))
    figure, (profile, friction) = report.panels(2)
    rows, last = [], np.inf
    for reynolds, result in runs.items():
        eta, u1 = -result.x2 * np.sqrt(reynolds / 0.5), result.u1[-3:, :, 9].mean(axis=0)
        distance, drag = exact.relative(u1, exact.blasius(eta)), drag_coefficient(result)
        shown = (
            report.check(f"{drag:.4f}", 0.047 < drag < 0.052) if reynolds == 1000 else f"{drag:.4f}"
        )
        rows.append(
            [
                reynolds,
                shown,
                f"{drag * np.sqrt(reynolds) / 1.328:.3f}",
                report.within(distance, last),
            ]
        )
        last = distance
        profile.plot(u1, eta, ".", ms=4, label=f"Re = {reynolds}")
        friction.plot(
            result.x1, 2 * abs(result.theta[-3:].mean(axis=0)) / np.sqrt(reynolds), ".", ms=4
        )
    report.table(["Re", "C_D", "Over Blasius's", "Profile's distance"], rows)
    profile.plot(exact.blasius(eta), eta, "k", lw=0.6, label="Blasius")
    profile.set(xlabel="$u_1 / U$", ylabel=r"$|x_2| \sqrt{U / \nu x_1}$")
    profile.legend()
    friction.plot(result.x1, 0.664 / np.sqrt(result.x1), "k", lw=0.6)
    friction.set(xlabel="$x_1$", ylabel=r"$c_f \sqrt{\mathrm{Re}}$")
    report.figure(figure, "plate", "The profile and the skin friction, against Blasius's")


def forced_run(t_end):
    """The particle counts after the start, and the peak memory in MB."""
    jet, output = FLOWS["jet"], f"forced-{t_end}.h5"
    process = start(
        *eddywalk_command("-nu", jet.nu, "-period", 2, "-box", "-1,1,1.5", "-t_end", t_end),
        *("-force_1", jet.force[0], "-force_2", jet.force[1], "-particles", 2e5),
        *("-dt", 0.004, "-blob", 0.035, "-output", output, "-overwrite"),
    )
    # The peak that wait4 reports would include this process's own, from before the exec.
    peak = 0
    while process.poll() is None:
        found = re.search(r"VmHWM:\s+(\d+)", Path(f"/proc/{process.pid}/status").read_text())
        peak = max(peak, int(found[1]) if found else 0)
        time.sleep(0.02)
    assert process.returncode == 0, process.stderr.read()
    history = read(output).history
    return history.particles[history.time > 0.2], peak * 1024 / 1e6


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


SMALL = {
    "sine": ("-blob", 0.4, "-dt", 0.004, "-output_every", 0.1, "-history_every", 0.1)
    + ("-grid_x1", "-1.4,1.4,8", "-grid_x2", "-3,-0.3,10"),
    "impulsive": ("-blob", 0.04, "-dt", 0.01, "-t_end", 0.5, "-output_every", 0.25)
    + ("-history_every", 0.25, "-grid_x1", "-0.45,0.45,10", "-grid_x2", "-0.16,-0.02,8"),
}


def small_ensemble(case, first, replicas, **how):
    ensemble = ("-first_replica", first, "-replicas", replicas)
    return solve(case, "-particles", 1000, *SMALL[case], *ensemble, **how)


def covered(result, case):
    """For each value of u1 and u2 after the start, whether its 95 % interval holds the truth."""
    truth = exact.PROFILES[case](result.x2[:, None], result.time[1:, None, None], result.nu)
    errors = [(result.u1[1:] - truth) / result.u1_stderr[1:], result.u2[1:] / result.u2_stderr[1:]]
    return np.abs(errors) < stats.t.ppf(0.975, result.replicas - 1)


def twenty_ensembles(case):
    """The ensembles, and how often their intervals hold the truth."""
    parts = each(lambda first: small_ensemble(case, first, 50), range(0, 1000, 50)).values()
    return parts, np.mean([covered(part, case) for part in parts])


def error_bars(report):
    parts, often = twenty_ensembles("sine")
    whole = small_ensemble("sine", 0, 1000, ranks=CORES)
    run(BUILD / "eddywalk-merge", *(p.path for p in parts), "-output", "merged.h5", "-overwrite")
    merged = read("merged.h5")
    difference = max(
        exact.relative(getattr(merged, name), getattr(whole, name))
        for name in ("u1", "u1_stderr", "omega", "omega_stderr", "theta", "theta_stderr")
    )
    coverage = {
        case: report.check(percent(share, 1), 0.92 < share < 0.98)
        for case, share in (("sine", often), ("impulsive", twenty_ensembles("impulsive")[1]))
    }
    report.text(
        f"""
        ## Error bars

        With 1,000 particles, the 95 % intervals of u1 and u2 from twenty ensembles of 50 replicas
        hold the exact value {coverage["impulsive"]} of the time on the impulsive start, after 25
        and 50 steps, and {coverage["sine"]} on the sine flow. The bounds are 92 and 98 %.

        Merging the twenty of the sine flow gives one run of 1,000 replicas to
        {report.check(f"{difference:.0e}", difference < 1e-12)}. The bars do not measure bias, and
        that run's narrow intervals hold the exact value
        {percent(np.mean(covered(whole, "sine")), 1)} of the time.
        """
    )
