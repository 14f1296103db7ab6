"""Usage: eddywalk-converge [-ranks N] [-to E] [-estimate] [-json] SOLVER OPTIONS

Runs a flow with replicas, and a short ladder in step, blob and population beside it. Writes the
run to -output and a picture beside it, and says how wrong the run is. After a kill or a stop, the
same command goes on from where it was.

  -ranks N    for each run (1)
  -to E       refine until the relative error of the last velocity is at most E, such as 0.005
  -estimate   with -to: say what that would cost, and stop
  -json       print one JSON object, with errors as fractions

eddywalk -help lists the solver's options. -max_walltime holds for all the runs together.
"""

import json
import re
import signal
import sys
from pathlib import Path

from ..convergence.refining import Request, Unreached, say_on_stderr, study, terminal_progress
from ..convergence.verdict import Verdict
from ..errors import BadInput
from ..solver import Solver
from .parser import exit_status_of

NAME = "eddywalk-converge"
OWN = ("ranks", "to", "estimate", "json", "help", "h")
WATCHED = ("output", "max_walltime", "overwrite", "dry_run", "version")  # and passed on
TAKE_VALUES = ("ranks", "to", "output", "max_walltime")
FALSE, TRUE = ("false", "no", "off", "0"), ("true", "yes", "on", "1")


def split(words: list[str]) -> tuple[dict[str, str], list[str]]:
    """The options that matter here, and the solver's words. Its formulas are beyond argparse."""
    found: dict[str, str] = {}
    passed: list[str] = []
    while words:
        word, *words = words
        match = re.fullmatch(r"--?([\w-]+)(?:=(.*))?", word, re.DOTALL)
        name = match[1].lower().replace("-", "_") if match else ""
        taken = [word]
        if match and name in OWN + WATCHED and not (name == "h" and passed):
            takes_next = name in TAKE_VALUES or (words and words[0].lower() in FALSE + TRUE)
            while (
                match[2] is None and takes_next and words and (len(taken) == 1 or taken[-1] == "=")
            ):
                taken.append(words.pop(0))
            found[name] = match[2] or (taken[-1] if len(taken) > 1 else "")
        passed += taken * (name not in OWN or name not in found)
    return found, passed


def number(found: dict[str, str], name: str) -> float | None:
    """A goal may be in per cent, and a time H:MM:SS."""
    if name not in found:
        return None
    text = found[name].strip()
    try:
        if name == "max_walltime" and text.count(":") == 2:
            return sum(float(part) * unit for part, unit in zip(text.split(":"), (3600, 60, 1)))
        return float(text[:-1]) / 100 if name == "to" and text.endswith("%") else float(text)
    except ValueError:
        raise BadInput(f"-{name} needs a number, not {text!r}") from None


def report(verdict: Verdict, as_json: bool) -> None:
    for line in verdict.warnings:
        say_on_stderr(f"{NAME}: warning: {line}")
    print(json.dumps(verdict.as_dict(), indent=2) if as_json else verdict)


def serve() -> None:
    found, arguments = split(sys.argv[1:])
    flags = {name for name, value in found.items() if value.lower() not in FALSE}
    if flags & {"help", "h"}:
        print(__doc__, end="")
        return
    ranks = number(found, "ranks")
    solver = Solver(1 if ranks is None else ranks)  # type: ignore[arg-type]
    if flags & {"dry_run", "version"}:
        log = solver.run(arguments)
        print("\n".join(log.lines))
        for line in log.warnings:
            say_on_stderr(f"{NAME}: warning: {line}")
        return
    for stop in (signal.SIGUSR1, signal.SIGTERM):
        signal.signal(stop, lambda *_: solver.stop())
    output = Path(found["output"]) if found.get("output") else None
    goal, walltime = number(found, "to"), number(found, "max_walltime")
    request = Request(arguments, goal, output, "overwrite" in flags, walltime, "estimate" in flags)
    try:
        report(study(solver, request, say_on_stderr, terminal_progress()), "json" in flags)
    except Unreached as error:
        report(error.verdict, "json" in flags)
        raise


def main() -> int:
    return exit_status_of(NAME, serve)
