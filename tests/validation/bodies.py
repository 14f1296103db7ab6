"""Bodies in a stream, against the reference solver, published values and the flow's own impulse."""

import csv
from pathlib import Path

import h5py
import numpy as np
from scipy.interpolate import CubicSpline

from eddywalk.comparison import compare, drag_error
from support import CASES, eddywalk
from validation.report import count, each, percent
from validation.runs import REFERENCE, read, solve, stored_name

WINDOWS = 0.5, 0.25  # the start and the length of the windows that average the drag


def mean_over(history, values, start, end):
    times = np.linspace(start, end, 200)
    return np.trapz(np.interp(times, history.time, values), times) / (end - start)


def started_cylinder(report):
    report.text(
        """
        ## The started cylinder

        `cylinder-550.opts`, and `cylinder-3000.opts` with the population that the program would
        choose, against a Fourier-Chebyshev solver
        (`tests/validation/cylinder.py`). The velocity's error is the worst over the frames. The
        drag's is that of its means over windows of 0.25, from t = 0.5 on. The bounds are 1 %.
        """
    )
    jobs = [(550, 1), (550, 2), (550, 3), (3000, 1)]
    more = {550: (), 3000: ("-particles", 2.4e5, "-velocity_tol", 1e-3)}
    runs = each(lambda job: solve(f"cylinder-{job[0]}", "-seed", job[1], *more[job[0]]), jobs[::-1])
    figure, panels = report.panels(2)
    rows = []
    for reynolds, seed in jobs:
        run, path = runs[reynolds, seed], REFERENCE / f"cylinder-{reynolds}.h5"
        velocity, reference = max(f.velocity for f in compare(run.path, path).frames), read(path)
        drag = drag_error(run.path, path, *WINDOWS)
        errors = [report.within(error, 0.01) for error in (velocity, drag)]
        rows.append([reynolds, seed, count(run.particles), run.dt, run.blob, *errors])
        if seed == 1:
            axes = panels[int(reynolds > 550)]
            axes.plot(run.history.time[1:], run.history.force_1[1:])
            axes.plot(reference.history.time, reference.history.force_1, "k", lw=0.6)
            axes.set(xlabel="$t$", ylabel="$C_D$", ylim=(0, 2), title=f"Re = {reynolds}")
    report.table(["Re", "Seed", "Particles", "dt", "Blob", "Velocity", "Drag"], rows)
    report.quiet(runs.values())
    report.figure(figure, "started-cylinder", "The drag in colour, and the reference's in black")


def against(report, name, value, published, bound):
    return [
        name,
        f"{value:.4f}",
        published,
        report.within(value / published - 1, bound),
        percent(bound, 0),
    ]


HEADER = ["", "Found", "Published", "Off by", "Bound"]


