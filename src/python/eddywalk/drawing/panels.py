"""Finds the panel that a name stands for: one of the named panels, or any dataset of the result."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from ..errors import BadInput
from ..layout import FIELD_DIMENSIONS, GRID, WALL_DIMENSIONS, Variable
from ..result import Result
from . import ensembles, histories, loads, profiles
from .maps import MAPS, FieldMap
from .style import literal
from .view import View

CurvePanel = Callable[[Any, View], None]  # It draws the curves of one result onto the axes.

CURVES: dict[str, CurvePanel] = {
    **{name: partial(profiles.draw_profiles, name) for name in profiles.SYMBOLS},
    "wall": profiles.draw_wall,
    **{name: partial(loads.draw_along_surfaces, name) for name in loads.SURFACE_LABELS},
    **{name: partial(loads.draw_load, name) for name in loads.LOAD_LABELS},
    "spectrum": loads.draw_spectrum,
    **{name: partial(histories.draw_history, name) for name in histories.HISTORY_LABELS},
    **{f"probes_{name}": partial(histories.draw_probes, name) for name in ("u1", "u2")},
}


def find_panel(name: str, result: Result) -> FieldMap | CurvePanel | None:
    """The named panels come first, except that those of surfaces need a result with a surface.

    Those of ensembles may name their signal, as in bands:force_2.
    """
    kind, _, signal = name.partition(":")
    if kind in ensembles.PANELS:
        return partial(ensembles.PANELS[kind], signal or ensembles.default_signals(result)[0])
    named = MAPS.get(name) or CURVES.get(name)
    if named and (name not in loads.SURFACE_LABELS or result.surfaces):
        return named
    if variable := _find_variable(name, result):
        return _panel_of(variable, result, all_surfaces="/" not in name)
    return named


def _find_variable(name: str, result: Result) -> Variable | None:
    """Accepts a path, GROUP_NAME, or a bare name, for which the root and the history come first."""
    paths = [name.lstrip("/")]
    if "/" not in name:
        paths += [f"{group}/{name}" for group in ("history", *result.surfaces, *result.groups)]
        paths += [path for path in result.variables if path.replace("/", "_") == name]
    found = (result.variables.get(path) for path in paths)
    return next((v for v in found if v and v.is_numeric and not v.is_coordinate), None)


def _panel_of(variable: Variable, result: Result, all_surfaces: bool) -> FieldMap | CurvePanel:
    name, group, rank = variable.name, variable.group, len(variable.shape)
    if variable.dimensions in (FIELD_DIMENSIONS, GRID):
        return field_map(variable, result)
    if variable.scales == WALL_DIMENSIONS:
        return partial(profiles.draw_along_wall, variable.path)
    if group in result.surfaces and variable.dimensions == ("time", "point"):
        return partial(loads.draw_along_surfaces, name, only=None if all_surfaces else group)
    if group in result.surfaces and variable.time_axis == 0 and rank == 1 and all_surfaces:
        return partial(loads.draw_load, name)
    if variable.scales == ("history/time",) and group == "history":
        return partial(histories.draw_history, name)
    if group == "probes" and variable.dimensions == ("time", "probe"):
        return partial(histories.draw_probes, name)
    if rank == 1 or (rank == 2 and variable.time_axis is not None):
        return partial(histories.draw_series, variable.path)
    raise BadInput(f"/{variable.path} is not a field on the grid or a curve, so it has no plot")


def field_map(variable: Variable, result: Result) -> FieldMap:
    """A field gets a diverging colour scale if it has negative values in the last frame."""
    is_mean = variable.time_axis is None
    last = result.read(variable.path, None if is_mean else len(result.time) - 1)
    label = literal(variable.long_name).replace(", ", ",\n", 1)
    return FieldMap(label, variable.path, bool(np.any(last < 0)), is_mean)


def common_names(views: Sequence[View], group: str, first: Sequence[str] = ()) -> list[str]:
    """Lists the quantities that all results have in a group, starting with those in `first`."""
    names = dict.fromkeys([*first, *(v.name for v in views[0].result.quantities(group))])
    return [name for name in names if all(f"{group}/{name}" in view.result for view in views)]
