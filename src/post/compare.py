"""Re-exports the comparison of results from the package eddywalk."""

from eddywalk.comparison import Comparison, FrameError, Peak, compare, describe, first_peak

__all__ = ["Comparison", "FrameError", "Peak", "compare", "describe", "first_peak"]
