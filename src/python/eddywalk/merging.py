"""Many results as one, as if a single run had computed all their replicas."""

import os
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import h5py
import numpy as np

from . import xdmf
from .errors import BadInput
from .files import PathLike, replacing
from .pool import Pool, coordinates
from .result import STDERR, Result

if TYPE_CHECKING:
    from .solution import Solution

# These describe the making of one file, and are untrue of the pool even where all files agree.
NOT_INHERITED = (
    *("output", "output_particles", "first_replica", "replicas_requested"),
    *("error", "error_noise", "error_bias", "ladder"),
)
SCALES = {2: ("time", "x1"), 3: ("time", "x2", "x1")}
GROUP_SCALES = {
    "history": ("history/time",),
    "probes": ("probes/time", "probes/probe"),
    "mean": ("mean/x2", "mean/x1"),
}


def merge(
    results: Iterable[PathLike], output: PathLike = "merged.h5", overwrite: bool = False
) -> "Solution":
    """Pools the replicas of finished results of one problem, and opens the pool."""
    from .solution import Solution  # the command does without xarray

    pool_into([Path(result) for result in results], Path(output), overwrite)
    return Solution(output)


def pool_into(paths: Sequence[Path], output: Path, overwrite: bool = True) -> int:
    """Returns the number of replicas pooled."""
    if os.path.lexists(output) and not overwrite:
        raise BadInput(f"{output} exists: choose another -output, or give -overwrite")
    if not paths:
        raise BadInput("there is no result to pool")
    with replacing(output) as draft, Result(paths[0]) as model:
        pool = Pool(model)
        for path in paths:
            with Result(path) as result:
                pool.add(result)
        with h5py.File(draft, "w", locking=False) as file:
            write_settings(file, pool)
            write_coordinates(file, pool)
            write_statistics(file, pool)
    with Result(output) as merged:
        xdmf.describe(merged)
    return len(pool.sources)


def write_settings(file: Any, pool: Pool) -> None:
    for name in pool.common_settings:
        if name not in NOT_INHERITED:
            file.attrs[name] = pool.model.file.attrs[name]
    file.attrs["replicas"] = len(pool.sources)
    file.attrs["warnings"] = "\n".join(pool.warnings.values())
    file.attrs["trusted_until"] = pool.trusted_until


def write_coordinates(file: Any, pool: Pool) -> None:
    for name in coordinates(pool.model):
        dataset = _create(file, name, pool.model.file[name][()], _meaning(pool, name))
        if name.endswith(("/x1", "/x2")) and not name.startswith("mean/"):
            dataset.dims[0].attach_scale(dataset.parent["probe" if "probes" in name else "point"])
        else:
            dataset.make_scale(Path(name).name)
    if "mean" in file:
        file["mean"].attrs["until"] = pool.model.time[-1]
    seeds, replicas = zip(*sorted(pool.sources))
    _create(file, "replica", np.array(replicas, np.int64), "replica").make_scale("replica")
    dataset = _create(file, "replica_seed", np.array(seeds, np.uint64), "seed of each replica")
    dataset.dims[0].attach_scale(file["replica"])


def write_statistics(file: Any, pool: Pool) -> None:
    for name, moments in pool.moments.items():
        meaning = _meaning(pool, name)
        datasets = [_create(file, name, moments.mean, meaning)]
        if moments.count > 1:
            spread = f"{meaning}, standard error"
            datasets.append(_create(file, name + STDERR, moments.stderr, spread))
        for dataset in datasets:
            for dimension, scale in zip(dataset.dims, _scales(name, dataset.ndim)):
                dimension.attach_scale(file[scale])


def _scales(name: str, dimensions: int) -> tuple[str, ...]:
    group = name.rpartition("/")[0]
    if not group:
        return SCALES[dimensions]
    if group in GROUP_SCALES:
        return GROUP_SCALES[group]
    return (f"{group}/history_time",) if dimensions == 1 else ("time", f"{group}/point")


def _meaning(pool: Pool, name: str) -> str:
    meaning = pool.model.file[name].attrs.get("long_name", Path(name).name)
    return meaning.decode() if isinstance(meaning, bytes) else str(meaning)


def _create(file: Any, name: str, values: Any, meaning: str) -> Any:
    dataset = file.create_dataset(name, data=values)
    dataset.attrs["long_name"] = meaning
    return dataset
