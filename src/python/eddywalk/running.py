"""The public functions `run` and `sweep`: one run of the solver, and a parameter sweep."""

import re
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any
from urllib.parse import quote

from .errors import BadInput, Error, SolverWarning
from .files import PathLike, free_path
from .keywords import arguments_of, command_line, reuses_output, text_of
from .labels import with_short_numbers
from .solution import Solution
from .solver import Listener, Solver, listener_for
from .sweeps import Sweep


def _solve(
    solver: Solver,
    arguments: list[str],
    options: Mapping[str, Any],
    progress: bool | Listener,
    prefix: str = "",
) -> Solution:
    """Runs the solver and opens its result. `prefix` starts each warning and error."""
    report_path = Path(text_of(options["report"])) if options.get("report") else None
    try:
        report = solver.run(arguments, listener_for(progress), report_path)
    except Error as error:
        error.args = (f"{prefix}{error}",)
        raise
    if report.outcome in ("dry_run", "help", "version"):
        raise BadInput(f"{report.outcome} makes no result to open; ask the command eddywalk for it")
    for line in report.warnings:
        warnings.warn(prefix + line, SolverWarning, stacklevel=3)
    return Solution(report.output)


def run(
    case: PathLike | None = None,
    *,
    ranks: int = 1,
    progress: bool | Listener = True,
    **options: Any,
) -> Solution:
    """Runs the solver, with any of its options as keywords. They override the options file `case`.

    Without `output`, the result is eddywalk.h5, or eddywalk-2.h5 and so on where that exists.
    `progress` may be a function, which gets each line that the solver prints.
    """
    return _solve(Solver(ranks), command_line(case, options), options, progress)


def sweep(
    name: str,
    values: Iterable[Any],
    case: PathLike | None = None,
    *,
    output: PathLike | None = None,
    ranks: int = 1,
    progress: bool | Listener = True,
    **options: Any,
) -> Sweep:
    """Runs once for each value of an option, or of a name from `define`.

    The results are NAME=VALUE.h5 in the folder `output`: by default sweep, or sweep-2 and so on.
    """
    solver = Solver(ranks)
    values = [value.tolist() if hasattr(value, "tolist") else value for value in values]
    labels = [f"{name}={text_of(value)}" for value in values]
    if not values or len(set(labels)) < len(labels):
        raise BadInput(f"a sweep needs values of {name}, all different")
    is_option = name in solver.run(["-version"]).options
    common = arguments_of({"options_file": case}) + arguments_of(options)
    varied = [arguments_of({name: v} if is_option else {"define": {name: v}}) for v in values]
    if not is_option:
        _check_name_is_used(solver, name, common + varied[0])
    folder = Path(output or ("sweep" if reuses_output(options) else free_path("sweep")))
    folder.mkdir(parents=True, exist_ok=True)
    solutions, short_labels = [], with_short_numbers(labels)
    for number, (label, override) in enumerate(zip(labels, varied)):
        stem = quote(label, safe="=,+()")
        target = {"output": folder / f"{stem if len(stem) < 100 else f'{name}-{number}'}.h5"}
        arguments = common + override + arguments_of(target)
        solutions.append(_solve(solver, arguments, options, progress, f"{short_labels[number]}: "))
    return Sweep(name, values, solutions)


def _check_name_is_used(solver: Solver, name: str, arguments: list[str]) -> None:
    """Refuses a defined name that affects nothing, since all the runs would be the same."""

    def other_settings(*overrides: str) -> dict[str, str]:
        report = solver.dry_run([*arguments, *overrides])
        definitions = {k: v for k, v in report.settings["define"].value.items() if k != name}
        return report.result_settings | {"define": text_of(definitions)}

    settings = other_settings()
    if any(re.search(rf"\b{name}\b", text) for text in settings.values()):
        return
    # A name in a numeric option is evaluated away, so try whether another value changes anything.
    try:
        is_used = other_settings(f"-define={name}=0.7310586") != settings
    except BadInput:
        is_used = True
    if not is_used:
        raise BadInput(f"{name} is no option, and no formula uses it; check its spelling")
