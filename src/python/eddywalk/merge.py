"""Pools the replicas of many results into one, as if a single run had computed them all."""

import argparse
import os
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from . import xdmf
from .command import BadInput, Parser, replacing
from .pool import Pool, coordinates
from .result import STDERR, Result

# These describe the making of one file, and are untrue of the pool even where all files agree.
NOT_INHERITED = ("output", "output_particles", "first_replica", "replicas_requested")
SCALES = {2: ("time", "x1"), 3: ("time", "x2", "x1")}


def merge(paths: list[Path], output: Path) -> int:
    """Returns the number of replicas pooled."""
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
        if name.endswith(("/x1", "/x2")):
            dataset.dims[0].attach_scale(dataset.parent["point"])
        else:
            dataset.make_scale(Path(name).name)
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
    if group == "history":
        return ("history/time",)
    return (f"{group}/history_time",) if dimensions == 1 else ("time", f"{group}/point")


def _meaning(pool: Pool, name: str) -> str:
    meaning = pool.model.file[name].attrs.get("long_name", Path(name).name)
    return meaning.decode() if isinstance(meaning, bytes) else str(meaning)


def _create(file: Any, name: str, values: Any, meaning: str) -> Any:
    dataset = file.create_dataset(name, data=values)
    dataset.attrs["long_name"] = meaning
    return dataset


def merge_files(arguments: argparse.Namespace) -> None:
    output = arguments.output
    if os.path.lexists(output) and not arguments.overwrite:
        raise BadInput(f"{output} exists: choose another -output, or give -overwrite")
    count = merge(arguments.results, output)
    print(f"Pooled {count} replica{'s' * (count > 1)} into {output}")


def main() -> int:
    parser = Parser("eddywalk-merge", __doc__)
    parser.add_argument("results", nargs="+", type=Path, help="finished results of one problem")
    parser.option("output", "-o", type=Path, default="merged.h5", help="the pool (merged.h5)")
    parser.option("overwrite", action="store_true", help="replace the output if it exists")
    return parser.run(merge_files)
