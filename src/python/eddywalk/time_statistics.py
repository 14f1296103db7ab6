"""The public function `stats`: the time statistics of all the signals of a result."""

import math
import posixpath
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .coefficients import LOAD_COEFFICIENTS, SURFACE_COEFFICIENTS, Reference, frames_within
from .coefficients import reference_of, source_of_coefficient, surface_mean
from .errors import BadInput, SolverWarning
from .files import PathLike
from .layout import FLUID_FRACTION, INTERVAL_MEAN
from .result import Array, Result
from .signal_statistics import SignalStatistics, signal_statistics
from .signals import has_own_signal, signal_paths, window_of
from .time_series import MIN_SAMPLES

MIN_FRAMES = 16  # for the mean of a surface's values in a flow that oscillates
MIN_ROWS_PER_PERIOD = 4

Signals = dict[str, SignalStatistics]


@dataclass
class Statistics:
    """The statistics of a result from `start` to `end`. Indexing gives those of the history.

    `groups` has them by group and name. The groups are "history", those of the surfaces such as
    "bodies/0", and "probes/K". `coefficients` has C_D, C_L and C_M in the same way, with St as
    their frequency. `surfaces` has x1, x2, C_p and C_f along each surface, and along the "wall".
    """

    start: float
    end: float
    groups: dict[str, Signals] = field(default_factory=dict)
    coefficients: dict[str, Signals] = field(default_factory=dict)
    surfaces: dict[str, dict[str, Array]] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    def __getitem__(self, name: str) -> SignalStatistics:
        return self.groups["history"][name]

    def strouhal(self, group: str = "history") -> float:
        """The Strouhal number of the lift, or of the drag if only that oscillates."""
        loads = self.coefficients[group]
        return (loads["C_L"].frequency if "C_L" in loads else 0) or loads["C_D"].frequency

    def _entries(self, group: str) -> dict[str, Any]:
        signals = self.groups.get(group, {}) | self.coefficients.get(group, {})
        entries: dict[str, Any] = {name: each.as_dict() for name, each in signals.items()}
        if group in self.coefficients:
            entries["St"] = self.strouhal(group)
        for name, values in self.surfaces.get(group, {}).items():
            entries[name] = [x if math.isfinite(x) else None for x in values.tolist()]
        return entries

    def as_dict(self) -> dict[str, Any]:
        """Returns what eddywalk-stats -json prints."""
        document = self._entries("history")
        for group in dict.fromkeys([*self.groups, *self.surfaces]):
            if "/" in group:
                document.setdefault(posixpath.dirname(group), []).append(self._entries(group))
            elif group != "history":
                document[group] = self._entries(group)
        return document | {"from": self.start, "to": self.end, "warnings": self.warnings}

    def _rows(self) -> Iterator[tuple[str, SignalStatistics]]:
        """A lone body's loads and the interval means would repeat other rows, and the replicas'
        resolution is no signal."""
        for group, signals in self.groups.items():
            if group == "bodies/0" and "bodies/1" not in self.groups:
                continue
            for name, each in (signals | self.coefficients.get(group, {})).items():
                if not name.endswith(INTERVAL_MEAN) and name not in ("dt", "blob"):
                    yield name if group == "history" else f"{group}/{name}", each

    def __str__(self) -> str:
        rows, span = list(self._rows()), f"t = {self.start:g} to {self.end:g}"
        width = max(len(span), *(len(name) for name, _ in rows))
        lines = [f"{span:{width}}{'mean':>13}{'stderr':>10}{'rms':>11}{'frequency':>11}"]
        for name, each in rows:
            frequency = f"{each.frequency:.5g}" if each.frequency else "-"
            figures = f"{each.mean:13.5g}{each.stderr:10.2g}{each.rms:11.4g}{frequency:>11}"
            lines.append(f"{name:{width}}{figures}")
        if "history" in self.coefficients and self.strouhal():
            lines.append(f"St = {self.strouhal():.4g}")
        for group, values in self.surfaces.items():
            for name in filter(values.__contains__, SURFACE_COEFFICIENTS.values()):
                low, high = np.nanmin(values[name]), np.nanmax(values[name])
                lines.append(f"The mean {name} on {group} runs from {low:.4g} to {high:.4g}.")
        return "\n".join(lines)


def _add_signals(found: Statistics, result: Result) -> None:
    span = found.start, found.end
    for path in signal_paths(result):
        group, name = posixpath.split(path)
        if group != "probes":
            own = found.groups.setdefault(group, {})
            quantity = own.get(name.removesuffix(INTERVAL_MEAN))
            own[name] = quantity or signal_statistics(result, path, *span)
        elif name != FLUID_FRACTION:
            for probe in range(result.variables[path].shape[1]):
                own = found.groups.setdefault(f"probes/{probe}", {})
                own[name] = signal_statistics(result, path, *span, probe)
    found.groups = {"history": found.groups.pop("history")} | found.groups


