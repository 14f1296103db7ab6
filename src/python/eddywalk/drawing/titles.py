"""Composes a figure's default title: the run, the error of what is shown, and the warnings."""

from collections.abc import Sequence

from ..labels import warning_lines
from ..layout import BIAS, SAMPLES
from ..quantities import ERROR_ATTRIBUTE, VELOCITY, quantities_of
from ..result import Result
from .ensembles import PANELS
from .maps import MAPS
from .view import View

# The quantities of a refinement study that a figure or a panel shows. The default is the velocity.
SHOWN_QUANTITIES = {
    "overview": ("velocity", "forces"),
    "history": ("energy", "enstrophy"),
    "energy": ("energy",),
    "enstrophy": ("enstrophy",),
    **dict.fromkeys(("forces", "force_1", "force_2", "torque", "drag", "spectrum"), ("forces",)),
    **dict.fromkeys(("mean", *(name for name in MAPS if MAPS[name].is_mean)), ("mean",)),
}


def _estimated_errors(result: Result, what: str) -> list[str]:
    """Describes the errors that a refinement study has stored for the quantities of a figure."""
    shown = SHOWN_QUANTITIES.get(what.rpartition("/")[2], ("velocity",))
    notes = []
    for quantity in quantities_of(result):
        bias = result.datasets.get(quantity.datasets[0] + BIAS)
        error = None if bias is None else bias.attrs.get(ERROR_ATTRIBUTE)
        error = result.setting("error") if quantity is VELOCITY else error
        is_drawn = quantity.name != "forces" or what != "overview" or result.bodies
        if quantity.name in shown and is_drawn and error is not None:
            notes.append(f"{float(f'{100 * error:.2g}'):g} % in the {quantity.title}")
    return notes


def _describe(result: Result, what: str) -> str:
    notes = [f"ν = {nu:.4g}" for nu in result.constants("nu") if "nu" not in result.random_options]
    if names := [variable.name for variable in result.quantities(SAMPLES)]:
        notes.append(f"random {', '.join(names)}")
    if errors := _estimated_errors(result, what):
        notes.append(f"estimated error {' and '.join(errors)}")
    elif what.partition(":")[0] in PANELS:
        notes.append(f"{result.replicas} replicas")
    elif result.replicas > 1:
        is_studied = result.setting("error") is not None
        notes.append(f"mean of {result.replicas} replicas" + ", with 95 % bands" * (not is_studied))
    if not result.finished:
        notes.append("unfinished")
    return ",   ".join([result.path.name, *notes])


def default_title(views: Sequence[View], what: str) -> str:
    """Several results are named by the legend, so their title has only their warnings."""
    if len(views) == 1:
        result = views[0].result
        return "\n".join([_describe(result, what), *warning_lines({"": result.warnings})])
    return "\n".join(warning_lines({str(view.label): view.result.warnings for view in views}))
