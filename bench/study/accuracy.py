"""Time to accuracy: the processor time that each shipped case takes to reach its target error.

Costs are in units of R, the time that the first release takes for its own dipole-625.opts.
"""

import math
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from os import cpu_count
from pathlib import Path
from statistics import fmean, stdev

from eddywalk.comparison import compare, drag_error
from eddywalk.result import Result
from study.baseline import baseline_seconds
from study.measuring import ROOT, program, usage_of
from study.tables import checked, markdown

REFERENCES = ROOT / "tests" / "validation" / "reference"
SEEDS = (1, 2, 3, 4)
MANY_SEEDS = range(1, 49)
MAX_ERROR_GROWTH = 1.2  # Halving the time step may raise an error by at most this factor.
LONG_RUN = 2  # Above this cost in R, only one seed is timed and the others run side by side.


@dataclass(frozen=True)
class Case:
    name: str
    error: float
    cost: float  # in R

    @property
    def reference(self) -> Path:
        return REFERENCES / f"{self.name.removesuffix('-fine')}.h5"


CASES = (
    Case("dipole-625", 0.01, 0.2),
    Case("dipole-625-fine", 0.001, 10),
    Case("cylinder-550", 0.003, 0.4),
    Case("cylinder-3000", 0.01, 0.7),
)


@dataclass(frozen=True)
class Run:
    seconds: float
    dt: float
    errors: tuple[float, ...]  # of the last frame's velocity, and of the drag if there is a body


def solve(scratch: Path, case: Case, seed: int, *options: object) -> Run:
    output = scratch / f"{case.name}-{seed}.h5"
    given = ("-options_file", ROOT / "jobs" / "cases" / f"{case.name}.opts", "-seed", seed)
    usage = usage_of(program("eddywalk"), *given, *options, "-output", output, "-overwrite")
    with Result(output) as result:
        errors = [compare(output, case.reference).at(result.time[-1]).velocity]
        errors += [drag_error(output, case.reference, 0.5, 0.25)] if result.bodies else []
        return Run(usage.seconds, result.setting("dt"), tuple(errors))


def solve_in_parallel(
    scratch: Path, case: Case, seeds: Sequence[int], *options: object
) -> list[Run]:
    with ThreadPoolExecutor(cpu_count()) as pool:
        return list(pool.map(lambda seed: solve(scratch, case, seed, *options), seeds))


def rms_errors(runs: Sequence[Run]) -> list[float]:
    """The root mean square over the runs of each kind of error."""
    kinds = zip(*(run.errors for run in runs))
    return [math.sqrt(fmean(error**2 for error in kind)) for kind in kinds]


def row_of(scratch: Path, case: Case, halves: bool) -> list[str]:
    before = baseline_seconds(scratch)
    timed = [solve(scratch, case, seed) for seed in SEEDS[: 1 if case.cost > LONG_RUN else None]]
    unit, seconds = fmean((before, baseline_seconds(scratch))), fmean(run.seconds for run in timed)
    errors = rms_errors(timed + solve_in_parallel(scratch, case, SEEDS[len(timed) :]))
    row = [f"`{case.name}`", ", ".join(checked(error, case.error, ".3%") for error in errors)]
    row += [f"{case.error:.1%}", f"{seconds:.1f}", f"{unit:.1f}"]
    row += [checked(seconds / unit, case.cost, ".2f"), f"{case.cost:g}"]
    if not halves:
        return row
    halved = rms_errors(solve_in_parallel(scratch, case, SEEDS, "-dt", timed[0].dt / 2))
    return [
        *row,
        ", ".join(checked(b / a, MAX_ERROR_GROWTH, ".2f") for a, b in zip(errors, halved)),
    ]


def study_accuracy(scratch: Path, halves: bool = False) -> str:
    header = ["Case", "Velocity, drag", "Target", "Seconds", "R in seconds", "Cost in R", "Target"]
    header += ["Error with half the step, over that"] if halves else []
    return markdown(header, [row_of(scratch, case, halves) for case in CASES])


def relative_stderr(runs: Sequence[Run]) -> float:
    """The relative standard error of the root-mean-square velocity error."""
    squares = [run.errors[0] ** 2 for run in runs]
    return stdev(squares) / math.sqrt(len(squares)) / (2 * fmean(squares))


def study_scatter(scratch: Path) -> str:
    """The dipole's error over many seeds. One mode dominates it, so four seeds are too few."""
    case = CASES[0]
    full_step = solve_in_parallel(scratch, case, MANY_SEEDS)
    halved = solve_in_parallel(scratch, case, MANY_SEEDS, "-dt", full_step[0].dt / 2)
    error, growth = rms_errors(full_step)[0], rms_errors(halved)[0] / rms_errors(full_step)[0]
    uncertainty = math.hypot(relative_stderr(full_step), relative_stderr(halved))
    row = [f"`{case.name}`", str(len(MANY_SEEDS))]
    row += [f"{checked(error, case.error, '.2%')} ± {error * relative_stderr(full_step):.2%}"]
    row += [f"{checked(growth, MAX_ERROR_GROWTH, '.2f')} ± {growth * uncertainty:.2f}"]
    return markdown(["Case", "Seeds", "Velocity", "Error with half the step, over that"], [row])
