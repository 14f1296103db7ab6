"""Selects what a figure shows of one result: the frames, the region of the plane and the label."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ..coefficients import LOAD_COEFFICIENTS, SURFACE_COEFFICIENTS, Reference
from ..coefficients import source_of_coefficient
from ..errors import BadInput
from ..result import Array, Result
from .style import literal


@dataclass(frozen=True)
class View:
    result: Result
    frames: list[int] = field(default_factory=list)
    station: float | None = None  # the x1 of the profiles, or None to choose it automatically
    zoom: Sequence[float] | None = None  # x1min, x1max, x2min, x2max
    limits: Sequence[float] | None = None  # the ends of the colour scale
    label: str | None = None  # the legend's text, or None for a result that is shown alone
    number: int = 0  # the result's index in the figure, which selects its colour
    by_distance: bool = False  # whether bodies are drawn against arc length, and not against x1
    start: float | None = None  # of time means, or None for the default
    reference: Reference | None = None  # if it is given, loads are drawn as coefficients
    signals: Sequence[str] = ()  # those that the figures of ensembles show

    def _index_range(self, axis: int) -> slice:
        """The grid indices within the zoom along an axis, and one more at each end."""
        points = (self.result.x1, self.result.x2)[axis]
        if not self.zoom:
            return slice(None)
        low, high = self.zoom[2 * axis : 2 * axis + 2]
        if high <= points.min() or low >= points.max():
            raise BadInput(
                f"-zoom is outside the grid of {self.result.path}, where x{axis + 1} runs from"
                f" {points.min():g} to {points.max():g}"
            )
        ends = sorted(int(np.argmin(np.abs(points - end))) for end in (low, high))
        return slice(max(ends[0] - 1, 0), ends[1] + 2)

    @cached_property
    def columns(self) -> slice:
        return self._index_range(0)

    @cached_property
    def rows(self) -> slice:
        return self._index_range(1)

    @property
    def x1(self) -> Array:
        return self.result.x1[self.columns]

    @property
    def x2(self) -> Array:
        return self.result.x2[self.rows]

    @property
    def bounds(self) -> Sequence[float]:
        return self.zoom or (self.x1.min(), self.x1.max(), self.x2.min(), self.x2.max())

    def crop(self, values: Array) -> Array:
        return values[self.rows, self.columns]

    def label_of(self, path: str) -> str:
        """The dataset's long_name, as an axis label."""
        return literal(self.result.variable(path).long_name)

    def source_of(self, name: str) -> str:
        """The dataset that is drawn for a quantity."""
        return source_of_coefficient(name, self.result) if self.reference else name

    def unit_and_label(self, name: str, label: str) -> tuple[float, str]:
        """Returns what to divide a quantity by, and its label, which may be a coefficient's."""
        symbol = (LOAD_COEFFICIENTS | SURFACE_COEFFICIENTS).get(name)
        if not (symbol and self.reference):
            return 1, label
        return self.reference.unit(self.source_of(name), self.result), f"${symbol}$"

    def field(self, name: str, frame: int | None) -> Array:
        return self.crop(self.result.read(name, frame))
