"""What is shown of one result: its frames, its part of the plane, and its label."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ..errors import BadInput
from ..result import Array, Result


@dataclass(frozen=True)
class View:
    result: Result
    frames: list[int] = field(default_factory=list)
    station: float | None = None  # where profiles are taken; None leaves that open
    zoom: Sequence[float] | None = None  # x1min, x1max, x2min, x2max
    limits: Sequence[float] | None = None  # of the colours
    label: str | None = None  # the user's text; None for a result that is shown alone
    number: int = 0  # among the results

    def _span(self, axis: int) -> slice:
        """With a point to spare at each end."""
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
        return self._span(0)

    @cached_property
    def rows(self) -> slice:
        return self._span(1)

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

    def field(self, name: str, frame: int | None) -> Array:
        return self.crop(self.result.read(name, frame))
