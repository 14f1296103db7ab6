"""One refinement study: a base run, a coarser level for each parameter, and finer ones if needed.

It also detects chaos, in which the replicas' scatter does not fall with the population and only
time averages converge.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from ..errors import Error, Stopped
from ..quantities import MEAN, VELOCITY, Quantity, quantities_of, time_mean_of
from ..result import Result
from .estimate import Estimate, Estimator, LevelSample, variance_growth
from .levels import Level, LevelRunner
from .parameters import BLOB, PARAMETERS, POPULATION, STEP, Parameter, Settings, format_option
from .samples import sample_of

# The levels inherit these settings from the base run, because the solver would choose them anew.
INHERITED = (
    *("adapt", "blob", "particles", "copies", "lattice_h", "lattice_n", "wake"),
    *("grid_x1", "grid_x2", "history_every", "average_every"),
)
SEED_STRIDE = 1_000_003
MIN_CHAOTIC_SPREAD = 0.02  # a smaller relative spread is never taken for chaos
CHAOS_TEST_FACTOR, CHAOS_TEST_REPLICAS = 16, 4  # the test's population is smaller by this factor
# Noise alone grows by more than these factors, with a quarter and a sixteenth of the particles.
NOISE_GROWTH_AT_QUARTER, NOISE_GROWTH_AT_SIXTEENTH = 1.8, 2.5
UNSTABLE_BIAS = 2  # a step is unstable if the bias that it implies exceeds this many spreads
MAX_ASYMPTOTIC_ERROR = 0.25  # a larger error is outside the asymptotic range of convergence


def relative_spread(level: Level) -> float:
    """Returns the standard deviation of the last velocity over the replicas, over its norm."""
    with Result(level.path) as result:
        sample = sample_of(result, VELOCITY, result.time)
    return math.sqrt(sample.variance or 0) / (float(np.linalg.norm(sample.values)) or math.inf)


def suspect_spread(
    of_base: float, of_levels: dict[Parameter, float], step_bias: float
) -> float | None:
    """Returns the replicas' spread if it may be due to chaos, and None if it is noise."""
    # In chaos a level is about as far from the base run as its replicas are from each other. One
    # that is much farther has an unstable step.
    of_step = of_levels.get(STEP, 0)
    spread = of_base if step_bias > UNSTABLE_BIAS * of_step else max(of_base, of_step)
    grows_like_noise = of_levels.get(POPULATION, 0) > NOISE_GROWTH_AT_QUARTER * spread
    return None if spread < MIN_CHAOTIC_SPREAD or grows_like_noise else spread


