"""The curves of a figure as CSV, a point to a row."""

import csv
import math
from pathlib import Path
from typing import Any

from ..errors import BadInput
from .lines import DRAWN

HEADER = ("result", "quantity", "part", "time", "along", "at", "value", "low", "high")


def as_text(text: str) -> str:
    """A spreadsheet would run a cell that starts like a formula."""
    return "'" + text if text.lstrip()[:1] in tuple("=+-@") or text[:1] in tuple("\t\r") else text


def write_curves(figure: Any, path: Path) -> None:
    drawn = [DRAWN[line] for axes in figure.axes for line in axes.lines if line in DRAWN]
    if not drawn:
        raise BadInput("this -figure has no curves for a .csv; choose another, such as profiles")
    with path.open("w", newline="", encoding="utf-8", errors="replace") as file:
        writer = csv.writer(file)
        writer.writerow(HEADER)
        for name, curve in drawn:
            start = (as_text(name), curve.quantity, curve.part, curve.time, curve.along)
            for i, (at, value) in enumerate(zip(curve.points.tolist(), curve.values.tolist())):
                half = math.nan if curve.half is None else float(curve.half[i])
                band = ("", "") if math.isnan(half) else (value - half, value + half)
                writer.writerow((*start, at, value, *band))
