"""The time that the shipped cases take to reach a given error."""

import math
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from os import cpu_count
from pathlib import Path
from statistics import fmean, stdev

from eddywalk.comparison import compare, drag_error
from eddywalk.result import Result
from study.baseline import unit_seconds
from study.measuring import ROOT, program, usage_of
from study.tables import against, markdown

REFERENCES = ROOT / "tests" / "validation" / "reference"
SEEDS = (1, 2, 3, 4)
MANY_SEEDS = range(1, 49)
MOST_GROWTH = 1.2  # of an error when the step is halved
LONG_RUN = 2  # in R; only the first seed of a longer run is timed, and the others share the cores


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


def untimed(scratch: Path, case: Case, seeds: Sequence[int], *options: object) -> list[Run]:
    with ThreadPoolExecutor(cpu_count()) as pool:
        return list(pool.map(lambda seed: solve(scratch, case, seed, *options), seeds))


def errors_of(runs: Sequence[Run]) -> list[float]:
    """The root mean square of each kind."""
    kinds = zip(*(run.errors for run in runs))
    return [math.sqrt(fmean(error**2 for error in kind)) for kind in kinds]


def row_of(scratch: Path, case: Case, halves: bool) -> list[str]:
    before = unit_seconds(scratch)
    timed = [solve(scratch, case, seed) for seed in SEEDS[: 1 if case.cost > LONG_RUN else None]]
    unit, seconds = fmean((before, unit_seconds(scratch))), fmean(run.seconds for run in timed)
    errors = errors_of(timed + untimed(scratch, case, SEEDS[len(timed) :]))
    row = [f"`{case.name}`", ", ".join(against(error, case.error, ".3%") for error in errors)]
    row += [f"{case.error:.1%}", f"{seconds:.1f}", f"{unit:.1f}"]
    row += [against(seconds / unit, case.cost, ".2f"), f"{case.cost:g}"]
    if not halves:
        return row
    halved = errors_of(untimed(scratch, case, SEEDS, "-dt", timed[0].dt / 2))
    return [*row, ", ".join(against(b / a, MOST_GROWTH, ".2f") for a, b in zip(errors, halved))]


def study_accuracy(scratch: Path, halves: bool = False) -> str:
    header = ["Case", "Velocity, drag", "Target", "Seconds", "R in seconds", "Cost in R", "Target"]
    header += ["Error with half the step, over that"] if halves else []
    return markdown(header, [row_of(scratch, case, halves) for case in CASES])


def uncertainty_of(runs: Sequence[Run]) -> float:
    """The standard error of the velocity's root mean square error, as a part of that."""
    squares = [run.errors[0] ** 2 for run in runs]
    return stdev(squares) / math.sqrt(len(squares)) / (2 * fmean(squares))


def study_scatter(scratch: Path) -> str:
    """The dipole's noise is nearly all one motion, of which four seeds tell little."""
    case = CASES[0]
    whole = untimed(scratch, case, MANY_SEEDS)
    halved = untimed(scratch, case, MANY_SEEDS, "-dt", whole[0].dt / 2)
    error, growth = errors_of(whole)[0], errors_of(halved)[0] / errors_of(whole)[0]
    doubt = math.hypot(uncertainty_of(whole), uncertainty_of(halved))
    row = [f"`{case.name}`", str(len(MANY_SEEDS))]
    row += [f"{against(error, case.error, '.2%')} ± {error * uncertainty_of(whole):.2%}"]
    row += [f"{against(growth, MOST_GROWTH, '.2f')} ± {growth * doubt:.2f}"]
    return markdown(["Case", "Seeds", "Velocity", "Error with half the step, over that"], [row])
