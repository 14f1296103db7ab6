"""Climbs a ladder, and finer ones until a goal is met."""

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
from ..keywords import command_line
from ..result import Result
from ..solver import Listener, Solver, show_progress
from . import chart
from .knobs import Settings
from .ladder import Ladder, climb
from .planning import plan_for
from .rungs import Runner, digest, dry_run
from .samples import VELOCITY
from .verdict import Verdict, duration, percent, publish, verdict_of

FEWEST_REPLICAS = 2
MOST_ROUNDS = 8
AIM = 0.75  # of the goal, so that one more round is enough
LONGEST_LEAP = 6  # by which a round tries to cut the error: the orders do not hold further


class Unreached(Error):
    """The goal was not met. The best run has been written all the same."""

    def __init__(self, message: str, verdict: Verdict) -> None:
        super().__init__(message)
        self.verdict = verdict


@dataclass(frozen=True)
class Request:
    arguments: Sequence[str]  # the solver's
    goal: float | None = None
    output: Path | None = None  # None: the one that the arguments give
    overwrite: bool = False
    max_walltime: float | None = None
    only_plans: bool = False  # stops once it has said what the goal would cost


def _check_output(output: Path, case: str, overwrite: bool) -> None:
    """What the same ladder wrote is still among its rungs."""
    if overwrite or not os.path.lexists(output):
        return
    try:
        with Result(output) as result:
            if result.setting("ladder") == case:
                return
    except BadInput:
        pass
    raise BadInput(f"'{output}' exists; give -overwrite to replace it, or another -output")


def _next_round(ladder: Ladder, verdict: Verdict, goal: float) -> Settings:
    """Says what the goal will cost."""
    found = verdict.estimates[verdict.judged]
    missed = f"the error is {percent(found.error)}, and {percent(goal)} "
    if verdict.is_chaotic and verdict.judged is VELOCITY:
        raise Unreached(missed + "cannot be had of a chaotic flow; give -average_from", verdict)
    whole = plan_for(AIM * goal, found, ladder.settings)
    leap = plan_for(max(AIM * goal, found.error / LONGEST_LEAP), found, ladder.settings)
    if not whole or not leap:
        raise Unreached(missed + "would cost over a million times as much; raise -to", verdict)
    cost = whole.cost + (leap.cost if leap != whole else 0)
    ladder.say(
        f"The error is {percent(found.error)}. Reaching {percent(goal)} should cost {cost:.2g}"
        f" times as much again, or about {duration(cost * ladder.seconds)}."
    )
    return ladder.turned | leap.turned


def study(
    solver: Solver, request: Request, say: Callable[[str], None], listener: Listener | None
) -> Verdict:
    goal, started = request.goal, time.monotonic()
    if goal is not None and not 0 < goal < 1:
        raise BadInput(f"-to is a relative error, such as 0.005 for 0.5 %; not {goal:g}")
    log = dry_run(solver, request.arguments, {})
    if log.settings["output_particles"] == "true":
        raise BadInput(
            "a ladder needs replicas, and particles have no mean; drop -output_particles"
        )
    output = request.output or log.output
    turned = {"replicas": str(max(int(log.settings["replicas"]), FEWEST_REPLICAS))}
    resolved = log.settings | turned
    case = digest(resolved)
    _check_output(output, case, request.overwrite)
    deadline = None if request.max_walltime is None else started + request.max_walltime
    folder = output.with_name(output.name + ".ladder")
    runner = Runner(solver, request.arguments, folder, deadline, listener)
    for _ in range(MOST_ROUNDS):
        ladder = climb(runner, resolved, turned, say)
        verdict = verdict_of(ladder, output)
        publish(ladder, verdict, case)
        chart.draw(verdict, output.with_name(stem_of(output) + "-convergence.png"))
        if goal is None or verdict.estimates[verdict.judged].error <= goal:
            return verdict
        turned = _next_round(ladder, verdict, goal)
        if request.only_plans:
            return verdict
        resolved = dry_run(solver, request.arguments, turned).settings
    raise Unreached(
        f"{MOST_ROUNDS} rounds have not reached -to; the ladder is not converging", verdict
    )


def say_on_stderr(line: str) -> None:
    print(line, file=sys.stderr, flush=True)


def terminal_progress() -> Listener | None:
    """A log would be swamped by the tenths of every rung."""
    return show_progress if sys.stderr.isatty() else None


def converge(
    case: PathLike | None = None,
    /,
    *,
    to: float | None = None,
    ranks: int = 1,
    progress: bool = True,
    **options: Any,
) -> Verdict:
    """Runs a flow as `run` does, and finds its whole error. `to` refines until that is no larger.

    The verdict has `error`, `noise` and `bias`, prints as a table, and serves as the run's path.
    """
    overwrite, output = bool(options.get("overwrite")), options.get("output")
    arguments = command_line(case, options)
    request = Request(
        arguments, to, output and Path(output), overwrite, options.get("max_walltime")
    )
    say = say_on_stderr if progress else lambda line: None
    verdict = study(Solver(ranks), request, say, terminal_progress() if progress else None)
    for line in verdict.warnings:
        warnings.warn(line, SolverWarning, stacklevel=2)
    return verdict
