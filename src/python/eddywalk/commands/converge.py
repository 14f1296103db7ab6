"""Usage: eddywalk-converge [-ranks N] [-to E] [-target NAME] [-from T] [-estimate] [-json]
                         SOLVER OPTIONS

Runs a flow with replicas, and estimates its error by a refinement study in the time step, the blob
radius and the number of particles. Writes the run to -output and a convergence plot beside it.
After a kill or a stop, the same command continues the study.

  -ranks N      the MPI ranks of each run (1)
  -to E         refine until the relative error of the last velocity is at most E, such as 0.005
  -target NAME  judge the time mean of a signal instead, such as force_1 or bodies/1/force_2
  -from T       start that mean here (-average_from, or else at half of -t_end)
  -estimate     with -to: print what that would cost, and stop
  -json         print one JSON object, with errors as fractions

eddywalk -help lists the solver's options. -max_walltime limits all the runs together.
"""

import json
import re
import signal
import sys

from ..convergence.refinement import (
    REPORT_REFUSAL,
    Request,
    ToleranceNotMet,
    print_to_stderr,
    refine,
    terminal_progress,
)
from ..convergence.verdict import Verdict
from ..errors import BadInput
from ..solver import Solver
from .parser import exit_status_of

NAME = "eddywalk-converge"
OWN_OPTIONS = ("ranks", "to", "target", "from", "estimate", "json", "help", "h", "report")
SOLVER_REQUESTS = ("dry_run", "version")  # these go to the solver, and no study is run
TAKE_VALUES = ("ranks", "to", "target", "from")
FALSE, TRUE = ("false", "no", "off", "0"), ("true", "yes", "on", "1")


def split_arguments(arguments: list[str]) -> tuple[dict[str, str], list[str]]:
    """Separates this tool's options from the solver's, whose formulas argparse cannot handle."""
    options: dict[str, str] = {}
    for_solver: list[str] = []
    while arguments:
        argument, *arguments = arguments
        match = re.fullmatch(r"--?([\w-]+)(?:=(.*))?", argument, re.DOTALL)
        name = match[1].lower().replace("-", "_") if match else ""
        consumed = [argument]
        # After a solver option, -h may be a formula: the negative of a defined name.
        if match and name in OWN_OPTIONS + SOLVER_REQUESTS and not (name == "h" and for_solver):
            has_value = name in TAKE_VALUES or (arguments and arguments[0].lower() in FALSE + TRUE)
            takes_next = has_value and match[2] is None
            while takes_next and arguments and (len(consumed) == 1 or consumed[-1] == "="):
                consumed.append(arguments.pop(0))
            options[name] = match[2] or (consumed[-1] if len(consumed) > 1 else "")
        if name not in OWN_OPTIONS or name not in options:
            for_solver += consumed
    return options, for_solver


def parse_number(options: dict[str, str], name: str) -> float | None:
    """Returns None if the option is absent. -to may be a percentage."""
    if name not in options:
        return None
    text = options[name].strip()
    try:
        return float(text[:-1]) / 100 if name == "to" and text.endswith("%") else float(text)
    except ValueError:
        raise BadInput(f"-{name} needs a number, not {text!r}") from None


def print_warnings(warnings: list[str]) -> None:
    for line in warnings:
        print_to_stderr(f"{NAME}: warning: {line}")


def print_verdict(verdict: Verdict, as_json: bool) -> None:
    print_warnings(verdict.warnings)
    print(json.dumps(verdict.as_dict(), indent=2) if as_json else verdict)


def run_command() -> None:
    options, arguments = split_arguments(sys.argv[1:])
    flags = {name for name, value in options.items() if value.lower() not in FALSE}
    if flags & {"help", "h"}:
        print(__doc__, end="")
        return
    if "report" in options:
        raise BadInput(f"{REPORT_REFUSAL}; give -json instead")
    ranks = parse_number(options, "ranks")
    solver = Solver(1 if ranks is None else ranks)  # type: ignore[arg-type]
    if flags & set(SOLVER_REQUESTS):
        print_warnings(solver.run(arguments, print).warnings)
        return
    for signal_number in (signal.SIGUSR1, signal.SIGTERM):
        signal.signal(signal_number, lambda *_: solver.stop())
    if options.get("target") == "":
        raise BadInput("-target needs the name of a signal, such as force_1")
    tolerance, start = parse_number(options, "to"), parse_number(options, "from")
    request = Request(arguments, tolerance, "estimate" in flags, options.get("target"), start)
    try:
        verdict = refine(solver, request, print_to_stderr, terminal_progress())
    except ToleranceNotMet as error:
        print_verdict(error.verdict, "json" in flags)
        raise
    print_verdict(verdict, "json" in flags)


def main() -> int:
    return exit_status_of(NAME, run_command)
