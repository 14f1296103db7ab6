"""One ladder: the run itself, a coarser rung for each knob, and a finer one where that matters."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from ..errors import Error, Stopped
from ..result import Result
from .estimate import Estimate, Estimator, Neighbour
from .knobs import BLOB, KNOBS, POPULATION, STEP, Knob, Settings, as_typed
from .rungs import Rung, Runner
from .samples import MEAN, VELOCITY, Quantity, quantities_of, sample_of

# What the solver would choose anew for another rung.
PINNED = (
    *("adapt", "blob", "particles", "copies", "lattice_h", "lattice_n", "wake"),
    *("grid_x1", "grid_x2", "history_every", "average_every"),
)
SEED_STRIDE = 1_000_003
CHAOTIC_SPREAD = 0.02  # of one replica, over the flow
SPARSE, SPARSE_REPLICAS = 16, 4
# Noise alone grows by more than these, with a quarter and with a sixteenth of the particles.
SUSPECT, SATURATED = 1.8, 2.5
UNSTABLE = 2  # the bias that a longer step implies, over the spread of its replicas
MOST_SURE = 0.25  # a larger error is beyond any order of convergence


def spread_of(rung: Rung) -> float:
    """Of the last velocity from one replica to another, over its size."""
    with Result(rung.path) as result:
        sample = sample_of(result, VELOCITY, result.time)
    return math.sqrt(sample.spread or 0) / (float(np.linalg.norm(sample.values)) or math.inf)


def suspect_spread(of_run: float, of_rungs: dict[Knob, float], step_bias: float) -> float | None:
    """The spread of the replicas, if it may be chaos: then it stays as wide with any population."""
    # In chaos a rung is about as far from the run as its replicas are from each other. One that
    # is much farther has an unstable step.
    of_step = of_rungs.get(STEP, 0)
    spread = of_run if step_bias > UNSTABLE * of_step else max(of_run, of_step)
    is_noise = spread < CHAOTIC_SPREAD or of_rungs.get(POPULATION, 0) > SUSPECT * spread
    return None if is_noise else spread


@dataclass
class Ladder:
    runner: Runner
    turned: Settings  # what makes the run of the user's options
    run: Rung
    say: Callable[[str], None]
    rungs: list[tuple[Knob, Rung]] = field(default_factory=list)
    sparse: Rung | None = None  # that was run to look for chaos
    is_chaotic: bool = False

    @property
    def settings(self) -> Settings:
        return self.run.settings

    @property
    def seconds(self) -> float:
        rungs = (self.run, self.sparse, *(rung for _, rung in self.rungs))
        return sum(rung.seconds for rung in rungs if rung)

    def climb(self) -> None:
        for knob in KNOBS:
            self._add(knob, knob.law(self.settings).coarser)
        first = self.estimate(VELOCITY)
        self.is_chaotic = self._find_chaos(first)
        if self.is_chaotic:
            if self.judged is VELOCITY:
                return
            first = self.estimate(self.judged)
        for knob in (STEP, BLOB):
            share = first.shares.get(knob.name)
            if share is None or share.bias > max(0.4 * first.bias, first.noise):
                self._add(knob, knob.law(self.settings).finer)

    def _options(self, knob: Knob, factor: float) -> Settings:
        """A rung has one frame but the run's very steps, and noise of its own. A finer one is run
        only where the bias stands above the noise, so half the particles will do."""
        settings, replicas = self.settings, int(self.settings["replicas"])
        turned = self.turned | {name: settings[name] for name in PINNED if name in settings}
        turned |= STEP.turned(settings, 1) | knob.turned(settings, factor)
        if factor < 1 and "particles" in settings:
            turned |= POPULATION.turned(settings, 2)
        if knob is POPULATION:  # the sum's error is of first order in its tolerance too
            turned["velocity_tol"] = repr(min(factor * float(settings["velocity_tol"]), 0.5))
        seed = self._seed(2 * KNOBS.index(knob) + 1 + (factor < 1))
        replicas = replicas if factor > 1 and knob is not BLOB else replicas // 2
        return turned | {"seed": seed, "replicas": str(replicas), "output_every": settings["t_end"]}

    def _seed(self, number: int) -> str:
        return str((int(self.settings["seed"]) + SEED_STRIDE * number) % 2**63)

    def _attempt(self, turned: Settings) -> Rung | None:
        """A coarser rung may be refused, or blow up."""
        try:
            return self.runner.run(self.settings, turned)
        except Stopped:
            raise
        except Error as error:
            self.say(f"That failed: {error}")
            return None

    def _add(self, knob: Knob, factor: float) -> None:
        turned = self._options(knob, factor)
        if math.isclose(knob.size(self.settings | turned), knob.size(self.settings)):
            return
        option = knob.option(self.settings)
        self.say(f"{'Coarser' if factor > 1 else 'Finer'}, with {as_typed(turned, option)}")
        if rung := self._attempt(turned):
            self.rungs.append((knob, rung))
        elif (factor < 1 or knob is POPULATION) and all(
            other is not knob for other, _ in self.rungs
        ):
            raise Error(
                f"no other -{option} could be run, so the error is unknown; mend that first"
            )

    @property
    def quantities(self) -> list[Quantity]:
        with Result(self.run.path) as result:
            return quantities_of(result)

    def estimate(self, quantity: Quantity) -> Estimate:
        with Result(self.run.path) as result:
            times = result.read("history/time")
            run = sample_of(result, quantity, times)
        neighbours = []
        for knob, rung in self.rungs:
            factor, scarcity = (
                k.size(rung.settings) / k.size(self.settings) for k in (knob, POPULATION)
            )
            with Result(rung.path) as result:
                neighbours.append(
                    Neighbour(knob, factor, scarcity, sample_of(result, quantity, times))
                )
        return Estimator(run, neighbours, self.settings).estimate()

    def _find_chaos(self, of_velocity: Estimate) -> bool:
        """Two replicas may be close by luck, so a doubt is settled by more, with few particles."""
        step = of_velocity.shares.get(STEP.name)
        spreads = {knob: spread_of(rung) for knob, rung in self.rungs}
        spread = suspect_spread(spread_of(self.run), spreads, step.bias if step else 0)
        if spread is None:
            return False
        turned = self._options(POPULATION, SPARSE) | {"replicas": str(SPARSE_REPLICAS)}
        turned |= {
            "velocity_tol": self.settings["velocity_tol"],
            "seed": self._seed(2 * len(KNOBS) + 1),
            "history_every": self.settings["t_end"],  # only its last frame is read
        }
        if POPULATION.size(self.settings | turned) < 8 * POPULATION.size(self.settings):
            return False
        self.say("Looking for chaos, with fewer particles")
        self.sparse = self._attempt(turned)
        return self.sparse is not None and spread_of(self.sparse) < SATURATED * spread

    @property
    def judged(self) -> Quantity:
        """What refining goes by."""
        return MEAN if MEAN in self.quantities and self.is_chaotic else VELOCITY

    @property
    def converges(self) -> bool:
        found = self.estimate(self.judged)
        is_lost = self.is_chaotic and self.judged is VELOCITY
        in_order = all(
            share.converges or share.bias < 0.5 * found.error for share in found.shares.values()
        )
        return not is_lost and in_order and found.error < MOST_SURE


def climb(
    runner: Runner, resolved: Settings, turned: Settings, say: Callable[[str], None]
) -> Ladder:
    population = POPULATION.option(resolved)
    shown = " ".join(as_typed(resolved, name) for name in ("dt", "blob", population))
    say(f"Running {resolved['replicas']} replicas with {shown}")
    ladder = Ladder(runner, turned, runner.run(resolved, turned), say)
    ladder.climb()
    return ladder
