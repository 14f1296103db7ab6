from eddywalk.comparison import Comparison, FrameError, Peak, compare, describe, first_peak

__all__ = ["Comparison", "FrameError", "Peak", "compare", "describe", "first_peak"]
