"""The public function `converge`: repeats refinement studies until the error meets a tolerance."""

import os
import sys
import time
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..errors import BadInput, Error, SolverWarning
from ..files import PathLike, stem_of
from ..keywords import arguments_of, command_line
from ..quantities import VELOCITY
from ..report import Report
from ..result import Result
from ..solver import Listener, Solver, show_progress
from . import chart
from .levels import LevelRunner, digest
from .parameters import Settings
from .planning import plan_refinement
from .study import RefinementStudy, run_study
from .verdict import STUDY_ATTRIBUTE, ZERO_WITHIN_NOISE, Verdict, format_duration, percent
from .verdict import verdict_of, write_result

MIN_REPLICAS = 2
MIN_REPLICAS_OF_TARGET = 4  # The noise of one number is less well known than that of a field.
MAX_ROUNDS = 8
SAFETY_FACTOR = 0.75  # a round aims at this fraction of the tolerance, so that it is the last
MAX_REDUCTION = 6  # of the error in one round, because the orders cannot be extrapolated further
CACHE_SUFFIX = ".ladder"  # of the folder that holds the levels
REPORT_REFUSAL = "-report describes one run, and a refinement study has several"


class ToleranceNotMet(Error):
    """The tolerance was not met. The best run has been written, and `verdict` describes it."""

    def __init__(self, message: str, verdict: Verdict) -> None:
        super().__init__(message)
        self.verdict = verdict


@dataclass(frozen=True)
class Request:
    """What the user has asked for."""

    arguments: Sequence[str]  # for the solver
    tolerance: float | None = None  # None asks for one study
    cost_only: bool = False  # stop after printing what the tolerance would cost
    target: str | None = None  # the signal whose time mean is judged, in place of the velocity
    start: float | None = None  # of that mean


def _resolve(solver: Solver, arguments: Sequence[str]) -> tuple[Report, bool]:
    """Returns the report of a dry run, and whether the user has given -overwrite.

    The solver refuses an existing output, which may be this study's own, so that takes a second
    dry run.
    """
    report = solver.invoke([*arguments, "-dry_run", "-restart=off"])
    overwrite = "overwrite" in report.settings and report.settings["overwrite"].value
    if report.status and report.settings and not overwrite and os.path.exists(report.output):
        return solver.dry_run(arguments), False
    report.raise_for_status()
    return report, overwrite


def _check_output(output: Path, study_id: str, overwrite: bool) -> None:
    """Refuses an existing output, unless this study wrote it and so has a copy in its cache."""
    if overwrite or not os.path.lexists(output):
        return
    try:
        with Result(output) as result:
            if result.setting(STUDY_ATTRIBUTE) == study_id:
                return
    except BadInput:
        pass
    raise BadInput(f"'{output}' exists; give -overwrite to replace it, or another -output")


def _check_request(request: Request, report: Report) -> None:
    settings = report.settings
    if settings["output_particles"].value:
        raise BadInput(
            "a refinement study needs replicas, and particles have no mean; drop -output_particles"
        )
    is_random = any(name in settings for name in ("random", "samples_file")) or any(
        "random_field_" in each for each in report.result_settings.values()
    )
    if is_random and "draw" not in settings:
        raise BadInput(
            "a refinement study judges one flow, and -random, -samples_file or random_field give"
            " many; add -draw K for the inputs of replica K"
        )
    has_surfaces = any(name in settings for name in ("body", "enclosure", "channel"))
    targets = ["force_1", "force_2", "torque"] * has_surfaces + ["drag", "energy", "enstrophy"]
    if request.target and request.target.rpartition("/")[2] not in targets:
        listed = ", ".join(targets)
        raise BadInput(f"-target {request.target} is no signal of this flow; give one of {listed}")
    if request.start is not None and not request.target:
        raise BadInput("-from starts the mean of a signal; name that with -target")
    if request.start is not None and not 0 <= request.start < settings["t_end"].value:
        raise BadInput(
            f"-from {request.start:g} leaves nothing to average; give a time before -t_end"
        )


