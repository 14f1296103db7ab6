"""Exports the curves of a figure as CSV, with a row for each point."""

import csv
import math
from pathlib import Path
from typing import Any

from ..errors import BadInput
from .curves import CURVE_OF_LINE

HEADER = ("result", "quantity", "part", "time", "along", "at", "value", "low", "high")


def escape_formula(text: str) -> str:
    """Puts ' before text that a spreadsheet would evaluate as a formula."""
    return "'" + text if text.lstrip()[:1] in tuple("=+-@") or text[:1] in tuple("\t\r") else text


def write_curves(figure: Any, path: Path) -> None:
    drawn = [
        CURVE_OF_LINE[line] for axes in figure.axes for line in axes.lines if line in CURVE_OF_LINE
    ]
    if not drawn:
        raise BadInput("this -figure has no curves for a .csv; choose another, such as profiles")
    with path.open("w", newline="", encoding="utf-8", errors="replace") as file:
        writer = csv.writer(file)
        writer.writerow(HEADER)
        for name, curve in drawn:
            start = (
                escape_formula(name),
                escape_formula(curve.quantity),
                curve.part,
                curve.time,
                escape_formula(curve.along),
            )
            for i, (at, value) in enumerate(zip(curve.points.tolist(), curve.values.tolist())):
                half_width = math.nan if curve.half_width is None else float(curve.half_width[i])
                band = (
                    ("", "") if math.isnan(half_width) else (value - half_width, value + half_width)
                )
                writer.writerow((*start, at, value, *band))
