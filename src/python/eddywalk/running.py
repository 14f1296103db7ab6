"""One run, or one for each value of a parameter."""

import re
import warnings
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import quote

import xarray

from .errors import BadInput, SolverWarning
from .files import PathLike, free_path
from .keywords import arguments_of, command_line, text_of
from .solution import Solution
from .solver import Listener, Solver, listener_for


def _solve(
    solver: Solver, arguments: list[str], options: Mapping[str, Any], progress: bool | Listener
) -> Solution:
    log = solver.run(arguments, listener_for(progress))
    for line in log.warnings:
        warnings.warn(line, SolverWarning, stacklevel=3)
    return Solution(options.get("output") or log.output)


def _refuse_requests(options: Mapping[str, Any]) -> None:
    for name in ("dry_run", "help", "version"):
        if options.get(name):
            raise BadInput(f"{name} makes no result to open; ask the command eddywalk for it")


def run(
    case: PathLike | None = None,
    /,
    *,
    ranks: int = 1,
    progress: bool | Listener = True,
    **options: Any,
) -> Solution:
    """Runs the solver, with any of its options as keywords over those of the file `case`.

    Without `output`, the result is eddywalk.h5, or eddywalk-2.h5 and so on where that exists.
    `progress` may be a function, which gets each line that the solver prints.
    """
    _refuse_requests(options)
    return _solve(Solver(ranks), command_line(case, options), options, progress)


@dataclass(frozen=True)
class Sweep:
    """The runs of a sweep in their order, and their datasets along a dimension of its name."""

    name: str
    values: list[Any]
    solutions: list[Solution]

    def _joined(self, datasets: list[xarray.Dataset]) -> xarray.Dataset:
        are_numbers = all(isinstance(value, (int, float)) for value in self.values)
        labels = self.values if are_numbers else [text_of(value) for value in self.values]
        taken = self.name in datasets[0].variables
        along = xarray.DataArray(labels, dims=self.name + "_" * taken)
        return xarray.concat(datasets, along, join="outer", combine_attrs="drop_conflicts")

    @property
    def fields(self) -> xarray.Dataset:
        """NaN where a run lacks another's time or place; give all the same grid to avoid that."""
        return self._joined([solution.fields for solution in self])

    @property
    def history(self) -> xarray.Dataset:
        return self._joined([solution.history for solution in self])

    def __iter__(self) -> Iterator[Solution]:
        return iter(self.solutions)

    def __len__(self) -> int:
        return len(self.solutions)

    def __getitem__(self, index: int) -> Solution:
        return self.solutions[index]


def sweep(
    name: str,
    values: Iterable[Any],
    case: PathLike | None = None,
    /,
    *,
    output: PathLike | None = None,
    ranks: int = 1,
    progress: bool | Listener = True,
    **options: Any,
) -> Sweep:
    """Runs once for each value of an option, or of a name from `define`.

    The results are NAME=VALUE.h5 in the folder `output`: by default sweep, or sweep-2 and so on.
    """
    _refuse_requests(options)
    solver = Solver(ranks)
    values = [value.tolist() if hasattr(value, "tolist") else value for value in values]
    labels = [f"{name}={text_of(value)}" for value in values]
    if not values or len(set(labels)) < len(labels):
        raise BadInput(f"a sweep needs values of {name}, all different")
    is_option = any(
        re.match(rf"  -{re.escape(name)}\b", line) for line in solver.run(["-help"]).lines
    )
    shared = arguments_of({"options_file": case}) + arguments_of(options)
    own = [arguments_of({name: v} if is_option else {"define": {name: v}}) for v in values]
    if not is_option:
        _require_use(solver, name, shared + own[0])
    reuses = options.get("overwrite") or options.get("restart")
    folder = Path(output or ("sweep" if reuses else free_path("sweep")))
    folder.mkdir(parents=True, exist_ok=True)
    solutions = []
    for number, (label, words) in enumerate(zip(labels, own)):
        stem = quote(label, safe="=,+()")
        target = {"output": folder / f"{stem if len(stem) < 100 else f'{name}-{number}'}.h5"}
        solutions.append(_solve(solver, shared + words + arguments_of(target), target, progress))
    return Sweep(name, values, solutions)


def _require_use(solver: Solver, name: str, arguments: list[str]) -> None:
    """A name that nothing uses would give the same run each time."""

    def settings(*more: str) -> dict[str, str]:
        found = solver.run([*arguments, *more, "-dry_run", "-overwrite", "-restart=off"]).settings
        definitions = found.pop("define", "")
        return found | {"define": re.sub(rf"\b{name}=[^,]*", "", definitions)}

    first = settings()
    if any(re.search(rf"\b{name}\b", text) for text in first.values()):
        return
    try:
        is_used = settings(f"-define={name}=0.7310586") != first
    except BadInput:
        is_used = True
    if not is_used:
        raise BadInput(f"{name} is no option, and no formula uses it; check its spelling")