def _next_overrides(study: RefinementStudy, verdict: Verdict, tolerance: float) -> Settings:
    """Returns the options of the next base run, and logs what meeting the tolerance will cost."""
    estimate = verdict.estimates[verdict.judged]
    missed = f"the error is {percent(estimate.error)}, and {percent(tolerance)} "
    if verdict.is_chaotic and verdict.judged is VELOCITY:
        reason = "cannot be had of a chaotic flow; give -average_from"
        raise ToleranceNotMet(missed + reason, verdict)
    aim = SAFETY_FACTOR * tolerance
    if verdict.judged.start is not None and estimate.noise > ZERO_WITHIN_NOISE:
        reason = "cannot be had of a mean that is 0 within its noise; give another -target"
        raise ToleranceNotMet(missed + reason, verdict)
    if verdict.is_chaotic and verdict.judged.start is not None and estimate.noise > aim:
        reason = "needs a longer mean of this unsteady flow; give a later -t_end, or more -replicas"
        raise ToleranceNotMet(missed + reason, verdict)
    final = plan_refinement(aim, estimate, study.settings)
    following = plan_refinement(max(aim, estimate.error / MAX_REDUCTION), estimate, study.settings)
    if not final or not following:
        reason = "would cost over a million times as much; raise -to"
        raise ToleranceNotMet(missed + reason, verdict)
    cost = final.cost + (following.cost if following != final else 0)
    study.log(
        f"The error is {percent(estimate.error)}. Reaching {percent(tolerance)} should cost"
        f" {cost:.2g} times as much again, or about {format_duration(cost * study.seconds)}."
    )
    return study.overrides | following.overrides


def refine(
    solver: Solver, request: Request, log: Callable[[str], None], listener: Listener | None
) -> Verdict:
    """Runs studies until the tolerance is met, and writes the output and its plot after each."""
    tolerance, started = request.tolerance, time.monotonic()
    if tolerance is not None and not 0 < tolerance < 1:
        raise BadInput(f"-to is a relative error, such as 0.005 for 0.5 %; not {tolerance:g}")
    report, overwrite = _resolve(solver, request.arguments)
    _check_request(request, report)
    output, walltime = report.output, report.settings.get("max_walltime")
    fewest = MIN_REPLICAS_OF_TARGET if request.target else MIN_REPLICAS
    overrides = {"replicas": str(max(report.settings["replicas"].value, fewest))}
    overrides |= {"output_replicas": "on"} if request.target else {}
    resolved = report.result_settings | overrides
    study_id = digest(resolved)
    _check_output(output, study_id, overwrite)
    deadline = started + walltime.value if walltime else None
    cache = output.with_name(output.name + CACHE_SUFFIX)
    runner = LevelRunner(solver, request.arguments, cache, deadline, listener)
    for _ in range(MAX_ROUNDS):
        study = run_study(runner, resolved, overrides, log, request.target, request.start)
        verdict = verdict_of(study, output)
        write_result(study, verdict, study_id)
        chart.draw(verdict, output.with_name(stem_of(output) + "-convergence.png"))
        if tolerance is None or verdict.estimates[verdict.judged].error <= tolerance:
            return verdict
        overrides = _next_overrides(study, verdict, tolerance)
        if request.cost_only:
            return verdict
        resolved = solver.dry_run([*request.arguments, *arguments_of(overrides)]).result_settings
    raise ToleranceNotMet(
        f"{MAX_ROUNDS} rounds have not reached -to; the refinement study is not converging", verdict
    )


def print_to_stderr(line: str) -> None:
    print(line, file=sys.stderr, flush=True)


def terminal_progress() -> Listener | None:
    """Shows progress only on a terminal, since the lines of every level would swamp a log."""
    return show_progress if sys.stderr.isatty() else None


def converge(
    case: PathLike | None = None,
    *,
    to: float | None = None,
    target: str | None = None,
    start: float | None = None,
    ranks: int = 1,
    progress: bool = True,
    **options: Any,
) -> Verdict:
    """Runs a flow as `run` does, and estimates its total error by a refinement study.

    With `to`, it refines until the relative error is at most that. The error is the last
    velocity's, or that of the time mean of the signal `target` from `start` on. The verdict has
    `error`, `noise` and `bias`, prints as a table, and serves as the run's path.
    """
    if options.get("report"):
        raise BadInput(f"{REPORT_REFUSAL}; use the verdict's as_dict() instead")
    request = Request(command_line(case, options), to, target=target, start=start)
    log = print_to_stderr if progress else lambda line: None
    verdict = refine(Solver(ranks), request, log, terminal_progress() if progress else None)
    for line in verdict.warnings:
        warnings.warn(line, SolverWarning, stacklevel=2)
    return verdict