@dataclass
class RefinementStudy:
    """The levels that have been run around one base run."""

    runner: LevelRunner
    overrides: Settings  # what the base run adds to the user's options
    base: Level
    log: Callable[[str], None]
    chosen_target: Quantity | None = None
    levels: list[tuple[Parameter, Level]] = field(default_factory=list)
    chaos_test: Level | None = None
    is_chaotic: bool = False

    @property
    def settings(self) -> Settings:
        return self.base.settings

    @property
    def seconds(self) -> float:
        """The wall time of all the runs."""
        levels = (self.base, self.chaos_test, *(level for _, level in self.levels))
        return sum(level.seconds for level in levels if level)

    def run_levels(self) -> None:
        """Runs the coarser levels, and then a finer one for each dominant source of bias."""
        for parameter in PARAMETERS:
            self._add_level(parameter, parameter.model(self.settings).coarser)
        first = self.estimate(VELOCITY)
        self.is_chaotic = self._detect_chaos(first)
        if self.target is not VELOCITY:
            first = self.estimate(self.target)
        elif self.is_chaotic:
            return
        for parameter in (STEP, BLOB):
            factor = parameter.model(self.settings).finer
            # The finer level has half the particles and half the replicas.
            its_noise = first.noise * math.sqrt(2 * variance_growth(parameter, factor, 2, None))
            contribution = first.contributions.get(parameter.name)
            if contribution is None or contribution.bias > max(0.4 * first.bias, its_noise):
                self._add_level(parameter, factor)

    def _level_overrides(self, parameter: Parameter, factor: float) -> Settings:
        """Returns a level's options: one frame, the base run's step count, and a seed of its own.

        A finer level is run only if the bias exceeds the noise, so half the particles suffice.
        """
        settings, replicas = self.settings, int(self.settings["replicas"])
        overrides = self.overrides | {n: settings[n] for n in INHERITED if n in settings}
        overrides |= STEP.scaled(settings, 1) | parameter.scaled(settings, factor)
        if factor < 1 and "particles" in settings:
            overrides |= POPULATION.scaled(settings, 2)
        if parameter is POPULATION:  # the velocity sum's error is of first order in its tolerance
            overrides["velocity_tol"] = repr(min(factor * float(settings["velocity_tol"]), 0.5))
        overrides |= self._own_noise(2 * PARAMETERS.index(parameter) + 1 + (factor < 1))
        return overrides | {
            "replicas": str(replicas if factor > 1 and parameter is not BLOB else replicas // 2),
            "output_every": settings["t_end"],
        }

    def _own_noise(self, number: int) -> Settings:
        """With -draw the seed also decides the inputs, so the level gets other replicas instead."""
        name, limit = ("first_replica", 10**9) if "draw" in self.settings else ("seed", 2**63)
        return {name: str((int(self.settings[name]) + SEED_STRIDE * number) % limit)}

    def _try_level(self, overrides: Settings) -> Level | None:
        """Returns None if the run is refused or blows up, as a coarser level may."""
        try:
            return self.runner.run(self.settings, overrides)
        except Stopped:
            raise
        except Error as error:
            self.log(f"That failed: {error}")
            return None

    def _add_level(self, parameter: Parameter, factor: float) -> None:
        overrides = self._level_overrides(parameter, factor)
        if math.isclose(parameter.size(self.settings | overrides), parameter.size(self.settings)):
            return
        option = parameter.option(self.settings)
        self.log(f"{'Coarser' if factor > 1 else 'Finer'}, with {format_option(overrides, option)}")
        is_last_chance = factor < 1 or parameter is POPULATION
        if level := self._try_level(overrides):
            self.levels.append((parameter, level))
        elif is_last_chance and all(other is not parameter for other, _ in self.levels):
            raise Error(
                f"no other -{option} could be run, so the error is unknown; mend that first"
            )

    @property
    def quantities(self) -> list[Quantity]:
        with Result(self.base.path) as result:
            return [*filter(None, [self.chosen_target]), *quantities_of(result)]

    def estimate(self, quantity: Quantity) -> Estimate:
        """Estimates the base run's error in `quantity` from the levels run so far."""
        with Result(self.base.path) as result:
            times = result.read("history/time")
            base = sample_of(result, quantity, times)
        samples = []
        for parameter, level in self.levels:
            factor, population_ratio = (
                each.size(level.settings) / each.size(self.settings)
                for each in (parameter, POPULATION)
            )
            with Result(level.path) as result:
                sample = sample_of(result, quantity, times)
            samples.append(LevelSample(parameter, factor, population_ratio, sample))
        return Estimator(base, samples, self.settings).estimate()

    def _detect_chaos(self, of_velocity: Estimate) -> bool:
        """Two replicas may be close by chance, so a suspicion is tested with more, smaller ones."""
        spreads = {parameter: relative_spread(level) for parameter, level in self.levels}
        spread = suspect_spread(relative_spread(self.base), spreads, of_velocity.bias_from(STEP))
        if spread is None:
            return False
        overrides = self._level_overrides(POPULATION, CHAOS_TEST_FACTOR) | {
            "replicas": str(CHAOS_TEST_REPLICAS),
            "velocity_tol": self.settings["velocity_tol"],
            **self._own_noise(2 * len(PARAMETERS) + 1),
            "history_every": self.settings["t_end"],  # only the last frame is read
        }
        if POPULATION.size(self.settings | overrides) < 8 * POPULATION.size(self.settings):
            return False
        self.log("Looking for chaos, with fewer particles")
        test = self.chaos_test = self._try_level(overrides)
        return test is not None and relative_spread(test) < NOISE_GROWTH_AT_SIXTEENTH * spread

    @property
    def target(self) -> Quantity:
        """The quantity whose error is compared with the tolerance."""
        by_default = MEAN if MEAN in self.quantities and self.is_chaotic else VELOCITY
        return self.chosen_target or by_default

    @property
    def converges(self) -> bool:
        """Whether the estimate of the target's error can be trusted."""
        estimate = self.estimate(self.target)
        is_meaningless = self.is_chaotic and self.target is VELOCITY
        all_converge = all(
            each.converges or each.bias < 0.5 * estimate.error
            for each in estimate.contributions.values()
        )
        return not is_meaningless and all_converge and estimate.error < MAX_ASYMPTOTIC_ERROR


def run_study(
    runner: LevelRunner,
    resolved: Settings,
    overrides: Settings,
    log: Callable[[str], None],
    target: str | None = None,
    start: float | None = None,
) -> RefinementStudy:
    """Runs the base run, whose settings are `resolved`, and its levels. A `target` names a signal,
    whose mean from `start` on is then judged."""
    population = POPULATION.option(resolved)
    shown = " ".join(format_option(resolved, name) for name in ("dt", "blob", population))
    log(f"Running {resolved['replicas']} replicas with {shown}")
    study = RefinementStudy(runner, overrides, runner.run(resolved, overrides), log)
    if target:
        with Result(study.base.path) as result:
            study.chosen_target = time_mean_of(result, target, start)
    study.run_levels()
    return study
