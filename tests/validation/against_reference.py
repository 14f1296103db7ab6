"""Studies against the spectral solver."""

import numpy as np

from eddywalk.comparison import first_peak
from validation.exact import error_against
from validation.flows import FLOWS
from validation.report import count, each, percent
from validation.runs import REFERENCE, read, solve


def peak_of(run):
    return first_peak(run.history.time, run.history.enstrophy)


def dipole(report):
    report.text(
        """
        ## The dipole

        `dipole-625.opts` and `dipole-1250.opts` as they are shipped, against a Fourier-Chebyshev
        solver that shares no method with eddywalk (`tests/validation/spectral.py`). Its first
        enstrophy peaks, 933.3 and 1898.4, agree with those of Clercx and Bruneau (2006) to 0.04 %.

        At Re = 625 the bounds are 2 % in velocity, 3 % in the peak and 0.004 in its time. At Re =
        1250 the bound is 5 % in the peak. No symmetry is used.
        """
    )
    references = {re: read(REFERENCE / f"dipole-{re}.h5") for re in (625, 1250)}
    jobs = [(625, 1), (625, 2), (625, 3), (625, 4), (1250, 1), (1250, 2)]
    runs = each(lambda job: solve(f"dipole-{job[0]}", "-seed", job[1]), jobs)
    rows = []
    for (re, seed), run in runs.items():
        ours, theirs = peak_of(run), peak_of(references[re])
        error, late = error_against(run, references[re], 0.4), ours.time - theirs.time
        rows.append(
            [re, seed, count(run.particles)]
            + [report.within(error, 0.02) if re == 625 else percent(error)]
            + [report.within(ours.enstrophy / theirs.enstrophy - 1, 0.03 if re == 625 else 0.05)]
            + [report.check(f"{late:+.4f}", abs(late) < 0.004)]
        )
    report.table(["Re", "Seed", "Particles", "Velocity at t = 0.4", "Peak", "Its time"], rows)

    figure, (enstrophy, energy, wall) = report.panels(3)
    for re, reference in references.items():
        run, shown = runs[re, 1], reference.history.time <= 0.4
        for ax, name in ((enstrophy, "enstrophy"), (energy, "energy")):
            ax.plot(run.history.time, getattr(run.history, name), lw=2, label=f"Re = {re}")
            ax.plot(
                reference.history.time[shown], getattr(reference.history, name)[shown], "k", lw=0.5
            )
            ax.set(xlabel="$t$", ylabel=name)
        wall.plot(run.x1, run.theta[-1], lw=2)
        wall.plot(reference.x1, reference.theta[-1], "k", lw=0.5)
    wall.set(xlabel="$x_1$", ylabel=r"$\theta$ at $t$ = 0.4")
    enstrophy.legend()
    report.figure(figure, "dipole-history", "The dipole in colour, and the reference in black")


def dipole_2500(report):
    reference, run = read(REFERENCE / "dipole-2500.h5"), solve("dipole-2500", ranks=2)
    ours, theirs = peak_of(run), peak_of(reference)
    report.text(
        f"""
        At Re = 2500 the reference peaks at {theirs.enstrophy:.1f}, at t = {theirs.time:.4f}
        ({reference.method}). `dipole-2500.opts`, with {count(run.particles)} particles, peaks
        at {ours.enstrophy:.1f}, at t = {ours.time:.4f}. It is off by
        {report.within(ours.enstrophy / theirs.enstrophy - 1, 0.01)} (bound: 1 %), and its velocity
        at t = 0.35 by {percent(error_against(run, reference, 0.35))}.
        """
    )
    report.quiet([run])


def open_wall(report):
    jobs = [(period, seed) for period in (0, 16) for seed in (1, 2)]
    runs = each(lambda job: solve("dipole-625", "-period", job[0], "-seed", job[1]), jobs)
    across = np.mean([error_against(runs[0, seed], runs[16, 3 - seed], 0.4) for seed in (1, 2)])
    within = np.mean([error_against(runs[period, 1], runs[period, 2], 0.4) for period in (0, 16)])
    peaks = [peak_of(runs[period, 1]).enstrophy for period in (0, 16)]
    report.text(
        f"""
        On an open wall and with a period of 16, the velocities at t = 0.4 differ by
        {report.within(across, 0.02)} (bound: 2 %), where two seeds on the same wall differ by
        {percent(within)}. The enstrophy peaks are {peaks[0]:.1f} and {peaks[1]:.1f}.
        """
    )


def other_flows(report):
    report.text(
        """
        ## Other flows

        With a million particles, at the end of the run; `tests/validation/flows.py` defines them.
        The bound is 3 %. The last column is the reference's difference from itself at 3/4 the
        resolution.
        """
    )
    runs = each(lambda name: FLOWS[name].solve("-particles", 1e6), FLOWS)
    fine = each(lambda name: FLOWS[name].reference(), FLOWS)
    coarse = each(lambda name: FLOWS[name].reference(192, 96, 1500), FLOWS)
    report.table(
        ["Flow", "dt", "Blob", "Error", "Reference"],
        [
            [flow.title, runs[name].dt, runs[name].blob]
            + [report.within(error_against(runs[name], fine[name], flow.t_end), 0.03)]
            + [percent(error_against(coarse[name], fine[name], flow.t_end))]
            for name, flow in FLOWS.items()
        ],
    )
    figure, axes = report.panels(3)
    for ax, (name, run) in zip(axes, runs.items()):
        limit = 0.6 * abs(fine[name].omega).max()
        levels = np.linspace(-limit, limit, 10)
        ax.contourf(run.x1, run.x2, run.omega[-1], levels, cmap="RdBu_r", extend="both")
        ax.contour(run.x1, run.x2, fine[name].omega[0], levels, colors="k", linewidths=0.4)
        ax.set(title=name, xlabel="$x_1$", ylabel="$x_2$", aspect="equal")
    figure.set_figheight(2.3)
    report.figure(figure, "other-flows", "Vorticity in colour, with the reference's contours")
