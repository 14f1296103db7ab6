"""Runs the eddywalk solver, opens its results with xarray, and compares, merges and plots them.

    import eddywalk
    flow = eddywalk.run(nu=0.01, t_end=1, body="circle(0,0,1)", stream=1)
    flow.history.force_1.plot()
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .errors import BadInput, Error, SolverWarning, Stopped

if TYPE_CHECKING:
    from .comparison import compare
    from .convergence.refinement import converge
    from .drawing.plotting import plot
    from .merging import merge
    from .running import run, sweep
    from .solution import Solution
    from .solution import open as open  # noqa: F401
    from .time_statistics import stats

# Each public name is imported from its module on first use, so that merging needs only h5py.
_MODULES = {
    "run": "running",
    "sweep": "running",
    "open": "solution",
    "Solution": "solution",
    "compare": "comparison",
    "converge": "convergence.refinement",
    "merge": "merging",
    "plot": "drawing.plotting",
    "stats": "time_statistics",
}
# `open` is left out, so that `from eddywalk import *` does not replace the built-in function.
__all__ = ["BadInput", "Error", "SolverWarning", "Stopped"]
__all__ += ["run", "sweep", "Solution", "compare", "converge", "merge", "plot", "stats"]


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'eddywalk' has no attribute {name!r}")
    return getattr(import_module(f".{_MODULES[name]}", __name__), name)


def __dir__() -> list[str]:
    return sorted({*__all__, *_MODULES})
