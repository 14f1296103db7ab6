"""The public functions `run` and `sweep`: one run of the solver, and a parameter sweep."""

import re
import warnings
from collections.abc import Iterable, Mapping
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any
from urllib.parse import quote

from .concurrency import run_side_by_side
from .errors import BadInput, Error, SolverWarning
from .files import PathLike, free_path
from .keywords import arguments_of, command_line, reuses_output, text_of
from .labels import with_short_numbers
from .report import Report
from .solution import Solution
from .solver import Listener, Solver, listener_for
from .sweeps import Sweep


def _execute(
    solver: Solver,
    arguments: list[str],
    options: Mapping[str, Any],
    progress: bool | Listener,
    prefix: str = "",
) -> Report:
    """Runs the solver. `prefix` starts an error."""
    report_path = Path(text_of(options["report"])) if options.get("report") else None
    try:
        report = solver.run(arguments, listener_for(progress), report_path)
    except Error as error:
        error.args = (f"{prefix}{error}",)
        raise
    if report.outcome in ("dry_run", "help", "version"):
        raise BadInput(f"{report.outcome} makes no result to open; ask the command eddywalk for it")
    return report


def _open_result(report: Report, prefix: str = "") -> Solution:
    """Passes on the run's warnings, each after `prefix`."""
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
    return _open_result(_execute(Solver(ranks), command_line(case, options), options, progress))


def _axes_of(name: str | Mapping[str, Iterable[Any]], values: Any) -> dict[str, list[Any]]:
    axes = {}
    for key, listed in name.items() if isinstance(name, Mapping) else [(name, values)]:
        is_list = isinstance(listed, Iterable) and not isinstance(listed, str)
        axes[key] = [v.tolist() if hasattr(v, "tolist") else v for v in listed] if is_list else []
        if not 0 < len(axes[key]) == len(set(map(text_of, axes[key]))):
            raise BadInput(f"a sweep needs values of {key}, all different")
    if not axes:
        raise BadInput("a sweep needs a name and its values")
    return axes


def sweep(
    name: str | Mapping[str, Iterable[Any]],
    values: Iterable[Any] | PathLike | None = None,
    case: PathLike | None = None,
    *,
    output: PathLike | None = None,
    ranks: int = 1,
    at_once: int | None = None,
    progress: bool | Listener = True,
    **options: Any,
) -> Sweep:
    """Runs once for each value of an option, or of a name from `define`.

    For all combinations of several, call it as sweep({NAME: values, ...}, case). The runs share
    the `ranks`, with up to `at_once` of them side by side. The results are NAME=VALUE.h5 in the
    folder `output`: by default sweep, or sweep-2 and so on.
    """
    solver, axes = Solver(ranks), _axes_of(name, values)
    known = solver.run(["-version"]).options
    case = case or (values if isinstance(name, Mapping) else None)  # type: ignore[assignment]
    common = arguments_of({"options_file": case}) + arguments_of(options)
    points = [dict(zip(axes, combination)) for combination in product(*axes.values())]

    def overrides(point: dict[str, Any]) -> list[str]:
        defined = {key: value for key, value in point.items() if key not in known}
        return arguments_of(
            {key: point[key] for key in point if key in known} | {"define": defined}
        )

    for key in axes.keys() - known:
        _check_name_is_used(solver, key, common + overrides(points[0]))
    folder = Path(output or ("sweep" if reuses_output(options) else free_path("sweep")))
    folder.mkdir(parents=True, exist_ok=True)
    labels = [",".join(f"{key}={text_of(point[key])}" for key in axes) for point in points]
    prefixes, jobs = [f"{label}: " for label in with_short_numbers(labels)], []
    for number, (label, point, prefix) in enumerate(zip(labels, points, prefixes)):
        stem = quote(label, safe="=,+()")
        stem = stem if len(stem) < 100 else f"{','.join(axes)[:80]}-{number}"
        arguments = common + overrides(point) + arguments_of({"output": folder / f"{stem}.h5"})
        shared = {"options": options, "progress": progress, "prefix": prefix}
        jobs.append(partial(_execute, arguments=arguments, **shared))
    reports = run_side_by_side(jobs, int(ranks), 1 if options.get("report") else at_once)
    solutions = [*map(_open_result, reports, prefixes)]
    if len(axes) == 1:
        ((only, listed),) = axes.items()
        return Sweep(only, listed, solutions)
    return Sweep(tuple(axes), [tuple(point.values()) for point in points], solutions)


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