def _add_coefficients(found: Statistics, result: Result, reference: Reference) -> None:
    for group, signals in found.groups.items():
        if group == "history" and not result.bodies:  # The bodies' loads are 0, and hide the drag.
            signals = {"drag": signals["drag"]} if result.wall_side else {}
        if loads := [name for name in LOAD_COEFFICIENTS if name in signals]:
            found.coefficients[group] = {
                LOAD_COEFFICIENTS[name]: signals[name].scaled(
                    reference.unit(name, result), reference.time
                )
                for name in loads
            }
    for surface in result.surfaces + ["wall"] * bool(result.wall_side):
        group, sign = ("", -result.wall_side) if surface == "wall" else (f"{surface}/", 1)
        axes = ("x1", "x2") if group else ("x1",)
        values = found.surfaces[surface] = {axis: result.read(group + axis) for axis in axes}
        for name, symbol in SURFACE_COEFFICIENTS.items():
            name = source_of_coefficient(name, result)
            if group + name not in result:
                continue
            unit = reference.unit(name, result)
            try:
                mean, stderr = surface_mean(result, group + name, found.start, found.end)
            except BadInput as error:
                found.warnings += [str(error)] * (str(error) not in found.warnings)
                continue
            values[symbol], values[symbol + "_stderr"] = sign * mean / unit, stderr / unit


def _watched(found: Statistics, result: Result) -> list[Signals]:
    """Returns the signals that show a transient, in sets that share a scale. Behind a body the
    energy grows long after the loads have settled, so it counts only if there is no other."""
    history = found.groups["history"]
    sets = [{"drag": history["drag"]}] if result.wall_side else []
    for group, signals in found.groups.items():
        names = ("u1", "u2") if group.startswith("probes") else ("force_1", "force_2")
        if group in result.bodies or group.startswith("probes"):
            sets.append({f"{group}/{name}": signals[name] for name in names})
    sets = [signals for signals in sets if any(each.scale > 0 for each in signals.values())]
    return sets + [{"energy": history["energy"]}] * (not result.bodies and not result.plate)


def _add_warnings(found: Statistics, result: Result) -> None:
    time, watched = result.read("history/time"), _watched(found, result)
    rows = int(np.sum((found.start <= time) & (time <= found.end)))
    highest = max((each.frequency for signals in watched for each in signals.values()), default=0)
    if rows <= max(MIN_SAMPLES, MIN_ROWS_PER_PERIOD * highest * (found.end - found.start)):
        found.warnings.append(
            f"{rows} rows of history are too few for the rms and the frequency; lower"
            " -history_every, or start earlier"
        )
    changes = [
        f"{name} {change}"
        for signals in watched
        for name, each in signals.items()
        if (change := each.transient(math.hypot(*(other.scale for other in signals.values()))))
    ]
    if changes:
        found.warnings.append(
            f"the transient has not ended: {changes[0]} between t = {found.start:g} and"
            f" {found.end:g}; give a later -from, or run to a later -t_end"
        )
    frames = len(frames_within(result, found.start, found.end))
    if found.surfaces and highest and frames < MIN_FRAMES:
        found.warnings.append(
            f"C_p and C_f are means of only {frames} frames of a flow that oscillates; lower"
            " -output_every"
        )
    if not has_own_signal(result, "history/energy"):
        found.warnings.append(
            "the replicas' own signals are not stored, so the rms and the frequency are those of"
            " their mean; run it again without -output_replicas off"
        )


def compute_statistics(
    path: PathLike, start: float | None, end: float | None, reference: Reference | None
) -> Statistics:
    with Result(path) as result:
        if "history/energy" not in result or "history/drag" not in result:
            raise BadInput(f"{result.path} has no /history of a run; give a result of eddywalk")
        found = Statistics(*window_of(result, start, end), warnings=result.warnings)
        _add_signals(found, result)
        if reference:
            _add_coefficients(found, result, reference)
        _add_warnings(found, result)
    return found


def stats(
    result: PathLike,
    start: float | None = None,
    end: float | None = None,
    *,
    length: float | None = None,
    speed: float | None = None,
) -> Statistics:
    """Returns each signal's mean, standard error, rms and dominant frequency.

    By default the span is from -average_from, or else the second half. A reference `length` and
    `speed` add the coefficients.
    """
    found = compute_statistics(result, start, end, reference_of(length, speed))
    for line in found.warnings:
        warnings.warn(line, SolverWarning, stacklevel=2)
    return found
