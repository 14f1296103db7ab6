"""Forces on bodies with corners: the square against other solvers, and generated shapes against the
particles' impulse and against a finer run."""

from dataclasses import dataclass

import h5py
import numpy as np

import eddywalk
from validation.generated import log_uniform
from validation.random_shapes import KINDS, random_bodies
from validation.report import each, percent
from validation.runs import solve

SQUARE = ("-body", "rectangle(-.5,.5,-.5,.5)", "-stream", 1, "-nu", 0.01)
STARTED_SQUARE, STARTED_FORCE = (*SQUARE, "-t_end", 4), 0.778
SHEDDING_SQUARE, SHEDDING_DRAG = (*SQUARE, "-stream_2", "0.3*exp(-(t-2)^2)", "-t_end", 85), 1.44

# The output does not change the flow, and here it is not needed.
LITTLE_OUTPUT = ("-grid_x1", "-1,1,2", "-grid_x2", "-1,1,2", "-history_every", 0.5)
MAX_ERROR = 0.03


def mean_force(run, start, end, group="history"):
    with eddywalk.open(run.path) as result:
        return complex(*(result.average(f"force_{axis}", start, end, group) for axis in (1, 2)))


def square(report):
    started, shedding = each(lambda o: solve(None, *o), (STARTED_SQUARE, SHEDDING_SQUARE)).values()
    rows = [
        ("Started: force from t = 2 to 4", mean_force(started, 2, 4).real, STARTED_FORCE, 0.02),
        (
            "Shedding: C_D from t = 50 to 85",
            2 * mean_force(shedding, 50, 85).real,
            SHEDDING_DRAG,
            0.03,
        ),
    ]
    report.text(
        """
        ## The square

        A unit square at Re 100. The started flow's reference is Basilisk's, extrapolated from up to
        256 cells a side, and is good to 0.4 %. The shedding flow's is from Sohankar, Norberg and
        Davidson (1998), at 2.5 % blockage.
        """
    )
    report.table(
        ["Mean", "Found", "Reference", "Off by", "Bound"],
        [
            [
                name,
                f"{found:.3f}",
                right,
                report.within(found / right - 1, bound),
                percent(bound, 0),
            ]
            for name, found, right, bound in rows
        ],
    )
    report.quiet([started, shedding])


def shape_options(number):
    """Bodies 1 across, started in a unit stream at Re 10 to 1,000."""
    random = np.random.default_rng([2025, number])
    bodies = random_bodies(random, KINDS[number % len(KINDS)])
    shapes = [",".join(f"{z.real:.9f},{z.imag:.9f}" for z in body) for body in bodies]
    flow = ("-nu", 1 / log_uniform(random, 10, 1000), "-stream", 1, "-t_end", 1.5)
    return "-body", ";".join(f"polygon({shape})" for shape in shapes), *flow


@dataclass
class Outcome:
    force: complex  # on the surfaces, from t = 0.5 on
    impulse_error: float  # its relative difference from the rate of loss of impulse
    warnings: str
    dt: float
    blob: float


def try_flow(*options):
    """The flow must last until a multiple of 0.5, of at least 1."""
    run = solve(None, *options, *LITTLE_OUTPUT, "-output_every", 0.5, "-output_particles")
    with h5py.File(run.path) as file:
        frames = (file[f"particles/{frame:06d}"] for frame in (1, len(run.time) - 1))
        first, last = (f["circulation"][()] @ (f["x2"][()] - 1j * f["x1"][()]) for f in frames)
    force, rate = mean_force(run, 0.5, run.time[-1]), (first - last) / (run.time[-1] - 0.5)
    return Outcome(force, abs(force - rate) / abs(rate), run.warnings, run.dt, run.blob)


def try_shape(number, *options):
    return try_flow(*shape_options(number), *options)


def refined(outcome):
    """A quarter of the step, shortened ones included, and half the blob."""
    return "-dt", outcome.dt / 4, "-adapt", "on", "-step_slack", 0.25, "-blob", outcome.blob / 2


def generated_shapes(report):
    outcomes = each(try_shape, range(200))
    finer = each(lambda number: try_shape(number, *refined(outcomes[number])), range(20))
    changes = {n: abs(outcomes[n].force / fine.force - 1) for n, fine in finer.items()}
    report.text(
        """
        ## Generated shapes

        `tests/validation/random_shapes.py` makes 200 polygons, stars, notches, thin plates, cups
        and pairs from a seed, at any angle and down to 0.001 thick. They start at Re 10 to 1,000
        with the defaults, and none may blow up. The force is a vector, averaged while the stream
        goes from 0.5 to 1.5 widths. The first twenty are run again with a quarter of the step and
        half the blob.
        """
    )
    rows = []
    against_impulse = {number: outcome.impulse_error for number, outcome in outcomes.items()}
    for name, errors in (("The particles' impulse", against_impulse), ("The finer run", changes)):
        silent = max(error for number, error in errors.items() if not outcomes[number].warnings)
        median = percent(np.median(list(errors.values())))
        rows.append([name, median, report.within(silent, MAX_ERROR), percent(MAX_ERROR, 0)])
    report.table(["The force against", "Median", "Worst without a warning", "Bound"], rows)
    warned = sum(bool(outcome.warnings) for outcome in outcomes.values())
    report.text(f"Shapes that draw a warning: {report.check(warned, warned <= 20)}, of 20 allowed.")
