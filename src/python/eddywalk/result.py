"""Reads the datasets and the attributes of an HDF5 result file, whether finished or not.

Only the coordinates and the velocity are required, so a reference solution may come from another
program. `Result.variables` describes whatever else the file holds.
"""

import os
from functools import cached_property
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

from .errors import BadInput
from .files import PathLike
from .layout import BIAS, STDERR, Variable, describe_datasets, find_datasets, walk

Array = NDArray[np.float64]

FORMATS = (1, 3, 4, 8)  # Only checkpoints have the other formats.
REQUIRED_RANKS = {"time": 1, "x1": 1, "x2": 1, "u1": 3, "u2": 3}


class Result:
    """An open result file. Use it in a `with` statement."""

    def __init__(self, path: PathLike) -> None:
        self.path = Path(path)
        self.file = _open(self.path)
        try:
            self.objects = self._read_objects()
            self._check_layout()
        except BadInput:
            self.file.close()
            raise
        self.x1, self.x2 = self.read("x1"), self.read("x2")
        self.time = self.read("time")[: self._count_complete_frames()]

    def __enter__(self) -> "Result":
        return self

    def __exit__(self, *exception: object) -> None:
        self.file.close()

    def __contains__(self, name: str) -> bool:
        return isinstance(self.objects.get(name) or self.file.get(name), h5py.Dataset)

    @cached_property
    def datasets(self) -> dict[str, Any]:
        """Every HDF5 dataset but those of the particles and the batches, by its path."""
        return find_datasets(self.objects)

    @cached_property
    def variables(self) -> dict[str, Variable]:
        """The description of each of those datasets."""
        return describe_datasets(self.datasets)

    @property
    def groups(self) -> list[str]:
        """The paths of the groups that hold those datasets. The root has the empty path."""
        return list(dict.fromkeys(variable.group for variable in self.variables.values()))

    def variable(self, path: str) -> Variable:
        if path not in self.variables:
            raise BadInput(f"{self.path} has no /{path}")
        return self.variables[path]

    def quantities(self, group: str) -> list[Variable]:
        """The datasets of a group, without its coordinates and error estimates."""
        return [v for v in self.variables.values() if v.group == group and v.is_quantity]

    def read(self, name: str, frame: int | None = None) -> Array:
        """Reads a dataset, or one frame of it, as 64-bit floats."""
        return np.asarray(self.read_raw(name, frame, np.float64))

    def read_raw(self, name: str, frame: int | None = None, dtype: Any = None) -> Any:
        """Reads a dataset, or one frame of it, by default in the type that the file gives it."""
        if name not in self:
            raise BadInput(f"{self.path} has no /{name}")
        try:
            dataset = self.objects.get(name) or self.file[name]
            return np.asarray(dataset[() if frame is None else frame], dtype or dataset.dtype)
        except (OSError, ValueError, IndexError) as error:
            raise BadInput(f"{self.path}: /{name} is damaged") from error

    def stderr(self, name: str, frame: int | None = None) -> Array | None:
        """The standard error of a mean over replicas, if there is one."""
        has_stderr = self.replicas > 1 and name + STDERR in self
        return self.read(name + STDERR, frame) if has_stderr else None

    def bias(self, name: str) -> Array | None:
        """The bias that eddywalk-converge has estimated, if any. A field's is at the last time."""
        return self.read(name + BIAS) if name + BIAS in self else None

    def history(self, name: str, group: str = "history") -> tuple[Array, Array]:
        """The times and the values of a history, as far as both have been written."""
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
        """The numbers that a setting lists. The list is empty if it is absent or a formula."""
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

    @cached_property
    def replicas(self) -> int:
        return int(self.setting("replicas", 1))

    @property
    def random_options(self) -> list[str]:
        """The numeric options that differ between replicas. Their settings are one draw's."""
        listed = "" if self.setting("draw") is not None else self.setting("random_options", "")
        return [item.partition("=")[0] for item in listed.split(";") if item]

    @property
    def has_random_fields(self) -> bool:
        names = self.setting("physics_options", "").split()
        return any("random_field_" in str(self.setting(name)) for name in names)

    @property
    def plate(self) -> tuple[float, float] | None:
        """The x1 of both ends of the no-slip part of the flat wall, if it is finite."""
        ends = self.constants("plate")
        return (ends[0], ends[1]) if len(ends) == 2 and ends[0] < ends[1] else None

    @property
    def wall_side(self) -> int:
        """The sign of x2 in the fluid beside the flat wall, or 0 if there is no flat wall."""
        return {"above": 1, "everywhere": 0}.get(self.setting("fluid"), -1)

    @property
    def bodies(self) -> list[str]:
        """The paths of the bodies' groups."""
        return [f"bodies/{number}" for number in range(len(self.file.get("bodies", ())))]

    @property
    def surfaces(self) -> list[str]:
        """The paths of the groups of all boundaries that are made of panels."""
        return self.bodies + [name for name in ("enclosure", "second_wall") if name in self.file]

    def frame_nearest(self, time: float) -> int:
        return int(np.argmin(np.abs(self.time - time)))

    def with_frames(self) -> "Result":
        """Returns this result, or refuses it if it has no frame."""
        if len(self.time) == 0:
            raise BadInput(f"{self.path} has no frame yet")
        return self

    def _read_objects(self) -> dict[str, Any]:
        """Opens the groups and the datasets, and returns them by path."""
        try:
            return dict(walk(self.file))
        except (OSError, RuntimeError) as error:
            raise BadInput(f"{self.path}: its list of datasets is damaged") from error

    def _check_layout(self) -> None:
        if self.setting("format_version", 1) not in FORMATS:
            raise BadInput(f"{self.path} has a format that this version of eddywalk cannot read")
        for name, rank in REQUIRED_RANKS.items():
            if name not in self or self.file[name].ndim != rank:
                raise BadInput(f"{self.path} is not a result: it has no {rank}-D /{name}")
        grid = self.file["x2"].shape + self.file["x1"].shape
        for name, shape in {"u1": grid, "u2": grid, "omega": grid, "theta": grid[1:]}.items():
            if name in self and (self.file[name].shape[1:] != shape or 0 in shape):
                raise BadInput(f"{self.path}: /{name} does not lie on the grid of /x1 and /x2")

    def _count_complete_frames(self) -> int:
        """A run that is in progress or was killed may have written only part of a frame."""
        lengths = [len(self.file[name]) for name in ("u1", "u2", "omega", "theta") if name in self]
        time = self.read("time")[: min(lengths)]
        in_order = np.diff(time, prepend=-np.inf) > 0
        return len(time) if in_order.all() else int(np.argmin(in_order))


def _open(path: Path) -> h5py.File:
    try:
        # A reader's HDF5 lock could make the run that writes the file fail, so none is taken.
        return h5py.File(path, "r", locking=False)
    except OSError as error:
        if "locking flag" in str(error):  # The caller already has the file open with a lock.
            return h5py.File(path, "r")
        reason = os.strerror(error.errno) if error.errno else "it is not HDF5, or is cut short"
        raise BadInput(f"cannot read {path}: {reason}") from error
