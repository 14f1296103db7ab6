"""The three things that limit a run's accuracy, and the options that turn each."""

import math
from collections.abc import Callable
from dataclasses import dataclass

Settings = dict[str, str]  # options by name, as the solver prints them


def as_typed(settings: Settings, name: str) -> str:
    value = float(settings[name])
    return f"-{name} {value:.4g}" if value < 1e4 else f"-{name} {value:.0f}"


def steps_of(settings: Settings) -> int:
    """As the solver cuts the run, before it adapts."""
    t_end, every, dt = (float(settings[name]) for name in ("t_end", "output_every", "dt"))
    whole = int(t_end / every + 1e-9)
    rest = t_end - whole * every
    in_rest = max(math.ceil(rest / dt - 1e-9), 1) if rest > 1e-9 * every or not whole else 0
    return whole * max(math.ceil(every / dt - 1e-9), 1) + in_rest


def _turn_step(settings: Settings, factor: float) -> Settings:
    """Steps that the solver cuts must grow by as much."""
    steps = steps_of(settings)
    factor = steps / max(round(steps / factor), 1)
    turned = {"dt": repr(float(settings["t_end"]) / steps * factor)}
    return turned | {"step_slack": repr(float(settings.get("step_slack", 1)) * factor)}


def _turn_blob(settings: Settings, factor: float) -> Settings:
    """In schemes 1 and 2 the lattice goes with it."""
    turned = {"blob": repr(float(settings["blob"]) * factor)}
    if "lattice_h" in settings:
        spacings, counts = (settings[name].split(",") for name in ("lattice_h", "lattice_n"))
        turned["lattice_h"] = ",".join(repr(float(h) * factor) for h in spacings)
        turned["lattice_n"] = ",".join(str(math.ceil(int(n) / factor - 1e-9)) for n in counts)
    return turned


def population_option(settings: Settings) -> str:
    return "particles" if "particles" in settings else "copies"


def _turn_population(settings: Settings, factor: float) -> Settings:
    name = population_option(settings)
    return {name: str(max(round(int(settings[name]) / factor), 1))}


@dataclass(frozen=True)
class Law:
    """How a bias is expected to change with its knob."""

    coarser: float  # the factors of the two rungs; 1 if there is no finer one
    finer: float
    orders: tuple[float, float, float]  # the least, the usual and the most


# At twice its default step, ab4 would be unstable.
STEP_LAWS = {"euler": Law(2, 1 / 2, (0.75, 1, 2.3)), "ab4": Law(1.4, 1 / 1.6, (0.75, 3, 5))}


@dataclass(frozen=True)
class Knob:
    """The bias goes as a power of its size: the step, the blob, or one over the population."""

    name: str
    turned: Callable[[Settings, float], Settings]  # the options that multiply its size by a factor
    size: Callable[[Settings], float]
    usual_law: Law

    def law(self, settings: Settings) -> Law:
        special = STEP_LAWS.get(settings["integrator"]) if self is STEP else None
        return special or self.usual_law

    def order(self, settings: Settings) -> float:
        return self.law(settings).orders[1]

    def option(self, settings: Settings) -> str:
        return {"step": "dt", "blob": "blob"}.get(self.name) or population_option(settings)


STEP = Knob(
    "step", _turn_step, lambda s: float(s["t_end"]) / steps_of(s), Law(2, 1 / 2, (0.75, 1.8, 2.3))
)
BLOB = Knob("blob", _turn_blob, lambda s: float(s["blob"]), Law(1.6, 1 / 1.6, (1.2, 2, 4)))
POPULATION = Knob(
    "population", _turn_population, lambda s: 1 / int(s[population_option(s)]), Law(4, 1, (1, 1, 1))
)
KNOBS = (STEP, BLOB, POPULATION)