def steady_cylinder(report):
    run = solve("cylinder-40")
    late = run.time >= 0.75 * run.time[-1]
    behind = run.x1 > 1.5
    along_axis = run.u1[late, len(run.x2) // 2][:, behind].mean(axis=0)
    wake = (CubicSpline(run.x1[behind], along_axis).roots(extrapolate=False)[-1] - 1) / 2
    drag = mean_over(run.history, run.history.force_1, run.time[late][0], run.time[-1])
    report.text(
        """
        ## The steady cylinder

        `cylinder-40.opts`, averaged over the last quarter of the run, against Gautier and others.
        """
    )
    report.table(
        HEADER,
        [
            against(report, "C_D", drag, 1.4931, 0.02),
            against(report, "Wake, in diameters", wake, 2.236, 0.03),
        ],
    )
    report.quiet([run])


def work_of_a_step(profile):
    with open(profile, newline="") as file:
        rows = [row for row in csv.DictReader(file) if row["phase"] not in ("setup", "output")]
    return sum(float(row["work"]) for row in rows) / int(rows[0]["steps"])


def run_shedding_in_stages():
    """The run, and the work of a step at t = 400 over that of one at t = 60."""
    output = stored_name("cylinder-100", ["stages"])
    case = ("-options_file", CASES / "cylinder-100.opts", "-output", output, "-restart")
    for t_end in (40, 60, 380, 400):
        profile = output.with_suffix(f".{t_end}.csv")
        if not Path(profile).exists():
            eddywalk(
                *case, "-t_end", t_end, "-history_every", 0.4, "-profile", profile, timeout=7200
            )
    late, early = (work_of_a_step(output.with_suffix(f".{t}.csv")) for t in (400, 60))
    return read(output), late / early


def shedding_cylinder(report):
    run, growth = run_shedding_in_stages()
    history = run.history
    time, lift = history.time, history.force_2
    rising = np.flatnonzero((lift[:-1] < 0) & (lift[1:] >= 0) & (time[:-1] > 250))
    zeros = time[rising] - lift[rising] * np.diff(time)[rising] / np.diff(lift)[rising]
    cycles = (time > zeros[0]) & (time < zeros[-1])
    report.text(
        """
        ## The shedding cylinder

        `cylinder-100.opts`, over the whole periods after t = 250, against Qu and others.
        """
    )
    report.table(
        HEADER,
        [
            against(report, "Mean C_D", history.force_1[cycles].mean(), 1.319, 0.02),
            against(report, "St", 2 / np.diff(zeros).mean(), 0.1648, 0.02),
            against(report, "C_L, root mean square", lift[cycles].std(), 0.225, 0.05),
        ],
    )
    report.text(
        f"""
        By the profile's count of work, a step just before t = 400 costs
        {report.check(f"{growth:.2f}", growth <= 1.5)} times one just before t = 60.
        The bound is 1.5.
        """
    )
    report.quiet([run])
    figure, (forces, wake) = report.panels(2)
    forces.plot(time[2:], history.force_1[2:], time[2:], lift[2:], lw=0.7)
    forces.set(xlabel="$t$", ylabel="$C_D$ and $C_L$", ylim=(-0.5, 1.7))
    wake.pcolormesh(run.x1, run.x2, run.omega[-1], cmap="RdBu_r", vmin=-1.5, vmax=1.5)
    wake.set(xlabel="$x_1$", ylabel="$x_2$", aspect="equal")
    report.figure(figure, "shedding", "The forces, and the vorticity at the end")


def airfoil(report):
    runs = each(lambda angle: solve("naca0012", "-define", f"angle={angle}"), (0, 5))
    drag, lift = (
        {
            angle: 2 * mean_over(run.history, getattr(run.history, name), 16, 20)
            for angle, run in runs.items()
        }
        for name in ("force_1", "force_2")
    )
    report.text(
        """
        ## An airfoil

        `naca0012.opts`, averaged from t = 16 to 20, against Kouser and others (2021).
        The lift at 0° is taken as a share of that at 5°.
        """
    )
    report.table(
        HEADER,
        [
            against(report, "C_D at 0°", drag[0], 0.121, 0.04),
            ["C_L at 0°", f"{lift[0]:.4f}", 0, report.within(lift[0] / 0.247, 0.04), "4 %"],
            against(report, "C_D at 5°", drag[5], 0.130, 0.04),
            against(report, "C_L at 5°", lift[5], 0.247, 0.04),
        ],
    )
    report.quiet(runs.values())


def force_against_impulse(run):
    """Between the frames after the first two, the surfaces' mean forces, and -d/dt ΣΓ (x2, -x1)."""
    with h5py.File(run.path) as file:
        frames = [file[f"particles/{frame:06d}"] for frame in range(1, len(run.time))]
        impulses = [f["circulation"][()] @ (f["x2"][()] - 1j * f["x1"][()]) for f in frames]
    force = sum(body.force_1 + 1j * body.force_2 for body in run.surfaces.values())
    means = [mean_over(run.history, force, *ends) for ends in zip(run.time[1:], run.time[2:])]
    return np.array(means), -np.diff(impulses) / np.diff(run.time[1:])


def placed_ellipse(degrees, x, y, *options):
    """An ellipse at 20° to its stream, both turned clockwise, and its force in those axes."""
    stream = np.exp(-1j * np.radians(degrees))
    flow = ("-nu", 0.01, "-body", f"ellipse({x},{y},1,0.4,{20 + degrees})", "-t_end", 3)
    run = solve(None, *flow, "-stream", repr(stream.real), "-stream_2", repr(stream.imag), *options)
    history = run.history
    force = history.force_1 + 1j * history.force_2
    torque = history.torque - (x * history.force_2 - y * history.force_1)
    return [
        mean_over(history, v, 1, 3) for v in ((force / stream).real, (force / stream).imag, torque)
    ]


def two_bodies(report):
    run = solve("two-bodies", "-output_particles")
    surfaces, impulse = force_against_impulse(run)
    worst = np.max(np.abs(surfaces - impulse) / np.abs(impulse))
    report.text(
        f"""
        ## Two bodies, and turning

        In `two-bodies.opts` the forces on the surfaces are added up, and averaged from frame to
        frame after t = 1. They differ from the rate of change of the particles' impulse by at most
        {report.within(worst, 0.02)}. The bound is 2 %.

        An ellipse at 20° to a stream is turned and moved with it. Its loads are taken in the
        stream's axes about its centre, from t = 1 to 3, over four seeds with 30,000 particles. Each
        must agree with the first row to four standard errors of the difference, which come from all
        the rows.
        """
    )
    report.quiet([run])
    places = [(0, 0, 0), (37, 0, 0), (90, 5, -3), (200, -400, 700)]
    jobs = [
        (*place, "-particles", 3e4, "-seed", 4 * i + s)
        for i, place in enumerate(places)
        for s in range(4)
    ]
    loads = np.reshape(list(each(lambda job: placed_ellipse(*job), jobs).values()), (4, 4, 3))
    means, error = loads.mean(axis=1), np.sqrt(loads.var(axis=1, ddof=1).mean(axis=0) / 4)
    report.table(
        ["Turned by", "At", "Drag", "Lift", "Torque"],
        [
            [f"{degrees}°", f"({x}, {y})"]
            + [
                report.check(
                    f"{value:.4f} ± {spread:.4f}", abs(value - first) <= 4 * 2**0.5 * spread
                )
                for value, first, spread in zip(row, means[0], error)
            ]
            for (degrees, x, y), row in zip(places, means)
        ],
    )
