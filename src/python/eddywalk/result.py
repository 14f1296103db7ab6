"""Reads a result file, finished or not. Only the coordinates and the velocity must be there."""

import os
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

from .errors import BadInput
from .files import PathLike

Array = NDArray[np.float64]

FORMATS = (1, 3, 4)  # only checkpoints have format 2
STDERR, BIAS = "_stderr", "_bias"
AVERAGES = ("u1", "u2", "omega", "u1u1", "u1u2", "u2u2")


class Result:
    """An open result file. Use it in a `with` statement."""

    def __init__(self, path: PathLike) -> None:
        self.path = Path(path)
        self.file = _open(self.path)
        try:
            self._check_layout()
        except BadInput:
            self.file.close()
            raise
        self.x1, self.x2 = self.read("x1"), self.read("x2")
        self.time = self.read("time")[: self._count_whole_frames()]

    def __enter__(self) -> "Result":
        return self

    def __exit__(self, *exception: object) -> None:
        self.file.close()

    def __contains__(self, name: str) -> bool:
        return isinstance(self.file.get(name), h5py.Dataset)

    def read(self, name: str, frame: int | None = None) -> Array:
        if name not in self:
            raise BadInput(f"{self.path} has no /{name}")
        try:
            return np.asarray(self.file[name][() if frame is None else frame], dtype=np.float64)
        except (OSError, ValueError, IndexError) as error:
            raise BadInput(f"{self.path}: /{name} is damaged") from error

    def stderr(self, name: str, frame: int | None = None) -> Array | None:
        """The standard error of a mean over replicas, if there is one."""
        has_spread = self.replicas > 1 and name + STDERR in self
        return self.read(name + STDERR, frame) if has_spread else None

    def bias(self, name: str) -> Array | None:
        """What a ladder has estimated, if it has. Of a field, it is the last frame's."""
        return self.read(name + BIAS) if name + BIAS in self else None

    def history(self, name: str, group: str = "history") -> tuple[Array, Array]:
        """Times and values, as far as both have been written."""
        time, values = self.read("history/time"), self.read(f"{group}/{name}")
        count = min(len(time), len(values))
        return time[:count], values[:count]

    def setting(self, name: str, default: Any = None) -> Any:
        """A root attribute, as a plain string, number or list."""
        value = self.file.attrs.get(name, default)
        if isinstance(value, bytes):
            return value.decode(errors="replace")
        return value.tolist() if isinstance(value, (np.generic, np.ndarray)) else value

    def constants(self, name: str) -> list[float]:
        """The numbers that a setting lists; none if it is absent or an expression."""
        try:
            return [float(item) for item in str(self.setting(name)).strip("[]").split(",")]
        except ValueError:
            return []

    @property
    def finished(self) -> bool:
        return bool(self.setting("finished", True))

    @property
    def warnings(self) -> list[str]:
        return str(self.setting("warnings", "")).splitlines()

    @property
    def replicas(self) -> int:
        return int(self.setting("replicas", 1))

    @property
    def plate(self) -> tuple[float, float] | None:
        ends = self.constants("plate")
        return (ends[0], ends[1]) if len(ends) == 2 and ends[0] < ends[1] else None

    @property
    def wall_side(self) -> int:
        """The sign of x2 in the fluid beside the flat wall; 0 if there is no such wall."""
        return {"above": 1, "everywhere": 0}.get(self.setting("fluid"), -1)

    @property
    def bodies(self) -> list[str]:
        """The groups that hold them."""
        return [f"bodies/{number}" for number in range(len(self.file.get("bodies", ())))]

    @property
    def surfaces(self) -> list[str]:
        return self.bodies + [name for name in ("enclosure", "second_wall") if name in self.file]

    def frame_nearest(self, time: float) -> int:
        return int(np.argmin(np.abs(self.time - time)))

    def with_frames(self) -> "Result":
        if len(self.time) == 0:
            raise BadInput(f"{self.path} has no frame yet")
        return self

    def _check_layout(self) -> None:
        if self.setting("format_version", 1) not in FORMATS:
            raise BadInput(f"{self.path} has a format that this version of eddywalk cannot read")
        for name, rank in {"time": 1, "x1": 1, "x2": 1, "u1": 3, "u2": 3}.items():
            if name not in self or self.file[name].ndim != rank:
                raise BadInput(f"{self.path} is not a result: it has no {rank}-D /{name}")
        grid = self.file["x2"].shape + self.file["x1"].shape
        for name, shape in {"u1": grid, "u2": grid, "omega": grid, "theta": grid[1:]}.items():
            if name in self and (self.file[name].shape[1:] != shape or 0 in shape):
                raise BadInput(f"{self.path}: /{name} does not lie on the grid of /x1 and /x2")

    def _count_whole_frames(self) -> int:
        """A run that is going on, or was killed, may have begun one frame more."""
        lengths = [len(self.file[name]) for name in ("u1", "u2", "omega", "theta") if name in self]
        time = self.read("time")[: min(lengths)]
        in_order = np.diff(time, prepend=-np.inf) > 0
        return len(time) if in_order.all() else int(np.argmin(in_order))


def _open(path: Path) -> h5py.File:
    try:
        # Without a lock, looking at a file can never make the run that writes it fail.
        return h5py.File(path, "r", locking=False)
    except OSError as error:
        if "locking flag" in str(error):  # the caller has it open already, with a lock
            return h5py.File(path, "r")
        reason = os.strerror(error.errno) if error.errno else "it is not HDF5, or is cut short"
        raise BadInput(f"cannot read {path}: {reason}") from error
