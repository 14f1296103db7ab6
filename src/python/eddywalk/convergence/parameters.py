"""The discretisation parameters of a refinement study, and the options that scale each.

They are the time step, the blob radius and the population. Each has a size h, which is the step,
the radius or one over the population, and contributes a bias proportional to a power of h.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

Settings = dict[str, str]  # each option's text by its name, as the solver reports it


def format_option(settings: Settings, name: str) -> str:
    """Returns a numeric option as a user would type it, rounded for a message."""
    value = float(settings[name])
    return f"-{name} {value:.4g}" if value < 1e4 else f"-{name} {value:.0f}"


def step_count(settings: Settings) -> int:
    """Counts the steps as the solver's schedule does, before any adaptive subdivision."""
    t_end, every, dt = (float(settings[name]) for name in ("t_end", "output_every", "dt"))
    intervals = int(t_end / every + 1e-9)
    rest = t_end - intervals * every
    in_rest = max(math.ceil(rest / dt - 1e-9), 1) if rest > 1e-9 * every or not intervals else 0
    return intervals * max(math.ceil(every / dt - 1e-9), 1) + in_rest


def _scale_step(settings: Settings, factor: float) -> Settings:
    """Scales -step_slack with -dt, so that the steps which the solver shortens scale too."""
    steps = step_count(settings)
    factor = steps / max(round(steps / factor), 1)
    overrides = {"dt": repr(float(settings["t_end"]) / steps * factor)}
    return overrides | {"step_slack": repr(float(settings.get("step_slack", 1)) * factor)}


def _scale_blob(settings: Settings, factor: float) -> Settings:
    """In schemes 1 and 2 the lattice spacing scales with the blob radius."""
    overrides = {"blob": repr(float(settings["blob"]) * factor)}
    if "lattice_h" in settings:
        spacings, counts = (settings[name].split(",") for name in ("lattice_h", "lattice_n"))
        overrides["lattice_h"] = ",".join(repr(float(h) * factor) for h in spacings)
        overrides["lattice_n"] = ",".join(str(math.ceil(int(n) / factor - 1e-9)) for n in counts)
    return overrides


def _population_option(settings: Settings) -> str:
    return "particles" if "particles" in settings else "copies"


def _scale_population(settings: Settings, factor: float) -> Settings:
    name = _population_option(settings)
    return {name: str(max(round(int(settings[name]) / factor), 1))}


@dataclass(frozen=True)
class ConvergenceModel:
    """The refinement ratios of a parameter's levels, and its expected order of convergence."""

    coarser: float  # the coarser level's size over the base run's
    finer: float  # the finer level's size over the base run's, or 1 if there is no such level
    orders: tuple[float, float, float]  # the lowest, the nominal and the highest


# The step's model for integrators that are not of second order. At twice its default step, ab4
# would be unstable.
STEP_MODELS = {
    "euler": ConvergenceModel(2, 1 / 2, (0.75, 1, 2.3)),
    "ab4": ConvergenceModel(1.4, 1 / 1.6, (0.75, 3, 5)),
}


@dataclass(frozen=True)
class Parameter:
    """One discretisation parameter."""

    name: str
    scaled: Callable[[Settings, float], Settings]  # gives the options that multiply h by a factor
    size: Callable[[Settings], float]  # gives h
    default_model: ConvergenceModel

    def model(self, settings: Settings) -> ConvergenceModel:
        special = STEP_MODELS.get(settings["integrator"]) if self is STEP else None
        return special or self.default_model

    def nominal_order(self, settings: Settings) -> float:
        return self.model(settings).orders[1]

    def option(self, settings: Settings) -> str:
        """Returns the name of the solver's option that sets this parameter."""
        return {"step": "dt", "blob": "blob"}.get(self.name) or _population_option(settings)


STEP = Parameter(
    "step",
    _scale_step,
    lambda settings: float(settings["t_end"]) / step_count(settings),
    ConvergenceModel(2, 1 / 2, (0.75, 1.8, 2.3)),
)
BLOB = Parameter(
    "blob",
    _scale_blob,
    lambda settings: float(settings["blob"]),
    ConvergenceModel(1.6, 1 / 1.6, (1.2, 2, 4)),
)
POPULATION = Parameter(
    "population",
    _scale_population,
    lambda settings: 1 / int(settings[_population_option(settings)]),
    ConvergenceModel(4, 1, (1, 1, 1)),
)
PARAMETERS = (STEP, BLOB, POPULATION)
