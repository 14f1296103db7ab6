"""Merges results of one problem into the result that one run of all their replicas would give.

The inputs, called parts, are read one at a time. `compatibility` refuses parts that must not be
merged, and `datasets` and `attributes` combine their contents. Whatever cannot be combined is
reported by name.
"""

import os
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import h5py

from .. import xdmf
from ..errors import BadInput, SolverWarning
from ..files import PathLike, replacing
from ..result import Result
from .attributes import AttributeMerger
from .compatibility import ReplicaIndex, check_compatible
from .datasets import DatasetMerger

if TYPE_CHECKING:
    from ..solution import Solution


@dataclass(frozen=True)
class MergeReport:
    replicas: int
    run_attributes: list[str]  # the root attributes that were omitted because they describe one run
    warnings: list[str]  # a line for everything else that was omitted


def merge(
    results: Iterable[PathLike], output: PathLike = "merged.h5", overwrite: bool = False
) -> "Solution":
    """Merges the replicas of finished results of one problem, and opens the merged result."""
    from ..solution import Solution  # The command must work without xarray.

    merge_files([Path(result) for result in results], Path(output), overwrite)
    return Solution(output)


def merge_files(paths: Sequence[Path], output: Path, overwrite: bool = True) -> int:
    """Returns the number of replicas, and issues a SolverWarning for anything that is omitted."""
    report = write_merged(paths, output, overwrite)
    for line in report.warnings:
        warnings.warn(line, SolverWarning, stacklevel=2)
    return report.replicas


def write_merged(paths: Sequence[Path], output: Path, overwrite: bool) -> MergeReport:
    """Writes the merged result and its XDMF. `output` may be one of the parts."""
    if os.path.lexists(output) and not overwrite:
        raise BadInput(f"{output} exists: choose another -output, or give -overwrite")
    if not paths:
        raise BadInput("there is no result to pool")
    with replacing(output) as temporary, Result(paths[0]) as first:
        replicas, datasets, attributes = ReplicaIndex(), DatasetMerger(first), AttributeMerger()
        for path in paths:
            with Result(path) as part:
                check_compatible(first, part)
                replicas.add(part)
                datasets.add(part)
                attributes.add(part)
        with h5py.File(temporary, "w", locking=False) as file:
            omitted = datasets.write(file, replicas)
            omitted += attributes.write(file)
    with Result(output) as merged:
        xdmf.describe(merged)
    return MergeReport(len(replicas), attributes.run_attributes(), omitted)
