"""Merges /replicas, which holds each replica's own signals.

A part with one replica has no such group, and gives its own history. The parts are read a second
time, and each is copied to its place, so the memory does not grow with the replicas.
"""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ..layout import REPLICAS
from ..result import Result
from ..signals import signal_paths


def own_paths(first: Result) -> set[str]:
    """The paths under /replicas that this module writes, with their groups."""
    paths = {f"{REPLICAS}/{path}" for path in (*signal_paths(first), "time", "probe")}
    return {path.rsplit("/", depth)[0] for path in paths for depth in range(path.count("/") + 1)}


def _source(part: Result, path: str) -> str | None:
    source = path if part.replicas == 1 else f"{REPLICAS}/{path}"
    return source if source in part else None


def _create(file: Any, path: str) -> None:
    """The mirror of a merged signal has copies of its scales, for xarray."""
    mean = file[path]
    mirror = file.create_dataset(f"{REPLICAS}/{path}", (len(file["replica"]), *mean.shape), "f8")
    mirror.attrs["long_name"] = mean.attrs["long_name"]
    mirror.dims[0].attach_scale(file["replica"])
    for axis, (name, scale) in enumerate(zip(("time", "probe"), mean.dims), 1):
        if f"{REPLICAS}/{name}" not in file:
            file[REPLICAS].create_dataset(name, data=scale[0][()]).make_scale(name)
        mirror.dims[axis].attach_scale(file[REPLICAS][name])


def _any_part_keeps_signals(parts: Sequence[Path]) -> bool:
    """Single runs keep theirs unless they are merged only with ensembles that kept none."""
    all_single = True
    for name in parts:
        with Result(name) as part:
            if REPLICAS in part.file:
                return True
            all_single &= part.replicas == 1
    return all_single


def write_signals(
    file: Any, first: Result, parts: Sequence[Path], order: Sequence[int]
) -> list[str]:
    """`order` gives each merged replica's position among the parts'. Returns any warning."""
    if len(order) < 2 or first.setting("output_replicas") == "off":
        return []
    if not _any_part_keeps_signals(parts):
        return []
    paths = [path for path in signal_paths(first) if path in file]
    places, lacking = np.argsort(order), None
    for path in paths:
        _create(file, path)
    for name in parts:
        with Result(name) as part:
            rows, places = places[: part.replicas], places[part.replicas :]
            for path in paths:
                mirror, source = file[f"{REPLICAS}/{path}"], _source(part, path)
                values = np.full((len(rows), *mirror.shape[1:]), np.nan)
                if source and part.file[source].size == values.size:
                    values = part.read(source).reshape(values.shape)
                else:
                    lacking = lacking or part.path
                mirror[np.sort(rows)] = values[np.argsort(rows)]
    if lacking:
        return [f"/{REPLICAS} has NaN for parts that lack their replicas' signals, as {lacking}"]
    return []
