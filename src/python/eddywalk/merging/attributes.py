"""Merges the HDF5 attributes of the parts: those on which all parts agree are kept."""

import math
import re
from typing import Any

import h5py
import numpy as np

from ..layout import own_attributes
from ..result import Result
from .compatibility import identical

# These root attributes describe one run. They are untrue of the merge even where all parts agree.
RUN_ATTRIBUTES = ("output", "output_particles", "first_replica", "replicas_requested")
ERROR_ESTIMATES = ("error", "error_noise", "error_bias", "ladder", "target")

# These root attributes are computed from those of all parts.
COMBINED = ("replicas", "warnings", "trusted_until", "force_difference")


class AttributeMerger:
    """Accumulates the attributes of the root, the groups and the datasets, one part at a time."""

    def __init__(self) -> None:
        self._common: dict[str, dict[str, Any]] = {}  # by the path of the object that has them
        self._seen: dict[str, set[str]] = {}
        self._replicas = 0
        self._warnings: dict[str, str] = {}  # one of each kind, keyed by its text without numbers
        self._trusted_until = math.inf
        self._force_differences: list[float] = []

    def add(self, part: Result) -> None:
        for path, item in [("/", part.file), *part.objects.items()]:
            if item is not None:
                self._intersect(path, own_attributes(item))
        self._replicas += part.replicas
        for line in part.warnings:
            self._warnings.setdefault(re.sub(r"[\d.]+", "", line), line)
        self._trusted_until = min(self._trusted_until, part.setting("trusted_until", math.inf))
        if "force_difference" in part.file.attrs:
            self._force_differences.append(part.file.attrs["force_difference"])

    def _intersect(self, path: str, attributes: dict[str, Any]) -> None:
        self._seen.setdefault(path, set()).update(attributes)
        self._common[path] = {
            name: value
            for name, value in self._common.get(path, attributes).items()
            if name in attributes and identical(value, attributes[name]) and _is_portable(value)
        }

    def run_attributes(self) -> list[str]:
        """The omitted attributes that describe one run. /replica_seed replaces differing seeds."""
        return [name for name in RUN_ATTRIBUTES if name in self._seen["/"]]

    def write(self, file: Any) -> list[str]:
        """Gives the objects in `file` their attributes. Returns warnings of those it omits."""
        warnings = []
        for path in filter(file.__contains__, self._common):
            # The datasets already have the first part's long_name, whose wording may differ.
            is_dataset = isinstance(file[path], h5py.Dataset)
            handled = {"long_name"} if is_dataset else set()
            if path == "/":
                handled = {*RUN_ATTRIBUTES, *ERROR_ESTIMATES, *COMBINED}
            common = self._common[path]
            file[path].attrs.update({name: common[name] for name in common if name not in handled})
            if omitted := self._seen[path] - {*common, *handled, *["seed"] * (path == "/")}:
                warnings.append(_warning(path, omitted, "not the same in all parts"))
        if omitted := self._seen["/"].intersection(ERROR_ESTIMATES):
            warnings.append(_warning("/", omitted, "an error estimate holds for one run only"))
        file.attrs["replicas"] = self._replicas
        file.attrs["warnings"] = "\n".join(self._warnings.values())
        file.attrs["trusted_until"] = self._trusted_until
        if self._force_differences:
            file.attrs["force_difference"] = max(self._force_differences)
        return warnings


def _is_portable(value: Any) -> bool:
    """An HDF5 reference is an address in its own file, and means nothing in another."""
    return isinstance(value, str) or not any(
        isinstance(item, h5py.Reference) for item in np.ravel(value)[:1]
    )


def _warning(path: str, names: set[str], reason: str) -> str:
    owner = "the root" if path == "/" else f"/{path}"
    listed = ", ".join(sorted(names))
    return f"left out the attribute{'s' * (len(names) > 1)} {listed} of {owner}: {reason}"
